//! Fetches labels from memory ahead of their use. No answer depends on this, and no argument need be in range.
//!
//! An offset leads to a hyperedge's label, which may lead to the offsets of more labels, and those to the labels. Each
//! of the four would wait for the one before. So a batch takes each step for all its pairs, whose waits then overlap.

use super::Oracle;
use super::label::{Label, LabelBlock};
use crate::ids::Hyperedge;

/// Where a label lies, in a block that has been read.
#[derive(Clone, Copy)]
pub(super) struct Slot<'a> {
    block: &'a LabelBlock,
    number: usize,
}

impl<'a> Slot<'a> {
    #[inline]
    pub(super) fn prefetch(self) {
        self.block.prefetch(self.number);
    }

    #[inline]
    fn label(self) -> Option<Label<'a>> {
        self.block.get(self.number)
    }
}

impl Oracle {
    /// Starts to fetch what estimates for some pairs will read. `holders` is room for the vertices that hold their marks.
    pub(super) fn prefetch_all(&self, queries: &[(Hyperedge, Hyperedge, u32)], holders: &mut Vec<u32>) {
        let mut pairs = Vec::with_capacity(queries.len());
        for &(e, f, s) in queries {
            if let (Some(of_e), Some(of_f)) = (self.label_slot(s, e.0), self.label_slot(s, f.0)) {
                of_e.block.prefetch_offset(of_e.number);
                of_f.block.prefetch_offset(of_f.number);
                pairs.push(([of_e, of_f], [e.0, f.0], s));
            }
        }
        for slot in pairs.iter().flat_map(|(slots, ..)| slots) {
            slot.prefetch();
        }

        holders.clear();
        let mut beyond = Vec::with_capacity(8 * queries.len());
        for (slots, ends, s) in pairs {
            let [Some(a), Some(b)] = slots.map(Slot::label) else { continue };
            a.append_via(holders);
            b.append_via(holders);
            if a.is_deeper() & b.is_deeper() {
                beyond.extend(ends.into_iter().filter_map(|end| self.label_slot(s + 1, end)));
            }
        }
        beyond.extend(holders.iter().filter_map(|&vertex| self.vertex_label_slot(vertex)));
        for slot in &beyond {
            slot.block.prefetch_offset(slot.number);
        }
        for slot in beyond {
            slot.prefetch();
        }
    }

    /// The same for one pair.
    #[inline]
    pub(super) fn prefetch_pair(&self, e: u32, f: u32, s: u32) {
        let (Some(of_e), Some(of_f)) = (self.label_slot(s, e), self.label_slot(s, f)) else { return };
        of_e.prefetch();
        of_f.prefetch();
        let (Some(a), Some(b)) = (of_e.label(), of_f.label()) else { return };
        for &vertex in a.via().iter().chain(b.via()) {
            self.vertex_label_slot(vertex).inspect(|slot| slot.prefetch());
        }
        if a.is_deeper() & b.is_deeper() {
            for end in [e, f] {
                self.label_slot(s + 1, end).inspect(|slot| slot.prefetch());
            }
        }
    }

    #[inline]
    pub(super) fn label_slot(&self, s: u32, hyperedge: u32) -> Option<Slot<'_>> {
        let (index, number) = self.locate_label(s.max(1), hyperedge);
        Some(Slot { block: self.labels.peek(index)?, number })
    }

    #[inline]
    fn vertex_label_slot(&self, vertex: u32) -> Option<Slot<'_>> {
        let (index, number) = self.locate_vertex_label(vertex);
        Some(Slot { block: self.vertex_labels.peek(index)?, number })
    }
}
