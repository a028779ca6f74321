//! Gives marks to the components that lanes would not make exact, and divides the budget among their levels.
//!
//! The `even` assignment is the starting point. Small components keep its lanes, which are exact there. The
//! others hand theirs in, so their entries always pay for the cheapest cut: one mark for each holder.

use std::rc::Rc;

use super::budget::{self, Choice};
use super::cuts::{CutLevel, UncutLevel};
use super::probes::Probes;
use super::pruned::PrunedLabels;
use super::sampled_vertices::Incidence;
use super::targets::TargetLabels;
use crate::base::error::Result;
use crate::base::options::Options;
use crate::build::engine::components::Components;
use crate::build::engine::ids::{Component, Per};
use crate::build::engine::level::Level;
use crate::build::engine::mesh::Mesh;
use crate::build::pivots::{self, Contents};
use crate::build::regions::{OUTSIDE, Regions};

/// The error at s = 1 counts so many times that of another level, as it is the level that is asked for most.
const FIRST_LEVEL_WEIGHT: f64 = 2.0;

/// What the marks of every level are made from.
pub(super) struct MarkInputs<'a> {
    pub(super) contents: &'a Contents,
    pub(super) sampled: &'a [Incidence],
    pub(super) options: &'a Options,
    /// The entries of the whole budget, over the number of levels.
    pub(super) fair_share: u64,
}

/// Ranks the pivots of a level and searches from them, if it gets any. The components that do lose their `lanes`.
pub(super) fn search(
    mesh: &mut Mesh,
    level: &Rc<Level>,
    components: &Components,
    lanes: &mut Per<Component, u32>,
    inputs: &MarkInputs,
) -> Result<Option<UncutLevel>> {
    let MarkInputs { contents, sampled, options, fair_share } = *inputs;
    // With a single lane there is nothing to prune, and no room for anything else.
    let is_inexact = |component: Component| (2..components.sizes[component] - 1).contains(&lanes[component]);
    let regions = Regions::largest(mesh, level, components, &is_inexact)?;
    if regions.list.is_empty() {
        return Ok(None);
    }
    let even_lanes = mesh.max(lanes.values().iter().copied().max().unwrap_or(0).into())? as u32;
    let Some(pivots) = pivots::select(mesh, &regions, contents, even_lanes, options)? else {
        return Ok(None);
    };

    let mut probes =
        Probes::draw(mesh, &regions, sampled, pivots.plan.probe_lanes(), options.seed ^ 5 << 60)?;
    // A level seldom wins more than this, so further sweeps would be wasted.
    let entries = fair_share + u64::from(even_lanes) * regions.population();
    let Some(labels) = PrunedLabels::search(mesh, &regions, contents, pivots, &mut probes, entries)? else {
        return Ok(None);
    };
    for (component, lanes) in lanes.iter_mut() {
        if regions.numbers[component] != OUTSIDE {
            *lanes = 0;
        }
    }

    let targets = TargetLabels::gather(mesh, level, contents, &labels, &probes)?;
    let weight = if level.s == 1 { FIRST_LEVEL_WEIGHT } else { 1.0 };
    let loss_per_step = weight / mesh.sum(level.hyperedges.len() as u64)? as f64;
    Ok(Some(UncutLevel { labels, probes, targets, estimator: options.estimator, loss_per_step }))
}

/// Cuts the levels so that together they take at most `entries`.
pub(super) fn cut(mesh: &mut Mesh, levels: &mut [UncutLevel], entries: u64) -> Result<Vec<CutLevel>> {
    let is_scarce = levels.iter().map(UncutLevel::most_entries).sum::<u64>() > entries;
    let mut choices: Vec<Vec<Choice>> = Vec::new();
    for level in levels.iter_mut() {
        let UncutLevel { labels, probes, targets, .. } = level;
        if is_scarce && !labels.is_pruned() {
            labels.prune(mesh)?;
        }
        if labels.is_pruned() {
            targets.gather_needed(mesh, labels, probes)?;
        }
        let (cuts, pairs) = (level.cuts(entries), level.scoring_pairs());
        choices.push(mesh.share(cuts.len(), |at| level.choices(cuts[at], &pairs))?.concat());
    }
    let taken = budget::divide(&choices, entries);
    mesh.share(levels.len(), |at| levels[at].cut(taken[at]))
}
