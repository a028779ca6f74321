//! Any question to an oracle, and the ways to run it.

use serde::Deserialize;

use super::betweenness::Betweenness;
use super::closeness::Closeness;
use super::components::Components;
use super::distances::Distances;
use super::extract::Extract;
use super::nearest::Nearest;
use super::path::Path;
use super::query::Query;
use super::question::{Question, Reply, Report, typed};
use super::stats::Stats;
use crate::error::Result;
use crate::oracle::Oracle;
use crate::output::{Column, Format};
use crate::progress::Progress;

/// A question to an oracle.
///
/// It can be read from JSON or TOML, where the key `command` names the variant and the other keys are the
/// fields of its struct: `{"command": "components", "s": 2}`.
#[derive(Clone, Debug, Deserialize)]
#[serde(tag = "command", rename_all = "snake_case")]
#[non_exhaustive]
pub enum Request {
    /// The distances of pairs.
    Query(Query),
    /// A shortest s-walk.
    Path(Path),
    /// The s-components.
    Components(Components),
    /// The k nearest to each source.
    Nearest(Nearest),
    /// The exact distances from sources.
    Distances(Distances),
    /// A part of the hypergraph.
    Extract(Extract),
    /// How near each is to the rest of its s-component.
    Closeness(Closeness),
    /// How many shortest s-walks pass through each hyperedge.
    Betweenness(Betweenness),
    /// The components, distances and diameter at each s.
    Stats(Stats),
}

impl Request {
    /// Answers on all cores, and keeps the rows in memory. Names are strings, as in the program's files.
    pub fn run(&self, oracle: &Oracle, progress: &dyn Progress) -> Result<Report> {
        let question = self.question();
        Reply::collect(&question.columns(), progress, |reply| question.answer(oracle, reply))
    }

    /// As [`Request::run`], with names as 64-bit integers where the input had integers or positions.
    pub fn run_typed(&self, oracle: &Oracle, progress: &dyn Progress) -> Result<Report> {
        let question = self.question();
        let columns = typed(question.columns(), &|kind| kind.name_type(oracle));
        Reply::collect(&columns, progress, |reply| question.answer(oracle, reply))
    }

    /// Streams the rows to a file, which appears only once it is whole.
    ///
    /// The ending of its name gives the format: `.csv`, `.json`, `.jsonl`, `.parquet`, `.arrow`, or else TSV.
    /// A further `.gz` or `.zst` compresses it.
    pub fn write(
        &self,
        oracle: &Oracle,
        path: impl AsRef<std::path::Path>,
        progress: &dyn Progress,
    ) -> Result<Report> {
        let path = path.as_ref();
        self.write_as(oracle, path, self.format_named_by(path).unwrap_or(Format::Tsv), progress)
    }

    /// As [`Request::write`], in a format of the caller's choice.
    pub fn write_as(
        &self,
        oracle: &Oracle,
        path: impl AsRef<std::path::Path>,
        format: Format,
        progress: &dyn Progress,
    ) -> Result<Report> {
        let columns = self.columns_in(format, oracle);
        Reply::write(path.as_ref(), format, &columns, progress, |reply| self.question().answer(oracle, reply))
    }

    /// The format that the name of a file asks for. The JSON of a hypergraph is HIF.
    pub(crate) fn format_named_by(&self, path: &std::path::Path) -> Option<Format> {
        match (self, Format::named_by(path)) {
            (Request::Extract(_), Some(Format::Json)) => Some(Format::Hif),
            (_, named) => named,
        }
    }

    /// The columns in a file of this format. Only HIF tells integers from strings among names.
    pub(crate) fn columns_in(&self, format: Format, oracle: &Oracle) -> Vec<Column> {
        let columns = self.question().columns();
        if format == Format::Hif { typed(columns, &|kind| kind.name_type(oracle)) } else { columns }
    }

    pub(crate) fn question(&self) -> &dyn Question {
        match self {
            Request::Query(question) => question,
            Request::Path(question) => question,
            Request::Components(question) => question,
            Request::Nearest(question) => question,
            Request::Distances(question) => question,
            Request::Extract(question) => question,
            Request::Closeness(question) => question,
            Request::Betweenness(question) => question,
            Request::Stats(question) => question,
        }
    }
}
