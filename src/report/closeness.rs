//! Closeness, harmonic closeness and eccentricity.

use serde::Deserialize;

use super::kind::{Item, ItemKind};
use super::question::{Needs, Question, Reply, levels};
use super::ranking::{Remarks, precision};
use crate::analysis::{Centrality, Measure, Ranked, Ranking, SmallLeader};
use crate::error::Result;
use crate::oracle::Oracle;
use crate::output::Column;

/// How near each hyperedge or vertex is to the rest of its s-component. The rows are
/// `id s closeness mean_distance harmonic eccentricity_lower eccentricity_upper`.
///
/// See [`Oracle::rank_closeness`]. A note says how the values were found.
#[derive(Clone, Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Closeness {
    /// Only this s. `None` is each from 1 to s-max.
    pub s: Option<u32>,
    /// What to measure.
    pub kind: ItemKind,
    /// Only so many rows at each s, the most central first, with exact values.
    pub top: Option<usize>,
    /// The column that `top` ranks by.
    pub by: Measure,
    /// Search from every hyperedge, however long it takes.
    pub exact: bool,
    /// Sample even where it is quick to be exact.
    pub sample: bool,
    /// The mean relative error of `closeness` at which a sample may stop. The default is 0.01.
    pub error: f64,
    /// The seed of the sample. The default is the oracle's.
    pub seed: Option<u64>,
    /// Only the largest component at each s.
    pub largest: bool,
    /// Only the components of at least so many hyperedges.
    pub min_component: u32,
}

impl Default for Closeness {
    fn default() -> Self {
        let Ranking { error, seed, top, by, largest, min_component, .. } = Ranking::default();
        let (s, kind) = (None, ItemKind::Edge);
        Closeness { s, kind, top, by, exact: false, sample: false, error, seed, largest, min_component }
    }
}

impl Question for Closeness {
    fn columns(&self) -> Vec<Column> {
        vec![
            Column::names("id", self.kind),
            Column::integer("s"),
            Column::number("closeness"),
            Column::number("mean_distance"),
            Column::number("harmonic"),
            Column::integer("eccentricity_lower"),
            Column::integer("eccentricity_upper"),
        ]
    }

    fn needs(&self) -> Needs {
        Needs { s: self.s, estimates: false }
    }

    fn answer(&self, oracle: &Oracle, reply: &mut Reply) -> Result<()> {
        let Closeness { error, seed, top, by, largest, min_component, .. } = *self;
        let precision = precision(self.exact, self.sample)?;
        let ranking = Ranking { precision, error, seed, top, by, largest, min_component };
        let mut remarks = Remarks::new("closeness", &ranking);
        let mut first_small_leader = None;
        for s in levels(oracle, self.s)? {
            let small_leader = if self.kind == ItemKind::Edge {
                add_rows(oracle, s, oracle.rank_closeness(s, &ranking, reply.progress)?, &mut remarks, reply)?
            } else {
                add_rows(
                    oracle,
                    s,
                    oracle.rank_vertex_closeness(s, &ranking, reply.progress)?,
                    &mut remarks,
                    reply,
                )?
            };
            first_small_leader = first_small_leader.or(small_leader.map(|leader| (s, leader)));
        }
        remarks.give(reply);
        if let Some((s, SmallLeader { component, largest })) = first_small_leader {
            reply.note(format_args!(
                "at s = {s} the first row is in a component of only {component} hyperedges, where everything \
                 is near, while the largest has {largest}; try `largest = true`, `min_component` or \
                 `by = harmonic`"
            ));
        }
        Ok(())
    }
}

fn add_rows<Id: Item>(
    oracle: &Oracle,
    s: u32,
    ranked: Ranked<Centrality<Id>>,
    remarks: &mut Remarks,
    reply: &mut Reply,
) -> Result<Option<SmallLeader>> {
    remarks.add(s, &ranked);
    reply.fill(ranked.rows.len(), |index, batch| {
        let row = &ranked.rows[index];
        batch.row(&[
            Id::KIND.name(oracle, row.id.id())?.cell(),
            s.into(),
            row.closeness.into(),
            row.mean_distance.into(),
            row.harmonic.into(),
            row.eccentricity_lower.into(),
            row.eccentricity_upper.into(),
        ]);
        Ok(())
    })?;
    Ok(ranked.small_leader)
}
