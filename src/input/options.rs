//! The options that settle how an input is read, where its content does not.

use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

use super::spelling::Spelling;
use crate::error::{Error, Result};
use crate::text::{Quoting, Separator};

/// How to read the input. What is left unset is detected, and what cannot be detected is asked for.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args), command(about = None, long_about = None))]
#[serde(default, rename_all = "kebab-case")]
#[non_exhaustive]
pub struct InputOptions {
    /// The input's format; detected from content and extension if not given.
    #[cfg_attr(feature = "cli", arg(long, value_name = "FORMAT", ignore_case = true))]
    pub input_format: Option<InputFormat>,
    /// A table's column of hyperedges: its name, or its position from 1.
    #[cfg_attr(feature = "cli", arg(long, value_name = "COLUMN"))]
    #[serde(deserialize_with = "name_or_position")]
    pub edge_column: Option<String>,
    /// A table's column of vertices: its name, or its position from 1.
    #[cfg_attr(feature = "cli", arg(long, value_name = "COLUMN"))]
    #[serde(deserialize_with = "name_or_position")]
    pub vertex_column: Option<String>,
    /// What stands between the fields of a line.
    #[cfg_attr(feature = "cli", arg(long, ignore_case = true))]
    pub separator: Option<Separator>,
    /// What stands between the vertices, if a text table lists many in one field.
    #[cfg_attr(feature = "cli", arg(long, value_name = "SEPARATOR", ignore_case = true))]
    #[cfg_attr(feature = "cli", arg(hide_possible_values = true))]
    pub list_separator: Option<Separator>,
    /// How a text file puts a field in quotes.
    #[cfg_attr(feature = "cli", arg(long, ignore_case = true))]
    pub quoting: Option<Quoting>,
    /// The sheet of an Excel workbook: its name, or its position from 1; the first if not given.
    #[cfg_attr(feature = "cli", arg(long))]
    #[serde(deserialize_with = "name_or_position")]
    pub sheet: Option<String>,
    /// Whether the first row of each text file is a header.
    #[cfg_attr(feature = "cli", arg(
        long,
        value_name = "yes|no",
        num_args = 1,
        hide_possible_values = true,
        value_parser = clap::builder::BoolishValueParser::new()
    ))]
    pub header: Option<bool>,
    /// Lines to pass over at the top of each text file, such as a title.
    #[cfg_attr(feature = "cli", arg(long, value_name = "N"))]
    pub skip_lines: Option<u32>,
    /// The characters that start a comment line, or `none`; `#%` if not given.
    #[cfg_attr(feature = "cli", arg(long, value_name = "CHARS"))]
    pub comment: Option<String>,
    /// The encoding of text that is not UTF-8, UTF-16 or Windows-1252, such as `shift_jis`.
    #[cfg_attr(feature = "cli", arg(long, value_name = "NAME"))]
    pub encoding: Option<String>,
    /// Name the vertices of a Benson folder by its node labels or names, not by their numbers.
    #[cfg_attr(feature = "cli", arg(long))]
    pub node_labels: bool,
    /// Number the rows that list a hyperedge's vertices, and ignore their names.
    #[cfg_attr(feature = "cli", arg(long))]
    pub number_rows: bool,
    /// What stands for a missing value and is no name, such as `NA`; may be given several times.
    #[cfg_attr(feature = "cli", arg(long, value_name = "MARKER", allow_negative_numbers = true))]
    pub null: Vec<String>,
    /// Make one name of those that differ only in these ways.
    #[cfg_attr(feature = "cli", arg(long, value_name = "WAYS", value_delimiter = ',', ignore_case = true))]
    pub merge_names: Vec<Spelling>,
    /// Names are meant as they are spelt: do not warn of those that look alike, or like a missing value.
    #[cfg_attr(feature = "cli", arg(long))]
    pub exact_names: bool,
    /// Leave out hyperedges with fewer vertices than this.
    #[cfg_attr(feature = "cli", arg(long, value_name = "N"))]
    pub min_size: Option<u32>,
    /// Leave out hyperedges with more vertices than this.
    #[cfg_attr(feature = "cli", arg(long, value_name = "N"))]
    pub max_size: Option<u32>,
}

