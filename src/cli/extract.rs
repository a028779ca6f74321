//! `hyperdist extract`.

use std::path::PathBuf;

use super::args::{OutputArgs, SourceArgs};
use crate::error::Result;
use crate::plot;
use crate::report::{Extract, Ids, ItemKind, Request};

/// Take out the largest s-component, or what lies around one hyperedge or vertex
///
/// The rows are an incidence table, which `build` reads. To a name that ends in .hif or .json, or with
/// --format hif, they are written as HIF, which HyperNetX and XGI load.
#[derive(clap::Args)]
#[command(
    group = clap::ArgGroup::new("part").required(true).args(["largest", "around"]),
    after_help = "\
Examples:
  hyperdist extract papers.oracle --s 2 --largest --out core.csv
  hyperdist extract papers.oracle --s 2 --around p17 --within 2 --out near.hif.json
  hyperdist extract papers.csv --s 1 --around Ada --kind vertex --within 0 --plot ada.svg"
)]
pub(super) struct Args {
    #[command(flatten)]
    source: SourceArgs,
    /// The fewest vertices that each step must share
    #[arg(long, short)]
    s: u32,
    /// The s-component with the most hyperedges
    #[arg(long)]
    largest: bool,
    /// All that this hyperedge or vertex reaches
    #[arg(long, value_name = "ID", allow_negative_numbers = true)]
    around: Option<String>,
    /// What ID is
    #[arg(long, default_value = "edge", conflicts_with = "largest")]
    kind: ItemKind,
    /// Only the hyperedges within D steps of ID. Those that hold a vertex are 0 steps from it
    #[arg(long, value_name = "D", conflicts_with = "largest")]
    within: Option<u32>,
    /// Draw it in an SVG file too, if it is small
    #[arg(long, value_name = "FILE.svg", value_parser = plot::svg_path)]
    plot: Option<PathBuf>,
    #[command(flatten)]
    output: OutputArgs,
}

impl Args {
    pub(super) fn run(self) -> Result<()> {
        let extract = Extract {
            s: self.s,
            largest: self.largest,
            around: self.around.map(Ids::from),
            kind: self.kind,
            within: self.within,
            plot: self.plot.is_some(),
        };
        self.source.ask(Request::Extract(extract), &self.output, self.plot.as_deref())
    }
}
