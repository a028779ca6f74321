//! The figures of `query --plot` and `stats --plot`.

use super::Scale::{Linear, Log, Whole};
use super::canvas::{COLOURS, fit};
use super::{Chart, svg};
use crate::analysis::Stats;
use crate::oracle::Distance;

/// The most points in the curve of a distribution. Past that, neighbouring distances share a point.
const MAX_POINTS: u32 = 80;

/// A pair's distance at each s from 1.
pub(crate) fn profile(source: &str, target: &str, distances: &[Option<Distance>]) -> String {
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
    svg(&format!("Distance from {} to {}", fit(source, 18), fit(target, 18)), &[chart])
}

/// The components and distances of `levels`.
pub(crate) fn stats(title: &str, levels: &[Stats]) -> String {
    let across =
        |title, y| Chart::new(title, ("s", Whole), y).spanning(levels.iter().map(|level| level.s.into()));
    let by_level =
        |count: fn(&Stats) -> u64| levels.iter().map(move |level| (level.s.into(), count(level) as f64));
    let counts = across("Hyperedges and components", ("count (log scale)", Log))
        .bars("hyperedges", by_level(Stats::hyperedges))
        .bars("in the largest component", by_level(Stats::largest))
        .bars("components", by_level(Stats::components));

    let connected: Vec<_> = levels.iter().filter(|level| level.connected_pairs > 0).collect();
    let diameters =
        connected.iter().map(|level| [level.s, level.diameter_lower, level.diameter_upper].map(f64::from));
    let exact = connected.iter().all(|level| level.diameter_lower == level.diameter_upper);
    let extent = across("Mean distance and diameter", ("s-distance", Whole))
        .ranges(if exact { "diameter" } else { "diameter, lower to upper bound" }, diameters)
        .line("mean distance", connected.iter().map(|level| (level.s.into(), level.mean_distance)));

    let mut sizes =
        Chart::new("Component sizes", ("hyperedges", Log), ("components at least this large", Log));
    let mut distances = Chart::new("Distances", ("s-distance", Whole), ("% of connected pairs", Linear));
    for level in connected.iter().step_by(connected.len().div_ceil(COLOURS).max(1)) {
        sizes = sizes.line(format!("s = {}", level.s), at_least(level));
        distances = distances.line(format!("s = {}", level.s), percentages(&level.distances));
    }
    svg(title, &[counts, sizes, extent, distances])
}

/// For each size of component, how many are at least that large.
fn at_least(level: &Stats) -> impl Iterator<Item = (f64, f64)> {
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
