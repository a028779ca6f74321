//! The figure of `stats --every --plot`: a line for each s, against time.

use super::Scale::{Linear, Whole};
use super::canvas::Figure;
use super::figures::{Panel, spread};
use super::{Chart, figure};
use crate::analysis::LevelStats;

/// The statistics of some `windows`, each of which has the same levels and one of the `times`.
pub(crate) fn series(
    basis: &str,
    caption: &str,
    mut times: Vec<String>,
    windows: &[Vec<LevelStats>],
    panel: Option<Panel>,
) -> Figure {
    // Whole years and months need no day.
    for _ in 0..2 {
        if times.iter().all(|time| time.ends_with("-01")) {
            times.iter_mut().for_each(|time| time.truncate(time.len() - 3));
        }
    }
    let chart = |panel| {
        let (title, y, value): (_, _, fn(&LevelStats) -> f64) = match panel {
            Panel::Sizes => ("The largest component", ("hyperedges", Whole), |level| level.largest() as f64),
            Panel::Components => ("Components", ("count", Whole), |level| level.components() as f64),
            Panel::Distances => ("Mean distance", ("s-distance", Linear), |level| level.mean_distance),
            Panel::Diameter => {
                ("The greatest distance found", ("s-distance", Whole), |level| level.diameter_lower.into())
            }
        };
        let is_of_pairs = matches!(panel, Panel::Distances | Panel::Diameter);
        let mut chart = Chart::new(title, (caption, Whole), y).labelled(&times).ordered();
        let levels = 0..windows.first().map_or(0, Vec::len);
        let has_pairs = |&at: &usize| at == 0 || windows.iter().any(|levels| levels[at].connected_pairs > 0);
        for at in spread(&Vec::from_iter(levels.filter(has_pairs))) {
            let own = (0..).map(f64::from).zip(windows.iter().map(|levels| &levels[at]));
            let shown = own.filter(|(_, level)| !is_of_pairs || level.connected_pairs > 0);
            chart =
                chart.line(format!("s = {}", windows[0][at].s), shown.map(|(x, level)| (x, value(level))));
        }
        chart
    };
    let Some(panel) = panel else {
        let all = [Panel::Sizes, Panel::Components, Panel::Distances, Panel::Diameter];
        return figure(&format!("Components and {basis} distances over time"), &all.map(chart));
    };
    let mut chart = chart(panel);
    figure(&std::mem::take(&mut chart.title), &[chart])
}
