//! Rankings by closeness: the sample's error, the true top, and which components take part.

use hyperdist::{Basis, Centrality, Error, Hyperedge, Measure, Precision, Ranking};
use proptest::prelude::*;

use super::brute::{LineGraph, Measures};
use super::necklaces;
use super::shapes::{
    grid, is_near, on_threads, ranking, sampled, searchable, side_by_side, skewed, with_twins,
};
use crate::common::{Built, Hypergraph, hypergraphs, options, seeded};

/// A level, and the true measures of its hyperedges.
struct Level {
    graph: Hypergraph,
    s: u32,
    built: Built,
    truth: Vec<Measures>,
}

impl Level {
    fn new(graph: Hypergraph, s: u32) -> Level {
        Level { built: searchable(&graph, s), truth: LineGraph::new(&graph, s).measures(), graph, s }
    }

    fn narrow() -> Level {
        Level::new(with_twins(skewed(1400, 3000, 2..=4, 1), 10), 1)
    }

    fn wide() -> Level {
        Level::new(with_twins(skewed(1100, 900, 8..=30, 2), 10), 4)
    }

    fn deep() -> Level {
        Level::new(grid(30, 50), 2)
    }

    /// The mean of `error` over the hyperedges of the largest component.
    fn mean_error(&self, rows: &[Centrality<Hyperedge>], error: Deviation) -> f64 {
        let largest = self.truth.iter().map(|truth| truth.component).max().unwrap();
        let pairs = rows.iter().map(|row| (row, &self.truth[row.id.index()]));
        let errors =
            pairs.filter(|(_, truth)| truth.component == largest).map(|(row, truth)| error(row, truth));
        errors.map(f64::abs).sum::<f64>() / largest as f64
    }

    fn assert_bounds(&self, rows: &[Centrality<Hyperedge>]) {
        for row in rows {
            let truth = self.truth[row.id.index()];
            assert!(
                (row.eccentricity_lower..=row.eccentricity_upper).contains(&truth.eccentricity),
                "{row:?}"
            );
        }
    }

    fn assert_sample_keeps_its_error(&self, asked: f64) {
        for seed in 0..20 {
            let ranked = self.built.oracle.rank_closeness(self.s, &sampled(asked, seed), &()).unwrap();
            let Basis::Sampled { error, harmonic_error, .. } = ranked.basis else {
                panic!("{:?}", ranked.basis)
            };
            let found = self.mean_error(&ranked.rows, CLOSENESS);
            assert!(found <= error && error <= asked, "seed {seed}: {found} is stated as {error}");
            assert!(found >= error / 2.0, "seed {seed}: {found} is overstated as {error}");
            assert!(self.mean_error(&ranked.rows, HARMONIC) <= harmonic_error, "seed {seed}");
            self.assert_bounds(&ranked.rows);
        }
    }

    fn assert_top_is_true(&self, top: usize) {
        for (by, seed) in [Measure::Closeness, Measure::Harmonic].into_iter().cycle().zip(0..6) {
            let mut ranking = sampled(0.05, seed);
            (ranking.top, ranking.by, ranking.min_component) = (Some(top), by, 100);
            let ranked = self.built.oracle.rank_closeness(self.s, &ranking, &()).unwrap();
            assert!(matches!(ranked.basis, Basis::Verified { .. }), "{:?}", ranked.basis);
            for row in &ranked.rows {
                let truth = self.truth[row.id.index()];
                assert_values(row, &truth);
                assert_eq!([row.eccentricity_lower, row.eccentricity_upper], [truth.eccentricity; 2]);
            }
            assert_head(&ranked.rows, self.truth.iter().filter(|truth| truth.component >= 100), by, top);
        }
    }

    /// The greatest of each measure among a vertex's hyperedges in the components of at least 100.
    fn of_vertex(&self, vertex: u32) -> Option<Measures> {
        let own = self.graph.hyperedges_of(vertex).into_iter().map(|e| self.truth[e]);
        own.filter(|truth| truth.component >= 100).reduce(|a, b| Measures {
            closeness: a.closeness.max(b.closeness),
            mean_distance: a.mean_distance.max(b.mean_distance),
            harmonic: a.harmonic.max(b.harmonic),
            ..a
        })
    }
}

type Deviation = fn(&Centrality<Hyperedge>, &Measures) -> f64;
const CLOSENESS: Deviation = |row, truth| row.closeness / truth.closeness - 1.0;
const HARMONIC: Deviation = |row, truth| row.harmonic / truth.harmonic - 1.0;

