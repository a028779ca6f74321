//! What goes into a sweep and what comes out: the sources of its 64 lanes, and the distances from them.

use std::marker::PhantomData;
use std::rc::Rc;

use super::ids::{Id, Member, Piece};
use super::level::Level;
use crate::base::bits::ones;
use crate::base::id_set::IdSet;

/// The number of searches in one sweep.
pub(crate) const LANES: u32 = u64::BITS;

/// Where a search starts. A lane may have several sources in one component.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Source {
    pub(crate) lane: u32,
    pub(crate) member: Member,
}

/// Lanes that have just reached a member.
#[derive(Clone, Copy, Default)]
pub(crate) struct Arrival {
    pub(super) member: Member,
    pub(super) lanes: u64,
}

impl Arrival {
    /// Sorts arrivals by member, and leaves one for each.
    pub(super) fn merge(arrivals: &mut Vec<Arrival>) {
        arrivals.sort_unstable_by_key(|arrival| arrival.member);
        arrivals.dedup_by(|later, kept| {
            let is_same = later.member == kept.member;
            if is_same {
                kept.lanes |= later.lanes;
            }
            is_same
        });
    }
}

/// What a sweep writes down.
#[derive(Clone)]
pub(crate) enum SweepOutput {
    /// The distances of the members.
    Members(Distances),
    /// For each piece, the least distances of its junction's members on all workers; and who the sources are, by
    /// rising member. Where pieces are far fewer than members that takes less time and memory. It is for
    /// s = 1, which has no stars.
    Pieces { distances: Distances<Piece>, sources: Vec<Arrival> },
}

impl SweepOutput {
    pub(crate) fn of_members() -> SweepOutput {
        SweepOutput::Members(Distances::default())
    }

    /// For a sweep whose sources all lie in components that consist of these `members`. With distances for all members,
    /// the build of threads-x12 takes 1.3 times the memory.
    pub(crate) fn of_some_members(members: Rc<IdSet>) -> SweepOutput {
        SweepOutput::Members(Distances { only: Some(members), ..Distances::default() })
    }

    pub(crate) fn of_pieces() -> SweepOutput {
        SweepOutput::Pieces { distances: Distances::default(), sources: Vec::new() }
    }

    /// The distances in an output of members.
    pub(crate) fn into_distances(self) -> Distances {
        let SweepOutput::Members(distances) = self else { unreachable!("members were not asked for") };
        distances
    }

    /// The bits of the longest distance that it has room for.
    pub(crate) fn bits(&self) -> usize {
        match self {
            SweepOutput::Members(distances) => distances.planes.len(),
            SweepOutput::Pieces { distances, .. } => distances.planes.len(),
        }
    }

    /// Makes room for `distance`.
    pub(crate) fn extend_to(&mut self, distance: u32, level: &Level) {
        match self {
            SweepOutput::Members(distances) => distances.extend_to(distance, level.hyperedges.len()),
            SweepOutput::Pieces { distances, .. } => distances.extend_to(distance, level.pieces.len()),
        }
    }

    /// The lanes in which a member is a source, if this is an output of pieces.
    pub(crate) fn source_lanes(&self, member: Member) -> u64 {
        let SweepOutput::Pieces { sources, .. } = self else { return 0 };
        sources.binary_search_by_key(&member, |source| source.member).map_or(0, |at| sources[at].lanes)
    }

    pub(super) fn is_of_pieces(&self) -> bool {
        matches!(self, SweepOutput::Pieces { .. })
    }

    /// Notes who the sources are.
    pub(super) fn record_sources(&mut self, sources: &[Source]) {
        let arrival = |source: &Source| Arrival { member: source.member, lanes: 1 << source.lane };
        let mut arrivals = sources.iter().map(arrival).collect();
        Arrival::merge(&mut arrivals);
        self.record_arrivals(&arrivals, 0);
    }

