//! A *panel*: up to 256 hyperedges against which any other is tested for adjacency in one pass over its vertices.
//!
//! Each hyperedge of the panel has a slot, and each vertex a bit mask of the slots that have it. Adding up the
//! masks of a hyperedge's vertices in bit-sliced counters gives its overlap with all slots at once. That takes
//! time in proportion to its size, however many hyperedges its vertices have, and no index.
//!
//! With a byte for each count in place of bit slices, ratings-10k takes over 1.8 times as long to build.
//!
//! Memory is four bytes for each vertex of the hypergraph, and 32 for each of the panel.

use std::ops::{BitAnd, BitOr, BitXor, Not};

use hashbrown::HashMap;

use super::adjacency::Adjacency;
use crate::base::bits::ones;

/// The number of hyperedges in a full panel.
pub(crate) const SLOTS: usize = 256;

/// A set of slots.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Slots([u64; SLOTS / 64]);

impl Slots {
    pub(crate) const NONE: Slots = Slots([0; SLOTS / 64]);

    #[inline]
    pub(crate) fn insert(&mut self, slot: usize) {
        self.0[slot / 64] |= 1 << (slot % 64);
    }

    #[inline]
    pub(crate) fn remove(&mut self, slot: usize) {
        self.0[slot / 64] &= !(1 << (slot % 64));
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
        impl $operator for Slots {
            type Output = Slots;

            #[inline(always)]
            fn $method(self, other: Slots) -> Slots {
                let ([a, b, c, d], [e, f, g, h]) = (self.0, other.0);
                Slots([a.$method(e), b.$method(f), c.$method(g), d.$method(h)])
            }
        }
    )*};
}

word_by_word!(BitAnd bitand, BitOr bitor, BitXor bitxor);

impl Not for Slots {
    type Output = Slots;

    #[inline(always)]
    fn not(self) -> Slots {
        self ^ Slots([u64::MAX; SLOTS / 64])
    }
}

/// The hyperedges that fill the slots now.
pub(crate) struct Panel {
    /// For each vertex, its place in `masks`. Place 0 is empty.
    places: Vec<u32>,
    masks: Vec<Slots>,
    /// The vertices that have a place.
    vertices: Vec<u32>,
    /// The size of each slot's hyperedge.
    sizes: Vec<usize>,
    /// Under a relative adjacency, where the counters start for each level and size that has been tested.
    starts: HashMap<(u32, usize), Vec<Slots>>,
}

impl Panel {
    pub(crate) fn new(vertex_count: u32) -> Self {
        Panel {
            places: vec![0; vertex_count as usize],
            masks: vec![Slots::NONE],
            vertices: Vec::new(),
            sizes: Vec::new(),
            starts: HashMap::new(),
        }
    }

    /// Takes the vertices of at most [`SLOTS`] hyperedges, in place of those before.
    pub(crate) fn fill(&mut self, hyperedges: &[&[u32]]) {
        for vertex in self.vertices.drain(..) {
            self.places[vertex as usize] = 0;
        }
        self.masks.truncate(1);
        self.sizes = hyperedges.iter().map(|vertices| vertices.len()).collect();
        self.starts.clear();
        for (slot, &vertices) in hyperedges.iter().enumerate() {
            for &vertex in vertices {
                let place = &mut self.places[vertex as usize];
                if *place == 0 {
                    *place = self.masks.len() as u32;
                    self.masks.push(Slots::NONE);
                    self.vertices.push(vertex);
                }
                self.masks[*place as usize].insert(slot);
            }
        }
    }

    /// The slots that are adjacent to a hyperedge with these `vertices`, at a level of up to 256. All calls between two
    /// fillings have one adjacency, but for its level.
    #[inline]
    pub(crate) fn adjacent(&mut self, vertices: &[u32], adjacency: Adjacency) -> Slots {
        if adjacency.is_relative() {
            return match vertices.len() {
                0..0xff => self.count_by_sizes::<8>(vertices, adjacency),
                0xff..0xffff => self.count_by_sizes::<16>(vertices, adjacency),
                _ => self.count_by_sizes::<32>(vertices, adjacency),
            };
        }
        // Always taking 8 bits makes the build of disease-chemical 1.7 times as long.
        match adjacency.least_overlap(vertices.len()) {
            s @ 0..=2 => self.count(vertices, start_of_all::<1>(s)),
            s @ 3..=4 => self.count(vertices, start_of_all::<2>(s)),
            s @ 5..=8 => self.count(vertices, start_of_all::<3>(s)),
            s @ 9..=16 => self.count(vertices, start_of_all::<4>(s)),
            s => self.count(vertices, start_of_all::<8>(s)),
        }
    }

