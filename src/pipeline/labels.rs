//! The labels stage: every member's distances to the landmarks of its component, 64 lanes to a sweep.

use std::rc::Rc;

use super::probes::Probes;
use crate::engine::components::Components;
use crate::engine::frontier::sweep;
use crate::engine::lanes::{Distances, LANES, Source};
use crate::engine::level::Level;
use crate::engine::mesh::Mesh;
use crate::error::Result;
use crate::landmarks::Landmarks;

/// One worker's labels of one level.
pub(crate) struct Labels {
    /// Member `m` has the entries `starts[m]..starts[m + 1]`.
    starts: Vec<usize>,
    /// Layer `k` holds byte `k` of every entry. There are as many as the longest distance needs.
    layers: Vec<Vec<u8>>,
}

/// Searches from the landmarks, and from the probes in the lanes after theirs.
pub(crate) fn label(
    mesh: &mut Mesh,
    level: &Rc<Level>,
    components: &Components,
    landmarks: &Landmarks,
    probes: &mut Probes,
) -> Result<Labels> {
    let mut labels = Labels::new(components.of.values().iter().map(|&component| landmarks.lanes[component]));
    let mut sources = [&landmarks.sources[..], probes.sources()].concat();
    sources.sort_unstable();
    let lanes = mesh.max(sources.last().map_or(0, |source| source.lane + 1).into())? as u32;
    let mut rest = &sources[..];
    for first in (0..lanes).step_by(LANES as usize) {
        let now;
        (now, rest) = rest.split_at(rest.partition_point(|source| source.lane < first + LANES));
        let now: Vec<Source> =
            now.iter().map(|&source| Source { lane: source.lane - first, ..source }).collect();
        let distances = sweep(mesh, level, components, &now)?;
        labels.fill(first as usize, &distances);
        probes.observe(first, &distances);
    }
    Ok(labels)
}

impl Labels {
    fn new(lanes: impl Iterator<Item = u32>) -> Labels {
        let mut end = 0;
        let ends = lanes.map(|lanes| {
            end += lanes as usize;
            end
        });
        let starts: Vec<usize> = std::iter::once(0).chain(ends).collect();
        Labels { starts, layers: vec![vec![0; end]] }
    }

    /// Copies in the sweep that began with lane `first`.
    fn fill(&mut self, first: usize, distances: &Distances) {
        for (planes, layer) in distances.planes.chunks(8).zip(0..) {
            if layer == self.layers.len() {
                self.layers.push(vec![0; self.layers[0].len()]);
            }
            for (member, span) in self.starts.windows(2).enumerate().filter(|(_, s)| s[1] - s[0] > first) {
                let entries = &mut self.layers[layer][span[0] + first..span[1].min(span[0] + first + 64)];
                let mut bytes = [0u64; 8];
                for (plane, bit) in planes.iter().zip(0..) {
                    let groups = bytes
                        .iter_mut()
                        .zip(plane.values()[member].to_le_bytes())
                        .take(entries.len().div_ceil(8));
                    groups.for_each(|(bytes, lanes)| *bytes |= BITS_TO_BYTES[lanes as usize] << bit);
                }
                entries.copy_from_slice(&bytes.map(u64::to_le_bytes).as_flattened()[..entries.len()]);
            }
        }
    }

    /// A member's distance in each lane.
    pub(crate) fn get(&self, member: u32) -> impl Iterator<Item = u32> {
        let entry =
            |at: usize| self.layers.iter().rev().fold(0, |high, layer| high << 8 | u32::from(layer[at]));
        (self.starts[member as usize]..self.starts[member as usize + 1]).map(entry)
    }

    /// Appends a member's distances as little-endian integers of the least width that holds them; returns it.
    #[inline]
    pub(crate) fn encode(&self, member: u32, bytes: &mut Vec<u8>) -> u32 {
        let span = self.starts[member as usize]..self.starts[member as usize + 1];
        let in_use = |layer: &Vec<u8>| layer[span.clone()].iter().any(|&byte| byte != 0);
        let Some(last) = self.layers[1..].iter().rposition(in_use) else {
            bytes.extend_from_slice(&self.layers[0][span]);
            return 1;
        };
        let width = (last + 2).next_power_of_two();
        self.get(member).for_each(|distance| bytes.extend_from_slice(&distance.to_le_bytes()[..width]));
        width as u32
    }
}

/// For each byte, the word whose byte `i` is its bit `i`.
static BITS_TO_BYTES: [u64; 256] = {
    let (mut table, mut byte) = ([0; 256], 1);
    while byte < 256 {
        table[byte] = table[byte / 2] << 8 | (byte % 2) as u64;
        byte += 1;
    }
    table
};
