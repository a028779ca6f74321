//! The hierarchy, the greatest s of a pair and exact answers above s-max, against a search of the line graph at each s.

use std::collections::{BTreeMap, BTreeSet};

use hyperdist::{Error, Method, Options, Pair, Precision, Progress, Ranking};
use proptest::prelude::*;

use super::necklaces;
use crate::common::{Built, Hypergraph, Truth, hypergraphs, options, seeded};

/// Small hypergraphs, and some in which each vertex is a run of up to 150, so that overlaps go far above 255.
fn cases() -> impl Strategy<Value = (Hypergraph, Options)> {
    let runs = prop::collection::vec(1u32..150, 40);
    let stretched = (hypergraphs(), runs).prop_map(|(graph, runs)| {
        let run = |&vertex: &u32| 150 * vertex..150 * vertex + runs[vertex as usize];
        Hypergraph(graph.0.iter().take(12).map(|vertices| vertices.iter().flat_map(run).collect()).collect())
    });
    let options = (1u32..5).prop_map(|s_max| options(|o| (o.s_max, o.budget) = (s_max, 2 * s_max)));
    (prop_oneof![2 => hypergraphs(), 1 => necklaces(), 2 => stretched], options)
}

/// The true distances at each s that is the overlap of two hyperedges. Those of any other s are those of the next.
fn truths(graph: &Hypergraph) -> BTreeMap<u32, Truth<'_>> {
    let pairs = (0..graph.0.len()).flat_map(|e| (0..e).map(move |f| (e, f)));
    let overlaps =
        BTreeSet::from_iter(pairs.map(|(e, f)| graph.overlap(e, f)).filter(|&overlap| overlap > 0));
    overlaps.into_iter().map(|s| (s, graph.truth(s))).collect()
}

/// A few levels above s-max: the first two, the last with a link, the one after it, and some between.
fn high_levels(graph: &Hypergraph, s_max: u32) -> BTreeSet<u32> {
    let overlaps = Vec::from_iter(truths(graph).into_keys());
    let last = overlaps.last().copied().unwrap_or(0);
    let between = overlaps.iter().copied().step_by(overlaps.len().div_ceil(3).max(1));
    between.chain([s_max + 1, s_max + 2, last, last + 1, u32::MAX]).filter(|&s| s > s_max).collect()
}

/// About eight vertices, from all over the hypergraph.
fn some_vertices(graph: &Hypergraph) -> Vec<u32> {
    let all = graph.vertices();
    all.iter().copied().step_by(all.len().div_ceil(8)).collect()
}

/// `first_s`, `last_s`, the size and the example of a node.
type Row = (u32, u32, u32, usize);

/// The row of each node, with that of its parent.
fn true_hierarchy(graph: &Hypergraph) -> BTreeMap<Row, Option<Row>> {
    let mut spans: BTreeMap<BTreeSet<usize>, (u32, u32)> = BTreeMap::new();
    let mut first_s = 1;
    for (s, truth) in truths(graph) {
        for distances in &truth.edges {
            let members = BTreeSet::from_iter((0..distances.len()).filter(|&f| distances[f].is_some()));
            if members.len() > 1 {
                spans.entry(members).or_insert((first_s, s)).1 = s;
            }
        }
        first_s = s + 1;
    }
    let row = |members: &BTreeSet<usize>| {
        let example = members.iter().rev().max_by_key(|&&e| graph.0[e].len()).unwrap();
        (spans[members].0, spans[members].1, members.len() as u32, *example)
    };
    let parent = |members: &BTreeSet<usize>| {
        spans.keys().find(|other| other.is_superset(members) && spans[*other].1 + 1 == spans[members].0)
    };
    spans.keys().map(|members| (row(members), parent(members).map(row))).collect()
}

