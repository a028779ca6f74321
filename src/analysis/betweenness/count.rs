//! Numbers of shortest paths, which can double with every step and so outgrow any machine type.

use std::ops::AddAssign;

/// A number of paths, or the reciprocal of one. The default is 0.
pub(super) trait Count: Copy + Default + AddAssign {
    const ONE: Self;

    fn is_zero(self) -> bool;

    fn times(self, factor: f64) -> Self;

    /// `numerator / self`.
    fn under(self, numerator: f64) -> Self;

    /// `self × other`, which the caller knows to be of ordinary size.
    fn product(self, other: Self) -> f64;

    /// Whether sums of it and of its reciprocal are still far from the limits of the type.
    fn is_safe(self) -> bool;
}

impl Count for f64 {
    const ONE: f64 = 1.0;

    fn is_zero(self) -> bool {
        self == 0.0
    }

    fn times(self, factor: f64) -> f64 {
        self * factor
    }

    fn under(self, numerator: f64) -> f64 {
        numerator / self
    }

    fn product(self, other: f64) -> f64 {
        self * other
    }

    fn is_safe(self) -> bool {
        self < 1e250
    }
}

/// The base of [`Huge`]: 2^256. Scaling by a power of two loses nothing.
const BASE: f64 = f64::from_bits((1023 + 256) << 52);

/// `digits × BASE^exponent`, with the precision of `f64` and no limit that a search can reach.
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

impl Count for Huge {
    const ONE: Huge = Huge { digits: 1.0, exponent: 0 };

    fn is_zero(self) -> bool {
        self.digits == 0.0
    }

    fn times(self, factor: f64) -> Huge {
        Huge::new(self.digits * factor, self.exponent)
    }

    fn under(self, numerator: f64) -> Huge {
        Huge::new(numerator / self.digits, -self.exponent)
    }

    fn product(self, other: Huge) -> f64 {
        Huge::new(self.digits * other.digits, self.exponent + other.exponent).digits_at(0)
    }

    fn is_safe(self) -> bool {
        true
    }
}
