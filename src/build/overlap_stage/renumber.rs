//! Numbers the vertices by rising degree and then by id. Those of degree one are dropped, unless adjacency is relative.
//!
//! Workers gather only how many vertices each has of each degree. From that each numbers its own vertices, and
//! tells the numbers to the workers that ask.

use std::collections::BTreeMap;

use crate::base::error::Result;
use crate::base::id_set::IdSet;
use crate::base::rows::Rows;
use crate::build::cluster::Packet;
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

/// How many vertices have one degree: on all workers, and on those before this one.
#[derive(Default)]
struct Count {
    on_all: u32,
    on_earlier: u32,
}

/// The number of each of this worker's vertices, and the degrees of all that are kept.
fn renumber(mesh: &mut Mesh, vertices: &Rows, least_degree: usize) -> Result<(Vec<u32>, Degrees)> {
    let degrees = || vertices.iter().map(<[u32]>::len);
    let mut own_counts = vec![0; degrees().max().unwrap_or(0) + 1];
    for degree in degrees() {
        own_counts[degree] += 1;
    }
    let histogram = (0..).zip(&own_counts).skip(least_degree).filter(|(_, count)| **count > 0);
    let ids = histogram.flat_map(|(degree, &count)| [degree, count]).collect();
    let mut counts = BTreeMap::<u32, Count>::new();
    for (worker, packet) in mesh.broadcast(Packet { ids, ..Packet::default() })?.into_iter().enumerate() {
        for &[degree, here] in packet.ids.as_chunks().0 {
            let count = counts.entry(degree).or_default();
            count.on_all += here;
            count.on_earlier += if worker < mesh.me() { here } else { 0 };
        }
    }

    let mut runs = Vec::new();
    let mut next_numbers = vec![PRIVATE; own_counts.len()];
    let mut numbers = 0;
    for (degree, count) in counts {
        runs.push(DegreeRun { first_vertex: numbers, degree });
        if let Some(next) = next_numbers.get_mut(degree as usize) {
            *next = numbers + count.on_earlier;
        }
        numbers += count.on_all;
    }
    let take_number = |degree: usize| {
        let number = next_numbers[degree];
        next_numbers[degree] += u32::from(number != PRIVATE);
        number
    };
    Ok((degrees().map(take_number).collect(), Degrees::new(numbers, runs)))
}
