//! Labels in memory, laid out so that one cache miss finds all that a query needs of a hyperedge.
//!
//! A record is a run of 32-bit words: the component's id, a word of flags with a count, and then one of three
//! things. Those are the distances of its lanes, its marks, or the vertices that hold its marks. Marks are followed by
//! its coordinates, if the level keeps any.

use crate::labels::{AXES, Evidence, Fold, Mark, Marks, OVERREAD, PivotLevel, Point, STRIP, Strip};
use crate::prefetch::prefetch;
use crate::store::{Columns, mark_bytes};

/// The words before the payload, and those that a kernel may read past it.
const HEADER: usize = 2;
const SLACK: usize = if OVERREAD > STRIP { OVERREAD } else { STRIP } / 4;
/// The words of a payload that are fetched ahead: all that a kernel reads of a strip.
const PREFETCHED: usize = STRIP / 4;

/// The low bits of the flags count lanes or vertices.
const COUNT_MASK: u32 = (1 << 24) - 1;
/// Marks are counted in the bits below this, which leaves a byte for the remoteness.
const REMOTENESS_SHIFT: u32 = 16;
/// Two bits from here hold the base-2 logarithm of the bytes in a distance.
const WIDTH_SHIFT: u32 = 24;
const EXACT: u32 = 1 << 26;
const DEEPER: u32 = 1 << 27;
const PRESENT: u32 = 1 << 28;
const MARKS: u32 = 1 << 29;
const VIA: u32 = 1 << 30;
/// With `MARKS`: they are a [`Strip`], and not packed.
const IN_STRIP: u32 = 1 << 31;

const OUT_OF_RANGE: &str = "a label is out of range";

/// What an oracle knows of one hyperedge at one level, where it has an s-neighbour. A vertex that holds marks
/// has one too.
#[derive(Clone, Copy)]
pub(crate) struct Label<'a> {
    /// The lowest id in its component.
    pub(crate) component: u32,
    flags: u32,
    /// The payload, and whatever follows it in the block.
    tail: &'a [u32],
}

impl<'a> Label<'a> {
    /// Whether its component has pivots, and so no landmarks.
    #[inline]
    pub(crate) fn has_pivots(&self) -> bool {
        self.flags & (MARKS | VIA) != 0
    }

    /// The number of landmarks in its component.
    #[inline]
    pub(crate) fn lanes(&self) -> usize {
        if self.has_pivots() { 0 } else { (self.flags & COUNT_MASK) as usize }
    }

    /// Its own marks.
    #[inline]
    pub(crate) fn marks(&self) -> Marks<'a> {
        let len = if self.flags & MARKS == 0 { 0 } else { usize::from(self.flags as u16) };
        if self.flags & IN_STRIP == 0 {
            return Marks::Packed(&self.tail[..len]);
        }
        let bytes = bytemuck::cast_slice(self.tail).first_chunk().expect("a block ends in slack");
        Marks::Strip(Strip { bytes, len })
    }

    /// The vertices whose marks stand for its own.
    #[inline]
    pub(crate) fn via(&self) -> &'a [u32] {
        if self.flags & VIA == 0 { &[] } else { &self.tail[..(self.flags & COUNT_MASK) as usize] }
    }

    /// Appends [`Label::via`]. Most have few vertices, and for those no branch depends on how few.
    #[inline]
    pub(super) fn append_via(&self, vertices: &mut Vec<u32>) {
        const FEW: usize = 8;
        let via = self.via();
        if via.len() > FEW {
            return vertices.extend_from_slice(via);
        }
        let end = vertices.len() + via.len();
        vertices.extend_from_slice(&self.tail[..FEW]);
        vertices.truncate(end);
    }

    /// How far it is from the rest of its component, from 0 to 255; 0 if that is not stored.
    #[inline]
    pub(crate) fn remoteness(&self) -> u32 {
        if self.flags & MARKS == 0 { 0 } else { (self.flags & COUNT_MASK) >> REMOTENESS_SHIFT }
    }

    /// The coordinates of a hyperedge that has marks. Those past the axes that its level keeps mean nothing.
    #[inline]
    pub(crate) fn coordinates(&self) -> Point {
        let marks = usize::from(self.flags as u16);
        let words = if self.flags & IN_STRIP == 0 { marks } else { marks.div_ceil(4) };
        *bytemuck::cast_slice(&self.tail[words..]).first_chunk().expect("a block ends in slack")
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

    /// In a component without landmarks or pivots, a bound on every distance: 1 in a clique, else its size
    /// less one.
    #[inline]
    pub(crate) fn max_distance(&self) -> Option<u32> {
        (self.flags & (COUNT_MASK | MARKS | VIA) == 0).then(|| self.tail[0])
    }

    /// Its distance to each landmark. The hyperedge that has 0 in a lane is that lane's landmark.
    pub(crate) fn distances(&self) -> impl ExactSizeIterator<Item = u32> + Clone + use<'a> {
        let width = 1 << (self.flags >> WIDTH_SHIFT & 3);
        let bytes: &[u8] = bytemuck::cast_slice(self.tail);
        bytes[..self.lanes() * width].chunks_exact(width).map(little_endian)
    }

    /// If each distance is one byte: those bytes, followed by at least [`OVERREAD`] that mean nothing.
    #[inline]
    pub(crate) fn narrow(&self) -> Option<&'a [u8]> {
        (self.flags >> WIDTH_SHIFT & 3 == 0).then_some(bytemuck::cast_slice(self.tail))
    }

    /// The evidence of the lanes on the distance to another hyperedge of the same component.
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

    /// The lanes of the set of hyperedges that have `labels`, which are all of one component.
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

