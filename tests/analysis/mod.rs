//! Exact distances, paths, centrality, nearest neighbours and statistics, held against a brute force.

mod across_s;
mod betweenness;
mod brute;
mod closeness;
mod diameter;
mod shapes;
mod stats;

use std::collections::{BTreeMap, BTreeSet};

use hyperdist::{Centrality, Error, Hyperedge, Method, Neighbour, Options, Pair, Progress, Ranking};
use proptest::prelude::*;
use rayon::prelude::*;

use crate::common::{Built, Hypergraph, Truth, hypergraphs, options, seeded, shared};

const S_MAX: u32 = 3;

/// Exact on hypergraphs as small as these, unless the oracle has only labels.
fn closeness(built: &Built, s: u32) -> Vec<Centrality<Hyperedge>> {
    built.oracle.rank_closeness(s, &Ranking::default(), &()).unwrap().rows
}

/// Short runs of a ring of vertices, with a few chords: long distances, and many walks of one length.
fn necklaces() -> impl Strategy<Value = Hypergraph> {
    (12u32..40).prop_flat_map(|ring| {
        let run = (0..ring, 2u32..5, prop::option::weighted(0.05, 0..ring));
        let run = run.prop_map(move |(first, len, chord)| {
            (first..first + len).map(|v| v % ring).chain(chord).collect()
        });
        prop::collection::vec(run, 20..50).prop_map(Hypergraph)
    })
}

/// Budgets so small that the bounds seldom meet, and so large that they always do.
fn cases() -> impl Strategy<Value = (Hypergraph, Options, usize)> {
    let budgets = prop_oneof![3 => 3u32..9, 1 => Just(200)];
    let options = (budgets, prop::option::weighted(0.2, 2u32..9))
        .prop_map(|(budget, d_min)| options(|o| (o.s_max, o.budget, o.d_min) = (S_MAX, budget, d_min)));
    (prop_oneof![hypergraphs(), necklaces()], options, 1usize..4)
}

fn labels_only(options: &Options) -> Options {
    let mut options = options.clone();
    options.labels_only = true;
    options
}

fn close(a: f64, b: f64) -> bool {
    (a - b).abs() < 1e-9
}

/// The first of the shortest walks between two sets of hyperedges.
fn first_walk(truth: &Truth, sources: &[usize], targets: &[usize]) -> Option<Vec<usize>> {
    let left = |e: usize| targets.iter().filter_map(|&f| truth.edges[e][f]).min();
    let (length, start) = sources.iter().filter_map(|&e| Some((left(e)?, e))).min()?;
    let mut walk = vec![start];
    for remaining in (0..length).rev() {
        let steps = &truth.edges[walk[walk.len() - 1]];
        walk.extend((0..steps.len()).find(|&f| steps[f] == Some(1) && left(f) == Some(remaining)));
    }
    Some(walk)
}

/// Closeness, mean distance, harmonic closeness, and eccentricity twice.
fn true_measures(truth: &Truth, e: usize) -> [f64; 5] {
    let others: Vec<f64> = truth.edges[e].iter().flatten().filter(|&&d| d > 0).map(|&d| d.into()).collect();
    let Some(greatest) = others.iter().copied().reduce(f64::max) else { return [0.0; 5] };
    let mean = others.iter().sum::<f64>() / others.len() as f64;
    [1.0 / mean, mean, others.iter().map(|d| 1.0 / d).sum(), greatest, greatest]
}

fn measures<Id>(row: &Centrality<Id>) -> [f64; 5] {
    [
        row.closeness,
        row.mean_distance,
        row.harmonic,
        row.eccentricity_lower.into(),
        row.eccentricity_upper.into(),
    ]
}

/// A target's id, distance, overlap and Jaccard similarity, and whether it ties with the next.
type Ranked<Id> = (Id, u32, u32, f64, bool);

fn ranking<Id>(found: Vec<Neighbour<Id>>) -> Vec<Ranked<Id>> {
    assert!(found.iter().all(|one| one.distance.lower == one.distance.upper));
    let ranked = |one: Neighbour<Id>| {
        (one.id, one.distance.estimate as u32, one.overlap.unwrap(), one.jaccard.unwrap(), one.ties_with_next)
    };
    found.into_iter().map(ranked).collect()
}

