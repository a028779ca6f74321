//! Breadth-first search over the walks that respect time: each step goes to a strictly later hyperedge, within a wait.
//!
//! **Idea.** Hyperedges get *places* in the order of their times, and each junction lists its members by place. What may
//! follow a hyperedge in a junction is then one stretch of that list. A search takes each entry of the lists once, and
//! leaves a pointer there to the end of the stretch, by which later steps jump over all that has been taken.
//!
//! **Invariant.** All entries from one with a pointer up to that pointer have been taken.
//!
//! **Cost.** A timeline has 12 bytes for each entry of the level's junctions, and 20 for each hyperedge. A search takes time
//! in proportion to the entries and the links that it reaches, and at most 8 bytes for each entry.

use std::ops::Range;

use super::graph::Graph;
use crate::base::rows::Rows;
use crate::overlap::Counter;

/// One level in the order of time.
pub(crate) struct Timeline {
    /// The hyperedge at each place, and the place of each hyperedge.
    order: Vec<u32>,
    places: Vec<u32>,
    /// For each place, those that are late enough and not too late to follow it.
    followers: Vec<Range<u32>>,
    /// The rising places of each junction. If the level has links, those of each node come after them.
    lists: Rows,
    /// For each place, the start and the end of one stretch of `lists` after another.
    stretches: Rows,
}

impl Timeline {
    /// `order` and `followers` are as in a timeline. Neither end of `followers` ever falls.
    pub(crate) fn new(graph: &Graph, order: Vec<u32>, followers: Vec<Range<u32>>) -> Timeline {
        let mut places = vec![0; order.len()];
        for (&hyperedge, place) in order.iter().zip(0..) {
            places[hyperedge as usize] = place;
        }
        let junctions = graph.members.len() as u32;
        let lists_of_nodes = if graph.links.is_some() { graph.junctions.len() } else { 0 };
        let nodes =
            || order.iter().zip(0..).filter_map(|(&hyperedge, place)| Some((graph.node(hyperedge)?, place)));
        let lists = Rows::group(junctions as usize + lists_of_nodes, || {
            nodes().flat_map(|(node, place)| {
                let own_junctions =
                    graph.junctions.row(node).iter().map(|&junction| graph.opposite(junction));
                own_junctions
                    .chain(graph.links.is_some().then_some(junctions + node))
                    .map(move |list| (list, place))
            })
        });

        // The stretch of each junction moves along its list.
        let mut current = Vec::from_iter((0..junctions).map(|junction| [lists.span(junction).start; 2]));
        let mut stretches = Rows::default();
        let mut own = Vec::new();
        for (&hyperedge, Range { start, end }) in order.iter().zip(&followers) {
            for &junction in graph.node(hyperedge).map_or(&[][..], |node| graph.junctions.row(node)) {
                let (stretch, list_end) = (&mut current[junction as usize], lists.span(junction).end);
                for (at, bound) in stretch.iter_mut().zip([start, end]) {
                    *at += lists.ids()[*at..list_end].iter().take_while(|&place| place < bound).count();
                }
                if stretch[0] < stretch[1] {
                    own.extend(stretch.map(|at| at as u32));
                }
            }
            stretches.push(own.drain(..));
        }
        Timeline { order, places, followers, lists, stretches }
    }

    /// Whether a 32-bit number can point to each entry of a level.
    pub(crate) fn can_hold(graph: &Graph) -> bool {
        u32::try_from(graph.entries() + graph.hyperedge_count()).is_ok()
    }

    /// Whether the time of `next` lets it follow a hyperedge.
    pub(crate) fn may_follow(&self, hyperedge: u32, next: u32) -> bool {
        self.followers[self.places[hyperedge as usize] as usize].contains(&self.places[next as usize])
    }

    /// The stretch of a list that may follow a place.
    fn stretch(&self, list: u32, place: u32) -> [u32; 2] {
        let Range { start, end } = self.followers[place as usize];
        let before = |bound| {
            self.lists.span(list).start + self.lists.row(list).partition_point(|&other| other < bound)
        };
        [before(start) as u32, before(end) as u32]
    }
}

/// The memory of a search, which one thread can use again and again.
#[derive(Default)]
pub(crate) struct TimedSearch {
    /// For each entry of the lists, 0 or where what has been taken around it goes on to.
    pointers: Vec<u32>,
    taken: Vec<u32>,
    is_reached: Vec<bool>,
    /// The places that have been reached, layer after layer.
    reached: Vec<u32>,
    layer: Vec<u32>,
    counter: Counter,
}

impl TimedSearch {
    /// Shows `visit` each distance from 0 with the hyperedges at it, for as long as there are any and it returns `true`.
    /// If there are `targets`, it passes over all that is later than the last of them.
    pub(crate) fn run(
        &mut self,
        graph: &Graph,
        timeline: &Timeline,
        sources: &[u32],
        targets: Option<&[u32]>,
        visit: &mut dyn FnMut(u32, &[u32]) -> bool,
    ) {
        self.reset(timeline);
        let place = |&hyperedge: &u32| timeline.places[hyperedge as usize];
        let last = targets.map_or(u32::MAX, |targets| targets.iter().map(place).max().unwrap_or(0));
        sources.iter().for_each(|source| self.reach(place(source)));
        let junctions = graph.members.len() as u32;
        let mut start = 0;
        for distance in 0.. {
            let layer = start..self.reached.len();
            start = layer.end;
            self.layer.clear();
            self.layer
                .extend(self.reached[layer.clone()].iter().map(|&place| timeline.order[place as usize]));
            if layer.is_empty() || !visit(distance, &self.layer) {
                return;
            }
            for at in layer {
                let place = self.reached[at];
                for &stretch in timeline.stretches.row(place).as_chunks().0 {
                    self.take(timeline, stretch, last);
                }
                if graph.links.is_some()
                    && let Some(node) = graph.node(timeline.order[place as usize])
                {
                    let linked = graph.linked(node, &mut self.counter);
                    // Its own node holds its twins.
                    for other in linked.iter().flat_map(|linked| linked.iter()).chain([node]) {
                        self.take(timeline, timeline.stretch(junctions + other, place), last);
                    }
                }
            }
        }
    }

    fn reset(&mut self, timeline: &Timeline) {
        self.taken.drain(..).for_each(|entry| self.pointers[entry as usize] = 0);
        self.reached.drain(..).for_each(|place| self.is_reached[place as usize] = false);
        self.pointers.resize(self.pointers.len().max(timeline.lists.ids().len()), 0);
        self.is_reached.resize(timeline.order.len(), false);
    }

    #[inline]
    fn reach(&mut self, place: u32) {
        if !std::mem::replace(&mut self.is_reached[place as usize], true) {
            self.reached.push(place);
        }
    }

    /// Reaches what has not been taken of a stretch, up to the `last` place that is of use.
    #[inline]
    fn take(&mut self, timeline: &Timeline, [mut at, end]: [u32; 2], last: u32) {
        while at < end {
            let pointer = self.pointers[at as usize];
            if pointer == 0 {
                let place = timeline.lists.ids()[at as usize];
                if place > last {
                    return;
                }
                self.reach(place);
                self.taken.push(at);
            }
            self.pointers[at as usize] = pointer.max(end);
            at = pointer.max(at + 1);
        }
    }
}
