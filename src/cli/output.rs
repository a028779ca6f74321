//! Where a command's rows go, and in what format.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::bar::Bar;
use super::{interrupt, note, warn};
use crate::base::error::{Error, Result};
use crate::base::message::Wording;
use crate::oracle::Oracle;
use crate::report::output::{Format, OutputFile};
use crate::report::question::Reply;
use crate::report::{plot, summary};
use crate::store::in_use::{InUse, is_same_place};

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

/// `--plot`, for every command that draws.
#[derive(clap::Args)]
pub(super) struct PlotArgs {
    /// Draw it in an SVG file too
    #[arg(long, value_name = "FILE.svg", value_parser = plot::svg_path, help_heading = "Output")]
    pub(super) plot: Option<PathBuf>,
}

impl OutputArgs {
    pub(super) fn format(&self) -> Format {
        self.format_or(self.out.as_deref().and_then(Format::named_by))
    }

    /// The format, where the name of the file asks for `named`.
    pub(super) fn format_or(&self, named: Option<Format>) -> Format {
        match (named, self.format) {
            (Some(Format::Parquet), _) => Format::Parquet,
            (_, Some(format)) | (Some(format), None) => format,
            _ if self.out.is_none() && io::stdout().is_terminal() => Format::Table,
            _ => Format::Tsv,
        }
    }

    /// Where the rows go. Open it before long work, so that a file that cannot be written fails at once.
    pub(super) fn open(&self, in_use: &InUse, bar: &Arc<Bar>) -> Result<OutputFile> {
        match &self.out {
            None => Ok(OutputFile::standard_output(Box::new(bar.standard_output()))),
            Some(path) => OutputFile::open(path, in_use),
        }
    }

    /// Prints the rows and the remarks of an `answer`, and writes its figure to `plot`.
    pub(super) fn print(
        &self,
        in_use: &InUse,
        plot: Option<&Path>,
        answer: impl FnOnce(OutputFile, &Arc<Bar>) -> Result<Reply<'_>>,
    ) -> Result<()> {
        if plot.zip(self.out.as_deref()).is_some_and(|(plot, out)| is_same_place(plot, out)) {
            return Err(Error::InvalidOption(
                "--plot and --out name the same file; give each its own".into(),
            ));
        }
        interrupt::guarding(self.out.as_deref().unwrap_or("-".as_ref()), || {
            let bar = Arc::new(Bar::new());
            let out = self.open(in_use, &bar)?;
            let figure = plot.map(|plot| OutputFile::open(plot, in_use)).transpose()?;
            let (sink, report) = answer(out, &bar)?.into_parts();
            bar.clear();
            if let Some((figure, svg)) = figure.zip(report.svg) {
                figure.commit_text(&svg)?;
            }
            report.warnings.iter().for_each(warn);
            for text in &report.notes {
                note(Wording::Program.apply(text));
            }
            sink.finish()
        })
    }
}

/// Says how the input was read, if the oracle has just been built: no build's summary has shown that.
pub(super) fn introduce(oracle: &Oracle) {
    if oracle.location().is_none() {
        note(summary::reading(oracle.info()).trim_end());
        oracle.info().warnings.iter().for_each(warn);
    }
}
