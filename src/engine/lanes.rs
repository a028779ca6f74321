//! What goes into a sweep and what comes out: the sources of its 64 lanes, and the distances from them.

use std::marker::PhantomData;
use std::rc::Rc;

use super::ids::{Id, Member, Piece};
use super::level::Level;
use crate::bits::ones;
use crate::id_set::IdSet;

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
pub(crate) enum Ledger {
    /// The distances of the members.
    Members(Distances),
    /// For each piece, the least distances of its junction's members on all workers; and who the sources are, by
    /// rising member. Where pieces are far fewer than members that takes less time and memory. It is for
    /// s = 1, which has no stars.
    Pieces { distances: Distances<Piece>, sources: Vec<Arrival> },
}

impl Ledger {
    pub(crate) fn of_members() -> Ledger {
        Ledger::Members(Distances::default())
    }

    /// For a sweep whose sources all lie in components that consist of these `members`.
    pub(crate) fn of_some_members(members: Rc<IdSet>) -> Ledger {
        Ledger::Members(Distances { only: Some(members), ..Distances::default() })
    }

    pub(crate) fn of_pieces() -> Ledger {
        Ledger::Pieces { distances: Distances::default(), sources: Vec::new() }
    }

    /// The distances in a ledger of members.
    pub(crate) fn into_distances(self) -> Distances {
        let Ledger::Members(distances) = self else { unreachable!("members were not asked for") };
        distances
    }

    /// The bits of the longest distance that it has room for.
    pub(crate) fn bits(&self) -> usize {
        match self {
            Ledger::Members(distances) => distances.planes.len(),
            Ledger::Pieces { distances, .. } => distances.planes.len(),
        }
    }

    /// Makes room for `distance`.
    pub(crate) fn extend_to(&mut self, distance: u32, level: &Level) {
        match self {
            Ledger::Members(distances) => distances.extend_to(distance, level.hyperedges.len()),
            Ledger::Pieces { distances, .. } => distances.extend_to(distance, level.pieces.len()),
        }
    }

    /// The lanes in which a member is a source, if this is a ledger of pieces.
    pub(crate) fn source_lanes(&self, member: Member) -> u64 {
        let Ledger::Pieces { sources, .. } = self else { return 0 };
        sources.binary_search_by_key(&member, |source| source.member).map_or(0, |at| sources[at].lanes)
    }

    /// Notes the members that lie at `distance`.
    #[inline]
    pub(super) fn record_arrivals(&mut self, arrivals: &[Arrival], distance: u32) {
        match self {
            Ledger::Members(distances) => {
                for bit in ones(distance.into()) {
                    let plane = &mut distances.planes[bit as usize];
                    for arrival in arrivals {
                        plane[place(&distances.only, arrival.member)] |= arrival.lanes;
                    }
                }
            }
            Ledger::Pieces { sources, .. } if distance == 0 => sources.extend_from_slice(arrivals),
            Ledger::Pieces { .. } => {}
        }
    }

    /// Notes the lanes that a piece passes on for the first time in the step for `distance`.
    #[inline]
    pub(super) fn record_news(&mut self, piece: Piece, lanes: u64, distance: u32) {
        if let Ledger::Pieces { distances, .. } = self {
            distances.record(piece, lanes, distance - 1);
        }
    }
}

/// The distances of a sweep, sliced by bit: bit `b` of member `m` in lane `i` is bit `i` of `planes[b][m]`.
/// There are as many planes as the longest distance needs, so distances have no limit.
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
        self.planes.resize_with(bits as usize, || vec![0; len]);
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

    /// The least distance of any of `members`, in every lane.
    pub(crate) fn least(&self, members: impl Iterator<Item = Member>) -> [u32; LANES as usize] {
        let mut least = vec![u64::MAX; self.planes.len()];
        let mut row = vec![0; self.planes.len()];
        for member in members {
            self.read(member, &mut row);
            lower(&mut least, &row);
        }
        let mut distances = [0; LANES as usize];
        for (bit, &lanes) in least.iter().enumerate() {
            for lane in ones(lanes) {
                distances[lane as usize] |= 1 << bit;
            }
        }
        distances
    }
}

/// Takes the lesser of two rows, lane by lane. A row has a word of each plane.
#[inline(always)]
pub(crate) fn lower(row: &mut [u64], other: &[u64]) {
    // A higher bit overrules what the lower ones said.
    let mut nearer = 0;
    for (&own, &other) in row.iter().zip(other) {
        nearer = own & !other | nearer & !(own ^ other);
    }
    for (own, &other) in row.iter_mut().zip(other) {
        *own ^= (*own ^ other) & nearer;
    }
}

/// The word whose byte `i` is bit `i` of eight `lanes`.
#[inline(always)]
pub(crate) fn spread(lanes: u8) -> u64 {
    const WORDS: [u64; 256] = {
        let mut table = [0; 256];
        let mut byte = 1;
        while byte < 256 {
            table[byte] = table[byte >> 1] << 8 | byte as u64 & 1;
            byte += 1;
        }
        table
    };
    WORDS[usize::from(lanes)]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_least_distance_is_taken_lane_by_lane() {
        let mut distances = Distances::default();
        distances.extend_to(6, 2);
        for (member, lane, distance) in [(0, 0, 4), (0, 63, 1), (1, 0, 3), (1, 63, 6)] {
            distances.record(Member(member), 1 << lane, distance);
        }
        let least = distances.least([Member(0), Member(1)].into_iter());
        assert_eq!((least[0], least[63], distances.get(Member(1), 63)), (3, 1, 6));
    }
}
