//! What the tests share: small random hypergraphs, a brute force straight from the definitions, and builds.

#![cfg_attr(
    not(feature = "cli"),
    allow(dead_code, reason = "some of it serves only the tests of the program")
)]

#[cfg(unix)]
pub mod signals;

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use hyperdist::{Build, Hyperedge, Options, Oracle, Vertex};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use tempfile::TempDir;

/// A hypergraph whose vertices are named by numbers, and whose hyperedges by their positions.
#[derive(Clone, Debug)]
pub struct Hypergraph(pub Vec<BTreeSet<u32>>);

impl Hypergraph {
    pub fn new(hyperedges: &[&[u32]]) -> Self {
        Hypergraph(hyperedges.iter().map(|vertices| vertices.iter().copied().collect()).collect())
    }

    /// Reads a hyperedge of numbers a line.
    pub fn parse(text: &str) -> Self {
        Hypergraph(
            text.lines().map(|line| line.split_whitespace().map(|v| v.parse().unwrap()).collect()).collect(),
        )
    }

    pub fn text(&self) -> String {
        let line =
            |vertices: &BTreeSet<u32>| vertices.iter().map(u32::to_string).collect::<Vec<_>>().join(" ");
        self.0.iter().map(|vertices| line(vertices) + "\n").collect()
    }

    pub fn vertices(&self) -> BTreeSet<u32> {
        self.0.iter().flatten().copied().collect()
    }

    pub fn hyperedges_of(&self, vertex: u32) -> Vec<usize> {
        (0..self.0.len()).filter(|&e| self.0[e].contains(&vertex)).collect()
    }

    pub fn overlap(&self, e: usize, f: usize) -> u32 {
        self.0[e].intersection(&self.0[f]).count() as u32
    }

    /// All distances at one level, by a search from each hyperedge in the line graph.
    pub fn truth(&self, s: u32) -> Truth<'_> {
        let all = || 0..self.0.len();
        let neighbours: Vec<Vec<usize>> =
            all().map(|e| all().filter(|&f| e != f && self.overlap(e, f) >= s).collect()).collect();
        let search = |source: usize| {
            let (mut distances, mut queue) = (vec![None; self.0.len()], VecDeque::from([source]));
            distances[source] = Some(0);
            while let Some(e) = queue.pop_front() {
                for &f in &neighbours[e] {
                    if distances[f].is_none() {
                        distances[f] = distances[e].map(|distance| distance + 1);
                        queue.push_back(f);
                    }
                }
            }
            distances
        };
        let holders =
            self.vertices().into_iter().map(|vertex| (vertex, self.hyperedges_of(vertex))).collect();
        Truth { hypergraph: self, s, holders, edges: all().map(search).collect() }
    }

    /// Builds an oracle in a folder of its own.
    pub fn build(&self, options: &Options, workers: usize) -> Built {
        self.try_build(options, workers).unwrap()
    }

    pub fn try_build(&self, options: &Options, workers: usize) -> hyperdist::Result<Built> {
        let folder = tempfile::tempdir().unwrap();
        let input = folder.path().join("input.hg");
        std::fs::write(&input, self.text()).unwrap();
        Built::in_folder(folder, &input, options, workers)
    }
}

/// The true distances of one level; `None` is infinity.
pub struct Truth<'a> {
    hypergraph: &'a Hypergraph,
    s: u32,
    /// The hyperedges of each vertex.
    holders: BTreeMap<u32, Vec<usize>>,
    pub edges: Vec<Vec<Option<u32>>>,
}

impl Truth<'_> {
    fn holders(&self, vertex: u32) -> impl Iterator<Item = usize> {
        self.holders.get(&vertex).into_iter().flatten().copied()
    }

    pub fn vertex_edge(&self, u: u32, f: usize) -> Option<u32> {
        self.holders(u).filter_map(|e| self.edges[e][f]).min()
    }

    pub fn vertex(&self, u: u32, v: u32) -> Option<u32> {
        let steps = self.holders(v).filter_map(|f| self.vertex_edge(u, f)).min();
        if u == v { Some(0) } else { steps.map(|steps| steps + 1) }
    }

    /// The first hyperedge of the component of `e`, if `e` has at least s vertices.
    pub fn component(&self, e: usize) -> Option<usize> {
        self.edges[e]
            .iter()
            .position(Option::is_some)
            .filter(|_| self.hypergraph.0[e].len() >= self.s as usize)
    }
}

/// An open oracle, and the folder that is removed with it.
pub struct Built {
    pub oracle: Oracle,
    pub path: PathBuf,
    _folder: TempDir,
}

impl Built {
    pub fn from_file(input: &Path, options: &Options, workers: usize) -> Built {
        Built::in_folder(tempfile::tempdir().unwrap(), input, options, workers).unwrap()
    }

    fn in_folder(
        folder: TempDir,
        input: &Path,
        options: &Options,
        workers: usize,
    ) -> hyperdist::Result<Built> {
        let mut build = Build::new([input], folder.path().join("oracle"));
        (build.options, build.workers) = (options.clone(), Some(workers));
        build.run(Arc::new(()))?;
        Ok(Built { oracle: Oracle::open(&build.out)?, path: build.out, _folder: folder })
    }

    pub fn edge(&self, position: usize) -> Hyperedge {
        self.oracle.hyperedge(&position.to_string()).unwrap()
    }

    pub fn vertex(&self, name: u32) -> Vertex {
        self.oracle.vertex(&name.to_string()).unwrap()
    }
}

/// The default options, changed by `change`.
pub fn options(change: impl FnOnce(&mut Options)) -> Options {
    let mut options = Options::default();
    change(&mut options);
    options
}

/// Hypergraphs from sparse to dense, with hyperedges large enough to be wide, and with twins.
pub fn hypergraphs() -> impl Strategy<Value = Hypergraph> {
    (4u32..40, 2usize..16).prop_flat_map(|(vertices, largest)| {
        let size = prop_oneof![1..=largest.min(3), 1..=largest];
        let hyperedge = size.prop_flat_map(move |size| prop::collection::vec(0..vertices, size));
        let copies = prop_oneof![8 => Just(1), 1 => 2usize..4];
        let listed = prop::collection::vec((hyperedge, copies), 1..36).prop_map(|hyperedges| {
            let copied = hyperedges.into_iter().flat_map(|(vertices, copies)| vec![vertices; copies]);
            copied.map(BTreeSet::from_iter).collect::<Vec<_>>()
        });
        listed.prop_shuffle().prop_map(Hypergraph)
    })
}

/// A property test of so many cases, the same in every run. `HYPERDIST_CASES_TIMES` multiplies them.
pub fn seeded(cases: u32) -> Config {
    let times = std::env::var("HYPERDIST_CASES_TIMES").map_or(1, |times| times.parse().unwrap());
    Config {
        cases: cases * times,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 200,
        ..Config::default()
    }
}

/// A path within the folder of real data that `HYPERDIST_SHARED` names.
pub fn shared(path: &str) -> PathBuf {
    Path::new(&std::env::var_os("HYPERDIST_SHARED").expect("HYPERDIST_SHARED is set")).join(path)
}
