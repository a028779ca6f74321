//! Brings the pruned labels and the positions of a sample's targets to all workers.
//!
//! A target's label is the union of those of its holders, which may lie on any workers. Each worker sends the
//! union of its own, so the traffic is at most one label for each target and worker.

use super::pruned::Pruned;
use crate::cluster::Packet;
use crate::engine::ids::Id;
use crate::engine::mesh::Mesh;
use crate::engine::records;
use crate::error::Result;
use crate::labels::{AXES, Cut, Hull, Union};
use crate::landmarks::cover::{Contents, Positions, Regions};
use crate::pipeline::probes::sample::{Kind, ProbePair, Target};
use crate::rows::Rows;

/// For each target, its kind and this worker's holders whose labels make up its label.
pub(super) struct TargetHolders(Vec<(Kind, Vec<usize>)>);

impl TargetHolders {
    pub(super) fn find(
        mesh: &mut Mesh,
        regions: &Regions,
        contents: &Contents,
        labels: &Pruned,
        targets: &[Target],
    ) -> Result<Self> {
        let Some(vertices) = &labels.vertices else {
            let members =
                |target: &Target| (target.kind, target.members.iter().map(|member| member.index()).collect());
            return Ok(TargetHolders(targets.iter().map(members).collect()));
        };
        let mut holders = Vec::from_iter(targets.iter().map(|target| (target.kind, Vec::new())));
        let mut outbox = mesh.outbox();
        for (place, target) in targets.iter().enumerate() {
            if target.kind == Kind::Vertex {
                holders[place].1.extend(vertices.find(target.id));
            } else if let Some(&member) = target.members.first() {
                for (owner, part) in contents.vertices.split(contents.of(regions.level.hyperedges[member])) {
                    records::put(&mut outbox[owner].ids, [place as u32], part);
                }
            }
        }
        for packet in mesh.exchange(outbox)? {
            for ([place], part) in records::all(&packet.ids) {
                holders[place as usize].1.extend(part.iter().filter_map(|&vertex| vertices.find(vertex)));
            }
        }
        Ok(TargetHolders(holders))
    }

    /// The packed marks of each target under a cut. Targets that are not of these `kinds` get none.
    pub(super) fn gather(&self, mesh: &mut Mesh, labels: &Pruned, cut: Cut, kinds: &[Kind]) -> Result<Rows> {
        let mut union = Union::default();
        let mut marks = Vec::new();
        let mut own = Packet::default();
        for ((kind, holders), place) in self.0.iter().zip(0..) {
            if holders.is_empty() || !kinds.contains(kind) {
                continue;
            }
            for &holder in holders {
                marks.clear();
                labels.marks(holder, cut, &mut marks);
                union.add(&marks);
            }
            union.take(0, &mut marks);
            records::put(&mut own.ids, [place], &marks);
        }

        let packets = mesh.broadcast(own)?;
        let mut parts: Vec<Vec<&[u32]>> = vec![Vec::new(); self.0.len()];
        for ([place], part) in packets.iter().flat_map(|packet| records::all(&packet.ids)) {
            parts[place as usize].push(part);
        }
        let mut all = Rows::default();
        for (parts, (kind, _)) in parts.iter().zip(&self.0) {
            // A hyperedge is half a step beyond its vertices.
            let further = u16::from(labels.vertices.is_some() && *kind == Kind::Hyperedge);
            if let ([whole], 0) = (&parts[..], further) {
                all.push(whole.iter().copied());
                continue;
            }
            for part in parts {
                union.add(part);
            }
            union.take(further, &mut marks);
            all.push(marks.iter().copied());
        }
        Ok(all)
    }
}

/// For each target, the least remoteness of its hyperedges and the hull of their coordinates.
pub(super) struct TargetPositions(Vec<(u8, Hull)>);

impl TargetPositions {
    pub(super) fn gather(mesh: &mut Mesh, of_members: &Positions, targets: &[Target]) -> Result<Self> {
        let mut own = Packet::default();
        for (target, place) in targets.iter().zip(0..).filter(|(target, _)| !target.members.is_empty()) {
            let mut remoteness = u8::MAX;
            let mut hull = Hull::EMPTY;
            for &member in &target.members {
                remoteness = remoteness.min(of_members.remoteness[member]);
                hull = hull.join(Hull::of(of_members.coordinates[member]));
            }
            own.ids.extend([place, remoteness.into()]);
            own.bytes.extend_from_slice(bytemuck::cast_slice(&[hull.low, hull.high]));
        }
        let mut all = vec![(u8::MAX, Hull::EMPTY); targets.len()];
        for packet in mesh.broadcast(own)? {
            let points = bytemuck::cast_slice::<u8, i8>(&packet.bytes).as_chunks::<AXES>().0;
            for (&[place, remoteness], &[low, high]) in
                packet.ids.as_chunks().0.iter().zip(points.as_chunks().0)
            {
                let (least, hull) = all[place as usize];
                all[place as usize] = (least.min(remoteness as u8), hull.join(Hull { low, high }));
            }
        }
        Ok(TargetPositions(all))
    }

    #[inline]
    pub(super) fn remoteness(&self, target: usize) -> u32 {
        self.0[target].0.into()
    }

    /// What the first `axes` say of a pair.
    #[inline]
    pub(super) fn alignment(&self, pair: &ProbePair, axes: u32) -> [f32; 2] {
        self.0[pair.probe].1.alignment(&self.0[pair.target].1, axes)
    }
}
