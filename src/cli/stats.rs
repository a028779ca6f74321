//! `hyperdist stats`.

use std::path::PathBuf;

use super::args::{OutputArgs, SourceArgs};
use crate::error::Result;
use crate::plot;
use crate::report::{Request, Show, Stats};

/// Sum up the components and distances at each s
///
/// Distances are those between s-connected hyperedges, from a sample of pairs unless --exact is given.
/// Component sizes and the bounds on the diameter are always true. The bounds meet wherever the diameter is
/// quick to find.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  hyperdist stats papers.oracle --plot papers.svg
  hyperdist stats papers.oracle --s 2 --exact --show distances")]
pub(super) struct Args {
    #[command(flatten)]
    source: SourceArgs,
    /// Only this s [default: each from 1 to s-max]
    #[arg(long, short)]
    s: Option<u32>,
    /// Search from every hyperedge, in time quadratic in the size of a component
    #[arg(long)]
    exact: bool,
    /// Which rows to print
    #[arg(long, value_name = "ROWS", default_value = "summary")]
    show: Show,
    /// Draw all of it in an SVG file too
    #[arg(long, value_name = "FILE.svg", value_parser = plot::svg_path)]
    plot: Option<PathBuf>,
    #[command(flatten)]
    output: OutputArgs,
}

impl Args {
    pub(super) fn run(self) -> Result<()> {
        let path = &self.source.oracle;
        let name = Some(path.file_name().unwrap_or(path.as_os_str()).display().to_string());
        let stats = Stats { s: self.s, exact: self.exact, show: self.show, plot: self.plot.is_some(), name };
        self.source.ask(Request::Stats(stats), &self.output, self.plot.as_deref())
    }
}
