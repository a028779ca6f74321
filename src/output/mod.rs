//! Rows on their way out: one [`Sink`] for every command and every format.
//!
//! Rows are encoded in a [`Batch`], on any thread, and a sink writes batches in the order that it gets them.
//! No format holds more than a bounded number of rows.

mod batch;
mod column;
mod columnar;
mod destination;
mod format;
mod row_groups;
mod sink;
mod table;
mod text;

pub(crate) use batch::Batch;
pub(crate) use column::{Cell, Column, Type};
pub use columnar::NAMES_KEY;
pub(crate) use columnar::{Builder, marked_schema};
pub(crate) use destination::Destination;
pub use format::Format;
pub(crate) use sink::Sink;
pub(crate) use table::{printable, render};
