//! `hyperdist line-graph`.

use std::num::NonZeroU32;
use std::path::PathBuf;
use std::sync::Arc;

use super::bar::Bar;
use super::job::JobArgs;
use super::output::{self, OutputArgs};
use crate::error::Result;
use crate::output::Sink;
use crate::report::LineGraph;
use crate::report::question::Reply;
use crate::{Build, InputOptions, Options};

/// Write the line graph: a link for each two hyperedges that overlap
///
/// Each pair is listed once, with the number of vertices that it shares. Links are written as they are found,
/// so memory grows with the hypergraph and not with its line graph. A build needs none of this.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  hyperdist line-graph papers.csv --out links.tsv
  hyperdist line-graph papers.csv --s 2 --out links.parquet
  hyperdist line-graph papers.csv --augmented --out links.tsv")]
pub(super) struct Args {
    /// Files, folders, globs, URLs or oracles; - is standard input
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    /// The s-line graph: only links with an overlap of at least S
    #[arg(long, short, default_value = "1")]
    s: NonZeroU32,
    /// Link each vertex to its hyperedges too, and add a column `kind`: edge or vertex-edge
    #[arg(long)]
    augmented: bool,
    /// Swap vertices and hyperedges
    #[arg(long)]
    dual: bool,
    /// Merge identical hyperedges into the first of them
    #[arg(long)]
    dedup: bool,
    #[command(flatten)]
    job: JobArgs,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten, next_help_heading = "Reading the input")]
    input: InputOptions,
}

impl Args {
    pub(super) fn run(self) -> Result<()> {
        let graph = LineGraph { s: self.s.get(), augmented: self.augmented };
        self.output.spare(&self.inputs)?;
        let mut hypergraph = Build::new(self.inputs, "");
        hypergraph.input = self.input;
        hypergraph.options = Options { dual: self.dual, dedup: self.dedup, ..Options::default() };

        let bar = Arc::new(Bar::new());
        let columns = graph.columns();
        let sink = Sink::new(self.output.destination(&bar)?, self.output.format(), &columns)?;
        let mut reply = Reply::new(sink, &columns, &*bar);
        self.output.guard(|| graph.answer(graph.plan(&hypergraph)?, &hypergraph, bar.clone(), &mut reply))?;
        bar.clear();
        output::finish(reply, None)
    }
}
