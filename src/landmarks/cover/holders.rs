//! The shared vertices as the *holders* of labels at s = 1, where they are much fewer than the hyperedges.
//!
//! A hyperedge's label is then the union of its vertices' labels, half a step further out, and it stores only
//! their ids. After a sweep each worker takes, for every vertex, the least distances of its own hyperedges that
//! hold it, and sends them to the vertex's owner. That is one pass over the incidences, and one row for each
//! vertex and worker.

use super::contents::Contents;
use super::regions::{OUTSIDE, Regions, Shortlists};
use super::sliced::{self, Sliced, Swept};
use crate::engine::id_set::IdSet;
use crate::engine::ids::Member;
use crate::engine::mesh::Mesh;
use crate::error::Result;
use crate::prefetch::prefetch;

/// The members whose vertices' rows are fetched together.
const BATCH: usize = 128;

/// The vertices of a level's regions.
pub(crate) struct VertexHolders {
    /// The vertices of this worker's members, whoever owns them.
    touched: IdSet,
    /// How many of those each worker owns.
    sent: Vec<usize>,
    /// For each worker, the holders that it sends rows for, in its order.
    received: Vec<Vec<u32>>,
    /// The vertices that this worker owns, rising. A *holder* is a place in this list.
    pub(crate) vertices: Vec<u32>,
    /// The region of each holder.
    pub(crate) regions: Vec<u8>,
}

impl VertexHolders {
    /// Whether labels should lie on vertices: they are at most half as many as the hyperedges, and the lists of
    /// them leave at least half of the `lanes` that each hyperedge could have instead.
    pub(super) fn pay(regions: &Regions, contents: &Contents, lanes: u32) -> bool {
        let least_entries = contents.shared_incidences + contents.shared_vertices;
        regions.level.s == 1
            && 2 * contents.shared_vertices <= regions.population()
            && 2 * least_entries <= u64::from(lanes) * regions.population()
    }

    pub(super) fn new(mesh: &mut Mesh, regions: &Regions, contents: &Contents) -> Result<Self> {
        let count = contents.vertices.count();
        let mut region_of = vec![OUTSIDE; count as usize];
        for (member, region) in regions.members() {
            for &vertex in contents.of(regions.level.hyperedges[member]) {
                region_of[vertex as usize] = region as u8;
            }
        }
        let touched: Vec<u32> = (0..count).filter(|&vertex| region_of[vertex as usize] != OUTSIDE).collect();
        let mut outbox = mesh.outbox();
        for (owner, vertices) in contents.vertices.split(&touched) {
            outbox[owner].ids = vertices.to_vec();
            outbox[owner].bytes = vertices.iter().map(|&vertex| region_of[vertex as usize]).collect();
        }
        let sent = outbox.iter().map(|packet| packet.ids.len()).collect();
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
        let touched = IdSet::new(count as usize, touched);
        Ok(VertexHolders { touched, sent, received, vertices: own.to_vec(), regions: holder_regions })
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
            shortlists.offer(region.into(), contents.degree(vertex), vertex);
        }
        shortlists.finish(mesh)
    }

    /// For each holder, the least distances of the hyperedges that hold it.
    pub(crate) fn least(
        &self,
        mesh: &mut Mesh,
        regions: &Regions,
        contents: &Contents,
        swept: &Swept,
    ) -> Result<Sliced> {
        let mut own = Sliced::far(self.touched.len(), swept.width);
        let mut row = vec![0; swept.width];
        // A batch first finds its rows and starts to fetch them, so that the cache misses wait side by side.
        let mut batch: Vec<(Member, u32)> = Vec::new();
        let mut members = regions.members().peekable();
        while members.peek().is_some() {
            for (member, _) in members.by_ref().take(BATCH) {
                for &vertex in contents.of(regions.level.hyperedges[member]) {
                    let place = self.touched.rank(vertex);
                    prefetch(&own.row(place as usize)[0]);
                    batch.push((member, place));
                }
            }
            sliced::for_width(
                swept.width,
                #[inline(always)]
                |width| {
                    for (member, place) in batch.drain(..) {
                        swept.read(member, &mut row[..width]);
                        own.lower(place as usize, &row[..width]);
                    }
                },
            );
        }
        let mut outbox = mesh.outbox();
        let mut places = 0..;
        for (packet, &count) in outbox.iter_mut().zip(&self.sent) {
            packet.words.reserve_exact(count * swept.width);
            for place in places.by_ref().take(count) {
                packet.words.extend_from_slice(own.row(place));
            }
        }
        drop(own);

        let mut least = Sliced::far(self.vertices.len(), swept.width);
        for (packet, holders) in mesh.exchange(outbox)?.into_iter().zip(&self.received) {
            for (row, &holder) in packet.words.chunks_exact(swept.width).zip(holders) {
                least.lower(holder as usize, row);
            }
        }
        Ok(least)
    }

    /// The holder that is this vertex, if this worker has it.
    pub(crate) fn find(&self, vertex: u32) -> Option<usize> {
        self.vertices.binary_search(&vertex).ok()
    }
}
