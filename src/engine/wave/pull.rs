//! A step with a thick frontier: one pass over the members, each of which pulls from its pieces.
//!
//! Most members lie in a few pieces, and the end of a loop over those would be mispredicted. So the members of a batch
//! are first sorted by their number of pieces, and each number has a loop of its own, without a branch.

use super::Wave;
use crate::engine::ids::{Member, Piece};
use crate::engine::lanes::Arrival;
use crate::engine::level::Level;
use crate::prefetch::prefetch;
use crate::rows::Rows;

/// So many members are taken at a time, and their pieces stay in the cache.
const BATCH: usize = 256;
/// The lanes of so few pieces stay in the cache, and fetching them ahead only costs time.
const CACHED: usize = 1 << 15;
/// The members in so many pieces or more share one loop.
const MANY: usize = 5;

/// The members of a batch, by their number of pieces. Those that miss no lane count as having none.
struct ByPieces {
    members: [[Member; BATCH]; MANY + 1],
    counts: [usize; MANY + 1],
}

impl ByPieces {
    #[inline]
    fn add(&mut self, member: Member, pieces: usize) {
        let count = &mut self.counts[pieces.min(MANY)];
        self.members[pieces.min(MANY)][*count % BATCH] = member;
        *count += 1;
    }

    #[inline]
    fn with(&self, pieces: usize) -> &[Member] {
        &self.members[pieces][..self.counts[pieces]]
    }
}

impl Wave {
    /// Finds the members at `distance` from what the pieces offer, and lets their pieces hear of them.
    pub(super) fn pull(&mut self, level: &Level, distance: u32) {
        let memberships = level.memberships().rows();
        let mut open = ByPieces { members: [[Member(0); BATCH]; MANY + 1], counts: [0; MANY + 1] };
        let mut arrivals = [Arrival::default(); BATCH];
        let members = self.missing.len() as u32;
        let is_large = self.at_pieces.len() > CACHED;
        for first in (0..members).step_by(BATCH) {
            open.counts.fill(0);
            let end = members.min(first + BATCH as u32);
            for member in (first..end).map(Member) {
                open.add(member, memberships.span(member.0).len() * usize::from(self.missing[member] != 0));
            }
            if is_large && open.counts[0] < BATCH / 2 {
                for &piece in &memberships.ids()[memberships.span(first).start..memberships.span(end - 1).end]
                {
                    prefetch(&self.at_pieces[Piece(piece)]);
                }
            }
            self.pull_each::<1>(open.with(1), memberships, &mut arrivals, distance);
            self.pull_each::<2>(open.with(2), memberships, &mut arrivals, distance);
            self.pull_each::<3>(open.with(3), memberships, &mut arrivals, distance);
            self.pull_each::<4>(open.with(4), memberships, &mut arrivals, distance);
            self.pull_each::<MANY>(open.with(MANY), memberships, &mut arrivals, distance);
        }
        self.is_listed = false;
    }

    /// Pulls for `members` that lie in so many `PIECES`. `arrivals` is room for what reaches them.
    #[inline(never)]
    fn pull_each<const PIECES: usize>(
        &mut self,
        members: &[Member],
        memberships: &Rows,
        arrivals: &mut [Arrival; BATCH],
        distance: u32,
    ) {
        let (missing, at_pieces) = (self.missing.values_mut(), self.at_pieces.values_mut());
        for (&member, arrival) in members.iter().zip(arrivals.iter_mut()) {
            let pieces = memberships.row(member.0);
            let pieces = if PIECES < MANY { &pieces[..PIECES] } else { pieces };
            let offered = pieces.iter().fold(0, |lanes, &piece| lanes | at_pieces[piece as usize].offered);
            let missing = &mut missing[member.0 as usize];
            let lanes = offered & *missing;
            *missing ^= lanes;
            if PIECES < MANY || lanes != 0 {
                for &piece in pieces {
                    at_pieces[piece as usize].heard |= lanes;
                }
            }
            *arrival = Arrival { member, lanes };
        }
        self.record(&arrivals[..members.len()], distance);
    }
}
