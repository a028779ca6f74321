//! Finds [twins](crate::overlap::twins) that lie on different workers.
//!
//! Each list of vertices streams to the worker that its hash names, which sorts those that it gets into classes.

use crate::base::error::Result;
use crate::base::rows::Rows;
use crate::build::engine::mesh::Mesh;
use crate::build::engine::records;
use crate::build::engine::stream::Stream;
use crate::overlap::twins::{Twins, fingerprint};

/// The classes of twins that fell to one worker.
pub(super) struct Classes {
    /// The list that the members of each class have.
    pub(super) vertices: Rows,
    /// The members of each class, in rising order.
    pub(super) members: Rows,
}

/// Sorts every worker's `(hyperedge, vertices)` into classes. One without a twin is a class of one.
pub(super) fn classes<'a>(mesh: &mut Mesh, rows: impl Iterator<Item = (u32, &'a [u32])>) -> Result<Classes> {
    let mut twins = Twins::default();
    let mut memberships = Vec::new();
    let mut classify = |column: &[u32]| {
        for ([hyperedge], vertices) in records::all(column) {
            memberships.push((twins.class_of(vertices), hyperedge));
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
    let mut members = Rows::group(twins.vertices.len(), || memberships.iter().copied());
    members.merge_runs();
    Ok(Classes { vertices: twins.vertices, members })
}
