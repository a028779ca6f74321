//! Adds up the searches from many sources, on all cores.
//!
//! Sources are cut into batches, a search for each. Several batches are searched at a time, and their results are
//! added in order, so that no number of threads changes the rounding. Each such search takes 24 bytes a node more.
//! Threads that have no search of their own share the layers of the others.

use rayon::prelude::*;

use super::brandes::{Brandes, Credit, clear};
use super::count::LANES;
use super::network::Network;
use crate::base::error::Result;
use crate::base::parallel;
use crate::base::progress::Progress;

/// All searches that run at once span at most so many nodes and cliques, unless there are only two.
const IDS_IN_SEARCHES: usize = 1 << 24;
/// The nodes whose sums one task adds to.
const RUN: usize = 1 << 14;

/// A node to search from, and the probability with which it was drawn.
#[derive(Clone, Copy)]
pub(super) struct Source {
    pub(super) node: u32,
    pub(super) probability: f64,
}

/// The dependencies of one node, summed over some sources.
#[derive(Clone, Copy, Default)]
pub(super) struct Sum {
    pub(super) plain: f64,
    /// Each is divided by the probability of its source. That estimates the sum over all that they were drawn from.
    pub(super) estimate: f64,
    /// An estimate of the variance of that.
    pub(super) variance: f64,
}

/// Sources that are side by side were drawn from like nodes. With these signs their expectations cancel, and so
/// does a trend. What is left is chance, and its square estimates the variance of the batch.
const SIGNS: [f64; LANES] = [1.0, -1.0, -1.0, 1.0, -1.0, 1.0, 1.0, -1.0];

/// A [`Sum`] for each node.
pub(super) fn sum_dependencies(
    network: &Network,
    sources: &[Source],
    credit: Credit,
    progress: &dyn Progress,
) -> Result<Vec<Sum>> {
    let fit = (IDS_IN_SEARCHES / (network.len() + network.cliques.weights.len())).max(2);
    let at_a_time = rayon::current_num_threads().min(fit).min(sources.len().div_ceil(LANES));
    let mut searchers: Vec<_> = parallel::map(0..at_a_time, |_| Searcher::new(network, progress));
    let mut sums = vec![Sum::default(); network.len()];
    for sources in sources.chunks(at_a_time * LANES) {
        let batches = searchers.iter_mut().zip(sources.chunks(LANES));
        let results =
            parallel::try_map(batches, |(searcher, batch)| searcher.search(network, batch, credit))?;
        sums.par_chunks_mut(RUN).enumerate().for_each(|(run, sums)| {
            for result in &results {
                for (sum, [plain, estimate, signed]) in sums.iter_mut().zip(&result[run * RUN..]) {
                    sum.plain += plain;
                    sum.estimate += estimate;
                    sum.variance += signed * signed;
                }
            }
        });
        progress.advance(sources.len() as u64);
    }
    Ok(sums)
}

/// The memory for one batch at a time.
struct Searcher<'a> {
    brandes: Brandes<'a>,
    sums: Vec<[f64; 3]>,
}

impl<'a> Searcher<'a> {
    fn new(network: &'a Network, progress: &'a dyn Progress) -> Self {
        Searcher { brandes: Brandes::new(network, progress), sums: vec![[0.0; 3]; network.len()] }
    }

    /// For each node, the sum of its dependencies: plain, divided by the probabilities, and that with [`SIGNS`].
    fn search(&mut self, network: &Network, batch: &[Source], credit: Credit) -> Result<&[[f64; 3]]> {
        let mut weights = [[0.0; LANES]; 3];
        for (lane, &Source { node, probability }) in batch.iter().enumerate() {
            let twins = network.twins[node as usize];
            weights[0][lane] = twins;
            weights[1][lane] = twins / probability;
            // The surer a source was to be drawn, the less it adds to the variance.
            weights[2][lane] = twins / probability * SIGNS[lane] * (1.0 - probability).sqrt();
        }
        let nodes: Vec<_> = batch.iter().map(|source| source.node).collect();
        clear(&mut self.sums);
        self.brandes.dependencies(&nodes, credit, &mut self.sums, |sums, dependencies| {
            for (sum, weights) in sums.iter_mut().zip(&weights) {
                *sum += dot(weights, &dependencies);
            }
        })?;
        Ok(&self.sums)
    }
}

/// Adds in pairs, which the processor does at once.
#[inline]
fn dot(one: &[f64; LANES], other: &[f64; LANES]) -> f64 {
    let [a, b, c, d, e, f, g, h] = std::array::from_fn(|lane| one[lane] * other[lane]);
    ((a + c) + (e + g)) + ((b + d) + (f + h))
}

#[cfg(test)]
mod tests {
    use super::super::classes::TwinClasses;
    use super::*;
    use crate::overlap::Adjacency;

    #[test]
    fn layers_that_threads_share_carry_the_true_paths() {
        // Each leg has an inner hyperedge at the hub, and an outer one.
        const LEGS: u32 = 40_000;
        let hyperedges = Vec::from_iter((1..=LEGS).flat_map(|leg| [[0, leg], [leg, LEGS + leg]]));
        let classes =
            TwinClasses::merge(&Vec::from_iter(hyperedges.iter().map(|pair| &pair[..])), Adjacency::plain(1));
        let source = |leg: usize| Source { node: classes.of_hyperedge[2 * leg + 1], probability: 1.0 };
        let sources = Vec::from_iter((0..10).map(source));
        let sums =
            sum_dependencies(&Network::new(&classes, Adjacency::plain(1)), &sources, Credit::Halves, &())
                .unwrap();
        for (leg, &[inner, outer]) in classes.of_hyperedge.as_chunks().0.iter().enumerate() {
            // A source's paths to all other legs pass its own, and it has half of each.
            let expected = if leg < 10 { f64::from(LEGS - 1) + 4.5 } else { 5.0 };
            assert_eq!([inner, outer].map(|node| sums[node as usize].plain), [expected, 0.0]);
        }
    }
}
