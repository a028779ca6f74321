//! Finds *twins*, the hyperedges that have the same list of vertices, wherever they are.
//!
//! Each list streams to the worker that its hash names, which keeps one copy of each distinct list.

use hashbrown::HashTable;
use xxhash_rust::xxh3::xxh3_64;

use crate::engine::mesh::Mesh;
use crate::engine::records;
use crate::engine::stream::Stream;
use crate::error::Result;
use crate::rows::Rows;

/// The classes of twins that fell to one worker.
pub(super) struct Classes {
    /// The list that the members of each class have.
    pub(super) vertices: Rows,
    /// The members of each class, in rising order.
    pub(super) members: Rows,
}

/// A hash of a list that is the same on every host.
pub(super) fn fingerprint(vertices: &[u32]) -> u64 {
    if cfg!(target_endian = "little") {
        return xxh3_64(bytemuck::cast_slice(vertices));
    }
    xxh3_64(&vertices.iter().flat_map(|vertex| vertex.to_le_bytes()).collect::<Vec<u8>>())
}

/// Sorts every worker's `(hyperedge, vertices)` into classes. One without a twin is a class of one.
pub(super) fn classes<'a>(mesh: &mut Mesh, rows: impl Iterator<Item = (u32, &'a [u32])>) -> Result<Classes> {
    let mut lists = Rows::default();
    let mut class_by_list = HashTable::<u32>::new();
    let mut memberships = Vec::new();
    let mut classify = |column: &[u32]| {
        for ([hyperedge], vertices) in records::all(column) {
            let is_same = |&class: &u32| lists.row(class) == vertices;
            let entry =
                class_by_list.entry(fingerprint(vertices), is_same, |&class| fingerprint(lists.row(class)));
            let class = *entry.or_insert(lists.len() as u32).get();
            if class as usize == lists.len() {
                lists.push(vertices.iter().copied());
            }
            memberships.push((class, hyperedge));
        }
    };
    let mut stream = Stream::open(mesh, "Twins", &mut classify);
    for (hyperedge, vertices) in rows {
        // The table at the other end goes by the hash's highest and lowest bits.
        let worker = (fingerprint(vertices) >> 28) as u32 as usize % mesh.peers();
        stream.put(worker, [hyperedge], vertices);
        stream.flow(mesh)?;
    }
    stream.close(mesh)?;
    let mut members = Rows::group(lists.len(), || memberships.iter().copied());
    members.merge_runs();
    Ok(Classes { vertices: lists, members })
}
