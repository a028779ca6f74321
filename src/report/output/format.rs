//! How rows are spelt, and what the name of a file says of that.

use std::path::Path;

use super::column::Column;
use crate::base::error::{Error, Result};
use crate::base::message::message;

/// The endings of formats that rows are never written in.
const FOREIGN: &[&str] = &["xlsx", "xls", "ods", "orc", "avro", "h5", "hdf5", "npy", "npz", "pkl", "sqlite"];
/// The endings of archives and of compression that is never written.
const FOREIGN_PACKING: &[&str] = &["bz2", "xz", "lzma", "lz4", "br", "zip", "7z", "tar", "tgz"];

/// How rows are spelt in a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Format {
    /// Aligned columns, for people
    Table,
    /// Separated by tabs, under a header
    Tsv,
    /// Separated by commas, under a header
    Csv,
    /// An array of objects
    Json,
    /// An object on each line
    #[cfg_attr(feature = "cli", value(alias = "ndjson"))]
    Jsonl,
    /// The Hypergraph Interchange Format, for an extract
    Hif,
    /// Separated by spaces, without a header, as the HypED authors' program prints them
    #[doc(hidden)]
    #[cfg_attr(feature = "cli", value(hide = true))]
    #[serde(skip)]
    Hyped,
    /// Parquet
    #[cfg_attr(feature = "cli", value(skip))]
    Parquet,
    /// An Arrow IPC file
    #[cfg_attr(feature = "cli", value(skip))]
    Arrow,
}

impl Format {
    /// Refuses columns that this format cannot hold.
    pub(crate) fn check(self, columns: &[Column]) -> Result<()> {
        if self == Format::Hif
            && !columns.iter().map(|column| column.name).take(2).eq(["hyperedge", "vertex"])
        {
            let problem = "HIF holds a hypergraph, and only an extract is one; choose another format";
            return Err(Error::InvalidOption(problem.into()));
        }
        Ok(())
    }

    /// The format that the name of a file asks for, with or without the ending of a [`Compression`].
    pub(crate) fn named_by(path: &Path) -> Option<Format> {
        match format_ending(&crate::store::files::shown(path)).as_str() {
            "tsv" | "tab" => Some(Format::Tsv),
            "csv" => Some(Format::Csv),
            "json" => Some(Format::Json),
            "jsonl" | "ndjson" => Some(Format::Jsonl),
            "hif" => Some(Format::Hif),
            "parquet" | "pq" | "parq" => Some(Format::Parquet),
            "arrow" | "feather" | "ipc" => Some(Format::Arrow),
            _ => None,
        }
    }
}

/// How the bytes of a file are compressed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Compression {
    Gzip,
    Zstd,
}

impl Compression {
    pub(super) fn named_by(path: &Path) -> Option<Compression> {
        match ending(path).as_str() {
            "gz" | "gzip" => Some(Compression::Gzip),
            "zst" | "zstd" => Some(Compression::Zstd),
            _ => None,
        }
    }
}

/// Refuses a name that promises what the file would not hold.
pub(super) fn refuse_foreign(path: &Path) -> Result<()> {
    let ending = format_ending(path);
    let advice = if FOREIGN.contains(&ending.as_str()) {
        "end the name in .csv, .tsv, .json, .jsonl, .parquet or .arrow"
    } else if FOREIGN_PACKING.contains(&ending.as_str()) {
        "to compress, end the name in .gz or .zst"
    } else {
        return Ok(());
    };
    Err(Error::OutputRefused {
        path: path.into(),
        problem: message!("no .{ending} file is written; {advice}"),
    })
}

/// The last ending that is not that of a [`Compression`].
fn format_ending(path: &Path) -> String {
    match Compression::named_by(path) {
        Some(_) => ending(&path.with_extension("")),
        None => ending(path),
    }
}

fn ending(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase()
}
