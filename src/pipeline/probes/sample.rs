//! A sample of a level's regions that all workers hold, and the pairs that it makes.
//!
//! Each region has *targets* in proportion to its weight. Its first few are also *probes*, which are searched
//! from. A pair is a probe and a target of one region, so one sweep gives the true distances of thousands.

use std::ops::{Add, Range};

use super::vertices::Incidence;
use crate::cluster::Packet;
use crate::engine::ids::Member;
use crate::engine::lanes::Source;
use crate::engine::mesh::Mesh;
use crate::error::Result;
use crate::landmarks::cover::sliced::{self, Sliced};
use crate::landmarks::cover::{OUTSIDE, Regions, Set, Swept};
use crate::landmarks::draw;

/// About how many hyperedges of a level are targets, and how many of a region at least.
const TARGETS: usize = 1500;
const FEW_TARGETS: usize = 4;

/// What a target or a probe is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Kind {
    Hyperedge = 0,
    /// The hyperedges of one vertex within one region.
    Vertex = 1,
}

pub(crate) struct Target {
    pub(crate) region: usize,
    pub(crate) kind: Kind,
    /// The id of the hyperedge or the vertex.
    pub(crate) id: u32,
    /// This worker's hyperedges of it.
    pub(crate) members: Vec<Member>,
}

/// A probe and a target, by their places in [`Sample::targets`].
#[derive(Clone, Copy)]
pub(crate) struct ProbePair {
    pub(crate) probe: usize,
    pub(crate) target: usize,
    /// The true distance, which is not 0.
    pub(crate) distance: u32,
    /// The hyperedges of the level that the pair stands for.
    pub(crate) weight: f64,
    /// Divides the probes in two, so that each half can judge what was fitted to the other.
    pub(crate) in_odd_half: bool,
}

pub(crate) struct Sample {
    pub(crate) targets: Vec<Target>,
    /// For each region and [`Kind`], its places in `targets`, in a random order.
    places: Vec<[Range<usize>; 2]>,
    weights: Vec<f64>,
    /// For each [`Kind`], the lanes of its probes.
    lanes: [Range<u32>; 2],
}

impl Sample {
    /// Draws hyperedges, and takes the vertices of `incidences`. The probes of each [`Kind`] get these `lanes`.
    pub(crate) fn draw(
        mesh: &mut Mesh,
        regions: &Regions,
        incidences: &[Incidence],
        lanes: [Range<u32>; 2],
        seed: u64,
    ) -> Result<Sample> {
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
        Ok(Sample { targets, places, weights, lanes })
    }

    /// The place and the lane of each probe of one kind in a region.
    fn probes(&self, region: usize, kind: Kind) -> impl Iterator<Item = (usize, u32)> + use<> {
        self.places[region][kind as usize].clone().zip(self.lanes[kind as usize].clone())
    }

    /// Where this worker's probes start.
    pub(crate) fn sources(&self) -> Vec<Source> {
        let mut sources = Vec::new();
        for region in 0..self.places.len() {
            for (place, lane) in self.probes(region, Kind::Hyperedge).chain(self.probes(region, Kind::Vertex))
            {
                sources.extend(self.targets[place].members.iter().map(|&member| Source { lane, member }));
            }
        }
        sources
    }

    /// The distances of each target in the sweep that had [`Sample::sources`].
    pub(crate) fn distances(&self, mesh: &mut Mesh, swept: &Swept) -> Result<Sliced> {
        let sets = self.targets.iter().map(|target| match target.kind {
            Kind::Hyperedge => Set::from(&target.members[..]),
            Kind::Vertex => swept.set_of_vertex(target.id, &target.members),
        });
        swept.to_sets(mesh, &Vec::from_iter(sets))
    }

    /// About `wanted` pairs of a probe and a target of these kinds. Targets take the probes in turn.
    pub(crate) fn pairs(&self, distances: &Sliced, kinds: [Kind; 2], wanted: usize) -> Vec<ProbePair> {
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
                    let distance = sliced::distance(distances.row(target), lane);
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

/// How estimates fare, summed over the hyperedges that their pairs stand for.
#[derive(Clone, Copy, Debug, Default, serde::Serialize, serde::Deserialize)]
pub(crate) struct Errors {
    /// The absolute errors.
    pub(crate) steps: f64,
    /// The estimates that are not the true distance.
    pub(crate) misses: f64,
}

impl Add for Errors {
    type Output = Errors;

    fn add(self, other: Errors) -> Errors {
        Errors { steps: self.steps + other.steps, misses: self.misses + other.misses }
    }
}

impl Errors {
    pub(crate) fn note(&mut self, weight: f64, error: f64) {
        self.steps += weight * error;
        self.misses += if error > 0.0 { weight } else { 0.0 };
    }
}
