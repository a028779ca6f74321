//! How many landmarks each component gets, and what holds under every strategy.

use hyperdist::Assignment::{self, Baseline, Even, PerS, Rankagg, Sampling};
use hyperdist::Options;
use hyperdist::Selection::{Bestcover, Betweenness, Degree, Farthest, Random, Spread};
use proptest::prelude::*;
use proptest::sample::select;

use super::{chains, landmarks, paper};
use crate::common::{Hypergraph, hypergraphs, seeded};

const PAPERS: [Assignment; 4] = [Sampling, Rankagg, PerS, Baseline];

/// `(s, component, landmarks)` for each component that has any.
fn counts(hypergraph: &Hypergraph, options: &Options) -> Vec<(u32, usize, usize)> {
    let all = landmarks(&hypergraph.build(options, 3));
    all.into_iter().map(|((s, component), lanes)| (s, component, lanes.len())).collect()
}

#[test]
fn sampling_follows_size_s_or_distinct_vertices_as_it_is_told() {
    // At s = 1: 300 hyperedges on 301 vertices, and 300 on 602, which are also the one component at s = 2.
    let hypergraph = chains(&[(300, 1), (300, 2)]);
    for (alpha, beta, shares) in [(1.0, 0.0, [1, 1, 1]), (0.0, 1.0, [1, 1, 2]), (0.0, 0.0, [1, 2, 2])] {
        let options = paper(|o| (o.s_max, o.budget, o.alpha, o.beta) = (2, 250, Some(alpha), Some(beta)));
        let counts = counts(&hypergraph, &options);
        assert_eq!(counts.iter().map(|count| count.2).sum::<usize>(), 500);
        for (count, share) in counts.iter().zip(shares) {
            // The standard deviation is about 11.
            assert!(count.2.abs_diff(500 * share / shares.iter().sum::<usize>()) < 25, "{counts:?}");
        }
    }
}

#[test]
fn rankagg_follows_the_weighted_majority() {
    let ranked = |hypergraph: &Hypergraph, alpha, beta| {
        let mut options = paper(|o| (o.assignment, o.s_max, o.budget) = (Rankagg, 2, 4));
        (options.alpha, options.beta) = (Some(alpha), Some(beta));
        counts(hypergraph, &options)
    };
    // Of 120 entries, a landmark costs 20 in the first chain and 10 in the second.
    let two = chains(&[(20, 1), (10, 1)]);
    // Size and vertices together outvote the landmarks so far, or are outvoted by them.
    assert_eq!(ranked(&two, 1.0, 0.0), [(1, 0, 6)]);
    assert_eq!(ranked(&two, 0.25, 0.0), [(1, 0, 4), (1, 20, 4)]);
}

/// A chain of 20 hyperedges at s = 1, of which the first 10 are a chain at s = 2.
fn two_levels() -> Hypergraph {
    let mut hypergraph = chains(&[(10, 2)]);
    hypergraph.0.extend((21..31).map(|vertex| [vertex, vertex + 1].into()));
    hypergraph
}

#[test]
fn rankagg_weighs_s_against_size() {
    let ranked = |alpha, beta| {
        let mut options = paper(|o| (o.assignment, o.s_max, o.budget) = (Rankagg, 2, 3));
        (options.alpha, options.beta) = (Some(alpha), Some(beta));
        counts(&two_levels(), &options)
    };
    // The component at s = 1 leads by size and vertices, and that at s = 2 by s. There are 60 entries.
    assert_eq!(ranked(1.0, 0.1), [(1, 0, 3)]);
    assert_eq!(ranked(0.75, 1.0), [(1, 0, 2), (2, 0, 2)]);
}

#[test]
fn per_s_gives_each_level_the_same_entries_and_wastes_those_of_empty_ones() {
    let per_s =
        |s_max| counts(&two_levels(), &paper(|o| (o.assignment, o.s_max, o.budget) = (PerS, s_max, 4)));
    assert_eq!(per_s(2), [(1, 0, 2), (2, 0, 4)]);
    assert_eq!(per_s(4), [(1, 0, 1), (2, 0, 2)]);
}

