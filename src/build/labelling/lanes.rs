//! Lanes: every member's distances to the landmarks of its component, 64 lanes to a sweep.

use std::ops::Range;
use std::rc::Rc;

use crate::base::error::Result;
use crate::base::id_set::IdSet;
use crate::build::engine::components::Components;
use crate::build::engine::frontier::sweep_into;
use crate::build::engine::ids::{Component, Member, Per};
use crate::build::engine::lanes::{Distances, LANES, Source, SweepOutput};
use crate::build::engine::level::Level;
use crate::build::engine::mesh::Mesh;
use crate::build::engine::sliced;
use crate::build::landmarks::Landmarks;
use crate::store::{ByteRows, Column};

/// One worker's lanes of one level.
pub(super) struct Lanes {
    /// The members that have any lane. The `i`th of them has the entries `starts[i]..starts[i + 1]`.
    members: Rc<IdSet>,
    starts: Vec<usize>,
    /// Layer `k` holds byte `k` of every entry. There are as many as the longest distance needs.
    layers: Vec<Vec<u8>>,
}

impl Lanes {
    /// Searches from the landmarks.
    pub(super) fn search(
        mesh: &mut Mesh,
        level: &Rc<Level>,
        components: &Components,
        landmarks: &Landmarks,
    ) -> Result<Lanes> {
        let mut labels = Lanes::new(components, &landmarks.lanes);
        let mut sources = landmarks.sources.clone();
        sources.sort_unstable();
        let end = mesh.max(sources.last().map_or(0, |source| source.lane + 1).into())? as u32;
        let mut rest = &sources[..];
        for first in (0..end).step_by(LANES as usize) {
            let now;
            (now, rest) = rest.split_at(rest.partition_point(|source| source.lane < first + LANES));
            let now: Vec<Source> =
                now.iter().map(|&source| Source { lane: source.lane - first, ..source }).collect();
            let output = SweepOutput::of_some_members(Rc::clone(&labels.members));
            let distances = sweep_into(mesh, level, components, &now, output, usize::MAX)?.into_distances();
            labels.fill(first as usize, &distances);
        }
        Ok(labels)
    }

    /// Room for so many `lanes` in each component.
    pub(super) fn new(components: &Components, lanes: &Per<Component, u32>) -> Lanes {
        let with_lanes = || components.of.iter().filter(|&(_, &component)| lanes[component] > 0);
        let mut starts = vec![0];
        let mut end = 0;
        for (_, &component) in with_lanes() {
            end += lanes[component] as usize;
            starts.push(end);
        }
        let members = IdSet::new(components.of.len(), with_lanes().map(|(member, _)| member.0));
        Lanes { members: Rc::new(members), starts, layers: vec![vec![0; end]] }
    }

    /// Copies in the sweep that began with lane `first`, whose planes have just the members with lanes.
    fn fill(&mut self, first: usize, distances: &Distances) {
        for (planes, layer) in distances.planes.chunks(8).zip(0..) {
            if layer == self.layers.len() {
                self.layers.push(vec![0; self.layers[0].len()]);
            }
            for (place, span) in self.starts.windows(2).enumerate() {
                let start = span[1].min(span[0] + first);
                let entries = &mut self.layers[layer][start..span[1].min(start + LANES as usize)];
                for (entries, lane) in entries.chunks_mut(8).zip((0..).step_by(8)) {
                    let bytes = sliced::bytes(planes.iter().map(|plane| plane[place]), lane);
                    entries.copy_from_slice(&bytes.to_le_bytes()[..entries.len()]);
                }
            }
        }
    }

    /// A member's distance in each lane.
    pub(super) fn get(&self, member: Member) -> impl Iterator<Item = u32> {
        let entry =
            |at: usize| self.layers.iter().rev().fold(0, |high, layer| high << 8 | u32::from(layer[at]));
        self.span(member).map(entry)
    }

    #[inline]
    fn span(&self, member: Member) -> Range<usize> {
        if !self.members.contains(member.0) {
            return 0..0;
        }
        let place = self.members.rank(member.0) as usize;
        self.starts[place]..self.starts[place + 1]
    }

    /// The columns `width` and `distances` of a run of members.
    pub(super) fn columns(&self, members: Range<usize>) -> [Column<'static>; 2] {
        let mut widths = vec![1; members.len()];
        let mut distances = ByteRows::default();
        for (width, member) in widths.iter_mut().zip(members.map(|member| Member(member as u32))) {
            if self.members.contains(member.0) {
                *width = self.encode(member, &mut distances.bytes);
            }
            distances.end_row();
        }
        let are_narrow = self.layers.len() == 1;
        let widths =
            if are_narrow { Column::Same { value: 1, rows: widths.len() } } else { Column::Integers(widths) };
        [widths, Column::Binary(distances)]
    }

    /// Appends a member's distances as little-endian integers of the least width that holds them; returns it.
    #[inline]
    fn encode(&self, member: Member, bytes: &mut Vec<u8>) -> u32 {
        let span = self.span(member);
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
