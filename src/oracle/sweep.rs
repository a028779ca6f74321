//! Breadth-first search from many sets of hyperedges at once, a bit for each.

use super::graph::Graph;
use crate::error::{Error, Result};
use crate::progress::Progress;
use crate::rows::Rows;

/// A bit for each search of a sweep.
pub(crate) type Lanes = u128;
/// The number of searches in a sweep.
pub(crate) const LANES: usize = Lanes::BITS as usize;

/// The memory of a sweep, which one thread can use again and again.
pub(crate) struct Sweep<'a> {
    graph: &'a Graph,
    hyperedges: Wave,
    junctions: Wave,
}

struct Wave {
    /// For each id, the lanes that have reached it, and those of them that it has yet to pass on.
    masks: Vec<[Lanes; 2]>,
    frontier: Vec<u32>,
    reached: Vec<u32>,
}

impl<'a> Sweep<'a> {
    pub(crate) fn new(graph: &'a Graph) -> Self {
        let wave = |len| Wave { masks: vec![[0; 2]; len], frontier: Vec::new(), reached: Vec::new() };
        Sweep { graph, hyperedges: wave(graph.junctions.len()), junctions: wave(graph.members.len()) }
    }

    /// Shows `visit` each distance from 0, with the hyperedges that some lanes first reach there and those
    /// lanes, for as long as there are any and it returns `true`.
    pub(crate) fn run(
        &mut self,
        sources: &[(u32, Lanes)],
        progress: &dyn Progress,
        mut visit: impl FnMut(u32, &[u32], &[Lanes]) -> bool,
    ) -> Result<()> {
        let Sweep { graph, hyperedges, junctions } = self;
        for &(source, lanes) in sources {
            hyperedges.offer(source, lanes);
        }
        for distance in 0.. {
            let lanes: Vec<_> =
                hyperedges.frontier.iter().map(|&id| hyperedges.masks[id as usize][1]).collect();
            if lanes.is_empty() || progress.cancelled() || !visit(distance, &hyperedges.frontier, &lanes) {
                break;
            }
            hyperedges.pass_on(&graph.junctions, junctions);
            junctions.pass_on(&graph.members, hyperedges);
        }
        for wave in [hyperedges, junctions] {
            wave.frontier.clear();
            wave.reached.drain(..).for_each(|id| wave.masks[id as usize] = [0; 2]);
        }
        if progress.cancelled() { Err(Error::Interrupted) } else { Ok(()) }
    }
}

impl Wave {
    #[inline]
    fn offer(&mut self, id: u32, lanes: Lanes) {
        let [seen, fresh] = &mut self.masks[id as usize];
        if lanes & !*seen != 0 {
            if *seen == 0 {
                self.reached.push(id);
            }
            if *fresh == 0 {
                self.frontier.push(id);
            }
            *fresh |= lanes & !*seen;
            *seen |= lanes;
        }
    }

    fn pass_on(&mut self, links: &Rows, other: &mut Wave) {
        for id in self.frontier.drain(..) {
            let lanes = std::mem::take(&mut self.masks[id as usize][1]);
            links.row(id).iter().for_each(|&next| other.offer(next, lanes));
        }
    }
}
