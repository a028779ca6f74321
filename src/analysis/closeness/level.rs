//! The closeness of a whole level: exact in the components where that is quick, and sampled in the others.

use std::cmp::Reverse;

use hashbrown::HashMap;

use super::sample::{MemberCloseness, STEP, SourceSample};
use crate::analysis::components::Components;
use crate::analysis::method::{Basis, Precision};
use crate::analysis::ranking::Ranking;
use crate::analysis::source_distances::{Eccentricity, SourceSearch, least, width_for};
use crate::analysis::sweeps::{Arrivals, QUICK_WORK, Sweeper};
use crate::base::error::Result;
use crate::base::parallel;
use crate::base::progress::Progress;
use crate::oracle::sweep::SOURCES_PER_SWEEP;

/// A component of at most so many hyperedges costs about as much to sample as to search whole.
const NEVER_WORTH_SAMPLING: u32 = 8 * STEP as u32;
/// The most members that are searched from to bound the eccentricities of a component.
const EXTREMES: usize = 32;

/// What has been found out so far about the components of a ranking.
pub(super) struct LevelCloseness<'a> {
    pub(super) components: &'a Components<'a>,
    progress: &'a dyn Progress,
    sweeper: Sweeper<'a>,
    arrivals: Arrivals,
    /// One for each hyperedge if there are samples, and set for the members of their components.
    eccentricities: Vec<Eccentricity>,
    /// By rising component.
    samples: Vec<SourceSample>,
    /// The candidates for the top that have been searched from.
    verified: u64,
}

impl<'a> LevelCloseness<'a> {
    /// Measures the components with these rising numbers, to the error that `ranking` asks for.
    pub(super) fn measure(
        components: &'a Components<'a>,
        numbers: &[u32],
        ranking: &Ranking,
        progress: &'a dyn Progress,
    ) -> Result<Self> {
        let sampled = choose_sampled(components, numbers, ranking.precision)?;
        let exact: Vec<_> =
            numbers.iter().copied().filter(|number| sampled.binary_search(number).is_err()).collect();
        let sample = |&number| {
            let seed = ranking.seed_for(components, number);
            SourceSample::new(number, components.members.row(number), seed, ranking.top.is_some())
        };
        let mut level = LevelCloseness {
            components,
            progress,
            sweeper: Sweeper::new(components, progress),
            arrivals: Arrivals::new(components.oracle.hyperedges.len() as usize),
            eccentricities: Vec::new(),
            samples: sampled.iter().map(sample).collect(),
            verified: 0,
        };
        level.sweeper.all_pairs(&exact, &mut level.arrivals)?;
        for index in 0..level.samples.len() {
            while level.samples[index].errors.mean > ranking.error {
                level.grow(index, level.samples[index].size_for(ranking.error))?;
            }
        }
        if !level.is_exact() {
            level.bound_eccentricities()?;
        }
        Ok(level)
    }

    /// Searches from the innermost and outermost members of each sampled component. The first bound every
    /// eccentricity from above, and the second from below.
    fn bound_eccentricities(&mut self) -> Result<()> {
        self.progress.stage(&format!("bounding eccentricities at s = {}", self.components.s), 0);
        let hyperedges = self.arrivals.totals.len();
        self.eccentricities = parallel::filled(Eccentricity::UNKNOWN, hyperedges);
        let mut source_search = SourceSearch::new(hyperedges);
        for sample in self.samples.iter().filter(|sample| !sample.is_whole()) {
            let members = self.components.members.row(sample.component);
            let totals = |member: u32| self.arrivals.totals[member as usize];
            let count = width_for(members.len()).min(EXTREMES) / 2;
            let mut sources = least(members, count, |member| (totals(member).greatest, totals(member).sum));
            sources.extend(least(members, count, |member| Reverse(totals(member).sum)));
            for source in source_search.run(&self.sweeper, &sources, members)? {
                for (&member, &distance) in members.iter().zip(&source.distances) {
                    self.eccentricities[member as usize].narrow(distance, source.eccentricity);
                }
            }
        }
        Ok(())
    }

    /// What is known of a hyperedge of the ranking.
    pub(super) fn of(&self, hyperedge: u32) -> MemberCloseness {
        let Some(number) = self.components.number(hyperedge) else { return MemberCloseness::default() };
        if let Some(sample) = self.sample_of(number).map(|index| &self.samples[index])
            && !sample.is_whole()
        {
            return sample.closeness_of(hyperedge, &self.arrivals, self.eccentricities[hyperedge as usize]);
        }
        let others = self.components.size(number) - 1;
        MemberCloseness { reach: self.arrivals.totals[hyperedge as usize].reach(others), margin: None }
    }

    pub(super) fn is_exact(&self) -> bool {
        self.samples.iter().all(SourceSample::is_whole)
    }

