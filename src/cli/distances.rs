//! `hyperdist distances`.

use std::path::PathBuf;

use super::args::{OutputArgs, SourceArgs};
use crate::error::Result;
use crate::report::{Distances, Kind, Request};

/// Give the exact distance from each source to all that it reaches
///
/// A source's rows come nearest first, beginning with itself at 0. What it cannot reach has no row.
/// Up to 128 sources share one search, so ask for many at once.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  hyperdist distances papers.oracle p17 p42 --s 2
  hyperdist distances papers.csv Ada --s 1 --kind vertex --within 2
  hyperdist distances papers.oracle --sources ids.txt --targets ids.txt --s 1 --out distances.parquet")]
pub(super) struct Args {
    #[command(flatten)]
    source: SourceArgs,
    /// The hyperedges or vertices to start from
    #[arg(required_unless_present = "sources_file", value_name = "SOURCE", allow_negative_numbers = true)]
    sources: Vec<String>,
    /// Start from those in FILE too, one on each line; - is standard input
    #[arg(long = "sources", value_name = "FILE")]
    sources_file: Option<PathBuf>,
    /// The fewest vertices that each step must share
    #[arg(long, short)]
    s: u32,
    /// What the sources and the targets are
    #[arg(long, default_value = "edge")]
    kind: Kind,
    /// Only the targets in FILE, one on each line
    #[arg(long, value_name = "FILE")]
    targets: Option<PathBuf>,
    /// Only the targets at a distance of at most D
    #[arg(long, value_name = "D")]
    within: Option<u32>,
    #[command(flatten)]
    output: OutputArgs,
}

impl Args {
    pub(super) fn run(self) -> Result<()> {
        let distances = Distances {
            sources: self.sources.into(),
            sources_file: self.sources_file,
            s: self.s,
            kind: self.kind,
            targets: None,
            targets_file: self.targets,
            within: self.within,
        };
        self.source.ask(Request::Distances(distances), &self.output, None)
    }
}