    /// Notes all distances in one lane: those of each member, or in an output of pieces, of each piece.
    pub(super) fn record_lane(&mut self, lane: u32, all: &[u32]) {
        match self {
            SweepOutput::Members(distances) => distances.record_lane(lane, all),
            SweepOutput::Pieces { distances, .. } => distances.record_lane(lane, all),
        }
    }

    /// Notes the members that lie at `distance`.
    #[inline]
    pub(super) fn record_arrivals(&mut self, arrivals: &[Arrival], distance: u32) {
        match self {
            SweepOutput::Members(distances) => {
                for bit in ones(distance.into()) {
                    let plane = &mut distances.planes[bit as usize];
                    for arrival in arrivals {
                        plane[place(&distances.only, arrival.member)] |= arrival.lanes;
                    }
                }
            }
            SweepOutput::Pieces { sources, .. } if distance == 0 => sources.extend_from_slice(arrivals),
            SweepOutput::Pieces { .. } => {}
        }
    }

    /// Notes the lanes that a piece passes on for the first time in the step for `distance`.
    #[inline]
    pub(super) fn record_news(&mut self, piece: Piece, lanes: u64, distance: u32) {
        if let SweepOutput::Pieces { distances, .. } = self {
            distances.record(piece, lanes, distance - 1);
        }
    }
}

/// The distances of a sweep, sliced by bit: bit `b` of member `m` in lane `i` is bit `i` of `planes[b][m]`.
/// There are as many planes as the longest distance needs, so distances have no limit.
#[derive(Clone)]
pub(crate) struct Distances<I = Member> {
    pub(crate) planes: Vec<Vec<u64>>,
    /// If the planes leave out all other ids.
    only: Option<Rc<IdSet>>,
    ids: PhantomData<I>,
}

/// Where an id lies in planes that have `only` some ids, or all.
#[inline(always)]
fn place(only: &Option<Rc<IdSet>>, id: impl Id) -> usize {
    only.as_ref().map_or(id.index(), |only| only.rank(id.number()) as usize)
}

impl<I> Default for Distances<I> {
    fn default() -> Self {
        Distances { planes: Vec::new(), only: None, ids: PhantomData }
    }
}

impl<I: Id> Distances<I> {
    /// Copies a word of each plane into `row`.
    #[inline(always)]
    pub(crate) fn read(&self, id: I, row: &mut [u64]) {
        let planes = &self.planes[..row.len()];
        let place = place(&self.only, id);
        for (word, plane) in row.iter_mut().zip(planes) {
            *word = plane[place];
        }
    }

    /// Makes room for `distance`, for so many ids.
    fn extend_to(&mut self, distance: u32, ids: usize) {
        let bits = u32::BITS - distance.leading_zeros();
        let len = self.only.as_ref().map_or(ids, |only| only.len());
        self.planes.resize_with(self.planes.len().max(bits as usize), || vec![0; len]);
    }

    fn record_lane(&mut self, lane: u32, all: &[u32]) {
        let some =
            self.only.as_ref().map(|only| Vec::from_iter(only.to_vec().iter().map(|&id| all[id as usize])));
        let distances = some.as_deref().unwrap_or(all);
        for (bit, plane) in self.planes.iter_mut().enumerate() {
            for (word, distance) in plane.iter_mut().zip(distances) {
                *word |= u64::from(distance >> bit & 1) << lane;
            }
        }
    }

    #[inline]
    fn record(&mut self, id: I, lanes: u64, distance: u32) {
        for bit in ones(distance.into()) {
            self.planes[bit as usize][place(&self.only, id)] |= lanes;
        }
    }
}

impl Distances {
    /// The distance of a member in a lane; 0 if its component has no source there.
    #[inline]
    pub(crate) fn get(&self, member: Member, lane: u32) -> u32 {
        let place = place(&self.only, member);
        let bits = self.planes.iter().rev().map(|plane| (plane[place] >> lane & 1) as u32);
        bits.fold(0, |distance, bit| distance << 1 | bit)
    }
}
