//! The measures straight from their definitions, on a line graph that is stored whole.

use std::collections::BTreeMap;

use crate::common::Hypergraph;

/// The s-neighbours of each hyperedge.
pub struct LineGraph(Vec<Vec<usize>>);

/// The shortest walks from one hyperedge.
struct Walks {
    distances: Vec<Option<u32>>,
    counts: Vec<f64>,
    /// What it reaches, the nearest first.
    order: Vec<usize>,
}

/// The true measures of one hyperedge.
#[derive(Clone, Copy, Debug, Default)]
pub struct Measures {
    pub closeness: f64,
    pub mean_distance: f64,
    pub harmonic: f64,
    pub eccentricity: u32,
    /// The size of its component.
    pub component: usize,
}

impl LineGraph {
    pub fn new(graph: &Hypergraph, s: u32) -> LineGraph {
        let mut holders = BTreeMap::<u32, Vec<usize>>::new();
        for (e, vertices) in graph.0.iter().enumerate() {
            for &vertex in vertices {
                holders.entry(vertex).or_default().push(e);
            }
        }
        let neighbours = |e: usize| {
            let mut overlaps = vec![0; graph.0.len()];
            for &f in graph.0[e].iter().flat_map(|vertex| &holders[vertex]) {
                overlaps[f] += 1;
            }
            (0..graph.0.len()).filter(|&f| f != e && overlaps[f] >= s).collect()
        };
        LineGraph((0..graph.0.len()).map(neighbours).collect())
    }

    fn walks(&self, source: usize) -> Walks {
        let mut distances = vec![None; self.0.len()];
        let mut counts = vec![0.0; self.0.len()];
        let mut order = vec![source];
        (distances[source], counts[source]) = (Some(0), 1.0);
        let mut next = 0;
        while let Some(&e) = order.get(next) {
            let further = distances[e].map(|distance| distance + 1);
            for &f in &self.0[e] {
                if distances[f].is_none() {
                    distances[f] = further;
                    order.push(f);
                }
                if distances[f] == further {
                    counts[f] += counts[e];
                }
            }
            next += 1;
        }
        Walks { distances, counts, order }
    }

    pub fn measures(&self) -> Vec<Measures> {
        let measures = |source: usize| {
            let Walks { distances, order, .. } = self.walks(source);
            let others: Vec<f64> = order[1..].iter().filter_map(|&f| distances[f]).map(f64::from).collect();
            let Some(&farthest) = others.last() else {
                return Measures { component: 1, ..Measures::default() };
            };
            let mean_distance = others.iter().sum::<f64>() / others.len() as f64;
            Measures {
                closeness: 1.0 / mean_distance,
                mean_distance,
                harmonic: others.iter().map(|distance| 1.0 / distance).sum(),
                eccentricity: farthest as u32,
                component: order.len(),
            }
        };
        (0..self.0.len()).map(measures).collect()
    }

    /// Goes through every pair and every third hyperedge, so it takes cubic time.
    pub fn betweenness(&self) -> Vec<f64> {
        let walks: Vec<_> = (0..self.0.len()).map(|source| self.walks(source)).collect();
        let mut betweenness = vec![0.0; self.0.len()];
        for (source, from) in walks.iter().enumerate() {
            for (target, to) in walks[..source].iter().enumerate() {
                let Some(distance) = from.distances[target] else { continue };
                for &via in &from.order[1..] {
                    let (Some(before), Some(after)) = (from.distances[via], to.distances[via]) else {
                        continue;
                    };
                    if before >= distance {
                        break;
                    }
                    if before + after == distance {
                        betweenness[via] += from.counts[via] * to.counts[via] / from.counts[target];
                    }
                }
            }
        }
        betweenness
    }
}