    /// Each slot's counter starts at its own need. There are fewer `vertices` than `BITS` bits count.
    fn count_by_sizes<const BITS: usize>(&mut self, vertices: &[u32], adjacency: Adjacency) -> Slots {
        let size = vertices.len();
        let start = self.starts.entry((adjacency.s(), size)).or_insert_with(|| {
            let mut counters = vec![Slots::NONE; BITS];
            for (slot, &own_size) in self.sizes.iter().enumerate() {
                let start = (1u64 << BITS).saturating_sub(adjacency.need([size, own_size]).into());
                ones(start).for_each(|bit| counters[bit as usize].insert(slot));
            }
            counters
        });
        let start = std::array::from_fn(|bit| start[bit]);
        self.count::<BITS>(vertices, start)
    }

    /// The `counters` start as far short of their limit as a slot needs, so those that overflow are the answer.
    #[inline]
    fn count<const BITS: usize>(&self, vertices: &[u32], mut counters: [Slots; BITS]) -> Slots {
        let mut overflowed = Slots::NONE;
        let mask = |vertex: u32| self.masks[self.places[vertex as usize] as usize];
        // Two masks and the lowest bit make a sum and one carry, so the higher bits take half the work.
        let mut add_both = |one: Slots, other: Slots| {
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
        let (pairs, odd) = vertices.as_chunks();
        for &[one, other] in pairs {
            add_both(mask(one), mask(other));
        }
        if let &[last] = odd {
            add_both(mask(last), Slots::NONE);
        }
        overflowed
    }
}

/// Counters that all start `s` short of their limit.
#[inline]
fn start_of_all<const BITS: usize>(s: u32) -> [Slots; BITS] {
    let start = (1 << BITS) - s;
    std::array::from_fn(|bit| if start >> bit & 1 == 1 { !Slots::NONE } else { Slots::NONE })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_slot_is_adjacent_from_an_overlap_of_s_on() {
        // Slot i holds the vertices below i, so it shares min(i, 40) with the vertices below 40.
        let vertices: Vec<u32> = (0..300).collect();
        let hyperedges: Vec<_> = (0..SLOTS).map(|slot| &vertices[..slot]).collect();
        let mut panel = Panel::new(300);
        panel.fill(&[&vertices]);
        panel.fill(&hyperedges);
        for s in 1..=40 {
            assert!(
                panel.adjacent(&vertices[..40], Adjacency::plain(s)).iter().eq(s as usize..SLOTS),
                "s = {s}"
            );
        }
        assert!(panel.adjacent(&vertices[..7], Adjacency::plain(7)).iter().eq(7..SLOTS));
        assert!(panel.adjacent(&vertices[..40], Adjacency::plain(41)).is_empty());
        assert!(panel.adjacent(&vertices, Adjacency::plain(250)).iter().eq(250..SLOTS));
    }

    #[test]
    fn under_a_relative_adjacency_each_slot_has_its_own_need() {
        let vertices: Vec<u32> = (0..600).collect();
        let mut panel = Panel::new(600);
        panel.fill(&Vec::from_iter((0..SLOTS).map(|slot| &vertices[..2 * slot])));
        let adjacency = Adjacency::of(&crate::Options { jaccard: Some(0.5), ..Default::default() });
        assert!(panel.adjacent(&vertices[..40], adjacency).iter().eq(10..=40));
        assert!(panel.adjacent(&vertices[..40], adjacency.at(30)).iter().eq(15..=40));
        assert!(panel.adjacent(&vertices, adjacency).iter().eq(150..SLOTS));
    }
}
