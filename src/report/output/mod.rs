//! Writes the rows of an answer, in any format: one [`Sink`] for every command.
//!
//! Rows are encoded in a [`Batch`], on any thread, and a sink writes batches in the order that it gets them.
//! No format holds more than a bounded number of rows.
//!
//! | file | job |
//! |---|---|
//! | `column`, `batch`, `sink` | The cells of a row, some rows encoded, and all rows in order. |
//! | `format` | Which format the name of a file asks for. |
//! | `text`, `table` | TSV, CSV and JSON, and aligned columns for people. |
//! | `columnar`, `row_groups` | Arrow and Parquet. |
//! | `output_file` | Where the bytes go, and which files may be replaced. |

mod batch;
mod column;
mod columnar;
mod format;
mod output_file;
mod row_groups;
mod sink;
mod table;
mod text;

pub(crate) use batch::Batch;
pub(crate) use column::{Cell, Column, Type};
pub use columnar::NAMES_KEY;
pub(crate) use columnar::{Builder, marked_schema};
pub use format::Format;
pub(crate) use output_file::OutputFile;
pub(crate) use sink::Sink;
pub(crate) use table::render;
