//! What a sample of sources shows of one hyperedge, and how far that may be off.
//!
//! The error of a mean grows with the spread of its terms, and `mean × mean of reciprocals − 1` measures that spread from
//! sums that are kept anyway.

use crate::analysis::totals::Totals;
use crate::oracle::Reach;

/// A number for each of the two measures that are estimated.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct PerMeasure<T> {
    pub(super) mean: T,
    pub(super) harmonic: T,
}

/// An estimate before any offset.
pub(super) struct RawEstimate {
    /// The mean of the distances, and the mean of their reciprocals.
    pub(super) means: PerMeasure<f64>,
    /// About the standard error of each, as a share of it.
    pub(super) units: PerMeasure<f64>,
}

impl RawEstimate {
    /// `totals` are of the distances to so many `sources`.
    pub(super) fn new(totals: &Totals, sources: usize) -> RawEstimate {
        let Reach { mean, harmonic, .. } = totals.reach(sources as u32);
        let sources = sources as f64;
        let mean_reciprocal = harmonic / sources;
        let spread = (mean * mean_reciprocal - 1.0).max(0.0);
        // Even with no spread, one source in so many may be unlike all that were drawn.
        let unit = ((spread + 1.0 / sources) / sources).sqrt();
        RawEstimate {
            means: PerMeasure { mean, harmonic: mean_reciprocal },
            units: PerMeasure { mean: unit, harmonic: unit },
        }
    }
}
