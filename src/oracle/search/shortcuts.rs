//! Exact distances by a search from junction to junction, which passes over the hyperedges in between.
//!
//! A *shortcut* joins two junctions that have a hyperedge in common. Hyperedges are `d` apart when the nearest
//! of their junctions are `d - 1` shortcuts apart. Where hyperedges are small there are far fewer junctions than
//! hyperedges, and a step is one hop in place of two.
//!
//! A hyperedge in k junctions makes k² shortcuts. So those in many, the *long* ones, stay in the graph between their
//! junctions, and the graph has at most [`GROWTH`] entries for each entry of a junction. Making it takes about as long
//! as a thousand searches without it.

use std::ops::Range;

use super::graph::{Graph, hop_cost};
use super::layers::Layers;
use crate::base::parallel;
use crate::base::rows::Rows;

/// The most shortcuts for each entry of a junction.
const GROWTH: usize = 3;
/// A hyperedge in more junctions than this is always long.
const MOST_JUNCTIONS: usize = 32;
/// The number of junctions in one task.
const TASK: usize = 1 << 10;

/// The graph of shortcuts.
pub(crate) struct Shortcuts {
    /// For each junction, the junctions next to it, and then its long hyperedges plus `first_long`.
    next: Rows,
    /// The number of junctions.
    first_long: u32,
}

/// The memory of a search along shortcuts, which one thread can use again and again.
#[derive(Default)]
pub(crate) struct ShortcutSearch {
    source: ShortcutEnd,
    target: ShortcutEnd,
}

/// What one end has reached.
#[derive(Default)]
struct ShortcutEnd {
    junctions: Layers,
    long: Layers,
    /// The cost of a hop from the last layer of junctions.
    cost: usize,
}

impl Shortcuts {
    /// The shortcuts of a graph, made on all cores. `None` if it has links, or mostly long hyperedges.
    pub(crate) fn new(graph: &Graph) -> Option<Shortcuts> {
        let most = most_junctions(graph).filter(|_| graph.links.is_none())?;
        let first_long = graph.members.len() as u32;
        first_long.checked_add(graph.junctions.len() as u32)?;
        let joins: Vec<bool> = graph.members.iter().map(|members| members.len() > 1).collect();
        let rows_of = |junctions: Range<usize>| {
            let junctions = junctions.start as u32..junctions.end as u32;
            // Each look-up has a loop of its own, so that its cache misses overlap.
            let hyperedges = junctions.clone().flat_map(|junction| graph.members.row(junction));
            let own: Vec<(u32, &[u32])> = hyperedges.map(|&id| (id, graph.junctions.row(id))).collect();
            let mut own = own.into_iter();
            let mut rows = Rows::default();
            let mut next = Vec::new();
            let mut seen = Layers::default();
            for junction in junctions {
                let mut long = Vec::new();
                next.clear();
                let members = own.by_ref().take(graph.members.span(junction).len());
                for (hyperedge, others) in members.filter(|_| joins[junction as usize]) {
                    if others.len() > most {
                        long.push(first_long + hyperedge)
                    } else {
                        next.extend_from_slice(others)
                    }
                }
                seen.reset(graph.members.len());
                seen.add(&[junction]);
                seen.begin_layer();
                seen.add(&next);
                rows.push(seen.last().iter().copied().filter(|&other| joins[other as usize]).chain(long));
            }
            rows.shrink_to_fit();
            rows
        };
        let parts = parallel::map(parallel::runs(0..graph.members.len(), TASK), rows_of);
        Some(Shortcuts { next: Rows::concat(parts), first_long })
    }

    /// The junctions next to a junction, and the entries of its long hyperedges.
    #[inline]
    fn next_to(&self, junction: u32) -> (&[u32], &[u32]) {
        let row = self.next.row(junction);
        let long = row.iter().rev().take_while(|&&entry| entry >= self.first_long).count();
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

impl ShortcutSearch {
    /// The least distance from one of `sources` to one of `targets`, if it is within `limit`. The two have no
    /// hyperedge in common.
    ///
    /// Each hop is taken from the end where it is cheaper. The ends never have a junction in common, so the
    /// first hop that comes upon the other end gives the distance.
    pub(crate) fn distance(
        &mut self,
        graph: &Graph,
        shortcuts: &Shortcuts,
        sources: &[u32],
        targets: &[u32],
        limit: u32,
    ) -> Option<u32> {
        let ShortcutSearch { source, target } = self;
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
            // Looking is several times as quick as adding, and the last hop, the largest, need only look.
            if near.would_meet(graph, shortcuts, far) {
                return Some(distance);
            }
            if distance < limit {
                near.hop(graph, shortcuts);
            }
        }
        None
    }
}

impl ShortcutEnd {
    fn start(&mut self, graph: &Graph, shortcuts: &Shortcuts, hyperedges: &[u32]) {
        self.junctions.reset(graph.members.len());
        self.long.reset(graph.junctions.len());
        self.junctions.add_rows(&graph.junctions, hyperedges);
        self.cost = hop_cost(&shortcuts.next, self.junctions.last());
    }

    /// Whether a hop from the last layer would reach the other end. Adds the long hyperedges that it would pass.
    fn would_meet(&mut self, graph: &Graph, shortcuts: &Shortcuts, other: &ShortcutEnd) -> bool {
        self.long.begin_layer();
        for &junction in self.junctions.last() {
            let (junctions, long) = shortcuts.next_to(junction);
            if other.junctions.has_any(junctions) {
                return true;
            }
            for entry in long {
                self.long.add(&[entry - shortcuts.first_long]);
            }
        }
        self.long.last().iter().any(|&long| other.junctions.has_any(graph.junctions.row(long)))
    }

    /// Adds a layer of junctions, after [`ShortcutEnd::would_meet`] has said no.
    fn hop(&mut self, graph: &Graph, shortcuts: &Shortcuts) {
        let last_layer = self.junctions.last_places();
        self.junctions.begin_layer();
        for place in last_layer {
            self.junctions.add(shortcuts.next_to(self.junctions.at(place)).0);
        }
        self.junctions.add_rows(&graph.junctions, self.long.last());
        self.cost = hop_cost(&shortcuts.next, self.junctions.last());
    }
}
