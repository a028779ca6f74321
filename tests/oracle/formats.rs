//! An oracle of each format version, as the release that introduced the version stored it.

use std::path::Path;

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
                let answer = oracle.distance(pair, s).unwrap();
                assert!(contains(answer, distance), "{pair:?} at {s}: {answer:?}");
                assert_eq!(oracle.exact(pair, s).unwrap(), distance);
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
