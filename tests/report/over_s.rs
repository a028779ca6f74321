//! Measures over several s, stored and above s-max, against their definitions.

use std::collections::BTreeMap;

use hyperdist::report::{LevelSet, Request};
use hyperdist::{Data, Oracle};
use proptest::prelude::*;
use serde_json::{Value, json};

use super::{oracle_of, rows};
use crate::common::{Hypergraph, hypergraphs, seeded};

/// What a hyperedge with at least s vertices has at one level: closeness, and the normalised harmonic and betweenness.
fn true_values(graph: &Hypergraph, s: u32) -> BTreeMap<usize, [f64; 3]> {
    let distances = graph.truth(s).edges;
    let all = || 0..graph.0.len();
    let walks = Vec::from_iter(distances.iter().map(|from_source| {
        let mut reached = Vec::from_iter(all().filter(|&e| from_source[e].is_some()));
        reached.sort_by_key(|&e| from_source[e]);
        let mut counts = vec![0.0; graph.0.len()];
        counts[reached[0]] = 1.0;
        for (at, &e) in reached.iter().enumerate().skip(1) {
            let leads_here = |&&f: &&usize| distances[f][e] == Some(1) && from_source[f] < from_source[e];
            counts[e] = reached[..at].iter().filter(leads_here).map(|&f| counts[f]).sum();
        }
        counts
    }));
    let large = Vec::from_iter(all().filter(|&e| graph.0[e].len() >= s as usize));
    let n = large.len() as f64;
    let share = |value: f64, whole: f64| if whole > 0.0 { value / whole } else { 0.0 };
    let values = |e: usize| {
        let others = Vec::from_iter(all().filter(|&f| f != e).filter_map(|f| Some((f, distances[e][f]?))));
        let sum: u32 = others.iter().map(|&(_, distance)| distance).sum();
        let harmonic: f64 = others.iter().map(|&(_, distance)| 1.0 / f64::from(distance)).sum();
        let mut betweenness = 0.0;
        for (at, &(a, to_a)) in others.iter().enumerate() {
            for &(b, _) in others[..at].iter().filter(|&&(b, to_b)| distances[a][b] == Some(to_a + to_b)) {
                betweenness += walks[a][e] * walks[e][b] / walks[a][b];
            }
        }
        let pairs = (n - 1.0) * (n - 2.0) / 2.0;
        [share(others.len() as f64, sum.into()), share(harmonic, n - 1.0), share(betweenness, pairs)]
    };
    large.iter().map(|&e| (e, values(e))).collect()
}

/// Some `columns` of the rows of a request, all of which are numbers.
fn numbers(oracle: &Oracle, request: Value, columns: &[usize]) -> Vec<Vec<f64>> {
    let pick =
        |row: &String| columns.iter().map(|&at| row.split(' ').nth(at).unwrap().parse().unwrap()).collect();
    rows(oracle, serde_json::from_value::<Request>(request).unwrap()).iter().map(pick).collect()
}

#[track_caller]
fn assert_close(found: Vec<Vec<f64>>, expected: impl IntoIterator<Item = Vec<f64>>) {
    let (found, expected) = (found.concat(), Vec::from_iter(expected).concat());
    let is_close = found.iter().zip(&expected).all(|(a, b)| (a - b).abs() < 1e-9);
    assert!(is_close && found.len() == expected.len(), "{found:?}\n{expected:?}");
}

