//! The diameter of a level, by bounding eccentricities (after Crescenzi et al. 2013).
//!
//! Keep the greatest distance that has been seen, and in each component a set of *suspects*:
//!
//! **Both ends of every pair that is further apart are suspects.**
//!
//! A hyperedge is cleared by a search from it, or by a *centre* if its distance from there and that of the
//! farthest suspect add up to no more. Each one cleared may bring a centre's farthest suspect nearer, and so clear
//! others. The first centres are the hyperedges that overlap most. Then searches from the outermost suspects
//! raise the greatest distance, and show which hyperedges are the better centres.
//!
//! In real data a few sweeps clear all. Where all hyperedges lie about equally far out, as on a ring, few are
//! ever cleared: the work stops at a budget, and bounds are left.

use std::cmp::Reverse;

use super::chart::{Charter, Column, least, width_for};
use super::components::{Components, overlaps};
use super::survey::survey;
use super::sweeps::{Arrivals, QUICK_WORK, Sweeper};
use crate::error::Result;
use crate::ids::{Hyperedge, Pair};
use crate::oracle::sweep::LANES;
use crate::parallel;
use crate::progress::Progress;
use crate::sort_few::SortFew;

/// The work that the sweeps of one level may take, beyond the first rounds in each component.
const BUDGET: u64 = QUICK_WORK;
/// The first rounds, each of which adds centres.
const FIRST_ROUNDS: usize = 3;
/// The suspects that are searched from in one round.
const ROUND: usize = 2 * LANES;
/// The most centres that a round adds.
const CENTRES: usize = 64;

/// In a component of more hyperedges than this, searches of single pairs are tried before sweeps from suspects.
const LARGE: usize = 1 << 18;
/// A sweep costs more than the search of one pair for every so many hyperedges.
const HYPEREDGES_A_PAIR: usize = 256;
/// The pairs of so many of the outermost suspects usually hold the diameter.
const OUTERMOST: usize = 24;
/// The pairs of at most so many suspects are held against the centres.
const FEW_SUSPECTS: usize = 4096;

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
        let numbers: Vec<_> = (0..components.members.len() as u32).collect();
        let reaches = survey(components, &numbers, progress)?.into_iter();
        let each = reaches
            .map(|reach| Diameter { lower: reach.eccentricity_lower, upper: reach.eccentricity_upper });
        Ok(each.fold(Diameter::default(), Diameter::max))
    }

    /// The diameter if it is found quickly, else bounds. Some pair is known to be `seen` apart.
    pub(super) fn search(components: &Components, seen: u32, progress: &dyn Progress) -> Result<Diameter> {
        progress.stage(&format!("bounding the diameter at s = {}", components.s), 0);
        let mut inquiry = Inquiry {
            components,
            progress,
            sweeper: Sweeper::new(components, progress),
            charter: Charter::new(components.oracle.hyperedges.len() as usize),
            arrivals: None,
            greatest: seen,
            budget: BUDGET,
        };
        let mut numbers: Vec<_> = (0..components.members.len() as u32).collect();
        numbers.sort_few_by_key(|&number| Reverse(components.size(number)));
        let mut upper = 0;
        for number in numbers {
            if components.is_clique(number) {
                inquiry.greatest = inquiry.greatest.max(1);
            } else if components.size(number) - 1 > inquiry.greatest {
                upper = upper.max(inquiry.examine(number)?);
            }
        }
        Ok(Diameter { lower: inquiry.greatest, upper: upper.max(inquiry.greatest) })
    }
}

struct Inquiry<'a> {
    components: &'a Components<'a>,
    progress: &'a dyn Progress,
    sweeper: Sweeper<'a>,
    charter: Charter,
    /// The distances to the suspects that the first rounds have searched from, if any have.
    arrivals: Option<Arrivals>,
    /// The greatest distance that has been seen.
    greatest: u32,
    budget: u64,
}

