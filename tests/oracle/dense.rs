//! Hypergraphs whose links are too many to store, from the file to the answer.

use std::collections::VecDeque;

use hyperdist::{Generator, Options, Shape};

use super::properties::contains;
use crate::common::{Hypergraph, options};

const S_MAX: u32 = 6;

fn generated(generator: &Generator) -> Hypergraph {
    let mut text = Vec::new();
    generator.write(&mut text).unwrap();
    Hypergraph::parse(&String::from_utf8(text).unwrap())
}

/// Ratings, with a chain of wide hyperedges that leads away from them, twins, small hyperedges and an island.
fn ratings_with_outskirts() -> Hypergraph {
    let mut generator = Generator::new(Shape::Ratings);
    (generator.hyperedges, generator.vertices) = (Some(1200), Some(3000));
    let mut hyperedges = generated(&generator).0;
    hyperedges.extend((0..12).map(|link| (2990 + 20 * link..3015 + 20 * link).collect()));
    hyperedges.extend((0..4).map(|link| (5000 + 20 * link..5030 + 20 * link).collect()));
    hyperedges.extend((0..60).map(|at| (50 * at..50 * at + 1 + at % 7).collect()));
    hyperedges.extend_from_within(1195..1205);
    Hypergraph(hyperedges)
}

/// The overlap of every pair, by counting through the hyperedges of each vertex.
fn overlaps(hypergraph: &Hypergraph) -> Vec<Vec<u32>> {
    let mut holders = vec![Vec::new(); 6000];
    for (hyperedge, vertices) in hypergraph.0.iter().enumerate() {
        vertices.iter().for_each(|&vertex| holders[vertex as usize].push(hyperedge));
    }
    let mut overlaps = vec![vec![0; hypergraph.0.len()]; hypergraph.0.len()];
    for holders in &holders {
        for &e in holders {
            holders.iter().for_each(|&f| overlaps[e][f] += 1);
        }
    }
    overlaps
}

fn distances(overlaps: &[Vec<u32>], source: usize, s: u32) -> Vec<Option<u32>> {
    let mut distances = vec![None; overlaps.len()];
    distances[source] = Some(0);
    let mut queue = VecDeque::from([source]);
    while let Some(e) = queue.pop_front() {
        for (f, &overlap) in overlaps[e].iter().enumerate() {
            if overlap >= s && distances[f].is_none() {
                distances[f] = distances[e].map(|distance| distance + 1);
                queue.push_back(f);
            }
        }
    }
    distances
}

#[test]
fn dense_levels_answer_truly_and_alike_on_any_workers() {
    let hypergraph = ratings_with_outskirts();
    let overlaps = overlaps(&hypergraph);
    let [one, three] = [1, 3].map(|workers| hypergraph.build(&options(|o| o.s_max = S_MAX), workers));
    three.oracle.verify().unwrap();
    for s in 1..=S_MAX {
        for source in [0, 777, 1203, 1211, 1213, 1250] {
            let truth = distances(&overlaps, source, s);
            let first = truth.iter().position(Option::is_some).filter(|_| overlaps[source][source] >= s);
            assert_eq!(three.oracle.component(three.edge(source), s).unwrap().map(|e| e.index()), first);
            for target in (0..1200).step_by(37).chain(1200..truth.len()) {
                let pair = (three.edge(source), three.edge(target));
                let answer = three.oracle.distance(pair, s).unwrap();
                assert!(contains(answer, truth[target]), "{source} to {target} at {s}: {answer:?}");
                assert_eq!(one.oracle.distance(pair, s).unwrap(), answer);
                assert_eq!(three.oracle.exact(pair, s).unwrap(), truth[target]);
            }
            let path = three.oracle.path((three.edge(source), three.edge(1209)), s).unwrap();
            assert_eq!(path.as_ref().map(|steps| steps.len() as u32 - 1), truth[1209]);
            assert!(path.iter().flat_map(|steps| &steps[1..]).all(|step| step.shared.len() >= s as usize));
        }
    }
}

#[test]
fn subsets_meet_through_the_copies_of_their_superset() {
    let mut generator = Generator::new(Shape::Subsets);
    generator.hyperedges = Some(4000);
    let built = generated(&generator).build(&Options::default(), 2);
    let steps =
        |e, f, s| built.oracle.path((built.edge(e), built.edge(f)), s).unwrap().map(|path| path.len());
    assert_eq!([steps(2000, 3999, 8), steps(5, 3999, 8), steps(5, 1999, 10)], [3, 2, 2].map(Some));
    assert_eq!(steps(5, 3999, 9), None);
}

#[test]
fn huge_hyperedges_that_overlap_build_at_any_s_max() {
    let huge = Hypergraph([0..60_000, 30_000..75_000, 65_000..100_000].map(Iterator::collect).into());
    for s_max in [1, 2, 10] {
        let built = huge.build(&options(|o| o.s_max = s_max), 2);
        let path = built.oracle.path((built.edge(0), built.edge(2)), s_max).unwrap().unwrap();
        assert_eq!(Vec::from_iter(path.iter().map(|step| step.shared.len())), [0, 30_000, 10_000]);
    }
}
