//! A breadth-first search from one set of hyperedges, which reads only what it reaches while that is little.
//!
//! Until a level has a graph, the search goes through the blocks of `contents` and `incidences`, and finds each
//! hyperedge's neighbours by counting. That is slow for each hyperedge but needs no preparation. Once such
//! searches have together gone through a part of all incidences, the graph is made and a sweep takes over.

use std::sync::atomic::Ordering::Relaxed;

use hashbrown::HashSet;

use super::Oracle;
use super::search::hypergraph::in_at_least;
use crate::error::Result;

/// Searches on blocks may go through one in this many incidences.
const SHARE_OF_INCIDENCES: u64 = 4;
/// What fetching a list costs, in entries.
const LIST_COST: usize = 16;

/// What a search on blocks has reached.
struct Reached {
    hyperedges: HashSet<u32>,
    /// At s = 1, the vertices whose hyperedges have all been reached.
    vertices: HashSet<u32>,
}

impl Oracle {
    /// A breadth-first search from distinct, checked hyperedges. Shows `visit` each distance from 0 with the
    /// hyperedges at it, in no particular order, for as long as there are any and it returns `true`.
    pub(crate) fn layers(
        &self,
        sources: &[u32],
        s: u32,
        mut visit: impl FnMut(u32, &[u32]) -> bool,
    ) -> Result<()> {
        self.require_incidences("exact answers")?;
        let Some(unseen) = self.pinned().layers_on_blocks(sources, s, &mut visit)? else { return Ok(()) };
        let graph = self.graph(s)?;
        let sources: Vec<_> = sources.iter().map(|&source| (source, 1)).collect();
        self.graphs.sweeps.with(|sweep| {
            sweep.run(graph, &sources, &(), &mut |distance, layer, _| {
                distance < unseen || visit(distance, layer)
            })
        })
    }

    /// As [`Oracle::layers`]. If it gives up, it gives the first distance that `visit` has not seen.
    fn layers_on_blocks(
        &self,
        sources: &[u32],
        s: u32,
        visit: &mut dyn FnMut(u32, &[u32]) -> bool,
    ) -> Result<Option<u32>> {
        if self.graphs.levels.peek(s as usize - 1).is_some() {
            return Ok(Some(0));
        }
        let mut reached = Reached { hyperedges: sources.iter().copied().collect(), vertices: HashSet::new() };
        let mut layer = sources.to_vec();
        let mut distance = 0;
        while !layer.is_empty() && visit(distance, &layer) {
            distance += 1;
            match self.next_layer(&layer, s, &mut reached)? {
                Some(next) => layer = next,
                None => return Ok(Some(distance)),
            }
        }
        Ok(None)
    }

    /// The neighbours of a layer that have not been reached, or `None` if finding them is too much work.
    fn next_layer(&self, layer: &[u32], s: u32, reached: &mut Reached) -> Result<Option<Vec<u32>>> {
        let most_work = (self.info().incidences / SHARE_OF_INCIDENCES) as usize;
        let mut next = Vec::new();
        for &hyperedge in layer {
            let vertices = self.vertices_of(hyperedge)?;
            if vertices.len() < s as usize {
                continue;
            }
            let unused = vertices.iter().filter(|&&vertex| s > 1 || reached.vertices.insert(vertex));
            let lists = unused.map(|&vertex| self.hyperedges_of(vertex)).collect::<Result<Vec<_>>>()?;
            let work = LIST_COST * vertices.len() + lists.iter().map(|list| list.len()).sum::<usize>();
            if self.graphs.work_on_blocks.fetch_add(work, Relaxed) + work > most_work {
                return Ok(None);
            }
            next.extend(in_at_least(s, lists).into_iter().filter(|&other| reached.hyperedges.insert(other)));
        }
        Ok(Some(next))
    }
}
