//! Reads the whole hypergraph, and the graph of each level, from the store.

use super::Oracle;
use super::graph::Graph;
use super::hypergraph::Hypergraph;
use crate::error::Result;
use crate::rows::Rows;
use crate::store::Table;

impl Oracle {
    /// All incidences from both sides, which are read on first use and kept.
    #[inline]
    pub(crate) fn hypergraph(&self) -> Result<&Hypergraph> {
        self.require_incidences("exact answers")?;
        self.graphs.hypergraph.get_on_all_cores(0, || {
            let hyperedges = self.incidences.read_all(&self.store)?;
            let vertices = match &self.contents {
                Some(contents) => contents.read_all(&self.store)?,
                None => hyperedges.transpose(self.hyperedges.len() as usize),
            };
            Ok(Hypergraph { vertices, hyperedges })
        })
    }

    /// The graph of a level, which is read on first use and kept.
    #[inline]
    pub(crate) fn graph(&self, s: u32) -> Result<&Graph> {
        let build = if s == 1 { Graph::new } else { Graph::with_fans };
        let read = || Ok(build(self.read_junctions(s)?, self.hyperedges.len() as usize));
        self.graphs.levels.get_on_all_cores(s as usize - 1, read)
    }

    /// Reads the junctions of a level, each a rising list of hyperedges. Two hyperedges are s-adjacent
    /// exactly when a junction holds both. At s = 1, row `v` is vertex `v`. Above that their order
    /// depends on the number of workers, so no answer may.
    fn read_junctions(&self, s: u32) -> Result<Rows> {
        self.require_incidences("exact answers")?;
        let mut junctions = Rows::default();
        if s == 1 {
            return Ok(self.hypergraph()?.hyperedges.clone());
        }
        for key in self.store.keys(Table::Junctions).into_iter().filter(|key| key.0 <= s) {
            self.store.block(Table::Junctions, key, |columns| {
                let lists = |column| columns.lists(column, self.info().hyperedges);
                let rows = lists("hyperedges")?.zip(lists("neighbours")?).zip(columns.integers("last_s"));
                for ((members, neighbours), _) in rows.filter(|(_, last)| **last >= s) {
                    if neighbours.is_empty() {
                        junctions.push(members.iter().copied());
                    }
                    for neighbour in neighbours {
                        let (before, after) = members.split_at(members.partition_point(|id| id < neighbour));
                        junctions.push(before.iter().chain([neighbour]).chain(after).copied());
                    }
                }
                Ok(())
            })?;
        }
        Ok(junctions)
    }
}
