//! Lower bounds that let a search pass over all that leads away from its goal.
//!
//! Each node and junction has its distances from a few *starts* on the rim of its component. The distances of two nodes
//! from one start differ by no more than the distance between them. So whatever differs from the goal by more than the
//! steps that are left lies on no walk within the limit. This is the bound of Goldberg and Harrelson (2005).
//!
//! Labels would do the same, but pruned ones bound little from below. Each start takes a search of the whole level, and
//! a byte for each node and junction.

use super::graph::Graph;
use super::layers::Layers;
use crate::overlap::Counter;

/// The number of starts in each component.
const STARTS: usize = 32;

/// Distances stop at 255, which keeps the bound true. A junction has the least of its members' distances.
type Distances = [u8; STARTS];

/// The distances of one level.
pub(crate) struct LowerBounds {
    nodes: Vec<Distances>,
    junctions: Vec<Distances>,
}

/// For each start, a range of distances.
#[derive(Clone, Copy)]
pub(super) struct Ranges {
    least: Distances,
    greatest: Distances,
}

impl LowerBounds {
    /// In each component, each start is the node that is farthest from the earlier ones.
    pub(crate) fn new(graph: &Graph) -> LowerBounds {
        let mut bounds = LowerBounds {
            nodes: vec![[0; STARTS]; graph.junctions.len()],
            junctions: vec![[0; STARTS]; graph.members.len()],
        };
        let mut search = FullSearch::default();
        let mut components = Vec::new();
        search.reset(graph);
        for node in 0..graph.junctions.len() as u32 {
            let has_neighbour = !graph.junctions.span(node).is_empty() || graph.link_cost(&[node]) > 0;
            if has_neighbour && !search.nodes.has(node) {
                let mut component = Vec::new();
                search.run(graph, &[node], &mut |_, nodes, _| component.extend_from_slice(nodes));
                components.push(component);
            }
        }

        let mut nearest_start = vec![u32::MAX; graph.junctions.len()];
        for start in 0..STARTS {
            // Of equals this takes the last, which for the first start is as far as any from the lowest node.
            let farthest =
                |nodes: &Vec<u32>| nodes.iter().copied().max_by_key(|&node| nearest_start[node as usize]);
            let starts: Vec<u32> = components.iter().filter_map(farthest).collect();
            search.reset(graph);
            search.run(graph, &starts, &mut |distance, nodes, junctions| {
                let byte = u8::try_from(distance).unwrap_or(u8::MAX);
                for &node in nodes {
                    bounds.nodes[node as usize][start] = byte;
                    nearest_start[node as usize] = distance.min(nearest_start[node as usize]);
                }
                for &junction in junctions {
                    bounds.junctions[junction as usize][start] = byte;
                }
            });
        }
        bounds
    }

    /// The ranges in which the distances of some nodes lie.
    pub(super) fn ranges(&self, nodes: &[u32]) -> Ranges {
        let mut ranges = Ranges { least: [u8::MAX; STARTS], greatest: [0; STARTS] };
        for &node in nodes {
            for (start, &distance) in self.nodes[node as usize].iter().enumerate() {
                ranges.least[start] = ranges.least[start].min(distance);
                ranges.greatest[start] = ranges.greatest[start].max(distance);
            }
        }
        ranges
    }

    /// Tells the nodes that may be within so many `steps` of a goal.
    #[inline]
    pub(super) fn nodes_within(&self, goal: Ranges, steps: u32) -> impl Fn(u32) -> bool {
        let ranges = goal.widened(steps, steps);
        move |node| ranges.holds(&self.nodes[node as usize])
    }

    /// Tells the junctions that may have such a node. A member may be one step further out than its junction.
    #[inline]
    pub(super) fn junctions_within(&self, goal: Ranges, steps: u32) -> impl Fn(u32) -> bool {
        let ranges = goal.widened(steps.saturating_add(1), steps);
        move |junction| ranges.holds(&self.junctions[junction as usize])
    }
}

impl Ranges {
    #[inline]
    fn widened(mut self, down: u32, up: u32) -> Ranges {
        let [down, up] = [down, up].map(|steps| u8::try_from(steps).unwrap_or(u8::MAX));
        for start in 0..STARTS {
            self.least[start] = self.least[start].saturating_sub(down);
            self.greatest[start] = self.greatest[start].saturating_add(up);
        }
        self
    }

    /// It has no branch, so it compiles to a few vector instructions.
    #[inline]
    fn holds(&self, distances: &Distances) -> bool {
        let mut outside = [0; STARTS];
        for start in 0..STARTS {
            outside[start] = self.least[start].saturating_sub(distances[start])
                | distances[start].saturating_sub(self.greatest[start]);
        }
        outside == [0; STARTS]
    }
}

/// A breadth-first search that has no goal.
#[derive(Default)]
struct FullSearch {
    nodes: Layers,
    junctions: Layers,
    counter: Counter,
}

/// Is told a distance, the nodes that lie at it, and the junctions whose nearest member does.
type Visit<'a> = dyn FnMut(u32, &[u32], &[u32]) + 'a;

impl FullSearch {
    fn reset(&mut self, graph: &Graph) {
        self.nodes.reset(graph.junctions.len());
        self.junctions.reset(graph.members.len());
    }

    /// Reaches all that is connected to `starts`.
    fn run(&mut self, graph: &Graph, starts: &[u32], visit: &mut Visit) {
        self.nodes.begin_layer();
        self.nodes.add(starts);
        let mut distance = 0;
        while !self.nodes.last().is_empty() {
            self.junctions.begin_layer();
            self.junctions.add_rows(&graph.junctions, self.nodes.last());
            visit(distance, self.nodes.last(), self.junctions.last());

            let last_layer = self.nodes.last_places();
            self.nodes.begin_layer();
            self.nodes.add_rows(&graph.members, self.junctions.last());
            for place in last_layer {
                if let Some(linked) = graph.linked(self.nodes.at(place), &mut self.counter) {
                    self.nodes.add_set(&linked);
                }
            }
            distance += 1;
        }
    }
}
