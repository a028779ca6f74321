//! The true top of a ranking that was sampled, with exact values.
//!
//! Take the value that the last place of the top has so far. A hyperedge is a *candidate* while it is
//! inexact and its margin reaches that value. [`LevelCloseness::examine`] lessens or ends the margins of candidates,
//! until there is none. All of the top is then exact, and whatever is not could only belong there with an
//! error well beyond any that was seen.
//!
//! A vertex takes a maximum in each column, so a vertex of the top also makes a candidate of each hyperedge
//! that might give one. A round takes one pass over the level, besides its searches.

use super::centrality::{Centrality, Places};
use super::estimate::PerMeasure;
use super::level::LevelCloseness;
use super::sample::MemberCloseness;
use crate::analysis::ranking::{Measure, Ranking};
use crate::base::error::Result;
use crate::base::ids::{Hyperedge, Vertex};
use crate::oracle::Oracle;

/// So many hyperedges of a vertex are tried as reasons to rule out another as its least central.
const MOST_COMPARED: usize = 32;

/// The hyperedges of a ranking as they stand in one round.
struct CurrentRows {
    rows: Vec<Centrality<Hyperedge>>,
    margins: Vec<Option<PerMeasure<f32>>>,
}

impl CurrentRows {
    fn new(level: &LevelCloseness, hyperedges: &[u32]) -> CurrentRows {
        let row_of = |&id: &u32| {
            let MemberCloseness { reach, margin } = level.of(id);
            (Centrality::new(Hyperedge(id), reach), margin)
        };
        let (rows, margins) = hyperedges.iter().map(row_of).unzip();
        CurrentRows { rows, margins }
    }

    /// Whether the hyperedge at a place is inexact, and might have at least `value` in a measure.
    fn might_reach(&self, place: usize, measure: Measure, value: f64) -> bool {
        self.margins[place].is_some_and(|margin| {
            let margin = if measure == Measure::Closeness { margin.mean } else { margin.harmonic };
            self.rows[place].value(measure) >= value * (1.0 - f64::from(margin))
        })
    }

    /// Whether it is inexact, and might have at least this mean distance.
    fn might_lie_as_far(&self, place: usize, mean: f64) -> bool {
        let farthest =
            |margin: PerMeasure<f32>| self.rows[place].mean_distance * (1.0 + f64::from(margin.mean));
        self.margins[place].is_some_and(|margin| farthest(margin) >= mean)
    }

    /// The hyperedges at some places, each once, the most central first.
    fn best_first(&self, mut places: Vec<usize>, by: Measure) -> Vec<u32> {
        places.sort_unstable_by(|&a, &b| self.rows[a].order(&self.rows[b], by));
        places.dedup();
        places.into_iter().map(|place| self.rows[place].id.0).collect()
    }
}

/// The value of the last place of the top, or infinity if the top is empty.
fn last_value<Id: Ord>(rows: &[Centrality<Id>], ranking: &Ranking) -> f64 {
    let mut values: Vec<f64> = rows.iter().map(|row| row.value(ranking.by)).collect();
    match ranking.top.unwrap_or(usize::MAX).min(values.len()).checked_sub(1) {
        Some(last) => *values.select_nth_unstable_by(last, |a, b| b.total_cmp(a)).1,
        None => f64::INFINITY,
    }
}

/// A row for each of `hyperedges`, of which those of the top are exact.
pub(super) fn settle_hyperedges(
    level: &mut LevelCloseness,
    hyperedges: &[u32],
    ranking: &Ranking,
) -> Result<Vec<Centrality<Hyperedge>>> {
    loop {
        let current = CurrentRows::new(level, hyperedges);
        let last_value = last_value(&current.rows, ranking);
        let places =
            (0..hyperedges.len()).filter(|&place| current.might_reach(place, ranking.by, last_value));
        let candidates = current.best_first(places.collect(), ranking.by);
        if candidates.is_empty() {
            return Ok(current.rows);
        }
        drop(current);
        level.examine(&candidates)?;
    }
}

/// A row for each vertex of `hyperedges`, of which those of the top are exact.
pub(super) fn settle_vertices(
    level: &mut LevelCloseness,
    hyperedges: &[u32],
    ranking: &Ranking,
) -> Result<Vec<Centrality<Vertex>>> {
    let oracle = level.components.oracle;
    let places = Places::new(oracle, hyperedges.iter().copied())?;
    loop {
        let current = CurrentRows::new(level, hyperedges);
        let mut rows = places.vertex_rows(&current.rows)?;
        let last_value = last_value(&rows, ranking);

        let mut open = Vec::new();
        for row in &rows {
            let best = row.value(ranking.by).max(last_value);
            open.extend(places.of(row.id)?.filter(|&place| current.might_reach(place, ranking.by, best)));
        }
        // The other columns wait until it is known which vertices need them.
        if open.is_empty() {
            for row in rows.iter_mut().filter(|row| row.value(ranking.by) >= last_value) {
                let own: Vec<_> = places.of(row.id)?.collect();
                open.extend(open_columns(oracle, &current, &own, row)?);
            }
        }
        let candidates = current.best_first(open, ranking.by);
        if candidates.is_empty() {
            return Ok(rows);
        }
        drop(current);
        level.examine(&candidates)?;
    }
}

/// Of a vertex's `own` places, those that are inexact and might give a column of its row. The row's mean distance
/// becomes the greatest among the hyperedges that can have it.
fn open_columns(
    oracle: &Oracle,
    current: &CurrentRows,
    own: &[usize],
    row: &mut Centrality<Vertex>,
) -> Result<Vec<usize>> {
    let might_be_best = |&place: &usize| {
        current.might_reach(place, Measure::Closeness, row.closeness)
            || current.might_reach(place, Measure::Harmonic, row.harmonic)
    };
    let mut open: Vec<_> = own.iter().copied().filter(might_be_best).collect();
    let outermost = outermost(oracle, &current.rows, own)?;
    row.mean_distance = outermost.iter().map(|&place| current.rows[place].mean_distance).fold(0.0, f64::max);
    open.extend(outermost.iter().filter(|&&place| current.might_lie_as_far(place, row.mean_distance)));
    Ok(open)
}

/// Some of `places`, among which is the greatest mean distance of them all.
///
/// A hyperedge that holds every shared vertex of another has all its neighbours, so it lies no further out.
/// That rules out most hyperedges of a hub, whose estimates are too alike to tell apart. Under a relative adjacency it
/// holds only for twins.
fn outermost(oracle: &Oracle, rows: &[Centrality<Hyperedge>], places: &[usize]) -> Result<Vec<usize>> {
    let hypergraph = oracle.hypergraph()?;
    let connected = places.iter().filter(|&&place| rows[place].mean_distance > 0.0);
    let mut by_size: Vec<(Vec<u32>, usize)> =
        connected.map(|&place| (hypergraph.shared_vertices(rows[place].id.0).collect(), place)).collect();
    by_size.sort_by_key(|(vertices, _)| vertices.len());

    let mut kept: Vec<(Vec<u32>, usize)> = Vec::new();
    for (vertices, place) in by_size {
        let holds = |other: &[u32]| match oracle.adjacency.is_relative() {
            true => other == vertices,
            false => other.iter().all(|vertex| vertices.binary_search(vertex).is_ok()),
        };
        if !kept.iter().take(MOST_COMPARED).any(|(other, _)| holds(other)) {
            kept.push((vertices, place));
        }
    }
    Ok(kept.into_iter().map(|(_, place)| place).collect())
}
