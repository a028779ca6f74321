//! Finds *twins*: hyperedges that have the same vertices.
//!
//! A vertex that only one hyperedge has joins nothing. So a caller that leaves those out finds all hyperedges that
//! have the same neighbours for that reason. Under a relative adjacency such a vertex still counts towards a size, so
//! there twins are identical. It takes a hash of each list, and keeps one copy of each distinct one.

use hashbrown::HashTable;
use xxhash_rust::xxh3::xxh3_64;

use super::Adjacency;
use crate::base::rows::Rows;

/// Sorts hyperedges into classes of twins, which are numbered in the order of their first members.
#[derive(Default)]
pub(crate) struct Twins {
    /// The vertices of each class.
    pub(crate) vertices: Rows,
    classes: HashTable<u32>,
}

impl Twins {
    /// The class of a hyperedge with these rising vertices. It is a new one if no earlier hyperedge had them.
    pub(crate) fn class_of(&mut self, vertices: &[u32]) -> u32 {
        let new = self.vertices.len() as u32;
        let is_same = |&class: &u32| self.vertices.row(class) == vertices;
        let hash = |&class: &u32| fingerprint(self.vertices.row(class));
        let class = *self.classes.entry(fingerprint(vertices), is_same, hash).or_insert(new).get();
        if class == new {
            self.vertices.push(vertices.iter().copied());
        }
        class
    }

    /// The same for a hyperedge of some `size`, given only its `shared` vertices.
    pub(crate) fn class_under(&mut self, adjacency: Adjacency, shared: &[u32], size: usize) -> u32 {
        let has_no_twin = adjacency.is_relative() && shared.len() < size;
        if !has_no_twin {
            return self.class_of(shared);
        }
        self.vertices.push(shared.iter().copied());
        self.vertices.len() as u32 - 1
    }
}

/// A hash of a list that is the same on every host.
pub(crate) fn fingerprint(vertices: &[u32]) -> u64 {
    if cfg!(target_endian = "little") {
        return xxh3_64(bytemuck::cast_slice(vertices));
    }
    xxh3_64(&vertices.iter().flat_map(|vertex| vertex.to_le_bytes()).collect::<Vec<u8>>())
}