fn check_level(graph: &Hypergraph, built: &Built, s: u32) {
    let (oracle, truth) = (&built.oracle, graph.truth(s));
    let check_pair = |pair: Pair, distance: Option<u32>| {
        assert_eq!(oracle.exact(pair, s).unwrap(), distance, "{pair:?} at {s}");
        let walk = oracle.path(pair, s).unwrap();
        let extra = usize::from(!matches!(pair, Pair::Vertices(..)));
        assert_eq!(walk.as_ref().map(Vec::len), distance.map(|distance| distance as usize + extra));
        assert!(walk.iter().flatten().skip(1).all(|step| step.shared.len() >= s as usize));
    };
    for (e, distances) in truth.edges.iter().enumerate() {
        let component = oracle.component(built.edge(e), s).unwrap();
        assert_eq!(component.map(|first| first.index()), truth.component(e));
        let nearest = oracle.nearest(built.edge(e), s, usize::MAX, |_| true).unwrap();
        assert_eq!(nearest.len() + 1, distances.iter().flatten().count());
        assert!(nearest.iter().all(|found| Some(found.distance.upper) == distances[found.id.index()]));
        for (f, &distance) in distances.iter().enumerate().skip(e % 3).step_by(3) {
            check_pair((built.edge(e), built.edge(f)).into(), distance);
        }
    }
    let vertices = some_vertices(graph);
    for (&u, at) in vertices.iter().zip(0..) {
        for &v in &vertices[at..] {
            check_pair((built.vertex(u), built.vertex(v)).into(), truth.vertex(u, v));
        }
        for f in (at % 3..graph.0.len()).step_by(3) {
            check_pair((built.vertex(u), built.edge(f)).into(), truth.vertex_edge(u, f));
        }
    }
}

fn check_measures(graph: &Hypergraph, built: &Built, s: u32) {
    let (oracle, truth) = (&built.oracle, graph.truth(s));
    let others = |e: usize| truth.edges[e].iter().flatten().filter(|&&distance| distance > 0);
    let large = Vec::from_iter((0..graph.0.len()).filter(|&e| graph.0[e].len() >= s as usize));
    let mut ranking = Ranking::default();
    ranking.precision = Precision::Exact;

    let rows = oracle.rank_closeness(s, &ranking, &()).unwrap().rows;
    assert_eq!(Vec::from_iter(rows.iter().map(|row| row.id.index())), large);
    for row in rows {
        let harmonic: f64 = others(row.id.index()).map(|&distance| 1.0 / f64::from(distance)).sum();
        assert!((row.harmonic - harmonic).abs() < 1e-9);
    }
    // A shortest walk of d steps passes through d - 1 hyperedges.
    let passed: u32 = large.iter().flat_map(|&e| others(e)).map(|distance| distance - 1).sum();
    let sum: f64 = oracle.betweenness(s, &ranking, &()).unwrap().rows.iter().map(|row| row.betweenness).sum();
    assert!((2.0 * sum - f64::from(passed)).abs() < 1e-6);

    for method in [Method::Exact, Method::Sample] {
        let stats = oracle.stats(s, method, &()).unwrap();
        assert_eq!(stats.hyperedges(), large.len() as u64);
        assert_eq!(2 * stats.connected_pairs, large.iter().flat_map(|&e| others(e)).count() as u64);
        assert_eq!(stats.diameter_upper, large.iter().flat_map(|&e| others(e)).copied().max().unwrap_or(0));
    }
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn the_hierarchy_has_every_component_once((graph, options) in cases()) {
        let nodes = graph.build(&options, 2).oracle.hierarchy(&()).unwrap();
        let rows = Vec::from_iter(nodes.iter().map(|it| (it.first_s, it.last_s, it.size, it.example.index())));
        let parents = nodes.iter().map(|node| node.parent.map(|parent| rows[parent]));
        let expected = true_hierarchy(&graph);
        prop_assert_eq!(rows.len(), expected.len());
        prop_assert_eq!(BTreeMap::from_iter(rows.iter().copied().zip(parents)), expected);
        prop_assert!(rows.is_sorted_by_key(|&(first_s, _, size, example)| (first_s, u32::MAX - size, example)));
    }

    #[test]
    fn max_s_is_the_last_level_that_connects_a_pair((graph, options) in cases()) {
        let (built, truths) = (graph.build(&options, 1), truths(&graph));
        let max_s = |e: usize, f: usize| match e == f {
            true => graph.0[e].len() as u32,
            false => truths.iter().rfind(|(_, truth)| truth.edges[e][f].is_some()).map_or(0, |(&s, _)| s),
        };
        let to_edge = |u: u32, f: usize| graph.hyperedges_of(u).into_iter().map(|e| max_s(e, f)).max().unwrap();
        let vertices = some_vertices(&graph);
        for f in 0..graph.0.len() {
            for e in 0..graph.0.len() {
                prop_assert_eq!(built.oracle.max_s((built.edge(e), built.edge(f))).unwrap(), max_s(e, f));
            }
            for &u in &vertices {
                prop_assert_eq!(built.oracle.max_s((built.vertex(u), built.edge(f))).unwrap(), to_edge(u, f));
            }
        }
        for (&u, &v) in vertices.iter().flat_map(|u| vertices.iter().map(move |v| (u, v))) {
            let expected = graph.hyperedges_of(v).into_iter().map(|f| to_edge(u, f)).max();
            prop_assert_eq!(built.oracle.max_s((built.vertex(u), built.vertex(v))).ok(), expected);
        }
    }

    #[test]
    fn exact_answers_take_any_s((graph, options) in cases()) {
        let built = graph.build(&options, 1);
        for s in high_levels(&graph, options.s_max) {
            check_level(&graph, &built, s);
            check_measures(&graph, &built, s);
        }
    }
}

