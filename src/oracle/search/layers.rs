//! What one end of a search has reached: a bit for each id, and the ids themselves, layer by layer.

use std::ops::Range;

use super::node_set::{NodeSet, Word};
use crate::base::bits::ones;
use crate::base::rows::Rows;

/// From this length on, a row is tested whole before any of it is added. Otherwise ids that share a word of the bitmap wait
/// for each other, and exact pairs of congress-bills at s = 2 take 1.9 times as long.
const LONG_ROW: usize = 8;

/// A set of ids in the order in which they were added, cut into layers.
///
/// Clearing resets only what was added, so the cost of a search never depends on the size of the graph.
#[derive(Default)]
pub(super) struct Layers {
    bitmap: Vec<u64>,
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
        if self.bitmap.len() < limit.div_ceil(64) {
            self.bitmap = vec![0; limit.div_ceil(64)];
        } else if self.len > self.bitmap.len() / 8 {
            self.bitmap.fill(0);
        } else {
            for &id in &self.ids[..self.len] {
                self.bitmap[id as usize / 64] = 0;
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

    /// Adds those of some distinct `ids` that are new.
    #[inline(always)]
    pub(super) fn add(&mut self, ids: &[u32]) {
        self.add_and_show(ids, false, |_| {});
    }

    /// Also shows at least the new ones.
    #[inline(always)]
    fn add_and_show(&mut self, ids: &[u32], is_long: bool, mut show: impl FnMut(u32)) {
        self.make_room(ids.len());
        let (bitmap, added) = (&mut self.bitmap[..], &mut self.ids[self.len..]);
        let mut add = |bitmap: &mut [u64], id: u32| {
            bitmap[id as usize / 64] |= 1 << (id % 64);
            show(id);
        };
        let mut new = 0;
        for &id in ids {
            added[new] = id;
            new += (!bitmap[id as usize / 64] >> (id % 64) & 1) as usize;
            if !is_long {
                add(bitmap, id);
            }
        }
        if is_long {
            added[..new].iter().for_each(|&id| add(bitmap, id));
        }
        self.len += new;
    }

    /// Adds what is new in the rows of `from`.
    pub(super) fn add_rows(&mut self, rows: &Rows, from: &[u32]) {
        from.iter().for_each(|&row| self.add(rows.row(row)));
    }

    /// Adds what is new in the rows of `from`, which have so many `entries`. With an `other` set, which has none of this
    /// one's ids, stops after the first row that has any of its own, and says so.
    pub(super) fn add_rows_until(
        &mut self,
        rows: &Rows,
        from: &[u32],
        entries: usize,
        other: Option<&Layers>,
    ) -> bool {
        let are_long = entries >= LONG_ROW * from.len();
        let mut rows = from.iter().map(|&row| rows.row(row));
        let Some(other) = other else {
            rows.for_each(|row| self.add_and_show(row, are_long, |_| {}));
            return false;
        };
        rows.any(|row| {
            let mut in_other = 0;
            self.add_and_show(row, are_long, |id| in_other |= other.bitmap[id as usize / 64] >> (id % 64));
            in_other & 1 != 0
        })
    }

    /// Adds those of `nodes` that are new.
    pub(super) fn add_set(&mut self, nodes: &NodeSet) {
        self.make_room(64 * nodes.words.len());
        let (bitmap, added) = (&mut self.bitmap[..], &mut self.ids[..]);
        let mut len = self.len;
        for &Word { number, bits } in &nodes.words {
            let present = &mut bitmap[number as usize];
            for bit in ones(bits & !*present) {
                added[len] = 64 * number + bit;
                len += 1;
            }
            *present |= bits;
        }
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
        self.bitmap[id as usize / 64] >> (id % 64) & 1 != 0
    }

    /// Whether any of `ids` is in the set. Most often none is, so it does not stop early.
    #[inline]
    pub(super) fn has_any(&self, ids: &[u32]) -> bool {
        ids.iter().fold(0, |found, &id| found | self.bitmap[id as usize / 64] >> (id % 64)) & 1 != 0
    }

    #[inline]
    pub(super) fn has_any_of_set(&self, nodes: &NodeSet) -> bool {
        nodes.words.iter().fold(0, |both, word| both | self.bitmap[word.number as usize] & word.bits) != 0
    }

    #[inline]
    fn make_room(&mut self, more: usize) {
        if self.ids.len() < self.len + more {
            self.ids.resize(2 * (self.len + more), 0);
        }
    }
}
