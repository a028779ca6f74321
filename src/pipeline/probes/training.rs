//! Teaches the estimator of lanes, from probes that ride in the lanes that the landmarks leave free.
//!
//! 1. [`Training::new`] draws *items* in the components whose lanes are not exact: hyperedges, and for each
//!    sampled vertex its hyperedges in one component. The first few items of each kind in a component are also
//!    its probes.
//! 2. The caller sweeps from [`Training::sources`] beside the landmarks, and shows every sweep to
//!    [`Training::observe`], which notes each item's distance from each probe.
//! 3. [`Training::collect`] sends the items, with those distances and their labels, to one worker.
//! 4. There [`Findings::fit`] pairs probes with items, and fits a model for each kind of query.
//!
//! A worker holds a few thousand items, each with a number for every lane.

use super::sample::Kind;
use super::vertices::Incidence;
use crate::cluster::Packet;
use crate::engine::components::Components;
use crate::engine::ids::{Component, Member, Per};
use crate::engine::lanes::{Distances, LANES, Source};
use crate::engine::level::Level;
use crate::engine::mesh::Mesh;
use crate::engine::records;
use crate::error::Result;
use crate::labels::{Calibration, Example, Fold, Model};
use crate::landmarks::draw;
use crate::options::{Estimator, Options};
use crate::sort_few::SortFew;

/// About how many hyperedges of a level are items, and how many at least.
const HYPEREDGES: u64 = 2000;
const FEW_HYPEREDGES: u64 = 64;
/// About how many pairs each model learns from: those of hyperedges, and those with a vertex.
const EDGE_PAIRS: usize = 20_000;
const VERTEX_PAIRS: usize = 3_000;
/// The samples shrink in proportion where labels have more lanes than this.
const FULL_LANES: u32 = 128;
/// A level whose sweep costs at most this gets a sweep of probes alone.
const SMALL_LEVEL: u64 = 1 << 18;

/// An item, as all workers know it. Items sort by component and kind, and then in a random order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Item {
    /// The component's lowest hyperedge.
    component: u32,
    kind: Kind,
    hash: u32,
    /// The id of the hyperedge or the vertex.
    id: u32,
}

impl Item {
    fn to_record(self) -> [u32; 4] {
        [self.component, self.kind as u32, self.hash, self.id]
    }

    fn from_record([component, kind, hash, id]: [u32; 4]) -> Item {
        let kind = if kind == Kind::Vertex as u32 { Kind::Vertex } else { Kind::Hyperedge };
        Item { component, kind, hash, id }
    }
}

/// The lanes of a level's probes, which follow those of its landmarks: first for hyperedges, then for vertices.
#[derive(Clone, Copy, Default)]
struct ProbeLanes {
    landmarks: u32,
    hyperedges: u32,
    vertices: u32,
}

impl ProbeLanes {
    /// Fills up the last sweep of the `landmarks`, after making room for some probes at least.
    fn after(landmarks: u32, level: &Level) -> ProbeLanes {
        let at_least = if level.cost <= SMALL_LEVEL { LANES * 3 / 2 } else { LANES / 4 };
        let free = (landmarks + at_least).next_multiple_of(LANES) - landmarks;
        ProbeLanes { landmarks, hyperedges: free - free / 4, vertices: free / 4 }
    }

    fn count(self) -> usize {
        (self.hyperedges + self.vertices) as usize
    }

    /// The probes of one kind, counted from the first probe.
    fn of(self, kind: Kind) -> std::ops::Range<usize> {
        match kind {
            Kind::Hyperedge => 0..self.hyperedges as usize,
            Kind::Vertex => self.hyperedges as usize..self.count(),
        }
    }

    /// What long labels divide the size of a sample by.
    fn thinning(self) -> u32 {
        self.landmarks.div_ceil(FULL_LANES).max(1)
    }
}

/// What one worker has of an item.
struct Part {
    item: Item,
    members: Vec<Member>,
    /// The least distance of those members from each probe.
    from_probes: Vec<u32>,
}

