//! Outcomes and timings as rows.

use super::components::Timing;
use super::grid::{Setting, settings};
use super::{Outcome, Questions, Scores};
use crate::error::Result;
use crate::output::{Cell, Column, Sink};

pub(crate) const TIMINGS: [Column; 3] =
    [Column::text("method"), Column::number("seconds"), Column::integer("components")];

/// The [`settings`], and `all` or one s.
const SCOPE: [Column; 8] = [
    Column::text("assignment"),
    Column::text("selection"),
    Column::text("estimator"),
    Column::number("alpha"),
    Column::number("beta"),
    Column::integer("d_min"),
    Column::integer("budget"),
    Column::text("s"),
];

/// The name and value of each measure that is reported for some `questions`, but for the precisions.
fn measures(scores: &Scores, questions: &Questions) -> Vec<(&'static str, Option<f64>)> {
    let mut measures = vec![
        ("queries", scores.queries.get().map(f64::round)),
        ("mae", scores.mae.get()),
        ("mae_sd", scores.mae.deviation()),
        ("rmse", scores.rmse.get()),
        ("exact", scores.exact.get()),
        ("tight", scores.tight.get()),
        ("landmarks", scores.landmarks.get()),
        ("entries", scores.entries.get().map(f64::round)),
        ("bytes", scores.bytes.get().map(f64::round)),
        ("build_seconds", scores.build_seconds.get()),
        ("query_us", scores.query_microseconds.get()),
    ];
    if questions.closeness {
        measures.extend([("mape", scores.mape.get()), ("lar", scores.lar.get())]);
    }
    measures
}

/// The columns of [`Outcome::write`]. A sink takes names that last, so those of the precisions are leaked.
pub(crate) fn columns(questions: &Questions) -> Vec<Column> {
    let names = measures(&Scores::default(), questions).into_iter().map(|(name, _)| name);
    let precisions = questions.nearest.iter().map(|k| &*format!("ap_at_{k}").leak());
    SCOPE.into_iter().chain(names.chain(precisions).map(Column::number)).collect()
}

impl Outcome {
    /// Writes a row for all s, and if `by_level`, one for each s that had queries.
    pub(crate) fn write(&self, questions: &Questions, by_level: bool, sink: &mut Sink) -> Result<()> {
        let settings = settings(&self.options);
        for (s, scores) in self.scores.iter().enumerate() {
            let measured = [scores.mae, scores.mape].into_iter().chain(scores.precision.iter().copied());
            if s > 0 && !(by_level && measured.filter_map(|mean| mean.get()).count() > 0) {
                continue;
            }
            let level = if s == 0 { "all".into() } else { s.to_string() };
            let values = measures(scores, questions).into_iter().map(|(_, value)| value);
            let values = values.chain(scores.precision.iter().map(|mean| mean.get()));
            let values = values.map(|value| value.map_or(Cell::Empty, Cell::Number));
            let scope = settings.iter().map(Setting::cell).chain([Cell::Text(&level)]);
            sink.row(&scope.chain(values).collect::<Vec<_>>())?;
        }
        Ok(())
    }
}

impl Setting {
    fn cell(&self) -> Cell<'_> {
        match *self {
            Setting::Name(ref name) => Cell::Text(name),
            Setting::Weight(weight) => weight.into(),
            Setting::Count(count) => count.into(),
            Setting::Unused => Cell::Empty,
        }
    }
}

impl Timing {
    /// A row of [`TIMINGS`].
    pub(crate) fn cells(&self) -> [Cell<'static>; 3] {
        [self.way.into(), self.seconds.into(), self.components.into()]
    }
}
