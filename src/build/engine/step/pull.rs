//! A step with a thick frontier: one pass over the members, each of which pulls from its pieces.

use super::SweepState;
use crate::base::prefetch::prefetch;
use crate::build::engine::ids::Member;
use crate::build::engine::lanes::Arrival;
use crate::build::engine::level::Level;

/// The arrivals of so many members are recorded at a time.
const BATCH: u32 = 256;
/// More pieces than this do not stay in the cache, and are fetched ahead. Without that, the searches of threads-x12 take
/// 1.25 times as long.
const CACHED: usize = 1 << 15;
/// By so many entries.
const LOOKAHEAD: usize = 96;

impl SweepState {
    /// Finds the members at `distance` from what the pieces offer, and lets their pieces hear of them.
    pub(super) fn pull(&mut self, level: &Level, distance: u32) {
        let memberships = level.memberships().rows();
        let entries = memberships.ids();
        let ahead = entries.get(LOOKAHEAD..).filter(|_| self.at_pieces.len() > CACHED).unwrap_or_default();
        let members = self.missing.len() as u32;
        let mut arrivals = Vec::new();
        for first in (0..members).step_by(BATCH as usize) {
            let end = members.min(first + BATCH);
            let (missing, at_pieces) = (self.missing.values_mut(), self.at_pieces.values_mut());
            arrivals.clear();
            for (member, missing) in
                (first..end).zip(&mut missing[first as usize..]).filter(|open| *open.1 != 0)
            {
                let span = memberships.span(member);
                let pieces = &entries[span.clone()];
                let mut offered = 0;
                for (&piece, entry) in pieces.iter().zip(span) {
                    if let Some(&later) = ahead.get(entry) {
                        prefetch(&at_pieces[later as usize]);
                    }
                    offered |= at_pieces[piece as usize].offered;
                }
                let lanes = offered & *missing;
                if lanes != 0 {
                    *missing ^= lanes;
                    pieces.iter().for_each(|&piece| at_pieces[piece as usize].heard |= lanes);
                    arrivals.push(Arrival { member: Member(member), lanes });
                }
            }
            self.record(&arrivals, distance);
        }
        self.is_listed = false;
    }
}
