//! One worker's arithmetic in a sweep: 64 breadth-first searches in each machine word, with no dataflow.
//!
//! A step has two halves. Members that lanes have just reached tell their pieces, which *hear* those lanes.
//! In the next step each piece *offers* what is news to it to the members opposite. Between the halves, the
//! caller lets the pieces of one junction hear of each other.
//!
//! Invariant: after the step for distance `d`, a member misses exactly the lanes that are farther than `d`.
//!
//! A thin frontier is pushed from pieces to their members, at a cost in proportion to it. A thick one is
//! pulled in one pass over the members, whose only random reads are of pieces. Memory is 24 bytes for each
//! piece and 16 for each member, and the [`Distances`].

use std::mem::take;
use std::rc::Rc;

use super::ids::{Member, Per, Piece};
use super::lanes::{Distances, Source};
use super::level::Level;
use crate::prefetch::prefetch;

/// Pulling pays once the frontier's pieces hold more than one in this many of the level's entries.
const THICK: usize = 6;
/// How many entries ahead a pass fetches pieces from memory.
const LOOKAHEAD: usize = 24;

/// The lanes at one piece. A pull reads the one and writes the other, so they share a cache line.
#[derive(Clone, Copy, Default)]
struct PieceLanes {
    heard: u64,
    offered: u64,
}

/// Lanes that have just reached a member.
#[derive(Clone, Copy)]
pub(super) struct Arrival {
    pub(super) member: Member,
    pub(super) lanes: u64,
}

/// The state of one sweep on one worker.
pub(super) struct Wave {
    level: Rc<Level>,
    /// The lanes of its component that have yet to reach each member.
    missing: Per<Member, u64>,
    at_pieces: Per<Piece, PieceLanes>,
    /// The lanes that each piece has offered in earlier steps.
    passed: Per<Piece, u64>,
    /// The pieces that have heard something in this step.
    touched: Vec<Piece>,
    /// The lanes that have been pushed to each member and not yet recorded, and the members that have any.
    pushed: Per<Member, u64>,
    pushed_members: Vec<Member>,
    /// On a dense level, who has been reached since [`Wave::take_arrivals`].
    arrivals: Option<Vec<Arrival>>,
    distances: Distances,
}

impl Wave {
    /// A sweep before its first step, given the lanes in use in each member's component.
    pub(super) fn new(level: Rc<Level>, lanes: Per<Member, u64>, sources: &[Source]) -> Self {
        let mut wave = Wave {
            missing: lanes,
            at_pieces: Per::filled(level.pieces.len(), PieceLanes::default()),
            passed: Per::filled(level.pieces.len(), 0),
            touched: Vec::new(),
            pushed: Per::filled(level.hyperedges.len(), 0),
            pushed_members: Vec::new(),
            arrivals: level.dense.is_some().then(Vec::new),
            distances: Distances::default(),
            level,
        };
        for source in sources {
            wave.push_to(source.member, 1 << source.lane);
        }
        wave
    }

    /// The pieces that have heard something in this step. With none, this worker is at rest.
    pub(super) fn touched(&self) -> &[Piece] {
        &self.touched
    }

    #[inline]
    pub(super) fn missing(&self, member: Member) -> u64 {
        self.missing[member]
    }

    /// On a dense level, what has been recorded since the last call. A member may be listed twice.
    pub(super) fn take_arrivals(&mut self) -> Vec<Arrival> {
        self.arrivals.as_mut().map(take).unwrap_or_default()
    }

    pub(super) fn into_distances(self) -> Distances {
        self.distances
    }

    /// Tells a piece that `lanes` have reached its junction.
    #[inline]
    pub(super) fn hear(&mut self, piece: Piece, lanes: u64) {
        let heard = &mut self.at_pieces[piece].heard;
        if *heard == 0 {
            self.touched.push(piece);
        }
        *heard |= lanes;
    }

    /// The lanes that a piece has heard of for the first time.
    #[inline]
    pub(super) fn news(&self, piece: Piece) -> u64 {
        self.at_pieces[piece].heard & !self.passed[piece]
    }

    /// Finds the members at `distance` from what the pieces have heard, and lets their pieces hear of them.
    pub(super) fn step(&mut self, distance: u32) {
        let level = Rc::clone(&self.level);
        self.distances.extend_to(distance, self.missing.len());
        let offering = self.make_offers();
        let entries: usize = offering.iter().map(|&piece| level.pieces.of(piece).len()).sum();
        if entries * THICK > level.pieces.entries() {
            self.pull(&level, distance);
        } else {
            for &piece in &offering {
                let lanes = self.at_pieces[piece].offered;
                for member in level.pieces.of(piece) {
                    self.push_to(member, lanes);
                }
            }
            self.record_pushed(distance);
        }
        for piece in offering {
            self.at_pieces[piece].offered = 0;
        }
    }

    /// Turns each piece's news into an offer of the piece opposite, and returns those pieces.
    fn make_offers(&mut self) -> Vec<Piece> {
        let mut pieces = take(&mut self.touched);
        pieces.retain_mut(|piece| {
            let news = self.news(*piece);
            self.at_pieces[*piece].heard = 0;
            self.passed[*piece] |= news;
            *piece = self.level.opposite(*piece);
            self.at_pieces[*piece].offered = news;
            news != 0
        });
        pieces
    }

    /// Brings lanes to a member. [`Wave::record_pushed`] must follow before the next step.
    #[inline]
    pub(super) fn push_to(&mut self, member: Member, lanes: u64) {
        let lanes = lanes & self.missing[member];
        if lanes != 0 {
            self.missing[member] ^= lanes;
            if self.pushed[member] == 0 {
                self.pushed_members.push(member);
            }
            self.pushed[member] |= lanes;
        }
    }

    /// Records all that has been pushed as lying at `distance`, and lets the members' pieces hear of it.
    pub(super) fn record_pushed(&mut self, distance: u32) {
        let level = Rc::clone(&self.level);
        let mut members = take(&mut self.pushed_members);
        members.sort_unstable();
        for member in members.drain(..) {
            let lanes = take(&mut self.pushed[member]);
            self.distances.record(member, lanes, distance);
            if let Some(arrivals) = &mut self.arrivals {
                arrivals.push(Arrival { member, lanes });
            }
            for piece in level.memberships.of(member) {
                self.hear(piece, lanes);
            }
        }
        self.pushed_members = members;
    }

    fn pull(&mut self, level: &Level, distance: u32) {
        let memberships = level.memberships.rows();
        let entries = memberships.ids();
        let at_pieces = &mut self.at_pieces;
        for (member, missing) in self.missing.iter_mut().filter(|(_, missing)| **missing != 0) {
            let span = memberships.span(member.0);
            let mut offered = 0;
            for at in span.clone() {
                let upcoming = entries[(at + LOOKAHEAD).min(entries.len() - 1)];
                prefetch(&at_pieces[Piece(upcoming)]);
                offered |= at_pieces[Piece(entries[at])].offered;
            }
            let lanes = offered & *missing;
            if lanes == 0 {
                continue;
            }
            *missing ^= lanes;
            self.distances.record(member, lanes, distance);
            if let Some(arrivals) = &mut self.arrivals {
                arrivals.push(Arrival { member, lanes });
            }
            for &piece in &entries[span] {
                at_pieces[Piece(piece)].heard |= lanes;
            }
        }
        self.touched.extend(at_pieces.iter().filter(|(_, lanes)| lanes.heard != 0).map(|(piece, _)| piece));
    }
}
