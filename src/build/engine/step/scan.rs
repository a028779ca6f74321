//! A step on a level where each member has many pieces: two passes over the pieces.
//!
//! The members are then so few that a word for each stays in the cache, and the level need never list their pieces,
//! which would double its memory. But the second pass reads every piece that still misses a lane, however thin the
//! frontier. So only the first steps are taken this way.

use std::mem::take;

use super::{PieceLanes, SweepState};
use crate::build::engine::ids::{self, Member, Per, Piece};
use crate::build::engine::lanes::Arrival;
use crate::build::engine::level::Level;

/// A level is scanned if its members have so many pieces on average. Without scans, the searches of congress-bills take
/// 1.9 times as long.
const MANY_PIECES: usize = 16;
/// The last distance that is found this way.
const LAST_SCAN: u32 = 32;
/// After so many members a piece looks whether it has heard all that is new.
const RUN: usize = 32;

/// Whether the step for `distance` is a scan.
pub(super) fn applies(level: &Level, distance: u32) -> bool {
    distance <= LAST_SCAN
        && level.dense.is_none()
        && level.pieces.entries() > MANY_PIECES * level.hyperedges.len()
}

impl SweepState {
    /// Before the sources are pushed: counts the lanes that a piece's component does not use as heard and offered.
    pub(super) fn close_unused_lanes(&mut self, level: &Level) {
        for piece in ids::first::<Piece>(level.pieces.len()) {
            let unused = level.pieces.of(piece).next().map_or(0, |member| !self.missing[member]);
            self.at_pieces[piece].heard = unused;
            self.at_pieces[level.opposite(piece)].offered = unused;
        }
    }

    /// Finds the members at `distance` from what the touched pieces offer, and lets their pieces hear of them.
    pub(super) fn scan(&mut self, level: &Level, distance: u32) {
        let mut reaching: Per<Member, u64> = Per::filled(self.missing.len(), 0);
        for piece in self.touched.iter().map(|&piece| level.opposite(piece)) {
            let offered = self.at_pieces[piece].offered;
            for member in level.pieces.of(piece) {
                reaching[member] |= offered;
            }
        }
        for (member, lanes) in reaching.iter_mut() {
            *lanes &= self.missing[member];
            self.missing[member] ^= *lanes;
        }
        for source in take(&mut self.pushed) {
            reaching[source.member] |= source.lanes;
        }
        let reached = reaching.iter().filter(|&(_, &lanes)| lanes != 0);
        let reached: Vec<Arrival> = reached.map(|(member, &lanes)| Arrival { member, lanes }).collect();
        self.record(&reached, distance);

        let news = reached.iter().fold(0, |news, arrival| news | arrival.lanes);
        for (piece, PieceLanes { heard, .. }) in self.at_pieces.iter_mut() {
            for members in level.pieces.rows().row(piece.0).chunks(RUN) {
                if news & !*heard == 0 {
                    break;
                }
                *heard = members.iter().fold(*heard, |heard, &member| heard | reaching[Member(member)]);
            }
        }
        self.is_listed = false;
    }
}