/// A chain of 200 hyperedges, each of which shares from 300 to 302 vertices with the next and at most 2 with any other.
#[test]
fn a_long_chain_above_255_has_its_true_distances() {
    let graph = Hypergraph((0..200).map(|at| (300 * at..300 * at + 600 + at % 3).collect()).collect());
    let built = graph.build(&options(|o| o.s_max = 2), 1);
    for far in (0..200).step_by(7) {
        assert_eq!(built.oracle.exact((built.edge(0), built.edge(far)), 300).unwrap(), Some(far as u32));
    }
    assert_eq!(built.oracle.max_s((built.edge(0), built.edge(199))).unwrap(), 300);
    assert_eq!(built.oracle.max_s((built.edge(1), built.edge(3))).unwrap(), 301);
    let nodes = built.oracle.hierarchy(&()).unwrap();
    assert_eq!((nodes[0].first_s, nodes[0].last_s, nodes[0].size), (1, 300, 200));
    assert_eq!(nodes.last().unwrap().last_s, 302);
}

/// All have two hubs, and each shares two more vertices with the next.
#[test]
fn narrow_hyperedges_meet_through_hubs_and_through_rare_vertices() {
    let graph =
        Hypergraph((1..2000).map(|at| [0, 1].into_iter().chain(2 * at..2 * at + 4).collect()).collect());
    let nodes = graph.build(&options(|o| (o.s_max, o.budget) = (1, 1)), 1).oracle.hierarchy(&()).unwrap();
    assert_eq!(
        Vec::from_iter(nodes.iter().map(|node| (node.first_s, node.last_s, node.size))),
        [(1, 4, 1999)]
    );
}

#[test]
fn a_cancelled_hierarchy_can_be_asked_for_again() {
    struct Impatient;
    impl Progress for Impatient {
        fn cancelled(&self) -> bool {
            true
        }
    }
    let built = Hypergraph::new(&[&[1, 2, 3], &[1, 2, 3, 4]]).build(&options(|o| o.s_max = 1), 1);
    assert!(matches!(built.oracle.hierarchy(&Impatient), Err(Error::Interrupted)));
    assert_eq!(built.oracle.hierarchy(&()).unwrap()[0].last_s, 3);
}
