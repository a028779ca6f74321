//! Every answer under Jaccard and containment, against the definitions.

use std::sync::Arc;

use hyperdist::report::LineGraph;
use hyperdist::{Build, Data, Oracle, Update};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use serde_json::json;

use super::steps::{KINDS, Sets, Steps, number, seeds, varied};
use super::{S_MAX, ask, spell};

/// A hypergraph, and the hundredths that Jaccard and containment ask for.
struct Case {
    hyperedges: Sets,
    shares: [usize; 2],
    workers: usize,
}

fn data(hyperedges: &[std::collections::BTreeSet<usize>]) -> Data {
    Data::from_hyperedges(hyperedges.iter().map(|set| set.iter().map(|&vertex| vertex as i64)))
}

impl Case {
    fn new(seed: u64) -> Case {
        let mut random = Pcg64::seed_from_u64(seed);
        let jaccard = [10, 20, 25, 30, 50, 100][random.random_range(0..6)];
        let containment = [25, 34, 50, 75, 100][random.random_range(0..5)];
        let shares = [[jaccard, 0], [0, containment], [jaccard / 2, containment]][seed as usize % 3];
        Case { hyperedges: varied(seed, &mut random), shares, workers: random.random_range(1..4) }
    }

    fn build(&self, hyperedges: usize) -> Build {
        let mut build = Build::from_data([data(&self.hyperedges[..hyperedges])]);
        [build.options.jaccard, build.options.containment] =
            self.shares.map(|share| (share > 0).then_some(share as f64 / 100.0));
        (build.options.s_max, build.options.budget, build.workers) = (S_MAX, 2 * S_MAX, Some(self.workers));
        build
    }

    fn oracle(&self) -> Oracle {
        self.build(self.hyperedges.len()).run_in_memory(Arc::new(())).unwrap()
    }

    fn steps(&self, s: u32) -> Steps<'_> {
        let [jaccard, containment] = self.shares;
        Steps::new(&self.hyperedges, |e, f, overlap| {
            let (one, other) = (self.hyperedges[e].len(), self.hyperedges[f].len());
            overlap >= s as usize
                && 100 * overlap >= jaccard * (one + other - overlap)
                && 100 * overlap >= containment * one.min(other)
        })
    }

    /// Those that are stored, the next, and one above 255 if any hyperedge is so large.
    fn levels(&self) -> impl Iterator<Item = u32> {
        let has_large = self.hyperedges.iter().any(|vertices| vertices.len() > 260);
        (1..=S_MAX + 1).chain(has_large.then_some(260))
    }
}

/// Runs a check at each level of each case.
fn at_each_level(check: impl Fn(&Case, &Oracle, &Steps, u32)) {
    for seed in seeds(15) {
        let case = Case::new(seed);
        let oracle = case.oracle();
        oracle.verify().unwrap();
        for s in case.levels() {
            println!("seed {seed}, s = {s}");
            check(&case, &oracle, &case.steps(s), s);
        }
    }
}

#[test]
fn queries_are_exact_or_hold_the_truth_and_paths_are_shortest() {
    at_each_level(|_, oracle, steps, s| {
        for (kind, source) in
            KINDS.iter().flat_map(|kind| steps.some_sources(kind).into_iter().map(move |id| (kind, id)))
        {
            let all = steps.distances(kind, source);
            let (targets, truths): (Vec<_>, Vec<_>) =
                all.iter().copied().step_by(all.len().div_ceil(60)).unzip();
            let ways = [(true, false), (false, false), (false, true)];
            for (exact, labels_only) in ways.into_iter().filter(|&(exact, _)| exact || s <= S_MAX) {
                let request = json!({"command": "query", "sources": [source], "targets": targets, "s": s,
                    "kind": kind, "exact": exact, "labels_only": labels_only});
                let rows = ask(oracle, request);
                assert_eq!(rows.len(), truths.len());
                for (row, truth) in rows.iter().zip(&truths) {
                    let truth = truth.map_or(f64::INFINITY, f64::from);
                    let (lower, upper) = (number(&row[3]), number(&row[4]));
                    assert!(lower <= truth && truth <= upper, "{kind} {row:?} against {truth}");
                    assert!(lower == upper || !exact && upper.is_finite(), "{kind} {row:?}");
                }
            }
            if let Some(&(distance, target)) = steps.reached(kind, source).last().filter(|far| far.0 > 0) {
                let request =
                    json!({"command": "path", "source": source, "target": target, "s": s, "kind": kind});
                let walk = ask(oracle, request);
                assert_eq!(walk.len() as u32, distance + u32::from(*kind != "vertex"));
                assert!(steps.is_walk(&walk, kind, source, target), "{walk:?}");
            }
        }
    });
}

