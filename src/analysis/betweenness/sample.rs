//! Betweenness from a sample, with an error that holds for all hyperedges at once.
//!
//! A draw is a pair of hyperedges, or a source with all its pairs. It gives each hyperedge the mean share of
//! those pairs' shortest paths that pass through it. That lies between 0 and 1, and its expectation is the
//! betweenness as a share of all pairs. Bernstein's inequality then bounds the error, by less the lower the
//! highest share is, and a union over hyperedges and rounds makes the bounds hold together. KADABRA (Borassi
//! and Natale 2016) stops in a like way, but draws one path of each pair.
//!
//! A source says more than a pair, but costs a search of the whole component. A pair costs a search from
//! both ends, which in a small world reaches little, and a count of paths among the hyperedges that lie on one.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use super::brandes::{Brandes, Targets};
use super::network::Network;
use super::sum::Sums;
use super::twins::Nodes;
use crate::analysis::components::Components;
use crate::error::Result;
use crate::parallel;
use crate::progress::Progress;

/// The probability that some value of a level is off by more than the stated error.
const RISK: f64 = 0.05;

/// The sizes at which a sample is judged, and its error at each.
pub(super) struct Schedule {
    /// The size of the sample once the current round is drawn.
    pub(super) size: u64,
    round: u32,
    /// The number of values, in all components, that the bounds must hold for.
    values: f64,
}

impl Schedule {
    /// Starts with at least `least` draws, and with no fewer than could reach `error`.
    pub(super) fn new(values: usize, least: u64, error: f64) -> Schedule {
        let mut schedule = Schedule { size: 0, round: 1, values: values as f64 };
        schedule.size = least.max((3.0 * schedule.confidence() / error) as u64);
        schedule
    }

    pub(super) fn next_round(&mut self) {
        self.size += self.size / 2;
        self.round += 1;
    }

    /// Minus the logarithm of the risk for one side of one value in this round. Round r takes
    /// `1 / (r (r + 1))` of all risk, which adds up to 1.
    fn confidence(&self) -> f64 {
        (2.0 * self.values * f64::from(self.round * (self.round + 1)) / RISK).ln()
    }

    /// The bound on every error, if the highest estimated share is `highest`.
    pub(super) fn error(&self, highest: f64) -> f64 {
        let per_draw = self.confidence() / self.size as f64;
        // A bound on the error bounds the true shares, so their variance, and so the error again.
        let mut error = 1.0;
        for _ in 0..32 {
            let share = (highest + error).min(0.5);
            let variance = share * (1.0 - share);
            error = per_draw / 3.0 + ((per_draw / 3.0).powi(2) + 2.0 * variance * per_draw).sqrt();
        }
        error
    }
}

/// The draws from one component so far.
pub(super) struct Sample<'a> {
    components: &'a Components<'a>,
    members: &'a [u32],
    /// The network of the component, if the draws are sources.
    whole: Option<(&'a Nodes, &'a Network)>,
    random: Pcg64,
    pub(super) size: u64,
    /// One for each node if the draws are sources, else for each member.
    sums: Sums,
}

impl<'a> Sample<'a> {
    pub(super) fn new(
        components: &'a Components<'a>,
        number: u32,
        whole: Option<(&'a Nodes, &'a Network)>,
        seed: u64,
    ) -> Self {
        let members = components.members.row(number);
        let sums = Sums::new(whole.map_or(members.len(), |(nodes, _)| nodes.len()));
        Sample { components, members, whole, random: Pcg64::seed_from_u64(seed), size: 0, sums }
    }

    /// Draws until there have been `size` draws.
    pub(super) fn grow(&mut self, size: u64, progress: &dyn Progress) -> Result<()> {
        /// The draws that are held at a time.
        const BATCH: u64 = 1 << 16;
        progress.stage(&format!("sampling shortest paths at s = {}", self.components.s), size - self.size);
        while self.size < size {
            let count = BATCH.min(size - self.size);
            match self.whole {
                Some((nodes, network)) => self.draw_sources(count, nodes, network, progress)?,
                None => self.draw_pairs(count, progress)?,
            }
            self.size += count;
        }
        Ok(())
    }

    /// The estimated betweenness of each member, as a share of all pairs.
    pub(super) fn shares(&self) -> Vec<f64> {
        let draws = self.size as f64;
        match self.whole {
            Some((nodes, _)) => {
                nodes.spread(&self.sums.times(1.0 / (draws * (self.members.len() - 1) as f64)))
            }
            None => self.sums.times(1.0 / draws),
        }
    }

    fn draw_sources(
        &mut self,
        count: u64,
        nodes: &Nodes,
        network: &Network,
        progress: &dyn Progress,
    ) -> Result<()> {
        let len = self.members.len() as u32;
        let mut drawn: Vec<_> =
            (0..count).map(|_| nodes.of_hyperedge[self.random.random_range(0..len) as usize]).collect();
        drawn.sort_unstable();
        let sources: Vec<_> =
            drawn.chunk_by(|a, b| a == b).map(|same| (same[0], same.len() as f64)).collect();
        self.sums.add_sources(network, &sources, progress)
    }

    fn draw_pairs(&mut self, count: u64, progress: &dyn Progress) -> Result<()> {
        let len = self.members.len() as u64;
        let mut draw = |_| {
            let first = self.random.random_range(0..len);
            let second = (first + self.random.random_range(1..len)) % len;
            [first, second].map(|at| self.members[at as usize])
        };
        let pairs: Vec<_> = (0..count).map(&mut draw).collect();
        parallel::try_map(&pairs, |&[source, target]| {
            progress.check()?;
            let mut shares = Vec::new();
            for (hyperedge, share) in self.shares_of_pair(source, target, progress)? {
                let place = self.members.binary_search(&hyperedge);
                shares.push((place.map_err(|_| self.components.oracle.mismatch())?, share));
            }
            self.sums.add(shares.into_iter());
            progress.advance(1);
            Ok(())
        })
        .map(drop)
    }

    /// Each hyperedge within a shortest path of a pair, and the share of those paths that pass through it.
    fn shares_of_pair(&self, source: u32, target: u32, progress: &dyn Progress) -> Result<Vec<(u32, f64)>> {
        let (oracle, s) = (self.components.oracle, self.components.s);
        let layers = oracle.corridor(source, target, s)?;
        let mut within = layers.ids().to_vec();
        within.retain(|&hyperedge| hyperedge != source && hyperedge != target);
        // The order of a layer may depend on the shards, and the rounding of the sums must not.
        within.sort_unstable();
        if layers.len() <= 3 {
            let share = 1.0 / within.len() as f64;
            return Ok(within.into_iter().map(|hyperedge| (hyperedge, share)).collect());
        }

        let hypergraph = oracle.hypergraph()?;
        let ends = [source, target];
        let vertices: Vec<_> = ends.iter().chain(&within).map(|&id| hypergraph.vertices.row(id)).collect();
        let nodes = Nodes::merge(&vertices);
        let network = Network::new(&nodes, s);
        let mut brandes = Brandes::new(&network, progress);
        let dependencies =
            brandes.dependencies(nodes.of_hyperedge[0], Targets::One(nodes.of_hyperedge[1]))?;
        Ok(within.into_iter().zip(nodes.spread(dependencies).into_iter().skip(ends.len())).collect())
    }
}
