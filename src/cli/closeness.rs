//! `hyperdist closeness`.

use super::args::{OutputArgs, SourceArgs};
use super::ranking::RankingArgs;
use crate::analysis::Measure;
use crate::error::Result;
use crate::report::{Closeness, ItemKind, Request};

/// Measure how near each hyperedge or vertex is to the rest
///
/// mean_distance is the mean s-distance to the rest of the s-component, closeness is its reciprocal, and
/// harmonic is the sum of the reciprocals of those distances. All are 0 for a hyperedge alone in its
/// component.
///
/// Values are exact where that is quick. Elsewhere they come from sampled sources, until the mean relative
/// error of closeness is below --error. Those of --top are always exact.
///
/// To rank vertices by the hyperedges that they share, as HyperNetX does, use --dual. With --kind vertex,
/// a vertex instead takes, in each column, the maximum over its hyperedges.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  hyperdist closeness papers.oracle --s 2 --out closeness.parquet
  hyperdist closeness papers.csv --s 2 --top 10 --largest
  hyperdist closeness papers.csv --dual --s 1 --top 10 --by harmonic")]
pub(super) struct Args {
    #[command(flatten)]
    source: SourceArgs,
    /// What to measure
    #[arg(long, default_value = "edge")]
    kind: ItemKind,
    /// The column that --top ranks by
    #[arg(long, value_name = "COLUMN", default_value = "closeness", requires = "top")]
    by: Measure,
    #[command(flatten)]
    ranking: RankingArgs,
    #[command(flatten)]
    output: OutputArgs,
}

impl Args {
    pub(super) fn run(self) -> Result<()> {
        let Args { source, kind, by, ranking, output } = self;
        let RankingArgs { s, top, largest, min_component, exact, sample, error, seed } = ranking;
        let top = top.map(usize::from);
        let closeness = Closeness { s, kind, top, by, exact, sample, error, seed, largest, min_component };
        source.ask(Request::Closeness(closeness), &output, None)
    }
}
