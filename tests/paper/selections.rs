//! Which hyperedges become landmarks: on cases worked out by hand, and against the definitions.

use std::cmp::Reverse;

use hyperdist::Selection::{self, Bestcover, Betweenness, Degree, Farthest, Random, Spread};
use proptest::prelude::*;
use proptest::sample::select;

use super::{chains, landmarks, paper};
use crate::common::{Hypergraph, hypergraphs, seeded};

/// The first `count` landmarks of a connected hypergraph at s = 1, with every hyperedge sampled.
fn picks(hypergraph: &Hypergraph, selection: Selection, count: u32, seed: u64) -> Vec<usize> {
    let mut options = paper(|o| (o.selection, o.s_max, o.budget) = (selection, 1, count));
    (options.seed, options.sample_fraction) = (seed, 1.0);
    landmarks(&hypergraph.build(&options, 2)).remove(&(1, 0)).unwrap()
}

#[test]
fn degree_counts_a_neighbour_once_however_much_they_share() {
    let hypergraph = Hypergraph::new(&[&[1, 2, 3, 4], &[1, 2, 3, 4, 5], &[5, 6, 7], &[6, 8], &[7, 9]]);
    assert_eq!(picks(&hypergraph, Degree, 2, 0), [2, 1]);
}

#[test]
fn spread_passes_over_a_hub_that_sits_beside_a_landmark() {
    // The first two share every neighbour, and the third has fewer, but of its own.
    let mut hypergraph = Hypergraph::new(&[&[1, 2, 3, 4], &[1, 2, 3, 4], &[5, 6, 7], &[4, 5]]);
    hypergraph.0.extend([1, 2, 3, 6, 7].map(|vertex| [vertex].into()));
    assert_eq!(picks(&hypergraph, Degree, 2, 0), [0, 1]);
    assert_eq!(picks(&hypergraph, Spread, 2, 0), [0, 2]);
}

#[test]
fn random_picks_each_hyperedge_about_as_often() {
    let mut times = [0; 5];
    (0..100).flat_map(|seed| picks(&chains(&[(5, 1)]), Random, 2, seed)).for_each(|pick| times[pick] += 1);
    assert!(times.iter().all(|times| (28..=52).contains(times)), "{times:?}");
}

#[test]
fn farthest_goes_to_the_far_end_and_then_into_the_widest_gap() {
    let by_first = [[0, 6, 3], [1, 6, 3], [2, 6, 0], [3, 0, 6], [4, 0, 2], [5, 0, 2], [6, 0, 3]];
    let picked = Vec::from_iter((0..8).map(|seed| picks(&chains(&[(7, 1)]), Farthest, 3, seed)));
    picked.iter().for_each(|picks| assert_eq!(picks, &by_first[picks[0]]));
    assert!(picked.iter().any(|picks| picks[0] != picked[0][0]), "the first is random");
}

#[test]
fn betweenness_crowds_the_middle_of_a_chain_and_bestcover_moves_on() {
    // Hyperedges 1 to 5 lie between 5, 8, 9, 8 and 5 pairs. Once 3 is taken, 1, 2, 4 and 5 each add two.
    assert_eq!(picks(&chains(&[(7, 1)]), Betweenness, 3, 0), [3, 2, 4]);
    assert_eq!(picks(&chains(&[(7, 1)]), Bestcover, 3, 0), [3, 1, 4]);
}

#[test]
fn a_sample_may_take_several_sweeps() {
    assert_eq!(picks(&chains(&[(201, 1)]), Betweenness, 3, 0), [100, 99, 101]);
    assert_eq!(picks(&chains(&[(201, 1)]), Bestcover, 3, 0), [100, 50, 150]);
}

#[test]
fn a_smaller_sample_makes_the_choice_depend_on_the_seed() {
    let first = |seed| {
        let mut options = paper(|o| (o.selection, o.s_max, o.budget) = (Betweenness, 1, 1));
        (options.seed, options.sample_fraction) = (seed, 0.1);
        landmarks(&chains(&[(41, 1)]).build(&options, 1))[&(1, 0)][0]
    };
    assert!((1..4).any(|seed| first(seed) != first(0)));
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn spread_takes_the_hyperedge_whose_junctions_hold_the_most_untouched(
        hypergraph in hypergraphs(),
        workers in 1usize..5,
    ) {
        let options = paper(|o| (o.selection, o.s_max, o.budget) = (Spread, 1, 3));
        let distances = hypergraph.truth(1).edges;
        // At s = 1 a junction is the hyperedges of a vertex that has several.
        let junctions = |e: usize| {
            let all = hypergraph.0[e].iter().map(|&vertex| hypergraph.hyperedges_of(vertex));
            all.filter(|junction| junction.len() > 1)
        };
        for ((_, component), lanes) in landmarks(&hypergraph.build(&options, workers)) {
            let members = Vec::from_iter((0..distances.len()).filter(|&e| distances[component][e].is_some()));
            for (lane, &landmark) in lanes.iter().enumerate().filter(|_| lanes.len() + 1 < members.len()) {
                let before = &lanes[..lane];
                let is_untouched = |&f: &usize| before.iter().all(|&e| distances[e][f] > Some(1));
                let score = |e: usize| match junctions(e).flatten().filter(is_untouched).count() {
                    0 => (0, junctions(e).map(|junction| junction.len() - 1).sum()),
                    untouched => (untouched, 0),
                };
                let others = members.iter().copied().filter(|e| !before.contains(e));
                prop_assert_eq!(Some(landmark), others.max_by_key(|&e| (score(e), Reverse(e))), "lane {}", lane);
            }
        }
    }

    #[test]
    fn each_landmark_is_a_best_one_by_its_rule(
        hypergraph in hypergraphs(),
        selection in select(&[Degree, Farthest, Bestcover, Betweenness][..]),
        workers in 1usize..5,
    ) {
        let options = paper(|o| (o.selection, o.s_max, o.budget, o.sample_fraction) = (selection, 4, 9, 1.0));
        for ((s, component), lanes) in landmarks(&hypergraph.build(&options, workers)) {
            let distances = hypergraph.truth(s).edges;
            let members = Vec::from_iter((0..distances.len()).filter(|&e| distances[component][e].is_some()));
            let d = |e: usize, f: usize| distances[e][f].unwrap() as usize;
            let between = |e, (u, v)| e != u && e != v && d(u, e) + d(e, v) == d(u, v);
            let pairs = || members.iter().flat_map(|&u| members.iter().map(move |&v| (u, v)));
            // With all members but one, any choice is exact.
            for (lane, &landmark) in lanes.iter().enumerate().filter(|_| lanes.len() + 1 < members.len()) {
                let before = &lanes[..lane];
                let is_open = |pair| selection == Betweenness || !before.iter().any(|&e| between(e, pair));
                let score = |e: usize| match selection {
                    Degree => members.iter().filter(|&&f| d(e, f) == 1).count(),
                    Farthest => before.iter().map(|&f| d(e, f)).min().unwrap_or(0),
                    _ => pairs().filter(|&pair| between(e, pair) && is_open(pair)).count(),
                };
                let others = members.iter().copied().filter(|e| !before.contains(e));
                let best = others.max_by_key(|&e| (score(e), Reverse(e))).unwrap();
                prop_assert_eq!(score(landmark), score(best), "lane {} at s = {}", lane, s);
                prop_assert!(selection != Degree || landmark == best);
            }
        }
    }
}
