//! One worker's arithmetic in a sweep: 64 breadth-first searches in each machine word, with no dataflow.
//!
//! A step has two halves. Members that lanes have just reached tell their pieces, which *hear* those lanes.
//! In the next step each piece *offers* all that it has heard to the members opposite. Between the halves, the
//! caller lets the pieces of one junction hear of each other.
//!
//! Invariant: after the step for distance `d`, a member that matters misses exactly the lanes that are farther than `d`.
//!
//! A thin frontier is pushed from pieces to their members, at a cost in proportion to it. A thick one is [`pull`]ed,
//! and where members have many pieces each the step is a [`scan`]. All three give the same. Memory is 16 bytes for
//! each piece and 8 for each member, and the [`Ledger`].

mod pull;
mod scan;

use std::mem::take;
use std::rc::Rc;

use super::ids::{self, Member, Per, Piece};
use super::lanes::{Arrival, Ledger, Source};
use super::level::Level;
use crate::prefetch::prefetch;
use crate::rows::visit_each;

/// Pulling pays once the frontier's pieces hold more than one in this many of the level's entries.
const THICK: usize = 8;
/// How many members ahead a push fetches their pieces from memory.
const LOOKAHEAD: usize = 8;

/// The lanes at one piece. A pull reads the one and writes the other, so they share a cache line.
#[derive(Clone, Copy, Default)]
struct PieceLanes {
    heard: u64,
    /// What the piece opposite had heard when the last step began.
    offered: u64,
}

/// The state of one sweep on one worker.
pub(super) struct Wave {
    level: Rc<Level>,
    /// The lanes of its component that have yet to reach each member.
    missing: Per<Member, u64>,
    at_pieces: Per<Piece, PieceLanes>,
    /// The pieces that have news.
    touched: Vec<Piece>,
    /// Whether `touched` is up to date. After a thick step most pieces have news, and they are listed only when needed.
    is_listed: bool,
    /// What has been pushed and not yet recorded. A member may be listed several times.
    pushed: Vec<Arrival>,
    /// On a dense level, who has been reached since [`Wave::take_arrivals`].
    arrivals: Option<Vec<Arrival>>,
    ledger: Ledger,
}

impl Wave {
    /// A sweep before its first step, given the lanes in use in each member's component.
    pub(super) fn new(level: Rc<Level>, lanes: Per<Member, u64>, sources: &[Source], ledger: Ledger) -> Self {
        let mut wave = Wave {
            missing: lanes,
            at_pieces: Per::filled(level.pieces.len(), PieceLanes::default()),
            touched: Vec::new(),
            is_listed: true,
            pushed: Vec::with_capacity(sources.len()),
            arrivals: level.dense.is_some().then(Vec::new),
            ledger,
            level: Rc::clone(&level),
        };
        if scan::applies(&level, 0) {
            wave.close_unused_lanes(&level);
        }
        for source in sources {
            wave.push_to(source.member, 1 << source.lane);
        }
        if matches!(wave.ledger, Ledger::Pieces { .. }) && !scan::applies(&level, 0) {
            wave.close_dead_ends(&level);
        }
        wave
    }

    /// Passes over the members that lie in a single piece. Without stars they lead nowhere.
    fn close_dead_ends(&mut self, level: &Level) {
        let memberships = level.memberships();
        for (member, missing) in self.missing.iter_mut() {
            *missing = if memberships.of(member).len() > 1 { *missing } else { 0 };
        }
    }

    /// The pieces that have news. With none, this worker is at rest.
    pub(super) fn touched(&mut self) -> &[Piece] {
        self.list_touched();
        &self.touched
    }

    /// The same, or `None` if they may be any and it would take a pass to find them.
    pub(super) fn listed(&self) -> Option<&[Piece]> {
        self.is_listed.then_some(&self.touched)
    }

    #[inline]
    pub(super) fn missing(&self, member: Member) -> u64 {
        self.missing[member]
    }

    /// On a dense level, what has been recorded since the last call. A member may be listed twice.
    pub(super) fn take_arrivals(&mut self) -> Vec<Arrival> {
        self.arrivals.as_mut().map(take).unwrap_or_default()
    }

    pub(super) fn into_ledger(self) -> Ledger {
        self.ledger
    }