/// One worker's part in the training of one level.
#[derive(Default)]
pub(crate) struct Training {
    lanes: ProbeLanes,
    parts: Vec<Part>,
    sources: Vec<Source>,
}

impl Training {
    /// Draws the items of a level whose components have so many `lanes`.
    pub(crate) fn new(
        mesh: &mut Mesh,
        level: &Level,
        components: &Components,
        lanes: &Per<Component, u32>,
        incidences: &[Incidence],
        options: &Options,
    ) -> Result<Training> {
        let is_open = |component: Component| (1..components.sizes[component] - 1).contains(&lanes[component]);
        let open = components.at_home().filter(|&component| is_open(component));
        let population = mesh.sum(open.map(|component| u64::from(components.sizes[component])).sum())?;
        if options.estimator != Estimator::Calibrated || population == 0 {
            return Ok(Training::default());
        }
        let most_lanes = mesh.max(lanes.values().iter().copied().max().unwrap_or(0).into())?;
        let lanes = ProbeLanes::after(most_lanes as u32, level);

        let wanted = (HYPEREDGES / u64::from(lanes.thinning())).max(FEW_HYPEREDGES);
        let threshold = (u64::MAX / population).saturating_mul(wanted);
        let hash = |id: u32| draw(!options.seed, level.s, id);
        let mut drawn = Vec::new();
        let mut add = |kind: Kind, id: u32, member: Member| {
            let component = components.of[member];
            if is_open(component) {
                let component = components.ids[component].0;
                drawn.push((Item { component, kind, hash: hash(id) as u32, id }, member));
            }
        };
        for (member, hyperedge) in level.hyperedges.iter().filter(|(_, id)| hash(id.0) <= threshold) {
            add(Kind::Hyperedge, hyperedge.0, member);
        }
        let members = level.members_of_rising(incidences.iter().map(|incidence| incidence.hyperedge));
        for (incidence, member) in incidences.iter().zip(members) {
            if let Some(member) = member {
                add(Kind::Vertex, incidence.vertex, member);
            }
        }
        drawn.sort_few();

        let part = |same: &[(Item, Member)]| Part {
            item: same[0].0,
            members: same.iter().map(|&(_, member)| member).collect(),
            from_probes: vec![0; lanes.count()],
        };
        let parts: Vec<Part> = drawn.chunk_by(|a, b| a.0 == b.0).map(part).collect();
        Ok(Training { sources: probe_sources(mesh, &parts, lanes)?, lanes, parts })
    }

    /// Where this worker's probes start. Their lanes follow those of the landmarks.
    pub(crate) fn sources(&self) -> &[Source] {
        &self.sources
    }

    /// Notes the items' distances in the sweep that began with lane `first`.
    pub(crate) fn observe(&mut self, first: u32, sweep: &Distances) {
        for part in &mut self.parts {
            let least = sweep.least(part.members.iter().copied());
            for (distance, lane) in part.from_probes.iter_mut().zip(self.lanes.landmarks..) {
                if (first..first + LANES).contains(&lane) {
                    *distance = least[(lane - first) as usize];
                }
            }
        }
    }

    /// Sends the items to `worker`, where this returns them. `label` gives a member's distance in each lane.
    pub(crate) fn collect(
        self,
        mesh: &mut Mesh,
        label: &dyn Fn(Member) -> Vec<u32>,
        worker: usize,
    ) -> Result<Findings> {
        let mut outbox = mesh.outbox();
        for part in &self.parts {
            let mut fold = Fold::new(label(part.members[0]).len());
            for &member in &part.members {
                fold.add(label(member));
            }
            let values = [&part.from_probes[..], &fold.nearest, &fold.farthest].concat();
            records::put(&mut outbox[worker].ids, part.item.to_record(), &values);
        }
        Ok(Findings { packets: mesh.exchange(outbox)?, lanes: self.lanes })
    }
}

