//! `hyperdist inspect`.

use std::path::PathBuf;

use crate::base::error::Result;
use crate::report::output::OutputFile;
use crate::{Build, InputOptions};

/// Show how an input would be read, and its first hyperedges
///
/// It looks at the start of each file and reads the first few megabytes, so it answers at once whatever the size.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  hyperdist inspect recipes.csv
  hyperdist inspect papers.csv --edge-column paper --vertex-column author
  hyperdist inspect shards/ --hyperedges 20")]
pub(super) struct Args {
    /// Files, folders, globs, URLs or oracles; - is standard input
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    /// The most hyperedges to show
    #[arg(long, value_name = "N", default_value_t = 5)]
    hyperedges: usize,
    #[command(flatten, next_help_heading = "Reading the input")]
    input: InputOptions,
}

impl Args {
    pub(super) fn run(self) -> Result<()> {
        let mut build = Build::new(self.inputs, "");
        build.input = self.input;
        let inspection = build.inspect(self.hyperedges)?;
        OutputFile::print(&inspection.to_string())?;
        for warning in &inspection.warnings {
            super::warn(warning);
        }
        Ok(())
    }
}
