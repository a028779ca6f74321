//! Betweenness, exact and sampled.

use std::collections::BTreeSet;

use hyperdist::{Basis, Error, Precision, Progress, Ranking};
use proptest::prelude::*;

use super::brute::LineGraph;
use super::necklaces;
use super::shapes::{
    grid, is_near, on_threads, ranking, sampled, searchable, side_by_side, skewed, with_twins,
};
use crate::common::{Built, Hypergraph, hypergraphs, options, seeded};

const S_MAX: u32 = 4;

/// Long runs of a ring of vertices, with gaps: neighbours share many junctions, and narrow meets wide.
fn braids() -> impl Strategy<Value = Hypergraph> {
    (20u32..70).prop_flat_map(|ring| {
        let run = (0..ring, prop::collection::vec(prop::bool::weighted(0.8), 3..16));
        let run = run.prop_map(move |(first, held)| {
            let later = (first + 1..).zip(held).filter(|&(_, held)| held).map(|(v, _)| v % ring);
            later.chain([first]).collect()
        });
        prop::collection::vec(run, 15..45).prop_map(|runs| with_twins(Hypergraph(runs), 7))
    })
}

#[track_caller]
fn assert_exact(built: &Built, s: u32, truth: &[f64]) {
    let ranked = built.oracle.betweenness(s, &Ranking::default(), &()).unwrap();
    assert_eq!(ranked.basis, Basis::Exact);
    for row in ranked.rows {
        let truth = truth[row.id.index()];
        assert!(is_near(row.betweenness, truth), "{row:?} at {s} should be {truth}");
    }
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn exact_betweenness_is_that_of_the_line_graph(
        graph in prop_oneof![hypergraphs(), necklaces(), braids()],
        top in 0usize..8,
    ) {
        let built = searchable(&graph, S_MAX);
        for s in 1..=S_MAX {
            assert_exact(&built, s, &LineGraph::new(&graph, s).betweenness());

            let mut rows = built.oracle.betweenness(s, &Ranking::default(), &()).unwrap().rows;
            let large = (0..graph.0.len()).filter(|&e| graph.0[e].len() >= s as usize);
            prop_assert!(rows.iter().map(|row| row.id.index()).eq(large));
            rows.sort_by(|a, b| b.betweenness.total_cmp(&a.betweenness));
            rows.truncate(top);
            prop_assert_eq!(built.oracle.betweenness(s, &ranking(|r| r.top = Some(top)), &()).unwrap().rows, rows);
        }
    }
}

#[test]
fn a_pair_that_shares_several_junctions_is_one_step() {
    // From the first to the last there are two walks. Counted by vertices, one of them would be nine.
    let graph = Hypergraph::new(&[&[1, 2, 3, 7], &[1, 2, 3, 4, 5, 6], &[7, 8], &[4, 5, 6, 8]]);
    assert_exact(&searchable(&graph, 1), 1, &[0.5; 4]);
}

#[test]
fn popular_vertices_and_dense_levels_are_exact_too() {
    for graph in [skewed(200, 14, 2..=10, 1), with_twins(skewed(150, 120, 3..=30, 2), 9)] {
        let built = searchable(&graph, 5);
        for s in [1, 3, 5] {
            assert_exact(&built, s, &LineGraph::new(&graph, s).betweenness());
        }
    }
}

#[test]
fn path_counts_may_outgrow_every_machine_type() {
    // Each layer is adjacent to the whole of the next. There are 32^230 = 2^1150 walks along the thick part, and
    // from where it ends one search meets counts of that size and of 1 at the same distance.
    let widths = [vec![32; 230], vec![1; 230]].concat();
    let total: u32 = widths.iter().sum();
    let (mut hyperedges, mut truth, mut before) = (Vec::new(), Vec::new(), 0);
    for (&width, layer) in widths.iter().zip(0..) {
        for place in 0..width {
            // The last vertex splits the layer into two sets of twins.
            hyperedges.push(BTreeSet::from_iter(
                (3 * layer..3 * layer + 6).chain([10_000 + 2 * layer + place % 2]),
            ));
            truth.push(f64::from(before) * f64::from(total - before - width) / f64::from(width));
        }
        before += width;
    }
    assert_exact(&searchable(&Hypergraph(hyperedges), 2), 2, &truth);
}

