//! Writes the table `labels`.

use super::Writer;
use crate::engine::components::Components;
use crate::engine::ids::{Component, Member, Per};
use crate::engine::mesh::Mesh;
use crate::engine::partition::Partition;
use crate::error::Result;
use crate::ids::Hyperedge;
use crate::pipeline::labels::Labels;
use crate::store::{BlockKey, ShardWriter, Table};

/// What the labels table holds of one level.
pub(crate) struct Labelled {
    /// The ids of the level's members.
    pub(crate) hyperedges: Per<Member, Hyperedge>,
    pub(crate) components: Components,
    /// For each component, a bound on its distances.
    pub(crate) max_distances: Per<Component, u32>,
    pub(crate) labels: Labels,
}

/// Writes the table `labels` from the levels from 1 up. `step` is called after each.
pub(crate) fn write(
    writer: &mut Writer,
    mesh: &Mesh,
    partition: &Partition,
    levels: Vec<Labelled>,
    step: impl Fn(),
) -> Result<()> {
    let (mut shard, own) = (writer.create(Table::Labels)?, partition.own());
    let mut last_levels = vec![0u8; own.len()];
    for Hyperedge(id) in levels.iter().flat_map(|level| level.hyperedges.values()) {
        last_levels[(id - own.start) as usize] += 1;
    }
    for (Labelled { hyperedges, components, max_distances, labels }, s) in levels.into_iter().zip(1..) {
        let (mut first, bits) = (0, partition.block_bits);
        for ids in hyperedges.values().chunk_by(|a, b| a.0 >> bits == b.0 >> bits) {
            mesh.check()?;
            let members = first..first + ids.len() as u32;
            first = members.end;
            let (mut bytes, mut lengths, mut widths) = (Vec::new(), Vec::new(), Vec::new());
            for member in members.clone() {
                let start = bytes.len();
                widths.push(labels.encode(member, &mut bytes));
                lengths.push(bytes.len() - start);
            }
            let of = members.map(|member| components.of[Member(member)]);
            let columns = vec![
                ShardWriter::integers(ids.iter().map(|_| s)),
                ShardWriter::integers(ids.iter().map(|id| id.0)),
                ShardWriter::integers(of.clone().map(|component| components.ids[component].0)),
                ShardWriter::integers(of.map(|component| max_distances[component])),
                ShardWriter::integers(ids.iter().map(|id| last_levels[(id.0 - own.start) as usize].into())),
                ShardWriter::integers(widths),
                ShardWriter::binary(lengths, bytes),
            ];
            shard.block(BlockKey(s, ids[0].0 >> bits), columns)?;
        }
        step();
    }
    writer.shards.push(shard.finish()?);
    Ok(())
}