#[track_caller]
fn assert_values<Id: std::fmt::Debug>(row: &Centrality<Id>, truth: &Measures) {
    let is_true = is_near(row.closeness, truth.closeness)
        && is_near(row.mean_distance, truth.mean_distance)
        && is_near(row.harmonic, truth.harmonic);
    assert!(is_true, "{row:?} should be {truth:?}");
}

/// The rows must have the `top` highest of the true values, in order.
#[track_caller]
fn assert_head<'a, Id>(
    rows: &[Centrality<Id>],
    truth: impl Iterator<Item = &'a Measures>,
    by: Measure,
    top: usize,
) {
    let choose = |closeness, harmonic| if by == Measure::Closeness { closeness } else { harmonic };
    let mut values: Vec<f64> = truth.map(|truth| choose(truth.closeness, truth.harmonic)).collect();
    values.sort_by(|a, b| b.total_cmp(a));
    assert_eq!(rows.len(), top.min(values.len()));
    for (place, (row, value)) in rows.iter().zip(values).enumerate() {
        assert!(is_near(choose(row.closeness, row.harmonic), value), "place {place} should have {value}");
    }
}

#[test]
fn a_sample_of_narrow_hyperedges_keeps_its_error_and_finds_the_true_top() {
    let level = Level::narrow();
    level.assert_sample_keeps_its_error(0.01);
    level.assert_top_is_true(30);
}

#[test]
fn a_sample_of_wide_hyperedges_keeps_its_error_and_finds_the_true_top() {
    let level = Level::wide();
    level.assert_sample_keeps_its_error(0.015);
    level.assert_top_is_true(30);
}

#[test]
fn a_sample_of_a_grid_keeps_its_error_and_finds_the_true_top() {
    let level = Level::deep();
    level.assert_sample_keeps_its_error(0.06);
    level.assert_top_is_true(10);
}

#[test]
fn the_first_sample_of_a_long_strip_is_enough_for_both_measures() {
    let level = Level::new(grid(6, 300), 2);
    level.assert_sample_keeps_its_error(0.003);
    for seed in 0..20 {
        let basis = level.built.oracle.rank_closeness(2, &sampled(0.003, seed), &()).unwrap().basis;
        let Basis::Sampled { sources, harmonic_error, .. } = basis else { panic!("{basis:?}") };
        assert!(sources == 256 && harmonic_error < 0.04, "seed {seed}: {basis:?}");
    }
}

#[test]
fn a_sample_of_a_dense_core_with_a_long_tail_keeps_its_error_and_finds_the_true_top() {
    let mut graph = side_by_side(&[skewed(1400, 1500, 2..=4, 1), grid(1, 100)]);
    graph.0.push([0, 1, 1_000_000].into());
    let level = Level::new(graph, 1);
    level.assert_sample_keeps_its_error(0.05);
    level.assert_top_is_true(10);
}

#[test]
fn the_top_of_the_vertices_is_true_in_each_column() {
    let level = Level::narrow();
    let truth: Vec<_> =
        level.graph.vertices().into_iter().filter_map(|vertex| level.of_vertex(vertex)).collect();
    for (by, seed) in [Measure::Closeness, Measure::Harmonic].into_iter().cycle().zip(0..4) {
        let mut ranking = sampled(0.05, seed);
        (ranking.top, ranking.by, ranking.min_component) = (Some(12), by, 100);
        let ranked = level.built.oracle.rank_vertex_closeness(1, &ranking, &()).unwrap();
        assert!(matches!(ranked.basis, Basis::Verified { .. }), "{:?}", ranked.basis);
        for row in &ranked.rows {
            let vertex = level.built.oracle.vertex_name(row.id).unwrap().parse().unwrap();
            assert_values(row, &level.of_vertex(vertex).unwrap());
        }
        assert_head(&ranked.rows, truth.iter(), by, 12);
    }
}

#[test]
fn an_error_that_no_sample_reaches_gives_exact_values() {
    let level = Level::new(skewed(700, 1000, 2..=4, 3), 1);
    let ranked = level.built.oracle.rank_closeness(1, &sampled(1e-6, 0), &()).unwrap();
    assert_eq!(ranked.basis, Basis::Exact);
    for row in &ranked.rows {
        assert_values(row, &level.truth[row.id.index()]);
    }
}

