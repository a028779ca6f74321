//! `hyperdist info`.

use serde_json::Value;

use super::args::{OutputArgs, SourceArgs};
use crate::error::Result;
use crate::output::{Cell, Column, Destination, Format, Sink};
use crate::report::summary;
use crate::store::Info;
use crate::wording::Wording;

/// Show what an oracle holds and what its build cost
///
/// As a table this is a report, as JSON one object, and otherwise a row for each key of that object.
/// A stage's skew is the working time of its busiest worker over the mean: 1 is an even share.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  hyperdist info papers.oracle
  hyperdist info papers.oracle --format json
  hyperdist info papers.oracle --stages --out costs.csv")]
pub(super) struct Args {
    #[command(flatten)]
    source: SourceArgs,
    /// Only a row for each stage and worker: time, and records and bytes sent to other workers
    #[arg(long)]
    stages: bool,
    #[command(flatten)]
    output: OutputArgs,
}

impl Args {
    pub(super) fn run(self) -> Result<()> {
        self.output.spare(std::slice::from_ref(&self.source.oracle))?;
        let oracle = self.source.whole_oracle()?;
        let (info, out) = (oracle.info(), self.output.out.as_deref());
        match self.output.format() {
            _ if self.stages => {
                let mut sink = self.output.open(&summary::WORKERS)?;
                summary::workers(info).try_for_each(|row| sink.row(&row))?;
                sink.finish()
            }
            Format::Table => Destination::put(out, &describe(info)),
            Format::Json => Destination::put(out, &format!("{:#}\n", summary::summary_json(info))),
            _ => {
                let mut sink = self.output.open(&[Column::text("key"), Column::text("value")])?;
                flatten("", &summary::summary_json(info), &mut sink)?;
                sink.finish()
            }
        }
    }
}

fn describe(info: &Info) -> String {
    let mut text = Wording::Program.apply(&summary::summary(info));
    if summary::worker_count(info) > summary::LISTED_WORKERS {
        text += "\n--stages gives a row for each worker.\n";
    }
    text
}

/// A row for each plain value, under a key such as `options.budget` or `levels.0.components`.
fn flatten(key: &str, value: &Value, sink: &mut Sink) -> Result<()> {
    let mut below = |name: &str, value| flatten(format!("{key}.{name}").trim_start_matches('.'), value, sink);
    match value {
        Value::Object(fields) => fields.iter().try_for_each(|(name, value)| below(name, value)),
        Value::Array(items) => items.iter().zip(0..).try_for_each(|(item, at)| below(&at.to_string(), item)),
        Value::Null => sink.row(&[key.into(), Cell::Empty]),
        Value::String(text) => sink.row(&[key.into(), Cell::Text(text)]),
        other => sink.row(&[key.into(), Cell::Text(other.to_string().trim_end_matches(".0"))]),
    }
}
