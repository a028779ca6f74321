//! The marks and the positions of the probes' targets, on all workers and under any cut.
//!
//! A target's label is the union of those of its holders, which may lie on any workers. Each worker sends the
//! union of its own, so the traffic is at most one label for each target and worker.

use super::probes::{Kind, ProbePair, Probes, Target};
use super::pruned::PrunedLabels;
use crate::base::error::Result;
use crate::base::rows::Rows;
use crate::build::engine::ids::{Id, Member};
use crate::build::engine::level::Level;
use crate::build::engine::mesh::Mesh;
use crate::build::engine::records;
use crate::build::pivots::{Contents, Positions, VertexHolders};
use crate::labels::{Cut, End, Evidence, Mark, Marks, Matcher, Position, Union};

/// A row or an item for each target.
pub(super) struct TargetLabels {
    /// This worker's holders of it.
    holders: Vec<Vec<usize>>,
    /// Its packed marks for all ranks that may stay unpruned, and the marks that it needs.
    unpruned: Rows,
    needed: Rows,
    /// If the members have them.
    pub(super) positions: Option<Vec<Position>>,
}

impl TargetLabels {
    pub(super) fn gather(
        mesh: &mut Mesh,
        level: &Level,
        contents: &Contents,
        labels: &PrunedLabels,
        probes: &Probes,
    ) -> Result<TargetLabels> {
        let holders = match &labels.vertices {
            Some(vertices) => vertex_holders(mesh, level, contents, vertices, &probes.targets)?,
            None => {
                let members = |target: &Target| target.members.iter().map(|member| member.index()).collect();
                probes.targets.iter().map(members).collect()
            }
        };
        let first_ranks = Cut::of_marks(labels.totals.most_unpruned(), labels.totals.most_unpruned());
        Ok(TargetLabels {
            unpruned: gather_marks(mesh, labels, probes, &holders, first_ranks)?,
            needed: holders.iter().map(|_| []).collect(),
            positions: labels
                .positions
                .as_ref()
                .map(|all| gather_positions(mesh, all, probes))
                .transpose()?,
            holders,
        })
    }

    /// Adds the marks that the targets need, once the `labels` are pruned.
    pub(super) fn gather_needed(
        &mut self,
        mesh: &mut Mesh,
        labels: &PrunedLabels,
        probes: &Probes,
    ) -> Result<()> {
        self.needed =
            gather_marks(mesh, labels, probes, &self.holders, Cut::of_marks(labels.totals.ranks(), 1))?;
        Ok(())
    }

    /// A function that gives the evidence which the reader would find for a pair, under a cut.
    pub(super) fn evidence(
        &self,
        labels: &PrunedLabels,
        probes: &Probes,
        cut: Cut,
    ) -> impl FnMut(&ProbePair) -> Evidence {
        let mut marks = Rows::default();
        for (unpruned, needed) in self.unpruned.iter().zip(self.needed.iter()) {
            let first = Mark::with_ranks(unpruned, 0..cut.unpruned);
            marks.push(first.iter().chain(Mark::with_ranks(needed, cut.unpruned..cut.pivots)).copied());
        }
        let positions = self.positions.as_ref().filter(|_| cut.remoteness);
        let mut matcher = Matcher::default();
        move |pair| {
            let end = |target: usize| {
                let marks = Marks::Packed(marks.row(target as u32));
                match (probes.targets[target].kind, labels.vertices.is_some()) {
                    (Kind::Hyperedge, false) => End::hyperedge(marks),
                    (Kind::Hyperedge, true) => End::through_vertices(marks, cut),
                    (Kind::Vertex, false) => End::set(marks),
                    (Kind::Vertex, true) => End::vertex(marks),
                }
            };
            let mut evidence = matcher.compare(end(pair.probe), end(pair.target));
            let is_exact = labels.regions[probes.targets[pair.target].region].is_exact(cut);
            evidence.lower = if is_exact { evidence.upper } else { evidence.lower.max(1) };
            if let Some(positions) = positions {
                evidence.add_positions(&positions[pair.probe], &positions[pair.target], cut.axes);
            }
            evidence
        }
    }
}

/// For each target, this worker's holders of it: a vertex itself, or the shared vertices of a hyperedge.
fn vertex_holders(
    mesh: &mut Mesh,
    level: &Level,
    contents: &Contents,
    vertices: &VertexHolders,
    targets: &[Target],
) -> Result<Vec<Vec<usize>>> {
    let mut holders = vec![Vec::new(); targets.len()];
    let mut outbox = mesh.outbox();
    for (place, target) in targets.iter().enumerate() {
        if target.kind == Kind::Vertex {
            holders[place].extend(vertices.find(target.id));
        } else if let Some(&member) = target.members.first() {
            for (owner, part) in contents.vertices.split(contents.of(level.hyperedges[member])) {
                records::put(&mut outbox[owner].ids, [place as u32], part);
            }
        }
    }
    for packet in mesh.exchange(outbox)? {
        for ([place], part) in records::all(&packet.ids) {
            holders[place as usize].extend(part.iter().filter_map(|&vertex| vertices.find(vertex)));
        }
    }
    Ok(holders)
}

/// The packed marks of each target under a cut, given this worker's `holders` of each.
fn gather_marks(
    mesh: &mut Mesh,
    labels: &PrunedLabels,
    probes: &Probes,
    holders: &[Vec<usize>],
    cut: Cut,
) -> Result<Rows> {
    let mut union = Union::default();
    let mut marks = Vec::new();
    let parts = probes.gather(mesh, |place| {
        for &holder in &holders[place] {
            marks.clear();
            labels.put_marks(holder, cut, &mut marks);
            union.add(Marks::Packed(&marks));
        }
        union.take(0, &mut marks);
        marks.clone()
    })?;

    let mut all = Rows::default();
    for (parts, target) in parts.iter().zip(&probes.targets) {
        for part in parts {
            union.add(Marks::Packed(part));
        }
        // A hyperedge is half a step beyond its vertices.
        union.take((labels.vertices.is_some() && target.kind == Kind::Hyperedge).into(), &mut marks);
        all.push(marks.iter().copied());
    }
    Ok(all)
}

fn gather_positions(mesh: &mut Mesh, positions: &Positions, probes: &Probes) -> Result<Vec<Position>> {
    let of_member =
        |&member: &Member| Position::of(positions.remoteness[member], positions.coordinates[member]);
    let parts = probes.gather(mesh, |place| {
        let members = &probes.targets[place].members;
        let Some(own) = members.iter().map(of_member).reduce(Position::join) else { return Vec::new() };
        let corners: [u32; 8] = bytemuck::cast([own.low, own.high]);
        [&[own.remoteness.into()], &corners[..]].concat()
    })?;
    let of_part = |part: &Vec<u32>| {
        let [low, high] = bytemuck::pod_read_unaligned(bytemuck::cast_slice(&part[1..]));
        Position { remoteness: part[0] as u8, low, high }
    };
    Ok(parts.iter().map(|parts| parts.iter().map(of_part).fold(Position::EMPTY, Position::join)).collect())
}
