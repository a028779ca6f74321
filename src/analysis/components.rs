//! The components of one level, gathered from its labels.

use crate::error::{Error, Result};
use crate::oracle::{Label, Oracle};
use crate::progress::Progress;
use crate::rows::Rows;

const ALONE: u32 = u32::MAX;

/// The components of two or more hyperedges, numbered in the order of their first members.
pub(crate) struct Components<'a> {
    pub(super) oracle: &'a Oracle,
    pub(crate) s: u32,
    /// The hyperedges of each, in rising order.
    pub(crate) members: Rows,
    numbers: Vec<u32>,
}

impl<'a> Components<'a> {
    /// Reads all labels of a checked level.
    pub(crate) fn read(oracle: &'a Oracle, s: u32, progress: &dyn Progress) -> Result<Self> {
        progress.stage(&format!("reading labels at s = {s}"), 0);
        oracle.load_labels(s)?;
        let mut numbers = vec![ALONE; oracle.hyperedges.len() as usize];
        let mut lanes = Vec::new();
        for hyperedge in 0..oracle.hyperedges.len() {
            let Some(label) = oracle.label(s, hyperedge)? else { continue };
            if label.component == hyperedge {
                numbers[hyperedge as usize] = lanes.len() as u32;
                lanes.push(label.lanes());
            }
            let number = numbers[label.component as usize];
            if lanes.get(number as usize) != Some(&label.lanes()) {
                return Err(Error::damaged(oracle.store.folder(), "the labels of a component disagree"));
            }
            numbers[hyperedge as usize] = number;
        }
        let pairs = || numbers.iter().copied().zip(0..).filter(|&(number, _)| number != ALONE);
        Ok(Components { oracle, s, members: Rows::group(lanes.len(), pairs), numbers })
    }

    /// The number of a hyperedge's component, if it has an s-neighbour.
    #[inline]
    pub(crate) fn number(&self, hyperedge: u32) -> Option<u32> {
        Some(self.numbers[hyperedge as usize]).filter(|&number| number != ALONE)
    }

    /// The label of a member.
    #[inline]
    pub(crate) fn label(&self, member: u32) -> Label<'a> {
        self.oracle.label(self.s, member).ok().flatten().expect("`read` has seen this label")
    }

    /// Whether every distance among these members is known to be 1.
    pub(crate) fn is_clique(&self, members: &[u32]) -> bool {
        self.label(members[0]).max_distance() == Some(1)
    }
}

/// The number of ordered pairs in a component.
pub(crate) fn ordered_pairs(members: &[u32]) -> u64 {
    members.len() as u64 * (members.len() as u64 - 1)
}
