//! Probe searches, which show the estimator true distances on the hypergraph being built.
//!
//! An *item* is a sampled hyperedge, or a sampled vertex's hyperedges in one component. The first few items
//! of each component are also searched from, in lanes that the landmarks leave free. The items of a level go
//! to one worker, which pairs them with the probes and fits the level's models. The samples are drawn by
//! hashing ids, and their size does not grow with the hypergraph.

use super::hypergraph::Hypergraph;
use super::labels::Labels;
use crate::cluster::Packet;
use crate::engine::components::Components;
use crate::engine::ids::{Component, Member};
use crate::engine::lanes::{Distances, LANES, Source};
use crate::engine::level::Level;
use crate::engine::mesh::Mesh;
use crate::engine::records;
use crate::error::Result;
use crate::ids::Hyperedge;
use crate::labels::{Calibration, Example, Fold, Model};
use crate::landmarks::{Landmarks, draw};
use crate::options::{Estimator, Options};

/// About how many hyperedges of a level are sampled, and how many vertices of the hypergraph.
const HYPEREDGES: u64 = 2000;
const VERTICES: u64 = 400;
/// Fewer vertices are sampled where they would have more incidences than this, but never too few to learn from.
const INCIDENCES: u64 = 40_000;
const FEW_VERTICES: u64 = 40;
/// About how many pairs each model learns from: those of hyperedges, and those with a vertex.
const EDGE_PAIRS: usize = 20_000;
const VERTEX_PAIRS: usize = 3_000;
/// The samples shrink in proportion where labels have more lanes than this.
const FULL_LANES: u32 = 128;
/// A level with at most this many entries in its junctions gets a sweep of probes alone.
const SMALL_LEVEL: u64 = 1 << 18;

/// A component's id, whether the item is a vertex, a hash that shuffles the items, and the item's id.
type Item = [u32; 4];

/// Samples vertices, the more often the higher their degree, and returns the `(hyperedge, vertex)` incidences
/// of this worker's hyperedges with them.
pub(crate) fn sample_vertices(mesh: &mut Mesh, of: &Hypergraph, options: &Options) -> Result<Vec<[u32; 2]>> {
    if options.estimator != Estimator::Calibrated || options.labels_only {
        return Ok(Vec::new());
    }
    let weight = |hyperedges: &[u32]| hyperedges.len().isqrt() as u64;
    let total = mesh.sum(of.vertices.rows.iter().map(weight).sum())?;
    let degrees = mesh.sum(of.vertices.rows.iter().map(|row| weight(row) * row.len() as u64).sum())?;
    let wanted = (INCIDENCES * total / degrees.max(1)).clamp(FEW_VERTICES, VERTICES);
    let mut outbox = mesh.outbox();
    for (hyperedges, vertex) in of.vertices.rows.iter().zip(of.vertices.partition.own()) {
        if !hyperedges.is_empty() && draw(options.seed, 0, vertex) % total < wanted * weight(hyperedges) {
            for (owner, part) in of.hyperedges.partition.split(hyperedges) {
                outbox[owner].ids.extend(part.iter().flat_map(|&hyperedge| [hyperedge, vertex]));
            }
        }
    }
    Ok(mesh.exchange(outbox)?.iter().flat_map(|packet| packet.ids.as_chunks().0).copied().collect())
}

/// One worker's part in the probes of one level.
#[derive(Default)]
pub(crate) struct Probes {
    /// This worker's members of each item, in the order of items.
    members: Vec<(Item, Member)>,
    sources: Vec<Source>,
    /// The probes' lanes: from `first_lane`, so many for hyperedges and then so many for vertices.
    first_lane: u32,
    lanes: [u32; 2],
    /// For each of this worker's items, its distance from each probe.
    distances: Vec<Vec<u32>>,
}

impl Probes {
    /// Samples the components whose labels are not exact.
    pub(crate) fn new(
        mesh: &mut Mesh,
        (level, components, landmarks): (&Level, &Components, &Landmarks),
        incidences: &[[u32; 2]],
        options: &Options,
    ) -> Result<Probes> {
        let is_open =
            |component: Component| (1..components.sizes[component] - 1).contains(&landmarks.lanes[component]);
        let open = components.at_home().filter(|&component| is_open(component));
        let population = mesh.sum(open.map(|component| u64::from(components.sizes[component])).sum())?;
        if options.estimator != Estimator::Calibrated || population == 0 {
            return Ok(Probes::default());
        }
        let first_lane = mesh.max(landmarks.lanes.values().iter().copied().max().unwrap_or(0).into())? as u32;
        let small = level.cost <= SMALL_LEVEL;
        let free =
            (first_lane + if small { LANES * 3 / 2 } else { LANES / 4 }).next_multiple_of(LANES) - first_lane;
        let lanes = [free - free / 4, free / 4];

        let wanted = HYPEREDGES / u64::from(first_lane.div_ceil(FULL_LANES));
        let threshold = (u64::MAX / population).saturating_mul(wanted.max(64));
        let hash = |id: u32| draw(!options.seed, level.s, id);
        let hyperedges = level.hyperedges.iter().filter(|(_, id)| hash(id.0) <= threshold);
        let vertices =
            incidences.iter().filter_map(|&[id, vertex]| Some((1, vertex, level.member(Hyperedge(id))?)));
        let mut members = Vec::new();
        for (kind, id, member) in hyperedges.map(|(member, id)| (0, id.0, member)).chain(vertices) {
            let component = components.of[member];
            if is_open(component) {
                members.push(([components.ids[component].0, kind, hash(id) as u32, id], member));
            }
        }
        members.sort_unstable();

        let ids: Vec<u32> = members.chunk_by(|a, b| a.0 == b.0).flat_map(|item| item[0].0).collect();
        let distances = vec![vec![0; free as usize]; ids.len() / 4];
        let packets = mesh.broadcast(Packet { ids, ..Packet::default() })?;
        let mut items: Vec<Item> =
            packets.iter().flat_map(|packet| packet.ids.as_chunks().0).copied().collect();
        items.sort_unstable();
        items.dedup();
        let source = |&(item, member): &(Item, Member)| {
            let first = items.partition_point(|other| other[..2] < item[..2]);
            let rank = items[first..].partition_point(|other| *other < item) as u32;
            (rank < lanes[item[1] as usize])
                .then_some(Source { lane: first_lane + item[1] * lanes[0] + rank, member })
        };
        let sources = members.iter().filter_map(source).collect();
        Ok(Probes { members, sources, first_lane, lanes, distances })
    }

