//! A set of nodes, as the words of a bitmap that are not empty.
//!
//! Neighbours often lie close together in the input. A search then tests and adds many of them in one instruction,
//! and where they do not, a word costs it no more time than an id would.

use crate::base::bits::ones;

/// The words of a set, by rising number.
#[derive(Clone)]
pub(super) struct NodeSet {
    pub(super) words: Box<[Word]>,
}

/// Bit `i` stands for the id `64 × number + i`.
#[derive(Clone, Copy)]
#[repr(C, packed(4))]
pub(super) struct Word {
    pub(super) number: u32,
    pub(super) bits: u64,
}

impl NodeSet {
    /// The nodes that a count has found.
    pub(super) fn new(neighbours: &mut [(u32, u32)]) -> NodeSet {
        neighbours.sort_by_key(|&(node, _)| node);
        let word = |nodes: &[(u32, u32)]| Word {
            number: nodes[0].0 / 64,
            bits: nodes.iter().map(|(node, _)| 1 << (node % 64)).sum(),
        };
        NodeSet { words: neighbours.chunk_by(|a, b| a.0 / 64 == b.0 / 64).map(word).collect() }
    }

    /// The ids, rising.
    #[inline]
    pub(super) fn iter(&self) -> impl Iterator<Item = u32> {
        self.words.iter().flat_map(|&Word { number, bits }| ones(bits).map(move |bit| 64 * number + bit))
    }
}