#[test]
fn baseline_gives_each_level_the_same_landmarks_wherever_the_degrees_are() {
    let baseline = |budget| paper(|o| (o.assignment, o.s_max, o.budget) = (Baseline, 2, budget));
    assert_eq!(counts(&two_levels(), &baseline(6)), [(1, 0, 4), (2, 0, 4)]);
    // Six hyperedges through one vertex have higher degrees than any in the chain, which gets nothing.
    let mut hypergraph = chains(&[(20, 1)]);
    hypergraph.0.extend((101..107).map(|vertex| [100, vertex].into()));
    assert_eq!(counts(&hypergraph, &baseline(1)), [(1, 20, 4)]);
    // More turns than the first queues hold.
    assert_eq!(counts(&chains(&[(400, 1)]), &baseline(300)), [(1, 0, 300)]);
}

#[test]
fn small_components_get_no_landmarks_and_the_papers_average_distance() {
    let hypergraph = chains(&[(2, 1), (3, 1), (4, 1), (5, 1)]);
    for assignment in PAPERS {
        let built = hypergraph.build(&paper(|o| (o.assignment, o.s_max) = (assignment, 1)), 2);
        assert_eq!(Vec::from_iter(landmarks(&built).into_keys()), [(1, 9)]);
        let estimate = |e| {
            built
                .oracle
                .distance_from_labels((built.edge(e), built.edge(e + 1)), 1)
                .unwrap()
                .unwrap()
                .estimate
        };
        assert_eq!([0, 2, 5, 9].map(estimate), [1.0, 7.0 / 6.0, 4.0 / 3.0, 1.0]);
    }
    assert_eq!(counts(&hypergraph, &paper(|o| o.d_min = Some(3))), [(1, 5, 3), (1, 9, 4)]);
}

#[test]
fn a_hundred_thousand_components_share_the_budget() {
    let hypergraph = chains(&Vec::from_iter((0..100_000).map(|at| (3 + at % 2, 1))));
    for assignment in PAPERS {
        let mut options = paper(|o| (o.assignment, o.s_max, o.budget, o.d_min) = (assignment, 1, 1, Some(2)));
        options.labels_only = true;
        let info = hypergraph.build(&options, 2).oracle.info().clone();
        assert!((349_997..=350_000).contains(&info.label_entries), "{assignment:?}: {}", info.label_entries);
    }
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn every_strategy_keeps_the_budget_true_bounds_and_its_choice_on_any_workers(
        hypergraph in hypergraphs(),
        assignment in select(&[Even, Sampling, Rankagg, PerS, Baseline][..]),
        selection in select(&[Spread, Degree, Random, Farthest, Bestcover, Betweenness][..]),
        budget in 0u32..12,
        seed in 0u64..100,
        workers in 2usize..5,
    ) {
        let budget = if assignment == Even { budget + 4 } else { budget };
        let mut options = paper(|o| (o.assignment, o.selection) = (assignment, selection));
        (options.s_max, options.budget, options.seed) = (4, budget, seed);
        let built = hypergraph.build(&options, workers);
        prop_assert!(built.oracle.info().label_entries <= u64::from(budget) * hypergraph.0.len() as u64);
        let chosen = landmarks(&built);
        prop_assert!(!chosen.values().flatten().any(|&landmark| landmark == usize::MAX), "a lane is empty");
        prop_assert_eq!(chosen, landmarks(&hypergraph.build(&options, 1)));
        for s in 1..=4 {
            for (e, row) in hypergraph.truth(s).edges.into_iter().enumerate() {
                for (f, truth) in row.into_iter().enumerate() {
                    let answer = built.oracle.distance_from_labels((built.edge(e), built.edge(f)), s).unwrap();
                    prop_assert_eq!(answer.is_some(), truth.is_some());
                    if let Some((answer, truth)) = answer.zip(truth) {
                        prop_assert!((answer.lower..=answer.upper).contains(&truth));
                        prop_assert!((f64::from(answer.lower)..=f64::from(answer.upper)).contains(&answer.estimate));
                    }
                }
            }
        }
    }
}