#[test]
fn distances_and_the_nearest_are_those_of_a_plain_search() {
    at_each_level(|case, oracle, steps, s| {
        for kind in KINDS {
            let sources = steps.some_sources(kind);
            for sources in [&sources[..1], &sources] {
                let rows =
                    ask(oracle, json!({"command": "distances", "sources": sources, "s": s, "kind": kind}));
                let found = rows.iter().map(|row| (row[3].parse().unwrap(), row[1].parse().unwrap()));
                assert!(found.eq(sources.iter().flat_map(|&source| steps.reached(kind, source))), "{kind}");
            }
        }
        let jaccard = |e: usize, f: usize| {
            let (one, other) = (&case.hyperedges[e], &case.hyperedges[f]);
            one.intersection(other).count() as f64 / one.union(other).count() as f64
        };
        let first_five = |e: usize| {
            let mut others = Vec::from_iter(steps.reached("edge", e).into_iter().skip(1));
            others.sort_by(|a, b| a.0.cmp(&b.0).then(jaccard(e, b.1).total_cmp(&jaccard(e, a.1))));
            others.into_iter().take(5).map(move |(distance, f)| format!("{e} {f} {distance}"))
        };
        let rows = ask(oracle, json!({"command": "nearest", "all": true, "s": s, "k": 5}));
        assert_eq!(
            Vec::from_iter(rows.iter().map(|row| format!("{} {} {}", row[0], row[2], row[4]))),
            Vec::from_iter((0..case.hyperedges.len()).flat_map(first_five))
        );
        for source in steps.some_sources("vertex") {
            let request =
                json!({"command": "nearest", "sources": [source], "s": s, "k": 9, "kind": "vertex"});
            let found = ask(oracle, request).into_iter().map(|row| row[4].parse::<u32>().unwrap());
            assert!(found.eq(steps.reached("vertex", source).iter().skip(1).take(9).map(|near| near.0)));
        }
    });
}

/// The number of shortest walks from a hyperedge to each, given its distances.
fn walks(steps: &Steps, distances: &[Option<u32>]) -> Vec<f64> {
    let mut counts = Vec::from_iter(distances.iter().map(|&distance| f64::from(distance == Some(0))));
    for distance in 1..=distances.iter().flatten().copied().max().unwrap() {
        for e in (0..counts.len()).filter(|&e| distances[e] == Some(distance)) {
            let before = steps.next[e].iter().filter(|&&f| distances[f] == Some(distance - 1));
            counts[e] = before.map(|&f| counts[f]).sum();
        }
    }
    counts
}

