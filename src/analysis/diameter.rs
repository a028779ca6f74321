//! The diameter of a level, by bounding eccentricities (after Crescenzi et al. 2013).
//!
//! Keep the greatest distance that has been seen, and in each component a set of *suspects*:
//!
//! **Both ends of every pair that is further apart are suspects.**
//!
//! A hyperedge is cleared by a search from it, or by a lane in which its distance and that of the farthest
//! suspect add up to no more. Each one cleared may bring a lane's farthest suspect nearer, and so clear
//! others. In real data few are left after the first pass over the labels. Where all hyperedges lie about
//! equally far out, as on a ring, few are ever cleared: the work stops at a budget, and bounds are left.

use std::cmp::Reverse;

use rayon::prelude::*;

use super::components::Components;
use super::survey::Survey;
use super::sweeps::{QUICK_WORK, Sweeper};
use crate::error::Result;
use crate::ids::{Hyperedge, Pair};
use crate::oracle::sweep::LANES;
use crate::progress::Progress;

/// The work that the sweeps of one level may take.
const BUDGET: u64 = QUICK_WORK / 4;
/// The suspects that are searched from in one round.
const ROUND: usize = 2 * LANES;

/// In a component of more hyperedges than this, a sweep costs more than [`FEW_PAIRS`] searches of a pair.
const LARGE: u32 = 1 << 16;
const FEW_PAIRS: usize = 2048;
/// The pairs of so many of the outermost suspects usually hold the diameter.
const OUTERMOST: usize = 24;
/// The pairs of at most so many suspects are held against their labels.
const FEW_SUSPECTS: usize = 1024;

/// Bounds on the greatest distance of a connected pair.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Diameter {
    pub(super) lower: u32,
    pub(super) upper: u32,
}

impl Diameter {
    /// The bounds for two sets of pairs together.
    pub(super) fn max(self, other: Diameter) -> Diameter {
        Diameter { lower: self.lower.max(other.lower), upper: self.upper.max(other.upper) }
    }

    /// What the labels alone say.
    pub(super) fn from_labels(components: &Components, progress: &dyn Progress) -> Result<Diameter> {
        let survey = Survey::new(components, progress)?;
        let eccentricity = |&id: &u32| {
            let reach = survey.reach(components.number(id)?, id);
            Some(Diameter { lower: reach.eccentricity_lower, upper: reach.eccentricity_upper })
        };
        let members = components.members.ids().par_iter();
        Ok(members.filter_map(eccentricity).reduce(Diameter::default, Diameter::max))
    }

    /// The diameter if it is found quickly, else bounds. Some pair is known to be `seen` apart.
    pub(super) fn search(components: &Components, seen: u32, progress: &dyn Progress) -> Result<Diameter> {
        progress.stage(&format!("bounding the diameter at s = {}", components.s), 0);
        let sweeper = Sweeper::new(components, progress);
        let mut inquiry = Inquiry { components, progress, sweeper, greatest: seen, budget: BUDGET };
        let mut numbers: Vec<_> = (0..components.members.len() as u32).collect();
        numbers.sort_by_key(|&number| Reverse(components.size(number)));
        let mut upper = 0;
        for number in numbers {
            if components.size(number) - 1 > inquiry.greatest {
                upper = upper.max(inquiry.examine(number)?);
            }
        }
        let mut diameter = Diameter { lower: inquiry.greatest, upper: upper.max(inquiry.greatest) };
        if diameter.lower < diameter.upper {
            diameter.upper = diameter.upper.min(Diameter::from_labels(components, progress)?.upper);
        }
        Ok(diameter)
    }
}

struct Inquiry<'a> {
    components: &'a Components<'a>,
    progress: &'a dyn Progress,
    sweeper: Sweeper<'a>,
    /// The greatest distance that has been seen.
    greatest: u32,
    budget: u64,
}