impl InputOptions {
    /// These options, with `fallback` filling what they leave unset: flags over a job file.
    pub fn or(self, fallback: Self) -> Self {
        InputOptions {
            input_format: self.input_format.or(fallback.input_format),
            edge_column: self.edge_column.or(fallback.edge_column),
            vertex_column: self.vertex_column.or(fallback.vertex_column),
            separator: self.separator.or(fallback.separator),
            list_separator: self.list_separator.or(fallback.list_separator),
            quoting: self.quoting.or(fallback.quoting),
            sheet: self.sheet.or(fallback.sheet),
            header: self.header.or(fallback.header),
            skip_lines: self.skip_lines.or(fallback.skip_lines),
            comment: self.comment.or(fallback.comment),
            encoding: self.encoding.or(fallback.encoding),
            node_labels: self.node_labels || fallback.node_labels,
            number_rows: self.number_rows || fallback.number_rows,
            null: if self.null.is_empty() { fallback.null } else { self.null },
            merge_names: if self.merge_names.is_empty() { fallback.merge_names } else { self.merge_names },
            exact_names: self.exact_names || fallback.exact_names,
            min_size: self.min_size.or(fallback.min_size),
            max_size: self.max_size.or(fallback.max_size),
        }
    }

    pub(super) fn validate(&self) -> Result<()> {
        match (self.min_size, self.max_size) {
            (Some(least), Some(most)) if least > most => Err(Error::InvalidOption(format!(
                "`min_size = {least}` is above `max_size = {most}`, which leaves no hyperedge"
            ))),
            _ => Ok(()),
        }
    }

    /// The sizes of the hyperedges to keep, if not all are.
    pub(super) fn sizes(&self) -> Option<RangeInclusive<usize>> {
        let least = self.min_size.unwrap_or(0) as usize;
        let most = self.max_size.map_or(usize::MAX, |most| most as usize);
        self.min_size.or(self.max_size).map(|_| least..=most)
    }

    /// Whether a column was chosen, which says that the input is a table.
    pub(super) fn names_columns(&self) -> bool {
        self.edge_column.is_some() || self.vertex_column.is_some()
    }
}

/// Lets a job file say `edge-column = 2` as well as `edge-column = "paper"`.
fn name_or_position<'de, D: serde::Deserializer<'de>>(from: D) -> Result<Option<String>, D::Error> {
    #[derive(Deserialize)]
    #[serde(untagged, expecting = "expected a name, or a position from 1")]
    enum Column {
        Name(String),
        Position(u32),
    }
    Ok(Option::deserialize(from)?.map(|column| match column {
        Column::Name(name) => name,
        Column::Position(position) => position.to_string(),
    }))
}

/// The formats that a hypergraph is read from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum InputFormat {
    /// A hyperedge a line.
    #[cfg_attr(feature = "cli", value(aliases = ["lines", "pairs"]))]
    #[serde(alias = "lines", alias = "pairs")]
    Hg,
    /// A text table with a row for each (hyperedge, vertex): CSV, TSV, SNAP or BioSNAP.
    #[cfg_attr(feature = "cli", value(aliases = ["incidence", "table", "csv", "tsv", "snap", "biosnap"]))]
    #[serde(alias = "incidence", alias = "table", alias = "csv", alias = "tsv")]
    #[serde(alias = "snap", alias = "biosnap")]
    Incidences,
    /// Parquet, with a row for each (hyperedge, vertex) or a list column of vertices.
    Parquet,
    /// Arrow IPC, as a file or a stream, with the same columns as Parquet.
    #[cfg_attr(feature = "cli", value(aliases = ["ipc", "feather"]))]
    #[serde(alias = "ipc", alias = "feather")]
    Arrow,
    /// JSON: HIF, the layouts of XGI and hypergraphx, lists of vertices, or records; also as JSON Lines.
    #[cfg_attr(feature = "cli", value(aliases = ["json", "xgi", "jsonl", "ndjson", "hypergraphx"]))]
    #[serde(alias = "json", alias = "xgi", alias = "jsonl", alias = "ndjson", alias = "hypergraphx")]
    Hif,
    /// Benson's pair of files, NAME-nverts.txt and NAME-simplices.txt.
    Benson,
    /// A KONECT network.
    Konect,
    /// hMETIS, weighted or not.
    #[cfg_attr(feature = "cli", value(alias = "hgr"))]
    #[serde(alias = "hgr")]
    Hmetis,
    /// A MatrixMarket incidence matrix.
    #[cfg_attr(feature = "cli", value(aliases = ["matrix-market", "matrixmarket"]))]
    #[serde(alias = "matrix-market", alias = "matrixmarket")]
    Mtx,
    /// GMT gene sets.
    Gmt,
    /// A hyperedge a line, after its name.
    Named,
    /// A dense incidence matrix as text, with a row for each vertex.
    Matrix,
    /// An Excel workbook.
    #[cfg_attr(feature = "cli", value(alias = "excel"))]
    #[serde(alias = "excel")]
    Xlsx,
    /// A Pajek network, of two modes or of one.
    Pajek,
    /// The format of SimpleHypergraphs.jl.
    Hgf,
    /// SPMF's transactions.
    Spmf,
    /// A METIS graph.
    Metis,
}