#[test]
fn components_and_measures_are_those_of_the_narrowed_line_graph() {
    at_each_level(|case, oracle, steps, s| {
        let all = || 0..case.hyperedges.len();
        let distances = Vec::from_iter(all().map(|e| steps.from(vec![e])));
        let counts = Vec::from_iter(distances.iter().map(|row| walks(steps, row)));
        let large = Vec::from_iter(all().filter(|&e| case.hyperedges[e].len() >= s as usize));
        let column =
            |request, at: usize| Vec::from_iter(ask(oracle, request).iter().map(|row| number(&row[at])));
        let assert_near = |found: Vec<f64>, truth: &dyn Fn(usize) -> f64| {
            assert_eq!(found.len(), large.len());
            for (found, &e) in found.into_iter().zip(&large) {
                assert!((found - truth(e)).abs() < 1e-6, "{e}: {found} against {}", truth(e));
            }
        };
        let first = |e: usize| distances[e].iter().position(Option::is_some).unwrap() as f64;
        assert_near(column(json!({"command": "components", "s": s}), 2), &first);
        assert_near(column(json!({"command": "closeness", "s": s, "exact": true}), 4), &|e| steps.reach(e).1);
        let between = |via: usize| {
            let pairs =
                all().flat_map(|e| (0..e).map(move |f| (e, f))).filter(|&(e, f)| e != via && f != via);
            let share = |(e, f): (usize, usize)| {
                let is_on_the_way = distances[e][via]? + distances[via][f]? == distances[e][f]?;
                is_on_the_way.then(|| counts[e][via] * counts[via][f] / counts[e][f])
            };
            pairs.filter_map(share).sum()
        };
        assert_near(column(json!({"command": "betweenness", "s": s, "exact": true}), 2), &between);

        let diameter = distances.iter().flatten().flatten().copied().max().unwrap();
        for method in [hyperdist::Method::Exact, hyperdist::Method::Sample] {
            let stats = oracle.stats(s, method, &()).unwrap();
            assert!((stats.diameter_lower..=stats.diameter_upper).contains(&diameter));
            let pairs = distances.iter().flatten().flatten().filter(|&&steps| steps > 0).count();
            assert_eq!(2 * stats.connected_pairs, pairs as u64);
        }

        let edges = Vec::from_iter(oracle.hyperedges());
        for (e, f) in all().flat_map(|e| (0..e).map(move |f| (e, f))) {
            assert_eq!(
                oracle.max_s((edges[e], edges[f])).unwrap() >= s,
                distances[e][f].is_some(),
                "{e} {f}"
            );
        }

        let mut request = LineGraph::default();
        request.s = s;
        let links = spell(&request.run(&case.build(case.hyperedges.len()), Arc::new(())).unwrap());
        assert_eq!(2 * links.len(), steps.next.iter().map(Vec::len).sum::<usize>());
    });
}

#[test]
fn estimates_are_the_same_after_an_update_and_on_any_number_of_workers() {
    for seed in seeds(10) {
        let mut case = Case::new(seed);
        let fresh = case.oracle();
        case.workers += 1;
        let half = case.hyperedges.len() / 2;
        let mut update = Update::default();
        update.data = vec![data(&case.hyperedges[half..])];
        update.workers = Some(case.workers);
        let old = case.build(half).run_in_memory(Arc::new(())).unwrap();
        let updated = update.run_in_memory(old.into(), Arc::new(())).unwrap();
        for pair in fresh.hyperedges().flat_map(|e| fresh.hyperedges().map(move |f| (e, f))).step_by(7) {
            assert_eq!(fresh.profile(pair).unwrap(), updated.profile(pair).unwrap(), "seed {seed}");
        }
    }
}

#[test]
fn a_hub_of_many_sizes_is_stored_without_its_pairs() {
    // Each holds the hub and up to four vertices of its own. One vertex is a fifth where the sizes add up to 6.
    const COUNT: usize = 50_000;
    let hyperedges = (0..COUNT).map(|e| [0].into_iter().chain(5 * e + 1..=5 * e + e % 5).collect()).collect();
    let oracle = Case { hyperedges, shares: [20, 0], workers: 2 }.oracle();
    assert!(oracle.info().levels[0].junctions < 10);
    let rows = ask(
        &oracle,
        json!({"command": "query", "sources": [4], "targets": [0, 1, 9], "s": 1, "exact": true}),
    );
    assert_eq!(Vec::from_iter(rows.iter().map(|row| number(&row[3]))), [1.0, 2.0, 2.0]);
}
