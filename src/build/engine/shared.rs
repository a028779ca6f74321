//! Hyperedges as overlaps see them: only the vertices that they share, numbered by rising degree.
//!
//! Under a relative adjacency they keep their other vertices too, which come first. So a row's length is its size.

use super::mesh::Mesh;
use super::records;
use crate::base::error::Result;
use crate::base::ids::Hyperedge;
use crate::base::rows::Rows;
use crate::build::cluster::Packet;
use crate::overlap::{Adjacency, width};

/// The `wide_from` of a hyperedge that is narrow at every level.
pub(crate) const NEVER: u8 = u8::MAX;

/// So many of the highest vertices have their degrees in a table.
const POPULAR: u32 = 1 << 16;

/// About how many ids all workers together put in one [`Batch`], at most.
const BATCH_IDS: usize = 1 << 21;

/// One worker's hyperedges. A row is a hyperedge counted from this worker's first.
pub(crate) struct Shared {
    /// The id of row 0.
    pub(crate) first: u32,
    /// The vertices of each row, rising.
    pub(crate) rows: Rows,
    /// The first level at which each row is wide.
    pub(crate) wide_from: Vec<u8>,
    pub(crate) degrees: Degrees,
    pub(crate) adjacency: Adjacency,
}

impl Shared {
    #[inline]
    pub(crate) fn row_of(&self, hyperedge: Hyperedge) -> u32 {
        hyperedge.0 - self.first
    }

    #[inline]
    pub(crate) fn is_wide(&self, row: u32, s: u32) -> bool {
        u32::from(self.wide_from[row as usize]) <= s
    }

    /// The first level up to `s_max` at which a hyperedge of any worker is wide, or [`NEVER`].
    #[inline]
    pub(crate) fn first_wide_level(&self, vertices: &[u32], s_max: u32) -> u8 {
        let degrees = || self.degrees.sum(vertices);
        if self.adjacency.is_relative() {
            // At any level, a neighbour may need any of its subsets.
            let subsets = width::all_subsets(self.degrees.shared(vertices).len());
            return if width::is_wide(subsets, degrees()) { 1 } else { NEVER };
        }
        width::wide_from(vertices.len(), s_max, degrees).map_or(NEVER, |s| s as u8)
    }

    /// The length of a row.
    #[inline]
    pub(crate) fn size(&self, row: u32) -> u32 {
        self.rows.span(row).len() as u32
    }
}

/// Hyperedges of all workers, which every worker has in the same order.
pub(crate) struct Batch {
    packets: Vec<Packet>,
    /// Whatever its sender has to say of each.
    pub(crate) notes: Vec<u64>,
}

impl Batch {
    /// Broadcasts the next of this worker's `(row, note)`: at most `most`, and fewer if they are large.
    /// `None` once no worker has any.
    pub(crate) fn broadcast(
        mesh: &mut Mesh,
        shared: &Shared,
        rows: &mut dyn Iterator<Item = (u32, u64)>,
        most: usize,
    ) -> Result<Option<Batch>> {
        let mut packet = Packet::default();
        for (row, note) in rows.take(most) {
            records::put(&mut packet.ids, [], shared.rows.row(row));
            packet.words.push(note);
            if packet.ids.len() > BATCH_IDS / mesh.peers() {
                break;
            }
        }
        let packets = mesh.broadcast(packet)?;
        let notes: Vec<u64> = packets.iter().flat_map(|packet| &packet.words).copied().collect();
        Ok((!notes.is_empty()).then_some(Batch { packets, notes }))
    }

    /// The vertices of each.
    pub(crate) fn hyperedges(&self) -> Vec<&[u32]> {
        let all = self.packets.iter().flat_map(|packet| records::all::<0>(&packet.ids));
        all.map(|([], vertices)| vertices).collect()
    }
}

/// The vertices that have one degree: from `first_vertex` to that of the next run.
#[derive(Clone, Copy)]
pub(crate) struct DegreeRun {
    pub(crate) first_vertex: u32,
    pub(crate) degree: u32,
}

/// The degree of every vertex of the rows, in little memory.
pub(crate) struct Degrees {
    pub(crate) vertex_count: u32,
    first_shared: u32,
    runs: Vec<DegreeRun>,
    first_popular: u32,
    popular: Vec<u32>,
}

impl Degrees {
    pub(crate) fn new(vertex_count: u32, runs: Vec<DegreeRun>) -> Self {
        let first_popular = vertex_count.saturating_sub(POPULAR);
        let first_shared =
            runs.iter().find(|run| run.degree > 1).map_or(vertex_count, |run| run.first_vertex);
        let mut degrees = Degrees { vertex_count, first_shared, runs, first_popular, popular: Vec::new() };
        degrees.popular = (first_popular..vertex_count).map(|vertex| degrees.search(vertex)).collect();
        degrees
    }

    fn search(&self, vertex: u32) -> u32 {
        self.runs[self.runs.partition_point(|run| run.first_vertex <= vertex) - 1].degree
    }

    /// The sum of the degrees of `vertices`: what it costs to count their hyperedge's overlaps through the index.
    #[inline]
    pub(crate) fn sum(&self, vertices: &[u32]) -> u64 {
        let degree = |&vertex: &u32| match vertex.checked_sub(self.first_popular) {
            Some(place) => self.popular[place as usize],
            None => self.search(vertex),
        };
        vertices.iter().map(degree).map(u64::from).sum()
    }

    /// Those of some rising `vertices` that two hyperedges or more have.
    #[inline]
    pub(crate) fn shared<'a>(&self, vertices: &'a [u32]) -> &'a [u32] {
        match self.first_shared {
            0 => vertices,
            first => &vertices[vertices.partition_point(|&vertex| vertex < first)..],
        }
    }
}
