//! `hyperdist nearest`.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use super::args::{OutputArgs, SourceArgs};
use crate::error::Result;
use crate::report::{ItemKind, Labels, Nearest, Request};

/// Find the k nearest hyperedges or vertices to each source
///
/// Distances are exact, unless the oracle was built with --labels-only. What a source cannot reach is never
/// listed, so there may be fewer than k. Ties are broken the same way every time.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  hyperdist nearest papers.oracle p17 p42 --s 2 --k 5
  hyperdist nearest papers.oracle p17 --s 1 --k 5 --labels venues.tsv
  hyperdist nearest papers.oracle Ada --s 1 --k 10 --kind vertex")]
pub(super) struct Args {
    #[command(flatten)]
    source: SourceArgs,
    /// The hyperedges or vertices to start from
    #[arg(required = true, value_name = "SOURCE", allow_negative_numbers = true)]
    sources: Vec<String>,
    /// The fewest vertices that each step must share
    #[arg(long, short)]
    s: u32,
    /// How many to find for each source
    #[arg(long, short)]
    k: NonZeroUsize,
    /// What the sources and their neighbours are
    #[arg(long, default_value = "edge")]
    kind: ItemKind,
    /// Keep only what has a label of the source's: `id<TAB>label` a line, or CSV
    #[arg(long, value_name = "FILE")]
    labels: Option<PathBuf>,
    #[command(flatten)]
    output: OutputArgs,
}

impl Args {
    pub(super) fn run(self) -> Result<()> {
        let nearest = Nearest {
            sources: self.sources.into(),
            s: self.s,
            k: self.k.get(),
            kind: self.kind,
            labels: self.labels.map(Labels::File),
        };
        self.source.ask(Request::Nearest(nearest), &self.output, None)
    }
}
