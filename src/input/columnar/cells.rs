//! A column of any usual Arrow type, as names.

use std::ops::Range;

use arrow_array::cast::AsArray;
use arrow_array::types::Float64Type;
use arrow_array::{Array, ArrayRef, Int64Array, LargeStringArray};
use arrow_buffer::{NullBuffer, OffsetBuffer};
use arrow_cast::{CastOptions, cast_with_options};
use arrow_schema::DataType;

use crate::input::hif::whole;

/// The type of a list's items.
pub(super) fn item_type(kind: &DataType) -> Option<&DataType> {
    use DataType::*;
    match kind {
        List(item) | LargeList(item) | FixedSizeList(item, _) | ListView(item) | LargeListView(item) => {
            Some(item.data_type())
        }
        _ => None,
    }
}

/// Whether a column's names are numbers, or `None` if it cannot hold names.
pub(super) fn is_numeric(kind: &DataType) -> Option<bool> {
    use DataType::*;
    match item_type(kind).unwrap_or(kind) {
        Dictionary(_, values) if item_type(values).is_none() => is_numeric(values),
        Utf8 | LargeUtf8 | Utf8View | Binary | LargeBinary | BinaryView | FixedSizeBinary(16) | Null => {
            Some(false)
        }
        Date32 => Some(false),
        kind => kind.is_numeric().then_some(true),
    }
}

/// One batch of a column: for each row, any number of names.
pub(super) struct Cells {
    names: LargeStringArray,
    lists: Option<(OffsetBuffer<i64>, Option<NullBuffer>)>,
}

impl Cells {
    pub(super) fn new(column: &ArrayRef) -> Result<Self, String> {
        let Some(item) = item_type(column.data_type()) else {
            return Ok(Cells { names: as_names(column)?, lists: None });
        };
        let lists = cast(column, &DataType::new_large_list(item.clone(), true))?;
        let lists = lists.as_list::<i64>();
        Ok(Cells {
            names: as_names(lists.values())?,
            lists: Some((lists.offsets().clone(), lists.nulls().cloned())),
        })
    }

    /// A row's names, without nulls and empty strings.
    #[inline]
    pub(super) fn row(&self, row: usize) -> impl Iterator<Item = &str> + Clone {
        let span: Range<usize> = match &self.lists {
            None => row..row + 1,
            Some((_, Some(nulls))) if nulls.is_null(row) => 0..0,
            Some((offsets, _)) => offsets[row] as usize..offsets[row + 1] as usize,
        };
        span.filter(|&at| self.names.is_valid(at))
            .map(|at| self.names.value(at))
            .filter(|name| !name.is_empty())
    }
}

fn cast(array: &dyn Array, to: &DataType) -> Result<ArrayRef, String> {
    let strict = CastOptions { safe: false, ..CastOptions::default() };
    cast_with_options(array, to, &strict).map_err(|error| format!("it cannot be read as names ({error})"))
}

fn as_names(array: &dyn Array) -> Result<LargeStringArray, String> {
    match array.data_type() {
        DataType::Dictionary(_, values) => as_names(&cast(array, values)?),
        kind if kind.is_floating() => {
            let as_whole =
                |number| whole(number).ok_or(format!("{number} is not a string or a whole number"));
            let numbers = cast(array, &DataType::Float64)?;
            let numbers = numbers.as_primitive::<Float64Type>().iter();
            let ids =
                numbers.map(|number| number.filter(|number| !number.is_nan()).map(as_whole).transpose());
            as_names(&ids.collect::<Result<Int64Array, _>>()?)
        }
        DataType::FixedSizeBinary(16) => {
            Ok(array.as_fixed_size_binary().iter().map(|id| id.map(uuid)).collect())
        }
        _ => Ok(cast(array, &DataType::LargeUtf8)?.as_string().clone()),
    }
}

fn uuid(bytes: &[u8]) -> String {
    let dash = |at| if [4, 6, 8, 10].contains(&at) { "-" } else { "" };
    bytes.iter().enumerate().map(|(at, byte)| format!("{}{byte:02x}", dash(at))).collect()
}
