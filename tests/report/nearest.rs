//! The nearest to all sources, which share their work, are those of a plain search from each.

use std::collections::BTreeSet;

use hyperdist::Data;
use hyperdist::report::{Ids, ItemKind, Labels, Nearest, Request};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use super::steps::Sets;
use super::{S_MAX, oracle_of, spell};

const VERTICES: usize = 200;

/// Hubs, a crowd of twins, a few large hyperedges, and small ones that reach those only through others.
pub(super) fn with_hubs(random: &mut Pcg64, crowd: usize) -> Sets {
    let hub_shares = [(); 3].map(|()| random.random_range(0.1..0.9));
    let mut hyperedges = Sets::new();
    for _ in 0..crowd {
        let mut vertices: BTreeSet<_> = (0..3).filter(|&hub| random.random_bool(hub_shares[hub])).collect();
        vertices.extend((0..random.random_range(0..4)).map(|_| random.random_range(0..VERTICES)));
        hyperedges.push(vertices);
    }
    for _ in 0..random.random_range(0..3) {
        hyperedges.push((0..VERTICES).filter(|_| random.random_bool(0.4)).collect());
    }
    let twin = hyperedges[0].clone();
    for _ in 0..random.random_range(0..40) {
        hyperedges.insert(random.random_range(0..hyperedges.len()), twin.clone());
    }
    for _ in 0..30 {
        let host = &hyperedges[random.random_range(0..hyperedges.len())];
        let mut vertices: BTreeSet<_> = host.iter().rev().take(random.random_range(1..4)).copied().collect();
        vertices.extend(random.random_bool(0.5).then(|| random.random_range(0..6)));
        hyperedges.insert(random.random_range(0..hyperedges.len()), vertices);
    }
    hyperedges
}

fn overlaps(sets: &Sets) -> Vec<Vec<usize>> {
    sets.iter().map(|one| sets.iter().map(|other| one.intersection(other).count()).collect()).collect()
}

/// The distance of each hyperedge from the nearest of `starts`.
fn distances(overlaps: &[Vec<usize>], starts: impl IntoIterator<Item = usize>, s: u32) -> Vec<Option<u32>> {
    let mut distances = vec![None; overlaps.len()];
    let mut layer = Vec::from_iter(starts);
    let mut distance = 0;
    while !layer.is_empty() {
        layer.iter().for_each(|&hyperedge| distances[hyperedge] = Some(distance));
        let is_adjacent = |other: &usize| layer.iter().any(|&one| overlaps[one][*other] >= s as usize);
        layer = (0..overlaps.len()).filter(|&other| distances[other].is_none()).filter(is_adjacent).collect();
        distance += 1;
    }
    distances
}

struct Target {
    id: usize,
    distance: u32,
    overlap: usize,
    jaccard: f64,
}

/// All that each hyperedge or vertex reaches, in order.
fn true_rankings(hyperedges: &Sets, kind: ItemKind, s: u32) -> Vec<Vec<Target>> {
    let holders = |vertex| (0..hyperedges.len()).filter(|&at| hyperedges[at].contains(&vertex)).collect();
    let sets: Sets =
        if kind == ItemKind::Edge { hyperedges.clone() } else { (0..VERTICES).map(holders).collect() };
    let (of_hyperedges, of_sets) = (overlaps(hyperedges), overlaps(&sets));
    let ranking = |source: usize| {
        let reached = if kind == ItemKind::Edge {
            distances(&of_hyperedges, [source], s)
        } else {
            let to_hyperedges = distances(&of_hyperedges, sets[source].clone(), s);
            sets.iter().map(|set| Some(1 + set.iter().filter_map(|&at| to_hyperedges[at]).min()?)).collect()
        };
        let mut targets = Vec::new();
        for (id, distance) in reached.into_iter().enumerate().filter(|&(id, _)| id != source) {
            let overlap = of_sets[source][id];
            let jaccard = overlap as f64 / (sets[source].len() + sets[id].len() - overlap) as f64;
            targets.extend(distance.map(|distance| Target { id, distance, overlap, jaccard }));
        }
        targets.sort_by(|a, b| a.distance.cmp(&b.distance).then(b.jaccard.total_cmp(&a.jaccard)));
        targets
    };
    (0..sets.len()).map(ranking).collect()
}

