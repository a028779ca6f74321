//! What goes into a sweep and what comes out: the sources of its 64 lanes, and the distances from them.

use super::ids::{Member, Per};
use crate::bits::ones;

/// The number of searches in one sweep.
pub(crate) const LANES: u32 = u64::BITS;

/// Where a search starts. A lane may have several sources in one component.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Source {
    pub(crate) lane: u32,
    pub(crate) member: Member,
}

/// The distances of a sweep, sliced by bit: bit `b` of member `m` in lane `i` is bit `i` of `planes[b][m]`.
/// There are as many planes as the longest distance needs, so distances have no limit.
#[derive(Default)]
pub(crate) struct Distances {
    pub(crate) planes: Vec<Per<Member, u64>>,
}

impl Distances {
    /// The distance of a member in a lane; 0 if its component has no source there.
    #[inline]
    pub(crate) fn get(&self, member: Member, lane: u32) -> u32 {
        let bits = self.planes.iter().rev().map(|plane| (plane[member] >> lane & 1) as u32);
        bits.fold(0, |distance, bit| distance << 1 | bit)
    }

    /// The least distance of any of `members`, in every lane.
    pub(crate) fn least(&self, members: impl Iterator<Item = Member>) -> [u32; LANES as usize] {
        let mut least = vec![u64::MAX; self.planes.len()];
        for member in members {
            // From the highest bit down, the lanes where this member is nearer, and where it is farther.
            let mut nearer = 0;
            let mut farther = 0;
            for (least, plane) in least.iter_mut().zip(&self.planes).rev() {
                let bits = plane[member];
                let undecided = !(nearer | farther);
                nearer |= undecided & *least & !bits;
                farther |= undecided & bits & !*least;
                *least = bits & nearer | *least & !nearer;
            }
        }
        let mut distances = [0; LANES as usize];
        for (bit, &lanes) in least.iter().enumerate() {
            for lane in ones(lanes) {
                distances[lane as usize] |= 1 << bit;
            }
        }
        distances
    }

    /// Makes room for `distance`, for so many members.
    pub(super) fn extend_to(&mut self, distance: u32, members: usize) {
        let bits = u32::BITS - distance.leading_zeros();
        self.planes.resize_with(bits as usize, || Per::filled(members, 0));
    }

    #[inline]
    pub(super) fn record(&mut self, member: Member, lanes: u64, distance: u32) {
        for bit in ones(distance.into()) {
            self.planes[bit as usize][member] |= lanes;
        }
    }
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
