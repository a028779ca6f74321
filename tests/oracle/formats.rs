//! An oracle of each format version, as the release that introduced the version stored it.

use std::path::Path;
use std::sync::Arc;

use hyperdist::Oracle;

use super::properties::contains;
use crate::common::Hypergraph;

/// Holds a fixture against a brute force, and returns the sum of its estimates.
fn check(name: &str, version: u32) -> f64 {
    let fixtures = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures");
    let hypergraph =
        Hypergraph::parse(&std::fs::read_to_string(fixtures.join(format!("{name}.hg"))).unwrap());
    let oracle = Oracle::open(fixtures.join(format!("{name}.oracle"))).unwrap();
    oracle.verify().unwrap();
    assert_eq!(
        (oracle.info().format_version, oracle.info().hyperedges),
        (version, hypergraph.0.len() as u64)
    );

    let (edges, mut estimates) = (Vec::from_iter(oracle.hyperedges()), 0.0);
    for s in 1..=oracle.info().options.s_max {
        let truth = hypergraph.truth(s);
        for &target in edges.iter().step_by(7) {
            let from_edges =
                edges.iter().map(|&e| ((e, target).into(), truth.edges[e.index()][target.index()]));
            let from_vertices = hypergraph.vertices().into_iter().map(|u| {
                let pair = hyperdist::Pair::from((oracle.vertex(&u.to_string()).unwrap(), target));
                (pair, truth.vertex_edge(u, target.index()))
            });
            for (pair, distance) in from_vertices.chain(from_edges) {
                let answer = oracle.distance_from_labels(pair, s).unwrap();
                assert!(contains(answer, distance), "{pair:?} at {s}: {answer:?}");
                assert_eq!(oracle.exact(pair, s).unwrap(), distance);
                if let hyperdist::Pair::Edges(e, f) = pair
                    && e != f
                {
                    assert_eq!(oracle.max_s(pair).unwrap() >= s, distance.is_some());
                }
                estimates += answer.map_or(0.0, |answer| answer.estimate);
            }
        }
    }
    estimates
}

#[test]
fn an_oracle_of_format_1_opens_whole() {
    // What that release's reader made of the stored calibration.
    assert_eq!(check("format-1", 1), 2_498_214.0);
}

#[test]
fn an_oracle_of_format_2_opens_whole() {
    // Hyperedges hold the marks in the first, and vertices in the second. The third has coordinates.
    assert_eq!(check("format-2", 2), 47_456.0);
    assert_eq!(check("format-2-vertices", 2), 84_377.0);
    assert_eq!(check("format-2-coordinates", 2), 85_935.0);
}

#[test]
fn an_oracle_of_format_3_opens_whole_with_what_it_left_out() {
    assert_eq!(check("format-3", 3), 62_773.0);

    // Its input ended with two hyperedges of 12 vertices, which were too large for it.
    let oracle =
        Oracle::open(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/format-3.oracle")).unwrap();
    let kept = oracle.info().hyperedges;
    let mut update = hyperdist::Update::default();
    update.input.max_size = Some(12);
    let whole = update.run_in_memory(oracle.into(), Arc::new(())).unwrap();
    assert_eq!(whole.info().hyperedges, kept + 2);

    // Each was a day later than the one before, from the first of 2000.
    let window = Arc::new(whole).window(Some("2000-05"), None, Arc::new(())).unwrap();
    assert_eq!(window.info().hyperedges, kept + 2 - 121);
}

#[test]
fn an_oracle_of_format_3_opens_with_its_relative_overlap() {
    let fixtures = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures");
    let oracle = Oracle::open(fixtures.join("format-3-jaccard.oracle")).unwrap();
    oracle.verify().unwrap();
    let hypergraph = Hypergraph::parse(&std::fs::read_to_string(fixtures.join("format-3.hg")).unwrap());
    for (e, f) in oracle.hyperedges().flat_map(|e| oracle.hyperedges().take(e.index()).map(move |f| (e, f))) {
        let union = hypergraph.0[e.index()].union(&hypergraph.0[f.index()]).count() as u32;
        let distance = oracle.exact((e, f), 1).unwrap();
        assert_eq!(distance == Some(1), 10 * hypergraph.overlap(e.index(), f.index()) >= union);
        assert!(contains(oracle.distance_from_labels((e, f), 1).unwrap(), distance));
    }
}
