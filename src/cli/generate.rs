//! `hyperdist generate`.

use std::path::PathBuf;

use crate::base::error::{Error, Result};
use crate::input::generate::Generator;
use crate::report::output::OutputFile;
use crate::store::in_use::InUse;

/// Write a synthetic hypergraph, a hyperedge a line
///
/// The same options and seed give the same file on every machine.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  hyperdist generate forum --hyperedges 1000000 --seed 7 --out forum.hg
  hyperdist generate chain | hyperdist build - --input-format hg --out chain.oracle")]
pub(super) struct Args {
    #[command(flatten)]
    generator: Generator,
    /// Write to this file, compressed if it ends in .gz or .zst [default: standard output]
    #[arg(long, short, value_name = "FILE")]
    out: Option<PathBuf>,
}

impl Args {
    pub(super) fn run(self) -> Result<()> {
        self.generator.validate()?;
        let mut out = OutputFile::open(&self.out.unwrap_or("-".into()), &InUse::default())?;
        self.generator.write(&mut out).map_err(Error::io("write", out.path()))?;
        out.commit()
    }
}
