//! The index stage: gives hyperedges and vertices their ids and owners, and builds the vertex index.
//!
//! Names are numbered in order, rows stream to the owners of their ids, and each worker transposes its own
//! hyperedges and streams the result to the vertices' owners. Ids depend on names and positions alone. Time is
//! linear but for sorting the names, and a worker holds its share of the incidences at most three times.

use std::ops::RangeInclusive;

use super::hypergraph::Hypergraph;
pub(crate) use super::hypergraph::Side;
use super::load::{ROW_LOAD, loads};
use super::naming::{self, Sorted};
use super::run::Run;
use super::write::sides;
use super::{summary, twins};
use crate::engine::mesh::Mesh;
use crate::engine::partition::Partition;
use crate::error::Result;
use crate::id_set::IdSet;
use crate::input::Part;
use crate::options::Options;
use crate::rows::Rows;
use crate::sort_few::SortFew;
use crate::store::Table;

/// Indexes the hypergraph and writes its tables. The result has no names: nothing later needs them.
pub(super) fn stage(run: &mut Run, part: Part) -> Result<Hypergraph> {
    run.stage("index", 2)?;
    let (mut hypergraph, left_out) = index_and_count(run.mesh, part, run.options)?;
    run.info.input.extend(left_out);
    run.info.input.extend(summary::first_hyperedge(run.mesh, &hypergraph)?);
    run.stages.advance(1);
    summary::count_hypergraph(run.mesh, &mut run.info, &hypergraph)?;
    if run.info.hyperedges == 0 {
        run.info.warnings.push("the input has no hyperedges, so the oracle is empty".into());
    }

    sides::catalogue(&mut run.writer, run.mesh, Table::Hyperedges, &hypergraph.hyperedges)?;
    if !run.options.labels_only {
        sides::catalogue(&mut run.writer, run.mesh, Table::Vertices, &hypergraph.vertices)?;
        sides::incidences(&mut run.writer, run.mesh, &hypergraph.vertices)?;
    }
    hypergraph.hyperedges.names = None;
    hypergraph.vertices.names = None;
    Ok(hypergraph)
}

/// Numbers what each worker has read, and moves it to its owners.
pub(crate) fn index(mesh: &mut Mesh, part: Part, options: &Options) -> Result<Hypergraph> {
    Ok(index_and_count(mesh, part, options)?.0)
}

/// [`index`], and a line that counts the hyperedges that were left out for their size, if sizes are limited.
fn index_and_count(mesh: &mut Mesh, part: Part, options: &Options) -> Result<(Hypergraph, Option<String>)> {
    let Part { vertex_names, hyperedges: mut rows, hyperedge_names, runs, sizes, .. } = part;
    let (vertex_ids, vertex_names) = naming::number(mesh, vertex_names, "vertices")?;
    for vertex in rows.ids_mut() {
        *vertex = vertex_ids[*vertex as usize];
    }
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

    let mut vertices = index_vertices(mesh, &hyperedges, vertex_names)?;
    if options.dual {
        std::mem::swap(&mut hyperedges, &mut vertices);
    }
    let all = hyperedges.partition.count();
    let mut left_out = None;
    if let Some(sizes) = sizes {
        let (kept, line) = keep_sizes(mesh, hyperedges, sizes)?;
        hyperedges = kept;
        left_out = Some(line);
    }
    if options.dedup {
        hyperedges = dedup(mesh, hyperedges)?;
    }
    if options.dedup || hyperedges.partition.count() < all {
        vertices.rows =
            Transposed::new(&hyperedges, vertices.partition.count()).scatter(mesh, &vertices.partition)?;
    }
    Ok((Hypergraph { hyperedges, vertices }, left_out))
}

/// Keeps the hyperedges of these `sizes`, and says how many the others are.
fn keep_sizes(mesh: &mut Mesh, side: Side, sizes: RangeInclusive<usize>) -> Result<(Side, String)> {
    let small = mesh.sum(side.rows.iter().filter(|row| row.len() < *sizes.start()).count() as u64)?;
    let large = mesh.sum(side.rows.iter().filter(|row| row.len() > *sizes.end()).count() as u64)?;
    let line = format!("hyperedges left out: {small} too small, {large} too large");
    if small + large == 0 {
        return Ok((side, line));
    }
    let kept: Vec<_> =
        (0..side.rows.len() as u32).filter(|&row| sizes.contains(&side.rows.row(row).len())).collect();
    Ok((keep(mesh, side, &kept)?, line))
}

