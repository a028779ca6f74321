//! A set of nodes, as the words of a bitmap that are not empty.
//!
//! Neighbours often lie close together in the input. A search then tests and marks many of them in one instruction,
//! and where they do not, a word costs it no more time than an id would.

use std::ops::ControlFlow;

use crate::bits::ones;

/// Node `n` is bit `n % 64` of the word with the number `n / 64`.
#[derive(Clone)]
pub(super) enum NodeSet {
    /// Some words, by rising number.
    Sparse { numbers: Box<[u32]>, words: Box<[u64]> },
    /// All words up to the last that is not empty.
    Whole(Box<[u64]>),
}

impl NodeSet {
    /// The set that a bitmap holds, in whichever form is smaller.
    pub(super) fn from_bitmap(mut words: Vec<u64>) -> NodeSet {
        words.truncate(words.iter().rposition(|&word| word != 0).map_or(0, |last| last + 1));
        let numbers: Vec<u32> =
            (0..words.len() as u32).filter(|&number| words[number as usize] != 0).collect();
        if 3 * numbers.len() >= 2 * words.len() {
            return NodeSet::Whole(words.into());
        }
        words.retain(|&word| word != 0);
        NodeSet::Sparse { numbers: numbers.into(), words: words.into() }
    }

    pub(super) fn from_nodes(mut nodes: Vec<u32>) -> NodeSet {
        nodes.sort_unstable();
        let of_words = || nodes.chunk_by(|a, b| a / 64 == b / 64);
        NodeSet::Sparse {
            numbers: of_words().map(|nodes| nodes[0] / 64).collect(),
            words: of_words().map(|nodes| nodes.iter().map(|node| 1 << (node % 64)).sum()).collect(),
        }
    }

    pub(super) fn words(&self) -> &[u64] {
        let (NodeSet::Sparse { words, .. } | NodeSet::Whole(words)) = self;
        words
    }

    pub(super) fn len(&self) -> usize {
        self.words().iter().map(|word| word.count_ones() as usize).sum()
    }

    pub(super) fn bytes(&self) -> usize {
        match self {
            NodeSet::Sparse { numbers, words } => size_of_val(&numbers[..]) + size_of_val(&words[..]),
            NodeSet::Whole(words) => size_of_val(&words[..]),
        }
    }

    /// Sets its bits in a bitmap that has room for them.
    #[inline]
    pub(super) fn add_to(&self, bitmap: &mut [u64]) {
        let _ = self.try_for_each_word(|number, word| {
            bitmap[number as usize] |= word;
            ControlFlow::Continue(())
        });
    }

    /// Shows `visit` the number and the bits of one word after another, until it breaks off.
    #[inline(always)]
    pub(super) fn try_for_each_word(
        &self,
        mut visit: impl FnMut(u32, u64) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        match self {
            NodeSet::Sparse { numbers, words } => {
                numbers.iter().zip(words).try_for_each(|(&number, &word)| visit(number, word))
            }
            NodeSet::Whole(words) => (0..).zip(words).try_for_each(|(number, &word)| visit(number, word)),
        }
    }

    /// The same for each node.
    #[inline]
    pub(super) fn try_for_each(&self, mut visit: impl FnMut(u32) -> ControlFlow<()>) -> ControlFlow<()> {
        self.try_for_each_word(|number, word| ones(word).try_for_each(|bit| visit(64 * number + bit)))
    }

    #[inline]
    pub(super) fn for_each(&self, mut visit: impl FnMut(u32)) {
        let _ = self.try_for_each(|node| {
            visit(node);
            ControlFlow::Continue(())
        });
    }
}
