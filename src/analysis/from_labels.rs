//! Estimates how far each hyperedge is from the rest of its component, from the labels alone.
//!
//! Lanes are summed up by the oracle. Any other labels are asked for the estimates from each member to a seeded
//! sample of *targets*, which in a small component is all of it. The targets get their estimates to every member
//! on the way, so they show how far the sample lies further out or in than most, and that offset is taken off.
//!
//! The innermost and the outermost member then bound every eccentricity, by the triangle inequality. It takes
//! from 18 to 258 estimates a hyperedge, the fewer the larger the level, and 48 bytes.

use std::cmp::Reverse;

use rand::SeedableRng;
use rand::seq::IndexedRandom;
use rand_pcg::Pcg64;

use super::components::Components;
use crate::base::error::Result;
use crate::base::ids::Hyperedge;
use crate::base::parallel;
use crate::base::progress::Progress;
use crate::oracle::{Distance, Reach};

/// The estimates that a level may take, unless that leaves too few targets.
const ESTIMATES: usize = 1 << 24;
const FEWEST_TARGETS: usize = 16;
const MOST_TARGETS: usize = 256;
/// The members that one task sums. Sums are added in order, so no answer depends on the threads.
const CHUNK: usize = 1 << 10;

/// An estimate for each hyperedge of the oracle. It is 0 outside the components with these numbers.
pub(super) fn estimate_reaches(
    components: &Components,
    numbers: &[u32],
    progress: &dyn Progress,
) -> Result<Vec<Reach>> {
    let total = numbers.iter().map(|&number| u64::from(components.size(number))).sum();
    progress.stage(&format!("estimating from labels at s = {}", components.s), total);
    let estimator = LabelEstimator { components, progress };
    let found: Vec<_> = parallel::try_map(numbers, |&number| estimator.component(number))?;

    let mut reaches = vec![Reach::default(); components.oracle.hyperedges.len() as usize];
    for (&number, found) in numbers.iter().zip(found) {
        for (&member, reach) in components.members.row(number).iter().zip(found) {
            reaches[member as usize] = reach;
        }
    }
    Ok(reaches)
}

/// The estimated mean distance of each hyperedge of the oracle, whatever else it has beside its labels.
#[cfg(feature = "cli")]
pub(crate) fn estimate_mean_distances(oracle: &crate::Oracle, s: u32) -> Result<Vec<f64>> {
    let components = Components::read(oracle, s, &())?;
    let all: Vec<_> = (0..components.members.len() as u32).collect();
    Ok(estimate_reaches(&components, &all, &())?.iter().map(|reach| reach.mean).collect())
}

struct LabelEstimator<'a> {
    components: &'a Components<'a>,
    progress: &'a dyn Progress,
}

/// The sums of some estimated distances from one hyperedge, and bounds on the greatest.
#[derive(Clone, Copy, Default)]
struct EstimateSums {
    count: u32,
    sum: f64,
    reciprocals: f64,
    lower: u32,
    upper: u32,
}

impl EstimateSums {
    fn of(distance: Distance) -> EstimateSums {
        let Distance { lower, upper, estimate, .. } = distance;
        EstimateSums { count: 1, sum: estimate, reciprocals: estimate.recip(), lower, upper }
    }

    fn add(&mut self, other: &EstimateSums) {
        self.count += other.count;
        self.sum += other.sum;
        self.reciprocals += other.reciprocals;
        self.lower = self.lower.max(other.lower);
        self.upper = self.upper.max(other.upper);
    }

    /// What they say, if they stand for the distances to so many `others`.
    fn reach(&self, others: usize) -> Reach {
        Reach {
            mean: self.sum / f64::from(self.count),
            harmonic: self.reciprocals * (others as f64 / f64::from(self.count)),
            eccentricity_lower: self.lower,
            eccentricity_upper: self.upper,
        }
    }
}

