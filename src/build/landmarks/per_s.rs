//! The `per-s` assignment, the paper's HypED-IS: each level gets an equal share of the budget, and divides it
//! by [`sampling`] with β = 0. What a level cannot use is not spent.

use super::eligible::Eligible;
use super::{draw, sampling};
use crate::base::options::Options;

pub(super) fn assign(eligible: &[Eligible], entries: u64, options: &Options) -> Vec<u32> {
    let (share, weights) = (entries / u64::from(options.s_max), (options.weights().0, 0.0));
    let divide =
        |level: &[Eligible]| sampling::assign(level, share, weights, draw(options.seed, level[0].s, 0));
    eligible.chunk_by(|a, b| a.s == b.s).flat_map(divide).collect()
}
