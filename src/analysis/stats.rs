//! The whole picture of a level: its components, its distances and its diameter.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use super::closeness::choose_sampled;
use super::components::{Components, ordered_pairs};
use super::diameter::Diameter;
use super::method::{Method, Precision};
use super::sweeps::{Arrivals, Sweeper};
use crate::base::error::Result;
use crate::base::ids::Hyperedge;
use crate::base::progress::Progress;
use crate::oracle::{Distance, Oracle};

/// The pairs that an estimate draws. The standard error of a share is then at most 0.005.
const SAMPLES: u64 = 10_000;
/// The standard errors on each side of an interval that holds with probability 95%.
const STANDARD_ERRORS: f64 = 1.96;

/// The components and distances of the hyperedges with at least s vertices.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct LevelStats {
    /// The level.
    pub s: u32,
    /// Each size of component, rising, and how many have it. Single hyperedges count. Always exact.
    pub component_sizes: Vec<(u32, u64)>,
    /// The number of unordered pairs of distinct hyperedges that are s-connected. Always exact.
    pub connected_pairs: u64,
    /// Each distance that was seen, rising, and the share of the connected pairs that have it.
    pub distances: Vec<(u32, f64)>,
    /// The mean distance of a connected pair, or 0 if there is none.
    pub mean_distance: f64,
    /// The mean of 1 / distance over all pairs, with 0 for one that is not connected. It is 0 if there is no pair.
    pub efficiency: f64,
    /// The greatest distance of a connected pair is at least this.
    pub diameter_lower: u32,
    /// The greatest distance of a connected pair is at most this.
    pub diameter_upper: u32,
    /// The number of pairs that were drawn, or 0 if all were counted.
    pub sampled_pairs: u64,
    /// The lower and the upper bounds of the pairs. They differ only where labels estimate.
    bounds: [Histogram; 2],
}

impl LevelStats {
    /// The number of hyperedges with at least s vertices.
    pub fn hyperedges(&self) -> u64 {
        self.component_sizes.iter().map(|&(size, count)| u64::from(size) * count).sum()
    }

    /// The number of components.
    pub fn components(&self) -> u64 {
        self.component_sizes.iter().map(|&(_, count)| count).sum()
    }

    /// The size of the largest component.
    pub fn largest(&self) -> u64 {
        self.component_sizes.last().map_or(0, |&(size, _)| size.into())
    }

    /// The least distance that at least `share` of the connected pairs are within, or 0 if there is no pair.
    pub fn quantile(&self, share: f64) -> u32 {
        quantile(&self.distances, share)
    }

    /// An interval that holds the true [quantile](LevelStats::quantile) with probability 95%, or for certain if
    /// no pairs were drawn.
    pub fn quantile_interval(&self, share: f64) -> RangeInclusive<u32> {
        let margin = self.margin(share * (1.0 - share));
        let [lower, upper] = &self.bounds;
        // A sample says nothing of what is nearer or farther than all of it.
        let first = if share < margin { 1 } else { quantile(&lower.shares(), share - margin) };
        let last = if share + margin > 1.0 {
            self.diameter_upper
        } else {
            quantile(&upper.shares(), share + margin)
        };
        first..=last
    }

    /// The same for the mean distance.
    pub fn mean_interval(&self) -> RangeInclusive<f64> {
        let [lower, upper] = &self.bounds;
        lower.mean() - self.margin(lower.variance())..=upper.mean() + self.margin(upper.variance())
    }

    /// The same for the efficiency.
    pub fn efficiency_interval(&self) -> RangeInclusive<f64> {
        let [(greatest, above), (least, below)] = self.bounds.each_ref().map(|bound| {
            let mean = bound.mean_of(f64::recip);
            (mean, self.margin(bound.mean_of(|distance| (distance.recip() - mean).powi(2))))
        });
        let share = connected_share(self.connected_pairs, self.hyperedges());
        share * (least - below).max(0.0)..=share * (greatest + above).min(1.0)
    }

    /// How far the sample's mean of something with this variance may be off. The second term allows for values so
    /// rare that the sample has none.
    fn margin(&self, variance: f64) -> f64 {
        if self.sampled_pairs == 0 {
            return 0.0;
        }
        let per_pair = STANDARD_ERRORS.powi(2) / self.sampled_pairs as f64;
        (variance * per_pair).sqrt() + per_pair
    }
}

