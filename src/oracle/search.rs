//! Breadth-first search over a [`Graph`], a hop at a time, from one end or from both.
//!
//! A search marks what it reaches and afterwards unmarks just that, so its cost never depends on the size
//! of the hypergraph. Its memory, a byte for each hyperedge and junction, is kept in a [`Pool`].

use std::sync::{Mutex, PoisonError};

use super::graph::Graph;

/// The end of a search that starts at the source.
pub(crate) const SOURCE: usize = 0;
/// The end of a search that starts at the target.
pub(crate) const TARGET: usize = 1;

/// The state of one search.
#[derive(Default)]
pub(crate) struct Search {
    /// For hyperedges and for junctions, a bit for each end that has reached it.
    marks: [Vec<u8>; 2],
    ends: [End; 2],
}

/// What one end has reached. Its lists only ever grow, so that a loop can write to them without a branch.
#[derive(Default)]
struct End {
    /// What lies `i` hops away is `reached[bounds[i]..bounds[i + 1]]`.
    reached: Vec<u32>,
    bounds: Vec<usize>,
    /// `frontier[..width]` is the part of the last layer that is worth a further hop.
    frontier: Vec<u32>,
    width: usize,
    /// The number of links out of the frontier.
    cost: usize,
}

/// What a search from both ends looks for.
pub(crate) struct Goal<'a> {
    /// The hyperedges at each end.
    pub(crate) ends: [&'a [u32]; 2],
    /// The greatest distance that is of interest.
    pub(crate) limit: u32,
    /// Whether to stop at the first meeting. If not, every shortest walk lies within the layers.
    pub(crate) hasty: bool,
}

impl End {
    fn hops(&self) -> usize {
        self.bounds.len() - 2
    }

    /// Picks the frontier from the last layer.
    #[inline]
    fn choose(&mut self, graph: &Graph, promising: impl Fn(u32) -> bool) {
        let hops = self.hops();
        let (layer, links) = (&self.reached[self.bounds[hops]..self.bounds[hops + 1]], graph.links(hops));
        let (frontier, mut width, mut cost) = (room(&mut self.frontier, layer.len()), 0, 0);
        // After the start one link is the way back, unless links can be one-way.
        let dead_end = usize::from(hops > 0 && !graph.has_fans());
        for &id in layer {
            let links = links.span(id).len();
            let chosen = usize::from((links > dead_end) & promising(id));
            frontier[width] = id;
            width += chosen;
            cost += chosen * links;
        }
        (self.width, self.cost) = (width, cost);
    }
}

/// A list with at least `len` places.
fn room(list: &mut Vec<u32>, len: usize) -> &mut [u32] {
    list.resize(len.max(list.len()), 0);
    list
}

impl Search {
    /// Puts the first layer of an end in place. Says whether the other end has reached any of it.
    pub(crate) fn start(&mut self, end: usize, hyperedges: &[u32]) -> bool {
        room(&mut self.ends[end].reached, hyperedges.len())[..hyperedges.len()].copy_from_slice(hyperedges);
        self.ends[end].bounds.extend([0, hyperedges.len()]);
        hyperedges.iter().fold(false, |met, &hyperedge| {
            self.marks[0][hyperedge as usize] |= 1 << end;
            met | (self.marks[0][hyperedge as usize] == 0b11)
        })
    }

    /// What an end has reached, hop by hop.
    pub(crate) fn layers(&self, end: usize) -> impl DoubleEndedIterator<Item = &[u32]> {
        let End { reached, bounds, .. } = &self.ends[end];
        bounds.windows(2).map(|bounds| &reached[bounds[0]..bounds[1]])
    }

    /// Takes a search from the source alone a whole step further, and gives the hyperedges that it reaches.
    pub(crate) fn step(&mut self, graph: &Graph) -> &[u32] {
        for _ in 0..2 {
            self.ends[SOURCE].choose(graph, |_| true);
            self.hop(graph, SOURCE, false);
        }
        self.layers(SOURCE).next_back().unwrap_or_default()
    }

