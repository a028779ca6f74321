//! Betweenness from a sample of sources, which grows in rounds until the highest values are precise enough.
//!
//! A round draws from the nodes that no round has searched from. It estimates each value without bias: what the
//! earlier sources gave, plus what its own give, each divided by its probability. The rounds are averaged, by how
//! precise each should be. A round that takes all the rest is exact, so **no sample searches more than an exact
//! answer does**.
//!
//! Three things keep the variance low. A node with few neighbours sends all its paths through them, so it is drawn
//! more often. The draws are spread evenly along the nodes, whose order puts like ones side by side. And a path is
//! credited [by distance](Credit::ByDistance).

use std::iter::repeat_n;

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use rayon::prelude::*;

use super::brandes::Credit;
use super::network::{Lister, Network};
use super::sum::{Source, Sum, sum_dependencies};
use crate::base::error::Result;
use crate::base::progress::Progress;

/// The sources of the first round. Fewer would say little of the variance.
pub(super) const FIRST_ROUND: usize = 256;
/// A round has at most so many times the sources before it, since a small sample predicts its needs poorly.
const MOST_GROWTH: usize = 5;

/// A value, and an interval that holds the true one with probability 95%.
#[derive(Clone, Copy, Default)]
pub(super) struct Estimate {
    pub(super) value: f64,
    pub(super) lower: f64,
    pub(super) upper: f64,
}

impl Estimate {
    pub(super) fn exact(value: f64) -> Estimate {
        Estimate { value, lower: value, upper: value }
    }

    /// A sum of rare, large steps is more often too low than too high, and then so is its variance. So this is the
    /// score interval of a Poisson count, in steps of the size that give the variance.
    fn sampled(sum: &Sum, least_step: f64, standard_errors: f64) -> Estimate {
        let value = sum.estimate.max(0.0);
        let step = least_step.max(if value > 0.0 { sum.variance / value } else { 0.0 });
        let shift = standard_errors.powi(2) * step / 2.0;
        let margin = (2.0 * shift * value + shift * shift).sqrt();
        Estimate { value, lower: (value + shift - margin).max(0.0).min(value), upper: value + shift + margin }
    }

    fn relative_error(&self) -> f64 {
        if self.lower == self.upper { 0.0 } else { (self.upper - self.lower) / 2.0 / self.value }
    }
}

/// The rounds so far, in one component.
pub(super) struct Sample<'a> {
    network: &'a Network,
    random: Pcg64,
    /// The nodes that have not been searched from, rising, each with how much it deserves to be drawn.
    rest: Vec<(u32, f64)>,
    /// For each node, the plain sum over all sources so far, and the average of the rounds.
    sums: Vec<Sum>,
}

impl<'a> Sample<'a> {
    pub(super) fn new(network: &'a Network, seed: u64) -> Self {
        let importance = |lister: &mut Lister, node: u32| {
            (node, network.twins[node as usize] / network.neighbours(node, lister).sqrt())
        };
        let rest = (0..network.len() as u32).into_par_iter().map_init(Lister::default, importance).collect();
        Sample {
            network,
            random: Pcg64::seed_from_u64(seed),
            rest,
            sums: vec![Sum::default(); network.len()],
        }
    }

    /// The number of sources so far.
    pub(super) fn size(&self) -> usize {
        self.network.len() - self.rest.len()
    }

    pub(super) fn is_exact(&self) -> bool {
        self.rest.is_empty()
    }

    /// Draws until the `top` highest hyperedges have a relative `error`, or there are `most` sources. Gives the
    /// [error](Sample::error_of_top) that they have.
    pub(super) fn grow(
        &mut self,
        top: usize,
        error: f64,
        most: usize,
        stage: &str,
        progress: &dyn Progress,
    ) -> Result<f64> {
        let mut wanted = FIRST_ROUND;
        loop {
            // The stage is all that seems to be left, so that its end can be told.
            progress.stage(stage, wanted as u64);
            self.add_round(wanted.min(FIRST_ROUND.max(MOST_GROWTH * self.size())), progress)?;
            let reached = self.error_of_top(top);
            if reached <= error || self.size() + FIRST_ROUND > most {
                return Ok(reached);
            }
            // Denser draws are more alike, so the error falls faster than with the square root of their number.
            let needed = self.size_for(1.1 * (reached / error).powf(1.5)).min(most);
            // To be exact is worth a third more time.
            let takes_all = 4 * needed >= 3 * self.network.len();
            let more = needed.saturating_sub(self.size()).max(FIRST_ROUND);
            wanted = if takes_all { self.rest.len() } else { more.min(self.rest.len()) };
        }
    }

