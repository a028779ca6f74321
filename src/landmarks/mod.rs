//! Landmarks: how many each component gets, and which hyperedges they are.
//!
//! Every choice depends on ids, the seed and the hypergraph, never on how they are divided among workers.

mod best;
mod degree;
mod even;
mod spread;

use std::rc::Rc;

use crate::error::{Error, Result};
use crate::options::{Assignment, Options, Selection};
use crate::pipeline::components::Components;
use crate::pipeline::frontier::Source;
use crate::pipeline::level::Level;
use crate::pipeline::mesh::Mesh;

/// The landmarks of one level, as one worker knows them.
pub(crate) struct Landmarks {
    /// How many each of its components has: fewer than its size.
    pub(crate) lanes: Vec<u32>,
    /// Those that this worker owns.
    pub(crate) sources: Vec<Source>,
}

/// The number of landmarks for each component of each level, within the budget of `hyperedges` in all.
pub(crate) fn assign(
    mesh: &mut Mesh,
    levels: &[Components],
    hyperedges: u32,
    options: &Options,
) -> Result<Vec<Vec<u32>>> {
    match options.assignment {
        Assignment::Even => even::assign(mesh, levels, hyperedges, options),
        other => Err(Error::InvalidOption(format!("the assignment {other:?} is not available"))),
    }
}

/// Chooses `lanes[c]` landmarks in each component `c`.
pub(crate) fn select(
    mesh: &mut Mesh,
    level: &Rc<Level>,
    components: &Components,
    lanes: Vec<u32>,
    options: &Options,
) -> Result<Landmarks> {
    let sources = match options.selection {
        Selection::Spread => spread::select(mesh, level, components, &lanes)?,
        Selection::Degree => degree::select(mesh, level, components, &lanes)?,
        Selection::Random => {
            let score = |member: u32| draw(options.seed, level.s, level.hyperedges[member as usize]) as u32;
            best::select(mesh, level, components, &lanes, score)?
        }
        other => return Err(Error::InvalidOption(format!("the selection {other:?} is not available"))),
    };
    Ok(Landmarks { lanes, sources })
}

/// A bound on the distances in each component. Only `even` makes use of cliques; the paper does not.
pub(crate) fn max_distances(components: &Components, options: &Options) -> Vec<u32> {
    let bound =
        |(&size, &clique)| if clique && options.assignment == Assignment::Even { 1 } else { size - 1u32 };
    components.sizes.iter().zip(&components.cliques).map(bound).collect()
}

/// A random word that depends only on its arguments: SplitMix64's output function.
#[inline]
pub(crate) fn draw(seed: u64, s: u32, id: u32) -> u64 {
    let mix = |word: u64| {
        let word = word.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let word = (word ^ word >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let word = (word ^ word >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        word ^ word >> 31
    };
    mix(mix(seed) ^ (u64::from(s) << 32 | u64::from(id)))
}
