//! The diameter of levels that have too many pairs for `stats` to take them all.

use std::collections::BTreeSet;

use hyperdist::Method;

use super::brute::LineGraph;
use super::shapes::{grid, ring, searchable, side_by_side, skewed, with_twins};
use crate::common::{Hypergraph, options};

fn bounds(graph: &Hypergraph, s: u32) -> (u32, u32) {
    let stats = searchable(graph, s).oracle.stats(s, Method::Sample, &()).unwrap();
    assert!(stats.connected_pairs > 10_000);
    (stats.diameter_lower, stats.diameter_upper)
}

fn truth(graph: &Hypergraph, s: u32) -> u32 {
    LineGraph::new(graph, s).measures().iter().map(|truth| truth.eccentricity).max().unwrap()
}

#[test]
fn the_diameter_is_found_in_small_worlds() {
    for seed in 0..6 {
        let narrow = skewed(700, 900 + 300 * seed as u32, 2..=4, seed);
        let wide = with_twins(skewed(400, 600, 8..=30, seed), 10);
        for (graph, s) in [(narrow, 1), (wide, 4)] {
            let diameter = truth(&graph, s);
            assert_eq!(bounds(&graph, s), (diameter, diameter), "seed {seed} at {s}");
        }
    }
}

#[test]
fn the_diameter_is_found_where_there_is_no_hub() {
    assert_eq!(bounds(&grid(25, 40), 1), (39, 39));
    assert_eq!(bounds(&grid(25, 40), 2), (63, 63));
    assert_eq!(bounds(&ring(101, 11), 1), (50, 50));
}

#[test]
fn the_diameter_may_lie_in_a_small_component() {
    assert_eq!(bounds(&side_by_side(&[skewed(3000, 300, 2..=4, 1), grid(1, 12), grid(1, 2)]), 1), (11, 11));
}

#[test]
fn the_ends_of_the_diameter_need_not_both_be_outermost() {
    // A hub, with a long tail that ends in a tuft of 40, and a short tail. All of the tuft lies further out than the
    // end of the short tail.
    let tail = |first: u32, length: u32| {
        (first..first + length).map(move |v| BTreeSet::from([if v == first { 0 } else { v - 1 }, v]))
    };
    let hub = (1000..271_000).map(|own| BTreeSet::from([0, own]));
    let tuft = (500..540).map(|own| BTreeSet::from([108, own]));
    let graph = Hypergraph(hub.chain(tail(100, 9)).chain(tuft).chain(tail(200, 6)).collect());
    assert_eq!(bounds(&graph, 1), (15, 15));
}

#[test]
fn a_large_ring_is_left_with_bounds() {
    let (lower, upper) = bounds(&ring(200, 300), 1);
    assert!(lower == 100 && (101..=200).contains(&upper), "{lower} to {upper}");
}

#[test]
fn labels_alone_bound_the_diameter() {
    let graph = skewed(700, 1200, 2..=4, 1);
    let light = graph.build(&options(|o| (o.s_max, o.labels_only) = (1, true)), 2);
    let stats = light.oracle.stats(1, Method::Estimate, &()).unwrap();
    let diameter = truth(&graph, 1);
    assert!((stats.diameter_lower..=stats.diameter_upper).contains(&diameter), "{stats:?}");
    assert!(stats.diameter_upper <= 2 * diameter, "{stats:?}");
}
