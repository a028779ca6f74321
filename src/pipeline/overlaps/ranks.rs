//! Drops the vertices of degree one, and ranks the others by rising degree and then by id.
//!
//! Workers gather only how many vertices each has of each degree. From that each ranks its own vertices, and
//! tells the ranks to the workers that ask.

use std::collections::BTreeMap;

use crate::engine::mesh::Mesh;
use crate::engine::shared::{DegreeRun, Degrees, NEVER, Shared};
use crate::error::Result;
use crate::id_set::IdSet;
use crate::pipeline::hypergraph::Hypergraph;
use crate::rows::Rows;

/// Stands for the rank of a vertex that only one hyperedge has.
const PRIVATE: u32 = u32::MAX;

/// This worker's hyperedges by the ranks of their shared vertices. None is wide yet.
pub(super) fn shared(mesh: &mut Mesh, hypergraph: &Hypergraph) -> Result<Shared> {
    let Hypergraph { hyperedges, vertices } = hypergraph;
    let (own_ranks, degrees) = rank(mesh, &vertices.rows)?;
    let first_vertex = vertices.partition.own().start;
    let used = IdSet::new(vertices.partition.count() as usize, hyperedges.rows.ids().iter().copied());
    let ranks = vertices.partition.ask(mesh, &used.to_vec(), |id| own_ranks[(id - first_vertex) as usize])?;

    let mut rows = hyperedges.rows.clone();
    used.replace_all(rows.ids_mut(), |place| ranks[place as usize]);
    rows.normalise_below(PRIVATE);
    Ok(Shared { first: hyperedges.partition.own().start, wide_from: vec![NEVER; rows.len()], rows, degrees })
}

/// The rank of each of this worker's vertices, and the degrees of all ranks.
fn rank(mesh: &mut Mesh, vertices: &Rows) -> Result<(Vec<u32>, Degrees)> {
    let mut histogram = BTreeMap::<u32, u32>::new();
    for hyperedges in vertices.iter().filter(|row| row.len() > 1) {
        *histogram.entry(hyperedges.len() as u32).or_default() += 1;
    }
    let mut counts = BTreeMap::new();
    for (worker, histogram) in mesh.gather(&histogram)?.into_iter().enumerate() {
        counts.extend(histogram.into_iter().map(|(degree, count)| ((degree, worker), count)));
    }

    let mut runs: Vec<DegreeRun> = Vec::new();
    let mut next_own = BTreeMap::new();
    let mut ranks = 0;
    for ((degree, worker), count) in counts {
        if runs.last().is_none_or(|run| run.degree != degree) {
            runs.push(DegreeRun { first_rank: ranks, degree });
        }
        if worker == mesh.me() {
            next_own.insert(degree, ranks);
        }
        ranks += count;
    }
    let take_rank = |hyperedges: &[u32]| match next_own.get_mut(&(hyperedges.len() as u32)) {
        Some(next) => std::mem::replace(next, *next + 1),
        None => PRIVATE,
    };
    Ok((vertices.iter().map(take_rank).collect(), Degrees::new(ranks, runs)))
}
