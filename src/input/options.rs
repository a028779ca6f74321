//! The options that settle how an input is read, where its content does not.

use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

use super::spelling::Spelling;
use crate::base::error::{Error, Result};
use crate::base::message::{message, option, setting};
use crate::base::spelling::is_number;
use crate::base::time::{TimeType, Window};
use crate::input::text::{Quoting, Separator};

#[cfg(feature = "cli")]
const TIME: &str = "Time";
/// As the column of times, it says that there is none.
pub(super) const NO_TIMES: &str = "none";

/// How to read the input. What neither these nor the input itself settle is asked for.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args), command(about = None, long_about = None))]
#[serde(default, rename_all = "kebab-case")]
#[non_exhaustive]
pub struct InputOptions {
    /// The input's format; detected from content and extension if not given.
    #[cfg_attr(
        feature = "cli",
        arg(long, value_name = "FORMAT", ignore_case = true, overrides_with = "input_format")
    )]
    pub input_format: Option<InputFormat>,
    /// A table's column of hyperedges: its name, or its position from 1. Several name a hyperedge together.
    #[cfg_attr(feature = "cli", arg(long, value_name = "COLUMN"))]
    #[serde(deserialize_with = "names_or_positions")]
    pub edge_column: Vec<String>,
    /// A table's column of vertices: its name, or its position from 1. With several, each row is a hyperedge.
    #[cfg_attr(feature = "cli", arg(long, value_name = "COLUMN"))]
    #[serde(deserialize_with = "names_or_positions")]
    pub vertex_column: Vec<String>,
    /// What stands between the fields of a line.
    #[cfg_attr(feature = "cli", arg(long, ignore_case = true))]
    pub separator: Option<Separator>,
    /// What stands between the vertices in a cell that lists many: any text, a word such as `comma`, or `none`.
    #[cfg_attr(feature = "cli", arg(long, value_name = "TEXT", overrides_with = "list_separator"))]
    pub list_separator: Option<String>,
    /// How a text file puts a field in quotes.
    #[cfg_attr(feature = "cli", arg(long, ignore_case = true))]
    pub quoting: Option<Quoting>,
    /// The sheet of an Excel workbook: its name, or its position from 1.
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
    /// The encoding of text that is not UTF-8 and has no byte-order mark, such as `windows-1252`.
    #[cfg_attr(feature = "cli", arg(long, value_name = "NAME"))]
    pub encoding: Option<String>,
    /// Name the vertices of a Benson folder by its node labels or names, not by their numbers.
    #[cfg_attr(feature = "cli", arg(long))]
    pub node_labels: bool,
    /// Number the rows that list a hyperedge's vertices, and ignore their names.
    #[cfg_attr(feature = "cli", arg(long))]
    pub number_rows: bool,
    /// Make one hyperedge of the rows that list vertices under the same name.
    #[cfg_attr(feature = "cli", arg(long))]
    pub merge_rows: bool,
    /// What stands for a missing value and is no name, such as `NA`; may be given several times.
    #[cfg_attr(feature = "cli", arg(long, value_name = "MARKER", allow_negative_numbers = true))]
    pub null: Vec<String>,
    /// Make one name of those that differ only in these ways.
    #[cfg_attr(feature = "cli", arg(long, value_name = "WAYS", value_delimiter = ',', ignore_case = true))]
    pub merge_names: Vec<Spelling>,
    /// Names are meant as they are spelt: keep their Unicode forms, and ask nothing about them.
    #[cfg_attr(feature = "cli", arg(long))]
    pub exact_names: bool,
    /// Leave out hyperedges with fewer vertices than this.
    #[cfg_attr(feature = "cli", arg(long, value_name = "N"))]
    pub min_size: Option<u32>,
    /// Leave out hyperedges with more vertices than this.
    #[cfg_attr(feature = "cli", arg(long, value_name = "N"))]
    pub max_size: Option<u32>,
    /// The column or field with each hyperedge's time: a number, a date or a timestamp. `none` reads no times.
    #[cfg_attr(feature = "cli", arg(long, value_name = "COLUMN", help_heading = TIME))]
    #[serde(deserialize_with = "name_or_position")]
    pub time_column: Option<String>,
    /// How dates are written, unless in ISO 8601: as for strftime, such as `%d/%m/%Y`, or `%s` for Unix time.
    #[cfg_attr(feature = "cli", arg(long, value_name = "FORMAT", help_heading = TIME))]
    pub time_format: Option<String>,
    /// Leave out the hyperedges that have no time, where others have one.
    #[cfg_attr(feature = "cli", arg(long, help_heading = TIME))]
    pub drop_untimed: bool,
    /// Keep only the hyperedges from this time on: a number, or a date such as 2004 or 2004-03-31.
    #[cfg_attr(feature = "cli", arg(long, value_name = "T", allow_negative_numbers = true, help_heading = TIME))]
    #[serde(deserialize_with = "name_or_position")]
    pub since: Option<String>,
    /// Keep only the hyperedges before this time.
    #[cfg_attr(feature = "cli", arg(long, value_name = "T", allow_negative_numbers = true, help_heading = TIME))]
    #[serde(deserialize_with = "name_or_position")]
    pub until: Option<String>,
}

