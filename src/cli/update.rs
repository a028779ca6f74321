//! `hyperdist update`.

use std::path::PathBuf;

use super::build::run_and_summarise;
use crate::base::error::Result;
use crate::build::cluster::ClusterArgs;
use crate::{InputOptions, Update};

/// Add hyperedges to an oracle, extend them or remove them
///
/// The result is what `build` makes of the old and the new data together. The oracle remembers its options and how
/// its input was read, so write new data as the first was written, also if the oracle was built with --dual.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  hyperdist update recipes.oracle new.csv
  hyperdist update recipes.oracle --remove ids.txt --out current.oracle")]
pub(super) struct Args {
    /// The oracle's folder, or its URL
    oracle: PathBuf,
    /// Files, folders, globs or URLs to add; - is standard input
    #[arg(value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    /// First remove these hyperedges, one a line, named as in the input
    #[arg(long, value_name = "FILE")]
    remove: Option<PathBuf>,
    /// The folder or URL for the result [default: replace ORACLE, once the result is whole]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Replace another oracle at DIR
    #[arg(long)]
    force: bool,
    /// Threads in this process [default: one for each core, or fewer for a small input]
    #[arg(long, value_name = "N")]
    workers: Option<usize>,
    /// Print warnings only: no progress and no summary
    #[arg(long, short)]
    quiet: bool,
    #[command(flatten, next_help_heading = "Reading the input, where it differs from the first")]
    input: InputOptions,
    #[command(flatten)]
    pub(super) cluster: ClusterArgs,
}

impl Args {
    pub(super) fn run(self) -> Result<()> {
        let Args { oracle, inputs, remove, out, force, workers, quiet, input, cluster } = self;
        let folder = out.clone().unwrap_or(oracle.clone());
        let cluster = cluster.resolve()?;
        let update = Update {
            inputs,
            remove_file: remove,
            out,
            force,
            workers,
            input,
            cluster,
            ..Update::new(oracle)
        };
        run_and_summarise("Updated", &folder, quiet, |bar| update.run(bar))
    }
}