impl Inquiry<'_> {
    /// Clears as many suspects of a component as is quick. Gives a bound on the distances among the rest.
    fn examine(&mut self, number: u32) -> Result<u32> {
        let members = self.components.members.row(number);
        let mut suspects = Suspects { ids: members.to_vec(), columns: Vec::new() };
        let is_large = members.len() > LARGE;
        for round in 0..FIRST_ROUNDS {
            if suspects.ids.len() > ROUND {
                self.add_centres(members, &mut suspects)?;
            }
            if is_large && self.settle_by_pairs(&mut suspects, members.len() / HYPEREDGES_A_PAIR)? {
                return Ok(0);
            }
            // With so many suspects there was room for few centres, and more cost less than this search.
            if !(is_large && round == 0) {
                self.search_from_outermost(&mut suspects, true)?;
            }
        }
        if suspects.are_cleared() {
            return Ok(0);
        }

        let sweep_work = self.components.sweep_work(number)?;
        let work_of = |sources: usize| sweep_work.saturating_mul(sources.div_ceil(LANES) as u64);
        let mut is_gaining = true;
        while !suspects.are_cleared() {
            let before = suspects.ids.len();
            // Rounds that clear little are only worth their work if there can be enough of them to clear all.
            if work_of(if is_gaining { before.min(ROUND) } else { before }) > self.budget {
                return Ok(suspects.bound());
            }
            self.budget -= work_of(before.min(ROUND));
            self.search_from_outermost(&mut suspects, false)?;
            is_gaining = suspects.ids.len() < before - before / 8;
        }
        Ok(0)
    }

    /// Searches from the members that seem nearest to the suspects, and clears what they can.
    fn add_centres(&mut self, members: &[u32], suspects: &mut Suspects) -> Result<()> {
        let hypergraph = self.components.oracle.hypergraph()?;
        let remoteness = |member: u32| {
            let totals = self.arrivals.as_ref().map(|arrivals| arrivals.totals[member as usize]);
            (totals.map(|totals| (totals.greatest, totals.sum)), Reverse(overlaps(hypergraph, member)))
        };
        let centres = least(members, width_for(suspects.ids.len()).min(CENTRES), remoteness);
        for column in self.charter.columns(&self.sweeper, &centres, &suspects.ids)? {
            self.greatest = self.greatest.max(column.eccentricity);
            suspects.columns.push(column);
        }
        suspects.clear_by_centres(self.greatest, self.progress)
    }

    /// Clears one round of suspects by searching from them, and then what the centres can.
    fn search_from_outermost(&mut self, suspects: &mut Suspects, seeks_centres: bool) -> Result<()> {
        if suspects.are_cleared() {
            return Ok(());
        }
        let rows = suspects.outermost(ROUND);
        let sources: Vec<_> = rows.iter().map(|&row| suspects.ids[row as usize]).collect();
        let hyperedges = self.components.oracle.hyperedges.len() as usize;
        let needs_arrivals = seeks_centres && sources.len() < suspects.ids.len();
        let arrivals = needs_arrivals.then(|| self.arrivals.get_or_insert_with(|| Arrivals::new(hyperedges)));
        for totals in self.sweeper.totals_from(&sources, arrivals)? {
            self.greatest = self.greatest.max(totals.greatest);
        }
        let mut stays = vec![true; suspects.ids.len()];
        for row in rows {
            stays[row as usize] = false;
        }
        suspects.retain(&stays);
        suspects.clear_by_centres(self.greatest, self.progress)
    }

    /// Tries to clear all suspects by searches of at most so many single pairs. Says whether it did.
    fn settle_by_pairs(&mut self, suspects: &mut Suspects, most_pairs: usize) -> Result<bool> {
        self.search_pairs(suspects, &suspects.outermost(OUTERMOST), most_pairs)?;
        suspects.clear_by_centres(self.greatest, self.progress)?;
        tracing::debug!(suspects = suspects.ids.len(), greatest = self.greatest, "centres have been tried");
        if suspects.ids.len() > FEW_SUSPECTS {
            return Ok(false);
        }
        self.search_pairs(suspects, &suspects.outermost(FEW_SUSPECTS), most_pairs)
    }

    /// Searches each pair of `rows` that may be further apart than any seen, if those are few. Says if it did.
    fn search_pairs(&mut self, suspects: &Suspects, rows: &[u32], most_pairs: usize) -> Result<bool> {
        let Components { oracle, s, .. } = *self.components;
        let hyperedge = |row: u32| Hyperedge(suspects.ids[row as usize]);
        let mut open = Vec::new();
        for (at, &one) in rows.iter().enumerate() {
            for &other in rows[..at].iter().filter(|&&other| suspects.may_exceed(one, other, self.greatest)) {
                open.push((Pair::Edges(hyperedge(one), hyperedge(other)), s));
            }
            if open.len() > most_pairs {
                return Ok(false);
            }
        }
        // The labels spare searches, but only after the pairs are counted, so they cannot change the answer.
        let mut estimates = oracle.estimate_batch(&open, self.progress)?.into_iter();
        open.retain(|_| estimates.next().flatten().is_some_and(|bounds| bounds.upper > self.greatest));
        let distances = oracle.exact_batch(&open, self.progress)?;
        self.greatest = distances.into_iter().flatten().fold(self.greatest, u32::max);
        Ok(true)
    }
}

