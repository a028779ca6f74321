//! Betweenness: how many shortest s-walks between other hyperedges pass through a hyperedge.
//!
//! It is the betweenness of the s-line graph, which is never made.
//!
//! | file | job |
//! |---|---|
//! | `twins`, `cliques`, `network` | Stand in for the line graph, and link each adjacent pair once. |
//! | `brandes`, `count` | Count the shortest paths from one source. |
//! | `sum` | Adds up many sources, on all cores. |
//! | `sample` | Draws sources or pairs, and bounds the error. |
//!
//! Each component is measured by itself. To be exact takes a search from each of its nodes.

mod brandes;
mod cliques;
mod count;
mod network;
mod sample;
mod sum;
mod twins;

use network::Network;
use sample::{Sample, Schedule};
use sum::Sums;
use twins::Nodes;

use super::components::{Components, ordered_pairs};
use super::method::{Basis, Precision};
use super::ranking::{Ranked, Ranking};
use crate::error::Result;
use crate::ids::Hyperedge;
use crate::oracle::Oracle;
use crate::parallel;
use crate::progress::Progress;

/// The [work](Network::work) of all searches in a component that counts as quick: about ten seconds of one
/// processor.
const QUICK_WORK: u64 = 1 << 32;
/// A sample that was not asked for has at least so many draws. Fewer may reach the error, but rank poorly.
const LEAST_SOURCES: u64 = 1 << 13;
const LEAST_PAIRS: u64 = 1 << 14;
/// From this [depth](Components::depth) on, the search of a pair reaches about as much as that of a source.
const DEEP: u32 = 48;

/// The betweenness of a hyperedge at one s.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Betweenness {
    /// The hyperedge.
    pub id: Hyperedge,
    /// The sum, over unordered pairs of other hyperedges, of the share of their shortest s-walks that pass
    /// through it. It is not normalised.
    pub betweenness: f64,
}

impl Oracle {
    /// The betweenness of hyperedges: exact where that is quick, and elsewhere sampled to a stated error.
    ///
    /// A walk is a sequence of hyperedges, so a step counts once however many vertices its two ends share.
    /// A [top](Ranking::top) is ranked by these same values, and ties go to the earlier id.
    ///
    /// ```
    /// # use hyperdist::Ranking;
    #[doc = include_str!("../../oracle/example.txt")]
    /// let mut ranking = Ranking::default();
    /// ranking.top = Some(1);
    /// let first = oracle.betweenness(2, &ranking, &())?.rows[0];
    /// assert_eq!((first.id, first.betweenness), (oracle.hyperedge("custard")?, 1.0));
    /// # Ok::<(), hyperdist::Error>(())
    /// ```
    pub fn betweenness(
        &self,
        s: u32,
        ranking: &Ranking,
        progress: &dyn Progress,
    ) -> Result<Ranked<Betweenness>> {
        let oracle = self.pinned();
        oracle.check_level(s)?;
        ranking.check()?;
        oracle.require_incidences("betweenness")?;
        let components = Components::read(&oracle, s, progress)?;
        let scope = ranking.scope(&components)?;
        let (values, basis) =
            Census { components: &components, ranking, progress }.measure(&scope.components)?;

        let row = |&id: &u32| Betweenness { id: Hyperedge(id), betweenness: values[id as usize] };
        let mut rows: Vec<_> = scope.hyperedges.iter().map(row).collect();
        ranking.keep_top(&mut rows, |a, b| b.betweenness.total_cmp(&a.betweenness).then(a.id.cmp(&b.id)));
        Ok(Ranked { rows, basis, small_leader: None })
    }
}

/// What is measured, and how.
struct Census<'a> {
    components: &'a Components<'a>,
    ranking: &'a Ranking,
    progress: &'a dyn Progress,
}

/// What a first look at a component comes to.
enum Outcome {
    /// The betweenness of each member.
    Exact(Vec<f64>),
    SampleSources(Box<(Nodes, Network)>),
    SamplePairs,
}

/// The samples of a level, taken together.
#[derive(Default)]
struct Draws {
    sources: u64,
    pairs: u64,
    error: f64,
    margin: f64,
}

