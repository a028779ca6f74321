//! The error of the estimates from labels alone, by which ways to build differ, and the time that they take.

use std::hint::black_box;
use std::ops::RangeInclusive;
use std::time::Instant;

use super::scores::{Mean, Scores, scopes};
use crate::base::error::{Error, Result};
use crate::base::ids::Pair;
use crate::base::parallel;
use crate::base::progress::Progress;
use crate::oracle::{Distance, Oracle};

/// A query and its true answer.
pub(super) struct TrueDistance {
    pair: Pair,
    s: u32,
    distance: u32,
}

/// The distance of each pair at each of its levels where it is connected, by rising s.
pub(super) fn truths(
    reference: &Oracle,
    pairs: Vec<(Pair, RangeInclusive<u32>)>,
    progress: &dyn Progress,
) -> Result<Vec<TrueDistance>> {
    let mut queries: Vec<_> =
        pairs.into_iter().flat_map(|(pair, levels)| levels.map(move |s| (pair, s))).collect();
    queries.sort_by_key(|&(_, s)| s);
    let search = |(pair, s)| {
        progress.check()?;
        Ok(reference.exact(pair, s)?.map(|distance| TrueDistance { pair, s, distance }))
    };
    parallel::collect(queries.len(), 16, |at| search(queries[at]))
}

/// Asks an oracle every query, and adds how it did. Queries are timed on one thread, once labels are loaded.
pub(super) fn score(oracle: &Oracle, truths: &[TrueDistance], scores: &mut [Scores]) -> Result<()> {
    let ask = |truth: &TrueDistance| match oracle.distance_from_labels(truth.pair, truth.s)? {
        Some(answer) if (answer.lower..=answer.upper).contains(&truth.distance) => Ok(answer),
        _ => Err(Error::Disagreement(format!(
            "the bounds and the search for {:?} at s = {}",
            truth.pair, truth.s
        ))),
    };
    let answers: Vec<(&TrueDistance, Distance)> =
        truths.iter().map(|truth| Ok((truth, ask(truth)?))).collect::<Result<_>>()?;
    for (scores, answers) in scopes(scores, &answers, |(truth, _)| truth.s) {
        let errors =
            || answers.iter().map(|(truth, answer)| (answer.estimate - f64::from(truth.distance)).abs());
        scores.queries.add(answers.len() as f64);
        scores.mae.add(Mean::of(errors()));
        scores.rmse.add(Mean::of(errors().map(|error| error * error)).map(f64::sqrt));
        scores.exact.add(Mean::of(errors().map(|error| f64::from(error == 0.0))));
        scores.tight.add(Mean::of(answers.iter().map(|(_, answer)| f64::from(answer.lower == answer.upper))));
        scores.query_microseconds.add(microseconds(oracle, answers));
    }
    Ok(())
}

/// The time for a query, in the fastest of three passes: one pass is short enough for a hiccup to swamp it.
fn microseconds(oracle: &Oracle, answered: &[(&TrueDistance, Distance)]) -> Option<f64> {
    let pass = |_| {
        let start = Instant::now();
        answered
            .iter()
            .for_each(|(truth, _)| drop(black_box(oracle.distance_from_labels(truth.pair, truth.s))));
        start.elapsed()
    };
    let fastest = (0..3).map(pass).min().filter(|_| !answered.is_empty())?;
    Some(fastest.as_secs_f64() * 1e6 / answered.len() as f64)
}