/// The share of all pairs of so many `hyperedges` that are connected.
fn connected_share(connected_pairs: u64, hyperedges: u64) -> f64 {
    let pairs = hyperedges * hyperedges.saturating_sub(1) / 2;
    connected_pairs as f64 / pairs.max(1) as f64
}

fn quantile(shares: &[(u32, f64)], share: f64) -> u32 {
    let mut within = 0.0;
    let reached = shares.iter().find(|(_, own)| {
        within += own;
        within >= share - 1e-9
    });
    reached.or(shares.last()).map_or(0, |&(distance, _)| distance)
}

impl Oracle {
    /// The statistics of one level.
    ///
    /// A sample draws 10,000 connected pairs with the oracle's seed, or takes all if there are no more. It finds
    /// their true distances, and the diameter too if that is quick; else it gives bounds. An oracle with only
    /// labels always samples, estimates the distances and bounds the diameter.
    ///
    /// ```
    /// # use hyperdist::Method;
    #[doc = include_str!("../oracle/example.txt")]
    /// let stats = oracle.stats(2, Method::Estimate, &())?;
    /// assert_eq!((stats.components(), stats.connected_pairs), (1, 3));
    /// assert_eq!((stats.diameter_lower, stats.diameter_upper), (2, 2));
    /// # Ok::<(), hyperdist::Error>(())
    /// ```
    pub fn stats(&self, s: u32, method: Method, progress: &dyn Progress) -> Result<LevelStats> {
        let oracle = self.pinned();
        oracle.check_level(s)?;
        if method == Method::Exact {
            oracle.require_incidences("exact statistics")?;
        }
        let components = Components::read(&oracle, s, progress)?;
        let connected_pairs = components.members.iter().map(ordered_pairs).sum::<u64>() / 2;
        let numbers: Vec<_> = (0..components.members.len() as u32).collect();
        let is_exact = match method {
            Method::Exact => true,
            Method::Estimate if !oracle.info().options.labels_only => {
                choose_sampled(&components, &numbers, Precision::Auto)?.is_empty()
            }
            Method::Estimate | Method::Sample => false,
        };
        let found = if is_exact {
            Distances::count(&components, &numbers, progress)?
        } else {
            Distances::sample(&components, connected_pairs, progress)?
        };
        Ok(LevelStats {
            s,
            component_sizes: component_sizes(&components)?,
            connected_pairs,
            distances: found.estimates.shares(),
            mean_distance: found.estimates.mean(),
            efficiency: connected_share(connected_pairs, oracle.hyperedges_at(s)?)
                * found.estimates.mean_of(f64::recip),
            diameter_lower: found.diameter.lower,
            diameter_upper: found.diameter.upper,
            sampled_pairs: found.sampled_pairs,
            bounds: found.bounds,
        })
    }
}

fn component_sizes(components: &Components) -> Result<Vec<(u32, u64)>> {
    let mut sizes = BTreeMap::new();
    for members in components.members.iter() {
        *sizes.entry(members.len() as u32).or_default() += 1;
    }
    let alone = components.alone()?;
    sizes.extend((alone > 0).then_some((1, alone)));
    Ok(sizes.into_iter().collect())
}

/// How often each distance occurs.
#[derive(Clone, Debug, Default, PartialEq)]
struct Histogram(BTreeMap<u32, f64>);

impl Histogram {
    /// An estimate between two whole numbers counts for both, which keeps the mean.
    fn add(&mut self, distance: f64) {
        let (below, over) = (distance as u32, distance.fract());
        for (whole, weight) in [(below, 1.0 - over), (below + 1, over)] {
            if weight > 0.0 {
                *self.0.entry(whole).or_default() += weight;
            }
        }
    }

    fn shares(&self) -> Vec<(u32, f64)> {
        let total: f64 = self.0.values().sum();
        self.0.iter().map(|(&distance, weight)| (distance, weight / total)).collect()
    }

    fn mean_of(&self, value: impl Fn(f64) -> f64) -> f64 {
        let total: f64 = self.0.values().sum();
        let sum: f64 = self.0.iter().map(|(&distance, weight)| value(distance.into()) * weight).sum();
        if total > 0.0 { sum / total } else { 0.0 }
    }

    fn mean(&self) -> f64 {
        self.mean_of(|distance| distance)
    }

