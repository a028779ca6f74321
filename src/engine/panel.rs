//! A *panel*: up to 256 hyperedges against which any other is tested for adjacency in one pass over its vertices.
//!
//! Each hyperedge of the panel has a *seat*, and each vertex a bit mask of the seats that hold it. Adding up the
//! masks of a hyperedge's vertices in bit-sliced counters gives its overlap with all seats at once. That takes
//! time in proportion to its size, however many hyperedges its vertices have, and no index.
//!
//! Memory is four bytes for each rank, and 32 for each vertex of the panel.

use std::ops::{BitAnd, BitOr, BitXor, Not};

use super::mesh::Mesh;
use super::records;
use super::shared::Shared;
use crate::bits::ones;
use crate::cluster::Packet;
use crate::error::Result;

/// The number of hyperedges in a full panel.
pub(crate) const SEATS: usize = 256;
/// About how many ids all workers together broadcast in one round, at most.
const ROUND_IDS: usize = 1 << 21;

/// A set of seats.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Seats(pub(crate) [u64; SEATS / 64]);

impl Seats {
    pub(crate) const NONE: Seats = Seats([0; SEATS / 64]);

    #[inline]
    pub(crate) fn insert(&mut self, seat: usize) {
        self.0[seat / 64] |= 1 << (seat % 64);
    }

    #[inline]
    pub(crate) fn remove(&mut self, seat: usize) {
        self.0[seat / 64] &= !(1 << (seat % 64));
    }

    #[inline]
    pub(crate) fn is_empty(self) -> bool {
        self.0.iter().fold(0, |any, word| any | word) == 0
    }

    #[inline]
    pub(crate) fn len(self) -> u32 {
        self.0.iter().map(|word| word.count_ones()).sum()
    }

    #[inline]
    pub(crate) fn iter(self) -> impl Iterator<Item = usize> {
        (0..self.0.len()).flat_map(move |at| ones(self.0[at]).map(move |bit| 64 * at + bit as usize))
    }
}

macro_rules! word_by_word {
    ($($operator:ident $method:ident),*) => {$(
        impl $operator for Seats {
            type Output = Seats;

            #[inline(always)]
            fn $method(self, other: Seats) -> Seats {
                let ([a, b, c, d], [e, f, g, h]) = (self.0, other.0);
                Seats([a.$method(e), b.$method(f), c.$method(g), d.$method(h)])
            }
        }
    )*};
}

word_by_word!(BitAnd bitand, BitOr bitor, BitXor bitxor);

impl Not for Seats {
    type Output = Seats;

    #[inline(always)]
    fn not(self) -> Seats {
        self ^ Seats([u64::MAX; SEATS / 64])
    }
}

/// A hyperedge of any worker, on its way to a seat.
#[derive(Clone, Copy)]
pub(crate) struct Sitter<'a> {
    /// Whatever its sender has to say of it.
    pub(crate) note: u64,
    pub(crate) ranks: &'a [u32],
}

/// The hyperedges that are seated now.
pub(crate) struct Panel {
    /// For each rank, its place in `masks`. Place 0 is empty.
    places: Vec<u32>,
    masks: Vec<Seats>,
    /// The ranks that have a place.
    ranks: Vec<u32>,
}

impl Panel {
    pub(crate) fn new(ranks: u32) -> Self {
        Panel { places: vec![0; ranks as usize], masks: vec![Seats::NONE], ranks: Vec::new() }
    }

    /// Seats at most [`SEATS`] hyperedges, in place of those before.
    pub(crate) fn seat(&mut self, sitters: &[Sitter]) {
        for rank in self.ranks.drain(..) {
            self.places[rank as usize] = 0;
        }
        self.masks.truncate(1);
        for (seat, sitter) in sitters.iter().enumerate() {
            for &rank in sitter.ranks {
                let place = &mut self.places[rank as usize];
                if *place == 0 {
                    *place = self.masks.len() as u32;
                    self.masks.push(Seats::NONE);
                    self.ranks.push(rank);
                }
                self.masks[*place as usize].insert(seat);
            }
        }
    }