/// Samples with 20 seeds, and gives the last basis.
#[track_caller]
fn assert_sample_keeps_its_error(graph: &Hypergraph, s: u32, asked: f64) -> Basis {
    const SEEDS: u64 = 20;
    let built = searchable(graph, s);
    let truth = LineGraph::new(graph, s).betweenness();
    let mut means = vec![0.0; truth.len()];
    let mut last = None;
    for seed in 0..SEEDS {
        let ranked = built.oracle.betweenness(s, &sampled(asked, seed), &()).unwrap();
        let Basis::SampledPaths { error, margin, .. } = ranked.basis else { panic!("{:?}", ranked.basis) };
        assert!(error <= asked);
        assert!(truth.iter().any(|&value| value > margin), "an error of {margin} would allow all to be 0");
        for row in &ranked.rows {
            let truth = truth[row.id.index()];
            assert!((row.betweenness - truth).abs() <= margin, "{row:?} should be {truth} ± {margin}");
            means[row.id.index()] += row.betweenness / SEEDS as f64;
        }
        assert_ne!(last.as_ref(), Some(&ranked), "the seed changes nothing");
        last = Some(ranked);
    }
    // A bias could hide within the margin, but not in the mean of all seeds.
    let off: f64 = means.iter().zip(&truth).map(|(mean, truth)| (mean - truth).abs()).sum();
    let share = off / truth.iter().sum::<f64>();
    assert!(share < 0.05, "the mean of all seeds is off by {share}");
    last.unwrap().basis
}

#[test]
fn sampled_pairs_keep_their_error_among_narrow_hyperedges() {
    let basis = assert_sample_keeps_its_error(&with_twins(skewed(170, 260, 2..=4, 3), 10), 1, 0.04);
    assert!(matches!(basis, Basis::SampledPaths { sources: 0, .. }), "{basis:?}");
}

#[test]
fn sampled_pairs_keep_their_error_among_wide_hyperedges() {
    assert_sample_keeps_its_error(&with_twins(skewed(150, 200, 10..=28, 4), 10), 5, 0.03);
}

#[test]
fn sampled_sources_keep_their_error_where_walks_are_long() {
    let basis = assert_sample_keeps_its_error(&with_twins(grid(3, 60), 10), 2, 0.05);
    assert!(matches!(basis, Basis::SampledPaths { pairs: 0, .. }), "{basis:?}");
}

#[test]
fn betweenness_depends_on_neither_threads_nor_workers_nor_labels() {
    let graph = side_by_side(&[skewed(200, 200, 10..=28, 5), grid(2, 70)]);
    let (one, other) = (searchable(&graph, 4), graph.build(&options(|o| o.budget = 50), 3));
    for ranking in [ranking(|r| r.precision = Precision::Exact), sampled(0.1, 7)] {
        for s in [2, 4] {
            let ask = |built: &Built| built.oracle.betweenness(s, &ranking, &()).unwrap();
            assert_eq!(on_threads(1, || ask(&one)), on_threads(5, || ask(&other)));
        }
    }
}

#[test]
fn betweenness_says_what_it_lacks_and_can_be_cancelled() {
    struct Impatient;
    impl Progress for Impatient {
        fn cancelled(&self) -> bool {
            true
        }
    }
    let graph = grid(2, 3);
    let (built, light) = (searchable(&graph, 2), graph.build(&options(|o| o.labels_only = true), 1));
    let all = Ranking::default();
    assert!(matches!(light.oracle.betweenness(1, &all, &()), Err(Error::LabelsOnly { .. })));
    assert!(matches!(built.oracle.betweenness(3, &all, &()), Err(Error::LevelOutOfRange { .. })));
    assert!(matches!(built.oracle.betweenness(1, &all, &Impatient), Err(Error::Interrupted)));
    for error in [0.0, 1.0, -0.5, f64::NAN] {
        assert!(matches!(built.oracle.betweenness(1, &sampled(error, 0), &()), Err(Error::InvalidOption(_))));
    }
}
