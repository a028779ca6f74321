//! Landmarks: how many each component gets, and which hyperedges they are.
//!
//! Every choice depends on ids, the seed and the hypergraph, never on how they are divided among workers.

mod baseline;
pub(super) mod best;
mod bestcover;
mod betweenness;
mod consensus;
mod degree;
mod eligible;
mod even;
mod farthest;
mod paths;
mod per_s;
mod random;
mod rankagg;
mod sampling;
mod spread;

use std::rc::Rc;

pub(crate) use eligible::Incidences;

use crate::base::error::Result;
use crate::base::options::{Assignment, Options, Selection};
use crate::build::engine::components::Components;
use crate::build::engine::ids::{Component, Per};
use crate::build::engine::lanes::Source;
use crate::build::engine::level::Level;
use crate::build::engine::mesh::Mesh;

/// The landmarks of one level, as one worker knows them.
pub(crate) struct Landmarks {
    /// How many each of its components has: fewer than its size.
    pub(crate) lanes: Per<Component, u32>,
    /// Those that this worker owns.
    pub(crate) sources: Vec<Source>,
}

/// Whether [`assign`] weighs components by their vertices, and so must be given the [`Incidences`].
pub(crate) fn weighs_vertices(options: &Options) -> bool {
    matches!(options.assignment, Assignment::Sampling | Assignment::Rankagg | Assignment::PerS)
}

/// The number of landmarks for each component of each level, within the budget of `hyperedges` in all.
pub(crate) fn assign(
    mesh: &mut Mesh,
    levels: &[Rc<Level>],
    components: &[Components],
    incidences: Option<Incidences>,
    hyperedges: u32,
    options: &Options,
) -> Result<Vec<Per<Component, u32>>> {
    if options.assignment.is_even() {
        return even::assign(mesh, components, hyperedges, options);
    }
    let mut eligible = eligible::gather(mesh, components, options.small_size())?;
    if let Some(incidences) = incidences {
        eligible::count_vertices(mesh, levels, components, incidences, &mut eligible)?;
    }
    let (entries, weights) = (u64::from(options.budget) * u64::from(hyperedges), options.weights());
    let lanes = match options.assignment {
        Assignment::Sampling => sampling::assign(&eligible, entries, weights, options.seed),
        Assignment::Rankagg => rankagg::assign(&eligible, entries, weights, options.seed, || mesh.check())?,
        Assignment::PerS => per_s::assign(&eligible, entries, options),
        Assignment::Baseline => baseline::assign(mesh, levels, components, &eligible, entries, options)?,
        Assignment::Even | Assignment::Probed => unreachable!("they take no list"),
    };
    Ok(eligible::localise(&eligible, &lanes, components))
}

/// Chooses `lanes[c]` landmarks in each component `c`.
pub(crate) fn select(
    mesh: &mut Mesh,
    level: &Rc<Level>,
    components: &Components,
    lanes: Per<Component, u32>,
    options: &Options,
) -> Result<Landmarks> {
    let sources = match options.selection {
        // Lanes are what `cover` falls back on. A dense level lacks the links that `spread` counts.
        Selection::Cover if level.dense.is_some() => {
            let degree = |member| level.degree_bound(&components.junction_sizes, member);
            best::select(mesh, level, components, &lanes, degree)?
        }
        Selection::Spread | Selection::Cover => spread::select(mesh, level, components, &lanes)?,
        Selection::Degree => degree::select(mesh, level, components, &lanes)?,
        Selection::Random => random::select(mesh, level, components, &lanes, options.seed)?,
        Selection::Farthest => farthest::select(mesh, level, components, &lanes, options.seed)?,
        Selection::Bestcover => bestcover::select(mesh, level, components, &lanes, options)?,
        Selection::Betweenness => betweenness::select(mesh, level, components, &lanes, options)?,
    };
    Ok(Landmarks { lanes, sources })
}

/// A bound on the distances in each component. The paper's assignments make no use of cliques.
pub(crate) fn max_distances(components: &Components, options: &Options) -> Per<Component, u32> {
    let bound = |(&size, &clique)| if clique && options.assignment.is_even() { 1 } else { size - 1u32 };
    components.sizes.values().iter().zip(components.cliques.values()).map(bound).collect()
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
