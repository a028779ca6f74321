//! A *region* is one of the few components of a level that all workers know of, by a number that they agree on.
//!
//! Pivots and probes are handled through lists that every worker holds. A limit on the regions keeps those small.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::rc::Rc;

use crate::base::error::Result;
use crate::base::ids::Hyperedge;
use crate::build::cluster::Packet;
use crate::build::engine::components::Components;
use crate::build::engine::ids::{Component, Member, Per};
use crate::build::engine::lanes::{Source, SweepOutput};
use crate::build::engine::level::Level;
use crate::build::engine::mesh::Mesh;
use crate::build::engine::swept::Swept;
use crate::build::landmarks::best::Scored;
use crate::build::landmarks::draw;

/// A level with distances of more bits than this is long and thin. Lanes serve it better than pivots: on 100,000
/// sequencing reads they halve the error, with a fifth of the searches.
const MAX_DISTANCE_BITS: usize = 10;
/// The most regions of a level: the number of one fits a byte, beside [`OUTSIDE`].
const MAX_REGIONS: usize = 255;
/// In place of a region's number: there is none.
pub(crate) const OUTSIDE: u8 = u8::MAX;

#[derive(Clone, Copy)]
pub(crate) struct Region {
    /// The lowest id in the component.
    pub(crate) id: Hyperedge,
    pub(crate) size: u32,
    /// The hyperedges that it stands for: its own, and in a sample a share of the components left out.
    pub(crate) weight: f64,
}

/// The regions of one level, by rising id.
pub(crate) struct Regions<'a> {
    pub(crate) level: &'a Rc<Level>,
    pub(crate) components: &'a Components,
    pub(crate) list: Vec<Region>,
    /// The region of each of this worker's components, or [`OUTSIDE`].
    pub(crate) numbers: Per<Component, u8>,
}

impl<'a> Regions<'a> {
    /// The largest of the `wanted` components.
    pub(crate) fn largest(
        mesh: &mut Mesh,
        level: &'a Rc<Level>,
        components: &'a Components,
        wanted: &dyn Fn(Component) -> bool,
    ) -> Result<Self> {
        let mut list = by_priority(mesh, components, wanted, &|region| region.size.into())?;
        list.truncate(MAX_REGIONS);
        Ok(Regions::new(level, components, list))
    }

    /// The `wanted` components, or if they are too many a sample of them in proportion to size. The weights are
    /// those of priority sampling (Duffield, Lund and Thorup, 2007), so weighted sums are unbiased.
    pub(crate) fn sampled(
        mesh: &mut Mesh,
        level: &'a Rc<Level>,
        components: &'a Components,
        wanted: &dyn Fn(Component) -> bool,
        seed: u64,
    ) -> Result<Self> {
        let priority = |region: &Region| {
            let uniform = (draw(seed, level.s, region.id.0) as f64 + 1.0) / u64::MAX as f64;
            f64::from(region.size) / uniform
        };
        let mut list = by_priority(mesh, components, wanted, &priority)?;
        let threshold = list.get(MAX_REGIONS).map_or(0.0, priority);
        list.truncate(MAX_REGIONS);
        for region in &mut list {
            region.weight = region.weight.max(threshold);
        }
        Ok(Regions::new(level, components, list))
    }

    fn new(level: &'a Rc<Level>, components: &'a Components, mut list: Vec<Region>) -> Self {
        list.sort_by_key(|region| region.id);
        let number = |id: &Hyperedge| list.binary_search_by_key(id, |region| region.id);
        let numbers = components.ids.map(|id| number(id).map_or(OUTSIDE, |number| number as u8));
        Regions { level, components, list, numbers }
    }

    /// The hyperedges of all regions, on all workers.
    pub(crate) fn population(&self) -> u64 {
        self.list.iter().map(|region| u64::from(region.size)).sum()
    }

    /// The number of a member's region, or [`OUTSIDE`].
    #[inline]
    pub(crate) fn of(&self, member: Member) -> u8 {
        self.numbers[self.components.of[member]]
    }

    /// This worker's members that lie in a region, each with its region's number.
    #[inline]
    pub(crate) fn members(&self) -> impl Iterator<Item = (Member, usize)> {
        let all = self.level.members().map(|member| (member, self.of(member)));
        all.filter(|&(_, region)| region != OUTSIDE).map(|(member, region)| (member, region.into()))
    }

    /// Sweeps the level from `sources`. If labels lie `on_vertices`, it keeps the distances of their pieces.
    pub(crate) fn sweep(&self, mesh: &mut Mesh, sources: &[Source], on_vertices: bool) -> Result<Swept> {
        Swept::from(mesh, self.level, self.components, sources, output_for(on_vertices), usize::MAX)
    }

