//! Labels in memory, laid out so that one cache miss finds all that a query needs of a hyperedge.
//!
//! A record is the component's id, a word of flags and the lane count, and then the distances.

use crate::labels::{Evidence, Fold, OVERREAD};
use crate::prefetch::prefetch;
use crate::store::Columns;

const HEADER: usize = 8;
const LANES_MASK: u32 = (1 << 24) - 1;
/// Two bits from here hold the base-2 logarithm of the bytes in a distance.
const WIDTH_SHIFT: u32 = 24;
const EXACT: u32 = 1 << 26;
const DEEPER: u32 = 1 << 27;
const PRESENT: u32 = 1 << 28;

/// What an oracle knows of one hyperedge at one level, where it has an s-neighbour.
#[derive(Clone, Copy)]
pub(crate) struct Label<'a> {
    /// The lowest id in its component.
    pub(crate) component: u32,
    flags: u32,
    /// The distances, and whatever follows them in the block.
    tail: &'a [u8],
}

impl<'a> Label<'a> {
    /// The number of landmarks in its component.
    #[inline]
    pub(crate) fn lanes(&self) -> usize {
        (self.flags & LANES_MASK) as usize
    }

    /// Whether the upper bound is the distance throughout its component.
    #[inline]
    pub(crate) fn is_exact(&self) -> bool {
        self.flags & EXACT != 0
    }

    /// Whether the hyperedge has a label at the next level too.
    #[inline]
    pub(crate) fn is_deeper(&self) -> bool {
        self.flags & DEEPER != 0
    }

    /// In a component without landmarks, a bound on every distance: 1 in a clique, else its size less one.
    #[inline]
    pub(crate) fn max_distance(&self) -> Option<u32> {
        (self.lanes() == 0).then(|| little_endian(&self.tail[..4]))
    }

    /// Its distance to each landmark. The hyperedge that has 0 in a lane is that lane's landmark.
    pub(crate) fn distances(&self) -> impl ExactSizeIterator<Item = u32> + Clone + use<'a> {
        let width = 1 << (self.flags >> WIDTH_SHIFT & 3);
        self.tail[..self.lanes() * width].chunks_exact(width).map(little_endian)
    }

    /// If each distance is one byte: those bytes, followed by at least [`OVERREAD`] that mean nothing.
    #[inline]
    pub(crate) fn narrow(&self) -> Option<&'a [u8]> {
        (self.flags >> WIDTH_SHIFT & 3 == 0).then_some(self.tail)
    }

    /// The evidence on the distance to another hyperedge of the same component.
    #[inline(always)]
    pub(crate) fn compare(&self, other: &Label) -> Evidence {
        match (self.narrow(), other.narrow()) {
            (Some(a), Some(b)) => Evidence::of_bytes(a, b, self.lanes().min(other.lanes())),
            _ => self.compare_wide(other),
        }
    }

    #[cold]
    fn compare_wide(&self, other: &Label) -> Evidence {
        Evidence::scalar(self.distances(), other.distances())
    }

    /// The label of the set of hyperedges that have `labels`, which are all of one component.
    pub(crate) fn fold(labels: &[Label]) -> Fold {
        let mut fold = Fold::new(labels[0].lanes());
        for label in labels {
            match label.narrow() {
                Some(bytes) => fold.add(bytes.iter().map(|&byte| byte.into())),
                None => fold.add(label.distances()),
            }
        }
        fold
    }
}

#[inline]
fn little_endian(bytes: &[u8]) -> u32 {
    bytes.iter().rev().fold(0, |value, &byte| value << 8 | u32::from(byte))
}

/// The labels of a run of hyperedges at one level.
#[derive(Default)]
pub(super) struct LabelBlock {
    records: Box<[u8]>,
    /// Where records are of about one size and few are absent, each has a slot of this many bytes.
    stride: usize,
    /// Otherwise, where each starts. Absent ones point at an empty record.
    offsets: Box<[u32]>,
}

impl LabelBlock {
    /// Lays out a stored block of level `s`, which spans `len` ids from `first`.
    pub(super) fn decode(columns: &Columns, s: u32, first: u32, len: usize) -> Result<Self, &'static str> {
        let [ids, components, max_distances, last_levels, widths] =
            ["hyperedge", "component", "max_distance", "last_s", "width"].map(|name| columns.integers(name));
        let distances = columns.distances();
        let record_size = |row: usize| HEADER + (distances.value_length(row) as usize).max(4);
        let sizes = (0..columns.rows()).map(record_size);
        let (longest, packed) = (sizes.clone().max().unwrap_or(0), HEADER + sizes.sum::<usize>());
        let slotted = longest * len <= packed + packed / 2 + 4 * len;
        let stride = if slotted { longest } else { 0 };
        let mut records = vec![0; if slotted { stride * len } else { packed } + OVERREAD];
        let mut offsets = vec![0; if slotted { 0 } else { len }];

        let mut end = HEADER;
        for row in 0..columns.rows() {
            let (slot, bytes, width) =
                (ids[row].wrapping_sub(first) as usize, distances.value(row), widths[row]);
            if slot >= len || !matches!(width, 1 | 2 | 4) || bytes.len() > LANES_MASK as usize {
                return Err("a label is out of range");
            }
            let lanes = bytes.len() as u32 >> width.ilog2();
            let flags = PRESENT
                | lanes
                | width.ilog2() << WIDTH_SHIFT
                | if max_distances[row] <= lanes.max(1) { EXACT } else { 0 }
                | if last_levels[row] > s { DEEPER } else { 0 };
            let start = if slotted { slot * stride } else { end };
            if !slotted {
                offsets[slot] = start as u32;
                end += record_size(row);
            }
            let max_distance = max_distances[row].to_le_bytes();
            let payload = if lanes == 0 { &max_distance } else { bytes };
            records[start..][..4].copy_from_slice(&components[row].to_le_bytes());
            records[start + 4..][..4].copy_from_slice(&flags.to_le_bytes());
            records[start + HEADER..][..payload.len()].copy_from_slice(payload);
        }
        Ok(LabelBlock { records: records.into(), stride, offsets: offsets.into() })
    }

    /// The record in a slot, and all that follows it. Finding it does not read it.
    #[inline]
    fn record(&self, slot: usize) -> &[u8] {
        let start = self.offsets.get(slot).map_or(slot * self.stride, |&offset| offset as usize);
        &self.records[start..]
    }

    /// Starts to fetch the offset that [`LabelBlock::prefetch`] will need, if the block has offsets.
    #[inline]
    pub(super) fn prefetch_offset(&self, slot: usize) {
        self.offsets.get(slot).into_iter().for_each(prefetch);
    }

    /// Starts to fetch a record: the cache line where it starts, and the one that a kernel reads up to.
    #[inline]
    pub(super) fn prefetch(&self, slot: usize) {
        let record = self.record(slot);
        if let Some([first, .., last]) = record.first_chunk::<{ HEADER + OVERREAD }>() {
            prefetch(first);
            prefetch(last);
        }
    }

    #[inline]
    pub(super) fn get(&self, slot: usize) -> Option<Label<'_>> {
        let (header, tail) = self.record(slot).split_first_chunk::<HEADER>()?;
        let header = u64::from_le_bytes(*header);
        let flags = (header >> 32) as u32;
        (flags & PRESENT != 0).then_some(Label { component: header as u32, flags, tail })
    }
}
