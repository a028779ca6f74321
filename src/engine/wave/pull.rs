//! A step with a thick frontier: one pass over the members, each of which pulls from its pieces.
//!
//! Whether a member is still open, or is reached, is as good as random. So each loop lists those that go on to the
//! next without a branch, and the cache misses of many members overlap.

use super::Wave;
use crate::engine::ids::{Member, Piece};
use crate::engine::lanes::Arrival;
use crate::engine::level::Level;
use crate::prefetch::prefetch;
use crate::rows::visit_each;

/// So many members are taken at a time, and their pieces stay in the cache.
const BATCH: usize = 128;

impl Wave {
    /// Finds the members at `distance` from what the pieces offer, and lets their pieces hear of them.
    pub(super) fn pull(&mut self, level: &Level, distance: u32) {
        let memberships = level.memberships().rows();
        let mut open = [Member(0); BATCH];
        let mut reached = [Arrival::default(); BATCH];
        let members = self.missing.len() as u32;
        for first in (0..members).step_by(BATCH) {
            let end = members.min(first + BATCH as u32);
            let mut open_count = 0;
            for member in (first..end).map(Member) {
                open[open_count] = member;
                open_count += usize::from(self.missing[member] != 0);
            }
            if open_count > BATCH / 2 {
                for &piece in &memberships.ids()[memberships.span(first).start..memberships.span(end - 1).end]
                {
                    prefetch(&self.at_pieces[Piece(piece)]);
                }
            }

            let mut reached_count = 0;
            for &member in &open[..open_count] {
                let mut offered = 0;
                visit_each(memberships.row(member.0), |piece| {
                    offered |= self.at_pieces[Piece(piece)].offered
                });
                let lanes = offered & self.missing[member];
                self.missing[member] ^= lanes;
                reached[reached_count] = Arrival { member, lanes };
                reached_count += usize::from(lanes != 0);
            }

            for &Arrival { member, lanes } in &reached[..reached_count] {
                visit_each(memberships.row(member.0), |piece| self.at_pieces[Piece(piece)].heard |= lanes);
            }
            self.record(&reached[..reached_count], distance);
        }
        self.find_touched();
    }
}
