//! The whole picture of a level: its components, its distances and its diameter.

use std::collections::BTreeMap;

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use super::components::{Components, ordered_pairs};
use super::diameter::Diameter;
use super::method::Method;
use super::sweeps::{Arrivals, Sweeper};
use crate::error::Result;
use crate::ids::{Hyperedge, Pair};
use crate::oracle::{Distance, Oracle};
use crate::progress::Progress;

/// The pairs that an estimate draws. The standard error of a share is then at most 0.005.
const SAMPLES: u64 = 10_000;

/// The components and distances of the hyperedges with at least s vertices.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Stats {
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
    /// The greatest distance of a connected pair is at least this.
    pub diameter_lower: u32,
    /// The greatest distance of a connected pair is at most this.
    pub diameter_upper: u32,
}

impl Stats {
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
        let mut within = 0.0;
        let reached = self.distances.iter().find(|(_, own)| {
            within += own;
            within >= share - 1e-9
        });
        reached.or(self.distances.last()).map_or(0, |&(distance, _)| distance)
    }
}

impl Oracle {
    /// The statistics of one level.
    ///
    /// An estimate draws 10,000 connected pairs with the oracle's seed, or takes all if there are no more. It
    /// finds their true distances, and the diameter too if that is quick; else it gives bounds. An oracle with
    /// only labels estimates the distances and bounds the diameter.
    ///
    /// ```
    /// # use hyperdist::Method;
    #[doc = include_str!("../oracle/example.txt")]
    /// let stats = oracle.stats(2, Method::Estimate, &())?;
    /// assert_eq!((stats.components(), stats.connected_pairs), (1, 3));
    /// assert_eq!((stats.diameter_lower, stats.diameter_upper), (2, 2));
    /// # Ok::<(), hyperdist::Error>(())
    /// ```
    pub fn stats(&self, s: u32, method: Method, progress: &dyn Progress) -> Result<Stats> {
        let oracle = self.pinned();
        oracle.check_level(s)?;
        if method == Method::Exact {
            oracle.require_incidences("exact statistics")?;
        }
        let components = Components::read(&oracle, s, progress)?;
        let connected_pairs = components.members.iter().map(ordered_pairs).sum::<u64>() / 2;
        let Histogram { weights, diameter } = match method {
            Method::Estimate => Histogram::sample(&components, connected_pairs, progress)?,
            Method::Exact => Histogram::count(&components, progress)?,
        };
        let total: f64 = weights.values().sum();
        let sum: f64 = weights.iter().map(|(&distance, weight)| f64::from(distance) * weight).sum();
        Ok(Stats {
            s,
            component_sizes: component_sizes(&components),
            connected_pairs,
            distances: weights.into_iter().map(|(distance, weight)| (distance, weight / total)).collect(),
            mean_distance: if total > 0.0 { sum / total } else { 0.0 },
            diameter_lower: diameter.lower,
            diameter_upper: diameter.upper,
        })
    }
}

fn component_sizes(components: &Components) -> Vec<(u32, u64)> {
    let mut sizes = BTreeMap::new();
    for members in components.members.iter() {
        *sizes.entry(members.len() as u32).or_default() += 1;
    }
    let level = &components.oracle.info().levels[components.s as usize - 1];
    let alone = level.hyperedges.saturating_sub(components.members.ids().len() as u64);
    sizes.extend((alone > 0).then_some((1, alone)));
    sizes.into_iter().collect()
}

/// How often each distance occurs among the connected pairs, or in a sample of them.
struct Histogram {
    weights: BTreeMap<u32, f64>,
    diameter: Diameter,
}

impl Histogram {
    fn count(components: &Components, progress: &dyn Progress) -> Result<Histogram> {
        let numbers: Vec<_> = (0..components.members.len() as u32).collect();
        let mut arrivals = Arrivals::new(components.oracle.hyperedges.len() as usize);
        Sweeper::new(components, progress).all_pairs(&numbers, &mut arrivals)?;
        let greatest = arrivals.counts.len() as u32;
        Ok(Histogram {
            weights: (1..).zip(arrivals.counts.into_iter().map(|count| count as f64)).collect(),
            diameter: Diameter { lower: greatest, upper: greatest },
        })
    }

    fn sample(components: &Components, connected_pairs: u64, progress: &dyn Progress) -> Result<Histogram> {
        let options = &components.oracle.info().options;
        let census = connected_pairs <= SAMPLES;
        let pairs = if census { every_pair(components) } else { draw_pairs(components, options.seed) };
        let mut weights = BTreeMap::new();
        let mut seen = Diameter::default();
        for distance in measure(components, &pairs, progress)? {
            // An estimate between two whole numbers counts for both, which keeps the mean.
            let (below, over) = (distance.estimate as u32, distance.estimate.fract());
            for (whole, weight) in [(below, 1.0 - over), (below + 1, over)] {
                if weight > 0.0 {
                    *weights.entry(whole).or_default() += weight;
                }
            }
            seen = seen.max(Diameter { lower: distance.lower, upper: distance.upper });
        }

        let diameter = if options.labels_only {
            let surveyed = Diameter::from_labels(components, progress)?;
            let upper = if census { surveyed.upper.min(seen.upper) } else { surveyed.upper };
            Diameter { lower: surveyed.lower.max(seen.lower), upper }
        } else if census {
            seen
        } else {
            Diameter::search(components, seen.lower, progress)?
        };
        Ok(Histogram { weights, diameter })
    }
}

/// The true distances of connected pairs, or estimates if the oracle has only labels.
fn measure(components: &Components, pairs: &[[u32; 2]], progress: &dyn Progress) -> Result<Vec<Distance>> {
    let (oracle, s) = (components.oracle, components.s);
    progress.stage(&format!("sampling pairs at s = {s}"), pairs.len() as u64);
    let queries: Vec<_> = pairs.iter().map(|&[e, f]| (Pair::Edges(Hyperedge(e), Hyperedge(f)), s)).collect();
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