/// A hypergraph in which each vertex is one, or a run of 100, and levels to suit it.
fn cases() -> impl Strategy<Value = (Hypergraph, Vec<u32>)> {
    (hypergraphs(), prop_oneof![2 => Just(1), 1 => Just(100)]).prop_flat_map(|(graph, run)| {
        let stretch = |&vertex: &u32| run * vertex..run * (vertex + 1);
        let graph = graph.0.iter().take(16).map(|vertices| vertices.iter().flat_map(stretch).collect());
        let levels = prop::collection::btree_set(1..8 * run, 1..5).prop_map(Vec::from_iter);
        (Just(Hypergraph(graph.collect())), levels)
    })
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn normalised_values_their_means_and_the_efficiency_are_as_defined((graph, levels) in cases()) {
        let hyperedges = graph.0.iter().map(|vertices| vertices.iter().map(|&vertex| i64::from(vertex)));
        let oracle = oracle_of(Data::from_hyperedges(hyperedges));
        let truths = Vec::from_iter(levels.iter().map(|&s| (f64::from(s), true_values(&graph, s))));
        let each = || truths.iter().flat_map(|(s, values)| values.iter().map(|(&e, &own)| (e as f64, *s, own)));

        let found = numbers(&oracle, json!({"command": "closeness", "s": levels, "normalize": true}), &[0, 1, 2, 4]);
        assert_close(found, each().map(|(e, s, [closeness, harmonic, _])| vec![e, s, closeness, harmonic]));
        let found = numbers(&oracle, json!({"command": "betweenness", "s": levels, "normalize": true}), &[0, 1, 2, 3, 4]);
        assert_close(found, each().map(|(e, s, [.., value])| vec![e, s, value, value, value]));

        // The mean over the levels of the greatest value that any of some hyperedges has.
        let mean = |hyperedges: &[usize], column: usize| {
            let greatest = |values: &BTreeMap<usize, [f64; 3]>| {
                hyperedges.iter().filter_map(|e| values.get(e)).map(|own| own[column]).fold(0.0, f64::max)
            };
            truths.iter().map(|(_, values)| greatest(values)).sum::<f64>() / levels.len() as f64
        };
        let all = || 0..graph.0.len();
        let found = numbers(&oracle, json!({"command": "closeness", "s": levels, "mean": true}), &[0, 1, 2]);
        assert_close(found, all().map(|e| vec![e as f64, mean(&[e], 0), mean(&[e], 1)]));
        let found = numbers(&oracle, json!({"command": "betweenness", "s": levels, "mean": true}), &[0, 1]);
        assert_close(found, all().map(|e| vec![e as f64, mean(&[e], 2)]));
        let found = numbers(&oracle, json!({"command": "closeness", "s": levels, "mean": true, "kind": "vertex"}), &[2]);
        assert_close(found, graph.vertices().into_iter().map(|vertex| vec![mean(&graph.hyperedges_of(vertex), 1)]));

        for (by, column) in [("closeness", 0), ("harmonic", 1)] {
            let mut means = Vec::from_iter(all().map(|e| mean(&[e], column)));
            means.sort_by(|a, b| b.total_cmp(a));
            let top = json!({"command": "closeness", "s": levels, "mean": true, "top": 3, "by": by});
            assert_close(numbers(&oracle, top, &[1 + column]), means.into_iter().take(3).map(|mean| vec![mean]));
        }

        // The efficiency is the mean of the normalised harmonic closeness.
        let efficiency = |values: &BTreeMap<usize, [f64; 3]>| {
            values.values().map(|own| own[1]).sum::<f64>() / values.len().max(1) as f64
        };
        let found = numbers(&oracle, json!({"command": "stats", "s": levels}), &[16, 17, 18]);
        assert_close(found, truths.iter().map(|(_, values)| vec![efficiency(values); 3]));
    }
}

#[test]
fn levels_are_sorted_and_merged_and_a_slip_is_named() {
    let read =
        |text: &str| text.parse::<LevelSet>().map(|set| set.to_string()).map_err(|error| error.to_string());
    assert_eq!(read("7, 2..4,3,1, 9..9").unwrap(), "1..4,7,9");
    assert_eq!(read("4294967295,1..4294967295").unwrap(), "1..4294967295");
    assert!(read("5..2").unwrap_err().contains("write 2..5"));
    for slip in ["", "1,", "1..", "1-5", "1...5", "1..=5", "2.5", "-1", "4294967296"] {
        assert!(read(slip).unwrap_err().contains("1..50"), "{slip}");
    }
}
