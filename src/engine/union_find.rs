//! Disjoint sets of small integers, each known by its least.

pub(crate) struct UnionFind {
    /// Never greater than the element itself.
    parents: Vec<u32>,
}

impl UnionFind {
    pub(crate) fn new(len: usize) -> Self {
        UnionFind { parents: (0..len as u32).collect() }
    }

    #[inline]
    pub(crate) fn find(&mut self, mut element: u32) -> u32 {
        while self.parents[element as usize] != element {
            let grandparent = self.parents[self.parents[element as usize] as usize];
            self.parents[element as usize] = grandparent;
            element = grandparent;
        }
        element
    }

    /// Puts `elements` in one set.
    #[inline]
    pub(crate) fn join(&mut self, elements: &[u32]) {
        let Some((&first, rest)) = elements.split_first() else { return };
        let mut root = self.find(first);
        for &element in rest {
            let other = self.find(element);
            self.parents[root.max(other) as usize] = root.min(other);
            root = root.min(other);
        }
    }

    /// The least element of each element's set.
    pub(crate) fn into_roots(mut self) -> Vec<u32> {
        for element in 0..self.parents.len() {
            self.parents[element] = self.parents[self.parents[element] as usize];
        }
        self.parents
    }
}
