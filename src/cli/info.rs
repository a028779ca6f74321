//! `hyperdist info`.

use std::sync::Arc;

use super::bar::Bar;
use super::output::OutputArgs;
use crate::base::error::Result;
use crate::report::output::{Format, Sink};
use crate::report::{Source, summary};
use crate::store::in_use::InUse;

/// Show what an oracle holds and what its build cost
///
/// As a table this is a report, as JSON one object, and otherwise a row for each key of that object.
/// A stage's skew is the working time of its busiest worker over the mean: 1 is an even share.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  hyperdist info recipes.oracle
  hyperdist info recipes.oracle --format json
  hyperdist info recipes.oracle --stages --out costs.csv")]
pub(super) struct Args {
    /// Only a row for each stage and worker: time, and records and bytes sent to other workers
    #[arg(long)]
    stages: bool,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    source: Source,
}

impl Args {
    pub(super) fn run(self) -> Result<()> {
        let bar = Arc::new(Bar::new());
        let out = self.output.open(&InUse::default().and(&self.source.inputs), &bar)?;
        let oracle = self.source.whole_oracle(bar)?;
        let info = oracle.info();
        match self.output.format() {
            format if self.stages => {
                let mut sink = Sink::new(out, format, &summary::WORKERS)?;
                summary::workers(info).try_for_each(|row| sink.row(&row))?;
                sink.finish()
            }
            Format::Table => out.commit_text(&summary::summary(info)),
            Format::Json => out.commit_text(&format!("{:#}\n", summary::summary_json(info))),
            format => {
                let mut sink = Sink::new(out, format, &summary::KEYS)?;
                summary::write_keys("", &summary::summary_json(info), &mut sink)?;
                sink.finish()
            }
        }
    }
}