    /// The seats that hold at least `s` of `ranks`, for s from 1 to 256.
    #[inline]
    pub(crate) fn adjacent(&self, ranks: &[u32], s: u32) -> Seats {
        match s {
            0..=2 => self.count::<1>(ranks, s),
            3..=4 => self.count::<2>(ranks, s),
            5..=8 => self.count::<3>(ranks, s),
            9..=16 => self.count::<4>(ranks, s),
            _ => self.count::<8>(ranks, s),
        }
    }

    /// Counters of `BITS` bits start `s` short of their limit, so those that overflow are the answer.
    #[inline]
    fn count<const BITS: usize>(&self, ranks: &[u32], s: u32) -> Seats {
        let start = (1 << BITS) - s;
        let mut counters = [Seats::NONE; BITS];
        for (bit, counter) in counters.iter_mut().enumerate() {
            if start >> bit & 1 == 1 {
                *counter = !Seats::NONE;
            }
        }
        let mut overflowed = Seats::NONE;
        let mask = |rank: u32| self.masks[self.places[rank as usize] as usize];
        // Two masks and the lowest bit make a sum and one carry, so the higher bits take half the work.
        let mut add_both = |one: Seats, other: Seats| {
            let either = one ^ other;
            let mut carry = one & other | counters[0] & either;
            counters[0] = counters[0] ^ either;
            for counter in &mut counters[1..] {
                let sum = *counter ^ carry;
                carry = *counter & carry;
                *counter = sum;
            }
            overflowed = overflowed | carry;
        };
        let (pairs, odd) = ranks.as_chunks();
        for &[one, other] in pairs {
            add_both(mask(one), mask(other));
        }
        if let &[last] = odd {
            add_both(mask(last), Seats::NONE);
        }
        overflowed
    }
}

/// Hyperedges of all workers, which every worker has in the same order.
pub(crate) struct Round(Vec<Packet>);

impl Round {
    /// Broadcasts the next of this worker's `(row, note)`: at most `most`, and fewer if they are large.
    pub(crate) fn broadcast(
        mesh: &mut Mesh,
        shared: &Shared,
        rows: &mut dyn Iterator<Item = (u32, u64)>,
        most: usize,
    ) -> Result<Round> {
        let mut packet = Packet::default();
        for (row, note) in rows.take(most) {
            records::put(&mut packet.ids, [], shared.rows.row(row));
            packet.words.push(note);
            if packet.ids.len() > ROUND_IDS / mesh.peers() {
                break;
            }
        }
        Ok(Round(mesh.broadcast(packet)?))
    }

    pub(crate) fn sitters(&self) -> Vec<Sitter<'_>> {
        let all = self.0.iter().flat_map(|packet| records::all::<0>(&packet.ids).zip(&packet.words));
        all.map(|((_, ranks), &note)| Sitter { note, ranks }).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_seat_is_adjacent_from_an_overlap_of_s_on() {
        // Seat i holds the ranks below i, so it shares min(i, 40) with the ranks below 40.
        let ranks: Vec<u32> = (0..300).collect();
        let sitters: Vec<_> = (0..SEATS).map(|seat| Sitter { note: 0, ranks: &ranks[..seat] }).collect();
        let mut panel = Panel::new(300);
        panel.seat(&[Sitter { note: 0, ranks: &ranks }]);
        panel.seat(&sitters);
        for s in 1..=40 {
            assert!(panel.adjacent(&ranks[..40], s).iter().eq(s as usize..SEATS), "s = {s}");
        }
        assert!(panel.adjacent(&ranks[..7], 7).iter().eq(7..SEATS));
        assert!(panel.adjacent(&ranks[..40], 41).is_empty());
        assert!(panel.adjacent(&ranks, 250).iter().eq(250..SEATS));
    }
}
