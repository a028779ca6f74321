//! Gives pruned labels to the components that lanes would not make exact, and divides the budget among them.
//!
//! The `even` assignment is the starting point. Small components keep its lanes, which are exact there. The
//! others hand theirs in, so their entries always pay for the cheapest cut: one mark for each holder.

use std::rc::Rc;

use super::judge::{Choice, Judge, Searched, Verdict};
use super::pruned::{self, Pruned};
use crate::engine::components::Components;
use crate::engine::ids::{Component, Per};
use crate::engine::level::Level;
use crate::engine::mesh::Mesh;
use crate::error::Result;
use crate::landmarks::budget;
use crate::landmarks::cover::{self, Contents, OUTSIDE, Regions};
use crate::options::Options;
use crate::pipeline::probes::sample::Sample;
use crate::pipeline::probes::vertices::Incidence;
use crate::sort_few::SortFew;

/// One in so many probes is a vertex.
const VERTEX_PROBES: u32 = 4;

/// What the pivots of every level are made from.
pub(super) struct Material<'a> {
    pub(super) contents: &'a Contents,
    pub(super) incidences: &'a [Incidence],
    pub(super) options: &'a Options,
    /// The entries of the whole budget, over the number of levels.
    pub(super) fair_share: u64,
}

/// Searches from the pivots of a level, if it gets any. The components that do lose their `lanes`.
pub(super) fn search(
    mesh: &mut Mesh,
    level: &Rc<Level>,
    components: &Components,
    lanes: &mut Per<Component, u32>,
    material: &Material,
) -> Result<Option<(Pruned, Judge)>> {
    let Material { contents, incidences, options, fair_share } = *material;
    // With a single lane there is nothing to prune, and no room for anything else.
    let is_inexact = |component: Component| (2..components.sizes[component] - 1).contains(&lanes[component]);
    let regions = Regions::largest(mesh, level, components, &is_inexact)?;
    if regions.list.is_empty() {
        return Ok(None);
    }
    let even_lanes = mesh.max(lanes.values().iter().copied().max().unwrap_or(0).into())? as u32;
    let Some(mut cover) = cover::select(mesh, &regions, contents, even_lanes, options)? else {
        return Ok(None);
    };

    let probes = cover.effort.probe_lanes;
    let lanes_of_probes = cover.effort.scout_lanes..cover.effort.scout_lanes + probes;
    let first_vertex = lanes_of_probes.end - probes / VERTEX_PROBES;
    let probe_lanes = [lanes_of_probes.start..first_vertex, first_vertex..lanes_of_probes.end];
    let sample = Sample::draw(mesh, &regions, incidences, probe_lanes, options.seed ^ 5 << 60)?;
    // A level seldom wins more than this, so further sweeps would be wasted.
    let entries = fair_share + u64::from(even_lanes) * regions.population();
    let Some((labels, distances)) = pruned::label(mesh, &regions, &mut cover, &sample, entries)? else {
        return Ok(None);
    };
    let searched =
        Searched { regions: &regions, rankings: &cover.rankings, labels: &labels, sample, distances };
    let judge = Judge::new(mesh, searched, contents, options.estimator)?;
    for (component, lanes) in lanes.iter_mut() {
        if regions.numbers[component] != OUTSIDE {
            *lanes = 0;
        }
    }
    Ok(Some((labels, judge)))
}

/// Divides `entries` among the levels that have pivots. The workers share the judging and the fitting.
pub(super) fn settle(mesh: &mut Mesh, levels: &mut [(Pruned, Judge)], entries: u64) -> Result<Vec<Verdict>> {
    let is_scarce = levels.iter().map(|(labels, judge)| judge.most_entries(labels)).sum::<u64>() > entries;
    for (labels, judge) in levels.iter_mut() {
        if is_scarce {
            labels.prune_first_round(mesh)?;
        }
        judge.learn_pruning(mesh, labels)?;
    }
    let (labels, judges): (Vec<&Pruned>, Vec<&Judge>) =
        levels.iter().map(|(labels, judge)| (labels, judge)).unzip();

    let mut judged: Vec<(usize, usize, Vec<Choice>)> = Vec::new();
    let mut turn = 0;
    for (level, judge) in judges.iter().enumerate() {
        let exam = judge.exam();
        for cut in judge.cuts(entries, is_scarce) {
            if turn % mesh.peers() == mesh.me() {
                mesh.check()?;
                judged.push((turn, level, judge.choices(cut, &exam)));
            }
            turn += 1;
        }
    }
    let mut judged: Vec<_> = mesh.gather(&judged)?.into_iter().flatten().collect();
    judged.sort_few_by_key(|&(turn, ..)| turn);
    let mut choices = vec![Vec::new(); judges.len()];
    for (_, level, of_cut) in judged {
        choices[level].extend(of_cut);
    }

    let menus: Vec<Vec<_>> =
        choices.iter().map(|level| level.iter().map(|choice| choice.offer).collect()).collect();
    let taken = budget::divide(&menus, entries);
    let taken = Vec::from_iter(choices.iter().zip(taken).map(|(choices, at)| choices[at]));

    let mut gathered = Vec::new();
    for ((judge, labels), &choice) in judges.iter().zip(labels).zip(&taken) {
        gathered.push(judge.gather(mesh, labels, choice)?);
    }
    let verdict = |level: usize| (level, judges[level].verdict(taken[level], &gathered[level]));
    let own = Vec::from_iter((mesh.me()..judges.len()).step_by(mesh.peers()).map(verdict));
    let mut verdicts: Vec<_> = mesh.gather(&own)?.into_iter().flatten().collect();
    verdicts.sort_few_by_key(|&(level, _)| level);
    Ok(verdicts.into_iter().map(|(_, verdict)| verdict).collect())
}
