//! What one search has found.

use std::ops::Range;

/// The targets that one source reaches, nearest first.
pub(super) struct ReachedTargets {
    pub(super) source: u32,
    targets: Vec<u32>,
    /// For each distance from 0, the position in `targets` where it starts.
    starts: Vec<usize>,
    /// For vertices that are reached in time, the hyperedge with which each is first.
    pub(super) first_holders: Vec<Option<u32>>,
}

impl ReachedTargets {
    pub(super) fn new(source: u32) -> ReachedTargets {
        ReachedTargets { source, targets: Vec::new(), starts: Vec::new(), first_holders: Vec::new() }
    }

    /// The hyperedge that ends the first walk in time to the target at a position.
    #[inline]
    pub(super) fn last_hyperedge(&self, position: usize) -> Option<u32> {
        self.first_holders.get(position).copied().unwrap_or(Some(self.targets[position]))
    }

    pub(super) fn len(&self) -> usize {
        self.targets.len()
    }

    /// Some of the targets, each with its distance.
    pub(super) fn entries(&self, positions: Range<usize>) -> impl Iterator<Item = (u32, u32)> {
        let mut distance = self.starts.partition_point(|&start| start <= positions.start).saturating_sub(1);
        positions.map(move |position| {
            while self.starts.get(distance + 1).is_some_and(|&start| start <= position) {
                distance += 1;
            }
            (self.targets[position], distance as u32)
        })
    }

    #[inline]
    pub(super) fn push(&mut self, target: u32, distance: u32) {
        if self.starts.len() <= distance as usize {
            self.starts.resize(distance as usize + 1, self.targets.len());
        }
        self.targets.push(target);
    }
}
