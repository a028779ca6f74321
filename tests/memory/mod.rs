//! An oracle answers the same whether it was built from memory, from a file or from another oracle, and
//! whether it stays in memory or is stored.

mod sources;
mod storing;
mod updates;

use std::collections::BTreeSet;
use std::fmt::Write;
use std::sync::Arc;

use hyperdist::{Build, Oracle};
use rand::{RngExt, SeedableRng};

const S_MAX: u32 = 3;

/// Named hyperedges of named vertices, some of them twins and some wide.
type Hypergraph = Vec<(String, Vec<String>)>;

fn hypergraph(seed: u64) -> Hypergraph {
    let mut random = rand_pcg::Pcg64::seed_from_u64(seed);
    let vertices = random.random_range(5..40);
    let mut hyperedges: Hypergraph = Vec::new();
    for at in 0..random.random_range(4..30) {
        let size = if random.random_ratio(1, 10) { 20 } else { random.random_range(1..5) };
        let drawn: BTreeSet<_> =
            (0..size).map(|_| format!("v{}", random.random_range(0..vertices))).collect();
        let twin = hyperedges.last().filter(|_| random.random_ratio(1, 8)).map(|last| last.1.clone());
        hyperedges.push((format!("e{}", at * 7 % 31), twin.unwrap_or_else(|| drawn.into_iter().collect())));
    }
    hyperedges
}

/// A budget that leaves estimates inexact, so that they tell different labels apart.
fn configured(mut build: Build, workers: usize) -> Build {
    build.options.s_max = S_MAX;
    build.options.budget = 4;
    build.workers = Some(workers);
    build
}

fn in_memory(build: Build, workers: usize) -> Oracle {
    configured(build, workers).run_in_memory(Arc::new(())).unwrap()
}

/// Every name and component, and estimated and exact distances of each kind.
fn answers(oracle: &Oracle) -> String {
    oracle.verify().unwrap();
    let mut text = String::new();
    for s in 1..=S_MAX {
        for a in oracle.hyperedges() {
            writeln!(text, "{} {:?}", oracle.hyperedge_name(a).unwrap(), oracle.component(a, s).unwrap())
                .unwrap();
            for b in oracle.hyperedges().step_by(2) {
                let found = (oracle.distance((a, b), s).unwrap(), oracle.exact((a, b), s).unwrap());
                writeln!(text, "{found:?}").unwrap();
            }
        }
        for (u, v) in oracle.vertices().zip(oracle.vertices().skip(2)) {
            let e = oracle.hyperedges().next().unwrap();
            let found = (oracle.distance((u, v), s).unwrap(), oracle.distance((u, e), s).unwrap());
            writeln!(text, "{} {found:?}", oracle.vertex_name(u).unwrap()).unwrap();
        }
    }
    text
}

#[test]
fn a_tiny_input_starts_one_worker_unless_more_are_asked_for() {
    let mut build = hyperdist::Build::from_data([hyperdist::Data::from_hyperedges([[1, 2], [2, 3]])]);
    for (workers, shown) in [(None, "on 1 worker"), (Some(3), "on 3 workers")] {
        build.workers = workers;
        let summary =
            hyperdist::report::summary(build.run_in_memory(std::sync::Arc::new(())).unwrap().info());
        assert!(summary.contains(shown), "{summary}");
    }
}