    fn variance(&self) -> f64 {
        let mean = self.mean();
        self.mean_of(|distance| (distance - mean).powi(2))
    }
}

/// The distances of the connected pairs, or of a sample of them.
struct Distances {
    estimates: Histogram,
    bounds: [Histogram; 2],
    diameter: Diameter,
    sampled_pairs: u64,
}

impl Distances {
    fn count(components: &Components, numbers: &[u32], progress: &dyn Progress) -> Result<Distances> {
        let mut arrivals = Arrivals::new(components.oracle.hyperedges.len() as usize);
        Sweeper::new(components, progress).all_pairs(numbers, &mut arrivals)?;
        let greatest = arrivals.counts.len() as u32;
        let all = Histogram((1..).zip(arrivals.counts.into_iter().map(|count| count as f64)).collect());
        Ok(Distances {
            bounds: [all.clone(), all.clone()],
            estimates: all,
            diameter: Diameter { lower: greatest, upper: greatest },
            sampled_pairs: 0,
        })
    }

    fn sample(components: &Components, connected_pairs: u64, progress: &dyn Progress) -> Result<Distances> {
        let options = &components.oracle.info().options;
        let has_every_pair = connected_pairs <= SAMPLES;
        let pairs =
            if has_every_pair { every_pair(components) } else { draw_pairs(components, options.seed) };
        let [mut estimates, mut lower, mut upper] = <[Histogram; 3]>::default();
        let mut seen = Diameter::default();
        for distance in measure(components, &pairs, progress)? {
            estimates.add(distance.estimate);
            lower.add(distance.lower.into());
            upper.add(distance.upper.into());
            seen = seen.max(Diameter { lower: distance.lower, upper: distance.upper });
        }

        let diameter = if options.labels_only {
            let of_labels = Diameter::from_labels(components, progress)?;
            let upper = if has_every_pair { of_labels.upper.min(seen.upper) } else { of_labels.upper };
            Diameter { lower: of_labels.lower.max(seen.lower), upper }
        } else if has_every_pair {
            seen
        } else {
            Diameter::search(components, seen.lower, progress)?
        };
        let sampled_pairs = if has_every_pair { 0 } else { SAMPLES };
        Ok(Distances { estimates, bounds: [lower, upper], diameter, sampled_pairs })
    }
}

/// The true distances of connected pairs, or estimates if the oracle has only labels.
fn measure(components: &Components, pairs: &[[u32; 2]], progress: &dyn Progress) -> Result<Vec<Distance>> {
    let (oracle, s) = (components.oracle, components.s);
    progress.stage(&format!("sampling pairs at s = {s}"), pairs.len() as u64);
    let queries: Vec<_> = pairs.iter().map(|&[e, f]| (Hyperedge(e), Hyperedge(f), s)).collect();
    let distances = if oracle.info().options.labels_only {
        oracle.estimate_batch(&queries, progress)?
    } else {
        oracle.exact_batch(&queries, progress)?.into_iter().map(|exact| exact.map(Distance::exact)).collect()
    };
    distances.into_iter().map(|distance| distance.ok_or_else(|| oracle.mismatch())).collect()
}

fn every_pair(components: &Components) -> Vec<[u32; 2]> {
    let mut pairs = Vec::new();
    for members in components.members.iter() {
        for (at, &e) in members.iter().enumerate() {
            pairs.extend(members[..at].iter().map(|&f| [e, f]));
        }
    }
    pairs
}

/// Draws [`SAMPLES`] times from all connected pairs, each as likely as any other.
fn draw_pairs(components: &Components, seed: u64) -> Vec<[u32; 2]> {
    let mut starts = vec![0];
    for members in components.members.iter() {
        starts.push(starts[starts.len() - 1] + ordered_pairs(members));
    }
    let mut random = Pcg64::seed_from_u64(seed);
    let draw = |_| {
        let pair = random.random_range(0..starts[starts.len() - 1]);
        let number = starts.partition_point(|&start| start <= pair) - 1;
        let (members, pair) = (components.members.row(number as u32), pair - starts[number]);
        let size = members.len() as u64;
        let (first, ahead) = (pair % size, 1 + pair / size);
        [members[first as usize], members[((first + ahead) % size) as usize]]
    };
    (0..SAMPLES).map(draw).collect()
}
