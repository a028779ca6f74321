//! Writes the tables `labels` and `vertex_labels`.

use arrow_array::ArrayRef;

use super::labeller::Labelled;
use super::pruned::Pruned;
use crate::engine::components::Components;
use crate::engine::ids::{Id, Member, Per};
use crate::engine::mesh::Mesh;
use crate::engine::partition::Partition;
use crate::error::Result;
use crate::ids::Hyperedge;
use crate::labels::Cut;
use crate::landmarks::cover::{Contents, OUTSIDE};
use crate::pipeline::write::Writer;
use crate::store::{BlockKey, ShardWriter, Table, mark_bytes};

/// What the tables are made from. The lists are of the levels from 1 up.
pub(super) struct Source {
    pub(super) hyperedges: Vec<Per<Member, Hyperedge>>,
    pub(super) components: Vec<Components>,
    pub(super) labelled: Vec<Labelled>,
    pub(super) contents: Option<Contents>,
}

/// Writes this worker's shards. `step` is called after each level.
pub(super) fn tables(
    writer: &mut Writer,
    mesh: &Mesh,
    partition: &Partition,
    source: Source,
    step: &dyn Fn(),
) -> Result<()> {
    let own = partition.own();
    let mut last_levels = vec![0u8; own.len()];
    for Hyperedge(id) in source.hyperedges.iter().flat_map(Per::values) {
        last_levels[(id - own.start) as usize] += 1;
    }
    if let (Some(first), Some(contents)) = (source.labelled.first(), &source.contents) {
        vertex_labels(writer, mesh, first, &contents.vertices)?;
    }

    let mut shard = writer.create(Table::Labels)?;
    let bits = partition.block_bits;
    let levels = source.hyperedges.into_iter().zip(source.components).zip(source.labelled);
    for (((hyperedges, components), labelled), s) in levels.zip(1..) {
        let mut first = 0;
        for ids in hyperedges.values().chunk_by(|a, b| a.0 >> bits == b.0 >> bits) {
            mesh.check()?;
            let members: Vec<Member> = (first..first + ids.len() as u32).map(Member).collect();
            first += ids.len() as u32;
            let of = members.iter().map(|&member| components.of[member]);
            let mut columns = vec![
                ShardWriter::integers(ids.iter().map(|_| s)),
                ShardWriter::integers(ids.iter().map(|id| id.0)),
                ShardWriter::integers(of.clone().map(|component| components.ids[component].0)),
                ShardWriter::integers(of.map(|component| labelled.max_distances[component])),
                ShardWriter::integers(ids.iter().map(|id| last_levels[(id.0 - own.start) as usize].into())),
            ];
            columns.extend(lane_columns(&labelled, &members));
            columns.extend(pivot_columns(&labelled, &components, source.contents.as_ref(), &members, ids));
            shard.block(BlockKey(s, ids[0].0 >> bits), columns)?;
        }
        step();
    }
    writer.shards.push(shard.finish()?);
    Ok(())
}

/// The columns `width` and `distances`.
fn lane_columns(labelled: &Labelled, members: &[Member]) -> [ArrayRef; 2] {
    let mut bytes = Vec::new();
    let mut lengths = Vec::with_capacity(members.len());
    let mut widths = Vec::with_capacity(members.len());
    for &member in members {
        let start = bytes.len();
        widths.push(labelled.lanes.encode(member, &mut bytes));
        lengths.push(bytes.len() - start);
    }
    [ShardWriter::integers(widths), ShardWriter::binary(lengths, bytes)]
}

/// The columns `marks`, `via` and `remoteness`.
fn pivot_columns(
    labelled: &Labelled,
    components: &Components,
    contents: Option<&Contents>,
    members: &[Member],
    ids: &[Hyperedge],
) -> [ArrayRef; 3] {
    let mut marks = BinaryColumn::default();
    let mut via = BinaryColumn::default();
    let mut remoteness = vec![0; members.len()];
    for (row, (&member, &id)) in members.iter().zip(ids).enumerate() {
        if let (Some((labels, pivots)), Some(contents)) = (&labelled.pruned, contents)
            && labels.regions[components.of[member]] != OUTSIDE
        {
            if pivots.on_vertices {
                via.add_vertices(contents.of(id));
            } else {
                marks.add_marks(labels, member.index(), pivots.cut);
            }
            if let Some(all) = labels.remoteness.as_ref().filter(|_| pivots.cut.remoteness) {
                remoteness[row] = all[member].into();
            }
        }
        marks.end_row();
        via.end_row();
    }
    [marks.finish(), via.finish(), ShardWriter::integers(remoteness)]
}

/// Writes the table `vertex_labels`, if vertices hold the labels of the `first` level.
fn vertex_labels(writer: &mut Writer, mesh: &Mesh, first: &Labelled, partition: &Partition) -> Result<()> {
    let Some((labels, pivots)) = &first.pruned else { return Ok(()) };
    let Some(holders) = &labels.vertices else { return Ok(()) };
    let mut shard = writer.create(Table::VertexLabels)?;
    let bits = partition.block_bits;
    let mut first_holder = 0;
    for vertices in holders.vertices.chunk_by(|a, b| a >> bits == b >> bits) {
        mesh.check()?;
        let block = first_holder..first_holder + vertices.len();
        first_holder = block.end;
        let mut marks = BinaryColumn::default();
        for holder in block.clone() {
            marks.add_marks(labels, holder, pivots.cut);
            marks.end_row();
        }
        let components =
            holders.regions[block].iter().map(|&region| labels.region_ids[usize::from(region)].0);
        let columns = vec![
            ShardWriter::integers(vertices.iter().copied()),
            ShardWriter::integers(components),
            marks.finish(),
        ];
        shard.block(BlockKey(1, vertices[0] >> bits), columns)?;
    }
    writer.shards.push(shard.finish()?);
    Ok(())
}

/// The column `marks` or `via`.
#[derive(Default)]
struct BinaryColumn {
    bytes: Vec<u8>,
    /// The bytes in each row that has been ended, and in them all.
    lengths: Vec<usize>,
    ended: usize,
    marks: Vec<u32>,
}

impl BinaryColumn {
    #[inline]
    fn add_vertices(&mut self, vertices: &[u32]) {
        for vertex in vertices {
            self.bytes.extend(vertex.to_le_bytes());
        }
    }

    #[inline]
    fn add_marks(&mut self, labels: &Pruned, holder: usize, cut: Cut) {
        self.marks.clear();
        labels.marks(holder, cut, &mut self.marks);
        mark_bytes::encode(&self.marks, &mut self.bytes);
    }

    #[inline]
    fn end_row(&mut self) {
        self.lengths.push(self.bytes.len() - self.ended);
        self.ended = self.bytes.len();
    }

    fn finish(self) -> ArrayRef {
        ShardWriter::binary(self.lengths, self.bytes)
    }
}
