//! A whole hypergraph in one process's memory, with the ids and names that a build gives it.

#[cfg(feature = "cli")]
use std::path::PathBuf;
use std::sync::Arc;

use crate::cluster;
use crate::engine::mesh::Mesh;
use crate::error::Result;
#[cfg(feature = "cli")]
use crate::input::InputOptions;
use crate::input::Plan;
use crate::names::Names;
use crate::options::Options;
use crate::pipeline::audit::audit;
use crate::pipeline::index::{Side, index};
use crate::progress::Progress;
use crate::rows::Rows;

#[derive(Default)]
pub(crate) struct Whole {
    /// The vertices of each hyperedge, rising.
    pub(crate) hyperedges: Rows,
    /// The hyperedges of each vertex, rising.
    pub(crate) vertices: Rows,
    pub(crate) hyperedge_names: Names,
    pub(crate) vertex_names: Names,
    /// What reading warned of.
    pub(crate) warnings: Vec<String>,
}

/// [`read_plan`], for paths.
#[cfg(feature = "cli")]
pub(crate) fn read(
    inputs: &[PathBuf],
    input: &InputOptions,
    options: &Options,
    progress: Arc<dyn Progress>,
) -> Result<Whole> {
    read_plan(Plan::new(inputs, input)?, options, progress)
}

/// Runs the first two stages of a build, on all cores. Of the `options`, only `dual` and `dedup` count.
pub(crate) fn read_plan(plan: Plan, options: &Options, progress: Arc<dyn Progress>) -> Result<Whole> {
    let options = options.clone();
    let workers = rayon::current_num_threads();
    let mut whole = Whole { warnings: plan.warnings(), ..Whole::default() };
    progress.stage("read", plan.bytes());
    let shares = cluster::run(workers, None, Vec::new(), Arc::clone(&progress), move |worker, alarm| {
        let mut mesh = Mesh::new(worker, alarm, workers);
        let mut part = plan.read(mesh.me(), mesh.peers(), &*progress)?;
        audit(&mut mesh, &mut part, plan.options())?;
        let warnings = std::mem::take(&mut part.warnings);
        Ok((index(&mut mesh, part, &options)?, warnings))
    })?;
    for (share, warnings) in shares {
        append(share.hyperedges, &mut whole.hyperedges, &mut whole.hyperedge_names);
        append(share.vertices, &mut whole.vertices, &mut whole.vertex_names);
        for warning in warnings {
            if !whole.warnings.contains(&warning) {
                whole.warnings.push(warning);
            }
        }
    }
    Ok(whole)
}

fn append(side: Side, rows: &mut Rows, names: &mut Names) {
    side.rows.iter().for_each(|row| rows.push(row.iter().copied()));
    match side.names {
        Some(own) => own.iter().for_each(|name| names.push(name)),
        None => side.partition.own().for_each(|id| names.push(itoa::Buffer::new().format(id))),
    }
}