    /// The least distance between the ends of a goal, if it is within the limit.
    ///
    /// Each hop is taken from the end where it is cheaper.
    pub(crate) fn meet(&mut self, graph: &Graph, goal: &Goal) -> Option<u32> {
        if self.start(SOURCE, goal.ends[SOURCE]) | self.start(TARGET, goal.ends[TARGET]) {
            return Some(0);
        }
        self.ends.iter_mut().for_each(|end| end.choose(graph, |_| true));
        let last = 2 * u64::from(goal.limit);
        for hops in 1..=last {
            let end = self.cheaper();
            if self.ends[end].cost == 0 {
                break;
            }
            if goal.hasty && hops == last && !(graph.has_fans() && self.ends[end].hops().is_multiple_of(2)) {
                return self.touches(graph, end).then_some(goal.limit);
            }
            if self.hop(graph, end, goal.hasty) {
                return Some((hops / 2) as u32);
            }
            self.ends[end].choose(graph, |_| true);
        }
        // Where both ends have stopped at junctions, a fan may still join the hyperedges before those.
        if !graph.has_fans() || self.ends.iter().any(|end| end.hops().is_multiple_of(2)) {
            return None;
        }
        self.ends.iter_mut().for_each(|end| end.choose(graph, |junction| junction >= graph.first_fan));
        let distance = (self.ends[SOURCE].hops() + self.ends[TARGET].hops()) / 2;
        self.touches(graph, self.cheaper()).then_some(distance as u32)
    }

    fn cheaper(&self) -> usize {
        if self.ends[SOURCE].cost <= self.ends[TARGET].cost { SOURCE } else { TARGET }
    }

    /// Adds a layer to an end. Says whether the other end has reached any of it, and if `hasty` leaves the
    /// layer unfinished as soon as it has.
    fn hop(&mut self, graph: &Graph, end: usize, hasty: bool) -> bool {
        let (mine, end) = (1 << end, &mut self.ends[end]);
        let (links, marks) = (graph.links(end.hops()), &mut self.marks[(end.hops() + 1) % 2][..]);
        let (mut len, mut seen) = (end.bounds[end.hops() + 1], 0);
        let reached = room(&mut end.reached, len + end.cost.min(marks.len()) + 1);
        for &from in &end.frontier[..end.width] {
            for &next in links.row(from) {
                let mark = marks[next as usize];
                marks[next as usize] = mark | mine;
                seen |= mark;
                reached[len] = next;
                len += usize::from(mark & mine == 0);
            }
            if hasty && seen & !mine != 0 {
                break;
            }
        }
        end.bounds.push(len);
        seen & !mine != 0
    }

    /// Whether one more hop from an end would meet the other.
    fn touches(&self, graph: &Graph, end: usize) -> bool {
        let (mine, end) = (1 << end, &self.ends[end]);
        let (links, marks) = (graph.links(end.hops()), &self.marks[(end.hops() + 1) % 2][..]);
        let seen = |from| links.row(from).iter().fold(0, |seen, &next| seen | marks[next as usize]);
        end.frontier[..end.width].iter().any(|&from| seen(from) & !mine != 0)
    }

    fn fit(&mut self, graph: &Graph) {
        for (marks, len) in self.marks.iter_mut().zip([graph.junctions.len(), graph.members.len()]) {
            if marks.len() < len {
                *marks = vec![0; len];
            }
        }
    }

    fn forget(&mut self) {
        for End { reached, bounds, .. } in &mut self.ends {
            for (hops, layer) in bounds.windows(2).enumerate() {
                let marks = &mut self.marks[hops % 2][..];
                reached[layer[0]..layer[1]].iter().for_each(|&id| marks[id as usize] = 0);
            }
            bounds.clear();
        }
    }
}

/// Idle searches: as many as have ever run at once.
#[derive(Default)]
pub(crate) struct Pool(Mutex<Vec<Search>>);

impl Pool {
    /// Lends `work` a search that has reached nothing yet.
    pub(crate) fn with<T>(&self, graph: &Graph, work: impl FnOnce(&mut Search) -> T) -> T {
        let idle = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let mut search = idle().pop().unwrap_or_default();
        search.fit(graph);
        let result = work(&mut search);
        search.forget();
        idle().push(search);
        result
    }
}
