//! A set of nodes, as a list or as a bitmap.

use std::ops::ControlFlow;

use crate::bits::ones;

/// A set of nodes, in whichever form is smaller.
#[derive(Clone)]
pub(super) enum NodeSet {
    List(Box<[u32]>),
    /// Node `n` is bit `n % 64` of word `n / 64`.
    Bitmap(Box<[u64]>),
}

impl NodeSet {
    /// The set that a bitmap holds.
    pub(super) fn from_bitmap(words: Vec<u64>) -> NodeSet {
        let bitmap = NodeSet::Bitmap(words.into());
        let len = bitmap.len();
        if len * size_of::<u32>() > bitmap.bytes() {
            return bitmap;
        }
        let mut list = Vec::with_capacity(len);
        bitmap.for_each(|node| list.push(node));
        NodeSet::List(list.into())
    }

    pub(super) fn len(&self) -> usize {
        match self {
            NodeSet::List(nodes) => nodes.len(),
            NodeSet::Bitmap(words) => words.iter().map(|word| word.count_ones() as usize).sum(),
        }
    }

    pub(super) fn bytes(&self) -> usize {
        match self {
            NodeSet::List(nodes) => size_of_val(&nodes[..]),
            NodeSet::Bitmap(words) => size_of_val(&words[..]),
        }
    }

    #[inline]
    pub(super) fn for_each(&self, mut visit: impl FnMut(u32)) {
        let _ = self.try_for_each(|node| {
            visit(node);
            ControlFlow::Continue(())
        });
    }

    /// Shows `visit` one node after another, until it breaks off.
    #[inline]
    pub(super) fn try_for_each(&self, mut visit: impl FnMut(u32) -> ControlFlow<()>) -> ControlFlow<()> {
        match self {
            NodeSet::List(nodes) => nodes.iter().try_for_each(|&node| visit(node)),
            NodeSet::Bitmap(words) => {
                for (&word, first) in words.iter().zip((0..).step_by(64)) {
                    ones(word).try_for_each(|bit| visit(first + bit))?;
                }
                ControlFlow::Continue(())
            }
        }
    }
}
