//! The default labels, on hypergraphs that are too large for lanes to make exact and small enough for a brute force.

use std::collections::BTreeSet;

use hyperdist::{Assignment, Error, Estimator, Generator, Options, Pair, Shape};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use super::properties::contains;
use crate::common::{Built, Hypergraph, options};

/// Hyperedges of 1 to `largest` vertices, of which the low ones are far more popular.
fn forum(hyperedges: usize, vertices: u32, largest: usize, seed: u64) -> Hypergraph {
    let mut random = Pcg64::seed_from_u64(seed);
    let mut hyperedge = |_| {
        let size = random.random_range(1..=largest);
        (0..size).map(|_| (f64::from(vertices) * random.random::<f64>().powi(2)) as u32).collect()
    };
    Hypergraph((0..hyperedges).map(&mut hyperedge).collect())
}

/// Hyperedges of 2 to 5 vertices that lie near each other on a ring, so that distances are long.
fn ring(hyperedges: usize, vertices: u32, seed: u64) -> Hypergraph {
    let mut random = Pcg64::seed_from_u64(seed);
    let mut hyperedge = |_| {
        let first = random.random_range(0..vertices);
        (0..random.random_range(2..6)).map(|_| (first + random.random_range(0..6)) % vertices).collect()
    };
    Hypergraph((0..hyperedges).map(&mut hyperedge).collect())
}

/// Hyperedges of 6 vertices each, from a window of 100 that drifts along a row, like bills through the years.
fn drifting(hyperedges: usize, vertices: u32, seed: u64) -> Hypergraph {
    let mut random = Pcg64::seed_from_u64(seed);
    let mut hyperedge = |_| {
        let first = random.random_range(0..vertices);
        (0..6).map(|_| first + random.random_range(0..100)).collect()
    };
    Hypergraph((0..hyperedges).map(&mut hyperedge).collect())
}

/// Hyperedges of 3 vertices, all of which are as popular.
fn uniform(hyperedges: u32, vertices: u32, seed: u64) -> Hypergraph {
    let mut generator = Generator::new(Shape::Random);
    generator.hyperedges = Some(hyperedges);
    generator.vertices = Some(vertices);
    generator.size = Some(3);
    generator.seed = seed;
    let mut text = Vec::new();
    generator.write(&mut text).unwrap();
    Hypergraph::parse(str::from_utf8(&text).unwrap())
}

/// The hypergraphs side by side, on vertices of their own.
fn apart(parts: impl IntoIterator<Item = Hypergraph>) -> Hypergraph {
    let mut all = Vec::new();
    for (part, first) in parts.into_iter().zip((0..).step_by(10_000)) {
        all.extend(part.0.iter().map(|vertices| vertices.iter().map(|vertex| first + vertex).collect()));
    }
    Hypergraph(all)
}

/// Which kinds of pruned label the manifest says that an oracle has.
fn kinds_of_label(manifest: &std::path::Path) -> BTreeSet<&'static str> {
    let manifest: serde_json::Value = serde_json::from_slice(&std::fs::read(manifest).unwrap()).unwrap();
    let mut kinds = BTreeSet::new();
    for level in manifest["pivots"].as_array().unwrap().iter().filter(|level| !level.is_null()) {
        kinds.insert(if level["on_vertices"] == true { "on vertices" } else { "on hyperedges" });
        kinds.insert(if level["exact"][0].is_null() { "cut short" } else { "exact" });
        kinds.extend((level["cut"]["unpruned"] != 1).then_some("unpruned"));
        kinds.extend((!level["rules"][0].is_null()).then_some("rules"));
        kinds.extend((level["cut"]["axes"] != 0).then_some("coordinates"));
    }
    kinds
}

/// A share of the pairs of every kind, each with its true distance at every level.
fn profiles(hypergraph: &Hypergraph, built: &Built) -> Vec<(Pair, Vec<Option<u32>>)> {
    let truths = Vec::from_iter((1..=built.oracle.info().options.s_max).map(|s| hypergraph.truth(s)));
    let (edges, vertices) = (0..hypergraph.0.len(), Vec::from_iter(hypergraph.vertices()));
    let mut pairs = Vec::new();
    for e in edges.clone() {
        for f in edges.clone().skip(e % 7).step_by(7) {
            let pair = (built.edge(e), built.edge(f)).into();
            pairs.push((pair, truths.iter().map(|truth| truth.edges[e][f]).collect()));
        }
    }
    for (at, &u) in vertices.iter().enumerate() {
        for f in edges.clone().skip(at % 23).step_by(23) {
            let pair = (built.vertex(u), built.edge(f)).into();
            pairs.push((pair, truths.iter().map(|truth| truth.vertex_edge(u, f)).collect()));
        }
        for &v in vertices.iter().skip(at % 19 / 2).step_by(19) {
            let pair = (built.vertex(u), built.vertex(v)).into();
            pairs.push((pair, truths.iter().map(|truth| truth.vertex(u, v)).collect()));
        }
    }
    pairs
}

