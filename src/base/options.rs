//! The options that decide an oracle's answers. The manifest records them.

use serde::{Deserialize, Serialize};

use crate::base::error::{Error, Result};
use crate::base::limits::{MAX_BUDGET, MAX_S};
use crate::base::message::{message, option};

/// What to build. The same input and options give the same answers on any number of workers.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Options {
    /// The highest s to estimate for. Exact answers take any s, unless the oracle has only labels.
    pub s_max: u32,
    /// Label entries for each hyperedge, over all s together.
    pub budget: u32,
    /// Ignore `budget`, and take the least one at which [`Info::expected_error`](crate::Info::expected_error) is
    /// at most this. The oracle records that one as its `budget`.
    #[serde(default)]
    pub target_error: Option<f64>,
    /// Seeds every random choice.
    pub seed: u64,
    /// Keep only what estimates between hyperedges need: no incidences, no junctions.
    pub labels_only: bool,
    /// Swap vertices and hyperedges.
    pub dual: bool,
    /// Merge identical hyperedges into the first of them.
    pub dedup: bool,
    /// Adjacent hyperedges also share at least this part, from 0 to 1, of the vertices that either has.
    #[serde(default)]
    pub jaccard: Option<f64>,
    /// Adjacent hyperedges also share at least this part of the vertices of the smaller.
    #[serde(default)]
    pub containment: Option<f64>,
    /// How many landmarks each component gets.
    pub assignment: Assignment,
    /// The weight of a component's size. `None` is the paper's value for the assignment.
    pub alpha: Option<f64>,
    /// The weight of a component's s. `None` is the paper's value for the assignment.
    pub beta: Option<f64>,
    /// Components of at most this many hyperedges get no landmarks. `None` is 4 under the paper's
    /// assignments, and no such limit under [`Assignment::Even`] and [`Assignment::Probed`].
    pub d_min: Option<u32>,
    /// Which hyperedges of a component become its landmarks.
    pub selection: Selection,
    /// The share of a component that [`Selection::Bestcover`] and [`Selection::Betweenness`] sample.
    pub sample_fraction: f64,
    /// How an estimate is placed between the bounds.
    pub estimator: Estimator,
}

impl Default for Options {
    fn default() -> Self {
        Options {
            s_max: 10,
            budget: 30,
            target_error: None,
            seed: 0,
            labels_only: false,
            dual: false,
            dedup: false,
            jaccard: None,
            containment: None,
            assignment: Assignment::Probed,
            alpha: None,
            beta: None,
            d_min: None,
            selection: Selection::Cover,
            sample_fraction: 0.4,
            estimator: Estimator::Calibrated,
        }
    }
}

impl Options {
    /// The paper's algorithm and defaults: sampling with α 0.2 and β 0.6, degree, midpoint, d-min 4.
    pub fn paper() -> Self {
        Options {
            assignment: Assignment::Sampling,
            selection: Selection::Degree,
            estimator: Estimator::Midpoint,
            ..Options::default()
        }
    }

    /// The options that decide exact answers, with the others at their defaults.
    #[cfg(feature = "build")]
    pub(crate) fn for_exact_answers(&self) -> Options {
        let Options { s_max, seed, dual, dedup, jaccard, containment, .. } = *self;
        Options { s_max, seed, dual, dedup, jaccard, containment, ..Options::default() }
    }

    /// α and β as they apply.
    pub(crate) fn weights(&self) -> (f64, f64) {
        let (alpha, beta) = match self.assignment {
            Assignment::Rankagg => (0.5, 0.5),
            _ => (0.2, 0.6),
        };
        (self.alpha.unwrap_or(alpha), self.beta.unwrap_or(beta))
    }

    /// The size up to which a component gets no landmarks, as it applies.
    #[cfg(feature = "build")]
    pub(crate) fn small_size(&self) -> u32 {
        self.d_min.unwrap_or(if self.assignment.is_even() { 0 } else { 4 })
    }

    /// The assignment and selection as they apply: `probed` and `cover` work only together.
    #[cfg(feature = "build")]
    pub(crate) fn strategy(&self) -> (Assignment, Selection) {
        match (self.assignment, self.selection) {
            (Assignment::Probed, Selection::Cover) => (Assignment::Probed, Selection::Cover),
            (Assignment::Probed, selection) => (Assignment::Even, selection),
            (assignment, Selection::Cover) => (assignment, Selection::Spread),
            others => others,
        }
    }