/// The first `k` of some targets, each given with its distance and with the set that is compared with `own`.
fn true_ranking<Id: Copy + Ord, T: Ord>(
    k: usize,
    own: &BTreeSet<T>,
    targets: impl Iterator<Item = (Id, u32, BTreeSet<T>)>,
) -> Vec<Ranked<Id>> {
    let mut all = Vec::new();
    for (id, distance, set) in targets {
        let overlap = own.intersection(&set).count();
        all.push((id, distance, overlap as u32, overlap as f64 / own.union(&set).count() as f64, false));
    }
    all.sort_by(|a, b| a.1.cmp(&b.1).then(b.3.total_cmp(&a.3)).then(a.0.cmp(&b.0)));
    for at in 1..all.len() {
        all[at - 1].4 = (all[at - 1].1, all[at - 1].3) == (all[at].1, all[at].3);
    }
    all.truncate(k);
    all
}

fn first<T: Ord>(k: usize, items: impl Iterator<Item = T>) -> Vec<T> {
    items.collect::<BTreeSet<_>>().into_iter().take(k).collect()
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn exact_distances_are_true_and_paths_are_the_first_shortest_walks((graph, options, workers) in cases()) {
        let built = graph.build(&options, workers);
        let (edges, vertices) = (0..graph.0.len(), graph.vertices());
        for s in 1..=S_MAX {
            let truth = graph.truth(s);
            let check = |pair: Pair, distance: Option<u32>, sources: &[usize], targets: &[usize]| {
                assert_eq!(built.oracle.exact(pair, s).unwrap(), distance, "{pair:?} at {s}");
                let path = built.oracle.path(pair, s).unwrap();
                let walk = path.as_ref().map(|path| path.iter().map(|step| step.hyperedge.index()).collect());
                let expected = first_walk(&truth, sources, targets);
                let one_vertex = matches!(pair, Pair::Vertices(u, v) if u == v);
                assert_eq!(walk, if one_vertex { Some(vec![]) } else { expected }, "{pair:?} at {s}");
                for steps in path.unwrap_or_default().windows(2) {
                    let common = &graph.0[steps[0].hyperedge.index()] & &graph.0[steps[1].hyperedge.index()];
                    assert!(common.len() >= s as usize);
                    assert_eq!(steps[1].shared, common.iter().map(|&v| built.vertex(v)).collect::<Vec<_>>());
                }
            };
            for (e, f) in edges.clone().flat_map(|e| edges.clone().map(move |f| (e, f))) {
                check((built.edge(e), built.edge(f)).into(), truth.edges[e][f], &[e], &[f]);
            }
            for &u in vertices.iter().step_by(3) {
                let own = graph.hyperedges_of(u);
                for f in edges.clone() {
                    check((built.vertex(u), built.edge(f)).into(), truth.vertex_edge(u, f), &own, &[f]);
                }
                for &v in &vertices {
                    check((built.vertex(u), built.vertex(v)).into(), truth.vertex(u, v), &own, &graph.hyperedges_of(v));
                }
            }
        }
    }

    #[test]
    fn exact_closeness_is_true_and_estimates_bound_eccentricity((graph, options, workers) in cases()) {
        let (built, light) = (graph.build(&options, workers), graph.build(&labels_only(&options), 1));
        for s in 1..=S_MAX {
            let truth = graph.truth(s);
            let large = |e: &usize| graph.0[*e].len() >= s as usize;
            let (exact, estimated) = (closeness(&built, s), closeness(&light, s));
            for rows in [&exact, &estimated] {
                prop_assert!(rows.iter().map(|row| row.id.index()).eq((0..graph.0.len()).filter(large)));
            }
            for (exact, estimated) in exact.iter().zip(&estimated) {
                let expected = true_measures(&truth, exact.id.index());
                let is_true = |row| measures(row).into_iter().zip(expected).all(|(a, b)| close(a, b));
                prop_assert!(is_true(exact), "{exact:?} is not {expected:?}");
                let [closeness, mean, _, lower, upper] = measures(estimated);
                prop_assert!(lower <= expected[3] && expected[3] <= upper, "{estimated:?} beside {expected:?}");
                prop_assert!(upper == 0.0 || (1.0..=upper).contains(&mean) && close(closeness * mean, 1.0));
                prop_assert!(is_true(estimated) || options.budget < 200 || options.d_min.is_some());
            }

            let mut rows = built.oracle.rank_vertex_closeness(s, &Ranking::default(), &()).unwrap().rows.into_iter();
            for vertex in graph.vertices() {
                let own = graph.hyperedges_of(vertex).into_iter().filter(large).map(|e| true_measures(&truth, e));
                if let Some(expected) = own.reduce(|a, b| std::array::from_fn(|column| a[column].max(b[column]))) {
                    let row = rows.next().unwrap();
                    prop_assert_eq!(row.id, built.vertex(vertex));
                    prop_assert!(measures(&row).into_iter().zip(expected).all(|(a, b)| close(a, b)));
                }
            }
            prop_assert_eq!(rows.next(), None);
        }
    }

    #[test]
    fn nearest_is_the_head_of_the_true_ranking((graph, options, workers) in cases(), k in 0usize..12, labels in 1usize..4) {
        let (built, light) = (graph.build(&options, workers), graph.build(&labels_only(&options), workers));
        let vertices_of = |e: usize| BTreeSet::from_iter(graph.0[e].iter().copied());
        let hyperedges_of = |u: u32| BTreeSet::from_iter((0..graph.0.len()).filter(|&e| graph.0[e].contains(&u)));
        for s in 1..=S_MAX {
            let truth = graph.truth(s);
            for e in 0..graph.0.len() {
                let keep = |f: usize| f % labels == e % labels;
                let others = || (0..graph.0.len()).filter(|&f| f != e && keep(f));
                let found = built.oracle.nearest(built.edge(e), s, k, |f| keep(f.index())).unwrap();
                let reached = others().filter_map(|f| Some((built.edge(f), truth.edges[e][f]?, vertices_of(f))));
                prop_assert_eq!(ranking(found), true_ranking(k, &vertices_of(e), reached));

                let estimates = others().filter_map(|f| {
                    let distance = light.oracle.distance((light.edge(e), light.edge(f)), s).unwrap()?;
                    Some(((distance.estimate * 1e9) as u64, distance.upper, distance.lower, f))
                });
                let found = light.oracle.nearest(light.edge(e), s, k, |f| keep(f.index())).unwrap();
                prop_assert!(found.iter().map(|one| one.id.index()).eq(first(k, estimates).iter().map(|key| key.3)));
            }
            for u in graph.vertices() {
                let keep = |v: hyperdist::Vertex| v.index() % labels == built.vertex(u).index() % labels;
                let others = graph.vertices().into_iter().filter(|&v| v != u && keep(built.vertex(v)));
                let found = built.oracle.nearest_vertices(built.vertex(u), s, k, keep).unwrap();
                let reached = others.filter_map(|v| Some((built.vertex(v), truth.vertex(u, v)?, hyperedges_of(v))));
                prop_assert_eq!(ranking(found), true_ranking(k, &hyperedges_of(u), reached));
            }
        }
    }

    #[test]
    fn statistics_count_every_component_and_pair((graph, options, workers) in cases()) {
        let (built, light) = (graph.build(&options, workers), graph.build(&labels_only(&options), workers));
        for s in 1..=S_MAX {
            let truth = graph.truth(s);
            let members = histogram((0..graph.0.len()).filter_map(|e| truth.component(e)));
            let sizes: Vec<_> = histogram(members.into_values().map(|size| size as u32)).into_iter().collect();
            let pairs = histogram(truth.edges.iter().enumerate().flat_map(|(e, row)| row[..e].iter().flatten().copied()));
            let (total, diameter) = (pairs.values().sum::<u64>(), pairs.keys().last().map_or(0, |&d| d));
            let sum: u64 = pairs.iter().map(|(&distance, count)| u64::from(distance) * count).sum();

            // With so few pairs, a sample takes them all.
            for method in [Method::Exact, Method::Estimate, Method::Sample] {
                let stats = built.oracle.stats(s, method, &()).unwrap();
                prop_assert_eq!((&stats.component_sizes, stats.connected_pairs), (&sizes, total));
                prop_assert_eq!((stats.diameter_lower, stats.diameter_upper), (diameter, diameter));
                prop_assert!(close(stats.mean_distance * total as f64, sum as f64));
                let counts = stats.distances.iter().map(|&(d, share)| (d, (share * total as f64).round() as u64));
                prop_assert_eq!(&counts.collect::<BTreeMap<_, _>>(), &pairs);
                let sorted: Vec<u32> = pairs.iter().flat_map(|(&d, &count)| vec![d; count as usize]).collect();
                prop_assert_eq!(stats.quantile(0.5), sorted.get(sorted.len().saturating_sub(1) / 2).map_or(0, |&d| d));
                prop_assert_eq!(stats.mean_interval(), stats.mean_distance..=stats.mean_distance);
                prop_assert_eq!(stats.quantile_interval(0.9), stats.quantile(0.9)..=stats.quantile(0.9));
            }
            let stats = light.oracle.stats(s, Method::Estimate, &()).unwrap();
            prop_assert_eq!(&stats.component_sizes, &sizes);
            prop_assert!((stats.diameter_lower..=stats.diameter_upper).contains(&diameter));
        }
    }
}

