//! The diameter of a level, by bounding eccentricities (after Crescenzi et al. 2013).
//!
//! Keep the greatest distance that has been seen, and in each component a set of *candidates*:
//!
//! **Both ends of every pair that is further apart are candidates.**
//!
//! A hyperedge is ruled out by a search from it, or by a *centre* if its distance from there and that of the
//! farthest candidate add up to no more. Each one ruled out may bring a centre's farthest candidate nearer, and so rule out
//! others. The first centres are the hyperedges that overlap most. Then searches from the outermost candidates
//! raise the greatest distance, and show which hyperedges are the better centres.
//!
//! In real data a few sweeps rule out all. Where all hyperedges lie about equally far out, as on a ring, few are
//! ever ruled out: the work stops at a budget, and bounds are left.

use std::cmp::Reverse;

use super::components::{Components, overlaps};
use super::from_labels::estimate_reaches;
use super::source_distances::{SourceDistances, SourceSearch, least, width_for};
use super::sweeps::{Arrivals, QUICK_WORK, Sweeper};
use crate::base::error::Result;
use crate::base::ids::Hyperedge;
use crate::base::parallel;
use crate::base::progress::Progress;
use crate::oracle::sweep::SOURCES_PER_SWEEP;

/// The work that the sweeps of one level may take, beyond the first rounds in each component.
const BUDGET: u64 = QUICK_WORK;
/// The first rounds, each of which adds centres.
const FIRST_ROUNDS: usize = 3;
/// The candidates that are searched from in one round.
const ROUND: usize = 2 * SOURCES_PER_SWEEP;
/// The most centres that a round adds.
const CENTRES: usize = 64;

/// In a component of more hyperedges than this, searches of single pairs are tried before sweeps from candidates.
const LARGE: usize = 1 << 18;
/// A sweep costs more than the search of one pair for every so many hyperedges.
const HYPEREDGES_A_PAIR: usize = 256;
/// The pairs of so many of the outermost candidates usually hold the diameter.
const OUTERMOST: usize = 24;
/// The pairs of at most so many candidates are held against the centres.
const FEW_CANDIDATES: usize = 4096;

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
        let reaches = estimate_reaches(components, &numbers, progress)?.into_iter();
        let each = reaches
            .map(|reach| Diameter { lower: reach.eccentricity_lower, upper: reach.eccentricity_upper });
        Ok(each.fold(Diameter::default(), Diameter::max))
    }

    /// The diameter if it is found quickly, else bounds. Some pair is known to be `seen` apart.
    pub(super) fn search(components: &Components, seen: u32, progress: &dyn Progress) -> Result<Diameter> {
        progress.stage(&format!("bounding the diameter at s = {}", components.s), 0);
        let mut search = DiameterSearch {
            components,
            progress,
            sweeper: Sweeper::new(components, progress),
            source_search: SourceSearch::new(components.oracle.hyperedges.len() as usize),
            arrivals: None,
            greatest: seen,
            budget: BUDGET,
        };
        let mut numbers: Vec<_> = (0..components.members.len() as u32).collect();
        numbers.sort_by_key(|&number| Reverse(components.size(number)));
        let mut upper = 0;
        for number in numbers {
            if components.is_clique(number) {
                search.greatest = search.greatest.max(1);
            } else if components.size(number) - 1 > search.greatest {
                upper = upper.max(search.examine(number)?);
            }
        }
        Ok(Diameter { lower: search.greatest, upper: upper.max(search.greatest) })
    }
}

struct DiameterSearch<'a> {
    components: &'a Components<'a>,
    progress: &'a dyn Progress,
    sweeper: Sweeper<'a>,
    source_search: SourceSearch,
    /// The distances to the candidates that the first rounds have searched from, if any have.
    arrivals: Option<Arrivals>,
    /// The greatest distance that has been seen.
    greatest: u32,
    budget: u64,
}

