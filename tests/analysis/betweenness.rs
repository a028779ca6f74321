//! Betweenness, exact and sampled.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use hyperdist::{Basis, Betweenness, Error, Precision, Progress, Ranking};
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
        assert_eq!((row.betweenness_lower, row.betweenness_upper), (row.betweenness, row.betweenness));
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
    let sparse = skewed(200, 2500, 2..=50, 3);
    for graph in [skewed(200, 14, 2..=10, 1), with_twins(skewed(150, 120, 3..=30, 2), 9), sparse] {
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

/// Samples with several seeds, and holds values, intervals and the top against the truth.
#[track_caller]
fn assert_sample_keeps_its_error(graph: &Hypergraph, s: u32, asked: f64) {
    const SEEDS: u64 = 10;
    const TOP: usize = 100;
    let built = searchable(graph, s);
    let truth = LineGraph::new(graph, s).betweenness();
    let holds = |row: &&Betweenness| {
        (row.betweenness_lower - 1e-6..=row.betweenness_upper + 1e-6).contains(&truth[row.id.index()])
    };
    let rate = |rows: &[Betweenness]| rows.iter().filter(holds).count() as f64 / rows.len() as f64;
    let (mut all, mut tops) = (Vec::<Betweenness>::new(), Vec::new());
    for seed in 0..SEEDS {
        let ranking = sampled(asked, seed);
        let mut ranked = built.oracle.betweenness(s, &ranking, &()).unwrap();
        all.extend(&ranked.rows);
        ranked.rows.sort_by(|a, b| b.betweenness.total_cmp(&a.betweenness));
        ranked.rows.truncate(TOP);
        let Basis::SampledPaths { error, .. } = ranked.basis else { panic!("{:?}", ranked.basis) };
        assert!(error <= asked);
        let reach =
            |row: &Betweenness| (row.betweenness_upper - row.betweenness_lower) / 2.0 / row.betweenness;
        assert!(is_near(ranked.rows.iter().map(reach).sum::<f64>() / TOP as f64, error));
        assert!(!tops.ends_with(&ranked.rows), "the seed changes nothing");
        if seed == 0 {
            let mut of_top = ranking.clone();
            of_top.top = Some(TOP);
            assert_eq!(built.oracle.betweenness(s, &of_top, &()).unwrap(), ranked);
        }
        tops.extend(ranked.rows);
    }
    assert!(rate(&all) >= 0.95, "{} of all intervals hold", rate(&all));
    // The rows of one top err together, so their rate varies more.
    assert!(rate(&tops) >= 0.92, "{} of the intervals of the top hold", rate(&tops));
    // A bias could hide within the intervals, but not in the sum of all rows of all seeds.
    let sum: f64 = all.iter().map(|row| row.betweenness).sum();
    let ratio = sum / SEEDS as f64 / truth.iter().sum::<f64>();
    assert!((ratio - 1.0).abs() < 0.02, "the estimates are {ratio} times the truth");
}

#[test]
fn a_sample_keeps_its_error_among_narrow_hyperedges() {
    assert_sample_keeps_its_error(&with_twins(skewed(900, 1200, 2..=4, 3), 10), 1, 0.2);
}

#[test]
fn a_sample_keeps_its_error_among_wide_hyperedges() {
    assert_sample_keeps_its_error(&with_twins(skewed(600, 6000, 20..=33, 4), 10), 2, 0.3);
}

#[test]
fn a_sample_keeps_its_error_where_walks_are_long() {
    assert_sample_keeps_its_error(&with_twins(grid(20, 40), 10), 2, 0.15);
}

#[test]
fn a_sample_grows_into_the_exact_answer_and_searches_no_source_twice() {
    struct Searches(AtomicU64);
    impl Progress for Searches {
        fn advance(&self, units: u64) {
            self.0.fetch_add(units, Relaxed);
        }
    }
    for (graph, s) in [(with_twins(skewed(1100, 900, 2..=11, 6), 10), 2), (grid(20, 55), 1)] {
        let truth = LineGraph::new(&graph, s).betweenness();
        let searches = Searches(AtomicU64::new(0));
        let ranked = searchable(&graph, s).oracle.betweenness(s, &sampled(1e-6, 0), &searches).unwrap();
        assert_eq!(ranked.basis, Basis::Exact);
        assert!((513..=graph.0.len() as u64).contains(&searches.0.into_inner()));
        for row in ranked.rows {
            assert!(is_near(row.betweenness, truth[row.id.index()]), "{row:?}");
            assert_eq!(row.betweenness_lower, row.betweenness_upper);
        }
    }
}

#[test]
fn betweenness_depends_on_neither_threads_nor_workers_nor_labels() {
    let graph = side_by_side(&[skewed(200, 200, 10..=28, 5), grid(10, 70)]);
    let (one, other) = (searchable(&graph, 4), graph.build(&options(|o| o.budget = 50), 3));
    for ranking in [ranking(|r| r.precision = Precision::Exact), sampled(0.3, 7)] {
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
    assert!(matches!(built.oracle.betweenness(0, &all, &()), Err(Error::LevelOutOfRange { .. })));
    assert!(matches!(built.oracle.betweenness(1, &all, &Impatient), Err(Error::Interrupted)));
    for error in [0.0, 1.0, -0.5, f64::NAN] {
        assert!(matches!(built.oracle.betweenness(1, &sampled(error, 0), &()), Err(Error::InvalidOption(_))));
    }
}
