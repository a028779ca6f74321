//! The shapes that break naive programs, at full size.

use std::fs::File;

use hyperdist::{Generator, Options, Shape};

use super::properties::contains;
use crate::common::Built;

fn build(shape: Shape) -> Built {
    let input = tempfile::Builder::new().suffix(".hg").tempfile().unwrap();
    Generator::new(shape).write(&mut File::create(input.path()).unwrap()).unwrap();
    Built::from_file(input.path(), &Options::default(), 2)
}

/// Checks the bounds and the exact distance of each `(source, target, s, distance)`.
fn check(built: &Built, pairs: &[(usize, usize, u32, Option<u32>)]) {
    for &(e, f, s, distance) in pairs {
        let pair = (built.edge(e), built.edge(f));
        let answer = built.oracle.distance(pair, s).unwrap();
        assert!(contains(answer, distance), "{e} to {f} at {s}: {answer:?}");
        assert_eq!(built.oracle.exact(pair, s).unwrap(), distance, "{e} to {f} at {s}");
    }
}

#[test]
fn a_chain_keeps_distances_past_two_bytes() {
    let far = [(0, 99_999, 1, Some(99_999)), (300, 70_300, 1, Some(70_000))];
    let built = build(Shape::Chain);
    check(&built, &far);
    check(&built, &[(500, 501, 1, Some(1)), (500, 501, 2, None)]);
}

#[test]
fn a_million_hyperedges_through_one_vertex_need_no_landmark() {
    let built = build(Shape::Star);
    check(&built, &[(0, 999_999, 1, Some(1)), (0, 999_999, 2, None)]);
    assert_eq!(built.oracle.info().label_entries, 0);
}

#[test]
fn a_huge_hyperedge_is_adjacent_to_those_within_it() {
    let pairs = [
        (0, 999, 4, Some(1)),
        (0, 999, 5, None),
        (1, 2, 2, Some(1)),
        (1, 2, 3, Some(2)),
        (1, 999, 1, Some(2)),
    ];
    check(&build(Shape::Wide), &pairs);
}

#[test]
fn identical_hyperedges_are_adjacent_at_every_level() {
    check(&build(Shape::Twins), &[(0, 99_999, 1, Some(1)), (7, 50_000, 10, Some(1))]);
}

#[test]
fn disjoint_hyperedges_are_each_a_component() {
    let built = build(Shape::Disjoint);
    check(&built, &[(0, 1, 1, None), (5, 5, 1, Some(0))]);
    assert!(built.oracle.hyperedges().all(|e| built.oracle.component(e, 2).unwrap() == Some(e)));
}