impl Census<'_> {
    /// A value for each hyperedge of the oracle, which is 0 outside these components.
    fn measure(&self, numbers: &[u32]) -> Result<(Vec<f64>, Basis)> {
        let members = |number: u32| self.components.members.row(number);
        let has_paths = |&number: &u32| members(number).len() > 2 && !self.components.is_clique(number);
        let numbers: Vec<_> = numbers.iter().copied().filter(has_paths).collect();
        let total = numbers.iter().map(|&number| members(number).len() as u64).sum();
        self.progress.stage(&format!("counting shortest paths at s = {}", self.components.s), total);
        if !numbers.is_empty() {
            // It is read on all cores, which are about to be busy.
            self.components.oracle.hypergraph()?;
        }
        let outcomes: Vec<_> = parallel::try_map(&numbers, |&number| self.look_at(number))?;

        let mut all = vec![0.0; self.components.oracle.hyperedges.len() as usize];
        let mut draws = Draws::default();
        for (&number, outcome) in numbers.iter().zip(outcomes) {
            let values = match outcome {
                Outcome::Exact(values) => values,
                Outcome::SampleSources(whole) => {
                    self.sample(number, Some((&whole.0, &whole.1)), &mut draws)?
                }
                Outcome::SamplePairs => self.sample(number, None, &mut draws)?,
            };
            for (&member, value) in members(number).iter().zip(values) {
                all[member as usize] = value;
            }
        }
        let Draws { sources, pairs, error, margin } = draws;
        let sampled = Basis::SampledPaths { sources, pairs, error, margin };
        Ok((all, if sources + pairs > 0 { sampled } else { Basis::Exact }))
    }

    /// Measures a component exactly if it should be, and else chooses what to sample.
    fn look_at(&self, number: u32) -> Result<Outcome> {
        /// So few hyperedges are quick to search from, even if they are wide.
        const NEVER_WORTH_SAMPLING: usize = 128;
        self.progress.check()?;
        let members = self.components.members.row(number);
        let precision =
            if members.len() <= NEVER_WORTH_SAMPLING { Precision::Exact } else { self.ranking.precision };
        let deep = precision != Precision::Exact && self.components.depth(number)? >= DEEP;
        if precision == Precision::Sampled && !deep {
            return Ok(Outcome::SamplePairs);
        }

        let hypergraph = self.components.oracle.hypergraph()?;
        let nodes = Nodes::merge(&members.iter().map(|&id| hypergraph.vertices.row(id)).collect::<Vec<_>>());
        let is_quick = |sources: u64, work: u64| sources.saturating_mul(work) <= QUICK_WORK;
        if precision == Precision::Auto && !deep && !is_quick(LEAST_SOURCES, nodes.len() as u64) {
            return Ok(Outcome::SamplePairs);
        }
        self.progress.check()?;
        let network = Network::new(&nodes, self.components.s);
        let all_are_quick = is_quick(nodes.len() as u64, network.work());
        Ok(if precision == Precision::Exact || precision == Precision::Auto && all_are_quick {
            Outcome::Exact(self.exact(&nodes, &network)?)
        } else if deep || is_quick(LEAST_SOURCES, network.work()) {
            Outcome::SampleSources(Box::new((nodes, network)))
        } else {
            Outcome::SamplePairs
        })
    }

    fn exact(&self, nodes: &Nodes, network: &Network) -> Result<Vec<f64>> {
        let sources: Vec<_> = (0..).zip(network.twins.iter().copied()).collect();
        let sums = Sums::new(nodes.len());
        sums.add_sources(network, &sources, self.progress)?;
        // Each pair has been counted from both ends.
        Ok(nodes.spread(&sums.times(0.5)))
    }

    /// Draws sources if the `whole` network is given, and else pairs, until the error is reached.
    fn sample(&self, number: u32, whole: Option<(&Nodes, &Network)>, draws: &mut Draws) -> Result<Vec<f64>> {
        let (components, ranking) = (self.components, self.ranking);
        let least = match (ranking.precision, whole) {
            (Precision::Sampled, _) => 0,
            (_, Some(_)) => LEAST_SOURCES,
            (_, None) => LEAST_PAIRS,
        };
        let pairs = ordered_pairs(components.members.row(number)) / 2;
        let mut schedule = Schedule::new(components.members.ids().len(), least, ranking.error);
        let mut sample = Sample::new(components, number, whole, ranking.seed_for(components, number));
        loop {
            let outgrown =
                |nodes: &Nodes| ranking.precision == Precision::Auto && schedule.size >= nodes.len() as u64;
            if let Some((nodes, network)) = whole.filter(|(nodes, _)| outgrown(nodes)) {
                let stage = format!("counting shortest paths at s = {}", components.s);
                self.progress.stage(&stage, components.size(number).into());
                return self.exact(nodes, network);
            }
            sample.grow(schedule.size, self.progress)?;
            let shares = sample.shares();
            let error = schedule.error(shares.iter().copied().fold(0.0, f64::max));
            if error <= ranking.error {
                *(if whole.is_some() { &mut draws.sources } else { &mut draws.pairs }) += sample.size;
                draws.error = draws.error.max(error);
                draws.margin = draws.margin.max(error * pairs as f64);
                return Ok(shares.into_iter().map(|share| share * pairs as f64).collect());
            }
            schedule.next_round();
        }
    }
}