/// The mean absolute error at a level and the share of exact estimates, as the oracle defines them.
fn accuracy(hypergraph: &Hypergraph, built: &Built, s: u32) -> (f64, f64) {
    let mut of_members = Vec::new();
    for (e, row) in hypergraph.truth(s).edges.iter().enumerate() {
        let connected = row.iter().enumerate().filter_map(|(f, truth)| Some((f, truth.filter(|&d| d > 0)?)));
        let error = |(f, truth): (usize, u32)| {
            let answer =
                built.oracle.distance_from_labels((built.edge(e), built.edge(f)), s).unwrap().unwrap();
            (answer.estimate - f64::from(truth)).abs()
        };
        let errors = Vec::from_iter(connected.map(error));
        if !errors.is_empty() {
            let exact = errors.iter().map(|&error| f64::from(error == 0.0));
            of_members.push((mean(errors.iter().copied()), mean(exact)));
        }
    }
    (mean(of_members.iter().map(|both| both.0)), mean(of_members.iter().map(|both| both.1)))
}

fn mean(values: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = values.len() as f64;
    values.sum::<f64>() / count
}

/// Holds an oracle against the truth and against one worker's, and returns the kinds of label that it has.
fn check(hypergraph: &Hypergraph, budget: u32, seed: u64, workers: usize) -> BTreeSet<&'static str> {
    let options = options(|o| (o.s_max, o.budget, o.seed) = (3, budget, seed));
    let built = hypergraph.build(&options, workers);
    let alone = hypergraph.build(&options, 1);
    built.oracle.verify().unwrap();
    assert!(built.oracle.info().label_entries <= u64::from(budget) * hypergraph.0.len() as u64);
    assert_eq!(built.oracle.info().expected_error(), alone.oracle.info().expected_error());
    for (pair, truths) in profiles(hypergraph, &built) {
        let profile = built.oracle.profile(pair).unwrap();
        let case = || format!("{workers} workers at budget {budget}, {pair:?}: {profile:?}, not {truths:?}");
        assert!(profile.iter().zip(&truths).all(|(&answer, &truth)| contains(answer, truth)), "{}", case());
        assert_eq!(built.oracle.distance(pair, 1).unwrap(), profile[0], "{}", case());
        assert_eq!(alone.oracle.profile(pair).unwrap(), profile, "{}", case());
    }
    kinds_of_label(&built.path.join("manifest.json"))
}

#[test]
fn pruned_labels_keep_the_budget_true_bounds_and_their_answers_on_any_workers() {
    let mut seen = BTreeSet::new();
    for (budget, seed) in [6, 9, 14, 24].into_iter().zip(0..) {
        let shapes = [
            forum(160, 50, 3, seed),
            forum(120, 400, 14, seed),
            ring(170, 60, seed),
            apart([forum(70, 25, 3, seed), ring(60, 20, seed), ring(3, 4, seed), forum(40, 12, 2, seed)]),
        ];
        for (hypergraph, workers) in shapes.iter().zip(2..) {
            seen.extend(check(hypergraph, budget, seed, workers));
        }
    }
    // So few vertices hold the marks that the budget calls for no pruning.
    seen.extend(check(&forum(200, 30, 2, 0), 24, 0, 2));
    seen.extend(check(&uniform(400, 190, 0), 12, 0, 2));
    seen.extend(check(&uniform(200, 300, 1), 9, 1, 3));
    seen.extend(check(&drifting(300, 900, 2), 9, 2, 3));
    assert_eq!(
        Vec::from_iter(seen),
        ["coordinates", "cut short", "exact", "on hyperedges", "on vertices", "rules", "unpruned"]
    );
}

#[test]
fn a_costly_level_with_few_entries_keeps_true_bounds_and_its_answers_on_any_workers() {
    // So many incidences make all probes and pivots share one sweep. Each hyperedge meets the next four on a ring.
    let (count, step, size) = (1500, 300, 1400);
    let vertices = |at: u32| (0..size).map(|offset| (at * step + offset) % (count * step)).collect();
    let hypergraph = Hypergraph((0..count).map(vertices).collect());
    let options = options(|o| (o.s_max, o.budget, o.labels_only) = (1, 6, true));
    let [one, three] = [1, 3].map(|workers| hypergraph.build(&options, workers));
    three.oracle.verify().unwrap();
    for e in (0..count).step_by(13) {
        for f in (0..count).step_by(17) {
            let pair = (one.edge(e as usize), one.edge(f as usize));
            let answer = three.oracle.distance(pair, 1).unwrap();
            let apart = e.abs_diff(f).min(count - e.abs_diff(f));
            assert!(contains(answer, Some(apart.div_ceil(4))), "{e} to {f}: {answer:?}");
            assert_eq!(answer, one.oracle.distance(pair, 1).unwrap());
        }
    }
}