    /// The same, unless it finds distances of more than [`MAX_DISTANCE_BITS`].
    pub(crate) fn sweep_unless_long(
        &self,
        mesh: &mut Mesh,
        sources: &[Source],
        on_vertices: bool,
    ) -> Result<Option<Swept>> {
        let output = output_for(on_vertices);
        let swept = Swept::from(mesh, self.level, self.components, sources, output, MAX_DISTANCE_BITS)?;
        Ok((swept.width <= MAX_DISTANCE_BITS).then_some(swept))
    }

    /// For each region, `count` of its hyperedges in a random order, or all that it has.
    pub(crate) fn shuffled(&self, mesh: &mut Mesh, count: usize, seed: u64) -> Result<Vec<Vec<Hyperedge>>> {
        self.best(mesh, count, |member| draw(seed, self.level.s, self.level.hyperedges[member].0) as u32)
    }

    /// For each region, its `count` hyperedges with the highest scores, the best first. It takes one pass.
    pub(crate) fn best(
        &self,
        mesh: &mut Mesh,
        count: usize,
        score: impl Fn(Member) -> u32,
    ) -> Result<Vec<Vec<Hyperedge>>> {
        let mut shortlists = Shortlists::new(self.list.len(), count);
        for (member, region) in self.members() {
            shortlists.add(region, score(member), self.level.hyperedges[member].0);
        }
        Ok(shortlists.finish(mesh)?.into_iter().map(|ids| ids.into_iter().map(Hyperedge).collect()).collect())
    }
}

/// The `wanted` components of all workers that have the highest priority, from the highest: one more than may
/// be regions, if there are so many.
fn by_priority(
    mesh: &mut Mesh,
    components: &Components,
    wanted: &dyn Fn(Component) -> bool,
    priority: &dyn Fn(&Region) -> f64,
) -> Result<Vec<Region>> {
    let region = |id: u32, size: u32| Region { id: Hyperedge(id), size, weight: size.into() };
    let keep_highest = |regions: &mut Vec<Region>| {
        // The bits of positive floats rise with them.
        regions.sort_by_cached_key(|region| (Reverse(priority(region).to_bits()), region.id));
        regions.truncate(MAX_REGIONS + 1);
    };
    let pack = |mut regions: Vec<Region>| {
        keep_highest(&mut regions);
        Packet {
            ids: regions.iter().flat_map(|region| [region.id.0, region.size]).collect(),
            ..Packet::default()
        }
    };
    let unpack =
        |packet: Packet| Vec::from_iter(packet.ids.as_chunks().0.iter().map(|&[id, size]| region(id, size)));
    let own = components.at_home().filter(|&component| wanted(component));
    let own = pack(own.map(|at| region(components.ids[at].0, components.sizes[at])).collect());
    Ok(unpack(mesh.combine(own, |packets| pack(packets.into_iter().flat_map(unpack).collect()))?))
}

/// Finds the ids with the highest scores in each region. The lowest id wins a tie.
pub(super) struct Shortlists {
    count: usize,
    /// For each region, the best so far, with the worst of them on top.
    best: Vec<BinaryHeap<Reverse<Scored>>>,
}

impl Shortlists {
    pub(super) fn new(regions: usize, count: usize) -> Self {
        Shortlists { count, best: vec![BinaryHeap::new(); regions] }
    }

    #[inline]
    pub(super) fn add(&mut self, region: usize, score: u32, id: u32) {
        self.add_scored(region, Scored::new(score, Hyperedge(id)));
    }

    #[inline]
    fn add_scored(&mut self, region: usize, scored: Scored) {
        let best = &mut self.best[region];
        if best.len() < self.count {
            best.push(Reverse(scored));
        } else if let Some(mut worst) = best.peek_mut().filter(|worst| worst.0 < scored) {
            *worst = Reverse(scored);
        }
    }

    /// The best of all workers for each region, the best first.
    pub(super) fn finish(self, mesh: &mut Mesh) -> Result<Vec<Vec<u32>>> {
        let mut lists = vec![Vec::new(); self.best.len()];
        let mut of_all = Shortlists::new(self.best.len(), self.count);
        let best = mesh.combine(self.pack(), |packets| {
            for (region, scored) in packets.into_iter().flat_map(Shortlists::unpack) {
                of_all.add_scored(region, scored);
            }
            of_all.pack()
        })?;
        for (region, scored) in Shortlists::unpack(best) {
            lists[region].push(scored.hyperedge().0);
        }
        Ok(lists)
    }

    /// Each entry with its region, the best of a region first.
    fn pack(self) -> Packet {
        let mut packet = Packet::default();
        for (best, region) in self.best.into_iter().zip(0..) {
            for Reverse(Scored(word)) in best.into_sorted_vec() {
                packet.ids.push(region);
                packet.words.push(word);
            }
        }
        packet
    }

    fn unpack(packet: Packet) -> impl Iterator<Item = (usize, Scored)> {
        packet.ids.into_iter().zip(packet.words).map(|(region, word)| (region as usize, Scored(word)))
    }
}

fn output_for(on_vertices: bool) -> SweepOutput {
    if on_vertices { SweepOutput::of_pieces() } else { SweepOutput::of_members() }
}
