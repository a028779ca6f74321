//! `hyperdist verify`.

use std::path::PathBuf;

use super::bar::Bar;
use crate::base::error::Result;
use crate::base::names::printable;
use crate::base::progress::Progress;
use crate::oracle::Oracle;
use crate::report::output::OutputFile;
use crate::store::files;

/// Read a whole oracle and hold it against its checksums
#[derive(clap::Args)]
#[command(after_help = "\
Example:
  hyperdist verify recipes.oracle")]
pub(super) struct Args {
    /// The oracle's folder
    oracle: PathBuf,
}

impl Args {
    pub(super) fn run(self) -> Result<()> {
        let oracle = Oracle::open(&self.oracle)?;
        let bar = Bar::new();
        bar.stage("verify", 0);
        oracle.verify()?;
        drop(bar);
        let folder = files::shown(&self.oracle).to_string_lossy().into_owned();
        let shards = oracle.info().shards.len();
        OutputFile::print(&format!("{} is whole: {shards} shards match the manifest\n", printable(&folder)))
    }
}
