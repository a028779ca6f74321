//! Every distance of a level, by bit-parallel breadth-first search.
//!
//! A sweep carries 128 sources of *every* component at once, a bit for each, since components never meet.
//! Distance is symmetric, so a hyperedge learns its distances from the bits that arrive at it, and only
//! their number matters. The time is about links × hyperedges / 128 for each component. Each thread takes
//! 64 bytes a hyperedge and 32 a junction.

use std::cmp::Reverse;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rayon::prelude::*;

use super::components::{Components, ordered_pairs};
use crate::error::{Error, Result};
use crate::oracle::graph::Graph;
use crate::progress::Progress;
use crate::rows::Rows;

type Mask = u128;
const LANES: usize = Mask::BITS as usize;

/// Reciprocals add up in fixed point, so that their sum does not depend on which thread took which sweep.
const ONE: u128 = 1 << 64;

/// The distances from one hyperedge to the rest of its component.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Tally {
    pub(super) sum: u64,
    pub(super) greatest: u32,
    reciprocals: u128,
}

impl Tally {
    fn of(distance: u32) -> Tally {
        Tally { sum: distance.into(), greatest: distance, reciprocals: ONE / u128::from(distance) }
    }

    #[inline]
    fn add(&mut self, other: &Tally, times: u32) {
        self.sum += other.sum * u64::from(times);
        self.greatest = self.greatest.max(other.greatest);
        self.reciprocals += other.reciprocals * u128::from(times);
    }

    pub(super) fn harmonic(&self) -> f64 {
        self.reciprocals as f64 / ONE as f64
    }
}

/// All distances of a level, summed up in two ways.
pub(super) struct AllPairs {
    /// One for each hyperedge.
    pub(super) tallies: Vec<Tally>,
    /// Entry `i` is the number of ordered pairs at distance `i + 1`.
    pub(super) counts: Vec<u64>,
}

impl AllPairs {
    pub(super) fn search(
        graph: &Graph,
        components: &Components,
        progress: &dyn Progress,
    ) -> Result<AllPairs> {
        let (cliques, mut others): (Vec<_>, Vec<_>) =
            components.members.iter().partition(|members| components.is_clique(members));
        others.sort_by_key(|members| Reverse(members.len()));
        let sources = others.iter().map(|members| members.len() as u64).sum();
        progress.stage(&format!("searching all pairs at s = {}", components.s), sources);

        let sweeps = others.first().map_or(0, |largest| largest.len().div_ceil(LANES));
        let next = AtomicUsize::new(0);
        let work = |_| {
            let (mut found, mut sweep) = (AllPairs::new(graph), Sweep::new(graph));
            loop {
                let first = next.fetch_add(LANES, Relaxed);
                let unfinished = others.iter().take_while(|members| members.len() > first);
                let sources: Vec<_> =
                    unfinished.filter_map(|members| members[first..].chunks(LANES).next()).collect();
                if sources.is_empty() || progress.cancelled() {
                    return found;
                }
                sweep.run(graph, &sources, &mut found);
                progress.advance(sources.iter().map(|sources| sources.len() as u64).sum());
            }
        };
        let threads = (0..rayon::current_num_threads().min(sweeps)).into_par_iter();
        let mut all = threads.map(work).reduce_with(AllPairs::merge).unwrap_or_else(|| AllPairs::new(graph));
        for members in cliques {
            let others = members.len() as u32 - 1;
            members.iter().for_each(|&member| all.tallies[member as usize].add(&Tally::of(1), others));
            all.count(1, ordered_pairs(members));
        }
        if progress.cancelled() { Err(Error::Interrupted) } else { Ok(all) }
    }

    fn new(graph: &Graph) -> AllPairs {
        AllPairs { tallies: vec![Tally::default(); graph.junctions.len()], counts: Vec::new() }
    }

    fn count(&mut self, distance: u32, pairs: u64) {
        self.counts.resize(self.counts.len().max(distance as usize), 0);
        self.counts[distance as usize - 1] += pairs;
    }

    fn merge(mut self, other: AllPairs) -> AllPairs {
        self.tallies.iter_mut().zip(&other.tallies).for_each(|(tally, other)| tally.add(other, 1));
        other.counts.iter().zip(1..).for_each(|(&pairs, distance)| self.count(distance, pairs));
        self
    }
}

/// The state of a sweep, on the hyperedges and on the junctions.
struct Sweep {
    hyperedges: Side,
    junctions: Side,
}

struct Side {
    /// For each id, the lanes that have reached it, and those of them that it has yet to pass on.
    masks: Vec<[Mask; 2]>,
    frontier: Vec<u32>,
    reached: Vec<u32>,
}

impl Sweep {
    fn new(graph: &Graph) -> Sweep {
        let side = |len| Side { masks: vec![[0; 2]; len], frontier: Vec::new(), reached: Vec::new() };
        Sweep { hyperedges: side(graph.junctions.len()), junctions: side(graph.members.len()) }
    }

    /// Searches from up to [`LANES`] sources in each of several components.
    fn run(&mut self, graph: &Graph, sources: &[&[u32]], found: &mut AllPairs) {
        let Sweep { hyperedges, junctions } = self;
        for (lane, &source) in sources.iter().flat_map(|sources| sources.iter().enumerate()) {
            hyperedges.offer(source, 1 << lane);
        }
        for distance in 1.. {
            hyperedges.pass_on(&graph.junctions, junctions);
            junctions.pass_on(&graph.members, hyperedges);
            if hyperedges.frontier.is_empty() {
                break;
            }
            let (each, mut pairs) = (Tally::of(distance), 0);
            for &hyperedge in &hyperedges.frontier {
                let arrivals = hyperedges.masks[hyperedge as usize][1].count_ones();
                found.tallies[hyperedge as usize].add(&each, arrivals);
                pairs += u64::from(arrivals);
            }
            found.count(distance, pairs);
        }
        for side in [hyperedges, junctions] {
            side.reached.drain(..).for_each(|id| side.masks[id as usize] = [0; 2]);
        }
    }
}

impl Side {
    #[inline]
    fn offer(&mut self, id: u32, lanes: Mask) {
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

    fn pass_on(&mut self, links: &Rows, other: &mut Side) {
        for id in self.frontier.drain(..) {
            let lanes = std::mem::take(&mut self.masks[id as usize][1]);
            links.row(id).iter().for_each(|&next| other.offer(next, lanes));
        }
    }
}
