//! Exact distances by a search from junction to junction, which passes over the hyperedges in between.
//!
//! A *shortcut* joins two junctions that have a hyperedge in common. Hyperedges are `d` apart when the nearest
//! of their junctions are `d - 1` shortcuts apart. Where hyperedges are small there are far fewer junctions than
//! hyperedges, and a step is one hop in place of two. Junctions are numbered by falling size, so the marks that
//! a search looks at most lie in a few cache lines.
//!
//! A hyperedge in k junctions makes k² shortcuts. So those in many, the *long* ones, stay in the graph as stops
//! between their junctions, and the graph has at most [`GROWTH`] entries for each entry of a junction. Making it
//! takes about as long as a thousand searches without it.

use std::cmp::Reverse;
use std::ops::Range;

use rayon::prelude::*;

use super::graph::{Graph, hop_cost};
use super::layers::Layers;
use crate::prefetch::prefetch;
use crate::rows::Rows;

/// The most shortcuts for each entry of a junction.
const GROWTH: usize = 3;
/// A hyperedge in more junctions than this is always long.
const MOST_JUNCTIONS: usize = 32;
/// Stands for the stop of a junction that joins nothing.
const NO_STOP: u32 = u32::MAX;
/// How many rows ahead of their use are fetched from memory.
const AHEAD: usize = 8;
/// The number of junctions in one task.
const TASK: usize = 1 << 10;

/// The graph of shortcuts. Its *stops* are the junctions of two or more, and then the long hyperedges.
pub(crate) struct Shortcuts {
    /// The stop of each junction.
    stops: Vec<u32>,
    /// The stops from this on are long hyperedges.
    first_long: u32,
    /// The stops next to each stop. For a junction they rise, so the long hyperedges come last.
    next: Rows,
}

/// The memory of a search along shortcuts, which one thread can use again and again.
#[derive(Default)]
pub(crate) struct Journey {
    source: End,
    target: End,
}

/// What one end has reached.
#[derive(Default)]
struct End {
    junctions: Layers,
    long: Layers,
    /// The cost of a hop from the last layer of junctions.
    cost: usize,
}

impl Shortcuts {
    /// The shortcuts of a graph, made on all cores. `None` if it has links, or mostly long hyperedges.
    pub(crate) fn new(graph: &Graph) -> Option<Shortcuts> {
        let most = most_junctions(graph).filter(|_| graph.links.is_none())?;
        let size = |junction: u32| graph.members.span(junction).len();
        let mut junctions: Vec<u32> =
            (0..graph.members.len() as u32).filter(|&junction| size(junction) > 1).collect();
        junctions.par_sort_by_key(|&junction| Reverse(size(junction)));
        let mut stops = vec![NO_STOP; graph.members.len()];
        for (&junction, stop) in junctions.iter().zip(0..) {
            stops[junction as usize] = stop;
        }
        let hyperedges = 0..graph.junctions.len() as u32;
        let long: Vec<u32> =
            hyperedges.filter(|&hyperedge| graph.junctions.span(hyperedge).len() > most).collect();

        let mut shortcuts = Shortcuts { stops, first_long: junctions.len() as u32, next: Rows::default() };
        let tasks =
            junctions.par_chunks(TASK).map(|junctions| shortcuts.rows_of(graph, junctions, most, &long));
        let mut next = Rows::default();
        for task in tasks.collect::<Vec<Rows>>() {
            for row in task.iter() {
                next.push(row.iter().copied());
            }
        }
        for &hyperedge in &long {
            next.push(shortcuts.stops_of(graph, hyperedge));
        }
        next.shrink_to_fit();
        shortcuts.next = next;
        Some(shortcuts)
    }

    /// The stops next to each of some junctions. A hyperedge in more than `most` junctions is one of `long`.
    fn rows_of(&self, graph: &Graph, junctions: &[u32], most: usize, long: &[u32]) -> Rows {
        // Finding all rows first lets the cache misses of many hyperedges overlap.
        let hyperedges = junctions.iter().flat_map(|&junction| graph.members.row(junction));
        let spans: Vec<Range<usize>> = hyperedges.map(|&hyperedge| graph.junctions.span(hyperedge)).collect();
        let mut upcoming = spans.iter().skip(2 * AHEAD);
        let mut rows = Rows::default();
        let mut row = Vec::new();
        for &junction in junctions {
            row.clear();
            for &hyperedge in graph.members.row(junction) {
                if let Some(span) = upcoming.next() {
                    prefetch(&graph.junctions.ids()[span.start]);
                }
                if graph.junctions.span(hyperedge).len() > most {
                    row.push(self.first_long + long.partition_point(|&other| other < hyperedge) as u32);
                } else {
                    row.extend(
                        graph.junctions.row(hyperedge).iter().map(|&other| self.stops[other as usize]),
                    );
                }
            }
            row.retain(|&stop| stop != NO_STOP && stop != self.stops[junction as usize]);
            row.sort_unstable();
            row.dedup();
            rows.push(row.iter().copied());
        }
        rows
    }