impl LabelEstimator<'_> {
    /// An estimate for each member of a component.
    fn component(&self, number: u32) -> Result<Vec<Reach>> {
        self.progress.check()?;
        let Components { oracle, s, .. } = *self.components;
        let members = self.components.members.row(number);
        let known = if self.components.is_clique(number) {
            let harmonic = (members.len() - 1) as f64;
            Some(vec![
                Reach { mean: 1.0, harmonic, eccentricity_lower: 1, eccentricity_upper: 1 };
                members.len()
            ])
        } else {
            oracle.survey_lanes(s, members)?
        };
        if let Some(reaches) = known {
            self.progress.advance(members.len() as u64);
            return Ok(reaches);
        }

        let count = (ESTIMATES / self.components.members.ids().len()).clamp(FEWEST_TARGETS, MOST_TARGETS);
        if members.len() <= count {
            return Ok(self.sum_up(members, members)?.0);
        }
        let mut random = Pcg64::seed_from_u64(oracle.info().options.seed ^ u64::from(members[0]));
        let targets: Vec<u32> = members.sample(&mut random, count).copied().collect();
        let (mut reaches, of_targets) = self.sum_up(members, &targets)?;
        take_off_offset(members, &mut reaches, &targets, &of_targets);
        self.bound_eccentricities(members, &mut reaches)?;
        Ok(reaches)
    }

    /// What the targets say of each member, and what all members say of each target.
    fn sum_up(&self, members: &[u32], targets: &[u32]) -> Result<(Vec<Reach>, Vec<Reach>)> {
        let others = members.len() - 1;
        let sum_chunk = |(members, reaches): (&[u32], &mut [Reach])| {
            self.progress.check()?;
            let mut of_targets = vec![EstimateSums::default(); targets.len()];
            for (&member, reach) in members.iter().zip(reaches) {
                let mut own = EstimateSums::default();
                for (&target, sums) in targets.iter().zip(&mut of_targets) {
                    if target != member {
                        let one = EstimateSums::of(self.distance(member, target)?);
                        own.add(&one);
                        sums.add(&one);
                    }
                }
                *reach = own.reach(others);
            }
            self.progress.advance(members.len() as u64);
            Result::Ok(of_targets)
        };
        let mut reaches = vec![Reach::default(); members.len()];
        let chunks = members.chunks(CHUNK).zip(reaches.chunks_mut(CHUNK));
        let mut of_targets = vec![EstimateSums::default(); targets.len()];
        for of_chunk in parallel::try_map(chunks, sum_chunk)? {
            for (sums, more) in of_targets.iter_mut().zip(&of_chunk) {
                sums.add(more);
            }
        }
        Ok((reaches, of_targets.iter().map(|sums| sums.reach(others)).collect()))
    }

    /// Replaces the bounds, which so far are only those of the distances to the targets.
    fn bound_eccentricities(&self, members: &[u32], reaches: &mut [Reach]) -> Result<()> {
        // Floats that are not negative are in the order of their bits.
        let mean = |&place: &usize| reaches[place].mean.to_bits();
        let innermost = (0..members.len()).min_by_key(mean);
        let outermost = (0..members.len()).min_by_key(|place| Reverse(mean(place)));
        for reach in reaches.iter_mut() {
            reach.eccentricity_upper = members.len() as u32 - 1;
        }
        for source in innermost.into_iter().chain(outermost) {
            self.progress.check()?;
            let bounds = |place: usize| {
                self.distance(members[place], members[source]).map(|d| Some((d.lower, d.upper)))
            };
            let distances = parallel::collect(members.len(), CHUNK, bounds)?;
            let at_least = distances.iter().fold(0, |greatest, &(lower, _)| lower.max(greatest));
            let at_most = distances.iter().fold(0, |greatest, &(_, upper)| upper.max(greatest));
            for (reach, (lower, upper)) in reaches.iter_mut().zip(distances) {
                reach.eccentricity_lower =
                    reach.eccentricity_lower.max(lower).max(at_least.saturating_sub(upper));
                reach.eccentricity_upper = reach.eccentricity_upper.min(at_most.saturating_add(upper));
                reach.mean = reach.mean.min(reach.eccentricity_upper.into());
            }
        }
        Ok(())
    }

    fn distance(&self, member: u32, other: u32) -> Result<Distance> {
        let Components { oracle, s, .. } = *self.components;
        oracle
            .distance_from_labels((Hyperedge(member), Hyperedge(other)), s)?
            .ok_or_else(|| oracle.mismatch())
    }
}

/// Shifts the estimate of each member by the mean amount that those of the targets fall short.
fn take_off_offset(members: &[u32], reaches: &mut [Reach], targets: &[u32], of_targets: &[Reach]) {
    let (mut mean_offset, mut harmonic_offset) = (0.0, 0.0);
    for (&target, whole) in targets.iter().zip(of_targets) {
        let sampled = reaches[members.partition_point(|&member| member < target)];
        mean_offset += (whole.mean - sampled.mean) / targets.len() as f64;
        harmonic_offset += (whole.harmonic - sampled.harmonic) / targets.len() as f64;
    }
    let others = (members.len() - 1) as f64;
    for reach in reaches {
        reach.mean = (reach.mean + mean_offset).max(1.0);
        reach.harmonic = (reach.harmonic + harmonic_offset).clamp(others / reach.mean, others);
    }
}
