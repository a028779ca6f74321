//! The stages from the components on: makes the labels and writes them.
//!
//! [`landmarks`] and [`pivots`](super::pivots) only choose where to search from. This searches, and keeps the distances:
//!
//! - A component with landmarks gets [`lanes`], and its level [`lane_rules`].
//! - A component with pivots gets [`marks`]. They are [`pruned`], the [`cuts`] of each level are scored, and the
//!   [`budget`] takes one for each.
//! - For both, [`probes`] find true distances, on which [`calibrate`] fits the rules and measures their error.
//!
//! The [`labeller`] runs those steps for one budget, and [`target_error`] tries several.

mod budget;
mod calibrate;
mod cuts;
mod labeller;
mod lane_rules;
mod lanes;
mod marks;
mod pivot_sweep;
mod probes;
mod pruned;
mod sampled_vertices;
mod target_error;
mod targets;
mod write;

use std::rc::Rc;

use labeller::{Kept, Labelled, Labeller};

use super::hypergraph::Hypergraph;
use super::run::Run;
use crate::base::error::Result;
use crate::base::options::Options;
use crate::build::engine::components::Components;
use crate::build::engine::level::Level;
use crate::build::engine::partition::Partition;
use crate::build::landmarks::{self, Incidences};
use crate::build::pivots::Contents;

/// Copies what the labels will need of the hypergraph.
pub(super) fn keep(run: &mut Run, hypergraph: &Hypergraph) -> Result<Kept> {
    let Hypergraph { hyperedges, vertices } = hypergraph;
    let incidences = landmarks::weighs_vertices(run.options)
        .then(|| Incidences { first: hyperedges.partition.own().start, rows: hyperedges.rows.clone() });
    let contents = run.options.uses_pivots().then(|| {
        Contents::new(
            run.mesh,
            (&hyperedges.partition, &hyperedges.rows),
            (&vertices.partition, &vertices.rows),
        )
    });
    let contents = contents.transpose()?;
    Ok(Kept { incidences, contents, sampled: sampled_vertices::sample(run.mesh, hypergraph, run.options)? })
}

/// The stages `landmarks` and `labels`, after the stage `budget` if there is a target error.
pub(super) fn stages(
    run: &mut Run,
    levels: Vec<Rc<Level>>,
    components: &[Components],
    kept: &Kept,
) -> Result<Vec<Labelled>> {
    let (assignment, selection) = run.options.strategy();
    run.info.options = Options { assignment, selection, ..run.options.clone() };
    let options = run.info.options.clone();
    let mut labeller = Labeller { components, kept, hyperedges: run.info.hyperedges as u32, options };
    if let Some(target) = run.options.target_error {
        run.stage("budget", 0)?;
        labeller.options.budget = target_error::least_budget(target, &mut |budget| {
            labeller.options.budget = budget;
            let searches = labeller.search(run.mesh, levels.clone(), &|_| ())?;
            let mut info = run.info.clone();
            labeller::record(&mut info, &labeller.settle(run.mesh, searches)?);
            run.stages.advance(1);
            Ok(info.expected_error().unwrap_or(0.0))
        })?;
        run.info.options.budget = labeller.options.budget;
    }

    let cost = levels.iter().map(|level| level.cost).sum();
    run.stage("landmarks", cost)?;
    let searches = labeller.search(run.mesh, levels, &|cost| run.stages.advance(cost))?;
    run.stage("labels", 1)?;
    let labelled = labeller.settle(run.mesh, searches)?;
    run.stages.advance(1);
    labeller::record(&mut run.info, &labelled);
    Ok(labelled)
}

/// In place of those stages, for exact answers: labels that only name a component.
pub(super) fn components_alone(
    levels: Vec<Rc<Level>>,
    components: &[Components],
    options: &Options,
) -> Vec<Labelled> {
    levels.iter().zip(components).map(|(level, of_level)| Labelled::bare(level, of_level, options)).collect()
}

/// The stage `write`: the tables `labels` and `vertex_labels`.
pub(super) fn write(
    run: &mut Run,
    components: Vec<Components>,
    labelled: Vec<Labelled>,
    kept: Kept,
    partition: &Partition,
) -> Result<()> {
    run.stage("write", labelled.len() as u64)?;
    let rows = write::Source { components, labelled, contents: kept.contents };
    write::tables(&mut run.writer, run.mesh, partition, rows, &|| run.stages.advance(1))
}
