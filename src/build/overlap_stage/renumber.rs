//! Numbers the vertices by rising degree and then by id. Those of degree one are dropped, unless adjacency is relative.
//!
//! Workers gather only how many vertices each has of each degree. From that each numbers its own vertices, and
//! tells the numbers to the workers that ask.

use std::collections::BTreeMap;

use crate::base::error::Result;
use crate::base::id_set::IdSet;
use crate::base::rows::Rows;
use crate::build::engine::mesh::Mesh;
use crate::build::engine::shared::{DegreeRun, Degrees, NEVER, Shared};
use crate::build::hypergraph::Hypergraph;
use crate::overlap::Adjacency;

/// Stands for the number of a vertex that only one hyperedge has.
const PRIVATE: u32 = u32::MAX;

/// This worker's hyperedges with the new numbers of their shared vertices. None is wide yet.
pub(super) fn shared(mesh: &mut Mesh, hypergraph: &Hypergraph, adjacency: Adjacency) -> Result<Shared> {
    let Hypergraph { hyperedges, vertices } = hypergraph;
    let (own_numbers, degrees) = renumber(mesh, &vertices.rows, adjacency.least_degree())?;
    let first_vertex = vertices.partition.own().start;
    let used = IdSet::new(vertices.partition.count() as usize, hyperedges.rows.ids().iter().copied());
    let numbers =
        vertices.partition.ask(mesh, &used.to_vec(), |id| own_numbers[(id - first_vertex) as usize])?;

    let mut rows = hyperedges.rows.clone();
    used.replace_all(rows.ids_mut(), |place| numbers[place as usize]);
    rows.normalise_below(PRIVATE);
    Ok(Shared {
        first: hyperedges.partition.own().start,
        wide_from: vec![NEVER; rows.len()],
        rows,
        degrees,
        adjacency,
    })
}

/// The number of each of this worker's vertices, and the degrees of all that are kept.
fn renumber(mesh: &mut Mesh, vertices: &Rows, least_degree: usize) -> Result<(Vec<u32>, Degrees)> {
    let mut histogram = BTreeMap::<u32, u32>::new();
    for hyperedges in vertices.iter().filter(|row| row.len() >= least_degree) {
        *histogram.entry(hyperedges.len() as u32).or_default() += 1;
    }
    let mut counts = BTreeMap::new();
    for (worker, histogram) in mesh.gather(&histogram)?.into_iter().enumerate() {
        counts.extend(histogram.into_iter().map(|(degree, count)| ((degree, worker), count)));
    }

    let mut runs: Vec<DegreeRun> = Vec::new();
    let mut next_own = BTreeMap::new();
    let mut numbers = 0;
    for ((degree, worker), count) in counts {
        if runs.last().is_none_or(|run| run.degree != degree) {
            runs.push(DegreeRun { first_vertex: numbers, degree });
        }
        if worker == mesh.me() {
            next_own.insert(degree, numbers);
        }
        numbers += count;
    }
    let take_number = |hyperedges: &[u32]| match next_own.get_mut(&(hyperedges.len() as u32)) {
        Some(next) => std::mem::replace(next, *next + 1),
        None => PRIVATE,
    };
    Ok((vertices.iter().map(take_number).collect(), Degrees::new(numbers, runs)))
}
