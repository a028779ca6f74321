//! Brings the pruned labels of a sample's targets to all workers.
//!
//! A target's label is the union of those of its holders, which may lie on any workers. Each worker sends the
//! union of its own, so the traffic is at most one label for each target and worker.

use super::pruned::Pruned;
use crate::cluster::Packet;
use crate::engine::ids::Id;
use crate::engine::mesh::Mesh;
use crate::engine::records;
use crate::error::Result;
use crate::labels::{Cut, Union};
use crate::landmarks::cover::{Contents, Regions};
use crate::pipeline::probes::sample::{Kind, Target};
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
