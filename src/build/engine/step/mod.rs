//! One worker's arithmetic in a sweep: 64 breadth-first searches in each machine word, with no dataflow.
//!
//! A step has two halves. Members that lanes have just reached tell their pieces, which *hear* those lanes.
//! In the next step each piece *offers* all that it has heard to the members opposite. Between the halves, the
//! caller lets the pieces of one junction hear of each other.
//!
//! Invariant: after the step for distance `d`, a member misses exactly the lanes that are farther than `d`.
//!
//! A thin frontier is pushed from pieces to their members, at a cost in proportion to it. A thick one is [`pull`]ed,
//! and where members have many pieces each the step is a [`scan`]. All three give the same. Memory is 16 bytes for
//! each piece and 8 for each member, and the [`SweepOutput`].

mod pull;
mod scan;

use std::mem::take;
use std::rc::Rc;

use super::ids::{self, Member, Per, Piece};
use super::lanes::{Arrival, Source, SweepOutput};
use super::level::Level;

/// Pulling pays once the frontier's pieces hold more than one in this many of the level's entries. Pushing alone, the
/// searches of threads-math-sx take 2.1 times as long, and those of tags-math-sx 2.0 times.
const THICK: usize = 8;

/// The lanes at one piece. A pull reads the one and writes the other, so they share a cache line.
#[derive(Clone, Copy, Default)]
struct PieceLanes {
    heard: u64,
    /// What the piece opposite had heard when the last step began.
    offered: u64,
}

/// The state of one sweep on one worker.
pub(super) struct SweepState {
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
    /// On a dense level, who has been reached since [`SweepState::take_arrivals`].
    arrivals: Option<Vec<Arrival>>,
    output: SweepOutput,
}

impl SweepState {
    /// A sweep before its first step, given the lanes in use in each member's component.
    pub(super) fn new(
        level: Rc<Level>,
        lanes: Per<Member, u64>,
        sources: &[Source],
        output: SweepOutput,
    ) -> Self {
        let mut state = SweepState {
            missing: lanes,
            at_pieces: Per::filled(level.pieces.len(), PieceLanes::default()),
            touched: Vec::new(),
            is_listed: true,
            pushed: Vec::with_capacity(sources.len()),
            arrivals: level.dense.is_some().then(Vec::new),
            output,
            level: Rc::clone(&level),
        };
        if scan::applies(&level, 0) {
            state.close_unused_lanes(&level);
        }
        for source in sources {
            state.push_to(source.member, 1 << source.lane);
        }
        state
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

    pub(super) fn into_output(self) -> SweepOutput {
        self.output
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

    /// The lanes that a piece has heard of since the last step began.
    #[inline]
    pub(super) fn news(&self, piece: Piece) -> u64 {
        self.at_pieces[piece].heard ^ self.at_pieces[self.level.opposite(piece)].offered
    }

    /// Finds the members at `distance` from what the pieces have heard, and lets their pieces hear of them.
    pub(super) fn step(&mut self, distance: u32) {
        let level = Rc::clone(&self.level);
        self.output.extend_to(distance, &level);
        self.list_touched();
        for &piece in &self.touched {
            let news = self.news(piece);
            self.output.record_news(piece, news, distance);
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

    /// Brings lanes to a member. [`SweepState::record_pushed`] must follow before the next step.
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
        for &Arrival { member, lanes } in &pushed {
            for piece in level.memberships().of(member) {
                self.hear(piece, lanes);
            }
        }
        pushed.clear();
        self.pushed = pushed;
    }

    /// Writes down arrivals.
    fn record(&mut self, reached: &[Arrival], distance: u32) {
        self.output.record_arrivals(reached, distance);
        if let Some(arrivals) = &mut self.arrivals {
            arrivals.extend(reached);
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
