//! Fetches labels from memory ahead of their use. No answer depends on this, and no argument need be in range.
//!
//! An offset leads to a hyperedge's label, which may lead to the offsets of more labels, and those to the labels. Each
//! of the four would wait for the one before. So a batch takes each step for all its pairs, whose waits then overlap.
//! That halves the time of a batch on threads-math-sx.

use super::Oracle;
use super::label::Label;
use super::label_block::LabelBlock;
use crate::base::ids::Hyperedge;

/// For so many queries at a time, labels are fetched from memory ahead of their use.
pub(super) const AHEAD: usize = 32;
/// So few label entries stay in the cache, and fetching them ahead takes a batch on etfs 1.5 times as long.
const CACHED: u64 = 1 << 20;

/// Where a label lies, in a block that has been read.
#[derive(Clone, Copy)]
struct Slot<'a> {
    block: &'a LabelBlock,
    number: usize,
}

impl<'a> Slot<'a> {
    #[inline]
    fn prefetch(self) {
        self.block.prefetch(self.number);
    }

    #[inline]
    fn label(self) -> Option<Label<'a>> {
        self.block.get(self.number)
    }
}

impl Oracle {
    pub(super) fn gains_from_prefetching(&self) -> bool {
        self.info().label_entries > CACHED
    }

    /// Starts to fetch what estimates for some pairs will read.
    pub(super) fn prefetch_all(&self, queries: &[(Hyperedge, Hyperedge, u32)]) {
        let mut pairs = Vec::with_capacity(queries.len());
        for &(e, f, s) in queries {
            if let (Some(of_e), Some(of_f)) = (self.label_slot(s, e.0), self.label_slot(s, f.0)) {
                of_e.block.prefetch_start(of_e.number);
                of_f.block.prefetch_start(of_f.number);
                pairs.push(([of_e, of_f], [e.0, f.0], s));
            }
        }
        for slot in pairs.iter().flat_map(|(slots, ..)| slots) {
            slot.prefetch();
        }

        let mut beyond = Vec::with_capacity(8 * queries.len());
        for (slots, ends, s) in pairs {
            let [Some(a), Some(b)] = slots.map(Slot::label) else { continue };
            beyond.extend(a.via().iter().chain(b.via()).filter_map(|&vertex| self.vertex_label_slot(vertex)));
            if a.is_deeper() & b.is_deeper() {
                beyond.extend(ends.into_iter().filter_map(|end| self.label_slot(s + 1, end)));
            }
        }
        for slot in &beyond {
            slot.block.prefetch_start(slot.number);
        }
        for slot in beyond {
            slot.prefetch();
        }
    }

    #[inline]
    fn label_slot(&self, s: u32, hyperedge: u32) -> Option<Slot<'_>> {
        let (index, number) = self.locate_label(s.max(1), hyperedge);
        Some(Slot { block: self.labels.peek(index)?, number })
    }

    #[inline]
    fn vertex_label_slot(&self, vertex: u32) -> Option<Slot<'_>> {
        let (index, number) = self.locate_vertex_label(vertex);
        Some(Slot { block: self.vertex_labels.peek(index)?, number })
    }
}