    /// Tells a piece that `lanes` have reached its junction.
    #[inline]
    pub(super) fn hear(&mut self, piece: Piece, lanes: u64) {
        let had_news = self.news(piece) != 0;
        let heard = &mut self.at_pieces[piece].heard;
        if !had_news && lanes & !*heard != 0 {
            self.touched.push(piece);
        }
        *heard |= lanes;
    }

    /// [`Wave::hear`] for about so many pieces. Where they are many, those with news are not listed.
    pub(super) fn hear_all(&mut self, count: usize, reports: impl Iterator<Item = (Piece, u64)>) {
        if self.is_listed && count * THICK < self.at_pieces.len() {
            return reports.for_each(|(piece, lanes)| self.hear(piece, lanes));
        }
        reports.for_each(|(piece, lanes)| self.at_pieces[piece].heard |= lanes);
        self.is_listed = false;
    }

    /// The lanes that a piece has heard of since the last step began.
    #[inline]
    pub(super) fn news(&self, piece: Piece) -> u64 {
        self.at_pieces[piece].heard ^ self.at_pieces[self.level.opposite(piece)].offered
    }

    /// Finds the members at `distance` from what the pieces have heard, and lets their pieces hear of them.
    pub(super) fn step(&mut self, distance: u32) {
        let level = Rc::clone(&self.level);
        self.ledger.extend_to(distance, &level);
        self.list_touched();
        for &piece in &self.touched {
            let news = self.news(piece);
            self.ledger.record_news(piece, news, distance);
            self.at_pieces[level.opposite(piece)].offered |= news;
        }
        if scan::applies(&level, distance) {
            return self.scan(&level, distance);
        }
        if self.is_thick(&level) {
            return self.pull(&level, distance);
        }
        let mut touched = take(&mut self.touched);
        for piece in touched.drain(..).map(|piece| level.opposite(piece)) {
            let lanes = self.at_pieces[piece].offered;
            for member in level.pieces.of(piece) {
                self.push_to(member, lanes);
            }
        }
        self.touched = touched;
        self.record_pushed(distance);
    }

    /// Whether pulling pays.
    fn is_thick(&self, level: &Level) -> bool {
        let mut entries = 0;
        self.touched.iter().any(|&piece| {
            entries += level.pieces.of(level.opposite(piece)).len();
            entries * THICK > level.pieces.entries()
        })
    }

    /// Brings lanes to a member. [`Wave::record_pushed`] must follow before the next step.
    #[inline]
    pub(super) fn push_to(&mut self, member: Member, lanes: u64) {
        let lanes = lanes & self.missing[member];
        if lanes != 0 {
            self.missing[member] ^= lanes;
            self.pushed.push(Arrival { member, lanes });
        }
    }

    /// Records all that has been pushed as lying at `distance`, and lets the members' pieces hear of it.
    pub(super) fn record_pushed(&mut self, distance: u32) {
        let level = Rc::clone(&self.level);
        let mut pushed = take(&mut self.pushed);
        Arrival::merge(&mut pushed);
        self.record(&pushed, distance);
        for (at, &Arrival { member, lanes }) in pushed.iter().enumerate() {
            let memberships = level.memberships();
            if let Some(upcoming) = pushed.get(at + LOOKAHEAD) {
                visit_each(memberships.rows().row(upcoming.member.0), |piece| {
                    prefetch(&self.at_pieces[Piece(piece)])
                });
            }
            for piece in memberships.of(member) {
                self.hear(piece, lanes);
            }
        }
        pushed.clear();
        self.pushed = pushed;
    }

    /// Writes down arrivals, some of which may have no lane.
    fn record(&mut self, reached: &[Arrival], distance: u32) {
        self.ledger.record_arrivals(reached, distance);
        if let Some(arrivals) = &mut self.arrivals {
            arrivals.extend(reached.iter().filter(|arrival| arrival.lanes != 0));
        }
    }

    /// Lists the pieces that have news, in one pass without a branch, unless they are listed.
    fn list_touched(&mut self) {
        if self.is_listed {
            return;
        }
        let mut touched = take(&mut self.touched);
        touched.resize(self.at_pieces.len(), Piece(0));
        let mut count = 0;
        for piece in ids::first(self.at_pieces.len()) {
            touched[count] = piece;
            count += usize::from(self.news(piece) != 0);
        }
        touched.truncate(count);
        self.touched = touched;
        self.is_listed = true;
    }
}
