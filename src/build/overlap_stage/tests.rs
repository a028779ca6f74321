//! Levels of both kinds, with their components and sweeps, against a brute force.

use std::collections::VecDeque;
use std::ops::Range;

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::*;
use crate::base::ids::Hyperedge;
use crate::base::options::Options;
use crate::build::engine::components::components;
use crate::build::engine::frontier::sweep;
use crate::build::engine::lanes::{Source, SweepOutput};
use crate::build::engine::mesh::on_workers;
use crate::build::engine::sliced;
use crate::build::engine::swept::Swept;
use crate::build::index::index;
use crate::input::Part;

const S_MAX: u32 = 6;

/// Hyperedges of all sizes in windows of 128 vertices, as bit masks. Some are twins, and a gap cuts the windows
/// in two, so levels have several components, long distances, and more hyperedges than a panel.
fn hypergraph(seed: u64, hyperedges: usize) -> Vec<u128> {
    let mut random = Pcg64Mcg::seed_from_u64(seed);
    let mut below = |bound: u64| random.next_u64() % bound;
    let mut all: Vec<u128> = Vec::new();
    while all.len() < hyperedges {
        let start = if below(4) == 0 { 100 } else { below(70) };
        let size = 1 + below(8) + below(2) * below(22);
        all.push((0..size).fold(0, |mask, _| mask | 1 << (start + below(28))));
        if below(10) == 0 {
            all.push(all[below(all.len() as u64) as usize]);
        }
    }
    all
}

fn are_adjacent(one: u128, other: u128, adjacency: Adjacency) -> bool {
    adjacency.holds((one & other).count_ones(), [one, other].map(|mask| mask.count_ones() as usize))
}

fn brute_force(all: &[u128], adjacency: Adjacency, sources: &[usize]) -> Vec<Option<u32>> {
    let mut distances = vec![None; all.len()];
    let mut queue = VecDeque::from_iter(sources.iter().copied());
    sources.iter().for_each(|&source| distances[source] = Some(0));
    while let Some(e) = queue.pop_front() {
        for f in 0..all.len() {
            if distances[f].is_none() && are_adjacent(all[e], all[f], adjacency) {
                distances[f] = distances[e].map(|distance| distance + 1);
                queue.push_back(f);
            }
        }
    }
    distances
}

/// Builds the levels of which some are `dense`, and holds this worker's share against the truth.
fn check(mesh: &mut Mesh, all: &[u128], dense: Range<u32>, adjacency: Adjacency) -> Result<()> {
    let vertex_names = (0..128).map(|vertex| vertex.to_string()).collect();
    let mut part = Part { vertex_names, ..Part::default() };
    if mesh.me() == 0 {
        part.hyperedges =
            all.iter().map(|&mask| (0..128).filter(move |vertex| mask >> vertex & 1 == 1)).collect();
        part.runs = vec![(0, all.len() as u32)];
    }
    let hypergraph = index(mesh, part, &Options::default())?;
    let mut shared = renumber::shared(mesh, &hypergraph, adjacency)?;
    let mut links = decide::decide(mesh, &mut shared, 1..=S_MAX, true)?;
    links.dense = dense;
    let partition = hypergraph.hyperedges.partition;
    let writer = &mut JunctionWriter::default();
    let mut levels = start_levels(mesh, 1..=S_MAX);
    let divider = add_junctions(mesh, hypergraph.vertices, &shared, &partition, &mut levels, writer)?;

    for level in complete(mesh, levels, divider, shared, &partition, &links, writer)? {
        let adjacency = adjacency.at(level.s);
        let has_neighbour =
            |e: usize| (0..all.len()).any(|f| e != f && are_adjacent(all[e], all[f], adjacency));
        let members = partition.own().filter(|&id| has_neighbour(id as usize)).map(Hyperedge);
        assert_eq!(level.hyperedges.values(), Vec::from_iter(members));

        // Lane 7 has two sources.
        let ends = |lane: usize| if lane == 7 { vec![1, all.len() - 1] } else { vec![lane * 37 % all.len()] };
        let source =
            |lane: usize, id| Some(Source { lane: lane as u32, member: level.member(Hyperedge(id as u32))? });
        let sources: Vec<_> =
            (0..8).flat_map(|lane| ends(lane).into_iter().filter_map(move |id| source(lane, id))).collect();
        let components = components(mesh, &level, &partition)?;
        let distances = sweep(mesh, &level, &components, &sources)?;
        for lane in 0..8 {
            let truth = brute_force(all, adjacency, &ends(lane));
            for (member, id) in level.hyperedges.iter() {
                assert_eq!(
                    distances.get(member, lane as u32),
                    truth[id.index()].unwrap_or(0),
                    "s = {}",
                    level.s
                );
            }
        }
        for component in components.all() {
            let truth = brute_force(all, adjacency, &[components.ids[component].index()]);
            assert_eq!(truth.iter().position(Option::is_some), Some(components.ids[component].index()));
            assert_eq!(truth.iter().flatten().count(), components.sizes[component] as usize);
        }
    }
    Ok(())
}

