//! Probes: searches from random hyperedges and vertices, which show true distances on the hypergraph being built.
//!
//! Each region has *targets* in proportion to its weight, and its first few are also the probes. A pair is a probe and a
//! target of one region, so one sweep gives the true distances of thousands. Every draw is a hash of the seed and an id,
//! all workers hold all targets, and their number does not grow with the hypergraph.

use std::ops::Range;

use super::sampled_vertices::Incidence;
use crate::base::error::Result;
use crate::build::cluster::Packet;
use crate::build::engine::ids::Member;
use crate::build::engine::lanes::Source;
use crate::build::engine::mesh::Mesh;
use crate::build::engine::records;
use crate::build::engine::sliced::{self, Sliced};
use crate::build::engine::swept::{Set, Swept};
use crate::build::landmarks::draw;
use crate::build::regions::{OUTSIDE, Regions};
use crate::labels::{Evidence, TrainingPair};

/// About how many hyperedges of a level are targets, and how many of a region at least.
const TARGETS: usize = 1500;
const FEW_TARGETS: usize = 4;
/// One in so many probes is a vertex.
const VERTEX_PROBES: u32 = 4;

/// What a target or a probe is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Hyperedge,
    /// The hyperedges of one vertex within one region.
    Vertex,
}

pub(super) struct Target {
    pub(super) region: usize,
    pub(super) kind: Kind,
    /// The id of the hyperedge or the vertex.
    pub(super) id: u32,
    /// This worker's hyperedges of it.
    pub(super) members: Vec<Member>,
}

/// A probe and a target, by their places in [`Probes::targets`].
#[derive(Clone, Copy)]
pub(super) struct ProbePair {
    pub(super) probe: usize,
    pub(super) target: usize,
    /// The true distance, which is not 0.
    pub(super) distance: u32,
    /// The hyperedges of the level that the pair stands for.
    pub(super) weight: f64,
    /// Divides the probes in two, so that each half can test what was fitted to the other.
    pub(super) in_odd_half: bool,
}

impl ProbePair {
    pub(super) fn with(&self, evidence: Evidence) -> TrainingPair {
        TrainingPair { evidence, distance: self.distance, weight: self.weight }
    }
}

pub(super) struct Probes {
    pub(super) targets: Vec<Target>,
    /// For each region and [`Kind`], its places in `targets`, in a random order.
    places: Vec<[Range<usize>; 2]>,
    weights: Vec<f64>,
    /// For each [`Kind`], the lanes of its probes.
    lanes: [Range<u32>; 2],
    /// A row for each target, once they are recorded.
    distances: Sliced,
}

impl Probes {
    /// Draws hyperedges, and takes the vertices of `incidences`. The probes get these `lanes`.
    pub(super) fn draw(
        mesh: &mut Mesh,
        regions: &Regions,
        incidences: &[Incidence],
        lanes: Range<u32>,
        seed: u64,
    ) -> Result<Probes> {
        let weights: Vec<f64> = regions.list.iter().map(|region| region.weight).collect();
        let total: f64 = weights.iter().sum();
        let share = |weight: f64| ((TARGETS as f64 * weight / total) as usize).max(FEW_TARGETS);
        let most = weights.iter().map(|&weight| share(weight)).max().unwrap_or(0);
        let hyperedges = regions.shuffled(mesh, most, seed)?;
        let mut vertices = vertex_targets(mesh, regions, incidences, seed)?.into_iter().peekable();

        let mut targets = Vec::new();
        let mut places = Vec::new();
        for (region, hyperedges) in hyperedges.into_iter().enumerate() {
            let first_hyperedge = targets.len();
            for hyperedge in hyperedges.into_iter().take(share(weights[region])) {
                let members = Vec::from_iter(regions.level.member(hyperedge));
                targets.push(Target { region, kind: Kind::Hyperedge, id: hyperedge.0, members });
            }
            let first_vertex = targets.len();
            while let Some(vertex) = vertices.next_if(|vertex| vertex.region == region) {
                targets.push(vertex);
            }
            places.push([first_hyperedge..first_vertex, first_vertex..targets.len()]);
        }
        let first_vertex = lanes.end - lanes.len() as u32 / VERTEX_PROBES;
        let lanes = [lanes.start..first_vertex, first_vertex..lanes.end];
        Ok(Probes { targets, places, weights, lanes, distances: Sliced::zeros(0, 0) })
    }

    /// The place and the lane of each probe of one kind in a region.
    fn probes(&self, region: usize, kind: Kind) -> impl Iterator<Item = (usize, u32)> + use<> {
        self.places[region][kind as usize].clone().zip(self.lanes[kind as usize].clone())
    }