    /// Whether components get pivots where lanes would not make them exact.
    #[cfg(feature = "build")]
    pub(crate) fn uses_pivots(&self) -> bool {
        self.strategy() == (Assignment::Probed, Selection::Cover)
    }

    /// Whether the selection reads a hyperedge's neighbours from its level, which must then hold every link.
    #[cfg(feature = "build")]
    pub(crate) fn needs_all_links(&self) -> bool {
        !self.uses_pivots()
    }

    /// Refuses values that are out of range.
    pub(crate) fn validate(&self) -> Result<()> {
        let (alpha, beta) = self.weights();
        let is_no_share = |(name, share): (&'static str, Option<f64>)| {
            share.filter(|share| !(0.0..=1.0).contains(share)).map(|share| (name, share))
        };
        let shares = [("jaccard", self.jaccard), ("containment", self.containment)];
        let problem = if !(1..=MAX_S).contains(&self.s_max) {
            message!("{} must be from 1 to {MAX_S}, not {}", option("s_max"), self.s_max)
        } else if self.budget > MAX_BUDGET {
            message!("{} must be at most {MAX_BUDGET}, not {}", option("budget"), self.budget)
        } else if let Some(error) = self.target_error.filter(|error| !(error.is_finite() && *error >= 0.0)) {
            message!("{} must be a number of steps, 0 or more, not {error}", option("target_error"))
        } else if let Some((name, share)) = shares.into_iter().find_map(is_no_share) {
            message!("{} must be from 0 to 1, such as 0.3, not {share}", option(name))
        } else if !(0.0..=1.0).contains(&alpha) || !(0.0..=1.0).contains(&beta) {
            message!("{} and {} must be from 0 to 1, not {alpha} and {beta}", option("alpha"), option("beta"))
        } else if self.assignment == Assignment::Sampling && alpha + beta > 1.0 + 1e-9 {
            message!(
                "sampling needs {} and {} to add up to at most 1, not {alpha} and {beta}",
                option("alpha"),
                option("beta")
            )
        } else if !(self.sample_fraction > 0.0 && self.sample_fraction <= 1.0) {
            message!(
                "{} must be above 0 and at most 1, not {}",
                option("sample_fraction"),
                self.sample_fraction
            )
        } else {
            return Ok(());
        };
        Err(Error::InvalidOption(problem))
    }
}

/// How the budget is divided among components.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Assignment {
    /// The same number for every component, and never more than makes it exact.
    Even,
    /// The paper's Sampling: draw components by size, s and number of vertices.
    #[cfg_attr(feature = "cli", value(alias = "prob"))]
    #[serde(alias = "prob")]
    Sampling,
    /// The paper's RankAgg: follow a consensus of four rankings.
    #[cfg_attr(feature = "cli", value(alias = "ranking"))]
    #[serde(alias = "ranking")]
    Rankagg,
    /// The paper's HypED-IS: an equal share for each s, sampled within it.
    PerS,
    /// The paper's BaseLine: the same number for each s, whatever the components.
    Baseline,
    /// Each s gets the entries that lower its error most, as probes measure it. It needs the selection `cover`,
    /// and with any other it is `even`.
    Probed,
}

impl Assignment {
    /// Whether it starts from the same number of lanes for every component that is not a clique.
    #[cfg(feature = "build")]
    pub(crate) fn is_even(self) -> bool {
        matches!(self, Assignment::Even | Assignment::Probed)
    }
}

/// How a component's landmarks are chosen.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Selection {
    /// A greedy cover: the most neighbours that no earlier landmark touches.
    Spread,
    /// The most s-neighbours.
    Degree,
    /// Uniformly at random.
    Random,
    /// The farthest from the landmarks so far.
    Farthest,
    /// On the most sampled shortest paths that no earlier landmark lies on.
    Bestcover,
    /// On the most shortest paths between sampled pairs.
    #[cfg_attr(feature = "cli", value(alias = "between"))]
    #[serde(alias = "between")]
    Betweenness,
    /// The junctions and hyperedges on the most shortest walks between probes, with pruned labels. It needs the
    /// assignment `probed`, and with any other it is `spread`.
    Cover,
}

/// Where between the bounds an estimate lies.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Estimator {
    /// Where probe searches on this hypergraph found the true distance for such labels.
    Calibrated,
    /// Halfway, as in the paper.
    Midpoint,
}