/// The rows, and the sources that are cut within a tie. Ids have the same label if they are equal modulo `labels`.
fn true_answer(rankings: &[Vec<Target>], s: u32, k: usize, labels: usize) -> (Vec<String>, Vec<usize>) {
    let (mut rows, mut tied) = (Vec::new(), Vec::new());
    for (source, ranking) in rankings.iter().enumerate() {
        let kept = Vec::from_iter(ranking.iter().filter(|target| target.id % labels == source % labels));
        for (Target { id, distance, overlap, jaccard }, rank) in kept.iter().zip(1..=k) {
            rows.push(format!("{source} {rank} {id} {s} {distance} {overlap} {jaccard}"));
        }
        let place = |at: usize| kept.get(at).map(|target| (target.distance, target.jaccard));
        if place(k).is_some() && place(k) == place(k - 1) {
            tied.push(source);
        }
    }
    (rows, tied)
}

#[test]
fn the_nearest_to_all_are_the_heads_of_the_true_rankings() {
    for seed in 0..8 {
        let mut random = Pcg64::seed_from_u64(seed);
        let hyperedges = with_hubs(&mut random, 140);
        let data =
            Data::from_hyperedges(hyperedges.iter().map(|set| set.iter().map(|&vertex| vertex as i64)));
        let oracle = oracle_of(data.with_vertices(0..VERTICES as i64));
        for (kind, s) in (1..=S_MAX).flat_map(|s| [(ItemKind::Edge, s), (ItemKind::Vertex, s)]) {
            let rankings = true_rankings(&hyperedges, kind, s);
            for (k, labels) in
                [(1, 1), (random.random_range(2..12), 1), (random.random_range(12..99), 1), (4, 3)]
            {
                let mut request = Nearest::new(Ids::default(), s, k);
                (request.all, request.kind) = (true, kind);
                if labels > 1 {
                    let ids = Vec::from_iter(0..rankings.len() as i64);
                    let names = (0..rankings.len()).map(|id| (id % labels).to_string()).collect();
                    request.labels = Some(Labels::Pairs(ids.into(), names));
                }
                let report = Request::Nearest(request).run(&oracle, &()).unwrap();
                let (rows, tied) = true_answer(&rankings, s, k, labels);
                let case = format!("seed {seed}, {kind:?}, s = {s}, k = {k}");
                assert_eq!(spell(&report), rows, "{case}");

                let note = report.notes.iter().map(ToString::to_string).find(|note| note.contains("tie"));
                assert_eq!(note.is_some(), !tied.is_empty(), "{case}");
                if let [first, _, ..] = tied[..] {
                    assert!(
                        note.unwrap().contains(&format!("\"{first}\" and {} more", tied.len() - 1)),
                        "{case}"
                    );
                }
            }
        }
    }
}

#[test]
fn sources_with_many_neighbours_get_together_what_each_gets_alone() {
    let hyperedges = with_hubs(&mut Pcg64::seed_from_u64(0), 3000);
    let oracle =
        oracle_of(Data::from_hyperedges(hyperedges.iter().map(|set| set.iter().map(|&id| id as i64))));
    for s in 1..=S_MAX {
        let mut request = Nearest::new(Ids::default(), s, 6);
        request.all = true;
        let together = spell(&Request::Nearest(request).run(&oracle, &()).unwrap());
        let alone = |source: usize| {
            spell(
                &Request::Nearest(Nearest::new(source.to_string().as_str(), s, 6)).run(&oracle, &()).unwrap(),
            )
        };
        assert_eq!(together, Vec::from_iter((0..hyperedges.len()).flat_map(alone)), "s = {s}");
    }
}