fn histogram<T: Ord>(items: impl Iterator<Item = T>) -> BTreeMap<T, u64> {
    let mut counts = BTreeMap::new();
    items.for_each(|item| *counts.entry(item).or_default() += 1);
    counts
}

fn four() -> Hypergraph {
    Hypergraph::new(&[&[1, 2, 3], &[2, 3, 4], &[3, 4, 5], &[8, 9]])
}

/// A chain of `len` hyperedges, and a shorter one beside it.
fn chains(len: u32) -> Hypergraph {
    Hypergraph((0..len).chain(len + 1..len + 151).map(|v| BTreeSet::from([v, v + 1])).collect())
}

#[test]
fn a_hyperedge_alone_has_closeness_zero_and_changes_no_other() {
    for options in [Options::default(), labels_only(&Options::default())] {
        let rows = closeness(&four().build(&options, 2), 2);
        assert_eq!(
            rows.iter().map(|row| row.closeness).collect::<Vec<_>>(),
            [2.0 / 3.0, 1.0, 2.0 / 3.0, 0.0]
        );
    }
}

#[test]
fn a_chain_takes_several_sweeps_and_distances_beyond_a_byte() {
    let built = chains(700).build(&options(|o| o.budget = 3), 2);
    for (e, f) in [(0, 699), (690, 5), (300, 556), (255, 256)] {
        let pair = (built.edge(e), built.edge(f));
        assert_eq!(built.oracle.exact(pair, 1).unwrap(), Some(e.abs_diff(f) as u32));
        assert_eq!(built.oracle.path(pair, 1).unwrap().unwrap().len(), e.abs_diff(f) + 1);
    }
    let estimated = closeness(&chains(700).build(&options(|o| (o.budget, o.labels_only) = (3, true)), 2), 1);
    for (row, e) in closeness(&built, 1).iter().zip(0u32..700) {
        let sum: u32 = (0..700).map(|f| e.abs_diff(f)).sum();
        assert!(close(row.mean_distance, f64::from(sum) / 699.0));
        let bounds = estimated[e as usize].eccentricity_lower..=estimated[e as usize].eccentricity_upper;
        assert!(row.eccentricity_upper == e.max(699 - e) && bounds.contains(&row.eccentricity_upper));
    }

    let [exact, sampled] =
        [Method::Exact, Method::Sample].map(|method| built.oracle.stats(1, method, &()).unwrap());
    // The mean distance in a chain of n is (n + 1) / 3.
    let pairs = [700.0 * 699.0 / 2.0, 150.0 * 149.0 / 2.0];
    assert!(close(exact.mean_distance, (pairs[0] * 701.0 + pairs[1] * 151.0) / 3.0 / (pairs[0] + pairs[1])));
    assert!((sampled.mean_distance / exact.mean_distance - 1.0).abs() < 0.025);
    assert!((sampled.diameter_lower..=sampled.diameter_upper).contains(&699));
}

