//! The components of one level, gathered from its labels, and what it costs to search each.

use rayon::prelude::*;

use crate::error::{Error, Result};
use crate::oracle::hypergraph::Hypergraph;
use crate::oracle::sweep::LANES;
use crate::oracle::{Label, Oracle};
use crate::progress::Progress;
use crate::rows::Rows;

const ALONE: u32 = u32::MAX;

/// A label may show less than this, as landmarks are central, but a search seldom has fewer layers.
const TYPICAL_DEPTH: u32 = 4;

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
        progress.check()?;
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

    /// The number of hyperedges in a component.
    #[inline]
    pub(super) fn size(&self, number: u32) -> u32 {
        self.members.row(number).len() as u32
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

    /// The greatest distance in each lane among some members of one component.
    pub(super) fn farthest_in_each_lane(&self, members: &[u32]) -> Vec<u32> {
        let lanes = members.first().map_or(0, |&first| self.label(first).lanes());
        let raise = |mut farthest: Vec<u32>, &member: &u32| {
            let label = self.label(member);
            match label.narrow() {
                Some(bytes) => raise_to(&mut farthest, bytes.iter().map(|&byte| byte.into())),
                None => raise_to(&mut farthest, label.distances()),
            }
            farthest
        };
        let merge = |mut farthest: Vec<u32>, other: Vec<u32>| {
            raise_to(&mut farthest, other.into_iter());
            farthest
        };
        members.par_iter().fold(|| vec![0; lanes], raise).reduce(|| vec![0; lanes], merge)
    }

    /// A bound on the distance from a member to any other that is within `farthest` in every lane.
    pub(super) fn upper_bound(&self, member: u32, farthest: &[u32]) -> u32 {
        let label = self.label(member);
        let least = match label.narrow() {
            Some(bytes) => bytes.iter().zip(farthest).map(|(&own, other)| u32::from(own) + other).min(),
            None => label.distances().zip(farthest).map(|(own, &other)| own.saturating_add(other)).min(),
        };
        least.unwrap_or(u32::MAX)
    }

    /// About how many layers a search of a component has, by the label of its first member.
    pub(super) fn depth(&self, number: u32) -> u32 {
        let label = self.label(self.members.row(number)[0]);
        label.distances().max().unwrap_or(0).max(TYPICAL_DEPTH)
    }

    /// About how many links one sweep of a component follows. It depends on nothing but the hypergraph and
    /// the labels, so whatever is decided by it is the same for any number of workers and threads.
    ///
    /// A hyperedge has no more links than subsets of s vertices, nor than its component has hyperedges. It
    /// follows them once for each distance at which a lane arrives.
    pub(super) fn sweep_work(&self, number: u32) -> Result<u64> {
        let most = f64::from(self.size(number));
        let mut links = 0;
        for &member in self.members.row(number) {
            let size = self.oracle.size(member)?;
            let chosen = self.s.min(size.saturating_sub(self.s));
            let subsets = (0..chosen).fold(1.0, |count, i| count * f64::from(size - i) / f64::from(i + 1));
            links += subsets.min(most) as u64;
        }
        Ok(links.saturating_mul(self.depth(number).min(LANES as u32).into()))
    }
}

fn raise_to(values: &mut [u32], others: impl Iterator<Item = u32>) {
    for (value, other) in values.iter_mut().zip(others) {
        *value = other.max(*value);
    }
}

/// The vertices of a hyperedge that another holds too. No other vertex bears on its distances.
pub(super) fn shared_vertices(hypergraph: &Hypergraph, hyperedge: u32) -> impl Iterator<Item = u32> {
    let vertices = hypergraph.vertices.row(hyperedge).iter().copied();
    vertices.filter(|&vertex| hypergraph.hyperedges.row(vertex).len() > 1)
}

/// The number of ordered pairs in a component.
pub(crate) fn ordered_pairs(members: &[u32]) -> u64 {
    members.len() as u64 * (members.len() as u64 - 1)
}
