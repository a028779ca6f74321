//! Breadth-first search over a [`Graph`], a hop at a time, from one end or from both.
//!
//! A search marks what it reaches and afterwards unmarks just that, so its cost never depends on the size
//! of the hypergraph. Its memory, a byte for each hyperedge and junction, is kept in a [`Pool`].

use std::sync::{Mutex, PoisonError};

use super::graph::Graph;
use crate::rows::Rows;

/// The end of a search that starts at the source.
pub(super) const SOURCE: usize = 0;
/// The end of a search that starts at the target.
pub(super) const TARGET: usize = 1;

/// The state of one search.
#[derive(Default)]
pub(super) struct Search {
    /// For hyperedges and for junctions, a bit for each end that has reached it.
    marks: [Vec<u8>; 2],
    /// For each end, row `i` is what lies `i` hops away.
    layers: [Rows; 2],
}

impl Search {
    /// Puts the first layer of an end in place. Says whether the other end has reached any of it.
    pub(super) fn start(&mut self, end: usize, hyperedges: &[u32]) -> bool {
        self.layers[end].push(hyperedges.iter().copied());
        hyperedges.iter().fold(false, |met, &hyperedge| {
            self.marks[0][hyperedge as usize] |= 1 << end;
            met | (self.marks[0][hyperedge as usize] == 0b11)
        })
    }

    /// What an end has reached, hop by hop.
    pub(super) fn layers(&self, end: usize) -> &Rows {
        &self.layers[end]
    }

    /// The last layer of an end, and how many hops out it lies.
    #[inline]
    pub(super) fn frontier(&self, end: usize) -> (&[u32], usize) {
        let hops = self.layers[end].len() - 1;
        (self.layers[end].row(hops as u32), hops)
    }

    /// Adds a layer to an end. Says whether the other end has reached any of it, and if `hasty` leaves the
    /// layer unfinished as soon as it has.
    pub(super) fn hop(&mut self, graph: &Graph, end: usize, hasty: bool) -> bool {
        let layers = &mut self.layers[end];
        let hops = layers.len() - 1;
        let (links, marks) = (graph.links(hops), &mut self.marks[(hops + 1) % 2][..]);
        let (mine, mut seen) = (1 << end, 0);
        for at in layers.span(hops as u32) {
            for &next in links.row(layers.ids()[at]) {
                let mark = marks[next as usize];
                seen |= mark;
                if mark & mine == 0 {
                    marks[next as usize] = mark | mine;
                    layers.push_id(next);
                }
            }
            if hasty && seen & !mine != 0 {
                break;
            }
        }
        layers.end_row();
        seen & !mine != 0
    }

    /// Whether one more hop from an end would meet the other.
    fn touches(&self, graph: &Graph, end: usize) -> bool {
        let (frontier, hops) = self.frontier(end);
        let (links, marks) = (graph.links(hops), &self.marks[(hops + 1) % 2][..]);
        let seen = |&from: &u32| links.row(from).iter().fold(0, |seen, &next| seen | marks[next as usize]);
        frontier.iter().any(|from| seen(from) & !(1 << end) != 0)
    }

    /// The number of links that the next hop from an end would follow.
    fn cost(&self, graph: &Graph, end: usize) -> usize {
        let (frontier, hops) = self.frontier(end);
        frontier.iter().map(|&from| graph.links(hops).span(from).len()).sum()
    }

    /// The least distance between two sets of hyperedges, if it is at most `limit`.
    ///
    /// Each hop is taken from the end where it is cheaper. Unless `hasty`, every layer is left whole.
    pub(super) fn meet(&mut self, graph: &Graph, ends: [&[u32]; 2], limit: u32, hasty: bool) -> Option<u32> {
        if self.start(SOURCE, ends[SOURCE]) | self.start(TARGET, ends[TARGET]) {
            return Some(0);
        }
        let mut costs = [SOURCE, TARGET].map(|end| self.cost(graph, end));
        let last = 2 * u64::from(limit);
        for hops in 1..=last {
            let end = if costs[SOURCE] <= costs[TARGET] { SOURCE } else { TARGET };
            if costs[end] == 0 {
                break;
            }
            if hasty && hops == last {
                return self.touches(graph, end).then_some(limit);
            }
            if self.hop(graph, end, hasty) {
                return Some((hops / 2) as u32);
            }
            costs[end] = self.cost(graph, end);
        }
        None
    }

    fn fit(&mut self, graph: &Graph) {
        for (marks, len) in self.marks.iter_mut().zip([graph.junctions.len(), graph.members.len()]) {
            if marks.len() < len {
                *marks = vec![0; len];
            }
        }
    }

    fn forget(&mut self) {
        for layers in &mut self.layers {
            for (hops, layer) in layers.iter().enumerate() {
                let marks = &mut self.marks[hops % 2][..];
                layer.iter().for_each(|&id| marks[id as usize] = 0);
            }
            layers.clear();
        }
    }
}

/// Idle searches: as many as have ever run at once.
#[derive(Default)]
pub(super) struct Pool(Mutex<Vec<Search>>);

impl Pool {
    /// Lends `work` a search that has reached nothing yet.
    pub(super) fn with<T>(&self, graph: &Graph, work: impl FnOnce(&mut Search) -> T) -> T {
        let idle = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let mut search = idle().pop().unwrap_or_default();
        search.fit(graph);
        let result = work(&mut search);
        search.forget();
        idle().push(search);
        result
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_ends_meet_only_within_the_limit_and_leave_no_marks() {
        // A ring of six, and hyperedge 6 on its own.
        let graph = Graph::new((0..6).map(|e| [e, (e + 1) % 6]).collect(), 7);
        let pool = Pool::default();
        for hasty in [false, true] {
            let meet =
                |a: &[u32], b: &[u32], limit| pool.with(&graph, |s| s.meet(&graph, [a, b], limit, hasty));
            assert_eq!(meet(&[0], &[3], 9), Some(3));
            assert_eq!(meet(&[0], &[3], 3), Some(3));
            assert_eq!(meet(&[0], &[3], 2), None);
            assert_eq!(meet(&[0, 1], &[3, 6], 9), Some(2));
            assert_eq!(meet(&[0, 1], &[1], 0), Some(0));
            assert_eq!(meet(&[0], &[6], u32::MAX), None);
        }
    }
}
