//! A depth-first walk over the closed sets of shared vertices that start with one anchor.
//!
//! A node of the walk is a set of vertices and the hyperedges that hold all of them. A child adds one later
//! vertex, and keeps two or more hyperedges. A node stands for *all* that its hyperedges have in common, so it
//! serves every level up to that size at once, and twins cost one node. If that common part has an earlier
//! vertex which the walk did not take, another branch finds the same pairs, and this one ends: the
//! prefix-preserving test of closed-itemset mining.
//!
//! Invariant: each closed set is reported once. Time is at most that of listing the subsets of each hyperedge at
//! the levels where it is narrow, and memory that of one branch.

use std::ops::{Range, RangeInclusive};

use crate::base::error::Result;

/// A hyperedge's record is headed by its id and its first wide level.
pub(super) const HEAD: usize = 2;

/// Is told of a junction: its levels, and where the records of its members start.
pub(super) type Found<'a> = dyn FnMut(RangeInclusive<u32>, &mut [u32]) -> Result<()> + 'a;

/// A vertex, and where the record of a hyperedge that holds it starts. They sort by vertex first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Incidence(u64);

impl Incidence {
    fn new(vertex: u32, start: u32) -> Incidence {
        Incidence(u64::from(vertex) << 32 | u64::from(start))
    }

    fn vertex(self) -> u32 {
        (self.0 >> 32) as u32
    }

    fn start(self) -> u32 {
        self.0 as u32
    }
}

#[derive(Clone, Copy)]
struct Record<'a> {
    wide_from: u32,
    vertices: &'a [u32],
}

pub(super) struct Walk<'a> {
    /// The hyperedges' records.
    column: &'a [u32],
    s_max: u32,
    /// The hyperedges of the nodes on the current branch, and of their children.
    stack: Vec<Incidence>,
    /// The vertices that the hyperedges of each of those nodes have in common.
    common: Vec<u32>,
    members: Vec<u32>,
}

impl<'a> Walk<'a> {
    pub(super) fn new(column: &'a [u32], s_max: u32) -> Self {
        Walk { column, s_max, stack: Vec::new(), common: Vec::new(), members: Vec::new() }
    }

    /// Finds the junctions of an anchor, given where the records of its hyperedges start.
    pub(super) fn run(&mut self, anchor: u32, starts: &[u32], found: &mut Found) -> Result<()> {
        self.stack.clear();
        self.common.clear();
        self.stack.extend(starts.iter().map(|&start| Incidence::new(anchor, start)));
        self.visit(0..starts.len(), 0, 1, found)
    }

    #[inline]
    fn record(&self, at: usize) -> Record<'a> {
        let record = &self.column[self.stack[at].start() as usize..];
        Record { wide_from: record[1], vertices: &record[HEAD + 1..][..record[HEAD] as usize] }
    }

    /// Visits the node whose hyperedges are `stack[node]`. They share `earlier` vertices before the one that
    /// made the node, and `first_s` in all, as far as the walk knows. Its parent serves the levels below that.
    fn visit(&mut self, node: Range<usize>, earlier: usize, first_s: u32, found: &mut Found) -> Result<()> {
        let vertex = self.stack[node.start].vertex();
        let common = self.push_common(node.clone(), first_s as usize);
        if self.common[common.start + earlier] == vertex {
            let last_s = self.s_max.min(common.len() as u32);
            if last_s > 1 {
                self.members.clear();
                self.members.extend(self.stack[node.clone()].iter().map(|incidence| incidence.start()));
                found(first_s.max(2)..=last_s, &mut self.members)?;
            }
            if last_s < self.s_max && node.len() > 2 {
                self.visit_children(node, common.clone(), found)?;
            }
        }
        self.common.truncate(common.start);
        Ok(())
    }

    /// Visits each later vertex that is not among the node's `common` ones, and that two of its hyperedges have.
    fn visit_children(&mut self, node: Range<usize>, common: Range<usize>, found: &mut Found) -> Result<()> {
        let next_s = common.len() as u32 + 1;
        let children = self.push_later(node, next_s);
        let mut start = children.start;
        while start < children.end {
            let next = self.stack[start].vertex();
            let len = self.stack[start..children.end]
                .iter()
                .take_while(|incidence| incidence.vertex() == next)
                .count();
            if len > 1
                && let Err(earlier) = self.common[common.clone()].binary_search(&next)
            {
                self.visit(start..start + len, earlier, next_s, found)?;
            }
            start += len;
        }
        self.stack.truncate(children.start);
        Ok(())
    }

    /// Stacks the vertices that all hyperedges of a node have, of which `known` are certain. Returns where they lie.
    #[inline]
    fn push_common(&mut self, node: Range<usize>, known: usize) -> Range<usize> {
        let first = self.common.len();
        self.common.extend_from_slice(self.record(node.start).vertices);
        let mut end = self.common.len();
        for at in node.skip(1) {
            if end - first == known {
                break;
            }
            let vertices = self.record(at).vertices;
            end = first + keep_shared(&mut self.common[first..end], vertices);
        }
        self.common.truncate(end);
        first..end
    }

    /// Stacks the later vertices of the node's hyperedges that are narrow at `s`, sorted. Returns where they lie.
    #[inline]
    fn push_later(&mut self, node: Range<usize>, s: u32) -> Range<usize> {
        let first = self.stack.len();
        for at in node {
            let incidence = self.stack[at];
            let record = self.record(at);
            if record.wide_from > s && record.vertices.len() >= s as usize {
                let later = record.vertices.iter().rev().take_while(|&&later| later > incidence.vertex());
                self.stack.extend(later.map(|&later| Incidence::new(later, incidence.start())));
            }
        }
        self.stack[first..].sort_unstable();
        first..self.stack.len()
    }
}

/// Moves those of `own` that `other` has too to its front, and returns their number. Both rise.
#[inline]
fn keep_shared(own: &mut [u32], other: &[u32]) -> usize {
    let (mut kept, mut at, mut other_at) = (0, 0, 0);
    while let (Some(&vertex), Some(&other_vertex)) = (own.get(at), other.get(other_at)) {
        own[kept] = vertex;
        kept += usize::from(vertex == other_vertex);
        at += usize::from(vertex <= other_vertex);
        other_at += usize::from(vertex >= other_vertex);
    }
    kept
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::build::engine::records;

    #[test]
    fn a_closed_set_serves_all_levels_that_its_parent_does_not() {
        let mut column = Vec::new();
        let mut starts = Vec::new();
        for (id, vertices) in [&[0, 1, 2, 3][..], &[0, 1, 2, 3], &[0, 1, 4]].into_iter().enumerate() {
            starts.push(column.len() as u32);
            records::put(&mut column, [id as u32, 255], vertices);
        }
        let mut junctions = Vec::new();
        let mut found = |levels, starts: &mut [u32]| {
            junctions.push((levels, Vec::from_iter(starts.iter().map(|&start| column[start as usize]))));
            Ok(())
        };
        let mut walk = Walk::new(&column, 10);
        walk.run(0, &starts, &mut found).unwrap();
        walk.run(1, &starts, &mut found).unwrap();
        assert_eq!(junctions, [(2..=2, vec![0, 1, 2]), (3..=4, vec![0, 1])]);
    }
}
