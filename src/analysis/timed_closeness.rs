//! Closeness over the walks that respect time. It takes a search from every hyperedge, on all cores.

use super::components::Components;
use super::ranking::Ranking;
use crate::base::error::Result;
use crate::base::parallel;
use crate::base::progress::Progress;
use crate::oracle::{Oracle, Wait};

/// The searches that one core makes between two looks at its observer.
const RUN: usize = 16;

/// What a hyperedge reaches beside itself. A vertex has the most that any of its hyperedges has, in each field.
#[derive(Clone, Copy)]
pub(crate) struct TimedCloseness {
    pub(crate) id: u32,
    pub(crate) reach: u64,
    /// The sum of the reciprocals of those distances.
    pub(crate) harmonic: f64,
}

impl Oracle {
    /// A row for each hyperedge that `ranking` asks for, or for each vertex of those. A top is ranked by `harmonic`.
    pub(crate) fn timed_closeness(
        &self,
        s: u32,
        wait: Wait,
        of_vertices: bool,
        ranking: &Ranking,
        progress: &dyn Progress,
    ) -> Result<Vec<TimedCloseness>> {
        let oracle = self.pinned();
        let hyperedges = ranking.scope(&Components::read(&oracle, s, progress)?)?.hyperedges;
        let level = oracle.timed_level(s, wait)?;
        progress.stage(&format!("searching forward in time at s = {s}"), hyperedges.len() as u64);
        let mut rows = parallel::collect(hyperedges.len(), RUN, |at| {
            if at % RUN == 0 {
                progress.check()?;
                progress.advance(RUN.min(hyperedges.len() - at) as u64);
            }
            let mut row = TimedCloseness { id: hyperedges[at], reach: 0, harmonic: 0.0 };
            level.layers(&hyperedges[at..=at], None, |distance, layer| {
                if distance > 0 {
                    row.reach += layer.len() as u64;
                    row.harmonic += layer.len() as f64 / f64::from(distance);
                }
                true
            });
            Ok(Some(row))
        })?;
        if of_vertices {
            let mut best = vec![None; oracle.vertices.len() as usize];
            for row in rows {
                for &id in oracle.vertices_of(row.id)? {
                    let own = best[id as usize].get_or_insert(TimedCloseness { id, ..row });
                    (own.reach, own.harmonic) = (own.reach.max(row.reach), own.harmonic.max(row.harmonic));
                }
            }
            rows = best.into_iter().flatten().collect();
        }
        ranking.keep_top(&mut rows, |a, b| b.harmonic.total_cmp(&a.harmonic).then(a.id.cmp(&b.id)));
        Ok(rows)
    }
}