/// A stored row on its way into a block.
struct Record<'a> {
    id: u32,
    component: u32,
    flags: u32,
    /// Lanes, marks or vertices, as they are stored. Without any, the record holds `max_distance`.
    payload: &'a [u8],
    /// The words that the payload takes in memory.
    payload_words: u32,
    max_distance: u32,
    coordinates: &'a [u8],
}

impl<'a> Record<'a> {
    /// A record of `MARKS` or of `VIA`, which is its `kind`.
    fn with_pivots(
        id: u32,
        component: u32,
        kind: u32,
        payload: &'a [u8],
        pivots: &PivotLevel,
    ) -> Option<Self> {
        let (count, most) = match kind {
            MARKS => (mark_bytes::count(payload)?, Mark::LIMIT - 1),
            _ => (payload.len().is_multiple_of(4).then_some(payload.len() / 4)?, COUNT_MASK),
        };
        let count = u32::try_from(count).ok().filter(|count| (1..=most).contains(count))?;
        let exact = if pivots.exact.binary_search(&component).is_ok() { EXACT } else { 0 };
        let is_strip = kind == MARKS && pivots.prunes_nothing() && Strip::fits(payload);
        let (form, payload_words) = if is_strip { (IN_STRIP, count.div_ceil(4)) } else { (0, count) };
        let flags = kind | form | exact | count;
        Some(Record { id, component, flags, payload, payload_words, max_distance: 0, coordinates: &[] })
    }

    fn with_lanes(id: u32, component: u32, width: u32, payload: &'a [u8], max_distance: u32) -> Option<Self> {
        if !matches!(width, 1 | 2 | 4) || payload.len() > COUNT_MASK as usize {
            return None;
        }
        let lanes = payload.len() as u32 >> width.ilog2();
        let exact = if max_distance <= lanes.max(1) { EXACT } else { 0 };
        let flags = width.ilog2() << WIDTH_SHIFT | exact | lanes;
        let payload_words = payload.len().div_ceil(4).max(1) as u32;
        Some(Record { id, component, flags, payload, payload_words, max_distance, coordinates: &[] })
    }

    fn words(&self) -> usize {
        HEADER + self.payload_words as usize + self.coordinates.len().div_ceil(4)
    }

    /// Fills `words`, which are as many as it needs, and says whether its vertices exist.
    #[inline]
    fn write(&self, words: &mut [u32], vertices: u64) -> bool {
        let (header, rest) = words.split_at_mut(HEADER);
        let (payload, coordinates) = rest.split_at_mut(self.payload_words as usize);
        if !self.coordinates.is_empty() {
            bytemuck::cast_slice_mut(coordinates)[..self.coordinates.len()].copy_from_slice(self.coordinates);
        }
        header.copy_from_slice(&[self.component, PRESENT | self.flags]);
        if self.flags & (MARKS | VIA) == 0 || self.flags & IN_STRIP != 0 {
            payload[0] = self.max_distance;
            bytemuck::cast_slice_mut(payload)[..self.payload.len()].copy_from_slice(self.payload);
            return true;
        }
        if self.flags & MARKS != 0 {
            mark_bytes::decode(self.payload, payload);
            return true;
        }
        for (word, bytes) in payload.iter_mut().zip(self.payload.as_chunks().0) {
            *word = u32::from_le_bytes(*bytes);
        }
        payload.iter().all(|&vertex| u64::from(vertex) < vertices)
    }
}

/// Which block is being decoded.
pub(super) struct Place<'a> {
    pub(super) s: u32,
    /// It spans `len` ids from `first`.
    pub(super) first: u32,
    pub(super) len: usize,
    /// What the manifest says of its level, and the vertices of the hypergraph.
    pub(super) pivots: Option<&'a PivotLevel>,
    pub(super) vertices: u64,
}