impl DiameterSearch<'_> {
    /// Rules out as many candidates of a component as is quick. Gives a bound on the distances among the rest.
    fn examine(&mut self, number: u32) -> Result<u32> {
        let members = self.components.members.row(number);
        let mut candidates = Candidates { ids: members.to_vec(), centres: Vec::new() };
        let is_large = members.len() > LARGE;
        for round in 0..FIRST_ROUNDS {
            if candidates.ids.len() > ROUND {
                self.add_centres(members, &mut candidates)?;
            }
            if is_large && self.settle_by_pairs(&mut candidates, members.len() / HYPEREDGES_A_PAIR)? {
                return Ok(0);
            }
            // With so many candidates there was room for few centres, and more cost less than this search.
            if !(is_large && round == 0) {
                self.search_from_outermost(&mut candidates, true)?;
            }
        }
        if candidates.have_no_pair() {
            return Ok(0);
        }

        let sweep_work = self.components.sweep_work(number)?;
        let work_of = |sources: usize| sweep_work.saturating_mul(sources.div_ceil(SOURCES_PER_SWEEP) as u64);
        let mut is_gaining = true;
        while !candidates.have_no_pair() {
            let before = candidates.ids.len();
            // Rounds that rule out little are only worth their work if there can be enough of them to rule out all.
            if work_of(if is_gaining { before.min(ROUND) } else { before }) > self.budget {
                return Ok(candidates.bound());
            }
            self.budget -= work_of(before.min(ROUND));
            self.search_from_outermost(&mut candidates, false)?;
            is_gaining = candidates.ids.len() < before - before / 8;
        }
        Ok(0)
    }

    /// Searches from the members that seem nearest to the candidates, and rules out what they can.
    fn add_centres(&mut self, members: &[u32], candidates: &mut Candidates) -> Result<()> {
        let hypergraph = self.components.oracle.hypergraph()?;
        let remoteness = |member: u32| {
            let totals = self.arrivals.as_ref().map(|arrivals| arrivals.totals[member as usize]);
            (totals.map(|totals| (totals.greatest, totals.sum)), Reverse(overlaps(hypergraph, member)))
        };
        let centres = least(members, width_for(candidates.ids.len()).min(CENTRES), remoteness);
        for centre in self.source_search.run(&self.sweeper, &centres, &candidates.ids)? {
            self.greatest = self.greatest.max(centre.eccentricity);
            candidates.centres.push(centre);
        }
        candidates.rule_out_by_centres(self.greatest, self.progress)
    }

    /// Rules out one round of candidates by searching from them, and then what the centres can.
    fn search_from_outermost(&mut self, candidates: &mut Candidates, seeks_centres: bool) -> Result<()> {
        if candidates.have_no_pair() {
            return Ok(());
        }
        let rows = candidates.outermost(ROUND);
        let sources: Vec<_> = rows.iter().map(|&row| candidates.ids[row as usize]).collect();
        let hyperedges = self.components.oracle.hyperedges.len() as usize;
        let needs_arrivals = seeks_centres && sources.len() < candidates.ids.len();
        let arrivals = needs_arrivals.then(|| self.arrivals.get_or_insert_with(|| Arrivals::new(hyperedges)));
        for totals in self.sweeper.totals_from(&sources, arrivals)? {
            self.greatest = self.greatest.max(totals.greatest);
        }
        let mut stays = vec![true; candidates.ids.len()];
        for row in rows {
            stays[row as usize] = false;
        }
        candidates.retain(&stays);
        candidates.rule_out_by_centres(self.greatest, self.progress)
    }

    /// Tries to rule out all candidates by searches of at most so many single pairs. Says whether it did.
    fn settle_by_pairs(&mut self, candidates: &mut Candidates, most_pairs: usize) -> Result<bool> {
        self.search_pairs(candidates, &candidates.outermost(OUTERMOST), most_pairs)?;
        candidates.rule_out_by_centres(self.greatest, self.progress)?;
        tracing::debug!(
            candidates = candidates.ids.len(),
            greatest = self.greatest,
            "centres have been tried"
        );
        if candidates.ids.len() > FEW_CANDIDATES {
            return Ok(false);
        }
        self.search_pairs(candidates, &candidates.outermost(FEW_CANDIDATES), most_pairs)
    }

    /// Searches each pair of `rows` that may be further apart than any seen, if those are few. Says if it did.
    fn search_pairs(&mut self, candidates: &Candidates, rows: &[u32], most_pairs: usize) -> Result<bool> {
        let Components { oracle, s, .. } = *self.components;
        let hyperedge = |row: u32| Hyperedge(candidates.ids[row as usize]);
        let mut open = Vec::new();
        for (at, &one) in rows.iter().enumerate() {
            for &other in rows[..at].iter().filter(|&&other| candidates.may_exceed(one, other, self.greatest))
            {
                open.push((hyperedge(one), hyperedge(other), s));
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

/// The candidates of one component, and their distances from its centres. A *row* is a place in `ids`.
struct Candidates {
    ids: Vec<u32>,
    centres: Vec<SourceDistances>,
}

impl Candidates {
    fn have_no_pair(&self) -> bool {
        self.ids.len() < 2
    }

    /// Drops the candidates that are within `greatest` of all others, by way of some centre.
    fn rule_out_by_centres(&mut self, greatest: u32, progress: &dyn Progress) -> Result<()> {
        while !self.have_no_pair() {
            progress.check()?;
            let before = self.ids.len();
            let stays: Vec<bool> = self.bounds().into_iter().map(|bound| bound > greatest).collect();
            self.retain(&stays);
            // Another pass is worth its cost only after one that ruled out many.
            if self.ids.len() >= before - before / 16 {
                break;
            }
        }
        Ok(())
    }

    /// For each candidate, a bound on its distance from any other.
    fn bounds(&self) -> Vec<u32> {
        let greatest = |centre: &SourceDistances| centre.distances.iter().copied().max().unwrap_or(0);
        let farthest = Vec::from_iter(self.centres.iter().map(greatest));
        parallel::of_each(self.ids.len(), |row| {
            let through = |(centre, &farthest): (&SourceDistances, &u32)| {
                centre.distances[row].saturating_add(farthest)
            };
            self.centres.iter().zip(&farthest).map(through).min().unwrap_or(u32::MAX)
        })
    }

    /// A bound on the distance between any two.
    fn bound(&self) -> u32 {
        self.bounds().into_iter().max().unwrap_or(0)
    }

    /// Whether the candidates in two rows may be more than `distance` apart.
    fn may_exceed(&self, one: u32, other: u32, distance: u32) -> bool {
        let through = |centre: &SourceDistances| {
            centre.distances[one as usize].saturating_add(centre.distances[other as usize])
        };
        self.centres.iter().all(|centre| through(centre) > distance)
    }

    /// The rows of the `count` candidates that are furthest from the centres.
    fn outermost(&self, count: usize) -> Vec<u32> {
        let sum = |row: u32| -> u64 {
            self.centres.iter().map(|centre| u64::from(centre.distances[row as usize])).sum()
        };
        least(&parallel::of_each(self.ids.len(), |row| row as u32), count, |row| Reverse(sum(row)))
    }

    /// Keeps the rows for which `stays` is true.
    fn retain(&mut self, stays: &[bool]) {
        let retain = |values: &mut Vec<u32>| {
            let mut stays = stays.iter();
            values.retain(|_| stays.next() == Some(&true));
        };
        retain(&mut self.ids);
        parallel::map(&mut self.centres, |centre| retain(&mut centre.distances));
    }
}
