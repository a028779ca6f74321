//! `hyperdist line-graph`.

use std::path::PathBuf;

use super::job::JobArgs;
use super::output::OutputArgs;
use crate::base::error::Result;
use crate::report::question::Reply;
use crate::report::{LineGraph, RelativeOverlap};
use crate::{Build, InputOptions, Options};

/// Write the line graph: a link for each two hyperedges that overlap
///
/// Each pair is listed once, with the number of vertices that it shares. Links are written as they are found,
/// so memory grows with the hypergraph and not with its line graph. A build needs none of this.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  hyperdist line-graph recipes.csv --out links.tsv
  hyperdist line-graph recipes.csv --s 2 --out links.parquet
  hyperdist line-graph recipes.csv --augmented --out links.tsv")]
pub(super) struct Args {
    /// Files, folders, globs, URLs or oracles; - is standard input
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    #[command(flatten)]
    graph: LineGraph,
    /// Swap vertices and hyperedges
    #[arg(long)]
    dual: bool,
    /// Merge identical hyperedges into the first of them
    #[arg(long)]
    dedup: bool,
    #[command(flatten)]
    overlap: RelativeOverlap,
    #[command(flatten)]
    job: JobArgs,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten, next_help_heading = "Reading the input")]
    input: InputOptions,
}

impl Args {
    pub(super) fn run(self) -> Result<()> {
        let mut hypergraph = Build::new(self.inputs, "");
        hypergraph.input = self.input;
        hypergraph.options =
            self.overlap.over(Options { dual: self.dual, dedup: self.dedup, ..Options::default() });
        hypergraph.settings_files.extend(self.job.job);
        self.output.print(&hypergraph.in_use(), None, |out, bar| {
            let whole = self.graph.read(&hypergraph, bar.clone())?;
            let mut reply = Reply::to(out, self.output.format(), &self.graph.columns(&whole), &**bar)?;
            self.graph.answer(&whole, &mut reply)?;
            Ok(reply)
        })
    }
}
