//! A breadth-first search from one hyperedge.
//!
//! Where distances are long, the lanes of a [sweep](super::sweep) do not move together, and this is quicker. Time is in
//! proportion to what it reaches. Memory is a byte for each node and junction, and four for each that is reached.

use std::mem::replace;
use std::ops::Range;

use super::graph::Graph;
use crate::base::prefetch::prefetch;
use crate::base::rows::Rows;
use crate::overlap::Counter;

/// A row of at most so many ids is copied with what follows it, so that no branch depends on its length.
const SHORT: usize = 4;

/// The memory of the search, which one thread can use again and again.
#[derive(Default)]
pub(crate) struct PlainSearch {
    nodes: Queue,
    junctions: Queue,
    gatherer: Gatherer,
    linked: Vec<u32>,
    counter: Counter,
    hyperedges: Vec<u32>,
}

/// The ids that have been reached, in order.
///
/// Its loops have no branch that depends on the data, and none waits for its last turn. With the bitmap of
/// [`Layers`](super::layers::Layers) in its place, a search of roads takes twice as long.
#[derive(Default)]
struct Queue {
    is_reached: Vec<bool>,
    ids: Vec<u32>,
    /// Where the last layer starts in `ids`.
    last_start: usize,
    /// For each id of the last call of [`Queue::add`], whether it was new.
    are_new: Vec<bool>,
}

/// Room for the ids of some rows.
#[derive(Default)]
struct Gatherer {
    spans: Vec<Range<usize>>,
    ids: Vec<u32>,
}

impl PlainSearch {
    /// Shows `visit` each distance from 1, with the hyperedges at it.
    pub(crate) fn run(&mut self, graph: &Graph, source: u32, mut visit: impl FnMut(u32, &[u32])) {
        let PlainSearch { nodes, junctions, gatherer, linked, counter, hyperedges } = self;
        let Some(start) = graph.node(source) else { return };
        nodes.reset(graph.junctions.len());
        junctions.reset(graph.members.len());
        nodes.add(&[start]);
        hyperedges.extend(graph.hyperedges(&start).iter().filter(|&&twin| twin != source));
        for distance in 1.. {
            let last = nodes.end_layer();
            junctions.add(gatherer.ids_of(&graph.junctions, last));
            if graph.links.is_some() {
                linked.clear();
                for &node in last {
                    linked.extend(graph.linked(node, counter).iter().flat_map(|linked| linked.iter()));
                }
            }
            nodes.add(gatherer.ids_of(&graph.members, junctions.end_layer()));
            if graph.links.is_some() {
                nodes.add(linked);
                hyperedges.extend(nodes.last().iter().flat_map(|node| graph.hyperedges(node)));
            } else {
                hyperedges.extend_from_slice(nodes.last());
            }
            if hyperedges.is_empty() {
                break;
            }
            visit(distance, hyperedges);
            hyperedges.clear();
        }
    }
}

impl Queue {
    /// Empties it, and makes it ready for ids below `limit`.
    fn reset(&mut self, limit: usize) {
        for id in self.ids.drain(..) {
            self.is_reached[id as usize] = false;
        }
        self.last_start = 0;
        if self.is_reached.len() < limit {
            self.is_reached = vec![false; limit];
        }
    }

    fn last(&self) -> &[u32] {
        &self.ids[self.last_start..]
    }

    /// Starts another layer, and returns the last.
    fn end_layer(&mut self) -> &[u32] {
        &self.ids[replace(&mut self.last_start, self.ids.len())..]
    }

    /// Adds those of some ids that are new to the last layer.
    fn add(&mut self, candidates: &[u32]) {
        let is_reached = &mut self.is_reached[..];
        self.are_new.clear();
        self.are_new.extend(candidates.iter().map(|&id| !replace(&mut is_reached[id as usize], true)));
        let mut end = self.ids.len();
        self.ids.resize(end + candidates.len(), 0);
        let ids = &mut self.ids[..];
        for (&id, &is_new) in candidates.iter().zip(&self.are_new) {
            ids[end] = id;
            end += usize::from(is_new);
        }
        self.ids.truncate(end);
    }
}

impl Gatherer {
    /// The ids of the `wanted` rows, back to back. All are fetched before any is read. Taken one by one, the closeness of
    /// roads takes 1.8 times as long.
    fn ids_of(&mut self, rows: &Rows, wanted: &[u32]) -> &[u32] {
        self.spans.clear();
        self.spans.extend(wanted.iter().map(|&row| rows.span(row)));
        let mut total = 0;
        for span in &self.spans {
            rows.ids().get(span.start).into_iter().for_each(prefetch);
            total += span.len();
        }
        self.ids.resize(self.ids.len().max(total + SHORT), 0);
        let mut room = &mut self.ids[..];
        for span in &self.spans {
            match rows.ids()[span.start..].first_chunk::<SHORT>().filter(|_| span.len() <= SHORT) {
                Some(short) => room[..SHORT].copy_from_slice(short),
                None => room[..span.len()].copy_from_slice(&rows.ids()[span.clone()]),
            }
            room = &mut room[span.len()..];
        }
        &self.ids[..total]
    }
}
