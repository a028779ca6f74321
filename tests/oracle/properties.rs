//! The build and the reader, held against a brute force.

use hyperdist::{Distance, Error, Estimator, Pair, Selection};
use proptest::prelude::*;

use crate::common::{Built, Hypergraph, hypergraphs, options, seeded};

/// Every pair of every kind at one level, with its true distance.
pub fn pairs(hypergraph: &Hypergraph, built: &Built, s: u32) -> Vec<(Pair, Option<u32>)> {
    let (truth, edges, mut pairs) = (hypergraph.truth(s), 0..hypergraph.0.len(), Vec::new());
    for e in edges.clone() {
        pairs.extend(edges.clone().map(|f| ((built.edge(e), built.edge(f)).into(), truth.edges[e][f])));
    }
    for u in hypergraph.vertices().into_iter().filter(|_| !built.oracle.info().options.labels_only) {
        let source = built.vertex(u);
        pairs.extend(edges.clone().map(|f| ((source, built.edge(f)).into(), truth.vertex_edge(u, f))));
        pairs.extend(
            hypergraph.vertices().iter().map(|&v| ((source, built.vertex(v)).into(), truth.vertex(u, v))),
        );
    }
    pairs
}

pub fn contains(answer: Option<Distance>, truth: Option<u32>) -> bool {
    match (answer, truth) {
        (Some(Distance { lower, upper, estimate, .. }), Some(truth)) => {
            (lower..=upper).contains(&truth) && (f64::from(lower)..=f64::from(upper)).contains(&estimate)
        }
        (answer, truth) => answer.is_none() && truth.is_none(),
    }
}

/// Every answer of an oracle, by pair and level.
fn answers(hypergraph: &Hypergraph, built: &Built) -> Vec<Vec<Option<Distance>>> {
    pairs(hypergraph, built, 1).into_iter().map(|(pair, _)| built.oracle.profile(pair).unwrap()).collect()
}

proptest! {
    #![proptest_config(seeded(32))]

    #[test]
    fn components_and_bounds_are_true(
        hypergraph in hypergraphs(),
        workers in 1usize..5,
        budget in 6u32..16,
        selection in prop::sample::select(&[Selection::Spread, Selection::Degree, Selection::Random][..]),
    ) {
        let built = hypergraph.build(&options(|o| (o.s_max, o.budget, o.selection) = (6, budget, selection)), workers);
        built.oracle.verify().unwrap();
        prop_assert!(built.oracle.info().label_entries <= u64::from(budget) * hypergraph.0.len() as u64);
        for s in 1..=6 {
            let truth = hypergraph.truth(s);
            for e in 0..hypergraph.0.len() {
                let component = built.oracle.component(built.edge(e), s).unwrap();
                prop_assert_eq!(component.map(|first| first.index()), truth.component(e));
            }
            for (pair, truth) in pairs(&hypergraph, &built, s) {
                let answer = built.oracle.distance(pair, s).unwrap();
                prop_assert!(contains(answer, truth), "{pair:?} at {s}: {answer:?} against {truth:?}");
                prop_assert_eq!(built.oracle.exact(pair, s).unwrap(), truth);
            }
        }
    }

    #[test]
    fn a_large_budget_makes_every_answer_exact(hypergraph in hypergraphs(), workers in 1usize..4) {
        let built = hypergraph.build(&options(|o| (o.s_max, o.budget) = (4, 1000)), workers);
        for s in 1..=4 {
            for (pair, truth) in pairs(&hypergraph, &built, s) {
                let answer = built.oracle.distance(pair, s).unwrap();
                prop_assert_eq!(answer.map(|d| (d.lower, d.upper)), truth.map(|d| (d, d)), "{:?} at {}", pair, s);
            }
        }
    }

    #[test]
    fn answers_do_not_depend_on_the_workers(hypergraph in hypergraphs(), seed in 0u64..4) {
        let options = options(|o| (o.s_max, o.budget, o.seed) = (5, 8, seed));
        let [one, two, three] = [1, 2, 3].map(|workers| answers(&hypergraph, &hypergraph.build(&options, workers)));
        prop_assert!(one == two && one == three);
    }

    #[test]
    fn labels_alone_give_the_same_answers_for_hyperedges(hypergraph in hypergraphs()) {
        let [full, bare] = [false, true].map(|labels_only| {
            let built = hypergraph.build(&options(|o| (o.s_max, o.budget, o.labels_only) = (4, 6, labels_only)), 2);
            let at_each_s = |(pair, _): (Pair, _)| [1, 2, 3, 4].map(|s| built.oracle.distance_from_labels(pair, s).unwrap());
            Vec::from_iter(pairs(&hypergraph, &built, 1).into_iter().map(at_each_s))
        });
        prop_assert!(!bare.is_empty() && full.starts_with(&bare));
    }

    #[test]
    fn a_batch_answers_as_single_queries_do(hypergraph in hypergraphs()) {
        let oracle = hypergraph.build(&options(|o| (o.s_max, o.budget) = (3, 5)), 2).oracle;
        let ends = || oracle.hyperedges();
        let queries: Vec<_> = ends().flat_map(|e| ends().flat_map(move |f| (1..=3).map(move |s| (e, f, s)))).collect();
        let singly: Vec<_> = queries.iter().map(|&(e, f, s)| oracle.distance((e, f), s).unwrap()).collect();
        let (sources, targets): (Vec<_>, Vec<_>) = queries.iter().map(|&(e, f, _)| (e, f)).unzip();
        let mut batch = hyperdist::report::Query::new(sources, targets);
        batch.s = hyperdist::report::Levels::Each(queries.iter().map(|&(.., s)| s).collect());
        prop_assert_eq!(batch.distances(&oracle, &()).unwrap(), singly);
    }

    #[test]
    fn the_dual_swaps_vertices_and_hyperedges(hypergraph in hypergraphs(), workers in 1usize..4) {
        let names = Vec::from_iter(hypergraph.vertices());
        let rows = names.iter().map(|&v| hypergraph.hyperedges_of(v).into_iter().map(|e| e as u32).collect());
        let (dual, built) = (Hypergraph(rows.collect()), hypergraph.build(&options(|o| o.dual = true), workers));
        let truth = dual.truth(2);
        for (e, &name) in names.iter().enumerate() {
            for (f, &other) in names.iter().enumerate() {
                let pair = (built.edge(name as usize), built.edge(other as usize));
                prop_assert_eq!(built.oracle.exact(pair, 2).unwrap(), truth.edges[e][f]);
            }
            let pair = (built.vertex(0), built.edge(name as usize));
            prop_assert_eq!(built.oracle.exact(pair, 2).unwrap(), truth.vertex_edge(0, e));
        }
    }

    #[test]
    fn merged_hyperedges_keep_the_name_of_the_first(hypergraph in hypergraphs(), workers in 1usize..4) {
        let built = hypergraph.build(&options(|o| o.dedup = true), workers);
        let firsts: Vec<usize> = (0..hypergraph.0.len()).filter(|&e| !hypergraph.0[..e].contains(&hypergraph.0[e])).collect();
        prop_assert_eq!(built.oracle.hyperedges().collect::<Vec<_>>(), firsts.iter().map(|&e| built.edge(e)).collect::<Vec<_>>());
        let truth = hypergraph.truth(2);
        for &e in &firsts {
            prop_assert_eq!(built.oracle.exact((built.edge(0), built.edge(e)), 2).unwrap(), truth.edges[0][e]);
        }
    }
}

