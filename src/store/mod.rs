//! The stored oracle: a manifest and Parquet shards. The build writes it and the reader reads it.
//!
//! `docs/format.md` is the specification.

#[cfg(feature = "build")]
mod folder;
mod manifest;
mod reader;
mod schema;
#[cfg(feature = "build")]
mod staging;
#[cfg(feature = "build")]
mod writer;

#[cfg(feature = "build")]
pub(crate) use folder::Destination;
pub(crate) use manifest::Shard;
#[cfg(feature = "build")]
pub(crate) use manifest::{FORMAT_VERSION, Layout, StageReport, WorkerReport};
pub use manifest::{Info, LevelSummary};
pub(crate) use reader::{Columns, Store};
#[cfg(feature = "build")]
pub(crate) use schema::MAX_BLOCK_BITS;
pub(crate) use schema::{BlockKey, Table};
#[cfg(feature = "build")]
pub(crate) use writer::ShardWriter;
