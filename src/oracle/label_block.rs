//! Decodes a stored block of labels into memory, and checks every value that a query will index by.

use super::label::{Form, Header, Label};
use crate::base::prefetch::prefetch;
use crate::labels::{AXES, ByteLabel, Mark, Marks, PivotLevel};
use crate::store::{Columns, mark_bytes};

const PADDING_WORDS: usize = ByteLabel::PADDING / 4;

const OUT_OF_RANGE: &str = "a label is out of range";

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

/// The labels of a run of hyperedges, or of vertices, at one level. A *slot* is an id counted from the first.
#[derive(Default)]
pub(super) struct LabelBlock {
    /// An absent label, the others back to back, and padding.
    words: Box<[u32]>,
    /// Where the label of each slot starts.
    starts: Box<[u32]>,
}

impl LabelBlock {
    /// Decodes a block of the table `labels`.
    pub(super) fn of_hyperedges(columns: &Columns, place: &Place) -> Result<Self, &'static str> {
        let [ids, components, max_distances, last_levels, widths] =
            ["hyperedge", "component", "max_distance", "last_s", "width"].map(|name| columns.integers(name));
        let distances = columns.binary("distances");
        let on_vertices = place.pivots.is_some_and(|pivots| pivots.on_vertices);
        let via = on_vertices.then(|| columns.binary("via"));
        let marks = (place.pivots.is_some() && !on_vertices).then(|| columns.binary("marks"));

        let axes = place.pivots.map_or(0, |pivots| pivots.cut.axes as usize);
        let has_positions = place.pivots.is_some_and(|pivots| pivots.cut.position_entries() > 0);
        if axes > AXES || (axes > 0 && !columns.has("coordinates")) || (has_positions && on_vertices) {
            return Err("its positions are not those that the manifest lists");
        }
        let remoteness = has_positions.then(|| columns.integers("remoteness"));
        let coordinates = (axes > 0).then(|| columns.binary("coordinates"));

        let mut decoder = Decoder::new(place);
        for row in 0..columns.rows() {
            decoder.begin(ids[row], components[row], last_levels[row] > place.s)?;
            if let Some(via) = via.filter(|via| via.value_length(row) > 0) {
                decoder.vertices(via.value(row))?;
            } else if let Some(marks) = marks.filter(|marks| marks.value_length(row) > 0) {
                decoder.marks(marks.value(row))?;
                if let Some(remoteness) = remoteness {
                    decoder.position(remoteness[row], coordinates.map_or(&[], |all| all.value(row)), axes)?;
                }
            } else {
                decoder.lanes(distances.value(row), widths[row], max_distances[row])?;
            }
        }
        Ok(decoder.finish())
    }

    /// Decodes a block of the table `vertex_labels`.
    pub(super) fn of_vertices(columns: &Columns, place: &Place) -> Result<Self, &'static str> {
        let [ids, components] = ["vertex", "component"].map(|name| columns.integers(name));
        let marks = columns.binary("marks");
        let mut decoder = Decoder::new(place);
        for row in 0..columns.rows() {
            decoder.begin(ids[row], components[row], false)?;
            decoder.marks(marks.value(row))?;
        }
        Ok(decoder.finish())
    }

    /// The memory that it takes.
    pub(super) fn bytes(&self) -> usize {
        size_of_val(&*self.words) + size_of_val(&*self.starts)
    }

    #[inline]
    pub(super) fn get(&self, slot: usize) -> Option<Label<'_>> {
        Label::read(self.words_from(slot))
    }

    /// Starts to fetch what [`LabelBlock::prefetch`] will wait for.
    #[inline]
    pub(super) fn prefetch_start(&self, slot: usize) {
        self.starts.get(slot).into_iter().for_each(prefetch);
    }

    /// Starts to fetch a label: the cache line where it begins, and the one where a label of bytes ends.
    #[inline]
    pub(super) fn prefetch(&self, slot: usize) {
        if let Some([first, .., last]) = self.words_from(slot).first_chunk::<{ 2 + PADDING_WORDS }>() {
            prefetch(first);
            prefetch(last);
        }
    }

    #[inline]
    fn words_from(&self, slot: usize) -> &[u32] {
        self.starts.get(slot).map_or(&[], |&start| &self.words[start as usize..])
    }
}

/// Appends labels to a block. Each takes a call of [`Decoder::begin`], and then one for its body.
struct Decoder<'a> {
    place: &'a Place<'a>,
    words: Vec<u32>,
    starts: Vec<u32>,
    /// Of the label that has begun.
    component: u32,
    is_deeper: bool,
}

