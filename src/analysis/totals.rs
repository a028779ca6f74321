//! The distances from one hyperedge to the rest of its component, summed up.

use crate::oracle::Reach;

/// Reciprocals add up in fixed point, so that their sum does not depend on the order of its terms.
const ONE: u128 = 1 << 64;

/// The exact sums of some distances, none of which is 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Totals {
    pub(super) sum: u64,
    pub(super) greatest: u32,
    reciprocals: u128,
}

impl Totals {
    /// The totals of one distance.
    pub(super) fn of(distance: u32) -> Totals {
        Totals { sum: distance.into(), greatest: distance, reciprocals: ONE / u128::from(distance) }
    }

    /// Adds `other` one or more times.
    #[inline]
    pub(super) fn add(&mut self, other: &Totals, times: u32) {
        self.sum += other.sum * u64::from(times);
        self.greatest = self.greatest.max(other.greatest);
        self.reciprocals += other.reciprocals * u128::from(times);
    }

    /// What these totals say, if they are of `count` distances.
    pub(super) fn reach(&self, count: u32) -> Reach {
        Reach {
            mean: self.sum as f64 / f64::from(count),
            harmonic: self.reciprocals as f64 / ONE as f64,
            eccentricity_lower: self.greatest,
            eccentricity_upper: self.greatest,
        }
    }
}
