//! Random hypergraphs, and their distances straight from the definitions.

use std::collections::BTreeSet;

use hyperdist::Data;
use hyperdist::report::Kind;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use super::S_MAX;

/// Hyperedges are named by their positions, and vertices by their numbers.
pub struct Brute {
    pub hyperedges: Vec<BTreeSet<usize>>,
    pub vertices: usize,
    /// For each s from 1, the distance between each two hyperedges.
    tables: Vec<Vec<Vec<Option<u32>>>>,
}

impl Brute {
    /// Hyperedges that overlap their neighbours along a ring. Some are empty, repeated or wide, and the last
    /// vertex is in none.
    pub fn random(seed: u64) -> Brute {
        let mut random = Pcg64::seed_from_u64(seed);
        let ring = random.random_range(4..40);
        let mut hyperedges: Vec<BTreeSet<usize>> = Vec::new();
        for _ in 0..random.random_range(2..36) {
            let start = random.random_range(0..ring);
            let (size, span) = match random.random_range(0..12) {
                0 => (14, 12),
                _ => (random.random_range(0..7), 5),
            };
            hyperedges.push((0..size).map(|_| (start + random.random_range(0..span)) % ring).collect());
        }
        hyperedges.push(hyperedges[0].clone());
        let tables = (1..=S_MAX).map(|s| floyd_warshall(&hyperedges, s as usize)).collect();
        Brute { hyperedges, vertices: ring + 1, tables }
    }

    pub fn data(&self) -> Data {
        let hyperedges = self.hyperedges.iter().map(|vertices| vertices.iter().map(|&vertex| vertex as i64));
        Data::from_hyperedges(hyperedges).with_vertices(0..self.vertices as i64)
    }

    /// How many sources there are of a kind, and how many targets.
    pub fn counts(&self, kind: Kind) -> (usize, usize) {
        match kind {
            Kind::Edge => (self.hyperedges.len(), self.hyperedges.len()),
            Kind::Vertex => (self.vertices, self.vertices),
            _ => (self.vertices, self.hyperedges.len()),
        }
    }

    pub fn holders(&self, vertex: usize) -> impl Iterator<Item = usize> {
        (0..self.hyperedges.len()).filter(move |&hyperedge| self.hyperedges[hyperedge].contains(&vertex))
    }

    pub fn distance(&self, kind: Kind, source: usize, target: usize, s: u32) -> Option<u32> {
        match kind {
            Kind::Edge => self.tables[s as usize - 1][source][target],
            Kind::Vertex if source == target => Some(0),
            Kind::Vertex => {
                let to_holders =
                    self.holders(target).filter_map(|end| self.distance(Kind::VertexEdge, source, end, s));
                Some(1 + to_holders.min()?)
            }
            _ => self.holders(source).filter_map(|start| self.distance(Kind::Edge, start, target, s)).min(),
        }
    }

    /// The first member of a hyperedge's s-component, if it has s vertices.
    pub fn component(&self, hyperedge: usize, s: u32) -> Option<usize> {
        let first = (0..=hyperedge).find(|&other| self.distance(Kind::Edge, hyperedge, other, s).is_some());
        first.filter(|_| self.hyperedges[hyperedge].len() >= s as usize)
    }
}

fn floyd_warshall(hyperedges: &[BTreeSet<usize>], s: usize) -> Vec<Vec<Option<u32>>> {
    let all = 0..hyperedges.len();
    let direct = |a: usize, b: usize| match a == b {
        true => Some(0),
        false => (hyperedges[a].intersection(&hyperedges[b]).count() >= s).then_some(1),
    };
    let mut table: Vec<Vec<_>> = all.clone().map(|a| all.clone().map(|b| direct(a, b)).collect()).collect();
    for via in all.clone() {
        for a in all.clone() {
            for b in all.clone() {
                let detour = table[a][via].zip(table[via][b]).map(|(first, second)| first + second);
                table[a][b] = table[a][b].into_iter().chain(detour).min();
            }
        }
    }
    table
}
