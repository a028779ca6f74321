//! The look around both ends of a pair, held against a brute force and against the labels alone.

use std::collections::BTreeSet;

use hyperdist::{Options, Pair};
use proptest::prelude::*;

use super::properties::{contains, pairs};
use crate::common::{Hypergraph, hypergraphs, seeded};

/// Labels that say next to nothing.
fn poor_labels() -> Options {
    let mut options = Options::paper();
    (options.s_max, options.budget) = (3, 3);
    options
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn the_look_only_tightens_and_settles_distances_up_to_two(hypergraph in hypergraphs()) {
        let built = hypergraph.build(&poor_labels(), 1);
        let oracle = &built.oracle;
        for s in 1..=3 {
            for (pair, truth) in pairs(&hypergraph, &built, s) {
                let answer = oracle.distance(pair, s).unwrap();
                prop_assert!(contains(answer, truth), "{pair:?} at {s}: {answer:?} against {truth:?}");
                let of_labels = oracle.distance_from_labels(pair, s).unwrap();
                prop_assert!(contains(of_labels, truth), "{pair:?} at {s}: {of_labels:?} against {truth:?}");
                let (Some(answer), Some(of_labels), Some(truth)) = (answer, of_labels, truth) else { continue };
                prop_assert!(of_labels.lower <= answer.lower && answer.upper <= of_labels.upper);
                if truth <= 2 {
                    prop_assert_eq!((answer.lower, answer.upper), (truth, truth), "{:?} at {}", pair, s);
                } else {
                    prop_assert!(answer.lower >= 3, "{pair:?} at {s}: {answer:?}");
                }
                if let Pair::Edges(e, f) = pair {
                    prop_assert_eq!(oracle.distance((f, e), s).unwrap(), Some(answer));
                }
            }
        }
    }
}

#[test]
fn three_steps_among_rare_vertices_are_found() {
    let ring = Hypergraph((0..40).map(|at| BTreeSet::from([at, (at + 1) % 40])).collect());
    let built = ring.build(&poor_labels(), 1);
    let mut overestimated = 0;
    for at in 0..40 {
        let far = (at + 3) % 40;
        let vertices = (built.vertex(at as u32), built.vertex(far as u32));
        for pair in [Pair::from((built.edge(at), built.edge(far))), vertices.into()] {
            assert_eq!(built.oracle.distance(pair, 1).unwrap().unwrap().estimate, 3.0, "{pair:?}");
            overestimated +=
                u32::from(built.oracle.distance_from_labels(pair, 1).unwrap().unwrap().estimate > 3.0);
        }
    }
    assert!(overestimated > 40, "{overestimated}");
}

#[test]
fn a_search_that_runs_out_leaves_true_bounds() {
    // The first two hyperedges have a hub each, and the lists of those alternate. Only the last is in both.
    let mut hyperedges = vec![BTreeSet::from([0]), BTreeSet::from([1])];
    hyperedges.extend((0..80_000).map(|at| BTreeSet::from([at % 2])));
    hyperedges.push(BTreeSet::from([0, 1]));
    let mut options = poor_labels();
    (options.s_max, options.budget, options.selection) = (1, 1, hyperdist::Selection::Random);
    let built = Hypergraph(hyperedges).build(&options, 1);
    let answer = built.oracle.distance((built.edge(0), built.edge(1)), 1).unwrap().unwrap();
    assert_eq!((answer.lower, answer.upper), (2, 3));
}