#[test]
fn components_past_the_limit_on_pivots_keep_their_lanes() {
    let chains = apart((0..300).map(|_| Hypergraph((0..12).map(|at| [at, at + 1].into()).collect())));
    let built = chains.build(&options(|o| (o.s_max, o.budget) = (1, 4)), 3);
    built.oracle.verify().unwrap();
    for first in (0..chains.0.len()).step_by(12) {
        for (e, f) in [(0, 11), (3, 4), (9, 2)] {
            let answer =
                built.oracle.distance_from_labels((built.edge(first + e), built.edge(first + f)), 1).unwrap();
            assert!(contains(answer, Some(e.abs_diff(f) as u32)), "{first}: {answer:?}");
        }
    }
}

#[test]
fn the_calibrated_estimator_beats_the_midpoint_and_pivots_beat_lanes() {
    let hypergraph = forum(400, 500, 5, 1);
    let error = |assignment, estimator| {
        let mut options = options(|o| (o.s_max, o.budget) = (1, 6));
        (options.assignment, options.estimator) = (assignment, estimator);
        accuracy(&hypergraph, &hypergraph.build(&options, 2), 1).0
    };
    let [lanes, pivots] = [Assignment::Even, Assignment::Probed].map(|assignment| {
        let [calibrated, midpoint] =
            [Estimator::Calibrated, Estimator::Midpoint].map(|e| error(assignment, e));
        assert!(calibrated < 0.75 * midpoint, "{assignment:?}: {calibrated} against {midpoint}");
        calibrated
    });
    assert!(pivots < 0.8 * lanes, "{pivots} against {lanes}");
}

#[test]
fn the_stated_accuracy_is_near_that_of_all_pairs() {
    let hypergraph = apart([forum(300, 400, 5, 2), ring(100, 50, 2)]);
    for mut options in [Options::default(), options(|o| o.assignment = Assignment::Even), Options::paper()] {
        (options.s_max, options.budget) = (1, 4);
        let built = hypergraph.build(&options, 2);
        let (error, exact) = accuracy(&hypergraph, &built, 1);
        let info = built.oracle.info();
        let stated = (info.expected_error().unwrap(), info.exact_share().unwrap());
        assert!(error > 0.05 && (stated.0 / error - 1.0).abs() < 0.25, "{stated:?} against {error}");
        assert!((stated.1 - exact).abs() < 0.05, "{stated:?} against {exact}");
    }
}

#[test]
fn coordinates_serve_a_row_of_clusters_as_well_as_is_stated() {
    let hypergraph = drifting(500, 1200, 0);
    let [(lanes, _), (pivots, built)] = [Assignment::Even, Assignment::Probed].map(|assignment| {
        let built = hypergraph.build(&options(|o| (o.s_max, o.budget, o.assignment) = (1, 6, assignment)), 2);
        (accuracy(&hypergraph, &built, 1).0, built)
    });
    assert!(kinds_of_label(&built.path.join("manifest.json")).contains("coordinates"));
    assert!(pivots < lanes, "{pivots} against {lanes}");
    let stated = built.oracle.info().expected_error().unwrap();
    assert!((stated / pivots - 1.0).abs() < 0.25, "{stated} against {pivots}");
}

#[test]
fn a_level_without_a_connected_pair_states_no_error() {
    let built = Hypergraph::new(&[&[1, 2], &[2, 3], &[3, 4]]).build(&options(|o| o.s_max = 2), 1);
    let stated = built.oracle.info().levels.iter().map(|level| (level.expected_error, level.exact_share));
    assert_eq!(Vec::from_iter(stated), [(Some(0.0), Some(1.0)), (None, None)]);
}

#[test]
fn a_target_error_takes_a_budget_that_reaches_it_where_one_less_does_not() {
    let hypergraph = forum(300, 400, 5, 3);
    let built = hypergraph.build(&options(|o| (o.s_max, o.target_error) = (2, Some(0.03))), 2);
    let budget = built.oracle.info().options.budget;
    let error_at = |budget| {
        hypergraph.build(&options(|o| (o.s_max, o.budget) = (2, budget)), 1).oracle.info().expected_error()
    };
    assert_eq!(built.oracle.info().expected_error(), error_at(budget));
    assert!(error_at(budget) <= Some(0.03) && error_at(budget - 1) > Some(0.03), "budget {budget}");

    let refused = hypergraph.try_build(&options(|o| o.target_error = Some(-1.0)), 1);
    assert!(matches!(refused, Err(Error::InvalidOption(problem)) if problem.contains("target_error")));
}
