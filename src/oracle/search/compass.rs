//! Lower bounds that let a search pass over all that leads away from its goal.
//!
//! Each node and junction has a *bearing*: its distances from a few nodes on the rim of its component. Distances to
//! one node differ by no more than the distance between their owners. So whatever differs from the goal by more than
//! the steps that are left lies on no walk within the limit. This is the bound of Goldberg and Harrelson (2005).
//!
//! Labels would do the same, but pruned ones bound little from below. Making the bearings takes a search of the whole
//! level for each lane, and they take [`LANES`] bytes each.

use super::graph::{Graph, hop_cost};
use super::layers::Layers;
use super::overlaps::Counts;

/// The number of distances in a bearing.
pub(crate) const LANES: usize = 32;

/// Distances stop at 255, which keeps the bound true. A junction has the least of its members' distances.
type Bearing = [u8; LANES];

/// The bearings of one level.
pub(crate) struct Compass {
    nodes: Vec<Bearing>,
    junctions: Vec<Bearing>,
}

/// For each lane, a range of distances.
#[derive(Clone, Copy)]
pub(super) struct Window {
    least: Bearing,
    greatest: Bearing,
}

impl Compass {
    /// In each component, each lane starts at the node that is farthest from where the earlier lanes did.
    pub(crate) fn new(graph: &Graph) -> Compass {
        let mut compass = Compass {
            nodes: vec![[0; LANES]; graph.junctions.len()],
            junctions: vec![[0; LANES]; graph.members.len()],
        };
        let mut flood = Flood::default();
        let mut components = Vec::new();
        flood.reset(graph);
        for node in 0..graph.junctions.len() as u32 {
            let has_neighbour = !graph.junctions.span(node).is_empty() || graph.link_cost(&[node]) > 0;
            if has_neighbour && !flood.nodes.has(node) {
                let mut component = Vec::new();
                flood.run(graph, &[node], &mut |_, nodes, _| component.extend_from_slice(nodes));
                components.push(component);
            }
        }

        let mut nearest_start = vec![u32::MAX; graph.junctions.len()];
        for lane in 0..LANES {
            // Of equals this takes the last, which for the first lane is as far as any from the lowest node.
            let farthest =
                |nodes: &Vec<u32>| nodes.iter().copied().max_by_key(|&node| nearest_start[node as usize]);
            let starts: Vec<u32> = components.iter().filter_map(farthest).collect();
            flood.reset(graph);
            flood.run(graph, &starts, &mut |distance, nodes, junctions| {
                let byte = u8::try_from(distance).unwrap_or(u8::MAX);
                for &node in nodes {
                    compass.nodes[node as usize][lane] = byte;
                    nearest_start[node as usize] = distance.min(nearest_start[node as usize]);
                }
                for &junction in junctions {
                    compass.junctions[junction as usize][lane] = byte;
                }
            });
        }
        compass
    }

    /// The ranges in which the bearings of some nodes lie.
    pub(super) fn window(&self, nodes: &[u32]) -> Window {
        let mut window = Window { least: [u8::MAX; LANES], greatest: [0; LANES] };
        for &node in nodes {
            for (lane, &distance) in self.nodes[node as usize].iter().enumerate() {
                window.least[lane] = window.least[lane].min(distance);
                window.greatest[lane] = window.greatest[lane].max(distance);
            }
        }
        window
    }

    /// Tells the nodes that may be within so many `steps` of a goal.
    #[inline]
    pub(super) fn nodes_within(&self, goal: Window, steps: u32) -> impl Fn(u32) -> bool {
        let window = goal.widened(steps, steps);
        move |node| window.holds(&self.nodes[node as usize])
    }

    /// Tells the junctions that may have such a node. A member may be one step further out than its junction.
    #[inline]
    pub(super) fn junctions_within(&self, goal: Window, steps: u32) -> impl Fn(u32) -> bool {
        let window = goal.widened(steps.saturating_add(1), steps);
        move |junction| window.holds(&self.junctions[junction as usize])
    }
}

impl Window {
    #[inline]
    fn widened(mut self, down: u32, up: u32) -> Window {
        let [down, up] = [down, up].map(|steps| u8::try_from(steps).unwrap_or(u8::MAX));
        for lane in 0..LANES {
            self.least[lane] = self.least[lane].saturating_sub(down);
            self.greatest[lane] = self.greatest[lane].saturating_add(up);
        }
        self
    }

    /// It has no branch, so it compiles to a few vector instructions.
    #[inline]
    fn holds(&self, bearing: &Bearing) -> bool {
        let mut outside = [0; LANES];
        for lane in 0..LANES {
            outside[lane] = self.least[lane].saturating_sub(bearing[lane])
                | bearing[lane].saturating_sub(self.greatest[lane]);
        }
        outside == [0; LANES]
    }
}

/// A breadth-first search that has no goal.
#[derive(Default)]
struct Flood {
    nodes: Layers,
    junctions: Layers,
    counts: Counts,
}

/// Is told a distance, the nodes that lie at it, and the junctions whose nearest member does.
type Visit<'a> = dyn FnMut(u32, &[u32], &[u32]) + 'a;

impl Flood {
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
            let entries = hop_cost(&graph.junctions, self.nodes.last());
            self.junctions.add_rows(&graph.junctions, self.nodes.last(), entries, None);
            visit(distance, self.nodes.last(), self.junctions.last());

            let last_layer = self.nodes.last_places();
            self.nodes.begin_layer();
            let entries = hop_cost(&graph.members, self.junctions.last());
            self.nodes.add_rows(&graph.members, self.junctions.last(), entries, None);
            if let Some(links) = &graph.links {
                self.nodes.add_linked(links, last_layer, None, &mut self.counts);
            }
            distance += 1;
        }
    }
}
