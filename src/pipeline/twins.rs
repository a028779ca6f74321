//! Finds the hyperedges that have the same list of vertices, wherever they are.

use xxhash_rust::xxh3::xxh3_64;

use crate::engine::mesh::Mesh;
use crate::engine::records;
use crate::error::Result;
use crate::rows::Rows;

/// The classes of twins that fell to one worker.
#[derive(Default)]
pub(super) struct Classes {
    /// The list that the members of each class have.
    pub(super) vertices: Rows,
    /// The members of each class, in rising order.
    pub(super) members: Rows,
}

/// A hash of a list that is the same on every host.
pub(super) fn fingerprint(vertices: &[u32]) -> u64 {
    let bytes: Vec<u8> = vertices.iter().flat_map(|vertex| vertex.to_le_bytes()).collect();
    xxh3_64(&bytes)
}

/// Sorts every worker's `(hyperedge, vertices)` into classes. One without a twin is a class of one.
pub(super) fn classes<'a>(mesh: &mut Mesh, rows: impl Iterator<Item = (u32, &'a [u32])>) -> Result<Classes> {
    let (mut outbox, peers) = (mesh.outbox(), mesh.peers() as u64);
    for (hyperedge, vertices) in rows {
        let hash = fingerprint(vertices);
        records::put(&mut outbox[((hash >> 32) % peers) as usize].ids, [hash as u32, hyperedge], vertices);
    }
    let packets = mesh.exchange(outbox)?;
    let rows = packets.iter().flat_map(|packet| records::all(&packet.ids));
    let mut rows: Vec<_> = rows.map(|([hash, hyperedge], vertices)| (hash, vertices, hyperedge)).collect();
    rows.sort_unstable();
    let mut classes = Classes::default();
    for class in rows.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)) {
        classes.vertices.push(class[0].1.iter().copied());
        classes.members.push(class.iter().map(|row| row.2));
    }
    Ok(classes)
}