#[test]
fn distances_past_a_byte_and_lanes_past_a_word_are_kept() {
    // A shuffled chain spans all workers at every step, so the iteration has real work to do.
    let link = |position: usize| (position * 389 % 1000) as u32;
    let chain = Hypergraph((0..1000).map(|position| [link(position), link(position) + 1].into()).collect());
    for (workers, selection) in [(1, Selection::Spread), (3, Selection::Random)] {
        let built = chain.build(&options(|o| (o.s_max, o.budget, o.selection) = (2, 70, selection)), workers);
        assert_eq!(built.oracle.info().landmarks, 70);
        for e in (0..1000).step_by(7) {
            for f in (0..1000).step_by(11) {
                let answer = built.oracle.distance((built.edge(e), built.edge(f)), 1).unwrap();
                assert!(contains(answer, Some(link(e).abs_diff(link(f)))), "{e} to {f}: {answer:?}");
            }
        }
    }
}

#[test]
fn the_midpoint_lies_halfway() {
    let ring = Hypergraph((0..12).map(|at| [at, (at + 1) % 12].into()).collect());
    let built = ring.build(&options(|o| (o.s_max, o.budget, o.estimator) = (1, 1, Estimator::Midpoint)), 2);
    // The one landmark is hyperedge 0, which is 3 from hyperedge 3 and 5 from hyperedge 5.
    let answer = built.oracle.distance_from_labels((built.edge(3), built.edge(5)), 1).unwrap().unwrap();
    assert_eq!((answer.lower, answer.upper, answer.estimate), (2, 8, 5.0));
}

#[test]
fn wrong_questions_get_typed_errors() {
    let path = Hypergraph::new(&[&[1, 2, 3], &[2, 3, 4], &[3, 4, 5], &[4, 5, 6]]);
    let built = path.build(&options(|o| (o.s_max, o.labels_only) = (2, true)), 2);
    let pair = (built.edge(0), built.edge(1));
    assert!(matches!(built.oracle.hyperedge("4"), Err(Error::UnknownHyperedge(_))));
    assert!(matches!(built.oracle.hyperedge("01"), Err(Error::UnknownHyperedge(_))));
    assert!(matches!(built.oracle.distance(pair, 3), Err(Error::LevelOutOfRange { s: 3, s_max: 2, .. })));
    assert!(matches!(built.oracle.distance(pair, 0), Err(Error::LevelOutOfRange { s: 0, .. })));
    assert!(matches!(built.oracle.vertex("1"), Err(Error::LabelsOnly { .. })));
    let refused = path.try_build(&options(|o| o.budget = 1), 2);
    assert!(matches!(refused, Err(Error::BudgetTooSmall { needed: 2, .. })));
}

#[test]
fn an_empty_input_gives_an_empty_oracle_and_a_warning() {
    let oracle = Hypergraph(Vec::new()).build(&options(|_| ()), 3).oracle;
    oracle.verify().unwrap();
    assert_eq!((oracle.info().hyperedges, oracle.info().warnings.len()), (0, 1));
}

#[test]
fn an_oracle_is_shared_between_threads() {
    let built = Hypergraph::new(&[&[1, 2], &[2, 3], &[3, 4]]).build(&options(|_| ()), 1);
    let (pair, oracle) = ((built.edge(0), built.edge(2)), std::sync::Arc::new(built.oracle));
    let answer = std::thread::spawn(move || oracle.distance(pair, 1).unwrap()).join().unwrap();
    assert_eq!(answer.map(|distance| distance.estimate), Some(2.0));
}
