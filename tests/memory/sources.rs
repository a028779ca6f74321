//! One hypergraph, by every way into a build.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use hyperdist::{Build, Data, Oracle};

use super::{Hypergraph, answers, configured, hypergraph, in_memory};

const SEEDS: std::ops::Range<u64> = 0..8;

fn pairs(hypergraph: &Hypergraph) -> impl Iterator<Item = (&String, &String)> {
    hypergraph.iter().flat_map(|(name, vertices)| vertices.iter().map(move |vertex| (name, vertex)))
}

fn table<'a>(folder: &Path, name: &str, pairs: impl Iterator<Item = (&'a String, &'a String)>) -> PathBuf {
    let rows: String = pairs.map(|(hyperedge, vertex)| format!("{hyperedge},{vertex}\n")).collect();
    std::fs::write(folder.join(name), format!("hyperedge,vertex\n{rows}")).unwrap();
    folder.join(name)
}

/// The oracle of a file, stored beside it and opened.
fn stored(input: &Path) -> Oracle {
    let build = configured(Build::new([input], input.with_extension("oracle")), 1);
    build.run(Arc::new(())).unwrap();
    Oracle::open(build.out).unwrap()
}

fn named(hypergraph: &[(String, Vec<String>)]) -> Data {
    Data::from_named_hyperedges(hypergraph.iter().map(|(name, vertices)| (name, vertices)))
}

#[test]
fn memory_a_file_and_another_oracle_give_the_same_answers() {
    for seed in SEEDS {
        let folder = tempfile::tempdir().unwrap();
        let hypergraph = hypergraph(seed);
        let file = table(folder.path(), "all.csv", pairs(&hypergraph));
        let original = stored(&file);
        let expected = answers(&original);

        let mut other_options = Build::from_data([named(&hypergraph)]);
        other_options.options.s_max = 1;
        let other = other_options.run_in_memory(Arc::new(())).unwrap();
        let builds = [
            Build::from_data([named(&hypergraph)]),
            Build::from_data([Data::from_pairs(pairs(&hypergraph))]),
            Build::from_data([Data::from_oracle(other)]),
            Build::new([&file], ""),
            Build::new([original.location().unwrap()], ""),
        ];
        for (way, build) in builds.into_iter().enumerate() {
            let workers = 1 + (way + seed as usize) % 3;
            assert_eq!(answers(&in_memory(build, workers)), expected, "seed {seed}, way {way}");
        }
    }
}

#[test]
fn the_dual_of_an_oracle_is_that_of_the_swapped_file_and_its_dual_is_the_original() {
    let dual = |oracle: Oracle| {
        let mut build = Build::from_data([Data::from_oracle(oracle)]);
        build.options.dual = true;
        in_memory(build, 2)
    };
    for seed in SEEDS {
        let folder = tempfile::tempdir().unwrap();
        let hypergraph = hypergraph(seed);
        let original = in_memory(Build::from_data([named(&hypergraph)]), 1);
        let expected = answers(&original);
        let swapped = pairs(&hypergraph).map(|(hyperedge, vertex)| (vertex, hyperedge));
        let once = dual(original);
        assert_eq!(
            answers(&once),
            answers(&stored(&table(folder.path(), "dual.csv", swapped))),
            "seed {seed}"
        );
        assert_eq!(answers(&dual(once)), expected, "seed {seed}");
    }
}

#[test]
fn hyperedges_added_to_an_oracle_give_the_oracle_of_all() {
    for seed in SEEDS {
        let folder = tempfile::tempdir().unwrap();
        let hypergraph = hypergraph(seed);
        let expected = answers(&stored(&table(folder.path(), "all.csv", pairs(&hypergraph))));
        let (old, new) = hypergraph.split_at(hypergraph.len() / 2);

        let old_oracle = in_memory(Build::from_data([named(old)]), 2);
        let from_memory = Build::from_data([Data::from_oracle(old_oracle), named(new)]);
        assert_eq!(answers(&in_memory(from_memory, 3)), expected, "seed {seed}");

        let old_oracle = stored(&table(folder.path(), "old.csv", pairs(&old.to_vec())));
        let mut joined = configured(Build::new(old_oracle.location(), old_oracle.location().unwrap()), 2);
        joined.data.push(named(new));
        joined.force = true;
        assert!(matches!(joined.run(Arc::new(())), Err(hyperdist::Error::OutputRefused { .. })));
        joined.out = folder.path().join("joined");
        joined.run(Arc::new(())).unwrap();
        assert_eq!(answers(&Oracle::open(joined.out).unwrap()), expected, "seed {seed}");
    }
}

#[test]
fn positions_run_on_from_a_file_to_memory() {
    let folder = tempfile::tempdir().unwrap();
    let lists: Vec<Vec<String>> = hypergraph(1).into_iter().map(|(_, vertices)| vertices).collect();
    let write = |name: &str, lists: &[Vec<String>]| {
        std::fs::write(
            folder.path().join(name),
            lists.iter().map(|list| list.join(" ") + "\n").collect::<String>(),
        )
        .unwrap();
        folder.path().join(name)
    };
    let (first, rest) = lists.split_at(lists.len() / 2);
    let mut mixed = Build::new([write("first.hg", first)], "");
    mixed.data.push(Data::from_hyperedges(rest));
    assert_eq!(answers(&in_memory(mixed, 2)), answers(&stored(&write("all.hg", &lists))));
}
