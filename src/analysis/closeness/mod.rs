//! Closeness: how near a hyperedge or a vertex is to the rest of its s-component.
//!
//! | file | job |
//! |---|---|
//! | `level` | Chooses between all pairs and a sample for each component, and holds what is found. |
//! | `sample` | Estimates from sampled sources, and measures the error. |
//! | `top` | Verifies the candidates for the top. |
//! | `centrality` | The rows, for hyperedges and for vertices. |

mod centrality;
mod estimate;
mod level;
mod sample;
mod top;

pub use centrality::Centrality;
use centrality::Places;
use level::LevelCloseness;
pub(super) use level::choose_sampled;

use super::components::Components;
use super::from_labels::estimate_reaches;
use super::method::{Basis, Precision};
use super::ranking::{Measure, Ranked, Ranking, SmallLeader};
use crate::base::error::Result;
use crate::base::ids::{Hyperedge, Vertex};
use crate::base::parallel;
use crate::base::progress::Progress;
use crate::oracle::{Oracle, Reach};

/// The rows that are worked out between two looks at [`Progress::cancelled`].
const ROWS_AT_A_TIME: usize = 1 << 12;

impl Oracle {
    /// The closeness of hyperedges: exact where that is quick, and elsewhere sampled to a measured error.
    ///
    /// The rows of a [top](Ranking::top) have exact values. Ties go to the higher harmonic closeness, then to
    /// the earlier id. An oracle with only labels gives estimates, which are too rough to rank by.
    ///
    /// ```
    /// # use hyperdist::{Basis, Ranking};
    #[doc = include_str!("../../oracle/example.txt")]
    /// let mut ranking = Ranking::default();
    /// ranking.top = Some(1);
    /// let ranked = oracle.rank_closeness(2, &ranking, &())?;
    /// assert_eq!(ranked.rows[0].id, oracle.hyperedge("custard")?);
    /// assert_eq!(ranked.basis, Basis::Exact);
    /// # Ok::<(), hyperdist::Error>(())
    /// ```
    pub fn rank_closeness(
        &self,
        s: u32,
        ranking: &Ranking,
        progress: &dyn Progress,
    ) -> Result<Ranked<Centrality<Hyperedge>>> {
        let oracle = self.pinned();
        oracle.check_level(s)?;
        ranking.check()?;
        match ranking.precision {
            Precision::Auto => {}
            Precision::Exact => oracle.require_incidences("exact closeness")?,
            Precision::Sampled => oracle.require_incidences("sampled closeness")?,
        }
        let components = Components::read(&oracle, s, progress)?;
        let (mut rows, basis) = if oracle.info().options.labels_only {
            from_labels(&components, ranking, progress)?
        } else {
            from_searches(&components, ranking, progress)?
        };
        ranking.keep_top(&mut rows, |a, b| a.order(b, ranking.by));
        let small_leader = rows.first().and_then(|first| small_leader(&components, ranking, &[first.id.0]));
        Ok(Ranked { rows, basis, small_leader })
    }

    /// As [`Oracle::rank_closeness`], for vertices. Each takes the maximum over those of its hyperedges that
    /// lie in the components asked for. In a top, only the bounds on eccentricity need not be exact.
    ///
    /// To rank vertices by the hyperedges that they share, as HyperNetX does, rank the hyperedges of the dual.
    ///
    /// ```
    /// # use hyperdist::Ranking;
    #[doc = include_str!("../../oracle/example.txt")]
    /// let mut ranking = Ranking::default();
    /// ranking.top = Some(1);
    /// let rows = oracle.rank_vertex_closeness(2, &ranking, &())?.rows;
    /// assert_eq!(rows[0].id, oracle.vertex("egg")?);
    /// # Ok::<(), hyperdist::Error>(())
    /// ```
    pub fn rank_vertex_closeness(
        &self,
        s: u32,
        ranking: &Ranking,
        progress: &dyn Progress,
    ) -> Result<Ranked<Centrality<Vertex>>> {
        let oracle = self.pinned();
        oracle.check_level(s)?;
        ranking.check()?;
        oracle.require_incidences("the closeness of vertices")?;
        let components = Components::read(&oracle, s, progress)?;
        let (mut rows, basis) = if ranking.top.is_some() {
            let scope = ranking.scope(&components)?;
            let mut level = LevelCloseness::measure(&components, &scope.components, ranking, progress)?;
            (top::settle_vertices(&mut level, &scope.hyperedges, ranking)?, level.basis(true))
        } else {
            let (rows, basis) = from_searches(&components, ranking, progress)?;
            (Places::new(&oracle, rows.iter().map(|row| row.id.0))?.vertex_rows(&rows)?, basis)
        };
        ranking.keep_top(&mut rows, |a, b| a.order(b, ranking.by));
        let leaders = rows.first().map(|first| oracle.hyperedges_of(first.id.0)).transpose()?;
        let small_leader = leaders.and_then(|leaders| small_leader(&components, ranking, leaders));
        Ok(Ranked { rows, basis, small_leader })
    }
}

/// A row for each hyperedge that a ranking is about, by rising id, and how they were found.
type Measured = (Vec<Centrality<Hyperedge>>, Basis);

fn from_labels(components: &Components, ranking: &Ranking, progress: &dyn Progress) -> Result<Measured> {
    let scope = ranking.scope(components)?;
    let reaches = estimate_reaches(components, &scope.components, progress)?;
    Ok((rows(&scope.hyperedges, &|id| reaches[id as usize], progress)?, Basis::Labels))
}

fn from_searches(components: &Components, ranking: &Ranking, progress: &dyn Progress) -> Result<Measured> {
    let scope = ranking.scope(components)?;
    let mut level = LevelCloseness::measure(components, &scope.components, ranking, progress)?;
    if ranking.top.is_some() {
        return Ok((top::settle_hyperedges(&mut level, &scope.hyperedges, ranking)?, level.basis(true)));
    }
    level.free_searches();
    Ok((rows(&scope.hyperedges, &|id| level.of(id).reach, progress)?, level.basis(false)))
}

fn rows(
    hyperedges: &[u32],
    reach: &(dyn Fn(u32) -> Reach + Sync),
    progress: &dyn Progress,
) -> Result<Vec<Centrality<Hyperedge>>> {
    parallel::collect(hyperedges.len(), ROWS_AT_A_TIME, |place| {
        if place % ROWS_AT_A_TIME == 0 {
            progress.check()?;
        }
        let id = hyperedges[place];
        Ok(Some(Centrality::new(Hyperedge(id), reach(id))))
    })
}

/// Whether a top by closeness, whose first row stands for `leaders`, is headed by a small component.
fn small_leader(components: &Components, ranking: &Ranking, leaders: &[u32]) -> Option<SmallLeader> {
    if ranking.top.is_none() || ranking.by != Measure::Closeness || ranking.largest {
        return None;
    }
    let sizes = leaders.iter().filter_map(|&id| components.number(id)).map(|number| components.size(number));
    let component = sizes.filter(|&size| size >= ranking.min_component).min()?;
    let largest = components.members.iter().map(|members| members.len() as u32).max()?;
    (component <= largest / 2).then_some(SmallLeader { component, largest })
}
