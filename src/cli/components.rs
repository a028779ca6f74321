//! `hyperdist components`.

use super::args::{OutputArgs, SourceArgs};
use crate::error::Result;
use crate::report::{Components, ItemKind, Request};

/// List the s-component of each hyperedge
///
/// There is a row for each hyperedge with at least s vertices. A component is known by its first hyperedge.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  hyperdist components papers.oracle --summary
  hyperdist components papers.oracle --s 2 --out components.parquet
  hyperdist components papers.oracle --s 2 --kind vertex")]
pub(super) struct Args {
    #[command(flatten)]
    source: SourceArgs,
    /// Only this s [default: each from 1 to s-max]
    #[arg(long, short)]
    s: Option<u32>,
    /// One row for each s: hyperedges, components and the size of the largest
    #[arg(long)]
    summary: bool,
    /// What to list. A vertex has a row for each component that holds it
    #[arg(long, default_value = "edge")]
    kind: ItemKind,
    #[command(flatten)]
    output: OutputArgs,
}

impl Args {
    pub(super) fn run(self) -> Result<()> {
        let components = Components { s: self.s, summary: self.summary, kind: self.kind };
        self.source.ask(Request::Components(components), &self.output, None)
    }
}
