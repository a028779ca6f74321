//! All that lies on a shortest walk between two sets of hyperedges, step by step.
//!
//! A [`Bidirectional`] search leaves layers that hold every shortest walk. Starting where the two ends met, and going
//! outwards, each layer is cut down to the nodes that are adjacent to what is left of the one before. That takes
//! about as long as the search did.
//!
//! The result is the hypergraph's own, so neither the order of junctions nor the place where the ends met can
//! change it.

use super::bidirectional::Bidirectional;
use super::graph::Graph;
use super::layers::Layers;
use crate::base::rows::Rows;
use crate::overlap::Counter;

/// The memory of a search for shortest walks, which one thread can use again and again.
#[derive(Default)]
pub(crate) struct ShortestWalks {
    search: Bidirectional,
    test: NeighbourTest,
}

impl ShortestWalks {
    /// Row `d` has the hyperedges that are step `d` of a shortest walk from `sources` to `targets`, in no
    /// particular order. Both of those rise. `None` if there is no walk within `limit`.
    pub(crate) fn steps(
        &mut self,
        graph: &Graph,
        sources: &[u32],
        targets: &[u32],
        limit: u32,
    ) -> Option<Rows> {
        let is_target = |hyperedge: &u32| targets.binary_search(hyperedge).is_ok();
        if sources.iter().any(is_target) {
            return Some(Rows::from_iter([sources.iter().copied().filter(is_target)]));
        }
        let steps = self.nodes(graph, sources, targets, limit)?;
        let mut rows = Rows::default();
        for (number, nodes) in steps.iter().enumerate() {
            let hyperedges = nodes.iter().flat_map(|node| graph.hyperedges(node)).copied();
            // The twin of an end need not be an end.
            if number == 0 {
                rows.push(hyperedges.filter(|hyperedge| sources.binary_search(hyperedge).is_ok()));
            } else if number == steps.len() - 1 {
                rows.push(hyperedges.filter(is_target));
            } else {
                rows.push(hyperedges);
            }
        }
        Some(rows)
    }

    /// The first of all shortest walks, comparing hyperedges from the source on.
    pub(crate) fn first_walk(
        &mut self,
        graph: &Graph,
        sources: &[u32],
        targets: &[u32],
        limit: u32,
    ) -> Option<Vec<u32>> {
        let steps = self.steps(graph, sources, targets, limit)?;
        let mut walk: Vec<u32> = Vec::with_capacity(steps.len());
        for step in steps.iter() {
            let first = match walk.last() {
                None => step.iter().min(),
                Some(&before) => {
                    let nodes: Vec<u32> =
                        step.iter().filter_map(|&hyperedge| graph.node(hyperedge)).collect();
                    let mut passes = self.test.adjacent_to(graph, graph.node(before).as_slice(), &nodes);
                    step.iter().filter(|&&hyperedge| graph.node(hyperedge).is_some_and(&mut passes)).min()
                }
            };
            walk.push(*first?);
        }
        Some(walk)
    }

    /// The nodes of each step, for ends that have no hyperedge in common.
    fn nodes(
        &mut self,
        graph: &Graph,
        sources: &[u32],
        targets: &[u32],
        limit: u32,
    ) -> Option<Vec<Vec<u32>>> {
        let distance = self.search.distance(graph, None, sources, targets, limit)?;
        let (layers, of_source) = self.search.layers(distance);
        let mut keep = |number: usize, beside: &[u32]| {
            let mut passes = self.test.adjacent_to(graph, beside, layers[number]);
            layers[number].iter().copied().filter(|&node| passes(node)).collect::<Vec<u32>>()
        };
        // The ends met between these two layers, and the smaller makes the cheaper test.
        let (before, after) = (of_source - 1, of_source);
        let (small, large) =
            if layers[before].len() <= layers[after].len() { (before, after) } else { (after, before) };
        let mut steps = vec![Vec::new(); layers.len()];
        steps[large] = keep(large, layers[small]);
        for number in (0..large).rev() {
            steps[number] = keep(number, &steps[number + 1]);
        }
        for number in large + 1..layers.len() {
            steps[number] = keep(number, &steps[number - 1]);
        }
        Some(steps)
    }
}

/// Tells the nodes that are adjacent to a set from those that are not.
#[derive(Default)]
struct NeighbourTest {
    /// The set, and what is known to be adjacent to it.
    nodes: Layers,
    /// The set alone.
    set: Layers,
    junctions: Layers,
    counter: Counter,
}

impl NeighbourTest {
    /// A test for `candidates` that those pass which are in `set` or adjacent to it.
    ///
    /// Links are followed from the set or from the candidates, whichever is cheaper.
    fn adjacent_to<'a>(
        &'a mut self,
        graph: &'a Graph,
        set: &[u32],
        candidates: &[u32],
    ) -> impl FnMut(u32) -> bool + use<'a> {
        for nodes in [&mut self.nodes, &mut self.set] {
            nodes.reset(graph.junctions.len());
            nodes.add(set);
        }
        self.junctions.reset(graph.members.len());
        for &node in set {
            self.junctions.add(graph.junctions.row(node));
        }
        let links_are_added = graph.link_cost(set) <= graph.link_cost(candidates);
        if links_are_added {
            for linked in set.iter().filter_map(|&node| graph.linked(node, &mut self.counter)) {
                self.nodes.add_set(&linked);
            }
        }
        move |node| {
            self.nodes.has(node)
                || graph.joins(graph.junctions.row(node), &self.junctions)
                || !links_are_added
                    && graph
                        .linked(node, &mut self.counter)
                        .is_some_and(|linked| self.set.has_any_of_set(&linked))
        }
    }
}