    pub(crate) fn sources(&self) -> &[Source] {
        &self.sources
    }

    /// Notes the items' distances in the sweep that began with lane `first`.
    pub(crate) fn observe(&mut self, first: u32, sweep: &Distances) {
        for (item, distances) in self.members.chunk_by(|a, b| a.0 == b.0).zip(&mut self.distances) {
            let (least, lanes) =
                (sweep.least(item.iter().map(|entry| entry.1)), distances.iter_mut().zip(self.first_lane..));
            for (distance, lane) in lanes.filter(|(_, lane)| (first..first + LANES).contains(lane)) {
                *distance = least[(lane - first) as usize];
            }
        }
    }

    /// Sends the items to `worker`, where this returns them.
    pub(crate) fn collect(self, mesh: &mut Mesh, labels: &Labels, worker: usize) -> Result<Findings> {
        let mut outbox = mesh.outbox();
        for (item, distances) in self.members.chunk_by(|a, b| a.0 == b.0).zip(&self.distances) {
            let mut fold = Fold::new(labels.get(item[0].1.0).count());
            item.iter().for_each(|entry| fold.add(labels.get(entry.1.0)));
            let values = [&distances[..], &fold.nearest, &fold.farthest].concat();
            records::put(&mut outbox[worker].ids, item[0].0, &values);
        }
        Ok(Findings { packets: mesh.exchange(outbox)?, first_lane: self.first_lane, lanes: self.lanes })
    }
}

/// What the probes of one level found, on the worker that learns from it.
pub(crate) struct Findings {
    packets: Vec<Packet>,
    first_lane: u32,
    lanes: [u32; 2],
}

/// An item whose parts from all workers have been joined.
struct Finding {
    item: Item,
    label: Fold,
    from_probes: Vec<u32>,
}

impl Findings {
    pub(crate) fn fit(self) -> Calibration {
        let mut parts: Vec<_> =
            self.packets.iter().flat_map(|packet| records::all::<4>(&packet.ids)).collect();
        parts.sort_unstable_by_key(|part| part.0);
        let probes = (self.lanes[0] + self.lanes[1]) as usize;
        let join = |parts: &[(Item, &[u32])]| {
            let lanes = (parts[0].1.len() - probes) / 2;
            let (mut label, mut from_probes) = (Fold::new(lanes), Fold::new(probes));
            for (_, values) in parts {
                from_probes.add(values.iter().copied());
                values[probes..].chunks(lanes).for_each(|extreme| label.add(extreme.iter().copied()));
            }
            Finding { item: parts[0].0, label, from_probes: from_probes.nearest }
        };
        let findings: Vec<Finding> = parts.chunk_by(|a, b| a.0 == b.0).map(join).collect();
        let model = |probe, target, pairs: usize| {
            let pairs = pairs / self.first_lane.div_ceil(FULL_LANES).max(1) as usize;
            Model::fit(&self.examples(&findings, probe, target, pairs))
        };
        Calibration {
            edge: model(0, 0, EDGE_PAIRS),
            vertex_edge: model(0, 1, VERTEX_PAIRS),
            vertex: model(1, 1, VERTEX_PAIRS),
        }
    }

    /// Pairs each item of one kind with the same number of its component's probes of a kind, taken in turn.
    fn examples(&self, findings: &[Finding], probe: u32, target: u32, pairs: usize) -> Vec<Example> {
        let each = pairs.div_ceil(findings.iter().filter(|finding| finding.item[1] == target).count().max(1));
        let mut examples = Vec::new();
        for component in findings.chunk_by(|a, b| a.item[0] == b.item[0]) {
            let of_kind = |kind: u32| component.iter().filter(move |finding| finding.item[1] == kind);
            let lanes = (0..self.lanes[probe as usize]).map(|rank| (probe * self.lanes[0] + rank) as usize);
            let probes: Vec<_> = of_kind(probe).zip(lanes).collect();
            let mut turns = probes.iter().cycle();
            for target in of_kind(target) {
                for &(probe, lane) in turns.by_ref().take(each.min(probes.len())) {
                    let distance = target.from_probes[lane];
                    if distance > 0 {
                        examples.push(Example { evidence: probe.label.compare(&target.label), distance });
                    }
                }
            }
        }
        examples
    }
}
