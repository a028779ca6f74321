//! Closeness: how near a hyperedge or a vertex is to the rest of its s-component.
//!
//! | file | job |
//! |---|---|
//! | `level` | Chooses between all pairs and a sample for each component, and holds what is found. |
//! | `sample` | Estimates from sampled sources, and measures the error. |
//! | `top` | Verifies the candidates for the top. |
//! | `centrality` | The rows, for hyperedges and for vertices. |

mod centrality;
mod level;
mod sample;
mod top;

pub use centrality::Centrality;
use centrality::Places;
use level::Findings;

use super::components::Components;
use super::method::{Basis, Method, Precision};
use super::ranking::{Measure, Ranked, Ranking, SmallLeader};
use super::survey::survey;
use crate::error::Result;
use crate::ids::{Hyperedge, Vertex};
use crate::oracle::{Oracle, Reach};
use crate::parallel;
use crate::progress::Progress;

/// The rows that are worked out between two looks at [`Progress::cancelled`].
const ROWS_AT_A_TIME: usize = 1 << 12;

impl Oracle {
    /// The centrality of every hyperedge with at least s vertices, in the order of [`Oracle::hyperedges`].
    ///
    /// An estimate needs only labels, and is too rough to rank by: [`Oracle::rank_closeness`] is for that.
    ///
    /// ```
    /// # use hyperdist::Method;
    #[doc = include_str!("../../oracle/example.txt")]
    /// let rows = oracle.closeness(2, Method::Exact, &())?;
    /// assert_eq!(rows[oracle.hyperedge("pancakes")?.index()].mean_distance, 1.5);
    /// # Ok::<(), hyperdist::Error>(())
    /// ```
    pub fn closeness(
        &self,
        s: u32,
        method: Method,
        progress: &dyn Progress,
    ) -> Result<Vec<Centrality<Hyperedge>>> {
        let oracle = self.pinned();
        oracle.check_level(s)?;
        if method == Method::Exact {
            oracle.require_incidences("exact closeness")?;
        }
        let components = Components::read(&oracle, s, progress)?;
        let ranking = Ranking { precision: Precision::Exact, ..Ranking::default() };
        Ok(match method {
            Method::Estimate => from_labels(&components, &ranking, progress)?.0,
            Method::Exact => from_searches(&components, &ranking, progress)?.0,
        })
    }

    /// The centrality of every vertex in a hyperedge with at least s vertices, in the order of
    /// [`Oracle::vertices`].
    ///
    /// ```
    /// # use hyperdist::Method;
    #[doc = include_str!("../../oracle/example.txt")]
    /// let rows = oracle.vertex_closeness(2, Method::Exact, &())?;
    /// assert_eq!(rows[oracle.vertex("egg")?.index()].closeness, 1.0);
    /// # Ok::<(), hyperdist::Error>(())
    /// ```
    pub fn vertex_closeness(
        &self,
        s: u32,
        method: Method,
        progress: &dyn Progress,
    ) -> Result<Vec<Centrality<Vertex>>> {
        let oracle = self.pinned();
        oracle.require_incidences("the closeness of vertices")?;
        vertex_rows(&oracle, &oracle.closeness(s, method, progress)?)
    }

    /// The closeness of hyperedges: exact where that is quick, and elsewhere sampled to a measured error.
    ///
    /// The rows of a [top](Ranking::top) have exact values. Ties go to the higher harmonic closeness, then to
    /// the earlier id. An oracle with only labels gives the estimates of [`Oracle::closeness`].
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
            let mut findings = Findings::measure(&components, &scope.components, ranking, progress)?;
            (top::settle_vertices(&mut findings, &scope.hyperedges, ranking)?, findings.basis(true))
        } else {
            let (rows, basis) = from_searches(&components, ranking, progress)?;
            (vertex_rows(&oracle, &rows)?, basis)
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
    let reaches = survey(components, &scope.components, progress)?;
    Ok((rows(&scope.hyperedges, &|id| reaches[id as usize], progress)?, Basis::Labels))
}

fn from_searches(components: &Components, ranking: &Ranking, progress: &dyn Progress) -> Result<Measured> {
    let scope = ranking.scope(components)?;
    let mut findings = Findings::measure(components, &scope.components, ranking, progress)?;
    if ranking.top.is_some() {
        return Ok((
            top::settle_hyperedges(&mut findings, &scope.hyperedges, ranking)?,
            findings.basis(true),
        ));
    }
    findings.rest();
    Ok((rows(&scope.hyperedges, &|id| findings.of(id).reach, progress)?, findings.basis(false)))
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

fn vertex_rows(oracle: &Oracle, rows: &[Centrality<Hyperedge>]) -> Result<Vec<Centrality<Vertex>>> {
    Places::new(oracle, rows.iter().map(|row| row.id.0))?.vertex_rows(rows)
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