    /// The reciprocal of the variance that a sample of this size would have if all sources were alike, in some unit.
    fn precision(&self, size: usize) -> f64 {
        size as f64 / (self.network.len() - size) as f64
    }

    /// The size at which the precision would be so many times as high.
    fn size_for(&self, factor: f64) -> usize {
        let precision = factor * self.precision(self.size());
        (self.network.len() as f64 / (1.0 + 1.0 / precision)).ceil() as usize
    }

    fn add_round(&mut self, size: usize, progress: &dyn Progress) -> Result<()> {
        let before = self.precision(self.size());
        let sources = self.draw(size);
        let round = sum_dependencies(self.network, &sources, Credit::ByDistance, progress)?;
        // Once no node is left, the precision is infinite and only this round counts.
        let old = before / self.precision(self.size());
        let new = 1.0 - old;
        for (sum, round) in self.sums.iter_mut().zip(round) {
            sum.estimate = old * sum.estimate + new * (sum.plain + round.estimate);
            sum.variance = old * old * sum.variance + new * new * round.variance;
            sum.plain += round.plain;
        }
        Ok(())
    }

    /// Takes about `size` nodes out of the rest, by the ordered pivotal method (Deville and Tillé 1998).
    ///
    /// Along the nodes, one candidate stands for all probability since the last draw. Whenever that reaches 1, the
    /// candidate or the next node is drawn, and the other stands for what is left over.
    fn draw(&mut self, size: usize) -> Vec<Source> {
        let total: f64 = self.rest.iter().map(|&(_, importance)| importance).sum();
        let scale = if size < self.rest.len() { size as f64 / total } else { f64::INFINITY };
        let sources = self
            .rest
            .iter()
            .map(|&(node, importance)| Source { node, probability: (scale * importance).min(1.0) });
        let mut drawn = Vec::new();
        let (mut candidate, mut held) = (None, 0.0);
        for source in sources.clone().filter(|source| source.probability < 1.0) {
            let chance: f64 = self.random.random();
            held += source.probability;
            if held < 1.0 {
                if chance * held <= source.probability {
                    candidate = Some(source);
                }
                continue;
            }
            held -= 1.0;
            let takes_candidate = chance * (1.0 - held) < 1.0 - source.probability;
            drawn.extend(if takes_candidate { candidate.replace(source) } else { Some(source) });
        }
        drawn.extend(candidate.filter(|_| self.random.random::<f64>() < held));
        // Those that are certain come last, since the variance is told from the differences among the others.
        drawn.extend(sources.filter(|source| source.probability == 1.0));

        let mut is_drawn = vec![false; self.network.len()];
        drawn.iter().for_each(|source| is_drawn[source.node as usize] = true);
        self.rest.retain(|&(node, _)| !is_drawn[node as usize]);
        drawn
    }

    /// The estimate for each node.
    pub(super) fn estimates(&self) -> Vec<Estimate> {
        if self.is_exact() {
            return self.sums.iter().map(|sum| Estimate::exact(sum.plain)).collect();
        }
        // What half of one path comes to, if its source is drawn.
        let least_step = 0.5 / self.precision(self.size());
        // A small sample tells its variance less well, as Student's t allows for.
        let standard_errors = 2.0 + 64.0 / self.size() as f64;
        self.sums.iter().map(|sum| Estimate::sampled(sum, least_step, standard_errors)).collect()
    }

    /// Half the width of an interval as a share of its value, on average over the `top` highest hyperedges.
    fn error_of_top(&self, top: usize) -> f64 {
        let mut ranked: Vec<_> = self.estimates().into_iter().zip(&self.network.twins).collect();
        ranked.par_sort_by(|(a, _), (b, _)| b.value.total_cmp(&a.value));
        let rows = ranked.iter().flat_map(|(estimate, twins)| repeat_n(estimate, **twins as usize));
        let errors: Vec<_> = rows.take(top).map(Estimate::relative_error).collect();
        errors.iter().sum::<f64>() / errors.len().max(1) as f64
    }
}
