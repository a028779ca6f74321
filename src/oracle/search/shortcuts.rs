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

use super::graph::{Graph, hop_cost};
use super::layers::Layers;
use crate::parallel;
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
        let sizes = graph
            .members
            .iter()
            .zip(0..)
            .map(|(members, junction)| (Reverse(members.len() as u32), junction));
        let mut by_size: Vec<(Reverse<u32>, u32)> = sizes.filter(|&(Reverse(size), _)| size > 1).collect();
        by_size.sort_unstable();
        let junctions: Vec<u32> = by_size.into_iter().map(|(_, junction)| junction).collect();
        let mut stops = vec![NO_STOP; graph.members.len()];
        for (&junction, stop) in junctions.iter().zip(0..) {
            stops[junction as usize] = stop;
        }
        let hyperedges = 0..graph.junctions.len() as u32;
        let long: Vec<u32> =
            hyperedges.filter(|&hyperedge| graph.junctions.span(hyperedge).len() > most).collect();

        let mut shortcuts = Shortcuts { stops, first_long: junctions.len() as u32, next: Rows::default() };
        let rows_of = |junctions: &[u32]| shortcuts.rows_of(graph, junctions, most, &long);
        let mut parts: Vec<Rows> = parallel::map(junctions.chunks(TASK), rows_of);
        parts.push(long.iter().map(|&hyperedge| shortcuts.stops_of(graph, hyperedge)).collect());
        shortcuts.next = Rows::concat(parts);
        Some(shortcuts)
    }

    /// The stops next to each of some junctions. A hyperedge in more than `most` junctions is one of `long`.
    fn rows_of(&self, graph: &Graph, junctions: &[u32], most: usize, long: &[u32]) -> Rows {
        let mut rows = Rows::default();
        let mut row = Vec::new();
        let mut seen = Layers::default();
        // Each look-up has a loop of its own, so that its cache misses overlap.
        let hyperedges: Vec<u32> =
            junctions.iter().flat_map(|&junction| graph.members.row(junction)).copied().collect();
        let spans: Vec<Range<usize>> =
            hyperedges.iter().map(|&hyperedge| graph.junctions.span(hyperedge)).collect();
        let entries = graph.junctions.ids();
        let mut upcoming = spans.iter().skip(4 * AHEAD);
        let mut members = hyperedges.iter().zip(&spans);
        for &junction in junctions {
            row.clear();
            let mut long_stops = Vec::new();
            for (&hyperedge, span) in members.by_ref().take(graph.members.span(junction).len()) {
                if let Some(span) = upcoming.next() {
                    prefetch(&entries[span.start]);
                }
                if span.len() > most {
                    long_stops
                        .push(self.first_long + long.partition_point(|&other| other < hyperedge) as u32);
                } else {
                    row.extend_from_slice(&entries[span.clone()]);
                }
            }
            seen.reset(self.stops.len());
            seen.add(&[junction]);
            seen.begin_layer();
            seen.add(&row);
            row.clear();
            row.extend(seen.last().iter().map(|&other| self.stops[other as usize]));
            row.sort_unstable();
            rows.push(row.iter().copied().take_while(|&stop| stop != NO_STOP).chain(long_stops));
        }
        rows.shrink_to_fit();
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
