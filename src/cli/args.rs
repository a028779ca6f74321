//! Flags that several commands share.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::bar::Bar;
use super::{note, warn};
use crate::error::{Error, Result};
use crate::oracle::Oracle;
use crate::output::{Column, Destination, Format, Sink};
pub(super) use crate::report::Kind;
use crate::report::question::Reply;
pub(super) use crate::report::question::levels;
use crate::report::{Request, explain};
use crate::wording::Wording;

/// What a reading command asks.
#[derive(clap::Args)]
#[command(about = None, long_about = None)]
pub(super) struct SourceArgs {
    /// The oracle's folder
    pub(super) oracle: PathBuf,
}

impl SourceArgs {
    /// Prints the rows and remarks of a request, and writes its figure to `plot`.
    pub(super) fn ask(&self, request: Request, output: &OutputArgs, plot: Option<&Path>) -> Result<()> {
        let bar = Arc::new(Bar::new());
        let format = output.format_or(output.out.as_deref().and_then(|out| request.format_named_by(out)));
        // Files are opened before the work, so that one that cannot be written fails at once.
        let out = output.destination(&bar)?;
        let figure = plot.map(|path| Destination::open(Some(path))).transpose()?;
        let oracle = Oracle::open(&self.oracle)?;

        let columns = request.columns_in(format, &oracle);
        let mut reply = Reply::new(Sink::new(out, format, &columns)?, &columns, &*bar);
        let answered = request.question().answer(&oracle, &mut reply);
        bar.clear();
        answered.map_err(|error| match error {
            Error::UnknownHyperedge(_) | Error::UnknownVertex(_) => {
                Error::InvalidData(explain(&oracle, &error))
            }
            error => error,
        })?;
        let (sink, report) = reply.into_parts();
        if let Some((figure, svg)) = figure.zip(report.svg) {
            figure.commit_text(&svg)?;
        }
        report.warnings.iter().for_each(warn);
        for text in &report.notes {
            note(Wording::Program.apply(text));
        }
        sink.finish()
    }
}

/// `--format` and `--out`, for every command that prints rows.
#[derive(clap::Args)]
#[command(about = None, long_about = None)]
pub(super) struct OutputArgs {
    /// How to print rows [default: by the ending of --out, else table on a terminal and tsv otherwise]
    #[arg(long, ignore_case = true, help_heading = "Output")]
    pub(super) format: Option<Format>,
    /// Write to FILE, in the format of its ending: .csv, .json, .parquet and others, also with .gz or .zst
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    pub(super) out: Option<PathBuf>,
}

impl OutputArgs {
    pub(super) fn format(&self) -> Format {
        self.format_or(self.out.as_deref().and_then(Format::named_by))
    }

    /// The format, where the name of the file asks for `named`.
    fn format_or(&self, named: Option<Format>) -> Format {
        match (named, self.format) {
            (Some(Format::Parquet), _) => Format::Parquet,
            (_, Some(format)) | (Some(format), None) => format,
            _ if self.is_terminal() => Format::Table,
            _ => Format::Tsv,
        }
    }

    /// Whether rows go to a terminal, where a progress bar would get in their way.
    pub(super) fn is_terminal(&self) -> bool {
        self.out.is_none() && io::stdout().is_terminal()
    }

    /// Refuses to write over one of the `inputs`.
    pub(super) fn spare(&self, inputs: &[PathBuf]) -> Result<()> {
        let Some(out) = self.out.as_ref().and_then(|out| out.canonicalize().ok()) else { return Ok(()) };
        if out.is_file() && inputs.iter().any(|input| input.canonicalize().is_ok_and(|input| input == out)) {
            let problem = "it is an input; choose another --out".into();
            return Err(Error::OutputRefused { path: out, problem });
        }
        Ok(())
    }

    /// Starts the rows. Do so before long work, so that a file that cannot be written fails at once.
    pub(super) fn open(&self, columns: &[Column]) -> Result<Sink> {
        Sink::open(self.out.as_deref(), self.format(), columns)
    }

    /// Where the rows go. On standard output they may reach a terminal, so they first clear `bar`.
    pub(super) fn destination(&self, bar: &Arc<Bar>) -> Result<Destination> {
        match &self.out {
            None => Ok(Destination::standard_output(Box::new(bar.standard_output()))),
            Some(path) => Destination::open(Some(path)),
        }
    }
}
