//! The test of adjacency. Whatever counts overlaps is given one.
//!
//! Two hyperedges are s-adjacent when they share at least s vertices. A *relative* adjacency also asks for a share of
//! their sizes. Either way each two sizes have a *need*: the least overlap at which they are adjacent. It never falls as
//! s or a size rises.

use crate::base::options::Options;

/// The adjacency of one level.
#[derive(Clone, Copy)]
pub(crate) struct Adjacency {
    s: u32,
    jaccard: Fraction,
    containment: Fraction,
}

impl Adjacency {
    /// The plain adjacency of a level, which is at least 1.
    pub(crate) fn plain(s: u32) -> Adjacency {
        Adjacency { s, jaccard: Fraction::ZERO, containment: Fraction::ZERO }
    }

    /// The adjacency of s = 1 under valid options.
    pub(crate) fn of(options: &Options) -> Adjacency {
        let [jaccard, containment] = [options.jaccard, options.containment].map(Fraction::of_decimal);
        Adjacency { s: 1, jaccard, containment }
    }

    /// The same at another level.
    #[inline]
    pub(crate) fn at(self, s: u32) -> Adjacency {
        Adjacency { s, ..self }
    }

    /// The test of the links that are found by counting at a level. One shared vertex always makes a junction or a star.
    #[inline]
    pub(crate) fn counted_at(self, s: u32) -> Adjacency {
        self.at(s.max(2))
    }

    /// Whether sizes have a say.
    #[inline]
    pub(crate) fn is_relative(self) -> bool {
        self.jaccard.numerator > 0 || self.containment.numerator > 0
    }

    /// Its level.
    #[inline]
    pub(crate) fn s(self) -> u32 {
        self.s
    }

    /// Whether any two hyperedges that overlap are adjacent.
    #[inline]
    pub(crate) fn one_vertex_joins(self) -> bool {
        self.s == 1 && !self.is_relative()
    }

    /// The least degree of a vertex that bears on adjacency. One that only one hyperedge has still counts towards its size.
    #[inline]
    pub(crate) fn least_degree(self) -> usize {
        if self.is_relative() { 1 } else { 2 }
    }

    /// Whether two hyperedges of these sizes are adjacent if they have this overlap.
    #[inline]
    pub(crate) fn holds(self, overlap: u32, [one, other]: [usize; 2]) -> bool {
        let (shared, one, other) = (u128::from(overlap), one as u128, other as u128);
        overlap >= self.s
            && self.jaccard.is_met_by(shared, (one + other).saturating_sub(shared))
            && self.containment.is_met_by(shared, one.min(other))
    }

    /// The least overlap for which it [holds](Adjacency::holds). That may be more than the two can share.
    #[inline]
    pub(crate) fn need(self, [one, other]: [usize; 2]) -> u32 {
        if !self.is_relative() {
            return self.s;
        }
        let Fraction { numerator, denominator } = self.jaccard;
        let of_sum = Fraction { numerator, denominator: numerator + denominator };
        self.s.max(of_sum.of(one + other)).max(self.containment.of(one.min(other)))
    }

    /// The least overlap of a hyperedge of this size with any neighbour.
    #[inline]
    pub(crate) fn least_overlap(self, size: usize) -> u32 {
        if self.is_relative() { self.s.max(self.jaccard.of(size)) } else { self.s }
    }
}

impl Default for Adjacency {
    fn default() -> Adjacency {
        Adjacency::plain(1)
    }
}

/// A share from 0 to 1, exactly.
#[derive(Clone, Copy)]
struct Fraction {
    numerator: u128,
    denominator: u128,
}

impl Fraction {
    const ZERO: Fraction = Fraction { numerator: 0, denominator: 1 };

    /// The shortest decimal that spells a number, so that 0.2 is one fifth.
    fn of_decimal(share: Option<f64>) -> Fraction {
        // No hyperedge is so large that a smaller share would ask for two vertices.
        let Some(decimal) = share.filter(|&share| share >= 1e-10).map(|share| share.to_string()) else {
            return Fraction::ZERO;
        };
        let decimals = decimal.split_once('.').map_or(0, |(_, decimals)| decimals.len());
        let numerator = decimal.replace('.', "").parse().expect("a share has only digits");
        Fraction { numerator, denominator: 10u128.pow(decimals as u32) }
    }

    #[inline]
    fn is_met_by(self, part: u128, whole: u128) -> bool {
        part * self.denominator >= whole * self.numerator
    }

    /// This share of a count, rounded up.
    #[inline]
    fn of(self, whole: usize) -> u32 {
        (whole as u128 * self.numerator).div_ceil(self.denominator) as u32
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn relative(jaccard: f64, containment: f64) -> Adjacency {
        Adjacency::of(&Options {
            jaccard: Some(jaccard),
            containment: Some(containment),
            ..Options::default()
        })
    }

    #[test]
    fn a_share_is_the_decimal_that_was_written() {
        // In floating point, 0.28 × 25 and 0.07 × 100 are both above 7.
        assert!(relative(0.2, 0.0).holds(1, [3, 3]) && !relative(0.2000000000000001, 0.0).holds(1, [3, 3]));
        assert_eq!(relative(0.28, 0.0).need([16, 16]), 7);
        assert_eq!(relative(0.0, 0.07).need([100, 5000]), 7);
        assert_eq!(relative(1.0, 1.0).need([9, 9]), 9);
        assert!(!relative(1e-300, 0.0).is_relative());
    }

    #[test]
    fn the_need_is_where_it_starts_to_hold() {
        for adjacency in [relative(0.3, 0.0), relative(0.0, 0.55).at(2), relative(1.0 / 3.0, 0.6).at(3)] {
            for sizes in (1..20).flat_map(|one| (1..20).map(move |other| [one, other])) {
                let need = adjacency.need(sizes);
                assert!(adjacency.holds(need, sizes) && !adjacency.holds(need - 1, sizes), "{sizes:?}");
                assert!(need as usize > sizes[1] || need >= adjacency.least_overlap(sizes[0]), "{sizes:?}");
            }
        }
    }
}
