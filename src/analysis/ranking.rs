//! What a ranking by centrality is asked for, and what it gives back.

use std::cmp::{Ordering, Reverse};

use serde::Deserialize;

use super::components::Components;
use super::method::{Basis, Precision};
use crate::base::error::{Error, Result};
use crate::base::message::{message, option};
use crate::base::parallel;

/// What to rank, and how precisely. The default asks for every hyperedge.
///
/// ```
/// let mut ranking = hyperdist::Ranking::default();
/// ranking.top = Some(10);
/// ranking.largest = true;
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Ranking {
    /// Whether values may come from a sample.
    pub precision: Precision,
    /// The mean relative error of closeness at which a sample may stop, between 0 and 1. The default is 1%.
    pub error: f64,
    /// The relative error of the top by betweenness at which a sample may stop, between 0 and 1: half the width of
    /// an interval as a share of its value, on average. The default is 5%.
    pub betweenness_error: f64,
    /// The seed of the sample. The default is the seed that the oracle was built with.
    pub seed: Option<u64>,
    /// Only so many rows, the most central first. Without it, rows are in the order of their ids.
    pub top: Option<usize>,
    /// What the top of closeness is ranked by. Betweenness ignores it.
    pub by: Measure,
    /// Only the largest component. Of several as large, the first.
    pub largest: bool,
    /// Only the components of at least so many hyperedges.
    pub min_component: u32,
}

impl Default for Ranking {
    fn default() -> Self {
        Ranking {
            precision: Precision::Auto,
            error: 0.01,
            betweenness_error: 0.05,
            seed: None,
            top: None,
            by: Measure::Closeness,
            largest: false,
            min_component: 1,
        }
    }
}

/// A column of [`Centrality`](super::Centrality) to rank by.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Measure {
    /// Highest in small components, where everything is near
    #[default]
    Closeness,
    /// Highest for what is near to much
    Harmonic,
}

/// The answer to a [`Ranking`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Ranked<Row> {
    /// A row for each hyperedge or vertex that was asked for.
    pub rows: Vec<Row>,
    /// How their values were found.
    pub basis: Basis,
    /// Set if the first row of a top by closeness lies in a component of at most half the size of the largest.
    pub small_leader: Option<SmallLeader>,
}

/// A ranking is headed by a small component, where everything is near. That is seldom what was meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SmallLeader {
    /// The hyperedges in the component of the first row.
    pub component: u32,
    /// The hyperedges in the largest component.
    pub largest: u32,
}

/// The part of a level that a ranking is about.
pub(super) struct RankedPart {
    /// The numbers of its components of two or more hyperedges, rising.
    pub(super) components: Vec<u32>,
    /// Its hyperedges, rising.
    pub(super) hyperedges: Vec<u32>,
}

impl Ranking {
    pub(crate) fn check(&self) -> Result<()> {
        let is_share = |error: f64| error > 0.0 && error < 1.0;
        let Some(wrong) = [self.error, self.betweenness_error].into_iter().find(|&error| !is_share(error))
        else {
            return Ok(());
        };
        Err(Error::InvalidOption(message!(
            "{} must lie between 0 and 1, such as 0.01 for 1%, but is {}",
            option("error"),
            wrong
        )))
    }

    /// The seed for the sample of one component, which depends on no other component.
    pub(super) fn seed_for(&self, components: &Components, number: u32) -> u64 {
        let seed = self.seed.unwrap_or(components.oracle.info().options.seed);
        let place = u64::from(components.s) << 32 | u64::from(components.members.row(number)[0]);
        xxhash_rust::xxh3::xxh3_64_with_seed(&place.to_le_bytes(), seed)
    }

    pub(super) fn scope(&self, components: &Components) -> Result<RankedPart> {
        let size = |number: u32| components.size(number);
        let numbers = 0..components.members.len() as u32;
        let largest = numbers.clone().min_by_key(|&number| Reverse(size(number)));
        let keeps = |number| size(number) >= self.min_component && (!self.largest || Some(number) == largest);
        let keeps_alone = self.min_component <= 1 && (!self.largest || largest.is_none());

        let oracle = components.oracle;
        let keep = |id| {
            let kept = match components.number(id) {
                Some(number) => Ok(keeps(number)),
                None if keeps_alone => oracle.size(id).map(|size| size >= components.s),
                None => Ok(false),
            };
            kept.map(|kept| kept.then_some(id))
        };
        let mut hyperedges: Vec<u32> =
            parallel::collect(oracle.hyperedges.len() as usize, 1 << 14, |id| keep(id as u32))?;
        if self.largest && largest.is_none() {
            hyperedges.truncate(1);
        }
        Ok(RankedPart { components: numbers.filter(|&number| keeps(number)).collect(), hyperedges })
    }

    /// Cuts rows down to the top, if one is asked for, and sorts it.
    pub(super) fn keep_top<Row>(&self, rows: &mut Vec<Row>, order: impl Fn(&Row, &Row) -> Ordering) {
        let Some(top) = self.top else { return };
        if top < rows.len() {
            rows.select_nth_unstable_by(top, &order);
            rows.truncate(top);
            rows.shrink_to_fit();
        }
        rows.sort_unstable_by(order);
    }
}
