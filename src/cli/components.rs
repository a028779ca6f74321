//! `hyperdist components`.

use std::path::PathBuf;

use super::args::{OutputArgs, levels};
use crate::error::Result;
use crate::ids::Hyperedge;
use crate::oracle::Oracle;
use crate::output::Column;

const MEMBERS: [Column; 3] = [Column::integer("s"), Column::text("hyperedge"), Column::text("component")];
const SUMMARY: [Column; 4] = [
    Column::integer("s"),
    Column::integer("hyperedges"),
    Column::integer("components"),
    Column::integer("largest"),
];

/// List the s-component of each hyperedge
///
/// There is a row for each hyperedge with at least s vertices. A component is known by its first hyperedge.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  hyperdist components papers.oracle --summary
  hyperdist components papers.oracle --s 2 --out components.parquet")]
pub(super) struct Args {
    /// The oracle's folder
    oracle: PathBuf,
    /// Only this s [default: each from 1 to s-max]
    #[arg(long, short)]
    s: Option<u32>,
    /// One row for each s: hyperedges, components and the size of the largest
    #[arg(long)]
    summary: bool,
    #[command(flatten)]
    output: OutputArgs,
}

impl Args {
    pub(super) fn run(self) -> Result<()> {
        let oracle = Oracle::open(&self.oracle)?;
        let levels = levels(&oracle, self.s)?;
        let mut sink = self.output.open(if self.summary { &SUMMARY } else { &MEMBERS })?;
        for s in levels {
            if self.summary {
                let level = oracle.info().levels[s as usize - 1];
                sink.row(&[
                    s.into(),
                    level.hyperedges.into(),
                    level.components.into(),
                    level.largest.into(),
                ])?;
                continue;
            }
            sink.fill(oracle.hyperedges().len(), |index, batch| {
                let hyperedge = Hyperedge(index as u32);
                if let Some(component) = oracle.component(hyperedge, s)? {
                    let names = (oracle.hyperedge_name(hyperedge)?, oracle.hyperedge_name(component)?);
                    batch.row(&[s.into(), (*names.0).into(), (*names.1).into()]);
                }
                Ok(())
            })?;
        }
        sink.finish()
    }
}
