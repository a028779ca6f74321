//! The whole picture of a level: its components, its distances and its diameter.

use std::collections::BTreeMap;

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use rayon::prelude::*;

use super::Method;
use super::all_pairs::AllPairs;
use super::components::{Components, ordered_pairs};
use super::survey::Survey;
use crate::error::Result;
use crate::ids::Hyperedge;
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
    /// finds their true distances, unless the oracle has only labels. The labels bound the diameter.
    pub fn stats(&self, s: u32, method: Method, progress: &dyn Progress) -> Result<Stats> {
        self.check_level(s)?;
        if method == Method::Exact {
            self.require_incidences("exact statistics")?;
        }
        let components = Components::read(self, s, progress)?;
        let connected_pairs = components.members.iter().map(ordered_pairs).sum::<u64>() / 2;
        let (weights, diameter) = match method {
            Method::Estimate => self.sample_distances(&components, connected_pairs, progress)?,
            Method::Exact => {
                let counts = AllPairs::search(self.graph(s)?, &components, progress)?.counts;
                let diameter = counts.len() as u32;
                ((1..).zip(counts.into_iter().map(|count| count as f64)).collect(), (diameter, diameter))
            }
        };
        let total: f64 = weights.values().sum();
        let sum: f64 = weights.iter().map(|(&distance, weight)| f64::from(distance) * weight).sum();

        let mut sizes = BTreeMap::new();
        components.members.iter().for_each(|members| *sizes.entry(members.len() as u32).or_default() += 1);
        let alone = self.info().levels[s as usize - 1]
            .hyperedges
            .saturating_sub(components.members.ids().len() as u64);
        sizes.extend((alone > 0).then_some((1, alone)));
        Ok(Stats {
            s,
            component_sizes: sizes.into_iter().collect(),
            connected_pairs,
            distances: weights.into_iter().map(|(distance, weight)| (distance, weight / total)).collect(),
            mean_distance: if total > 0.0 { sum / total } else { 0.0 },
            diameter_lower: diameter.0,
            diameter_upper: diameter.1,
        })
    }

    /// How often each distance occurs in a sample, and bounds on the diameter.
    fn sample_distances(
        &self,
        components: &Components,
        connected_pairs: u64,
        progress: &dyn Progress,
    ) -> Result<(BTreeMap<u32, f64>, (u32, u32))> {
        let (s, survey) = (components.s, Survey::new(components, progress)?);
        let eccentricity = |&id: &u32| Some(survey.reach(components.number(id)?, id).eccentricity);
        let greater = |a: (u32, u32), b: (u32, u32)| (a.0.max(b.0), a.1.max(b.1));
        let diameter =
            components.members.ids().par_iter().filter_map(eccentricity).reduce(|| (0, 0), greater);

        let census = connected_pairs <= SAMPLES;
        let pairs =
            if census { every_pair(components) } else { draw_pairs(components, self.info().options.seed) };
        progress.stage(&format!("sampling pairs at s = {s}"), pairs.len() as u64);
        let measure = |&[e, f]: &[u32; 2]| {
            let pair = (Hyperedge(e), Hyperedge(f));
            let distance = match self.info().options.labels_only {
                true => self.distance(pair, s)?,
                false => self.exact(pair, s)?.map(Distance::exact),
            };
            progress.advance(1);
            distance.ok_or_else(|| self.mismatch())
        };
        let (mut weights, mut greatest) = (BTreeMap::new(), (0, 0));
        for distance in pairs.par_iter().map(measure).collect::<Result<Vec<_>>>()? {
            // An estimate between two whole numbers counts for both, which keeps the mean.
            let (below, over) = (distance.estimate as u32, distance.estimate.fract());
            for (whole, weight) in [(below, 1.0 - over), (below + 1, over)] {
                if weight > 0.0 {
                    *weights.entry(whole).or_default() += weight;
                }
            }
            greatest = greater(greatest, (distance.lower, distance.upper));
        }
        Ok((
            weights,
            (diameter.0.max(greatest.0), if census { diameter.1.min(greatest.1) } else { diameter.1 }),
        ))
    }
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
    components
        .members
        .iter()
        .for_each(|members| starts.push(starts[starts.len() - 1] + ordered_pairs(members)));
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
