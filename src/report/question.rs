//! What all requests have in common: each is a [`Question`], and gives its rows and remarks to a [`Reply`].

use std::ops::RangeInclusive;
use std::path::Path;

use arrow_array::RecordBatch;
use arrow_schema::SchemaRef;

use super::kind::ItemKind;
use super::windows::Windows;
use crate::base::error::Result;
use crate::base::ids::NameType;
use crate::base::message::Message;
use crate::base::progress::Progress;
use crate::oracle::Oracle;
use crate::report::output::{Batch, Cell, Column, Format, OutputFile, Sink, marked_schema};
use crate::store::in_use::InUse;

/// The rows that one core makes at a time, between two looks at its observer.
pub(super) const RUN: usize = 8192;

/// The answer to a request.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// The columns, also where there are no rows. Those of names are marked with [`NAMES_KEY`](super::NAMES_KEY).
    pub schema: SchemaRef,
    /// The rows, in order. There are none here if they went to a file.
    pub batches: Vec<RecordBatch>,
    /// How the answer was found, or why it is empty.
    pub notes: Vec<Message>,
    /// What may make the answer other than what was meant.
    pub warnings: Vec<Message>,
    /// The text of an SVG file, if the request asked for a plot.
    pub svg: Option<String>,
    /// The files that the answer came from or went to, which its plot must not replace.
    pub(super) in_use: InUse,
}

impl Report {
    /// Writes the plot, if there is one, to a file or a URL. It appears only once it is whole.
    pub fn write_plot(&self, path: impl AsRef<Path>) -> Result<()> {
        let Some(svg) = &self.svg else { return Ok(()) };
        OutputFile::open(path.as_ref(), &self.in_use)?.commit_text(svg)
    }
}

/// A request that an oracle answers.
pub(crate) trait Question {
    fn columns(&self) -> Vec<Column>;

    /// The column of times that follows those, if the hyperedges have any.
    fn time_column(&self) -> Option<&'static str> {
        None
    }

    /// The windows that it is asked of, if it can be.
    fn windows(&self) -> Option<&Windows> {
        None
    }

    /// What an oracle must hold that is built for this question alone.
    #[cfg_attr(not(feature = "build"), expect(dead_code, reason = "only a build asks"))]
    fn needs(&self) -> Needs;

    /// The files that it reads, beside the oracle.
    fn files(&self) -> Vec<&Path> {
        Vec::new()
    }

    fn answer(&self, oracle: &Oracle, reply: &mut Reply) -> Result<()>;
}

/// What a question reads of an oracle.
#[derive(Clone, Debug)]
#[cfg_attr(not(feature = "build"), expect(dead_code, reason = "only a build asks"))]
pub(crate) struct Needs {
    /// From the lowest s to the highest, or `None` for every s that the oracle has.
    pub(crate) levels: Option<RangeInclusive<u32>>,
    /// Whether it gives estimates. If not, it needs no labels.
    pub(crate) estimates: bool,
}

/// An answer in the making.
pub(crate) struct Reply<'a> {
    pub(crate) sink: Sink,
    pub(crate) progress: &'a dyn Progress,
    report: Report,
}

impl<'a> Reply<'a> {
    /// A reply whose rows go to `out`.
    pub(crate) fn to(
        out: OutputFile,
        format: Format,
        columns: &[Column],
        progress: &'a dyn Progress,
    ) -> Result<Reply<'a>> {
        Ok(Reply::new(Sink::new(out, format, columns)?, columns, progress))
    }

    fn new(sink: Sink, columns: &[Column], progress: &'a dyn Progress) -> Reply<'a> {
        let schema = marked_schema(columns);
        let report = Report {
            schema,
            batches: Vec::new(),
            notes: Vec::new(),
            warnings: Vec::new(),
            svg: None,
            in_use: InUse::default(),
        };
        Reply { sink, progress, report }
    }

    /// Keeps the rows of `answer` in memory.
    pub(super) fn collect(
        columns: &[Column],
        progress: &dyn Progress,
        answer: impl FnOnce(&mut Reply) -> Result<()>,
    ) -> Result<Report> {
        let mut reply = Reply::new(Sink::in_memory(columns), columns, progress);
        answer(&mut reply)?;
        Ok(Report { batches: reply.sink.into_batches()?, ..reply.report })
    }

    /// Writes the rows of `answer` to a file, which appears only once it is whole.
    pub(super) fn write(
        path: &Path,
        in_use: InUse,
        format: Format,
        columns: &[Column],
        progress: &dyn Progress,
        answer: impl FnOnce(&mut Reply) -> Result<()>,
    ) -> Result<Report> {
        let mut reply = Reply::to(OutputFile::open(path, &in_use)?, format, columns, progress)?;
        answer(&mut reply)?;
        let (sink, report) = reply.into_parts();
        sink.finish()?;
        Ok(Report { in_use: in_use.and([path]), ..report })
    }

    /// The sink, still to be finished, and all that was said beside the rows.
    pub(crate) fn into_parts(self) -> (Sink, Report) {
        (self.sink, self.report)
    }

    /// Adds a row, with a cell for each column.
    pub(crate) fn row(&mut self, cells: &[Cell]) -> Result<()> {
        self.sink.row(cells)
    }

    /// Adds the rows that `fill` gives for each index below `count`, in order, calling it on all cores.
    pub(crate) fn fill(
        &mut self,
        count: usize,
        fill: impl Fn(usize, &mut Batch) -> Result<()> + Sync,
    ) -> Result<()> {
        let progress = self.progress;
        progress.stage("rows", count as u64);
        self.sink.fill_runs(count, RUN, &|indexes, batch| {
            progress.check()?;
            progress.advance(indexes.len() as u64);
            indexes.into_iter().try_for_each(|index| fill(index, batch))
        })
    }

    pub(crate) fn note(&mut self, note: impl Into<Message>) {
        self.report.notes.push(note.into());
    }

    pub(crate) fn warn(&mut self, warning: impl Into<Message>) {
        self.report.warnings.push(warning.into());
    }

    pub(crate) fn plot(&mut self, svg: String) {
        self.report.svg = Some(svg);
    }
}

/// `columns`, with names as integers where the input had integers.
pub(crate) fn typed(mut columns: Vec<Column>, oracle: &Oracle) -> Vec<Column> {
    for kind in [ItemKind::Edge, ItemKind::Vertex] {
        for column in columns.iter_mut().filter(|column| column.names_of == Some(kind.noun())) {
            column.integer_names = kind.name_type(oracle) == NameType::Integer;
        }
    }
    columns
}
