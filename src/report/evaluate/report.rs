//! Evaluations as rows.

use super::grid::{Setting, settings};
use super::scores::{DistanceScores, Mean};
use super::{Evaluation, Questions, Scores};
use crate::base::error::Result;
use crate::report::output::{Cell, Column, Sink};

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

/// What follows the [`SCOPE`] in the rows for each true distance.
const BY_DISTANCE: [&str; 6] = ["distance", "queries", "mae", "exact", "labels_mae", "labels_exact"];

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

/// The columns of [`Evaluation::write`]. A sink takes names that last, so those of the precisions are leaked.
pub(super) fn columns(questions: &Questions) -> Vec<Column> {
    if questions.by_distance {
        return SCOPE.into_iter().chain(BY_DISTANCE.map(Column::number)).collect();
    }
    let names = measures(&Scores::default(), questions).into_iter().map(|(name, _)| name);
    let precisions = questions.ks().into_iter().map(|k| &*format!("ap_at_{k}").leak());
    SCOPE.into_iter().chain(names.chain(precisions).map(Column::number)).collect()
}

/// The values of each row that some scores have.
fn rows(scores: &Scores, questions: &Questions) -> Vec<Vec<Option<f64>>> {
    if !questions.by_distance {
        let values = measures(scores, questions).into_iter().map(|(_, value)| value);
        return vec![values.chain(scores.precision.iter().map(|mean| mean.get())).collect()];
    }
    let mut rows = Vec::new();
    for (DistanceScores { queries, mae, exact }, distance) in scores.by_distance.iter().zip(1..) {
        if mae[0].get().is_some() {
            let counts = [Some(f64::from(distance)), queries.get().map(f64::round)];
            rows.push(
                counts.into_iter().chain([mae[0], exact[0], mae[1], exact[1]].map(Mean::get)).collect(),
            );
        }
    }
    rows
}

impl Evaluation {
    /// Writes a row for all s, and if `by_level`, one for each s that had queries.
    pub(super) fn write(&self, questions: &Questions, by_level: bool, sink: &mut Sink) -> Result<()> {
        let settings = settings(&self.options);
        for (s, scores) in self.scores.iter().enumerate() {
            let measured = [scores.mae, scores.mape].into_iter().chain(scores.precision.iter().copied());
            if s > 0 && !(by_level && measured.filter_map(|mean| mean.get()).count() > 0) {
                continue;
            }
            let level = if s == 0 { "all".into() } else { s.to_string() };
            for values in rows(scores, questions) {
                let values = values.into_iter().map(|value| value.map_or(Cell::Empty, Cell::Number));
                let scope = settings.iter().map(Setting::cell).chain([Cell::Text(&level)]);
                sink.row(&scope.chain(values).collect::<Vec<_>>())?;
            }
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
