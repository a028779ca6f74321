//! Numbers of shortest paths, which can double with every step and so outgrow any machine type.
//!
//! A search carries several sources, each in a *lane*. [`Floats`] has a number for each, and [`Huge`] takes over,
//! one source at a time, where those are too small.

use std::array;
use std::ops::AddAssign;

/// A set of lanes, with a bit for each.
pub(super) type Lanes = u8;

/// The most sources that a search carries. Their numbers fill one cache line.
pub(super) const LANES: usize = Lanes::BITS as usize;

/// For each lane a number of paths, or the reciprocal of one. The default is 0.
pub(super) trait Counts: Copy + Default + AddAssign + Send + Sync {
    /// 1 in every lane.
    const ONE: Self;

    /// The same in these lanes, and 0 in the others, even where they hold no number.
    fn only(self, lanes: Lanes) -> Self;

    fn times(self, factor: f64) -> Self;

    /// `numerator / self`.
    fn under(self, numerator: f64) -> Self;

    /// `self × other` in each lane, which the caller knows to be of ordinary size.
    fn products(self, other: Self) -> [f64; LANES];

    /// Whether sums of them and of their reciprocals are still far from the limits of the type.
    fn are_safe(self) -> bool;

    /// Takes the numbers of `other` in these lanes.
    #[inline]
    fn set(&mut self, lanes: Lanes, other: Self) {
        *self = self.only(!lanes);
        *self += other.only(lanes);
    }
}

#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub(super) struct Floats([f64; LANES]);

/// For each set of lanes, a word of ones for each lane in it. It lets [`Counts::only`] do without a branch.
static MASKS: [[u64; LANES]; 1 << LANES] = {
    let mut masks = [[0; LANES]; 1 << LANES];
    let mut at = 0;
    while at < LANES << LANES {
        let (lanes, lane) = (at / LANES, at % LANES);
        masks[lanes][lane] = if lanes >> lane & 1 == 1 { u64::MAX } else { 0 };
        at += 1;
    }
    masks
};

impl AddAssign for Floats {
    #[inline]
    fn add_assign(&mut self, other: Floats) {
        for lane in 0..LANES {
            self.0[lane] += other.0[lane];
        }
    }
}

impl Counts for Floats {
    const ONE: Floats = Floats([1.0; LANES]);

    #[inline]
    fn only(self, lanes: Lanes) -> Floats {
        let mask = &MASKS[usize::from(lanes)];
        Floats(array::from_fn(|lane| f64::from_bits(self.0[lane].to_bits() & mask[lane])))
    }

    #[inline]
    fn times(self, factor: f64) -> Floats {
        Floats(array::from_fn(|lane| self.0[lane] * factor))
    }

    #[inline]
    fn under(self, numerator: f64) -> Floats {
        Floats(array::from_fn(|lane| numerator / self.0[lane]))
    }

    #[inline]
    fn products(self, other: Floats) -> [f64; LANES] {
        array::from_fn(|lane| self.0[lane] * other.0[lane])
    }

    #[inline]
    fn are_safe(self) -> bool {
        self.0.iter().fold(true, |safe, &count| safe & (count < 1e250))
    }
}

/// The base of [`Huge`]: 2^256. Scaling by a power of two loses nothing.
const BASE: f64 = f64::from_bits((1023 + 256) << 52);

/// `digits × BASE^exponent`, with the precision of `f64` and no limit that a search can reach. It has one lane.
///
/// Scaling a whole layer would not do, since the counts within one layer can be as far apart.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Huge {
    /// 0, or from 1 up to `BASE` in magnitude.
    digits: f64,
    exponent: i64,
}

impl Huge {
    fn new(mut digits: f64, mut exponent: i64) -> Huge {
        while digits.abs() >= BASE {
            digits /= BASE;
            exponent += 1;
        }
        while digits != 0.0 && digits.abs() < 1.0 {
            digits *= BASE;
            exponent -= 1;
        }
        Huge { digits, exponent }
    }

    /// The digits that it has when written with another exponent, or 0 if they are too small to matter.
    fn digits_at(self, exponent: i64) -> f64 {
        match self.exponent - exponent {
            shift @ -3..=3 => self.digits * BASE.powi(shift as i32),
            _ => 0.0,
        }
    }
}

impl AddAssign for Huge {
    fn add_assign(&mut self, other: Huge) {
        if self.digits == 0.0 {
            *self = other;
        } else if other.digits != 0.0 {
            let exponent = self.exponent.max(other.exponent);
            *self = Huge::new(self.digits_at(exponent) + other.digits_at(exponent), exponent);
        }
    }
}

impl Counts for Huge {
    const ONE: Huge = Huge { digits: 1.0, exponent: 0 };

    fn only(self, lanes: Lanes) -> Huge {
        if lanes & 1 == 1 { self } else { Huge::default() }
    }

    fn times(self, factor: f64) -> Huge {
        Huge::new(self.digits * factor, self.exponent)
    }

    fn under(self, numerator: f64) -> Huge {
        Huge::new(numerator / self.digits, -self.exponent)
    }

    fn products(self, other: Huge) -> [f64; LANES] {
        let mut products = [0.0; LANES];
        products[0] = Huge::new(self.digits * other.digits, self.exponent + other.exponent).digits_at(0);
        products
    }

    fn are_safe(self) -> bool {
        true
    }
}