/// Consecutive rows that one worker read. They sort in the order of the input.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct ReadRun {
    key: u64,
    worker: usize,
    /// Its place among that worker's runs.
    place: usize,
    rows: u32,
}

/// The position in the whole input of each row that this worker read, and the number of all rows.
fn positions(mesh: &mut Mesh, runs: &[(u64, u32)]) -> Result<(Vec<u32>, u32)> {
    let mut all = Vec::new();
    for (worker, runs) in mesh.gather(&runs.to_vec())?.into_iter().enumerate() {
        for (place, (key, rows)) in runs.into_iter().enumerate() {
            all.push(ReadRun { key, worker, place, rows });
        }
    }
    all.sort_few();
    let count = naming::check_count(all.iter().map(|run| u64::from(run.rows)).sum(), "hyperedges")?;
    let mut own = vec![0..0; runs.len()];
    let mut next = 0;
    for run in all {
        if run.worker == mesh.me() {
            own[run.place] = next..next + run.rows;
        }
        next += run.rows;
    }
    Ok((own.into_iter().flatten().collect(), count))
}

/// Divides `count` hyperedges among the workers, and moves row `i` to the owner of `ids[i]`.
fn place(mesh: &mut Mesh, count: u32, ids: Vec<u32>, rows: Rows, names: Option<Sorted>) -> Result<Side> {
    let partition = Partition::balanced(mesh, count, ids.iter().copied().zip(loads(&rows)))?;
    let names = names.map(|names| names.scatter(mesh, &partition)).transpose()?;
    let mut rows = partition.scatter(mesh, &ids, rows)?;
    rows.normalise();
    Ok(Side { partition, names, rows })
}

/// Divides the vertices among the workers, and gives each its name and its hyperedges.
fn index_vertices(mesh: &mut Mesh, hyperedges: &Side, names: Sorted) -> Result<Side> {
    let transposed = Transposed::new(hyperedges, names.count);
    let of_rows = transposed.ids.iter().zip(transposed.rows.iter()).map(|(&id, row)| (id, row.len() as u64));
    let of_names = (names.first..).take(names.names.len()).map(|id| (id, ROW_LOAD));
    let partition = Partition::balanced(mesh, names.count, of_rows.chain(of_names))?;
    let names = Some(names.scatter(mesh, &partition)?);
    Ok(Side { rows: transposed.scatter(mesh, &partition)?, partition, names })
}

/// For each vertex that one worker's hyperedges have, those hyperedges.
struct Transposed {
    ids: Vec<u32>,
    rows: Rows,
}

impl Transposed {
    fn new(hyperedges: &Side, vertex_count: u32) -> Transposed {
        let used = IdSet::new(vertex_count as usize, hyperedges.rows.ids().iter().copied());
        let first = hyperedges.partition.own().start;
        let rows = hyperedges.rows.transpose_as(first, used.len(), |vertex| used.rank(vertex));
        Transposed { ids: used.to_vec(), rows }
    }

    /// Joins all workers' rows at the owners of their vertices.
    fn scatter(self, mesh: &mut Mesh, vertices: &Partition) -> Result<Rows> {
        let mut rows = vertices.scatter(mesh, &self.ids, self.rows)?;
        rows.merge_runs();
        Ok(rows)
    }
}

/// Keeps the first of each set of identical hyperedges.
fn dedup(mesh: &mut Mesh, side: Side) -> Result<Side> {
    let own = side.partition.own();
    let mut outbox = mesh.outbox();
    for members in twins::classes(mesh, own.clone().zip(side.rows.iter()))?.members.iter() {
        outbox[side.partition.owner(members[0])].ids.push(members[0]);
    }
    let firsts = mesh.exchange(outbox)?.into_iter().flat_map(|packet| packet.ids);
    let kept = IdSet::new(own.len(), firsts.map(|id| id - own.start)).to_vec();
    keep(mesh, side, &kept)
}

/// Numbers the rising rows `kept` of every worker anew, under the names that they had, and drops the others.
fn keep(mesh: &mut Mesh, side: Side, kept: &[u32]) -> Result<Side> {
    let (before, count) = mesh.prefix_sum(kept.len() as u64)?;
    let names = match &side.names {
        Some(names) => kept.iter().map(|&row| names.get(row)).collect(),
        None => kept.iter().map(|row| (side.partition.own().start + row).to_string()).collect(),
    };
    let names = Sorted { names, first: before as u32, count: count as u32 };
    let rows = kept.iter().map(|&row| side.rows.row(row).iter().copied()).collect();
    drop(side);
    place(mesh, names.count, (names.first..).take(kept.len()).collect(), rows, Some(names))
}
