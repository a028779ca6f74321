//! Disjoint sets of small integers, each known by its least.

use crate::base::prefetch::prefetch;

pub(crate) struct UnionFind {
    /// Never greater than the element itself.
    parents: Vec<u32>,
}

impl UnionFind {
    pub(crate) fn new(len: usize) -> Self {
        UnionFind { parents: (0..len as u32).collect() }
    }

    #[inline]
    pub(crate) fn find(&mut self, element: u32) -> u32 {
        // Nearly every root is within two steps, and taking both costs less than a mispredicted branch.
        let mut ancestor = self.parents[self.parents[element as usize] as usize];
        while self.parents[ancestor as usize] != ancestor {
            let grandparent = self.parents[self.parents[ancestor as usize] as usize];
            self.parents[ancestor as usize] = grandparent;
            ancestor = grandparent;
        }
        self.parents[element as usize] = ancestor;
        ancestor
    }

    /// Starts to fetch what a [`UnionFind::find`] will first read.
    #[inline]
    pub(crate) fn prefetch(&self, element: u32) {
        prefetch(&self.parents[element as usize]);
    }

    /// Puts `elements` in one set.
    #[inline]
    pub(crate) fn join(&mut self, elements: &[u32]) {
        let Some((&first, rest)) = elements.split_first() else { return };
        let mut root = self.find(first);
        for &element in rest {
            root = self.join_root(root, element);
        }
    }

    /// Joins an element's set to that of a `root`, and returns the root of both.
    #[inline]
    pub(crate) fn join_root(&mut self, root: u32, element: u32) -> u32 {
        let other = self.find(element);
        self.parents[root.max(other) as usize] = root.min(other);
        root.min(other)
    }

    /// The least element of each element's set.
    pub(crate) fn into_roots(mut self) -> Vec<u32> {
        for element in 0..self.parents.len() {
            self.parents[element] = self.parents[self.parents[element] as usize];
        }
        self.parents
    }
}