#[test]
fn the_first_searches_may_come_from_many_threads_at_once() {
    // Chains of 19, with vertices enough for several blocks, which are then read in parallel.
    let graph = Hypergraph((0..40_000).filter(|v| v % 20 < 19).map(|v| BTreeSet::from([v, v + 1])).collect());
    let built = graph.build(&options(|o| (o.s_max, o.budget) = (1, 2)), 2);
    let threads = rayon::ThreadPoolBuilder::new().num_threads(8).build().unwrap();
    threads.install(|| {
        (0..graph.0.len()).into_par_iter().step_by(19).for_each(|e| {
            let path = built.oracle.path((built.edge(e), built.edge(e + 9)), 1).unwrap();
            assert_eq!(path.unwrap().len(), 10);
        });
    });
}

#[test]
fn searches_say_what_they_lack() {
    let light = four().build(&labels_only(&Options::default()), 1);
    let (oracle, pair) = (&light.oracle, (light.edge(0), light.edge(0)));
    assert!(matches!(oracle.exact(pair, 1), Err(Error::LabelsOnly { .. })));
    assert!(matches!(oracle.path(pair, 1), Err(Error::LabelsOnly { .. })));
    assert!(matches!(
        oracle.rank_vertex_closeness(1, &Ranking::default(), &()),
        Err(Error::LabelsOnly { .. })
    ));
    assert!(matches!(oracle.stats(1, Method::Exact, &()), Err(Error::LabelsOnly { .. })));

    let full = four().build(&Options::default(), 1);
    for (oracle, s) in [(&full.oracle, 0), (oracle, 0), (oracle, 11)] {
        assert!(matches!(oracle.nearest(pair.0, s, 1, |_| true), Err(Error::LevelOutOfRange { .. })));
        assert!(matches!(
            oracle.rank_closeness(s, &Ranking::default(), &()),
            Err(Error::LevelOutOfRange { .. })
        ));
        assert!(matches!(oracle.stats(s, Method::Estimate, &()), Err(Error::LevelOutOfRange { .. })));
    }
}

