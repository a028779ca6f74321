//! `hyperdist query`.

use std::path::PathBuf;

use super::args::{OutputArgs, SourceArgs};
use crate::error::Result;
use crate::output::Format;
use crate::plot;
use crate::report::{Ids, Kind, Levels, Query, Request};

/// Give bounds and an estimate of the s-distance between pairs
///
/// The true distance and the estimate both lie within the bounds. A pair that is not s-connected gives inf.
/// Where the input names no hyperedges, a hyperedge's name is its position, from 0.
#[derive(clap::Args)]
#[command(
    override_usage = "hyperdist query [OPTIONS] <ORACLE> <SOURCE> <TARGET>\n       \
                      hyperdist query [OPTIONS] <ORACLE> --pairs <FILE>",
    allow_negative_numbers = true,
    after_help = "\
Examples:
  hyperdist query papers.oracle p17 p42                  a row for each s
  hyperdist query papers.oracle p17 p42 --s 2 --exact
  hyperdist query papers.oracle a3 a9 --kind vertex
  hyperdist query papers.oracle --pairs pairs.tsv --out distances.parquet
  hyperdist query papers.oracle --pairs queries.txt --format hyped     as the HypED program prints"
)]
pub(super) struct Args {
    #[command(flatten)]
    hypergraph: SourceArgs,
    /// Where the distance starts
    #[arg(required_unless_present = "pairs")]
    source: Option<String>,
    /// Where it ends
    #[arg(required_unless_present = "pairs")]
    target: Option<String>,
    /// Answer each line of FILE, "source target [s]"; - is standard input
    #[arg(long, value_name = "FILE", conflicts_with_all = ["source", "target"])]
    pairs: Option<PathBuf>,
    /// The least number of shared vertices [default: each from 1 to s-max]
    #[arg(long, short)]
    s: Option<u32>,
    /// What the source and the target are
    #[arg(long, value_enum, default_value_t)]
    kind: Kind,
    /// Search for the true distance
    #[arg(long)]
    exact: bool,
    /// Draw the pair's profile in an SVG file too
    #[arg(long, value_name = "FILE.svg", value_parser = plot::svg_path, conflicts_with_all = ["pairs", "s"])]
    plot: Option<PathBuf>,
    #[command(flatten)]
    output: OutputArgs,
}

impl Args {
    pub(super) fn run(self) -> Result<()> {
        let query = Query {
            sources: self.source.map(Ids::from).unwrap_or_default(),
            targets: self.target.map(Ids::from).unwrap_or_default(),
            pairs: self.pairs,
            s: self.s.map_or(Levels::All, Levels::One),
            kind: self.kind,
            exact: self.exact,
            plot: self.plot.is_some(),
            hyped: self.output.format() == Format::Hyped,
        };
        self.hypergraph.ask(Request::Query(query), &self.output, self.plot.as_deref())
    }
}
