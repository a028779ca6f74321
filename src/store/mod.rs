//! The stored oracle: a manifest and Parquet shards. The build writes it and the reader reads it.
//!
//! `docs/format.md` is the specification.

mod ahead;
mod columns;
mod decode;
pub(crate) mod files;
pub(crate) mod in_use;
mod manifest;
pub(crate) mod mark_bytes;
#[cfg_attr(not(feature = "build"), expect(dead_code, reason = "only a build replaces an oracle"))]
mod occupants;
mod open;
mod origin;
mod reader;
mod schema;
mod shard;

#[cfg(feature = "build")]
mod bucket;
#[cfg(feature = "build")]
mod destination;
#[cfg(feature = "build")]
mod encode;
#[cfg(feature = "build")]
mod folder;
#[cfg(feature = "build")]
mod shelf;
#[cfg(feature = "build")]
mod staging;
#[cfg(feature = "build")]
mod writer;

pub(crate) use columns::Columns;
pub use manifest::{Info, LevelSummary};
pub(crate) use manifest::{StageReport, WorkerReport};
pub(crate) use reader::Store;
pub(crate) use schema::{BlockKey, Table};
#[cfg(feature = "build")]
pub(crate) use {
    destination::{Destination, draw_build_id},
    encode::{ByteRows, Column},
    folder::Folder,
    manifest::{FORMAT_VERSION, Layout, TimeSpan},
    occupants::holds_shards,
    origin::Origin,
    schema::MAX_BLOCK_BITS,
    shard::Shard,
    shelf::Shelf,
    writer::ShardWriter,
};
