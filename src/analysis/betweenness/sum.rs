//! Adds up what many searches give to each hyperedge, in a way that no number of threads can change.
//!
//! Searches are cut into fixed chunks. A chunk is summed in order as `f64`, and the chunks in fixed point,
//! where order does not matter. It takes 16 bytes a value.

use std::sync::{Mutex, PoisonError};

use super::brandes::{Brandes, Targets};
use super::network::Network;
use crate::error::Result;
use crate::parallel;
use crate::progress::Progress;

/// 1 in fixed point. No betweenness reaches 2^64, so the whole part fits too.
const ONE: f64 = (1u128 << 64) as f64;

/// The sources in a chunk.
const CHUNK: usize = 16;

pub(super) struct Sums(Mutex<Vec<u128>>);

impl Sums {
    pub(super) fn new(len: usize) -> Sums {
        Sums(Mutex::new(vec![0; len]))
    }

    /// Adds to the sum at each index. Rounding can leave an amount just below 0, which counts as 0.
    pub(super) fn add(&self, amounts: impl Iterator<Item = (usize, f64)>) {
        let mut sums = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        for (index, amount) in amounts {
            sums[index] += (amount * ONE) as u128;
        }
    }

    /// Adds each node's dependency on each of `sources`, which are nodes with a weight, on all cores.
    pub(super) fn add_sources(
        &self,
        network: &Network,
        sources: &[(u32, f64)],
        progress: &dyn Progress,
    ) -> Result<()> {
        // Each core keeps its own search, and takes the next chunk that no other has.
        let chunks = Mutex::new(sources.chunks(CHUNK));
        let next_chunk = || chunks.lock().unwrap_or_else(PoisonError::into_inner).next();
        let work = |_| {
            let mut brandes = Brandes::new(network, progress);
            let mut sums = vec![0.0; network.len()];
            while let Some(chunk) = next_chunk() {
                sums.fill(0.0);
                for &(source, weight) in chunk {
                    progress.check()?;
                    for (sum, dependency) in sums.iter_mut().zip(brandes.dependencies(source, Targets::All)?)
                    {
                        *sum += weight * dependency;
                    }
                    progress.advance(weight as u64);
                }
                self.add(sums.iter().copied().enumerate());
            }
            Ok(())
        };
        parallel::try_map(0..rayon::current_num_threads().min(sources.len().div_ceil(CHUNK)), work).map(drop)
    }

    /// Each sum, times `factor`.
    pub(super) fn times(&self, factor: f64) -> Vec<f64> {
        let sums = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        sums.iter().map(|&sum| sum as f64 / ONE * factor).collect()
    }
}
