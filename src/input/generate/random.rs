//! Seeded random numbers. They are whole numbers only, so nothing depends on a machine's floating point.

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

pub(super) struct Random(Pcg64Mcg);

impl Random {
    pub(super) fn new(seed: u64) -> Self {
        Random(Pcg64Mcg::seed_from_u64(seed))
    }

    pub(super) fn below(&mut self, bound: u64) -> u64 {
        ((u128::from(self.0.next_u64()) * u128::from(bound)) >> 64) as u64
    }

    /// A number below `bound`, as the fourth power of a uniform one: k comes up about as often as k^(-3/4).
    pub(super) fn skewed(&mut self, bound: u64) -> u64 {
        let uniform = u128::from(self.0.next_u64());
        (0..4).fold(u128::from(bound) << 32, |value, _| (value * uniform) >> 64) as u64 >> 32
    }

    /// A number below `bound` by Zipf's law: each doubling of `k + offset` comes up equally often.
    pub(super) fn zipf(&mut self, bound: u64, offset: u64) -> u64 {
        let doublings = (bound + offset).div_ceil(offset).next_power_of_two().ilog2().max(1);
        loop {
            let start = offset << self.below(doublings.into());
            let shifted = start + self.below(start);
            // Within a doubling, the later numbers are turned down more often.
            if shifted < bound + offset && self.below(shifted) < start {
                return shifted - offset;
            }
        }
    }
}

/// A seeded order of the numbers below a count, which takes no memory.
pub(super) struct Shuffle {
    count: u64,
    keys: [u64; 3],
}

impl Shuffle {
    pub(super) fn new(count: u64, seed: u64) -> Self {
        let mut random = Random::new(seed);
        Shuffle { count, keys: [(); 3].map(|()| random.0.next_u64()) }
    }

    /// The number at a place below the count.
    ///
    /// Each step of the mix permutes the numbers below a power of two, and it is repeated until one is below the count.
    pub(super) fn at(&self, mut number: u64) -> u64 {
        let bits = self.count.next_power_of_two().ilog2();
        loop {
            for key in self.keys {
                number = number.wrapping_mul(key | 1).wrapping_add(key >> 32) & ((1 << bits) - 1);
                number ^= number >> (bits / 2 + 1);
            }
            if number < self.count {
                return number;
            }
        }
    }
}