#[test]
fn a_ranking_depends_on_neither_threads_nor_workers_nor_labels() {
    let graph = side_by_side(&[skewed(800, 1200, 2..=4, 4), grid(20, 35), grid(1, 3)]);
    let (one, other) = (searchable(&graph, 1), graph.build(&options(|o| o.s_max = 3), 3));
    for top in [None, Some(20)] {
        let mut ranking = sampled(0.05, 9);
        ranking.top = top;
        let ask = |built: &Built| built.oracle.rank_closeness(1, &ranking, &()).unwrap();
        let ranked = on_threads(1, || ask(&one));
        assert_ne!(ranked.basis, Basis::Exact);
        assert_eq!(ranked, on_threads(5, || ask(&other)));
    }
}

#[test]
fn labels_alone_give_rough_values_and_true_bounds() {
    let level = Level::new(skewed(700, 1000, 2..=4, 3), 1);
    let light = level.graph.build(&options(|o| (o.s_max, o.labels_only) = (1, true)), 2);
    let ranked = light.oracle.rank_closeness(1, &Ranking::default(), &()).unwrap();
    assert_eq!(ranked.basis, Basis::Labels);
    level.assert_bounds(&ranked.rows);
    for deviation in [CLOSENESS, HARMONIC] {
        let error = level.mean_error(&ranked.rows, deviation);
        assert!(error < 0.08, "{error}");
    }
    for precision in [Precision::Exact, Precision::Sampled] {
        let refused = light.oracle.rank_closeness(1, &ranking(|r| r.precision = precision), &());
        assert!(matches!(refused, Err(Error::LabelsOnly { .. })));
    }

    // Without landmarks the values say little, but the bounds still hold.
    let bare = level.graph.build(&options(|o| (o.s_max, o.d_min, o.labels_only) = (1, Some(1000), true)), 2);
    level.assert_bounds(&super::closeness(&bare, 1));
}

#[test]
fn a_top_that_a_small_component_heads_says_so() {
    let built = searchable(&side_by_side(&[grid(1, 9), grid(1, 2)]), 1);
    let first = |change: fn(&mut Ranking)| {
        let mut ranking = ranking(change);
        ranking.top = Some(1);
        let ranked = built.oracle.rank_closeness(1, &ranking, &()).unwrap();
        (ranked.rows[0].id.index(), ranked.small_leader.map(|leader| (leader.component, leader.largest)))
    };
    assert_eq!(first(|_| ()), (9, Some((2, 9))));
    assert_eq!(first(|r| r.largest = true), (4, None));
    assert_eq!(first(|r| r.min_component = 3), (4, None));
    assert_eq!(first(|r| r.by = Measure::Harmonic), (4, None));
}

proptest! {
    #![proptest_config(seeded(30))]

    #[test]
    fn a_ranking_has_the_components_that_were_asked_for(
        graph in prop_oneof![hypergraphs(), necklaces()],
        largest: bool,
        min_component in 0u32..5,
        top in 1usize..9,
    ) {
        let built = searchable(&graph, 3);
        for s in 1..=3 {
            let truth = LineGraph::new(&graph, s).measures();
            let mut expected: Vec<_> = (0..graph.0.len()).filter(|&e| graph.0[e].len() >= s as usize).collect();
            if let Some(&first) = expected.iter().rev().max_by_key(|&&e| truth[e].component).filter(|_| largest) {
                let distances = graph.truth(s).edges.swap_remove(first);
                expected.retain(|&e| distances[e].is_some());
            }
            expected.retain(|&e| truth[e].component >= min_component as usize);

            let mut ranking = ranking(|r| (r.largest, r.min_component) = (largest, min_component));
            let ranked = built.oracle.rank_closeness(s, &ranking, &()).unwrap();
            prop_assert_eq!(ranked.basis, Basis::Exact);
            prop_assert_eq!(&ranked.rows.iter().map(|row| row.id.index()).collect::<Vec<_>>(), &expected);
            for row in &ranked.rows {
                assert_values(row, &truth[row.id.index()]);
            }
            let between = built.oracle.betweenness(s, &ranking, &()).unwrap().rows;
            prop_assert_eq!(&between.iter().map(|row| row.id.index()).collect::<Vec<_>>(), &expected);

            ranking.top = Some(top);
            let head = built.oracle.rank_closeness(s, &ranking, &()).unwrap().rows;
            assert_head(&head, expected.iter().map(|&e| &truth[e]), Measure::Closeness, top);
        }
    }
}
