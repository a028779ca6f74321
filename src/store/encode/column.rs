//! The values of one column of a block, and their bytes in a Parquet page.
//!
//! Only what other tools read right is written. So strings of bytes are `PLAIN`: `DELTA_LENGTH_BYTE_ARRAY` would be a
//! little smaller, but Spark misreads its pages of over 4,096 rows (SPARK-52240), and fastparquet reads none.

use std::ops::Range;

use parquet::basic::Encoding;

use super::{delta, levels};
use crate::base::rows::Rows;

/// A page ends once it has so many ids or bytes, so that it is compressed while it is in the cache.
const PAGE_VALUES: usize = 1 << 20;

/// Differences between integers below this take at most 28 bits. fastparquet misreads wider ones.
const DELTA_LIMIT: u32 = 1 << 27;

/// One column of a block.
pub(crate) enum Column<'a> {
    /// Ids or counts.
    Integers(Vec<u32>),
    /// One integer in each of so many rows.
    Same { value: u32, rows: usize },
    /// A list of ids for each of these rows.
    Lists(&'a Rows, Range<u32>),
    /// So many lists without an id.
    EmptyLists(usize),
    /// A column that cannot be null.
    Binary(ByteRows),
    /// The same with so many rows without a byte.
    EmptyBinary(usize),
    /// A column that can be null, and has a name in each row.
    Names(ByteRows),
    /// The same with so many nulls.
    NoNames(usize),
}

/// Strings of bytes that lie back to back.
#[derive(Default)]
pub(crate) struct ByteRows {
    /// What is appended here belongs to the row that is ended next.
    pub(crate) bytes: Vec<u8>,
    lengths: Vec<u32>,
    ended: usize,
}

impl ByteRows {
    #[inline]
    pub(crate) fn end_row(&mut self) {
        self.end_row_of(self.bytes.len() - self.ended);
    }

    /// Ends a row after so many of the bytes that belong to none yet.
    #[inline]
    pub(crate) fn end_row_of(&mut self, length: usize) {
        self.lengths.push(length as u32);
        self.ended += length;
    }
}

impl<'a> FromIterator<&'a str> for ByteRows {
    fn from_iter<I: IntoIterator<Item = &'a str>>(names: I) -> Self {
        let mut rows = ByteRows::default();
        for name in names {
            rows.bytes.extend_from_slice(name.as_bytes());
            rows.end_row();
        }
        rows
    }
}

/// How far the pages so far have come in a column.
#[derive(Default)]
pub(super) struct Cursor {
    pub(super) row: usize,
    byte: usize,
}

/// What a page's header says of it.
pub(super) struct PageSummary {
    /// A null and an empty list count as one each.
    pub(super) values: usize,
    pub(super) encoding: Encoding,
}

impl Column<'_> {
    pub(crate) fn integers(values: impl IntoIterator<Item = u32>) -> Self {
        Column::Integers(values.into_iter().collect())
    }

    pub(in crate::store) fn rows(&self) -> usize {
        match self {
            Column::Integers(values) => values.len(),
            Column::Lists(_, rows) => rows.len(),
            Column::Binary(rows) | Column::Names(rows) => rows.lengths.len(),
            Column::Same { rows, .. }
            | Column::EmptyLists(rows)
            | Column::EmptyBinary(rows)
            | Column::NoNames(rows) => *rows,
        }
    }

    /// Values among which are its least and its greatest, if it has integers.
    pub(super) fn extremes(&self) -> Option<&[u32]> {
        match self {
            Column::Integers(values) => Some(values),
            Column::Same { value, .. } => Some(std::slice::from_ref(value)),
            _ => None,
        }
    }

    /// The name in its first row, if it has names.
    pub(in crate::store) fn first_name(&self) -> Option<&str> {
        let Column::Names(names) = self else { return None };
        str::from_utf8(&names.bytes[..*names.lengths.first()? as usize]).ok()
    }

    /// Appends the page that starts at `cursor`, and moves that on.
    pub(super) fn encode_page(&self, cursor: &mut Cursor, out: &mut Vec<u8>) -> PageSummary {
        let encoding = match self {
            Column::Lists(lists, rows) => {
                return encode_lists(lists, rows.start + cursor.row as u32..rows.end, cursor, out);
            }
            Column::Binary(rows) => return encode_bytes(rows, false, cursor, out),
            Column::Names(rows) => return encode_bytes(rows, true, cursor, out),
            Column::Integers(values) => encode_integers(values, out),
            Column::Same { value, rows } => {
                delta::encode_same(*value, *rows, out);
                Encoding::DELTA_BINARY_PACKED
            }
            Column::EmptyBinary(rows) => {
                out.resize(out.len() + rows * size_of::<u32>(), 0);
                Encoding::PLAIN
            }
            Column::EmptyLists(rows) => {
                levels::encode_same(false, *rows, out);
                levels::encode_same(false, *rows, out);
                Encoding::PLAIN
            }
            Column::NoNames(rows) => {
                levels::encode_same(false, *rows, out);
                Encoding::PLAIN
            }
        };
        cursor.row = self.rows();
        PageSummary { values: self.rows(), encoding }
    }
}

fn encode_integers(values: &[u32], out: &mut Vec<u8>) -> Encoding {
    let all_bits = values.iter().fold(0, |all, value| all | value);
    if !values.is_empty() && all_bits < DELTA_LIMIT {
        delta::encode(values, out);
        Encoding::DELTA_BINARY_PACKED
    } else {
        out.extend(values.iter().flat_map(|value| value.to_le_bytes()));
        Encoding::PLAIN
    }
}

fn encode_lists(lists: &Rows, rows: Range<u32>, cursor: &mut Cursor, out: &mut Vec<u8>) -> PageSummary {
    let first_id = lists.span(rows.start).start;
    let mut end_of_ids = first_id;
    let mut values = 0;
    let mut starts = Vec::with_capacity(rows.len());
    let mut empties = Vec::new();
    for row in rows {
        let span = lists.span(row);
        starts.push(values);
        if span.is_empty() {
            empties.push(values);
        }
        values += span.len().max(1);
        end_of_ids = span.end;
        if values >= PAGE_VALUES {
            break;
        }
    }
    cursor.row += starts.len();
    levels::encode_ones(values, &starts, out);
    levels::encode_ones(values, &empties, out);
    PageSummary { values, encoding: encode_integers(&lists.ids()[first_id..end_of_ids], out) }
}

fn encode_bytes(rows: &ByteRows, may_be_null: bool, cursor: &mut Cursor, out: &mut Vec<u8>) -> PageSummary {
    let mut lengths = &rows.lengths[cursor.row..];
    let mut bytes = &rows.bytes[cursor.byte..];
    if bytes.len() > PAGE_VALUES {
        let mut end = 0;
        let is_full = |&length: &u32| {
            end += length as usize;
            end >= PAGE_VALUES
        };
        lengths = &lengths[..lengths.iter().position(is_full).map_or(lengths.len(), |last| last + 1)];
        bytes = &bytes[..end];
    }
    cursor.row += lengths.len();
    cursor.byte += bytes.len();
    if may_be_null {
        levels::encode_same(true, lengths.len(), out);
    }
    for &length in lengths {
        let row;
        (row, bytes) = bytes.split_at(length as usize);
        out.extend_from_slice(&length.to_le_bytes());
        out.extend_from_slice(row);
    }
    PageSummary { values: lengths.len(), encoding: Encoding::PLAIN }
}
