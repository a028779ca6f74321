//! The shared vertices as the *holders* of labels at s = 1, where they are much fewer than the hyperedges.
//!
//! A hyperedge's label is then the union of its vertices' labels, half a step further out, and it stores only
//! their ids. A sweep keeps the distances of the level's pieces, which are those of the vertices, and the home of each
//! sends one row to the vertex's owner. On primary-school that takes two thirds off the error.

use super::contents::Contents;
use crate::base::error::Result;
use crate::base::id_set::IdSet;
use crate::build::engine::ids::{Per, Piece};
use crate::build::engine::mesh::Mesh;
use crate::build::engine::sliced::Sliced;
use crate::build::engine::swept::Swept;
use crate::build::regions::{OUTSIDE, Regions, Shortlists};

/// The vertices of a level's regions.
pub(crate) struct VertexHolders {
    /// For each worker, the pieces at home here whose vertices it owns.
    sent: Vec<Vec<Piece>>,
    /// For each worker, the holders that it sends rows for, in its order.
    received: Vec<Vec<u32>>,
    /// The vertices that this worker owns, rising. A *holder* is a place in this list.
    pub(crate) vertices: Vec<u32>,
    /// The region of each holder.
    pub(crate) regions: Vec<u8>,
}

impl VertexHolders {
    /// Whether the shared vertices are few enough to hold the labels of so many hyperedges, or of more.
    pub(crate) fn are_few(shared_vertices: u64, hyperedges: u64) -> bool {
        2 * shared_vertices <= hyperedges
    }

    /// Whether labels should lie on vertices: they are few, and the lists of them leave at least half of the `lanes`
    /// that each hyperedge could have instead.
    pub(super) fn pay(regions: &Regions, contents: &Contents, lanes: u32) -> bool {
        let least_entries = contents.shared_incidences + contents.shared_vertices;
        regions.level.s == 1
            && VertexHolders::are_few(contents.shared_vertices, regions.population())
            && 2 * least_entries <= u64::from(lanes) * regions.population()
    }

    pub(super) fn new(mesh: &mut Mesh, regions: &Regions, contents: &Contents) -> Result<Self> {
        let count = contents.vertices.count();
        let level = regions.level;
        level.find_memberships(&contents.rows, count as usize);
        let mut is_at_home = Per::filled(level.pieces.len(), true);
        for piece in level.routes.mirrors() {
            is_at_home[piece] = false;
        }
        let mut sent = vec![Vec::new(); mesh.peers()];
        let mut outbox = mesh.outbox();
        for (piece, &vertex) in level.vertices.iter().filter(|&(piece, _)| is_at_home[piece]) {
            let region = level.pieces.of(piece).next().map_or(OUTSIDE, |member| regions.of(member));
            if region != OUTSIDE {
                let owner = contents.vertices.owner(vertex);
                sent[owner].push(piece);
                outbox[owner].ids.push(vertex);
                outbox[owner].bytes.push(region);
            }
        }
        let packets = mesh.exchange(outbox)?;

        let own = IdSet::new(count as usize, packets.iter().flat_map(|packet| packet.ids.iter().copied()));
        let mut holder_regions = vec![OUTSIDE; own.len()];
        let mut received = Vec::new();
        for packet in packets {
            let holders: Vec<u32> = packet.ids.iter().map(|&vertex| own.rank(vertex)).collect();
            for (&holder, region) in holders.iter().zip(packet.bytes) {
                holder_regions[holder as usize] = region;
            }
            received.push(holders);
        }
        Ok(VertexHolders { sent, received, vertices: own.to_vec(), regions: holder_regions })
    }

    /// For each region, its `count` vertices of highest degree, the highest first.
    pub(super) fn most_popular(
        &self,
        mesh: &mut Mesh,
        regions: &Regions,
        contents: &Contents,
        count: usize,
    ) -> Result<Vec<Vec<u32>>> {
        let mut shortlists = Shortlists::new(regions.list.len(), count);
        for (&vertex, &region) in self.vertices.iter().zip(&self.regions) {
            shortlists.add(region.into(), contents.degree(vertex), vertex);
        }
        shortlists.finish(mesh)
    }

    /// For each holder, the least distances of the hyperedges that hold it.
    pub(crate) fn least(&self, mesh: &mut Mesh, swept: &Swept) -> Result<Sliced> {
        let mut outbox = mesh.outbox();
        for (packet, pieces) in outbox.iter_mut().zip(&self.sent) {
            packet.words = vec![0; pieces.len() * swept.width];
            for (row, &piece) in packet.words.chunks_exact_mut(swept.width).zip(pieces) {
                swept.read_piece(piece, row);
            }
        }
        let mut least = Sliced::zeros(self.vertices.len(), swept.width);
        for (packet, holders) in mesh.exchange(outbox)?.into_iter().zip(&self.received) {
            for (row, &holder) in packet.words.chunks_exact(swept.width).zip(holders) {
                least.row_mut(holder as usize).copy_from_slice(row);
            }
        }
        Ok(least)
    }

    /// The sum of the degrees of this worker's holders.
    pub(crate) fn incidences(&self, contents: &Contents) -> u64 {
        self.vertices.iter().map(|&vertex| u64::from(contents.degree(vertex))).sum()
    }

    /// The holder that is this vertex, if this worker has it.
    pub(crate) fn find(&self, vertex: u32) -> Option<usize> {
        self.vertices.binary_search(&vertex).ok()
    }
}
