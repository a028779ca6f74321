//! The index stage: gives hyperedges and vertices their ids and owners, and builds the vertex index.

use super::load::{ROW_LOAD, loads};
use super::naming::{self, Sorted};
use super::twins;
use crate::engine::id_set::IdSet;
use crate::engine::mesh::Mesh;
use crate::engine::partition::Partition;
use crate::error::Result;
use crate::input::Part;
use crate::names::Names;
use crate::options::Options;
use crate::rows::Rows;

/// The hyperedges or the vertices that one worker owns.
pub(crate) struct Side {
    pub(crate) partition: Partition,
    /// `None` where an id is its own name.
    pub(crate) names: Option<Names>,
    /// The vertices of each hyperedge, or the hyperedges of each vertex, in rising order.
    pub(crate) rows: Rows,
}

/// One worker's share of the hypergraph.
pub(crate) struct Hypergraph {
    pub(crate) hyperedges: Side,
    pub(crate) vertices: Side,
}

/// Numbers what each worker has read, and moves it to its owners.
pub(crate) fn index(mesh: &mut Mesh, part: Part, options: &Options) -> Result<Hypergraph> {
    let Part { vertex_names, hyperedges: mut rows, hyperedge_names, runs, .. } = part;
    let (vertex_ids, vertex_names) = naming::number(mesh, vertex_names, "vertices")?;
    rows.ids_mut().iter_mut().for_each(|vertex| *vertex = vertex_ids[*vertex as usize]);
    drop(vertex_ids);
    let mut hyperedges = match hyperedge_names {
        Some(names) => {
            let (ids, names) = naming::number(mesh, names, "hyperedges")?;
            place(mesh, names.count, ids, rows, Some(names))?
        }
        None => {
            let (ids, count) = positions(mesh, &runs)?;
            place(mesh, count, ids, rows, None)?
        }
    };

    let vertex_ids = (vertex_names.first..).take(vertex_names.names.len());
    let loads = hyperedges.rows.ids().iter().map(|&id| (id, 1)).chain(vertex_ids.map(|id| (id, ROW_LOAD)));
    let partition = Partition::balanced(mesh, vertex_names.count, loads)?;
    let names = Some(vertex_names.scatter(mesh, &partition)?);
    let mut vertices = Side { rows: transpose(mesh, &hyperedges, &partition)?, partition, names };
    if options.dual {
        std::mem::swap(&mut hyperedges, &mut vertices);
    }
    if options.dedup {
        hyperedges = dedup(mesh, hyperedges)?;
        vertices.rows = transpose(mesh, &hyperedges, &vertices.partition)?;
    }
    Ok(Hypergraph { hyperedges, vertices })
}

/// The position in the whole input of each row that this worker read, and the number of all rows.
fn positions(mesh: &mut Mesh, runs: &[(u64, u32)]) -> Result<(Vec<u32>, u32)> {
    let mut all: Vec<(u64, usize, usize, u32)> = Vec::new();
    for (worker, runs) in mesh.gather(&runs.to_vec())?.into_iter().enumerate() {
        all.extend(runs.into_iter().enumerate().map(|(run, (key, rows))| (key, worker, run, rows)));
    }
    all.sort_unstable();
    let count = naming::check_count(all.iter().map(|run| u64::from(run.3)).sum(), "hyperedges")?;
    let (mut own, mut next) = (vec![0..0; runs.len()], 0);
    for (_, worker, run, rows) in all {
        if worker == mesh.me() {
            own[run] = next..next + rows;
        }
        next += rows;
    }
    Ok((own.into_iter().flatten().collect(), count))
}

/// Divides `count` hyperedges among the workers, and moves row `i` to the owner of `ids[i]`.
fn place(mesh: &mut Mesh, count: u32, ids: Vec<u32>, rows: Rows, names: Option<Sorted>) -> Result<Side> {
    let partition = Partition::balanced(mesh, count, ids.iter().copied().zip(loads(&rows)))?;
    let names = names.map(|names| names.scatter(mesh, &partition)).transpose()?;
    let mut rows = partition.scatter(mesh, ids, rows)?;
    rows.normalise();
    Ok(Side { partition, names, rows })
}

/// The rows of the other side, on their owners.
fn transpose(mesh: &mut Mesh, side: &Side, other: &Partition) -> Result<Rows> {
    let used = IdSet::new(other.count() as usize, side.rows.ids().iter().copied());
    let local = Rows::group(used.len(), || {
        let rows = side.rows.iter().zip(side.partition.own());
        rows.flat_map(|(row, id)| row.iter().map(move |&entry| (entry, id))).map(|(e, id)| (used.rank(e), id))
    });
    other.scatter(mesh, used.to_vec(), local)
}

/// Keeps the first of each set of identical hyperedges, under the name that it had.
fn dedup(mesh: &mut Mesh, side: Side) -> Result<Side> {
    let (own, mut outbox) = (side.partition.own(), mesh.outbox());
    for members in twins::classes(mesh, own.clone().zip(side.rows.iter()))?.members.iter() {
        outbox[side.partition.owner(members[0])].ids.push(members[0]);
    }
    let kept = mesh.exchange(outbox)?.into_iter().flat_map(|packet| packet.ids);
    let kept = IdSet::new(own.len(), kept.map(|id| id - own.start)).to_vec();
    let (first, count) = mesh.prefix_sum(kept.len() as u64)?;
    let (first, count) = (first as u32, count as u32);
    let names = match &side.names {
        Some(names) => kept.iter().map(|&row| names.get(row)).collect(),
        None => kept.iter().map(|row| (own.start + row).to_string()).collect(),
    };
    let rows = kept.iter().map(|&row| side.rows.row(row).iter().copied()).collect();
    place(mesh, count, (first..).take(kept.len()).collect(), rows, Some(Sorted { names, first, count }))
}