#[test]
fn a_search_of_all_pairs_can_be_cancelled() {
    struct Impatient;
    impl Progress for Impatient {
        fn cancelled(&self) -> bool {
            true
        }
    }
    let built = four().build(&Options::default(), 1);
    assert!(matches!(
        built.oracle.rank_closeness(2, &Ranking::default(), &Impatient),
        Err(Error::Interrupted)
    ));
}

#[test]
fn the_dual_measures_vertices_by_the_hyperedges_that_they_share() {
    let graph = Hypergraph::new(&[&[1, 2, 3], &[2, 3, 4], &[3, 4, 5]]);
    let (plain, dual) = (graph.build(&Options::default(), 1), graph.build(&options(|o| o.dual = true), 1));
    for (u, v, s, paper, swapped) in
        [(2, 4, 1, 1, Some(1)), (2, 4, 2, 1, Some(2)), (1, 5, 1, 2, Some(2)), (1, 5, 2, 3, None)]
    {
        assert_eq!(plain.oracle.exact((plain.vertex(u), plain.vertex(v)), s).unwrap(), Some(paper));
        assert_eq!(dual.oracle.exact((dual.edge(u as usize), dual.edge(v as usize)), s).unwrap(), swapped);
    }
}

#[test]
#[cfg_attr(not(shared_data), ignore = "set HYPERDIST_SHARED")]
fn closeness_of_real_hypergraphs_matches_hypernetx() {
    for name in ["chem-gene", "NDC-classes"] {
        let (file, options) = (shared(&format!("data/hg/{name}.hg.gz")), options(|o| o.budget = 100));
        let [built, light] =
            [&options, &labels_only(&options)].map(|options| Built::from_file(&file, options, 2));
        let answers = std::fs::read_to_string(shared(&format!("answers/{name}.closeness.tsv"))).unwrap();
        let answers: Vec<Vec<&str>> =
            answers.lines().skip(1).map(|line| line.split('\t').collect()).collect();
        for s in [2, 3] {
            let at_level = answers.iter().filter(|row| row[1] == s.to_string());
            let expected: BTreeMap<_, f64> = at_level
                .map(|row| (built.oracle.hyperedge(row[0]).unwrap(), row[2].parse().unwrap()))
                .collect();
            let errors = |built| {
                let mut rows = closeness(built, s);
                rows.retain(|row| row.closeness > 0.0);
                assert!(rows.iter().map(|row| &row.id).eq(expected.keys()));
                rows.into_iter()
                    .zip(expected.values())
                    .map(|(row, truth)| ((row.closeness - truth).abs(), truth))
            };
            assert!(errors(&built).all(|(error, _)| error <= 1e-5), "{name} at {s}");
            let mape =
                errors(&light).map(|(error, truth)| error / truth).sum::<f64>() / expected.len() as f64;
            assert!(mape <= 0.05, "{name} at {s} has a MAPE of {mape}");
        }
    }
}
