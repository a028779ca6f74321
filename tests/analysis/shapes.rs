//! Seeded hypergraphs that are large enough to be sampled, and small enough for a brute force.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use hyperdist::{Precision, Ranking};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use crate::common::{Built, Hypergraph, options};

/// Hyperedges of random vertices, of which the lower are the more popular.
pub fn skewed(hyperedges: usize, vertices: u32, sizes: RangeInclusive<usize>, seed: u64) -> Hypergraph {
    let mut random = Pcg64::seed_from_u64(seed);
    let hyperedge = |_| {
        let size = random.random_range(sizes.clone());
        (0..size).map(|_| (random.random::<f64>().powf(1.5) * f64::from(vertices)) as u32).collect()
    };
    Hypergraph((0..hyperedges).map(hyperedge).collect())
}

/// The squares of a grid, each with its four corners. Sides are shared at s = 2, and corners too at s = 1.
pub fn grid(rows: u32, columns: u32) -> Hypergraph {
    let corner = |row: u32, column: u32| row * (columns + 1) + column;
    let square = |index: u32| {
        let (row, column) = (index / columns, index % columns);
        [(0, 0), (0, 1), (1, 0), (1, 1)].map(|(down, right)| corner(row + down, column + right)).into()
    };
    Hypergraph((0..rows * columns).map(square).collect())
}

/// A ring of `length` hyperedges, each of which comes so many times.
pub fn ring(length: u32, copies: usize) -> Hypergraph {
    Hypergraph((0..length).flat_map(|v| vec![BTreeSet::from([v, (v + 1) % length]); copies]).collect())
}

/// Every `step`-th hyperedge gets a copy, and a twin that has one more vertex of its own.
pub fn with_twins(mut graph: Hypergraph, step: usize) -> Hypergraph {
    let first_unused = graph.vertices().last().map_or(0, |last| last + 1);
    let originals: Vec<_> = graph.0.iter().step_by(step).cloned().collect();
    for (original, own) in originals.into_iter().zip(first_unused..) {
        graph.0.push(original.iter().copied().chain([own]).collect());
        graph.0.push(original);
    }
    graph
}

/// The hyperedges of several hypergraphs, with no vertex in common.
pub fn side_by_side(graphs: &[Hypergraph]) -> Hypergraph {
    let mut hyperedges = Vec::new();
    for (graph, shift) in graphs.iter().zip((0..).step_by(1_000_000)) {
        hyperedges.extend(graph.0.iter().map(|vertices| vertices.iter().map(|v| v + shift).collect()));
    }
    Hypergraph(hyperedges)
}

/// An oracle for searches up to `s`, with few labels.
pub fn searchable(graph: &Hypergraph, s: u32) -> Built {
    graph.build(&options(|o| (o.s_max, o.budget) = (s, 2 * s)), 2)
}

/// The default ranking, changed by `change`.
pub fn ranking(change: impl FnOnce(&mut Ranking)) -> Ranking {
    let mut ranking = Ranking::default();
    change(&mut ranking);
    ranking
}

pub fn sampled(error: f64, seed: u64) -> Ranking {
    ranking(|r| {
        (r.precision, r.seed) = (Precision::Sampled, Some(seed));
        (r.error, r.betweenness_error) = (error, error);
    })
}

/// What `ask` gives on a pool of so many threads.
pub fn on_threads<T: Send>(threads: usize, ask: impl FnOnce() -> T + Send) -> T {
    rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(ask)
}

pub fn is_near(found: f64, truth: f64) -> bool {
    (found - truth).abs() <= 1e-9 * truth.max(1.0)
}