/// The labels of a run of hyperedges, or of vertices, at one level.
#[derive(Default)]
pub(super) struct LabelBlock {
    records: Box<[u32]>,
    /// Where records are of about one size and few are absent, each has a slot of this many words.
    stride: usize,
    /// Otherwise, where each starts. Absent ones point at an empty record.
    offsets: Box<[u32]>,
}

impl LabelBlock {
    /// Lays out a block of the table `labels`.
    pub(super) fn of_hyperedges(columns: &Columns, place: &Place) -> Result<Self, &'static str> {
        let [ids, components, max_distances, last_levels, widths] =
            ["hyperedge", "component", "max_distance", "last_s", "width"].map(|name| columns.integers(name));
        let distances = columns.binary("distances");
        let pruned = place.pivots.map(|pivots| {
            let (kind, column) = if pivots.on_vertices { (VIA, "via") } else { (MARKS, "marks") };
            (pivots, kind, columns.binary(column), columns.integers("remoteness"))
        });
        let axes = place.pivots.map_or(0, |pivots| pivots.cut.axes as usize);
        if axes > AXES || axes > 0 && (!columns.has("coordinates") || matches!(pruned, Some((_, VIA, ..)))) {
            return Err("its coordinates are not those that the manifest lists");
        }
        let coordinates = (axes > 0).then(|| columns.binary("coordinates"));
        let mut records = Vec::with_capacity(columns.rows());
        for row in 0..columns.rows() {
            let (id, component) = (ids[row], components[row]);
            let mut record = match pruned {
                Some((pivots, kind, words, remoteness)) if words.value_length(row) > 0 => {
                    let record = Record::with_pivots(id, component, kind, words.value(row), pivots);
                    let mut record = record.ok_or(OUT_OF_RANGE)?;
                    if kind == MARKS {
                        record.flags |= remoteness[row].min(u8::MAX.into()) << REMOTENESS_SHIFT;
                    }
                    record.coordinates = coordinates.map_or(&[], |coordinates| coordinates.value(row));
                    if record.coordinates.len() != axes {
                        return Err(OUT_OF_RANGE);
                    }
                    record
                }
                _ => Record::with_lanes(id, component, widths[row], distances.value(row), max_distances[row])
                    .ok_or(OUT_OF_RANGE)?,
            };
            record.flags |= if last_levels[row] > place.s { DEEPER } else { 0 };
            records.push(record);
        }
        LabelBlock::lay_out(&records, place)
    }

    /// Lays out a block of the table `vertex_labels`.
    pub(super) fn of_vertices(columns: &Columns, place: &Place) -> Result<Self, &'static str> {
        let [ids, components] = ["vertex", "component"].map(|name| columns.integers(name));
        let marks = columns.binary("marks");
        let record =
            |row| Record::with_pivots(ids[row], components[row], MARKS, marks.value(row), place.pivots?);
        let records: Option<Vec<Record>> = (0..columns.rows()).map(record).collect();
        LabelBlock::lay_out(&records.ok_or(OUT_OF_RANGE)?, place)
    }

    fn lay_out(rows: &[Record], &Place { first, len, vertices, .. }: &Place) -> Result<Self, &'static str> {
        let longest = rows.iter().map(Record::words).max().unwrap_or(0);
        let packed = HEADER + rows.iter().map(Record::words).sum::<usize>();
        let slotted = longest * len <= packed + packed / 2 + len;
        let stride = if slotted { longest } else { 0 };
        let mut records = vec![0; if slotted { stride * len } else { packed } + SLACK];
        let mut offsets = vec![0; if slotted { 0 } else { len }];

        let mut end = HEADER;
        for row in rows {
            let slot = row.id.wrapping_sub(first) as usize;
            if slot >= len {
                return Err(OUT_OF_RANGE);
            }
            let start = if slotted { slot * stride } else { end };
            if !slotted {
                offsets[slot] = start as u32;
                end += row.words();
            }
            if !row.write(&mut records[start..][..row.words()], vertices) {
                return Err("a vertex of a label is out of range");
            }
        }
        Ok(LabelBlock { records: records.into(), stride, offsets: offsets.into() })
    }

    /// The memory that it takes.
    pub(super) fn bytes(&self) -> usize {
        size_of_val(&*self.records) + size_of_val(&*self.offsets)
    }

    /// The record in a slot, and all that follows it. Finding it does not read it.
    #[inline]
    fn record(&self, slot: usize) -> &[u32] {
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
        if let Some([first, .., last]) = record.first_chunk::<{ HEADER + PREFETCHED }>() {
            prefetch(first);
            prefetch(last);
        }
    }

    #[inline]
    pub(super) fn get(&self, slot: usize) -> Option<Label<'_>> {
        let (&[component, flags], tail) = self.record(slot).split_first_chunk()?;
        (flags & PRESENT != 0).then_some(Label { component, flags, tail })
    }
}
