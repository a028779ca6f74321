//! The figures of `query --plot` and `stats --plot`.

use serde::Deserialize;

use super::Scale::{Linear, Log, Whole};
use super::canvas::{Figure, fit};
use super::{Chart, figure};
use crate::analysis::LevelStats;
use crate::oracle::Distance;

/// The most points in the curve of a distribution. Past that, neighbouring distances share a point.
const MAX_POINTS: u32 = 80;
/// The most levels that get a curve of their own. More shades of one scale cannot be told apart.
const MAX_CURVES: usize = 6;

/// One of the four charts in the figure of [`Stats`](crate::report::Stats). With windows they show, against time: the number of
/// components, the size of the largest, the diameter and the mean distance.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Panel {
    /// The hyperedges, the components and the size of the largest, against s
    Components,
    /// How many components are at least so large, for up to six s
    Sizes,
    /// The mean distance and the diameter, against s
    Diameter,
    /// The share of pairs at each distance, for up to six s
    Distances,
}

/// A pair's distance at each s from 1.
pub(crate) fn profile(source: &str, target: &str, distances: &[Option<Distance>]) -> Figure {
    let connected = || (1..).map(f64::from).zip(distances.iter().map_while(|distance| *distance));
    let title = match connected().count() {
        0 => "Not connected at any s".into(),
        all if all == distances.len() => "Connected at each s".into(),
        last => format!("Connected up to s = {last}"),
    };
    let chart =
        Chart::new(title, ("s", Whole), ("s-distance", Whole)).spanning([1.0, distances.len() as f64]);
    let estimates = connected().map(|(s, distance)| (s, distance.estimate));
    let chart = if connected().all(|(_, distance)| distance.lower == distance.upper) {
        chart.line("exact distance", estimates)
    } else {
        let bounds = connected().map(|(s, distance)| [s, distance.lower.into(), distance.upper.into()]);
        chart.ranges("lower to upper bound", bounds).line("estimate", estimates)
    };
    figure(&format!("Distance from {} to {}", fit(source, 18), fit(target, 18)), &[chart])
}

/// The components and distances of `levels`, or one panel of that. `basis` says how the distances were found.
pub(crate) fn stats(basis: &str, levels: &[LevelStats], panel: Option<Panel>) -> Figure {
    let Some(panel) = panel else {
        let all = [Panel::Components, Panel::Sizes, Panel::Diameter, Panel::Distances];
        return figure(&format!("Components and {basis} distances"), &all.map(|panel| panel.chart(levels)));
    };
    let mut chart = panel.chart(levels);
    let mut title = std::mem::take(&mut chart.title);
    if matches!(panel, Panel::Diameter | Panel::Distances) {
        title += &format!(" ({basis})");
    }
    figure(&title, &[chart])
}

impl Panel {
    fn chart(self, levels: &[LevelStats]) -> Chart {
        let connected = Vec::from_iter(levels.iter().filter(|level| level.connected_pairs > 0));
        let against_s =
            |title, y| Chart::new(title, ("s", Whole), y).spanning(levels.iter().map(|level| level.s.into()));
        let counts = |count: fn(&LevelStats) -> u64| {
            levels.iter().map(move |level| (level.s.into(), count(level) as f64))
        };
        let steps =
            |of: fn(&LevelStats) -> f64| connected.iter().map(move |level| (level.s.into(), of(level)));
        let curves = spread(&connected).map(|level| (format!("s = {}", level.s), level));
        match self {
            Panel::Components => against_s("Hyperedges and components", ("count (log scale)", Log))
                .line("hyperedges", counts(LevelStats::hyperedges))
                .line("in the largest component", counts(LevelStats::largest))
                .line("components", counts(LevelStats::components)),
            Panel::Diameter => {
                let chart = against_s("Mean distance and diameter", ("s-distance", Whole))
                    .line("mean distance", steps(|level| level.mean_distance));
                let lower = steps(|level| level.diameter_lower.into());
                if connected.iter().all(|level| level.diameter_lower == level.diameter_upper) {
                    return chart.line("diameter", lower);
                }
                chart
                    .line("diameter at least", lower)
                    .line("at most", steps(|level| level.diameter_upper.into()))
            }
            Panel::Sizes => {
                let chart = Chart::new(
                    "Component sizes",
                    ("hyperedges", Log),
                    ("components at least this large", Log),
                );
                curves.fold(chart.ordered(), |chart, (name, level)| chart.steps(name, at_least(level)))
            }
            Panel::Distances => {
                let chart = Chart::new("Distances", ("s-distance", Whole), ("% of connected pairs", Linear));
                curves.fold(chart.ordered(), |chart, (name, level)| {
                    chart.line(name, percentages(&level.distances))
                })
            }
        }
    }
}

/// Up to [`MAX_CURVES`] levels at even steps, from the first to the last.
pub(super) fn spread<T: Copy>(levels: &[T]) -> impl Iterator<Item = T> {
    let count = levels.len().min(MAX_CURVES);
    (0..count).map(move |at| levels[(at * (levels.len() - 1)).div_ceil((count - 1).max(1))])
}

/// For each size of component, how many are at least that large. No component has a size between two of these, so
/// the count there is that of the greater.
fn at_least(level: &LevelStats) -> impl Iterator<Item = (f64, f64)> {
    level.component_sizes.iter().scan(level.components(), |left, &(size, count)| {
        *left -= count;
        Some((size.into(), (*left + count) as f64))
    })
}

/// The percentage of pairs at each distance, averaged over runs of distances where there are many.
fn percentages(distances: &[(u32, f64)]) -> impl Iterator<Item = (f64, f64)> {
    let greatest = distances.last().map_or(1, |&(distance, _)| distance.max(1));
    let run = greatest.div_ceil(MAX_POINTS);
    let mut shares = vec![0.0; greatest.div_ceil(run) as usize];
    distances
        .iter()
        .for_each(|&(distance, share)| shares[(distance.saturating_sub(1) / run) as usize] += share);
    let run = f64::from(run);
    (0..).zip(shares).map(move |(at, share)| (f64::from(at) * run + (run + 1.0) / 2.0, 100.0 * share / run))
}
