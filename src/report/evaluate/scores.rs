//! The measures of an oracle, each averaged over the seeds.

use crate::store::Info;

/// The greatest true distance that has scores of its own.
pub(super) const FARTHEST: usize = 4;

/// A running mean and deviation, by Welford's method.
#[derive(Clone, Copy, Default)]
pub(super) struct Mean {
    count: f64,
    mean: f64,
    squares: f64,
}

impl Mean {
    /// The mean of some values, if there are any.
    pub(super) fn of(values: impl IntoIterator<Item = f64>) -> Option<f64> {
        let (sum, count) =
            values.into_iter().fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
        (count > 0.0).then(|| sum / count)
    }

    /// Adds what one seed gave, if it gave anything.
    pub(super) fn add(&mut self, value: impl Into<Option<f64>>) {
        let Some(value) = value.into() else { return };
        let before = value - self.mean;
        self.count += 1.0;
        self.mean += before / self.count;
        self.squares += before * (value - self.mean);
    }

    pub(super) fn get(self) -> Option<f64> {
        (self.count > 0.0).then_some(self.mean)
    }

    /// The sample standard deviation, which takes two values.
    pub(super) fn deviation(self) -> Option<f64> {
        (self.count > 1.0).then(|| (self.squares / (self.count - 1.0)).sqrt())
    }
}

/// What is measured at one s, or over all.
#[derive(Clone, Default)]
pub(super) struct Scores {
    pub(super) queries: Mean,
    pub(super) mae: Mean,
    pub(super) rmse: Mean,
    /// The share of estimates that are the true distance.
    pub(super) exact: Mean,
    /// The share of answers whose bounds meet.
    pub(super) tight: Mean,
    pub(super) query_microseconds: Mean,
    pub(super) landmarks: Mean,
    pub(super) entries: Mean,
    pub(super) bytes: Mean,
    pub(super) build_seconds: Mean,
    pub(super) mape: Mean,
    pub(super) lar: Mean,
    /// The average precision at each k.
    pub(super) precision: Vec<Mean>,
    /// For each true distance from 1.
    pub(super) by_distance: [DistanceScores; FARTHEST],
}

/// What is measured at one true distance: of the answers of `query`, and of the labels alone.
#[derive(Clone, Copy, Default)]
pub(super) struct DistanceScores {
    pub(super) queries: Mean,
    pub(super) mae: [Mean; 2],
    pub(super) exact: [Mean; 2],
}

impl Scores {
    pub(super) fn new(precisions: usize) -> Scores {
        Scores { precision: vec![Mean::default(); precisions], ..Scores::default() }
    }
}

/// Pairs the scores over all s with all `results`, and those of each s with its own. Results rise by `s`.
pub(super) fn scopes<'a, T>(
    scores: &'a mut [Scores],
    results: &'a [T],
    s: impl Fn(&T) -> u32,
) -> impl Iterator<Item = (&'a mut Scores, &'a [T])> {
    let before = move |level: u32| results.partition_point(|result| s(result) < level);
    let own = move |level: u32| if level == 0 { results } else { &results[before(level)..before(level + 1)] };
    scores.iter_mut().zip((0..).map(own))
}

/// Adds what an oracle cost to build and to keep.
pub(super) fn costs(info: &Info, seconds: f64, scores: &mut [Scores]) {
    scores[0].build_seconds.add(seconds);
    scores[0].bytes.add(info.shards.iter().map(|shard| shard.bytes).sum::<u64>() as f64);
    for (scores, levels) in scopes(scores, &info.levels, |level| level.s) {
        scores.landmarks.add(levels.iter().map(|level| level.landmarks).sum::<u64>() as f64);
        scores.entries.add(levels.iter().map(|level| level.label_entries).sum::<u64>() as f64);
    }
}

#[cfg(test)]
mod tests {
    use super::Mean;

    #[test]
    fn a_seed_that_gave_nothing_does_not_count() {
        let mut mean = Mean::default();
        assert_eq!(mean.get(), None);
        [Some(1.0), None, Some(3.0), Some(5.0)].into_iter().for_each(|value| mean.add(value));
        assert_eq!((mean.get(), mean.deviation()), (Some(3.0), Some(2.0)));
    }
}
