//! The true top of a ranking that was sampled, with exact values.
//!
//! Take the value that the last place of the top has so far. A hyperedge is a *candidate* while it is in
//! doubt and its doubt reaches that value. [`Findings::examine`] lessens or ends the doubts of candidates,
//! until there is none. All of the top is then exact, and whatever is not could only belong there with an
//! error well beyond any that was seen.
//!
//! A vertex takes a maximum in each column, so a vertex of the top also makes a candidate of each hyperedge
//! that might give one. A round takes one pass over the level, besides its searches.

use super::centrality::{Centrality, Places};
use super::level::Findings;
use super::sample::{Both, Finding};
use crate::analysis::components::shared_vertices;
use crate::analysis::ranking::{Measure, Ranking};
use crate::error::Result;
use crate::ids::{Hyperedge, Vertex};
use crate::oracle::Oracle;
use crate::sort_few::SortFew;

/// So many hyperedges of a vertex are tried as reasons to rule out another as its least central.
const RIVALS: usize = 32;

/// The hyperedges of a ranking as they stand in one round.
struct Standings {
    rows: Vec<Centrality<Hyperedge>>,
    doubts: Vec<Option<Both<f32>>>,
}

impl Standings {
    fn new(findings: &Findings, hyperedges: &[u32]) -> Standings {
        let standing = |&id: &u32| {
            let Finding { reach, doubt } = findings.of(id);
            (Centrality::new(Hyperedge(id), reach), doubt)
        };
        let (rows, doubts) = hyperedges.iter().map(standing).unzip();
        Standings { rows, doubts }
    }

    /// Whether the hyperedge at a place is in doubt, and might have at least `value` in a measure.
    fn might_reach(&self, place: usize, measure: Measure, value: f64) -> bool {
        self.doubts[place].is_some_and(|doubt| {
            let doubt = if measure == Measure::Closeness { doubt.mean } else { doubt.harmonic };
            self.rows[place].value(measure) >= value * (1.0 - f64::from(doubt))
        })
    }

    /// Whether it is in doubt, and might have at least this mean distance.
    fn might_lie_as_far(&self, place: usize, mean: f64) -> bool {
        let farthest = |doubt: Both<f32>| self.rows[place].mean_distance * (1.0 + f64::from(doubt.mean));
        self.doubts[place].is_some_and(|doubt| farthest(doubt) >= mean)
    }

    /// The hyperedges at some places, each once, the most central first.
    fn best_first(&self, mut places: Vec<usize>, by: Measure) -> Vec<u32> {
        places.sort_unstable_by(|&a, &b| self.rows[a].order(&self.rows[b], by));
        places.dedup();
        places.into_iter().map(|place| self.rows[place].id.0).collect()
    }
}

/// The value of the last place of the top, or infinity if the top is empty.
fn bar<Id: Ord>(rows: &[Centrality<Id>], ranking: &Ranking) -> f64 {
    let mut values: Vec<f64> = rows.iter().map(|row| row.value(ranking.by)).collect();
    match ranking.top.unwrap_or(usize::MAX).min(values.len()).checked_sub(1) {
        Some(last) => *values.select_nth_unstable_by(last, |a, b| b.total_cmp(a)).1,
        None => f64::INFINITY,
    }
}

/// A row for each of `hyperedges`, of which those of the top are exact.
pub(super) fn settle_hyperedges(
    findings: &mut Findings,
    hyperedges: &[u32],
    ranking: &Ranking,
) -> Result<Vec<Centrality<Hyperedge>>> {
    loop {
        let standings = Standings::new(findings, hyperedges);
        let bar = bar(&standings.rows, ranking);
        let places = (0..hyperedges.len()).filter(|&place| standings.might_reach(place, ranking.by, bar));
        let candidates = standings.best_first(places.collect(), ranking.by);
        if candidates.is_empty() {
            return Ok(standings.rows);
        }
        drop(standings);
        findings.examine(&candidates)?;
    }
}

/// A row for each vertex of `hyperedges`, of which those of the top are exact.
pub(super) fn settle_vertices(
    findings: &mut Findings,
    hyperedges: &[u32],
    ranking: &Ranking,
) -> Result<Vec<Centrality<Vertex>>> {
    let oracle = findings.components.oracle;
    let places = Places::new(oracle, hyperedges.iter().copied())?;
    loop {
        let standings = Standings::new(findings, hyperedges);
        let mut rows = places.vertex_rows(&standings.rows)?;
        let bar = bar(&rows, ranking);

        let mut open = Vec::new();
        for row in &rows {
            let best = row.value(ranking.by).max(bar);
            open.extend(places.of(row.id)?.filter(|&place| standings.might_reach(place, ranking.by, best)));
        }
        // The other columns wait until it is known which vertices need them.
        if open.is_empty() {
            for row in rows.iter_mut().filter(|row| row.value(ranking.by) >= bar) {
                let own: Vec<_> = places.of(row.id)?.collect();
                open.extend(open_columns(oracle, &standings, &own, row)?);
            }
        }
        let candidates = standings.best_first(open, ranking.by);
        if candidates.is_empty() {
            return Ok(rows);
        }
        drop(standings);
        findings.examine(&candidates)?;
    }
}

/// Of a vertex's `own` places, those in doubt that might give a column of its row. The row's mean distance
/// becomes the greatest among the hyperedges that can have it.
fn open_columns(
    oracle: &Oracle,
    standings: &Standings,
    own: &[usize],
    row: &mut Centrality<Vertex>,
) -> Result<Vec<usize>> {
    let might_be_best = |&place: &usize| {
        standings.might_reach(place, Measure::Closeness, row.closeness)
            || standings.might_reach(place, Measure::Harmonic, row.harmonic)
    };
    let mut open: Vec<_> = own.iter().copied().filter(might_be_best).collect();
    let outermost = outermost(oracle, &standings.rows, own)?;
    row.mean_distance =
        outermost.iter().map(|&place| standings.rows[place].mean_distance).fold(0.0, f64::max);
    open.extend(outermost.iter().filter(|&&place| standings.might_lie_as_far(place, row.mean_distance)));
    Ok(open)
}

/// Some of `places`, among which is the greatest mean distance of them all.
///
/// A hyperedge that holds every shared vertex of another has all its neighbours, so it lies no further out.
/// That rules out most hyperedges of a hub, whose estimates are too alike to tell apart.
fn outermost(oracle: &Oracle, rows: &[Centrality<Hyperedge>], places: &[usize]) -> Result<Vec<usize>> {
    let hypergraph = oracle.hypergraph()?;
    let connected = places.iter().filter(|&&place| rows[place].mean_distance > 0.0);
    let mut by_size: Vec<(Vec<u32>, usize)> =
        connected.map(|&place| (shared_vertices(hypergraph, rows[place].id.0).collect(), place)).collect();
    by_size.sort_few_by_key(|(vertices, _)| vertices.len());

    let mut kept: Vec<(Vec<u32>, usize)> = Vec::new();
    for (vertices, place) in by_size {
        let holds = |rival: &[u32]| rival.iter().all(|vertex| vertices.binary_search(vertex).is_ok());
        if !kept.iter().take(RIVALS).any(|(rival, _)| holds(rival)) {
            kept.push((vertices, place));
        }
    }
    Ok(kept.into_iter().map(|(_, place)| place).collect())
}
