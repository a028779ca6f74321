//! The distances from a few sources to many hyperedges, which bound all other distances.
//!
//! By the triangle inequality, two hyperedges are no further apart than the sum
//! of their distances from a source, and one's eccentricity differs from the source's by at most its distance (Takes
//! and Kosters 2013). Up to 128 sources take one sweep, and 4 bytes for each source and target.

use super::sweeps::Sweeper;
use crate::base::error::Result;
use crate::base::parallel;
use crate::oracle::sweep::{Lanes, SOURCES_PER_SWEEP};

/// The number of distances that one sweep should stay within.
const ENTRIES: usize = 1 << 24;
const NO_ROW: u32 = u32::MAX;

/// What a search from one source has found.
#[derive(Clone)]
pub(super) struct SourceDistances {
    /// The greatest distance from the source, to a target or not.
    pub(super) eccentricity: u32,
    /// The distance to each target.
    pub(super) distances: Vec<u32>,
}

/// Searches from sources, and keeps its memory from one component to the next.
pub(super) struct SourceSearch {
    /// The row of each hyperedge that is a target at the moment.
    rows: Vec<u32>,
}

impl SourceSearch {
    pub(super) fn new(hyperedges: usize) -> SourceSearch {
        SourceSearch { rows: parallel::filled(NO_ROW, hyperedges) }
    }

    /// The distances from each of at most 128 sources. They and the distinct `targets` are all of one component.
    pub(super) fn run(
        &mut self,
        sweeper: &Sweeper,
        sources: &[u32],
        targets: &[u32],
    ) -> Result<Vec<SourceDistances>> {
        for (&target, row) in targets.iter().zip(0..) {
            self.rows[target as usize] = row;
        }
        let unsearched =
            |_| SourceDistances { eccentricity: 0, distances: parallel::filled(0, targets.len()) };
        let mut found = Vec::from_iter(sources.iter().map(unsearched));
        let swept = sweeper.layers(sources, &mut |distance, layer| {
            let mut arrived = 0;
            for (hyperedge, lanes) in layer.iter() {
                arrived |= lanes;
                let row = self.rows[hyperedge as usize];
                if row != NO_ROW {
                    for_each_lane(lanes, |lane| found[lane].distances[row as usize] = distance);
                }
            }
            for_each_lane(arrived, |lane| found[lane].eccentricity = distance);
        });
        for &target in targets {
            self.rows[target as usize] = NO_ROW;
        }
        swept.map(|()| found)
    }
}

#[inline]
fn for_each_lane(mut lanes: Lanes, mut visit: impl FnMut(usize)) {
    while lanes != 0 {
        visit(lanes.trailing_zeros() as usize);
        lanes &= lanes - 1;
    }
}

/// How many sources there is room for, with so many targets. It is at least 2.
pub(super) fn width_for(targets: usize) -> usize {
    (ENTRIES / targets.max(1)).clamp(2, SOURCES_PER_SWEEP)
}

/// The `count` of `ids` that have the least keys, the least first. Ties go to the lower id.
pub(super) fn least<Key: Ord + Send>(ids: &[u32], count: usize, key: impl Fn(u32) -> Key + Sync) -> Vec<u32> {
    /// The ids that one task chooses from.
    const CHUNK: usize = 1 << 16;
    let cut = |mut keyed: Vec<(Key, u32)>| {
        if count < keyed.len() {
            keyed.select_nth_unstable(count);
            keyed.truncate(count);
        }
        keyed
    };
    let of_chunk = |chunk: &[u32]| cut(chunk.iter().map(|&id| (key(id), id)).collect());
    let mut keyed = cut(parallel::map(ids.chunks(CHUNK), of_chunk).into_iter().flatten().collect());
    keyed.sort();
    keyed.into_iter().map(|(_, id)| id).collect()
}

/// Bounds on the greatest distance from one hyperedge.
#[derive(Clone, Copy, Debug)]
pub(super) struct Eccentricity {
    pub(super) lower: u32,
    pub(super) upper: u32,
}

impl Eccentricity {
    pub(super) const UNKNOWN: Eccentricity = Eccentricity { lower: 1, upper: u32::MAX };

    /// Takes in the `distance` to a source, and the eccentricity `of_source`.
    #[inline]
    pub(super) fn narrow(&mut self, distance: u32, of_source: u32) {
        self.lower = self.lower.max(distance).max(of_source.saturating_sub(distance));
        self.upper = self.upper.min(distance.saturating_add(of_source));
    }
}
