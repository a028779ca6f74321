//! A breadth-first search from one set of hyperedges, which reads only what it reaches while that is little.
//!
//! Until a level has a graph, the search goes through the blocks of `contents` and `incidences`, and finds each
//! hyperedge's neighbours by counting. That is slow for each hyperedge but needs no preparation. Once such
//! searches have together gone through a part of all incidences, the graph is made and a sweep takes over.

use std::sync::atomic::Ordering::Relaxed;

use hashbrown::HashSet;

use super::Oracle;
use crate::base::error::Result;
use crate::overlap::{Adjacency, Counter};

/// Searches on blocks may go through one in this many incidences.
///
/// Without them `nearest` on threads-x12 takes over 20 times as long.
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
    /// Lends `work` the memory of a count.
    pub(crate) fn with_counter<R>(&self, work: impl FnOnce(&mut Counter) -> R) -> R {
        self.graphs.counters.with(work)
    }

    /// Whether a hyperedge of some `size` is adjacent to an `other`, with which it has at least the least overlap.
    #[inline]
    pub(crate) fn is_adjacent(
        &self,
        adjacency: Adjacency,
        overlap: u32,
        size: usize,
        other: u32,
    ) -> Result<bool> {
        Ok(!adjacency.is_relative() || adjacency.holds(overlap, [size, self.size(other)? as usize]))
    }

    /// Whether two different, checked hyperedges are s-adjacent.
    pub(crate) fn are_adjacent(&self, one: u32, other: u32, s: u32) -> Result<bool> {
        let (one, other) = (self.vertices_of(one)?, self.vertices_of(other)?);
        let need = self.adjacency.at(s).need([one.len(), other.len()]);
        let mut shared = one.iter().filter(|vertex| other.binary_search(vertex).is_ok());
        Ok(shared.nth(need as usize - 1).is_some())
    }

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
            sweep.run(graph, &sources, &(), &mut |distance, layer| {
                distance < unseen
                    || visit(distance, &Vec::from_iter(layer.iter().map(|(hyperedge, _)| hyperedge)))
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
        if self.has_graph(s) {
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
        let adjacency = self.adjacency.at(s);
        let takes_whole_lists = adjacency.one_vertex_joins();
        let mut next = Vec::new();
        for &hyperedge in layer {
            let vertices = self.vertices_of(hyperedge)?;
            if vertices.len() < s as usize {
                continue;
            }
            let unused =
                vertices.iter().filter(|&&vertex| !takes_whole_lists || reached.vertices.insert(vertex));
            let lists = unused.map(|&vertex| self.hyperedges_of(vertex)).collect::<Result<Vec<_>>>()?;
            let work = LIST_COST * vertices.len() + lists.iter().map(|list| list.len()).sum::<usize>();
            if self.graphs.work_on_blocks.fetch_add(work, Relaxed) + work > most_work {
                return Ok(None);
            }
            self.with_counter(|counter| {
                let least = adjacency.least_overlap(vertices.len());
                for &mut (other, overlap) in counter.overlaps(lists, 0..self.hyperedges.len(), least) {
                    if self.is_adjacent(adjacency, overlap, vertices.len(), other)?
                        && reached.hyperedges.insert(other)
                    {
                        next.push(other);
                    }
                }
                Result::Ok(())
            })?;
        }
        Ok(Some(next))
    }
}
