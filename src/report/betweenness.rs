//! Betweenness.

use serde::Deserialize;

use super::kind::ItemKind;
use super::question::{Needs, Question, Reply, levels};
use super::ranking::{Remarks, precision};
use crate::analysis::Ranking;
use crate::error::Result;
use crate::oracle::Oracle;
use crate::output::Column;

/// How many shortest s-walks pass through each hyperedge. The rows are `id s betweenness`.
///
/// See [`Oracle::betweenness`]. A note says how the values were found.
#[derive(Clone, Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Betweenness {
    /// Only this s. `None` is each from 1 to s-max.
    pub s: Option<u32>,
    /// Only so many rows at each s, the highest first.
    pub top: Option<usize>,
    /// Search from every hyperedge, however long it takes.
    pub exact: bool,
    /// Sample even where it is quick to be exact.
    pub sample: bool,
    /// The error at which a sample may stop, as a share of the pairs of a component. The default is 0.01.
    pub error: f64,
    /// The seed of the sample. The default is the oracle's.
    pub seed: Option<u64>,
    /// Only the largest component at each s.
    pub largest: bool,
    /// Only the components of at least so many hyperedges.
    pub min_component: u32,
}

impl Default for Betweenness {
    fn default() -> Self {
        let Ranking { error, seed, top, largest, min_component, .. } = Ranking::default();
        Betweenness { s: None, top, exact: false, sample: false, error, seed, largest, min_component }
    }
}

impl Question for Betweenness {
    fn columns(&self) -> Vec<Column> {
        vec![Column::names("id", ItemKind::Edge), Column::integer("s"), Column::number("betweenness")]
    }

    fn needs(&self) -> Needs {
        Needs { s: self.s, estimates: false }
    }

    fn answer(&self, oracle: &Oracle, reply: &mut Reply) -> Result<()> {
        let Betweenness { error, seed, top, largest, min_component, .. } = *self;
        let precision = precision(self.exact, self.sample)?;
        let ranking = Ranking { precision, error, seed, top, largest, min_component, ..Ranking::default() };
        let mut remarks = Remarks::new("betweenness", &ranking);
        for s in levels(oracle, self.s)? {
            let ranked = oracle.betweenness(s, &ranking, reply.progress)?;
            remarks.add(s, &ranked);
            reply.fill(ranked.rows.len(), |index, batch| {
                let row = &ranked.rows[index];
                batch.row(&[ItemKind::Edge.name(oracle, row.id.0)?.cell(), s.into(), row.betweenness.into()]);
                Ok(())
            })?;
        }
        remarks.give(reply);
        Ok(())
    }
}