/// The suspects of one component, and their distances from its centres. A *row* is a place in `ids`.
struct Suspects {
    ids: Vec<u32>,
    columns: Vec<Column>,
}

impl Suspects {
    fn are_cleared(&self) -> bool {
        self.ids.len() < 2
    }

    /// Drops the suspects that are within `greatest` of all others, by way of some centre.
    fn clear_by_centres(&mut self, greatest: u32, progress: &dyn Progress) -> Result<()> {
        while !self.are_cleared() {
            progress.check()?;
            let before = self.ids.len();
            let stays: Vec<bool> = self.bounds().into_iter().map(|bound| bound > greatest).collect();
            self.retain(&stays);
            // Another pass is worth its cost only after one that cleared many.
            if self.ids.len() >= before - before / 16 {
                break;
            }
        }
        Ok(())
    }

    /// For each suspect, a bound on its distance from any other.
    fn bounds(&self) -> Vec<u32> {
        let mut bounds = vec![u32::MAX; self.ids.len()];
        for Column { distances, .. } in &self.columns {
            let farthest = distances.iter().copied().max().unwrap_or(0);
            for (bound, distance) in bounds.iter_mut().zip(distances) {
                *bound = distance.saturating_add(farthest).min(*bound);
            }
        }
        bounds
    }

    /// A bound on the distance between any two.
    fn bound(&self) -> u32 {
        self.bounds().into_iter().max().unwrap_or(0)
    }

    /// Whether the suspects in two rows may be more than `distance` apart.
    fn may_exceed(&self, one: u32, other: u32, distance: u32) -> bool {
        let through =
            |column: &Column| column.distances[one as usize].saturating_add(column.distances[other as usize]);
        self.columns.iter().all(|column| through(column) > distance)
    }

    /// The rows of the `count` suspects that are furthest from the centres.
    fn outermost(&self, count: usize) -> Vec<u32> {
        let mut sums = vec![0; self.ids.len()];
        for column in &self.columns {
            for (sum, &distance) in sums.iter_mut().zip(&column.distances) {
                *sum += u64::from(distance);
            }
        }
        let rows: Vec<u32> = (0..self.ids.len() as u32).collect();
        least(&rows, count, |row| Reverse(sums[row as usize]))
    }

    /// Keeps the rows for which `stays` is true.
    fn retain(&mut self, stays: &[bool]) {
        let retain = |values: &mut Vec<u32>| {
            let mut stays = stays.iter();
            values.retain(|_| stays.next() == Some(&true));
        };
        retain(&mut self.ids);
        parallel::map(&mut self.columns, |column| retain(&mut column.distances));
    }
}