    /// The stops of a hyperedge's junctions.
    fn stops_of(&self, graph: &Graph, hyperedge: u32) -> impl Iterator<Item = u32> {
        let junctions = graph.junctions.row(hyperedge).iter();
        junctions.map(|&junction| self.stops[junction as usize]).filter(|&stop| stop != NO_STOP)
    }

    /// The junctions next to a junction, and its long hyperedges.
    #[inline]
    fn next_to(&self, stop: u32) -> (&[u32], &[u32]) {
        let row = self.next.row(stop);
        let long = row.iter().rev().take_while(|&&stop| stop >= self.first_long).count();
        row.split_at(row.len() - long)
    }
}

/// The most junctions that a hyperedge can be in without being long. `None` if long hyperedges would hold most
/// entries, for then there is little to pass over.
fn most_junctions(graph: &Graph) -> Option<usize> {
    let mut hyperedges_in = [0; MOST_JUNCTIONS + 1];
    for junctions in graph.junctions.iter().filter(|junctions| junctions.len() <= MOST_JUNCTIONS) {
        hyperedges_in[junctions.len()] += 1;
    }
    let (mut most, mut entries, mut shortcuts) = (0, 0, 0);
    for (junctions, hyperedges) in hyperedges_in.into_iter().enumerate().skip(1) {
        shortcuts += hyperedges * junctions * (junctions - 1);
        if shortcuts > GROWTH * graph.entries() {
            break;
        }
        most = junctions;
        entries += hyperedges * junctions;
    }
    (2 * entries >= graph.entries()).then_some(most)
}

impl Journey {
    /// The least distance from one of `sources` to one of `targets`, if it is within `limit`. The two have no
    /// hyperedge in common.
    ///
    /// Each hop is taken from the end where it is cheaper. The ends never have a junction in common, so the
    /// first hop that comes upon a mark of the other end gives the distance.
    pub(crate) fn distance(
        &mut self,
        graph: &Graph,
        shortcuts: &Shortcuts,
        sources: &[u32],
        targets: &[u32],
        limit: u32,
    ) -> Option<u32> {
        let Journey { source, target } = self;
        source.start(graph, shortcuts, sources);
        target.start(graph, shortcuts, targets);
        if source.junctions.has_any(target.junctions.last()) {
            return (limit > 0).then_some(1);
        }
        for distance in 2..=limit {
            let (near, far) =
                if source.cost <= target.cost { (&mut *source, &*target) } else { (&mut *target, &*source) };
            if near.cost == 0 {
                break;
            }
            // Looking is several times as quick as marking, and the last hop, the largest, need only look.
            if near.would_meet(shortcuts, far) {
                return Some(distance);
            }
            if distance < limit {
                near.hop(shortcuts);
            }
        }
        None
    }
}

impl End {
    fn start(&mut self, graph: &Graph, shortcuts: &Shortcuts, hyperedges: &[u32]) {
        self.junctions.reset(shortcuts.first_long as usize);
        self.long.reset(shortcuts.next.len());
        for stop in hyperedges.iter().flat_map(|&hyperedge| shortcuts.stops_of(graph, hyperedge)) {
            self.junctions.add(&[stop]);
        }
        self.cost = hop_cost(&shortcuts.next, self.junctions.last());
    }

    /// Whether a hop from the last layer would reach the other end. Adds the long hyperedges that it would pass.
    fn would_meet(&mut self, shortcuts: &Shortcuts, other: &End) -> bool {
        self.long.begin_layer();
        let layer = self.junctions.last();
        for (place, &stop) in layer.iter().enumerate() {
            if let Some(first) =
                layer.get(place + AHEAD).and_then(|&upcoming| shortcuts.next.row(upcoming).first())
            {
                prefetch(first);
            }
            let (junctions, long) = shortcuts.next_to(stop);
            if other.junctions.has_any(junctions) {
                return true;
            }
            self.long.add(long);
        }
        self.long.last().iter().any(|&long| other.junctions.has_any(shortcuts.next.row(long)))
    }

    /// Adds a layer of junctions, after [`End::would_meet`] has said no.
    fn hop(&mut self, shortcuts: &Shortcuts) {
        let last_layer = self.junctions.last_places();
        self.junctions.begin_layer();
        for place in last_layer {
            self.junctions.add(shortcuts.next_to(self.junctions.at(place)).0);
        }
        for &long in self.long.last() {
            self.junctions.add(shortcuts.next.row(long));
        }
        self.cost = hop_cost(&shortcuts.next, self.junctions.last());
    }
}
