//! The shortest paths between sampled hyperedges, which `bestcover` and `betweenness` choose by.
//!
//! No path is listed. A hyperedge `e` lies on a shortest path from `u` to `v` exactly when
//! `d(u, e) + d(e, v) = d(u, v)`, and a sweep from the sample gives all three.

use std::rc::Rc;

use super::{best, random};
use crate::base::error::Result;
use crate::base::options::Options;
use crate::build::engine::components::Components;
use crate::build::engine::frontier::sweep;
use crate::build::engine::ids::{Component, Member, Per};
use crate::build::engine::lanes::{Distances, LANES, Source};
use crate::build::engine::level::Level;
use crate::build::engine::mesh::Mesh;

/// The most hyperedges sampled in a component. Scoring a member takes time in proportion to its square.
const MAX_SAMPLE: usize = 256;
/// A component of more hyperedges than this has a sample of one sweep.
const LARGE: u32 = 1 << 16;
/// Stands for the distance from a sampled hyperedge to itself, so that a path's ends don't count as on it.
const END: u32 = u32::MAX / 2;

/// The pairs among each component's sample.
pub(super) struct Paths<'a> {
    level: &'a Level,
    components: &'a Components,
    /// The size of each component's sample.
    samples: Per<Component, u32>,
    sweeps: Vec<Distances>,
    /// For each component, the distance of each pair `v < u` at `triangle(u) + v`, or 0 once it is covered.
    pairs: Per<Component, Vec<u32>>,
}

impl<'a> Paths<'a> {
    /// Samples the components that have lanes to fill.
    pub(super) fn sample(
        mesh: &mut Mesh,
        level: &'a Rc<Level>,
        components: &'a Components,
        lanes: &Per<Component, u32>,
        options: &Options,
    ) -> Result<Self> {
        let sample = |(&lanes, &size): (&u32, &u32)| {
            let most = if size > LARGE { LANES } else { MAX_SAMPLE as u32 };
            let share = (options.sample_fraction * f64::from(size)).ceil() as u32;
            if lanes == 0 { 0 } else { share.clamp(2, most) }
        };
        let samples: Per<Component, u32> =
            lanes.values().iter().zip(components.sizes.values()).map(sample).collect();
        let sampled = random::select(mesh, level, components, &samples, options.seed)?;
        let most = best::most_lanes(mesh, &samples)?;
        let mut sweeps = Vec::new();
        for number in 0..most.div_ceil(LANES) {
            let now = sampled.iter().filter(|source| source.lane / LANES == number);
            let now: Vec<_> = now.map(|&source| Source { lane: source.lane % LANES, ..source }).collect();
            sweeps.push(sweep(mesh, level, components, &now)?);
        }

        let pairs = samples.map(|&sample| vec![0; triangle(sample as usize)]);
        let mut paths = Paths { level, components, samples, sweeps, pairs };
        let mut words = Vec::new();
        for Source { lane, member } in sampled {
            words.extend(paths.tell(member, triangle(lane as usize)).take(lane as usize));
        }
        for (component, word) in components.routes.share(mesh, words)? {
            paths.pairs[component][(word >> 32) as usize] = word as u32;
        }
        Ok(paths)
    }

    /// A member's distances to the sample of its component.
    fn distances(&self, member: Member) -> impl Iterator<Item = u32> {
        let sample = self.samples[self.components.of[member]];
        let distance = move |lane: u32| self.sweeps[(lane / LANES) as usize].get(member, lane % LANES);
        (0..sample).map(distance).map(|distance| if distance == 0 { END } else { distance })
    }

    /// Those distances as words for the other workers, numbered from `first`.
    fn tell(&self, member: Member, first: usize) -> impl Iterator<Item = (Component, u64)> {
        let component = self.components.of[member];
        let word = move |(distance, at): (u32, u64)| (component, at << 32 | u64::from(distance));
        self.distances(member).zip(first as u64..).map(word)
    }

    /// Ranks a member by the uncovered pairs that it lies between, and then by a bound on its s-degree.
    pub(super) fn score(&self, member: Member) -> u32 {
        let pairs = &self.pairs[self.components.of[member]];
        let mut label = [0; MAX_SAMPLE];
        let mut between = 0;
        for (u, to_u) in self.distances(member).enumerate() {
            let earlier = label[..u].iter().zip(&pairs[triangle(u)..]);
            between += earlier.map(|(&to_v, &apart)| u32::from(to_u + to_v == apart)).sum::<u32>();
            label[u] = to_u;
        }
        between << 17 | self.level.degree_bound(&self.components.junction_sizes, member).min((1 << 17) - 1)
    }

    /// Drops the pairs that new landmarks lie between: this worker's `members`, and one at most in a component.
    pub(super) fn cover(&mut self, mesh: &mut Mesh, members: &[Member]) -> Result<()> {
        let words = members.iter().flat_map(|&member| self.tell(member, 0)).collect();
        for label in self.components.routes.share(mesh, words)?.chunk_by(|a, b| a.0 == b.0) {
            let pairs = &mut self.pairs[label[0].0];
            let via = |u: usize| label[..u].iter().map(move |to_v| label[u].1 as u32 + to_v.1 as u32);
            for (apart, via) in pairs.iter_mut().zip((0..label.len()).flat_map(via)) {
                if *apart == via {
                    *apart = 0;
                }
            }
        }
        Ok(())
    }
}

/// The number of pairs among so many.
fn triangle(count: usize) -> usize {
    count * count.saturating_sub(1) / 2
}
