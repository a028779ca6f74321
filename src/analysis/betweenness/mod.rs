//! Betweenness: how many shortest s-walks between other hyperedges pass through a hyperedge.
//!
//! It is the betweenness of the s-line graph, which is never made.
//!
//! | file | job |
//! |---|---|
//! | `classes`, `cliques`, `network` | Stand in for the line graph, and link each adjacent pair once. |
//! | `brandes`, `layers`, `count` | Count the shortest paths from a batch of sources. |
//! | `sum` | Adds up many batches, on all cores. |
//! | `sample` | Draws sources, and gives each value an interval. |
//!
//! Each component is measured by itself. To be exact takes a search from each of its nodes.

mod brandes;
mod classes;
mod cliques;
mod count;
mod layers;
mod network;
mod sample;
mod sum;

use brandes::Credit;
use classes::TwinClasses;
use network::Network;
use sample::{Estimate, FIRST_ROUND, Sample};
use sum::{Source, sum_dependencies};

use super::components::Components;
use super::method::{Basis, Precision};
use super::ranking::{Ranked, Ranking};
use crate::base::error::Result;
use crate::base::ids::Hyperedge;
use crate::base::parallel;
use crate::base::progress::Progress;
use crate::oracle::Oracle;

/// The [work](Network::work) of all searches in a component that counts as quick: about ten seconds of one
/// processor.
const QUICK_WORK: u64 = 1 << 32;
/// Where no top is asked for, a sample is as precise as it would be for this one.
const USUAL_TOP: usize = 100;
/// It then also stops after so much work, about a minute of one processor. Half the error allows four times that.
const USUAL_WORK: f64 = (1u64 << 34) as f64;

/// The betweenness of a hyperedge at one s.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Betweenness {
    /// The hyperedge.
    pub id: Hyperedge,
    /// The sum, over unordered pairs of other hyperedges, of the share of their shortest s-walks that pass
    /// through it. It is not normalised.
    pub betweenness: f64,
    /// The lower end of an interval that holds the true value with probability 95%. An exact value is both ends.
    pub betweenness_lower: f64,
    /// The upper end of that interval.
    pub betweenness_upper: f64,
}

impl Oracle {
    /// The betweenness of hyperedges: exact where that is quick, and elsewhere sampled to a stated error.
    ///
    /// A walk is a sequence of hyperedges, so a step counts once however many vertices its two ends share.
    /// A sample grows until the intervals of the [top](Ranking::top) are within [`Ranking::betweenness_error`] of
    /// their values, on average. Ties go to the earlier id. Without a top it aims at that for the 100 highest, but
    /// stops after about a minute of one processor.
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
            Measurement { components: &components, ranking, progress }.measure(&scope.components)?;

        let row = |&id: &u32| {
            let Estimate { value, lower, upper } = values[id as usize];
            Betweenness {
                id: Hyperedge(id),
                betweenness: value,
                betweenness_lower: lower,
                betweenness_upper: upper,
            }
        };
        let mut rows: Vec<_> = scope.hyperedges.iter().map(row).collect();
        ranking.keep_top(&mut rows, |a, b| b.betweenness.total_cmp(&a.betweenness).then(a.id.cmp(&b.id)));
        Ok(Ranked { rows, basis, small_leader: None })
    }
}

/// What is measured, and how.
struct Measurement<'a> {
    components: &'a Components<'a>,
    ranking: &'a Ranking,
    progress: &'a dyn Progress,
}

/// A component with its twins merged.
struct Merged {
    network: Network,
    node_of_member: Vec<u32>,
}

/// What a first look at a component comes to.
enum Outcome {
    /// The betweenness of each member.
    Exact(Vec<f64>),
    ToSample(Box<Merged>),
}

