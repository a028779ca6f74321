//! Any question to an oracle, and the ways to run it.

use serde::Deserialize;

use super::betweenness::Betweenness;
use super::closeness::Closeness;
use super::components::Components;
use super::distances::Distances;
use super::extract::Extract;
use super::hierarchy::Hierarchy;
use super::nearest::Nearest;
use super::path::Path;
use super::query::Query;
use super::question::{Question, Reply, Report, typed};
use super::stats::Stats;
use crate::base::error::Result;
use crate::base::progress::Progress;
use crate::oracle::Oracle;
use crate::report::output::{Column, Format};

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
    /// The components of every s, as a tree.
    Hierarchy(Hierarchy),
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
    /// Answers on all cores, and keeps the rows in memory.
    ///
    /// Names are 64-bit integers where the input had integers or positions, and otherwise strings.
    pub fn run(&self, oracle: &Oracle, progress: &dyn Progress) -> Result<Report> {
        let report =
            Reply::collect(&self.columns(oracle)?, progress, |reply| self.question().answer(oracle, reply))?;
        Ok(Report { in_use: oracle.in_use().and(self.question().files()), ..report })
    }

    /// Streams the rows to a file, which appears only once it is whole.
    ///
    /// The ending of its name gives the format: `.csv`, `.json`, `.jsonl`, `.parquet`, `.arrow`, or else TSV.
    /// A further `.gz` or `.zst` compresses it. A file that the request reads, or a part of an oracle, is refused.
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
        let columns = self.columns(oracle)?;
        let in_use = oracle.in_use().and(self.question().files());
        Reply::write(path.as_ref(), in_use, format, &columns, progress, |reply| {
            self.question().answer(oracle, reply)
        })
    }

    /// The format that the name of a file asks for. The JSON of a hypergraph is HIF.
    pub(crate) fn format_named_by(&self, path: &std::path::Path) -> Option<Format> {
        match (self, Format::named_by(path)) {
            (Request::Extract(_), Some(Format::Json)) => Some(Format::Hif),
            (_, named) => named,
        }
    }

    /// The columns of the answer that `oracle` gives.
    pub(crate) fn columns(&self, oracle: &Oracle) -> Result<Vec<Column>> {
        let question = self.question();
        let mut columns = question.windows().map_or(Ok(Vec::new()), |windows| windows.columns(oracle))?;
        columns.extend(typed(question.columns(), oracle));
        let time = question.time_column().zip(oracle.info().hyperedge_time_type());
        columns.extend(time.map(|(name, time_type)| Column::time(name, time_type)));
        Ok(columns)
    }

    pub(crate) fn question(&self) -> &dyn Question {
        match self {
            Request::Query(question) => question,
            Request::Path(question) => question,
            Request::Components(question) => question,
            Request::Hierarchy(question) => question,
            Request::Nearest(question) => question,
            Request::Distances(question) => question,
            Request::Extract(question) => question,
            Request::Closeness(question) => question,
            Request::Betweenness(question) => question,
            Request::Stats(question) => question,
        }
    }
}
