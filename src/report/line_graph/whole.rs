//! A whole hypergraph in one process's memory, with the ids and names that a build gives it.

#[cfg(feature = "cli")]
use std::path::PathBuf;
use std::sync::Arc;

use crate::base::error::Result;
use crate::base::ids::NameType;
use crate::base::names::Names;
use crate::base::options::Options;
use crate::base::progress::Progress;
use crate::base::rows::Rows;
use crate::build::audit::{audit, settle_times};
use crate::build::cluster;
use crate::build::engine::mesh::Mesh;
use crate::build::index::{Side, index};
use crate::build::naming::name_types;
#[cfg(feature = "cli")]
use crate::input::InputOptions;
use crate::input::Plan;
use crate::overlap::{Adjacency, Counter};

#[derive(Default)]
pub(crate) struct Whole {
    /// The vertices of each hyperedge, rising.
    pub(crate) hyperedges: Rows,
    /// The hyperedges of each vertex, rising.
    pub(crate) vertices: Rows,
    pub(crate) hyperedge_names: Names,
    pub(crate) vertex_names: Names,
    /// Of hyperedges and of vertices.
    pub(crate) name_types: [NameType; 2],
    /// That of s = 1.
    adjacency: Adjacency,
    /// What reading warned of.
    pub(crate) warnings: Vec<String>,
}

impl Whole {
    /// The later hyperedges that are s-adjacent to `source`, rising, and how many each shares.
    pub(crate) fn links_after<'a>(&self, source: u32, s: u32, counter: &'a mut Counter) -> &'a [(u32, u32)] {
        let later = source + 1..self.hyperedges.len() as u32;
        let lists = self.hyperedges.row(source).iter().map(|&vertex| self.vertices.row(vertex));
        let links =
            counter.neighbours(lists, later, self.adjacency.at(s), |other| self.hyperedges.span(other).len());
        // This sort merges their rising stretches.
        links.sort_by_key(|&(target, _)| target);
        links
    }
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

/// Runs the first two stages of a build, on all cores. Of the `options`, only those of exact answers count.
pub(crate) fn read_plan(plan: Plan, options: &Options, progress: Arc<dyn Progress>) -> Result<Whole> {
    options.validate()?;
    let options = options.clone();
    let workers = rayon::current_num_threads();
    let mut whole =
        Whole { warnings: plan.warnings(), adjacency: Adjacency::of(&options), ..Whole::default() };
    progress.stage("read", plan.bytes());
    let shares = cluster::run(workers, None, Vec::new(), Arc::clone(&progress), move |worker, alarm| {
        let mut mesh = Mesh::new(worker, alarm, workers);
        let mut part = plan.read(mesh.me(), mesh.peers(), &*progress)?;
        audit(&mut mesh, &part, &plan, true)?;
        settle_times(&mut mesh, &mut part, &plan, true)?;
        let warnings = std::mem::take(&mut part.warnings);
        let name_types = name_types(&mut mesh, &part, options.dual)?;
        Ok((index(&mut mesh, part, &options)?, name_types, warnings))
    })?;
    for (share, name_types, warnings) in shares {
        whole.name_types = name_types;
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
