//! Finds the neighbours of a wide hyperedge among one worker's hyperedges.
//!
//! So that a link between two wide hyperedges is found once, they have an order, and only the hyperedges later than a
//! class of twins are counted. Narrow ones come after all. The index lists hyperedges by their places in that order, so
//! those to count are the tail of each list.
//!
//! A class takes time in proportion to those tails. Memory is an index of the incidences that can overlap one.

use crate::base::id_set::IdSet;
use crate::base::rows::Rows;
use crate::build::engine::shared::{NEVER, Shared};
use crate::overlap::Counter;
use crate::overlap::twins::fingerprint;

/// What wide hyperedges are ordered by. Twins are equal.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct OrderKey<'a> {
    wide_from: u8,
    /// Evens out the sizes of the stars.
    fingerprint: u32,
    vertices: &'a [u32],
}

impl<'a> OrderKey<'a> {
    fn new(wide_from: u8, vertices: &'a [u32]) -> Self {
        OrderKey { wide_from, fingerprint: fingerprint(vertices) as u32, vertices }
    }
}

pub(super) struct LaterNeighbours<'a> {
    shared: &'a Shared,
    /// The vertices that any wide hyperedge has.
    wanted: IdSet,
    /// The row at each place.
    rows: Vec<u32>,
    /// The key at each place that has a wide hyperedge.
    keys: Vec<OrderKey<'a>>,
    /// The places of each wanted vertex.
    index: Rows,
    counter: Counter,
    by_overlap: Vec<Vec<u32>>,
}

impl<'a> LaterNeighbours<'a> {
    pub(super) fn new(shared: &'a Shared, wanted: IdSet, s_max: u32) -> Self {
        let mut wide = Vec::new();
        let mut narrow = Vec::new();
        let mut row = 0;
        let sort_in = |wanted_vertices: u32| {
            match shared.wide_from[row as usize] {
                NEVER if wanted_vertices > 1 => narrow.push(row),
                NEVER => {}
                wide_from => wide.push((OrderKey::new(wide_from, shared.rows.row(row)), row)),
            }
            row += 1;
        };
        shared.rows.count_each(|vertex| wanted.contains(vertex), sort_in);
        wide.sort_unstable();
        let (keys, mut rows): (Vec<OrderKey>, Vec<u32>) = wide.into_iter().unzip();
        rows.extend(narrow);

        let index = Rows::group(wanted.len(), || {
            let vertices_at = |(&row, place)| shared.rows.row(row).iter().map(move |&vertex| (vertex, place));
            let incidences = rows.iter().zip(0..).flat_map(vertices_at);
            incidences
                .filter(|&(vertex, _)| wanted.contains(vertex))
                .map(|(vertex, place)| (wanted.rank(vertex), place))
        });
        let by_overlap = vec![Vec::new(); s_max as usize + 1];
        LaterNeighbours { shared, wanted, rows, keys, index, counter: Counter::default(), by_overlap }
    }

    /// The rows that are later than a class with these `vertices` and adjacent to it at `first_s`: a list for each overlap
    /// from `first_s` up, the last of which stands for s-max and more. The class is wide there.
    pub(super) fn of(&mut self, wide_from: u8, first_s: u32, vertices: &[u32]) -> &[Vec<u32>] {
        let key = OrderKey::new(wide_from, vertices);
        let later = self.keys.partition_point(|&other| other <= key) as u32..self.rows.len() as u32;
        let lists = vertices.iter().map(|&vertex| self.index.row(self.wanted.rank(vertex)));
        let size_at = |place: u32| self.shared.size(self.rows[place as usize]) as usize;
        let overlaps =
            self.counter.neighbours(lists, later, self.shared.adjacency.counted_at(first_s), size_at);

        self.by_overlap.iter_mut().for_each(Vec::clear);
        let s_max = self.by_overlap.len() - 1;
        for &mut (place, overlap) in overlaps {
            self.by_overlap[s_max.min(overlap as usize)].push(self.rows[place as usize]);
        }
        &self.by_overlap[first_s as usize..]
    }
}
