//! What one end of a search has reached: a bit for each id, and the ids themselves, layer by layer.

use std::ops::{ControlFlow, Range};

use super::links::Links;
use super::node_set::NodeSet;
use super::overlaps::Counts;
use crate::bits::ones;
use crate::rows::Rows;

/// From this length on, a row is tested whole before any of it is marked.
const LONG_ROW: usize = 8;

/// A set of ids in the order in which they were added, cut into layers.
///
/// Clearing unmarks only what was added, so the cost of a search never depends on the size of the graph.
#[derive(Default)]
pub(super) struct Layers {
    marks: Vec<u64>,
    /// The first `len` are in use. The rest is room, so that a loop can write an id before it knows whether
    /// that id is new, and needs no branch.
    ids: Vec<u32>,
    len: usize,
    /// Where each layer starts in `ids`.
    starts: Vec<usize>,
}

impl Layers {
    /// Empties the set, and makes it ready for ids below `limit`.
    pub(super) fn reset(&mut self, limit: usize) {
        if self.marks.len() < limit.div_ceil(64) {
            self.marks = vec![0; limit.div_ceil(64)];
        } else if self.len > self.marks.len() / 8 {
            self.marks.fill(0);
        } else {
            for &id in &self.ids[..self.len] {
                self.marks[id as usize / 64] = 0;
            }
        }
        self.len = 0;
        self.starts.clear();
    }

    /// What is added from now on belongs to a new layer.
    pub(super) fn begin_layer(&mut self) {
        self.starts.push(self.len);
    }

    /// The number of layers.
    pub(super) fn count(&self) -> usize {
        self.starts.len()
    }

    pub(super) fn layer(&self, number: usize) -> &[u32] {
        &self.ids[self.starts[number]..self.starts.get(number + 1).copied().unwrap_or(self.len)]
    }

    #[inline]
    pub(super) fn last(&self) -> &[u32] {
        &self.ids[self.last_places()]
    }

    /// Where the last layer lies, for a loop that adds to the set while it reads that layer.
    #[inline]
    pub(super) fn last_places(&self) -> Range<usize> {
        self.starts.last().copied().unwrap_or(0)..self.len
    }

    #[inline]
    pub(super) fn at(&self, place: usize) -> u32 {
        self.ids[place]
    }

    /// Adds those of `ids` that are new.
    #[inline(always)]
    pub(super) fn add(&mut self, ids: &[u32]) {
        self.add_and_show(ids, |_| {});
    }

    #[inline(always)]
    fn add_and_show(&mut self, ids: &[u32], mut show: impl FnMut(u32)) {
        self.make_room(ids.len());
        let (marks, added) = (&mut self.marks[..], &mut self.ids[..]);
        let mut len = self.len;
        for &id in ids {
            let word = &mut marks[id as usize / 64];
            added[len] = id;
            len += (!*word >> (id % 64) & 1) as usize;
            *word |= 1 << (id % 64);
            show(id);
        }
        self.len = len;
    }

    /// [`Layers::add_and_show`] for `ids` that differ from each other. It shows only the new ones.
    ///
    /// Ids that share a word wait for each other's marks. Here only the new ones do, which is twice as quick.
    #[inline(always)]
    fn add_distinct(&mut self, ids: &[u32], mut show: impl FnMut(u32)) {
        self.make_room(ids.len());
        let (marks, added) = (&mut self.marks[..], &mut self.ids[self.len..]);
        let mut new = 0;
        for &id in ids {
            added[new] = id;
            new += (!marks[id as usize / 64] >> (id % 64) & 1) as usize;
        }
        for &id in &added[..new] {
            marks[id as usize / 64] |= 1 << (id % 64);
            show(id);
        }
        self.len += new;
    }

    /// Adds what is new in the rows of `from`, which have so many `entries`. With an `other` set, which has none of this
    /// one's ids, stops after the first row that has any of its own, and says so.
    pub(super) fn add_rows(
        &mut self,
        rows: &Rows,
        from: &[u32],
        entries: usize,
        other: Option<&Layers>,
    ) -> bool {
        let mut rows = from.iter().map(|&row| rows.row(row));
        // The end of each loop over a row is mispredicted, so a short row gets only one.
        let are_long = entries >= LONG_ROW * from.len();
        let Some(other) = other else {
            rows.for_each(|row| if are_long { self.add_distinct(row, |_| {}) } else { self.add(row) });
            return false;
        };
        rows.any(|row| {
            let mut in_other = 0;
            let look = |id: u32| in_other |= other.marks[id as usize / 64] >> (id % 64);
            if are_long {
                self.add_distinct(row, look)
            } else {
                self.add_and_show(row, look)
            }
            in_other & 1 != 0
        })
    }

    /// The same for what is linked to the nodes at some `places` of this set.
    #[inline]
    pub(super) fn add_linked(
        &mut self,
        links: &Links,
        mut places: Range<usize>,
        other: Option<&Layers>,
        counts: &mut Counts,
    ) -> bool {
        while !places.is_empty() {
            let (taken, linked) = links.of_first(&self.ids[places.clone()], counts);
            places.start += taken;
            let Some(linked) = linked else { continue };
            if other.is_some_and(|other| other.has_any_of_set(&linked)) {
                return true;
            }
            self.add_set(&linked);
        }
        false
    }

    /// Adds those of `nodes` that are new.
    pub(super) fn add_set(&mut self, nodes: &NodeSet) {
        self.make_room(64 * nodes.words().len());
        let (marks, added) = (&mut self.marks[..], &mut self.ids[..]);
        let mut len = self.len;
        let _ = nodes.try_for_each_word(|number, word| {
            let marked = &mut marks[number as usize];
            for bit in ones(word & !*marked) {
                added[len] = 64 * number + bit;
                len += 1;
            }
            *marked |= word;
            ControlFlow::Continue(())
        });
        self.len = len;
    }

    /// Leaves in the last layer only the ids that are `wanted`. The others stay in the set, in the layer before.
    #[inline]
    pub(super) fn narrow_last(&mut self, wanted: impl Fn(u32) -> bool) {
        let Some(start) = self.starts.last_mut() else { return };
        let ids = &mut self.ids[*start..self.len];
        let mut unwanted = 0;
        for place in 0..ids.len() {
            let is_wanted = wanted(ids[place]);
            ids.swap(unwanted, place);
            unwanted += usize::from(!is_wanted);
        }
        *start += unwanted;
    }

    #[inline]
    pub(super) fn has(&self, id: u32) -> bool {
        self.marks[id as usize / 64] >> (id % 64) & 1 != 0
    }

    /// Whether any of `ids` is in the set. Most often none is, so it does not stop early.
    #[inline]
    pub(super) fn has_any(&self, ids: &[u32]) -> bool {
        ids.iter().fold(0, |found, &id| found | self.marks[id as usize / 64] >> (id % 64)) & 1 != 0
    }

    #[inline]
    pub(super) fn has_any_of_set(&self, nodes: &NodeSet) -> bool {
        let in_both = match nodes {
            NodeSet::Sparse { numbers, words } => numbers
                .iter()
                .zip(words)
                .fold(0, |both, (&number, word)| both | self.marks[number as usize] & word),
            NodeSet::Whole(words) => self.marks.iter().zip(words).fold(0, |both, (a, b)| both | a & b),
        };
        in_both != 0
    }

    #[inline]
    fn make_room(&mut self, more: usize) {
        if self.ids.len() < self.len + more {
            self.ids.resize(2 * (self.len + more), 0);
        }
    }
}
