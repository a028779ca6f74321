//! The ways to work out a measure over all pairs, and what an answer says of the way that it took.

use std::fmt;

/// How [`Oracle::stats`](crate::Oracle::stats) finds the distances of all pairs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Exactly where that is quick, and else from a sample of pairs.
    Estimate,
    /// By a search from every hyperedge, in time quadratic in the size of a component.
    Exact,
    /// From a sample of pairs, even where it is quick to be exact.
    Sample,
}

/// Whether a [`Ranking`](super::Ranking) may come from a sample.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Precision {
    /// Exact in each component where that is quick, and sampled in the others. Quick is a count of work,
    /// never a time, so the choice is the same on every machine.
    #[default]
    Auto,
    /// Exact, however long it takes.
    Exact,
    /// Sampled even where it is quick to be exact. A sample that needs most of its component is still exact.
    Sampled,
}

/// How the values of a ranking were found. It displays as a sentence for the user.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Basis {
    /// Every value is exact.
    Exact,
    /// The oracle has only labels, and closeness is estimated from them, with no known error.
    Labels,
    /// Closeness is estimated in the large components, and exact in the others.
    #[non_exhaustive]
    Sampled {
        /// The hyperedges that were searched from.
        sources: u64,
        /// A bound, at three standard errors, on the mean relative error of `closeness` in each component.
        error: f64,
        /// The same for `harmonic`.
        harmonic_error: f64,
    },
    /// A sample chose the candidates for the top, and a search from each gave its exact values.
    #[non_exhaustive]
    Verified {
        /// The size of the sample.
        sources: u64,
        /// The candidates that were searched from.
        candidates: u64,
    },
    /// Betweenness is estimated in the large components, and exact in the others.
    #[non_exhaustive]
    SampledPaths {
        /// The sampled hyperedges whose paths to all others were counted.
        sources: u64,
        /// The number of highest values that `error` holds for, in each component.
        top: usize,
        /// Half the width of their intervals as a share of their values, on average, is at most this.
        error: f64,
    },
}

impl fmt::Display for Basis {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Basis::Exact => write!(formatter, "exact"),
            Basis::Labels => {
                write!(formatter, "estimated from the labels, which are all that this oracle has")
            }
            Basis::Sampled { sources, error, harmonic_error } => write!(
                formatter,
                "estimated from {sources} sampled sources, with a mean error of at most {} ({} for harmonic)",
                percent(error),
                percent(harmonic_error)
            ),
            Basis::Verified { sources, candidates } => write!(
                formatter,
                "exact for the top: {sources} sampled sources chose {candidates} candidates, and each was \
                 verified by a search"
            ),
            Basis::SampledPaths { sources, top, error } => write!(
                formatter,
                "estimated from {sources} sampled sources, with a relative error of {} in the top {top}: each \
                 interval holds with probability 95%, and theirs reach that far on average",
                percent(error)
            ),
        }
    }
}

/// A bound as a percentage, rounded up so that it stays a bound.
fn percent(share: f64) -> String {
    format!("{}%", (share * 1e5).ceil() / 1e3)
}
