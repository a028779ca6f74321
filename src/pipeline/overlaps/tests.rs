//! Levels of both kinds, with their components and sweeps, against a brute force.

use std::collections::VecDeque;

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::width::Rule;
use super::*;
use crate::engine::components::components;
use crate::engine::frontier::sweep;
use crate::engine::lanes::{Ledger, Source};
use crate::engine::mesh::on_workers;
use crate::ids::Hyperedge;
use crate::input::Part;
use crate::landmarks::cover::{Swept, sliced};
use crate::options::Options;
use crate::pipeline::index::index;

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

fn brute_force(all: &[u128], s: u32, sources: &[usize]) -> Vec<Option<u32>> {
    let mut distances = vec![None; all.len()];
    let mut queue = VecDeque::from_iter(sources.iter().copied());
    sources.iter().for_each(|&source| distances[source] = Some(0));
    while let Some(e) = queue.pop_front() {
        for f in 0..all.len() {
            if distances[f].is_none() && (all[e] & all[f]).count_ones() >= s {
                distances[f] = distances[e].map(|distance| distance + 1);
                queue.push_back(f);
            }
        }
    }
    distances
}

/// Builds the levels with their wide links stored or not, and holds this worker's share against the truth.
fn check(mesh: &mut Mesh, all: &[u128], dense: bool) -> Result<()> {
    let vertex_names = (0..128).map(|vertex| vertex.to_string()).collect();
    let mut part = Part { vertex_names, ..Part::default() };
    if mesh.me() == 0 {
        part.hyperedges =
            all.iter().map(|&mask| (0..128).filter(move |vertex| mask >> vertex & 1 == 1)).collect();
        part.runs = vec![(0, all.len() as u32)];
    }
    let hypergraph = index(mesh, part, &Options::default())?;
    let mut shared = ranks::shared(mesh, &hypergraph)?;
    let mut links = width::decide(mesh, &mut shared, S_MAX, true)?;
    assert_eq!(links.rule, Rule::Quickest);
    links.dense_from = dense.then_some(2);
    let partition = hypergraph.hyperedges.partition;
    let writer = &mut JunctionWriter::default();
    let mut drafts = junction_drafts(mesh, hypergraph.vertices, &shared, &partition, S_MAX, writer)?;

    for level in complete(mesh, &mut drafts, shared, &partition, &links, writer)? {
        let has_neighbour =
            |e: usize| (0..all.len()).any(|f| e != f && (all[e] & all[f]).count_ones() >= level.s);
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
            let truth = brute_force(all, level.s, &ends(lane));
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
            let truth = brute_force(all, level.s, &[components.ids[component].index()]);
            assert_eq!(truth.iter().position(Option::is_some), Some(components.ids[component].index()));
            assert_eq!(truth.iter().flatten().count(), components.sizes[component] as usize);
        }
    }
    Ok(())
}

#[test]
fn stored_and_dense_levels_have_the_true_components_and_distances() {
    for (seed, hyperedges) in [20, 40, 90, 200, 1000].into_iter().enumerate() {
        for (workers, dense) in [(1, true), (3, true), (2, false)] {
            let all = hypergraph(seed as u64, hyperedges);
            on_workers(workers, move |mesh| check(mesh, &all, dense));
        }
    }
}

#[test]
fn a_long_crowded_level_has_the_true_distances_in_either_ledger() {
    // Hyperedge i holds the 20 vertices from i on, so a step goes 19 hyperedges, and scans end before the sweep does.
    const HYPEREDGES: u32 = 900;
    const SOURCES: [u32; 2] = [0, 500];
    let check = |mesh: &mut Mesh| {
        let mut part = Part {
            vertex_names: (0..HYPEREDGES + 19).map(|vertex| vertex.to_string()).collect(),
            ..Part::default()
        };
        if mesh.me() == 0 {
            part.hyperedges = (0..HYPEREDGES).map(|first| first..first + 20).collect();
            part.runs = vec![(0, HYPEREDGES)];
        }
        let hypergraph = index(mesh, part, &Options::default())?;
        let shared = ranks::shared(mesh, &hypergraph)?;
        let partition = hypergraph.hyperedges.partition;
        let writer = &mut JunctionWriter::default();
        let draft = junction_drafts(mesh, hypergraph.vertices, &shared, &partition, 1, writer)?.remove(0);
        let level = Rc::new(draft.finish(1, partition.own(), None, 0));
        let components = components(mesh, &level, &partition)?;

        let source = |(id, lane)| Some(Source { lane, member: level.member(Hyperedge(id))? });
        let sources = Vec::from_iter(SOURCES.into_iter().zip(0..).filter_map(source));
        for ledger in [Ledger::of_members(), Ledger::of_pieces()] {
            let swept = Swept::from(mesh, &level, &components, &sources, ledger)?;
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
