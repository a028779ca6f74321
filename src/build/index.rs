//! The index stage: gives hyperedges and vertices their ids and owners, and builds the vertex index.
//!
//! Names are numbered in order, rows stream to the owners of their ids, and each worker transposes its own
//! hyperedges and streams the result to the vertices' owners. Ids depend on names and positions alone. Time is
//! linear but for sorting the names, and a worker holds its share of the incidences at most three times.

use super::filters::{self, Omissions};
use super::hypergraph::Hypergraph;
pub(crate) use super::hypergraph::Side;
use super::load::{ROW_LOAD, loads};
use super::naming::{self, Sorted};
use super::run::Run;
use super::summary;
use super::write::{left_out, sides};
use crate::base::error::Result;
use crate::base::id_set::IdSet;
use crate::base::options::Options;
use crate::base::rows::Rows;
use crate::base::time::Time;
use crate::build::engine::mesh::Mesh;
use crate::build::engine::partition::Partition;
use crate::input::Part;
use crate::store::{MAX_BLOCK_BITS, Table};

/// Vertices have longer lists than hyperedges, and a query reads a block of them for each vertex that it looks at.
const VERTEX_BLOCK_BITS: u32 = MAX_BLOCK_BITS - 2;

/// Indexes the hypergraph and writes its tables. The result has no names: nothing later needs them.
pub(super) fn stage(run: &mut Run, part: Part) -> Result<Hypergraph> {
    run.stage("index", 2)?;
    let time_type = part.times.time_type;
    let (mut hypergraph, omissions) = index_and_filter(run.mesh, part, run.options)?;
    run.info.input.extend(omissions.summary);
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
        left_out::write(&mut run.writer, run.mesh, &omissions.hyperedges, time_type)?;
    }
    for side in [&mut hypergraph.hyperedges, &mut hypergraph.vertices] {
        if let Some((times, time_type)) =
            side.times.take().zip(time_type).filter(|_| !run.options.labels_only)
        {
            sides::times(&mut run.writer, run.mesh, side, &times, time_type)?;
            run.info.times = Some(summary::time_span(run.mesh, &times, time_type)?);
        }
    }
    hypergraph.hyperedges.names = None;
    hypergraph.vertices.names = None;
    Ok(hypergraph)
}

/// Numbers what each worker has read, and moves it to its owners.
pub(crate) fn index(mesh: &mut Mesh, part: Part, options: &Options) -> Result<Hypergraph> {
    Ok(index_and_filter(mesh, part, options)?.0)
}

fn index_and_filter(mesh: &mut Mesh, part: Part, options: &Options) -> Result<(Hypergraph, Omissions)> {
    let Part { vertex_names, hyperedges: mut rows, hyperedge_names, runs, sizes, mut times, .. } = part;
    let (vertex_ids, vertex_names) = naming::number(mesh, vertex_names, "vertices")?;
    for vertex in rows.ids_mut() {
        *vertex = vertex_ids[*vertex as usize];
    }
    let (ids, count, names) = match hyperedge_names {
        Some(names) => {
            naming::number(mesh, names, "hyperedges").map(|(ids, names)| (ids, names.count, Some(names)))?
        }
        None => positions(mesh, &runs).map(|(ids, count)| (ids, count, None))?,
    };
    let timed_ids = if times.of_vertices { &vertex_ids } else { &ids };
    times.entries.iter_mut().for_each(|(row, _)| *row = timed_ids[*row as usize]);
    drop(vertex_ids);
    let mut hyperedges = place(mesh, count, ids, rows, names)?;
    let mut vertices = index_vertices(mesh, &hyperedges, vertex_names)?;

    let mut omissions = Omissions::default();
    if times.time_type.is_some() {
        let (timed, other) = if times.of_vertices {
            (&mut vertices, &mut hyperedges)
        } else {
            (&mut hyperedges, &mut vertices)
        };
        timed.times = Some(place_times(mesh, &timed.partition, times.entries)?);
        filters::keep_window(mesh, timed, other, times.window, &mut omissions)?;
    }
    if options.dual {
        std::mem::swap(&mut hyperedges, &mut vertices);
    }
    let all = hyperedges.partition.count();
    if let Some(sizes) = sizes {
        filters::keep_sizes(mesh, &mut hyperedges, sizes, &mut omissions)?;
    }
    if options.dedup {
        filters::dedup(mesh, &mut hyperedges, &mut omissions.hyperedges)?;
    }
    if options.dedup || hyperedges.partition.count() < all {
        transpose_onto(mesh, &hyperedges, &mut vertices)?;
    }
    Ok((Hypergraph { hyperedges, vertices }, omissions))
}

/// Makes the rows of one side again from those of the `other`.
pub(super) fn transpose_onto(mesh: &mut Mesh, other: &Side, side: &mut Side) -> Result<()> {
    side.rows = Transposed::new(other, side.partition.count()).scatter(mesh, &side.partition)?;
    Ok(())
}

/// Moves each `(id, time)` to the owner of the id.
pub(super) fn place_times(
    mesh: &mut Mesh,
    partition: &Partition,
    entries: Vec<(u32, Time)>,
) -> Result<Vec<Time>> {
    let mut outbox = mesh.outbox();
    for (id, time) in entries {
        let packet = &mut outbox[partition.owner(id)];
        packet.ids.push(id);
        packet.words.extend(time.to_words());
    }
    let own = partition.own();
    let mut times = vec![Time::UNTIMED; own.len()];
    for packet in mesh.exchange(outbox)? {
        for (id, &words) in packet.ids.iter().zip(packet.words.as_chunks().0) {
            times[(id - own.start) as usize] = Time::from_words(words);
        }
    }
    Ok(times)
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
pub(super) fn positions(mesh: &mut Mesh, runs: &[(u64, u32)]) -> Result<(Vec<u32>, u32)> {
    let mut all = Vec::new();
    for (worker, runs) in mesh.gather(&runs.to_vec())?.into_iter().enumerate() {
        for (place, (key, rows)) in runs.into_iter().enumerate() {
            all.push(ReadRun { key, worker, place, rows });
        }
    }
    all.sort();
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
pub(super) fn place(
    mesh: &mut Mesh,
    count: u32,
    ids: Vec<u32>,
    rows: Rows,
    names: Option<Sorted>,
) -> Result<Side> {
    let partition = Partition::balanced(mesh, count, MAX_BLOCK_BITS, ids.iter().copied().zip(loads(&rows)))?;
    let names = names.map(|names| names.scatter(mesh, &partition)).transpose()?;
    let mut rows = partition.scatter(mesh, &ids, rows)?;
    rows.normalise();
    Ok(Side { partition, names, rows, times: None })
}

/// Divides the vertices among the workers, and gives each its name and its hyperedges.
fn index_vertices(mesh: &mut Mesh, hyperedges: &Side, names: Sorted) -> Result<Side> {
    let transposed = Transposed::new(hyperedges, names.count);
    let of_rows = transposed.ids.iter().zip(transposed.rows.iter()).map(|(&id, row)| (id, row.len() as u64));
    let of_names = (names.first..).take(names.names.len()).map(|id| (id, ROW_LOAD));
    let partition = Partition::balanced(mesh, names.count, VERTEX_BLOCK_BITS, of_rows.chain(of_names))?;
    let names = Some(names.scatter(mesh, &partition)?);
    Ok(Side { rows: transposed.scatter(mesh, &partition)?, partition, names, times: None })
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
