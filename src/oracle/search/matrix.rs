//! Exact distances on a level of few junctions, through a matrix with a bit for each two that have a node in common.
//!
//! Hyperedges are `d` apart when the nearest of their junctions are `d - 1` such bits apart. A hop from a junction
//! is then a union of a few words, however many members it has. The matrix is made only if it has no more words than
//! the level has entries.

use super::graph::Graph;
use crate::base::bits::ones;

/// For each junction, a row with a bit for each one that it has a node in common with, itself included.
pub(crate) struct Matrix {
    row_words: usize,
    words: Vec<u64>,
}

/// The memory of a search through a [`Matrix`], which one thread can use again and again.
#[derive(Default)]
pub(crate) struct MatrixSearch {
    source: MatrixEnd,
    target: MatrixEnd,
    next: Vec<u64>,
}

/// The junctions that one end has reached, and those of them that it reached last.
#[derive(Default)]
struct MatrixEnd {
    reached: Vec<u64>,
    last: Vec<u32>,
}

impl Matrix {
    /// The steps that it takes to make the matrix of a graph, if that suits one.
    pub(crate) fn cost(graph: &Graph) -> Option<usize> {
        let row_words = graph.members.len().div_ceil(64);
        let suits = graph.links.is_none() && graph.members.len().saturating_mul(row_words) <= graph.entries();
        suits.then(|| graph.junctions.iter().map(|own| own.len() * own.len().min(row_words)).sum())
    }

    /// For a graph without links.
    pub(crate) fn new(graph: &Graph) -> Matrix {
        let row_words = graph.members.len().div_ceil(64);
        let mut words = vec![0; graph.members.len() * row_words];
        let mut own_bits = vec![0; row_words];
        for own in graph.junctions.iter() {
            let are_many = own.len() > row_words;
            if are_many {
                own_bits.fill(0);
                set_bits(&mut own_bits, own);
            }
            for &junction in own {
                let row = &mut words[junction as usize * row_words..][..row_words];
                if are_many { unite(row, &own_bits) } else { set_bits(row, own) }
            }
        }
        Matrix { row_words, words }
    }

    #[inline]
    fn row(&self, junction: u32) -> &[u64] {
        &self.words[junction as usize * self.row_words..][..self.row_words]
    }
}

impl MatrixSearch {
    /// The least distance from one of `sources` to one of `targets`, if it is within `limit`. The two have no
    /// hyperedge in common.
    ///
    /// The ends never have a junction in common, so the first hop that comes upon the other end gives the distance.
    pub(crate) fn distance(
        &mut self,
        graph: &Graph,
        matrix: &Matrix,
        sources: &[u32],
        targets: &[u32],
        limit: u32,
    ) -> Option<u32> {
        let MatrixSearch { source, target, next } = self;
        source.start(graph, matrix, sources);
        target.start(graph, matrix, targets);
        if meet(&source.reached, &target.reached) {
            return (limit > 0).then_some(1);
        }
        for distance in 2..=limit {
            let (near, far) = if source.last.len() <= target.last.len() {
                (&mut *source, &*target)
            } else {
                (&mut *target, &*source)
            };
            if near.last.is_empty() {
                break;
            }
            if near.last.iter().any(|&junction| meet(matrix.row(junction), &far.reached)) {
                return Some(distance);
            }
            if distance < limit {
                near.hop(matrix, next);
            }
        }
        None
    }
}

impl MatrixEnd {
    fn start(&mut self, graph: &Graph, matrix: &Matrix, hyperedges: &[u32]) {
        self.reached.clear();
        self.reached.resize(matrix.row_words, 0);
        for &hyperedge in hyperedges {
            set_bits(&mut self.reached, graph.junctions.row(hyperedge));
        }
        list_bits(&self.reached, &mut self.last);
    }

    /// Adds what lies next to the last junctions. `next` is room for that.
    fn hop(&mut self, matrix: &Matrix, next: &mut Vec<u64>) {
        next.clone_from(&self.reached);
        for &junction in &self.last {
            unite(next, matrix.row(junction));
        }
        for (new, reached) in next.iter_mut().zip(&mut self.reached) {
            *new ^= std::mem::replace(reached, *new);
        }
        list_bits(next, &mut self.last);
    }
}

#[inline]
fn set_bits(words: &mut [u64], bits: &[u32]) {
    for &bit in bits {
        words[bit as usize / 64] |= 1 << (bit % 64);
    }
}

fn list_bits(words: &[u64], bits: &mut Vec<u32>) {
    bits.clear();
    for (&word, first) in words.iter().zip((0..).step_by(64)) {
        bits.extend(ones(word).map(|bit| first + bit));
    }
}

#[inline]
fn unite(words: &mut [u64], other: &[u64]) {
    for (word, other) in words.iter_mut().zip(other) {
        *word |= other;
    }
}

/// Whether two sets have a bit in common.
#[inline]
fn meet(one: &[u64], other: &[u64]) -> bool {
    one.iter().zip(other).fold(0, |both, (a, b)| both | a & b) != 0
}