impl Inquiry<'_> {
    /// Clears as many suspects of a component as is quick. Gives a bound on the distances among the rest.
    fn examine(&mut self, number: u32) -> Result<u32> {
        let mut suspects = self.components.members.row(number).to_vec();
        let mut bound = self.clear_by_labels(&mut suspects)?;
        let large = self.components.size(number) > LARGE;
        if large && suspects.len() > 1 {
            self.outermost_first(&mut suspects, OUTERMOST);
            self.search_pairs(&suspects[..suspects.len().min(OUTERMOST)])?;
            bound = self.clear_by_labels(&mut suspects)?;
        }

        let mut sweep_work = None;
        let mut gaining = true;
        while suspects.len() > 1 {
            if large && suspects.len() <= FEW_SUSPECTS && self.search_pairs(&suspects)? {
                break;
            }
            let sweep_work = match sweep_work {
                Some(work) => work,
                None => *sweep_work.insert(self.components.sweep_work(number)?),
            };
            let work_of = |sources: usize| sweep_work.saturating_mul(sources.div_ceil(LANES) as u64);
            let count = suspects.len().min(ROUND);
            if work_of(if gaining { count } else { suspects.len() }) > self.budget {
                return Ok(bound);
            }
            self.budget -= work_of(count);

            let before = suspects.len();
            self.outermost_first(&mut suspects, count);
            for totals in self.sweeper.from_each(&suspects[..count], None)? {
                self.greatest = self.greatest.max(totals.greatest);
            }
            suspects.drain(..count);
            bound = self.clear_by_labels(&mut suspects)?;
            gaining = suspects.len() < before - before / 8;
        }
        Ok(0)
    }

    /// Drops the suspects that the labels clear. Gives a bound on the distances among the rest.
    fn clear_by_labels(&mut self, suspects: &mut Vec<u32>) -> Result<u32> {
        let components = self.components;
        let Some(&first) = suspects.first() else { return Ok(0) };
        if let Some(bound) = components.label(first).max_distance() {
            suspects.truncate(if bound > self.greatest { suspects.len() } else { 0 });
            return Ok(bound);
        }
        loop {
            self.progress.check()?;
            let farthest = components.farthest_in_each_lane(suspects);
            self.greatest = farthest.iter().copied().fold(self.greatest, u32::max);
            let bound = |id: u32| components.upper_bound(id, &farthest);
            let greatest = self.greatest;
            let left: Vec<u32> = suspects.par_iter().copied().filter(|&id| bound(id) > greatest).collect();
            // Another pass is worth its cost only after one that cleared many.
            let stalled = left.len() >= suspects.len() - suspects.len() / 16;
            *suspects = left;
            if stalled || suspects.is_empty() {
                return Ok(suspects.par_iter().map(|&id| bound(id)).max().unwrap_or(0));
            }
        }
    }

    /// Moves to the front the `count` suspects that are furthest from the landmarks.
    fn outermost_first(&self, suspects: &mut [u32], count: usize) {
        if count >= suspects.len() {
            return;
        }
        let remoteness = |id| self.components.label(id).distances().map(u64::from).sum::<u64>();
        let mut keyed: Vec<_> = suspects.par_iter().map(|&id| (Reverse(remoteness(id)), id)).collect();
        keyed.select_nth_unstable(count);
        for (suspect, (_, id)) in suspects.iter_mut().zip(keyed) {
            *suspect = id;
        }
    }

    /// Searches each pair of `ends` that may be further apart than any seen, if those are few. Says if it did.
    fn search_pairs(&mut self, ends: &[u32]) -> Result<bool> {
        let (oracle, s) = (self.components.oracle, self.components.s);
        let mut open = Vec::new();
        for (at, &e) in ends.iter().enumerate() {
            for &f in &ends[..at] {
                let pair = Pair::Edges(Hyperedge(e), Hyperedge(f));
                if oracle.distance(pair, s)?.is_some_and(|bounds| bounds.upper > self.greatest) {
                    open.push((pair, s));
                }
            }
            if open.len() > FEW_PAIRS {
                return Ok(false);
            }
        }
        let distances = oracle.exact_batch(&open, self.progress)?;
        self.greatest = distances.into_iter().flatten().fold(self.greatest, u32::max);
        Ok(true)
    }
}
