//! `hyperdist path`.

use std::path::PathBuf;

use super::args::{Kind, OutputArgs};
use super::note;
use crate::error::Result;
use crate::oracle::Oracle;
use crate::output::{Cell, Column};

const COLUMNS: [Column; 3] = [Column::integer("step"), Column::text("hyperedge"), Column::list("shared")];

/// Show a shortest s-walk between two hyperedges or vertices
///
/// There is a row for each hyperedge, from step 0, with the vertices that it shares with the one before.
/// A pair that is not s-connected has no rows.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  hyperdist path papers.oracle p17 p42 --s 2
  hyperdist path papers.oracle Ada Grace --s 1 --kind vertex")]
pub(super) struct Args {
    /// The oracle's folder
    oracle: PathBuf,
    /// Where the walk starts
    #[arg(allow_negative_numbers = true)]
    source: String,
    /// Where it ends
    #[arg(allow_negative_numbers = true)]
    target: String,
    /// The fewest vertices that each step must share
    #[arg(long, short)]
    s: u32,
    /// What SOURCE and TARGET are
    #[arg(long, default_value = "edge")]
    kind: Kind,
    #[command(flatten)]
    output: OutputArgs,
}

impl Args {
    pub(super) fn run(self) -> Result<()> {
        let oracle = Oracle::open(&self.oracle)?;
        let pair = self.kind.pair(&oracle, &self.source, &self.target)?;
        let mut sink = self.output.open(&COLUMNS)?;
        let path = oracle.path(pair, self.s)?;
        match path.as_deref() {
            None => note(format_args!(
                "{:?} and {:?} are not connected at s = {}",
                self.source, self.target, self.s
            )),
            Some([]) => note("the source and the target are the same vertex, so the walk is empty"),
            Some(_) => {}
        }
        for (step, number) in path.iter().flatten().zip(0u32..) {
            let shared =
                step.shared.iter().map(|&vertex| oracle.vertex_name(vertex)).collect::<Result<Vec<_>>>()?;
            sink.row(&[
                number.into(),
                Cell::Text(&oracle.hyperedge_name(step.hyperedge)?),
                Cell::List(&shared),
            ])?;
        }
        sink.finish()
    }
}
