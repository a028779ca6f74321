//! `hyperdist query`.

mod answer;
mod pairs;

use std::path::PathBuf;

use answer::Answerer;

use super::args::{Kind, OutputArgs};
use super::bar::Bar;
use crate::error::Result;
use crate::oracle::Oracle;
use crate::output::{Destination, Format};
use crate::plot;
use crate::progress::Progress;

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
    /// The oracle's folder
    oracle: PathBuf,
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
        let oracle = Oracle::open(&self.oracle)?;
        let hyped = self.output.format() == Format::Hyped;
        let answerer = Answerer { oracle, kind: self.kind, s: self.s, exact: self.exact, hyped };
        answerer.check()?;
        let mut sink = self.output.open(answerer.columns())?;
        if let (Some(source), Some(target)) = (&self.source, &self.target) {
            let mut batch = sink.batch();
            answerer.one([source, target], self.s, &mut batch)?;
            if let Some(path) = &self.plot {
                Destination::put(
                    Some(path),
                    &plot::profile(source, target, &answerer.profile(source, target)?),
                )?;
            }
            sink.write(batch)?;
        } else if let Some(pairs) = &self.pairs {
            let bar = Bar::new();
            if self.output.out.is_some() && pairs != "-" {
                bar.stage("query", 0);
            }
            pairs::stream(answerer, pairs, &mut sink)?;
        }
        sink.finish()
    }
}
