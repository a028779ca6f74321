//! One label in memory, laid out so that one cache miss finds all that a query needs of it.
//!
//! A label is a run of 32-bit words: its component, its [`Header`], and a body in one of the [`Form`]s. On a level that
//! keeps positions, marks are followed by a byte of remoteness and the coordinates.

use crate::labels::{ByteLabel, Comparison, Evidence, Marks, Position, SetLanes};

/// What the body of a label holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    /// There is no label.
    Absent,
    /// One word that bounds all distances of a component without landmarks or pivots.
    MaxDistance,
    /// The distance to each landmark, little-endian, in 1, 2 or 4 bytes.
    Lanes1,
    Lanes2,
    Lanes4,
    /// Marks, as the two variants of [`Marks`] have them.
    ByteMarks,
    PackedMarks,
    /// The vertices whose marks stand for its own.
    Vertices,
}

impl Form {
    /// In the order of their numbers.
    const ALL: [Form; 8] = {
        use Form::*;
        [Absent, MaxDistance, Lanes1, Lanes2, Lanes4, ByteMarks, PackedMarks, Vertices]
    };

    /// The bytes of each item of a body.
    #[inline]
    pub(super) fn width(self) -> usize {
        match self {
            Form::Lanes1 | Form::ByteMarks => 1,
            Form::Lanes2 => 2,
            _ => 4,
        }
    }
}

/// What takes one word of a label.
#[derive(Clone, Copy)]
pub(super) struct Header {
    pub(super) form: Form,
    /// Whether the upper bound is the distance throughout the component.
    pub(super) is_exact: bool,
    /// Whether the hyperedge has a label at the next level too.
    pub(super) is_deeper: bool,
    /// The items in the body: at most [`Header::MAX_LEN`].
    pub(super) len: u32,
}

impl Header {
    pub(super) const MAX_LEN: u32 = (1 << 24) - 1;

    pub(super) fn pack(self) -> u32 {
        self.form as u32 | u32::from(self.is_exact) << 3 | u32::from(self.is_deeper) << 4 | self.len << 8
    }

    #[inline]
    fn unpack(word: u32) -> Header {
        let form = Form::ALL[word as usize & 7];
        Header { form, is_exact: word >> 3 & 1 == 1, is_deeper: word >> 4 & 1 == 1, len: word >> 8 }
    }

    #[inline]
    pub(super) fn body_words(self) -> usize {
        (self.len as usize * self.form.width()).div_ceil(4)
    }
}

/// What an oracle knows of one hyperedge at one level, where it has an s-neighbour. A vertex that holds marks
/// has one too.
#[derive(Clone, Copy)]
pub(crate) struct Label<'a> {
    /// The lowest id in its component.
    pub(crate) component: u32,
    header: Header,
    /// The body and all that follows it in the block, which is at least [`ByteLabel::PADDING`] bytes.
    tail: &'a [u32],
}

impl<'a> Label<'a> {
    /// The label that `words` begin with, unless it is absent.
    #[inline]
    pub(super) fn read(words: &'a [u32]) -> Option<Label<'a>> {
        let (&[component, header], tail) = words.split_first_chunk()?;
        let header = Header::unpack(header);
        (header.form != Form::Absent).then_some(Label { component, header, tail })
    }

    /// Whether the upper bound is the distance throughout its component.
    #[inline]
    pub(crate) fn is_exact(&self) -> bool {
        self.header.is_exact
    }

    /// Whether the hyperedge has a label at the next level too.
    #[inline]
    pub(crate) fn is_deeper(&self) -> bool {
        self.header.is_deeper
    }

    /// Whether its component has pivots, and so no landmarks.
    #[inline]
    pub(crate) fn has_pivots(&self) -> bool {
        matches!(self.header.form, Form::ByteMarks | Form::PackedMarks | Form::Vertices)
    }

    /// In a component without landmarks or pivots, a bound on every distance: 1 in a clique, else its size
    /// less one.
    #[inline]
    pub(crate) fn max_distance(&self) -> Option<u32> {
        (self.header.form == Form::MaxDistance).then(|| self.tail[0])
    }

    /// Its own marks.
    #[inline]
    pub(crate) fn marks(&self) -> Marks<'a> {
        match self.header.form {
            Form::ByteMarks => Marks::Bytes(self.bytes()),
            Form::PackedMarks => Marks::Packed(self.words()),
            _ => Marks::Packed(&[]),
        }
    }

    /// The vertices whose marks stand for its own.
    #[inline]
    pub(crate) fn via(&self) -> &'a [u32] {
        if self.header.form == Form::Vertices { self.words() } else { &[] }
    }

    /// Its position, if its level keeps any. Coordinates past the level's axes mean nothing.
    #[inline]
    pub(super) fn position(&self) -> Position {
        let bytes: &[i8] = bytemuck::cast_slice(&self.tail[self.header.body_words()..]);
        Position::of(bytes[0] as u8, *bytes[1..].first_chunk().expect("a block ends in padding"))
    }

    /// The number of landmarks in its component.
    #[inline]
    pub(crate) fn lanes(&self) -> usize {
        let has_lanes = matches!(self.header.form, Form::Lanes1 | Form::Lanes2 | Form::Lanes4);
        if has_lanes { self.header.len as usize } else { 0 }
    }

    /// Its distance to each landmark. The hyperedge that has 0 in a lane is that lane's landmark.
    pub(crate) fn distances(&self) -> impl ExactSizeIterator<Item = u32> + Clone + use<'a> {
        let width = self.header.form.width();
        let little_endian =
            |bytes: &[u8]| bytes.iter().rev().fold(0, |high, &byte| high << 8 | u32::from(byte));
        self.bytes().padded[..self.lanes() * width].chunks_exact(width).map(little_endian)
    }

    /// The same, if each is one byte.
    #[inline]
    pub(super) fn byte_lanes(&self) -> Option<ByteLabel<'a>> {
        (self.header.form == Form::Lanes1).then(|| self.bytes())
    }

    /// The evidence on its distance to another hyperedge of its component, which has no pivots.
    #[inline(always)]
    pub(super) fn compare_lanes(&self, other: &Label) -> Evidence {
        if let Some(max_distance) = self.max_distance() {
            return Evidence::without_landmarks(max_distance);
        }
        Evidence::of_lanes(match (self.byte_lanes(), other.byte_lanes()) {
            (Some(a), Some(b)) => Comparison::of_bytes(a, b),
            _ => Comparison::of(self.distances().zip(other.distances())),
        })
    }

    /// The same for two disjoint sets of hyperedges.
    pub(super) fn compare_lanes_of_sets(a: &[Label], b: &[Label]) -> Evidence {
        let of_set = |labels: &[Label]| {
            let mut lanes = SetLanes::new(labels[0].lanes());
            for label in labels {
                match label.byte_lanes() {
                    Some(bytes) => lanes.add(bytes.distances()),
                    None => lanes.add(label.distances()),
                }
            }
            lanes
        };
        a[0].max_distance().map_or_else(|| of_set(a).compare(&of_set(b)), Evidence::without_landmarks)
    }

    #[inline]
    fn words(&self) -> &'a [u32] {
        &self.tail[..self.header.len as usize]
    }

    #[inline]
    fn bytes(&self) -> ByteLabel<'a> {
        ByteLabel { padded: bytemuck::cast_slice(self.tail), len: self.header.len as usize }
    }
}