impl<'a> Decoder<'a> {
    fn new(place: &'a Place<'a>) -> Self {
        Decoder { place, words: vec![0; 2], starts: vec![0; place.len], component: 0, is_deeper: false }
    }

    fn begin(&mut self, id: u32, component: u32, is_deeper: bool) -> Result<(), &'static str> {
        let slot = id.wrapping_sub(self.place.first) as usize;
        *self.starts.get_mut(slot).ok_or(OUT_OF_RANGE)? =
            u32::try_from(self.words.len()).or(Err(OUT_OF_RANGE))?;
        (self.component, self.is_deeper) = (component, is_deeper);
        Ok(())
    }

    fn lanes(&mut self, stored: &[u8], width: u32, max_distance: u32) -> Result<(), &'static str> {
        let form = match width {
            1 => Form::Lanes1,
            2 => Form::Lanes2,
            4 => Form::Lanes4,
            _ => return Err(OUT_OF_RANGE),
        };
        let lanes = stored.len() >> width.ilog2();
        // With so many lanes, one of any two hyperedges is a landmark.
        let is_exact = max_distance as usize <= lanes.max(1);
        if lanes == 0 {
            self.body(Form::MaxDistance, 1, is_exact)?[0] = max_distance;
        } else {
            copy_bytes(&stored[..lanes * form.width()], self.body(form, lanes, is_exact)?);
        }
        Ok(())
    }

    fn marks(&mut self, stored: &[u8]) -> Result<(), &'static str> {
        let pivots = self.place.pivots.ok_or(OUT_OF_RANGE)?;
        let len = mark_bytes::count(stored).filter(|&len| len < Mark::LIMIT as usize).ok_or(OUT_OF_RANGE)?;
        let each_byte_is_a_mark = len == stored.len();
        if each_byte_is_a_mark && pivots.prunes_nothing() && len <= Marks::MOST_BYTES {
            copy_bytes(stored, self.body(Form::ByteMarks, len, self.is_in_exact_region())?);
        } else {
            mark_bytes::decode(stored, self.body(Form::PackedMarks, len, self.is_in_exact_region())?);
        }
        Ok(())
    }

    /// Follows [`Decoder::marks`], on a level that keeps so many `axes`.
    fn position(&mut self, remoteness: u32, coordinates: &[u8], axes: usize) -> Result<(), &'static str> {
        if coordinates.len() != axes {
            return Err(OUT_OF_RANGE);
        }
        let bytes: &mut [u8] = bytemuck::cast_slice_mut(self.grow((1 + axes).div_ceil(4)));
        bytes[0] = remoteness.min(u8::MAX.into()) as u8;
        bytes[1..=axes].copy_from_slice(coordinates);
        Ok(())
    }

    fn vertices(&mut self, stored: &[u8]) -> Result<(), &'static str> {
        let (ids, []) = stored.as_chunks() else { return Err(OUT_OF_RANGE) };
        let vertices = self.place.vertices;
        for (word, &id) in
            self.body(Form::Vertices, ids.len(), self.is_in_exact_region())?.iter_mut().zip(ids)
        {
            *word = u32::from_le_bytes(id);
            if u64::from(*word) >= vertices {
                return Err("a vertex of a label is out of range");
            }
        }
        Ok(())
    }

    fn is_in_exact_region(&self) -> bool {
        self.place.pivots.is_some_and(|pivots| pivots.exact.binary_search(&self.component).is_ok())
    }

    /// Appends the start of a label of `len` items, and returns the room for them.
    #[inline]
    fn body(&mut self, form: Form, len: usize, is_exact: bool) -> Result<&mut [u32], &'static str> {
        if !(1..=Header::MAX_LEN as usize).contains(&len) {
            return Err(OUT_OF_RANGE);
        }
        let header = Header { form, is_exact, is_deeper: self.is_deeper, len: len as u32 };
        self.words.extend([self.component, header.pack()]);
        Ok(self.grow(header.body_words()))
    }

    #[inline]
    fn grow(&mut self, words: usize) -> &mut [u32] {
        let start = self.words.len();
        self.words.resize(start + words, 0);
        &mut self.words[start..]
    }

    fn finish(mut self) -> LabelBlock {
        self.grow(PADDING_WORDS);
        // A copy has no room to spare, which an allocator may not take back from a vector that shrinks.
        LabelBlock { words: self.words[..].into(), starts: self.starts.into() }
    }
}

fn copy_bytes(bytes: &[u8], words: &mut [u32]) {
    bytemuck::cast_slice_mut(words)[..bytes.len()].copy_from_slice(bytes);
}