impl InputOptions {
    /// These options, with `fallback` filling what they leave unset: flags over a job file.
    pub fn or(self, fallback: Self) -> Self {
        InputOptions {
            input_format: self.input_format.or(fallback.input_format),
            edge_column: or_if_empty(self.edge_column, fallback.edge_column),
            vertex_column: or_if_empty(self.vertex_column, fallback.vertex_column),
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
            merge_rows: self.merge_rows || fallback.merge_rows,
            null: or_if_empty(self.null, fallback.null),
            merge_names: or_if_empty(self.merge_names, fallback.merge_names),
            exact_names: self.exact_names || fallback.exact_names,
            min_size: self.min_size.or(fallback.min_size),
            max_size: self.max_size.or(fallback.max_size),
            time_column: self.time_column.or(fallback.time_column),
            time_format: self.time_format.or(fallback.time_format),
            drop_untimed: self.drop_untimed || fallback.drop_untimed,
            since: self.since.or(fallback.since),
            until: self.until.or(fallback.until),
        }
    }

    pub(super) fn validate(&self) -> Result<()> {
        let problem = match (self.min_size.map(u64::from), self.max_size.map(u64::from)) {
            (Some(least), Some(most)) if least > most => {
                message!(
                    "{} is above {}, which leaves no hyperedge",
                    setting("min_size", least),
                    setting("max_size", most)
                )
            }
            _ if self.list_separator.as_deref() == Some("") => {
                message!("{} is empty", option("list_separator"))
            }
            _ if self.time_format.as_ref().is_some_and(|format| format.contains("%Z")) => {
                message!(
                    "a zone's name is ambiguous, so {} takes an offset as %z, and no %Z",
                    option("time_format")
                )
            }
            _ => return Ok(()),
        };
        Err(Error::InvalidOption(problem))
    }

    /// These options with some fields replaced, by their names.
    pub(crate) fn with(&self, settings: &[(&str, serde_json::Value)]) -> Result<InputOptions> {
        let changed = serde_json::to_value(self).and_then(|mut fields| {
            for (name, value) in settings {
                fields[name.replace('_', "-")] = value.clone();
            }
            serde_json::from_value(fields)
        });
        changed.map_err(|error| Error::InvalidOption(error.to_string().into()))
    }

    /// The sizes of the hyperedges to keep, if not all are.
    pub(super) fn sizes(&self) -> Option<RangeInclusive<usize>> {
        let least = self.min_size.unwrap_or(0) as usize;
        let most = self.max_size.map_or(usize::MAX, |most| most as usize);
        self.min_size.or(self.max_size).map(|_| least..=most)
    }

    /// Whether a column was chosen, which says that the input is a table.
    pub(super) fn names_columns(&self) -> bool {
        !self.edge_column.is_empty() || !self.vertex_column.is_empty()
    }

    /// Whether text is a table, since it has a chosen column of any sort.
    pub(super) fn calls_for_table(&self) -> bool {
        self.names_columns() || self.chosen_times().is_some()
    }

    /// The column of times, if one was chosen.
    pub(crate) fn chosen_times(&self) -> Option<&String> {
        self.time_column.as_ref().filter(|_| !self.ignores_times())
    }

    pub(super) fn ignores_times(&self) -> bool {
        self.time_column.as_deref() == Some(NO_TIMES)
    }

    pub(crate) fn has_window(&self) -> bool {
        self.since.is_some() || self.until.is_some()
    }

    /// The window among times of some type.
    pub(crate) fn window(&self, time_type: TimeType) -> Result<Window> {
        Window::parse(self.since.as_deref(), self.until.as_deref(), time_type)
    }

    /// The columns that were chosen by their names.
    pub(super) fn column_names(&self) -> impl Iterator<Item = &String> {
        self.edge_column
            .iter()
            .chain(&self.vertex_column)
            .chain(self.chosen_times())
            .filter(|column| !is_number(column))
    }
}

fn or_if_empty<T>(own: Vec<T>, fallback: Vec<T>) -> Vec<T> {
    if own.is_empty() { fallback } else { own }
}

/// Lets a job file say `edge-column = 2`, `edge-column = "paper"` or `edge-column = ["member", "day"]`.
#[derive(Deserialize)]
#[serde(untagged, expecting = "expected a name, or a position from 1")]
enum Chosen {
    Name(String),
    Position(u32),
    Several(Vec<Chosen>),
}

impl Chosen {
    fn into_names(self) -> Vec<String> {
        match self {
            Chosen::Name(name) => vec![name],
            Chosen::Position(position) => vec![position.to_string()],
            Chosen::Several(all) => all.into_iter().flat_map(Chosen::into_names).collect(),
        }
    }
}

fn names_or_positions<'de, D: serde::Deserializer<'de>>(from: D) -> Result<Vec<String>, D::Error> {
    Ok(Option::deserialize(from)?.map(Chosen::into_names).unwrap_or_default())
}

fn name_or_position<'de, D: serde::Deserializer<'de>>(from: D) -> Result<Option<String>, D::Error> {
    Ok(names_or_positions(from)?.pop())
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