    /// Where this worker's probes start.
    pub(super) fn sources(&self) -> Vec<Source> {
        let mut sources = Vec::new();
        for region in 0..self.places.len() {
            for (place, lane) in self.probes(region, Kind::Hyperedge).chain(self.probes(region, Kind::Vertex))
            {
                sources.extend(self.targets[place].members.iter().map(|&member| Source { lane, member }));
            }
        }
        sources
    }

    /// Keeps the distances of each target in the sweep that had [`Probes::sources`].
    pub(super) fn record(&mut self, mesh: &mut Mesh, swept: &Swept) -> Result<()> {
        let sets = self.targets.iter().map(|target| match target.kind {
            Kind::Hyperedge => Set::from(&target.members[..]),
            Kind::Vertex => swept.set_of_vertex(target.id, &target.members),
        });
        self.distances = swept.to_sets(mesh, &Vec::from_iter(sets))?;
        Ok(())
    }

    /// For each target, what all workers say of it. `own` is given its place, and may say nothing.
    pub(super) fn gather(
        &self,
        mesh: &mut Mesh,
        mut own: impl FnMut(usize) -> Vec<u32>,
    ) -> Result<Vec<Vec<Vec<u32>>>> {
        let mut packet = Packet::default();
        for place in 0..self.targets.len() {
            let part = own(place);
            if !part.is_empty() {
                records::put(&mut packet.ids, [place as u32], &part);
            }
        }
        let mut parts = vec![Vec::new(); self.targets.len()];
        for packet in mesh.broadcast(packet)? {
            for ([place], part) in records::all(&packet.ids) {
                parts[place as usize].push(part.to_vec());
            }
        }
        Ok(parts)
    }

    /// About `wanted` pairs of a probe and a target of these kinds. Targets take the probes in turn.
    pub(super) fn pairs(&self, kinds: [Kind; 2], wanted: usize) -> Vec<ProbePair> {
        let total: f64 = self.weights.iter().sum();
        let mut pairs = Vec::new();
        for (region, &weight) in self.weights.iter().enumerate() {
            let probes = Vec::from_iter(self.probes(region, kinds[0]));
            let targets = self.places[region][kinds[1] as usize].clone();
            let for_each_target =
                (wanted as f64 * weight / total / targets.len().max(1) as f64).round() as usize;
            let first = pairs.len();
            for (turn, target) in targets.enumerate() {
                for step in 0..for_each_target.max(1).min(probes.len()) {
                    let (probe, lane) = probes[(turn + step + 1) % probes.len()];
                    let distance = sliced::distance(self.distances.row(target), lane);
                    if distance > 0 {
                        pairs.push(ProbePair { probe, target, distance, weight, in_odd_half: lane % 2 == 1 });
                    }
                }
            }
            let count = (pairs.len() - first) as f64;
            for pair in &mut pairs[first..] {
                pair.weight /= count;
            }
        }
        pairs
    }
}

/// A target for each sampled vertex in each region that holds it, by region and then in a random order.
fn vertex_targets(
    mesh: &mut Mesh,
    regions: &Regions,
    incidences: &[Incidence],
    seed: u64,
) -> Result<Vec<Target>> {
    let mut own = Vec::new();
    let members = regions.level.members_of_rising(incidences.iter().map(|incidence| incidence.hyperedge));
    for (&Incidence { vertex, .. }, member) in incidences.iter().zip(members) {
        if let Some(member) = member.filter(|&member| regions.of(member) != OUTSIDE) {
            own.push(([regions.of(member).into(), vertex], member));
        }
    }
    own.sort_unstable();
    let ids = own.chunk_by(|a, b| a.0 == b.0).flat_map(|same| same[0].0).collect();
    let packets = mesh.broadcast(Packet { ids, ..Packet::default() })?;
    let mut all: Vec<[u32; 2]> =
        packets.iter().flat_map(|packet| packet.ids.as_chunks().0).copied().collect();
    all.sort_by_cached_key(|&[region, vertex]| (region, draw(seed, regions.level.s, vertex), vertex));
    all.dedup();
    let target = |key: [u32; 2]| {
        let same =
            own[own.partition_point(|entry| entry.0 < key)..].iter().take_while(|entry| entry.0 == key);
        let [region, id] = key;
        Target {
            region: region as usize,
            kind: Kind::Vertex,
            id,
            members: same.map(|entry| entry.1).collect(),
        }
    };
    Ok(all.into_iter().map(target).collect())
}
