//! `hyperdist path`.

use std::path::PathBuf;

use super::args::{OutputArgs, SourceArgs};
use crate::error::Result;
use crate::plot;
use crate::report::{Kind, Path, Request};

/// Show a shortest s-walk between two hyperedges or vertices
///
/// There is a row for each hyperedge, from step 0, with the vertices that it shares with the one before.
/// A pair that is not s-connected has no rows.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  hyperdist path papers.oracle p17 p42 --s 2
  hyperdist path papers.oracle Ada Grace --s 1 --kind vertex --plot walk.svg")]
pub(super) struct Args {
    #[command(flatten)]
    hypergraph: SourceArgs,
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
    /// Draw the walk in an SVG file too
    #[arg(long, value_name = "FILE.svg", value_parser = plot::svg_path)]
    plot: Option<PathBuf>,
    #[command(flatten)]
    output: OutputArgs,
}

impl Args {
    pub(super) fn run(self) -> Result<()> {
        let path = Path {
            kind: self.kind,
            plot: self.plot.is_some(),
            ..Path::new(self.source, self.target, self.s)
        };
        self.hypergraph.ask(Request::Path(path), &self.output, self.plot.as_deref())
    }
}