#[test]
fn stored_and_dense_levels_have_the_true_components_and_distances() {
    for (seed, hyperedges) in [20, 40, 90, 200, 1000].into_iter().enumerate() {
        for (workers, dense) in [(1, 2..S_MAX + 1), (3, 2..5), (2, 2..2), (9, 2..2)] {
            let all = hypergraph(seed as u64, hyperedges);
            on_workers(workers, move |mesh| check(mesh, &all, dense.clone(), Adjacency::plain(1)));
        }
    }
}

#[test]
fn so_they_have_under_a_relative_adjacency() {
    for (seed, jaccard, containment) in [(0, 0.3, 0.0), (1, 0.0, 0.5), (2, 0.1, 0.25)] {
        let options =
            Options { jaccard: Some(jaccard), containment: Some(containment), ..Options::default() };
        let adjacency = Adjacency::of(&options);
        for (workers, dense) in [(1, 1..S_MAX + 1), (3, 1..3), (2, 1..1)] {
            let all = hypergraph(seed, 600);
            on_workers(workers, move |mesh| check(mesh, &all, dense.clone(), adjacency));
        }
    }
}

#[test]
fn a_long_crowded_level_has_the_true_distances_in_either_output() {
    // Scans end before the sweep does.
    check_long_level(900);
}

#[test]
fn a_deep_level_has_the_true_distances_in_either_output() {
    check_long_level(6000);
}

/// Hyperedge i holds the 20 vertices from i on, so a step goes 19 hyperedges.
fn check_long_level(hyperedges: u32) {
    const SOURCES: [u32; 2] = [0, 500];
    let check = move |mesh: &mut Mesh| {
        let mut part = Part {
            vertex_names: (0..hyperedges + 19).map(|vertex| vertex.to_string()).collect(),
            ..Part::default()
        };
        if mesh.me() == 0 {
            part.hyperedges = (0..hyperedges).map(|first| first..first + 20).collect();
            part.runs = vec![(0, hyperedges)];
        }
        let hypergraph = index(mesh, part, &Options::default())?;
        let shared = renumber::shared(mesh, &hypergraph, Adjacency::plain(1))?;
        let partition = hypergraph.hyperedges.partition;
        let writer = &mut JunctionWriter::default();
        let mut levels = start_levels(mesh, 1..=1);
        add_junctions(mesh, hypergraph.vertices, &shared, &partition, &mut levels, writer)?;
        let cost = mesh.sum(levels[0].entries() as u64)?;
        let level = Rc::new(levels.remove(0).finish(1, partition.own(), None, cost));
        let components = components(mesh, &level, &partition)?;

        let source = |(id, lane)| Some(Source { lane, member: level.member(Hyperedge(id))? });
        let sources = Vec::from_iter(SOURCES.into_iter().zip(0..).filter_map(source));
        for output in [SweepOutput::of_members(), SweepOutput::of_pieces()] {
            let swept = Swept::from(mesh, &level, &components, &sources, output, usize::MAX)?;
            let mut row = vec![0; swept.width];
            for (member, id) in level.hyperedges.iter() {
                swept.read(member, &mut row);
                let truth = SOURCES.map(|source| source.abs_diff(id.0).div_ceil(19));
                assert_eq!([0, 1].map(|lane| sliced::distance(&row, lane)), truth);
            }
        }
        Ok(())
    };
    for workers in [1, 3] {
        on_workers(workers, check);
    }
}
