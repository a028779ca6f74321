//! `hyperdist evaluate`.

use super::interrupt;
use super::job::JobArgs;
use super::output::{OutputArgs, PlotArgs};
use crate::base::error::Result;
use crate::report::evaluate::Evaluate;
use crate::report::question::Reply;

/// Compare strategies and budgets against true distances
///
/// This builds an oracle for each combination of the lists and each seed, in a temporary folder, and asks all
/// the same sampled questions. A row is a mean over the seeds, for all s or for one. With no strategy given,
/// it compares the default with the paper's.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  hyperdist evaluate recipes.csv --budget 10,30,100 --plot errors.svg
  hyperdist evaluate recipes.csv --preset paper --selection degree,farthest --seeds 5 --summary
  hyperdist evaluate recipes.csv --closeness --nearest 3,7
  hyperdist evaluate recipes.csv --components
  hyperdist evaluate recipes.csv --job jobs/paper-assignments.toml")]
pub(super) struct Args {
    #[command(flatten)]
    job: JobArgs,
    #[command(flatten)]
    plot: PlotArgs,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    evaluate: Evaluate,
}

impl Args {
    pub(super) fn run(self) -> Result<()> {
        let Args { job, plot, output, evaluate } = self;
        output.print(&evaluate.in_use().and(job.job), plot.plot.as_deref(), |out, bar| {
            let mut reply = Reply::to(out, output.format(), &evaluate.columns(), &**bar)?;
            // Each build has a temporary folder to clear up.
            interrupt::deferred(|| evaluate.answer(bar.clone(), &mut reply))?;
            Ok(reply)
        })
    }
}