/// Gives a lane to the first items of each kind in each component, and returns this worker's members of them.
fn probe_sources(mesh: &mut Mesh, parts: &[Part], lanes: ProbeLanes) -> Result<Vec<Source>> {
    let ids = parts.iter().flat_map(|part| part.item.to_record()).collect();
    let packets = mesh.broadcast(Packet { ids, ..Packet::default() })?;
    let records = packets.iter().flat_map(|packet| packet.ids.as_chunks().0);
    let mut items: Vec<Item> = records.map(|&record| Item::from_record(record)).collect();
    items.sort_few();
    items.dedup();

    let mut sources = Vec::new();
    for Part { item, members, .. } in parts {
        let first =
            items.partition_point(|other| (other.component, other.kind) < (item.component, item.kind));
        let place = items[first..].partition_point(|other| other < item);
        if let Some(probe) = lanes.of(item.kind).nth(place) {
            let lane = lanes.landmarks + probe as u32;
            sources.extend(members.iter().map(|&member| Source { lane, member }));
        }
    }
    Ok(sources)
}

/// What the probes of one level found, on the worker that learns from it.
pub(crate) struct Findings {
    packets: Vec<Packet>,
    lanes: ProbeLanes,
}

/// An item whose parts from all workers have been joined.
struct Finding {
    item: Item,
    label: Fold,
    from_probes: Vec<u32>,
}

impl Findings {
    pub(crate) fn fit(self) -> Calibration {
        let findings = self.join();
        let model = |probe: Kind, target: Kind, pairs: usize| {
            Model::fit(&self.examples(&findings, probe, target, pairs / self.lanes.thinning() as usize))
        };
        Calibration {
            edge: model(Kind::Hyperedge, Kind::Hyperedge, EDGE_PAIRS),
            vertex_edge: model(Kind::Hyperedge, Kind::Vertex, VERTEX_PAIRS),
            vertex: model(Kind::Vertex, Kind::Vertex, VERTEX_PAIRS),
        }
    }

    /// The items, in their order.
    fn join(&self) -> Vec<Finding> {
        let records = self.packets.iter().flat_map(|packet| records::all(&packet.ids));
        let mut parts: Vec<(Item, &[u32])> =
            records.map(|(item, values)| (Item::from_record(item), values)).collect();
        parts.sort_few_by_key(|&(item, _)| item);
        let probes = self.lanes.count();
        let mut findings = Vec::new();
        for same in parts.chunk_by(|a, b| a.0 == b.0) {
            let (item, values) = same[0];
            let mut label = Fold::new((values.len() - probes) / 2);
            let mut distances = Fold::new(probes);
            for (_, values) in same {
                let (from_probes, extremes) = values.split_at(probes);
                let (nearest, farthest) = extremes.split_at(extremes.len() / 2);
                distances.add(from_probes.iter().copied());
                label.add(nearest.iter().copied());
                label.add(farthest.iter().copied());
            }
            findings.push(Finding { item, label, from_probes: distances.nearest });
        }
        findings
    }

    /// Pairs each item of the kind `target` with the same number of its component's probes, taken in turn.
    fn examples(&self, findings: &[Finding], probe: Kind, target: Kind, pairs: usize) -> Vec<Example> {
        let targets = findings.iter().filter(|finding| finding.item.kind == target).count();
        let for_each_target = pairs.div_ceil(targets.max(1));
        let mut examples = Vec::new();
        for component in findings.chunk_by(|a, b| a.item.component == b.item.component) {
            let of_kind = |kind: Kind| component.iter().filter(move |finding| finding.item.kind == kind);
            let probes: Vec<(&Finding, usize)> = of_kind(probe).zip(self.lanes.of(probe)).collect();
            let mut turns = probes.iter().cycle();
            for target in of_kind(target) {
                for &(probe, number) in turns.by_ref().take(for_each_target.min(probes.len())) {
                    let distance = target.from_probes[number];
                    if distance > 0 {
                        examples.push(Example { evidence: probe.label.compare(&target.label), distance });
                    }
                }
            }
        }
        examples
    }
}