impl Measurement<'_> {
    /// A value for each hyperedge of the oracle, which is 0 outside these components.
    fn measure(&self, numbers: &[u32]) -> Result<(Vec<Estimate>, Basis)> {
        let (components, ranking) = (self.components, self.ranking);
        let members = |number: u32| components.members.row(number);
        let has_paths = |&number: &u32| members(number).len() > 2 && !components.is_clique(number);
        let numbers: Vec<_> = numbers.iter().copied().filter(has_paths).collect();
        let total = numbers.iter().map(|&number| members(number).len() as u64).sum();
        self.progress.stage(&format!("counting shortest paths at s = {}", components.s), total);
        if !numbers.is_empty() {
            // It is read on all cores, which are about to be busy.
            components.oracle.hypergraph()?;
        }
        let outcomes: Vec<_> = parallel::try_map(&numbers, |&number| self.look_at(number))?;

        let top = ranking.top.unwrap_or(USUAL_TOP);
        let mut all = vec![Estimate::default(); components.oracle.hyperedges.len() as usize];
        let (mut sources, mut error) = (0, 0.0);
        for (&number, outcome) in numbers.iter().zip(outcomes) {
            match outcome {
                Outcome::Exact(values) => {
                    for (&member, value) in members(number).iter().zip(values) {
                        all[member as usize] = Estimate::exact(value);
                    }
                }
                Outcome::ToSample(merged) => {
                    // Whatever is in the top of the level is in the top of its component.
                    let mut sample = Sample::new(&merged.network, ranking.seed_for(components, number));
                    let stage = format!("sampling shortest paths at s = {}", components.s);
                    let reached = sample.grow(
                        top,
                        ranking.betweenness_error,
                        self.most_sources(&merged.network),
                        &stage,
                        self.progress,
                    )?;
                    if !sample.is_exact() {
                        sources += sample.size() as u64;
                        error = reached.max(error);
                    }
                    let estimates = sample.estimates();
                    for (&member, &node) in members(number).iter().zip(&merged.node_of_member) {
                        all[member as usize] = estimates[node as usize];
                    }
                }
            }
        }
        Ok((all, if sources > 0 { Basis::SampledPaths { sources, top, error } } else { Basis::Exact }))
    }

    fn most_sources(&self, network: &Network) -> usize {
        if self.ranking.top.is_some() {
            return usize::MAX;
        }
        let strictness = Ranking::default().betweenness_error / self.ranking.betweenness_error;
        (USUAL_WORK * strictness.max(1.0).powi(2) / network.work() as f64) as usize
    }

    /// Measures a component exactly if it should be.
    fn look_at(&self, number: u32) -> Result<Outcome> {
        self.progress.check()?;
        let merged = self.merge(number)?;
        let nodes = merged.network.len();
        let is_quick = (nodes as u64).saturating_mul(merged.network.work()) <= QUICK_WORK;
        let may_sample = match self.ranking.precision {
            Precision::Auto => !is_quick,
            Precision::Exact => false,
            Precision::Sampled => true,
        };
        if may_sample && nodes > 2 * FIRST_ROUND {
            return Ok(Outcome::ToSample(Box::new(merged)));
        }

        // Twins need no search of their own.
        self.progress.advance((merged.node_of_member.len() - nodes) as u64);
        let sources: Vec<_> = (0..nodes as u32).map(|node| Source { node, probability: 1.0 }).collect();
        let sums = sum_dependencies(&merged.network, &sources, Credit::Halves, self.progress)?;
        Ok(Outcome::Exact(merged.node_of_member.iter().map(|&node| sums[node as usize].plain).collect()))
    }

    fn merge(&self, number: u32) -> Result<Merged> {
        let hypergraph = self.components.oracle.hypergraph()?;
        let members = self.components.members.row(number);
        let adjacency = hypergraph.adjacency.at(self.components.s);
        let nodes = TwinClasses::merge(
            &Vec::from_iter(members.iter().map(|&id| hypergraph.vertices.row(id))),
            adjacency,
        );
        self.progress.check()?;
        Ok(Merged { network: Network::new(&nodes, adjacency), node_of_member: nodes.of_hyperedge })
    }
}
