//! One worker's arithmetic in a sweep of [`frontier`](super::frontier): 64 searches in each machine word.
//!
//! A thin frontier is pushed from pieces to their members, at a cost in proportion to it. A thick one is
//! pulled in one pass over the members, whose only random reads are of pieces.

use std::mem::take;
use std::rc::Rc;
use std::time::Duration;

use super::frontier::Source;
use super::id_set::ones;
use super::level::Level;
use crate::prefetch::prefetch;

/// Pulling pays once the frontier's pieces hold more than one in this many of the level's entries.
const THICK: usize = 6;
/// How many entries ahead a pass fetches pieces from memory.
const LOOKAHEAD: usize = 24;

/// The distances of a sweep, sliced by bit: bit `b` of member `m` in lane `i` is bit `i` of `planes[b][m]`.
#[derive(Default)]
pub(crate) struct Distances {
    pub(crate) planes: Vec<Vec<u64>>,
}

impl Distances {
    /// The distance of a member in a lane; 0 if its component has no source there.
    #[inline]
    pub(crate) fn get(&self, member: u32, lane: u32) -> u32 {
        let bits = self.planes.iter().rev().map(|plane| (plane[member as usize] >> lane & 1) as u32);
        bits.fold(0, |distance, bit| distance << 1 | bit)
    }

    /// The least distance of any of `members`, in every lane.
    pub(crate) fn least(&self, members: impl Iterator<Item = u32>) -> [u32; 64] {
        let mut least = vec![u64::MAX; self.planes.len()];
        for member in members {
            // From the highest bit down, the lanes where this member is nearer, and where it is farther.
            let (mut nearer, mut farther) = (0, 0);
            for (least, plane) in least.iter_mut().zip(&self.planes).rev() {
                let (bits, open) = (plane[member as usize], !(nearer | farther));
                nearer |= open & *least & !bits;
                farther |= open & bits & !*least;
                *least = bits & nearer | *least & !nearer;
            }
        }
        let mut distances = [0; 64];
        least
            .iter()
            .zip(0..)
            .for_each(|(&lanes, bit)| ones(lanes).for_each(|lane| distances[lane as usize] |= 1 << bit));
        distances
    }

    #[inline]
    fn record(&mut self, member: usize, lanes: u64, distance: u32) {
        ones(distance.into()).for_each(|bit| self.planes[bit as usize][member] |= lanes);
    }
}

/// What a piece has heard from its members in this round, and what it offers them from the last.
#[derive(Clone, Copy, Default)]
struct Gate {
    heard: u64,
    offer: u64,
}

pub(super) struct Search {
    level: Rc<Level>,
    /// For each member, the lanes of its component that have yet to reach it.
    missing: Vec<u64>,
    gates: Vec<Gate>,
    /// For each piece, the lanes that it has passed on in earlier rounds.
    passed: Vec<u64>,
    touched: Vec<u32>,
    /// For each member, the lanes that a push has just brought it; and those members.
    fresh: Vec<u64>,
    frontier: Vec<u32>,
    distances: Distances,
    pub(super) busy: Duration,
}

impl Search {
    /// A search at distance 0, given the lanes in use for each member.
    pub(super) fn new(level: Rc<Level>, lanes: impl Iterator<Item = u64>, sources: &[Source]) -> Self {
        let (members, pieces) = (level.hyperedges.len(), level.pieces.len());
        let mut search = Search {
            level,
            missing: lanes.collect(),
            gates: vec![Gate::default(); pieces],
            passed: vec![0; pieces],
            touched: Vec::new(),
            fresh: vec![0; members],
            frontier: Vec::new(),
            distances: Distances::default(),
            busy: Duration::ZERO,
        };
        sources.iter().for_each(|source| search.reach(source.member, 1 << source.lane));
        search
    }

    /// The pieces that have heard something in this round. With none, this worker is at rest.
    pub(super) fn touched(&self) -> &[u32] {
        &self.touched
    }

    pub(super) fn into_distances(self) -> Distances {
        self.distances
    }

    /// Tells a piece that `lanes` have reached its junction.
    #[inline]
    pub(super) fn hear(&mut self, piece: u32, lanes: u64) {
        let gate = &mut self.gates[piece as usize];
        if gate.heard == 0 {
            self.touched.push(piece);
        }
        gate.heard |= lanes;
    }

    /// The lanes that a piece has heard of for the first time.
    #[inline]
    pub(super) fn news(&self, piece: u32) -> u64 {
        self.gates[piece as usize].heard & !self.passed[piece as usize]
    }

    /// Finds the members at `distance` from what the pieces have heard, and lets their pieces hear of them.
    pub(super) fn advance(&mut self, distance: u32) {
        let level = Rc::clone(&self.level);
        let planes = &mut self.distances.planes;
        planes.resize_with((u32::BITS - distance.leading_zeros()) as usize, || vec![0; self.missing.len()]);
        let (mut open, mut entries) = (take(&mut self.touched), 0);
        open.retain_mut(|piece| {
            let lanes = take(&mut self.gates[*piece as usize].heard) & !self.passed[*piece as usize];
            self.passed[*piece as usize] |= lanes;
            *piece = level.opposite(*piece);
            self.gates[*piece as usize].offer = lanes;
            entries += if lanes == 0 { 0 } else { level.pieces.span(*piece).len() };
            lanes != 0
        });
        if entries * THICK > level.pieces.ids().len() {
            self.pull(&level, distance);
        } else {
            self.push(&level, &open, distance);
        }
        open.into_iter().for_each(|piece| self.gates[piece as usize].offer = 0);
    }

    #[inline]
    fn reach(&mut self, member: u32, lanes: u64) {
        let lanes = lanes & self.missing[member as usize];
        if lanes != 0 {
            self.missing[member as usize] ^= lanes;
            if self.fresh[member as usize] == 0 {
                self.frontier.push(member);
            }
            self.fresh[member as usize] |= lanes;
        }
    }

    fn push(&mut self, level: &Level, open: &[u32], distance: u32) {
        for &piece in open {
            let offer = self.gates[piece as usize].offer;
            level.pieces.row(piece).iter().for_each(|&member| self.reach(member, offer));
        }
        let mut frontier = take(&mut self.frontier);
        frontier.sort_unstable();
        for member in frontier.drain(..) {
            let lanes = take(&mut self.fresh[member as usize]);
            self.distances.record(member as usize, lanes, distance);
            level.memberships.row(member).iter().for_each(|&piece| self.hear(piece, lanes));
        }
        self.frontier = frontier;
    }

    fn pull(&mut self, level: &Level, distance: u32) {
        let (entries, gates) = (level.memberships.ids(), &mut self.gates[..]);
        for (missing, member) in self.missing.iter_mut().zip(0..).filter(|member| *member.0 != 0) {
            let (span, mut offered) = (level.memberships.span(member), 0);
            for at in span.clone() {
                prefetch(&gates[entries[(at + LOOKAHEAD).min(entries.len() - 1)] as usize]);
                offered |= gates[entries[at] as usize].offer;
            }
            let lanes = offered & *missing;
            if lanes != 0 {
                *missing ^= lanes;
                self.distances.record(member as usize, lanes, distance);
                entries[span].iter().for_each(|&piece| gates[piece as usize].heard |= lanes);
            }
        }
        self.touched
            .extend(gates.iter().zip(0..).filter(|(gate, _)| gate.heard != 0).map(|(_, piece)| piece));
    }
}
