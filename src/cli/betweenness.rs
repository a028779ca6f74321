//! `hyperdist betweenness`.

use super::args::{OutputArgs, SourceArgs};
use super::ranking::RankingArgs;
use crate::error::Result;
use crate::report::{Betweenness, Request};

/// Measure how many shortest s-walks pass through each hyperedge
///
/// betweenness is the sum, over unordered pairs of other hyperedges, of the share of their shortest s-walks
/// that pass through it. That is the betweenness of the s-line graph, not normalised.
///
/// Values are exact where that is quick. Elsewhere they come from a sample, until with probability 95% none
/// is off by more than --error, as a share of the pairs of its component.
///
/// To rank vertices, use --dual.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  hyperdist betweenness papers.oracle --s 2 --out betweenness.parquet
  hyperdist betweenness papers.csv --dual --s 1 --top 10")]
pub(super) struct Args {
    #[command(flatten)]
    source: SourceArgs,
    #[command(flatten)]
    ranking: RankingArgs,
    #[command(flatten)]
    output: OutputArgs,
}

impl Args {
    pub(super) fn run(self) -> Result<()> {
        let RankingArgs { s, top, largest, min_component, exact, sample, error, seed } = self.ranking;
        let top = top.map(usize::from);
        let betweenness = Betweenness { s, top, exact, sample, error, seed, largest, min_component };
        self.source.ask(Request::Betweenness(betweenness), &self.output, None)
    }
}
