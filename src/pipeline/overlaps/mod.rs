//! The overlaps stage: the junctions of every level, without a line graph.
//!
//! Two hyperedges are s-adjacent exactly when a junction or a star of level s joins them. At s = 1 the
//! junctions are the rows of the vertex index. Above that, a hyperedge is *narrow* for as long as listing
//! its s-subsets is the cheaper way to its neighbours, and *wide* from then on. Which junctions are found
//! depends on the hypergraph alone, never on the number of workers.

mod narrow;
mod post;
mod shared;
mod wide;

use post::Post;
use shared::Shared;

use super::index::Hypergraph;
use super::write::JunctionWriter;
use crate::engine::level::Level;
use crate::engine::mesh::Mesh;
use crate::error::Result;

/// Finds this worker's share of each level from 1 up to the last that has a junction.
pub(crate) fn overlaps(
    mesh: &mut Mesh,
    hypergraph: Hypergraph,
    s_max: u32,
    writer: &mut JunctionWriter,
    step: &dyn Fn(),
) -> Result<Vec<Level>> {
    let Hypergraph { hyperedges, vertices } = hypergraph;
    let partition = &hyperedges.partition;
    let shared = Shared::new(mesh, hyperedges.rows, &vertices, s_max)?;
    let mut post = Post::new(mesh, partition, s_max);
    post.reserve(vertices.rows.ids().len());
    vertices.rows.iter().filter(|row| row.len() > 1).for_each(|row| post.junction(1, 1, row));
    drop(vertices);
    post.deliver(mesh)?;
    step();

    let mut found = |first_s: u32, last_s: u32, members: &[u32]| {
        post.junction(first_s, last_s, members);
        writer.push(first_s, last_s, members, &[])
    };
    narrow::junctions(mesh, &shared, partition.own(), s_max, &mut found)?;
    let classes = wide::classes(mesh, &shared, partition.own(), s_max, &mut found)?;
    post.deliver(mesh)?;
    step();

    let mut drafts = post.into_drafts();
    wide::stars(mesh, &shared, partition, &classes, &mut drafts, writer)?;
    drop((shared, classes));
    step();

    let last_s =
        mesh.max(drafts.iter().rposition(|draft| draft.junctions > 0).map_or(0, |at| at + 1) as u64)?;
    let levels = drafts.into_iter().zip(1..=last_s as u32);
    levels.map(|(draft, s)| mesh.check().map(|()| draft.finish(s, partition.own()))).collect()
}

/// How many times [`overlaps`] calls `step`, and once more for its end.
pub(crate) const STEPS: u64 = 4;
