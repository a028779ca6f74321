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

use crate::error::Result;

/// A hyperedge's record is headed by its id and its first wide level.
pub(super) const HEAD: usize = 2;

/// Is told of a junction: its levels, and its members in rising order.
pub(super) type Found<'a> = dyn FnMut(RangeInclusive<u32>, &[u32]) -> Result<()> + 'a;

/// A vertex, and where the record of a hyperedge that holds it starts. They sort by vertex, then by hyperedge.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Holding(u64);

impl Holding {
    fn new(vertex: u32, start: u32) -> Holding {
        Holding(u64::from(vertex) << 32 | u64::from(start))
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
    hyperedge: u32,
    wide_from: u32,
    vertices: &'a [u32],
}

pub(super) struct Walk<'a> {
    /// The hyperedges' records, by rising id.
    column: &'a [u32],
    s_max: u32,
    /// The hyperedges of the nodes on the current branch, and of their children.
    stack: Vec<Holding>,
    scratch: Vec<u32>,
}

impl<'a> Walk<'a> {
    pub(super) fn new(column: &'a [u32], s_max: u32) -> Self {
        Walk { column, s_max, stack: Vec::new(), scratch: Vec::new() }
    }

    /// Finds the junctions of an anchor, given where the records of its hyperedges start, rising.
    pub(super) fn run(&mut self, anchor: u32, starts: &[u32], found: &mut Found) -> Result<()> {
        self.stack.clear();
        self.stack.extend(starts.iter().map(|&start| Holding::new(anchor, start)));
        self.visit(0..starts.len(), 0, 2, found)
    }

    #[inline]
    fn record(&self, at: usize) -> Record<'a> {
        let record = &self.column[self.stack[at].start() as usize..];
        Record {
            hyperedge: record[0],
            wide_from: record[1],
            vertices: &record[HEAD + 1..][..record[HEAD] as usize],
        }
    }

    /// Visits the node whose hyperedges are `stack[node]`. They share `earlier` vertices before the one that
    /// made the node, as far as the walk knows, and its parent serves the levels below `first_s`.
    fn visit(&mut self, node: Range<usize>, earlier: usize, first_s: u32, found: &mut Found) -> Result<()> {
        let vertex = self.stack[node.start].vertex();
        if self.share_more(node.clone(), vertex, earlier) {
            return Ok(());
        }
        let children = self.push_later(node.clone(), vertex);
        let runs = self.stack[children.clone()].chunk_by(|a, b| a.vertex() == b.vertex());
        let later_in_all = runs.filter(|run| run.len() == node.len()).count();
        let common = (earlier + 1 + later_in_all) as u32;
        if common >= first_s {
            self.scratch.clear();
            for at in node.clone() {
                self.scratch.push(self.record(at).hyperedge);
            }
            found(first_s..=common.min(self.s_max), &self.scratch)?;
        }

        let mut shared_so_far = earlier + 1;
        let mut start = children.start;
        while start < children.end && common < self.s_max && node.len() > 2 {
            let next = self.stack[start].vertex();
            let len = self.stack[start..children.end].iter().take_while(|held| held.vertex() == next).count();
            if len == node.len() {
                shared_so_far += 1;
            } else if len > 1 {
                let child = self.keep_narrow(start..start + len, common + 1);
                if child.len() > 1 {
                    self.visit(child, shared_so_far, common + 1, found)?;
                }
            }
            start += len;
        }
        self.stack.truncate(children.start);
        Ok(())
    }

    /// Stacks the vertices after `vertex` of the node's hyperedges, sorted, and returns where they lie.
    #[inline]
    fn push_later(&mut self, node: Range<usize>, vertex: u32) -> Range<usize> {
        let first = self.stack.len();
        for at in node {
            let start = self.stack[at].start();
            let later = self.record(at).vertices.iter().rev().take_while(|&&later| later > vertex);
            self.stack.extend(later.map(|&later| Holding::new(later, start)));
        }
        self.stack[first..].sort_unstable();
        first..self.stack.len()
    }

    /// Moves the hyperedges of a run that are narrow at `s` to its front, and returns where they lie.
    #[inline]
    fn keep_narrow(&mut self, run: Range<usize>, s: u32) -> Range<usize> {
        let mut end = run.start;
        for at in run.clone() {
            self.stack[end] = self.stack[at];
            end += usize::from(self.record(at).wide_from > s);
        }
        run.start..end
    }

    /// Whether the hyperedges of a node all share more than `known` vertices before `vertex`.
    #[inline]
    fn share_more(&mut self, node: Range<usize>, vertex: u32, known: usize) -> bool {
        let first = self.record(node.start).vertices;
        self.scratch.clear();
        self.scratch.extend(first.iter().take_while(|&&earlier| earlier < vertex));
        for at in node.skip(1) {
            if self.scratch.len() == known {
                break;
            }
            let other = self.record(at).vertices;
            self.scratch.retain(|earlier| other.binary_search(earlier).is_ok());
        }
        self.scratch.len() > known
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::records;

    #[test]
    fn a_closed_set_serves_all_levels_that_its_parent_does_not() {
        let mut column = Vec::new();
        let mut starts = Vec::new();
        for (id, vertices) in [&[0, 1, 2, 3][..], &[0, 1, 2, 3], &[0, 1, 4]].into_iter().enumerate() {
            starts.push(column.len() as u32);
            records::put(&mut column, [id as u32, 255], vertices);
        }
        let mut junctions = Vec::new();
        let mut found = |levels, members: &[u32]| {
            junctions.push((levels, members.to_vec()));
            Ok(())
        };
        let mut walk = Walk::new(&column, 10);
        walk.run(0, &starts, &mut found).unwrap();
        walk.run(1, &starts, &mut found).unwrap();
        assert_eq!(junctions, [(2..=2, vec![0, 1, 2]), (3..=4, vec![0, 1])]);
    }
}
