//! The k nearest hyperedges or vertices to each source.

use serde::Deserialize;

use super::categories::{Categories, Labels};
use super::given::Ids;
use super::kind::{Item, ItemKind};
use super::question::{Needs, Question, Reply};
use crate::analysis::Neighbour;
use crate::error::{Error, Result};
use crate::ids::{Hyperedge, Vertex};
use crate::oracle::Oracle;
use crate::output::Column;

/// The sources that one core takes at a time, at most.
const RUN: usize = 16;

/// The k nearest to each source. The rows are `source rank target s distance`, with ranks from 1.
///
/// Distances are exact unless the oracle has only labels, and a note says which. What a source cannot reach
/// is never listed, so it may have fewer than k rows.
#[derive(Clone, Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Nearest {
    /// The hyperedges or vertices to start from.
    pub sources: Ids,
    /// The fewest vertices that each step must share.
    pub s: u32,
    /// How many to find for each source.
    pub k: usize,
    /// What the sources and their neighbours are.
    pub kind: ItemKind,
    /// Keep only what has a label in common with the source. Every source must have one.
    pub labels: Option<Labels>,
}

impl Nearest {
    /// The `k` hyperedges nearest to each of `sources`.
    pub fn new(sources: impl Into<Ids>, s: u32, k: usize) -> Nearest {
        Nearest { sources: sources.into(), s, k, kind: ItemKind::Edge, labels: None }
    }

    /// Reads the labels, which must cover every source.
    fn categories(&self, oracle: &Oracle, sources: &[u32], reply: &mut Reply) -> Result<Option<Categories>> {
        let Some(labels) = &self.labels else { return Ok(None) };
        let categories = Categories::new(labels, oracle, self.kind)?;
        if let Some(warning) = &categories.warning {
            reply.warn(warning);
        }
        for &source in sources {
            let name = self.kind.name(oracle, source)?;
            let name = name.text();
            if categories.of(source).is_empty() {
                let problem = format!("the source {name:?} has no label; add one, or leave out `labels`");
                return Err(labels.error(problem));
            }
            if categories.is_alone(source) {
                reply.warn(labels.error(format!("no other {} has the label of {name:?}", self.kind.noun())));
            }
        }
        Ok(Some(categories))
    }

    /// The id and the distance of each neighbour that `keep` accepts.
    fn search(
        &self,
        oracle: &Oracle,
        source: u32,
        keep: &(dyn Fn(u32) -> bool + Sync),
    ) -> Result<Vec<(u32, f64)>> {
        fn plain<Id: Item>(found: Vec<Neighbour<Id>>) -> Vec<(u32, f64)> {
            found.iter().map(|neighbour| (neighbour.id.id(), neighbour.distance.estimate)).collect()
        }
        let Nearest { s, k, .. } = *self;
        match self.kind {
            ItemKind::Edge => oracle.nearest(Hyperedge(source), s, k, |id| keep(id.0)).map(plain),
            ItemKind::Vertex => oracle.nearest_vertices(Vertex(source), s, k, |id| keep(id.0)).map(plain),
        }
    }
}

impl Default for Nearest {
    /// No sources, s = 1 and k = 10.
    fn default() -> Nearest {
        Nearest::new(Ids::default(), 1, 10)
    }
}

impl Question for Nearest {
    fn columns(&self) -> Vec<Column> {
        vec![
            Column::names("source", self.kind),
            Column::integer("rank"),
            Column::names("target", self.kind),
            Column::integer("s"),
            Column::number("distance"),
        ]
    }

    fn needs(&self) -> Needs {
        Needs { s: Some(self.s), estimates: false }
    }

    fn answer(&self, oracle: &Oracle, reply: &mut Reply) -> Result<()> {
        oracle.check_level(self.s)?;
        if self.k == 0 {
            return Err(Error::InvalidOption("`k` must be at least 1".into()));
        }
        let sources = self.sources.find_all(oracle, self.kind)?;
        let categories = self.categories(oracle, &sources, reply)?;
        reply.note(match oracle.info().options.labels_only {
            true => "distances are estimated: this oracle was built with `labels_only = true`",
            false => "distances are exact",
        });
        let progress = reply.progress;
        progress.stage("searching", sources.len() as u64);
        let run = (sources.len() / (8 * rayon::current_num_threads())).clamp(1, RUN);
        reply.sink.fill_runs(sources.len(), run, &|positions, batch| {
            for &source in &sources[positions] {
                progress.check()?;
                let keep =
                    |other| categories.as_ref().is_none_or(|categories| categories.share(source, other));
                let name = self.kind.name(oracle, source)?;
                for ((target, distance), rank) in self.search(oracle, source, &keep)?.into_iter().zip(1u64..)
                {
                    let target = self.kind.name(oracle, target)?;
                    batch.row(&[name.cell(), rank.into(), target.cell(), self.s.into(), distance.into()]);
                }
                progress.advance(1);
            }
            Ok(())
        })
    }
}