    /// How the values were found. `settled` says that all which the answer shows have been verified.
    pub(super) fn basis(&self, settled: bool) -> Basis {
        let sources = self.samples.iter().map(|sample| sample.sources as u64).sum();
        let worst = |error: fn(&SourceSample) -> f64| self.samples.iter().map(error).fold(0.0, f64::max);
        if self.is_exact() {
            Basis::Exact
        } else if settled {
            Basis::Verified { sources, candidates: self.verified }
        } else {
            let error = worst(|sample| sample.errors.mean);
            Basis::Sampled { sources, error, harmonic_error: worst(|sample| sample.errors.harmonic) }
        }
    }

    /// Frees the memory of the searches, once there will be no more.
    pub(super) fn free_searches(&mut self) {
        self.sweeper = Sweeper::new(self.components, self.progress);
    }

    /// Learns more of these hyperedges, which are inexact and come the most promising first.
    ///
    /// In each component it either doubles the sample, which lessens every margin, or searches from some of
    /// the candidates. It takes whichever is less work, so the total is within a small factor of the best.
    pub(super) fn examine(&mut self, candidates: &[u32]) -> Result<()> {
        let mut by_sample = vec![Vec::new(); self.samples.len()];
        for &candidate in candidates {
            if let Some(index) = self.components.number(candidate).and_then(|number| self.sample_of(number)) {
                by_sample[index].push(candidate);
            }
        }
        for (index, candidates) in by_sample.iter().enumerate().filter(|(_, own)| !own.is_empty()) {
            let twins = self.group_twins(candidates)?;
            let sources = self.samples[index].sources;
            if twins.len() > 2 * sources {
                self.grow(index, 2 * sources)?;
            } else {
                let count = (twins.len() / 4 + 1).next_multiple_of(STEP).min(twins.len());
                self.verify(index, &twins[..count])?;
            }
        }
        Ok(())
    }

    /// Grows a sample to `size`, or to the whole component if that is not much more.
    fn grow(&mut self, index: usize, size: usize) -> Result<()> {
        let sample = &mut self.samples[index];
        let size = if 2 * size > sample.len() { sample.len() } else { size };
        let stage = format!("searching from sampled sources at s = {}", self.components.s);
        self.progress.stage(&stage, (size - sample.sources) as u64);
        sample.grow(size, &self.sweeper, &mut self.arrivals)?;
        sample.calibrate(&self.arrivals);
        Ok(())
    }

    /// Searches from one of each group of twins.
    fn verify(&mut self, index: usize, twins: &[Vec<u32>]) -> Result<()> {
        let sources: Vec<_> = twins.iter().map(|group| group[0]).collect();
        self.progress
            .stage(&format!("verifying candidates at s = {}", self.components.s), sources.len() as u64);
        for (group, totals) in twins.iter().zip(self.sweeper.totals_from(&sources, None)?) {
            for &twin in group {
                self.samples[index].learn(twin, totals);
            }
            self.verified += group.len() as u64;
        }
        self.samples[index].calibrate(&self.arrivals);
        Ok(())
    }

    fn sample_of(&self, number: u32) -> Option<usize> {
        self.samples.binary_search_by_key(&number, |sample| sample.component).ok()
    }

    /// Groups the hyperedges that differ only in vertices of their own, and so have the same closeness.
    fn group_twins(&self, hyperedges: &[u32]) -> Result<Vec<Vec<u32>>> {
        let hypergraph = self.components.oracle.hypergraph()?;
        let mut groups: Vec<Vec<u32>> = Vec::new();
        let mut known = HashMap::new();
        for &hyperedge in hyperedges {
            let shared: Vec<_> = hypergraph.shared_vertices(hyperedge).collect();
            let group = *known.entry(shared).or_insert(groups.len());
            groups.resize(groups.len().max(group + 1), Vec::new());
            groups[group].push(hyperedge);
        }
        Ok(groups)
    }
}

/// The components to sample, rising. The others are searched whole, the cheapest first, while that is quick.
pub(in crate::analysis) fn choose_sampled(
    components: &Components,
    numbers: &[u32],
    precision: Precision,
) -> Result<Vec<u32>> {
    let (least_sampled, mut budget) = match precision {
        Precision::Auto => (NEVER_WORTH_SAMPLING, QUICK_WORK),
        Precision::Exact => return Ok(Vec::new()),
        Precision::Sampled => (2 * STEP as u32, 0),
    };
    let mut costs = Vec::new();
    for &number in numbers {
        let members = components.members.row(number);
        if components.size(number) > least_sampled && !components.is_clique(number) {
            let sweeps = members.len().div_ceil(SOURCES_PER_SWEEP) as u64;
            costs.push((components.sweep_work(number)?.saturating_mul(sweeps), number));
        }
    }
    costs.sort();
    let mut sampled = Vec::new();
    for (work, number) in costs {
        match budget.checked_sub(work) {
            Some(left) => budget = left,
            None => sampled.push(number),
        }
    }
    sampled.sort_unstable();
    Ok(sampled)
}
