//! A column of any usual Arrow type, as names.
//!
//! Lists, structs and dictionaries are peeled off one by one, and only the positions of the values are carried
//! along. So strings are never copied, and a slice costs no more than its own rows.

use std::ops::Range;

use arrow_array::cast::AsArray;
use arrow_array::temporal_conversions::as_datetime;
use arrow_array::types::*;
use arrow_array::{Array, ArrowPrimitiveType};
use arrow_schema::{DataType, TimeUnit};

use crate::base::spelling::without_zero_fraction;
use crate::input::name::{Name, whole};

/// What a column holds, below any lists and dictionaries, and whether there were lists.
pub(super) fn peel(kind: &DataType) -> (&DataType, bool) {
    use DataType::*;
    match kind {
        List(item) | LargeList(item) | FixedSizeList(item, _) | ListView(item) | LargeListView(item) => {
            (peel(item.data_type()).0, true)
        }
        Dictionary(_, values) => peel(values),
        _ => (kind, false),
    }
}

/// Whether the values of a type are names that are strings, be they digits or not.
pub(super) fn holds_strings(kind: &DataType) -> bool {
    use DataType::*;
    let is_text = matches!(kind, Utf8 | LargeUtf8 | Utf8View | Binary | LargeBinary | BinaryView);
    is_text || matches!(kind, FixedSizeBinary(16) | Date32 | Date64 | Timestamp(..))
}

/// One batch of a column: for each row, any number of names.
pub(super) struct Cells<'a> {
    names: Vec<Name<'a>>,
    /// Row `i` has `names[bounds[i]..bounds[i + 1]]`.
    bounds: Vec<usize>,
}

/// A value on its way to being a name.
#[derive(Clone, Copy)]
struct Entry {
    row: usize,
    /// Its position in the array at hand.
    at: usize,
}

impl<'a> Cells<'a> {
    /// The names in a column. `path` has the child to take of each struct on the way. Numbers with fractions are
    /// spelt out if they `are_times`.
    pub(super) fn new(column: &'a dyn Array, path: &[usize], are_times: bool) -> Result<Self, String> {
        let mut entries: Vec<_> = (0..column.len()).map(|row| Entry { row, at: row }).collect();
        let mut array = column;
        let mut path = path.iter();
        loop {
            if let Some(nulls) = array.nulls() {
                entries.retain(|entry| nulls.is_valid(entry.at));
            }
            if entries.is_empty() {
                return Ok(Cells::from_rows(column.len(), |_| None));
            }
            array = match array.data_type() {
                DataType::Struct(_) => {
                    let child = path.next().and_then(|&child| array.as_struct().columns().get(child));
                    child.ok_or("the rows do not match their schema")?
                }
                _ => match descend(array, &mut entries) {
                    Some(inner) => inner,
                    None => {
                        return Cells::from_values(Values {
                            array,
                            entries: &entries,
                            rows: column.len(),
                            are_times,
                        });
                    }
                },
            };
        }
    }

    /// At most one name for each row.
    pub(super) fn from_rows(rows: usize, name: impl Fn(usize) -> Option<Name<'a>>) -> Self {
        let mut cells = Cells { names: Vec::new(), bounds: vec![0] };
        for row in 0..rows {
            cells.names.extend(name(row));
            cells.bounds.push(cells.names.len());
        }
        cells
    }

    /// A row's names, without nulls and empty strings.
    #[inline]
    pub(super) fn row(&self, row: usize) -> &[Name<'a>] {
        &self.names[self.bounds[row]..self.bounds[row + 1]]
    }

    fn from_values(values: Values<'a, '_>) -> Result<Self, String> {
        use DataType::*;
        let Values { array, rows, .. } = values;
        match array.data_type() {
            Null => Ok(Cells::from_rows(rows, |_| None)),
            Int8 => values.integers::<Int8Type>(),
            Int16 => values.integers::<Int16Type>(),
            Int32 => values.integers::<Int32Type>(),
            Int64 => values.integers::<Int64Type>(),
            UInt8 => values.integers::<UInt8Type>(),
            UInt16 => values.integers::<UInt16Type>(),
            UInt32 => values.integers::<UInt32Type>(),
            UInt64 => values.integers::<UInt64Type>(),
            Float16 => values.floats::<Float16Type>(),
            Float32 => values.floats::<Float32Type>(),
            Float64 => values.floats::<Float64Type>(),
            Decimal32(..) => values.decimals::<Decimal32Type>(),
            Decimal64(..) => values.decimals::<Decimal64Type>(),
            Decimal128(..) => values.decimals::<Decimal128Type>(),
            Decimal256(..) => values.decimals::<Decimal256Type>(),
            Utf8 => {
                let strings = array.as_string::<i32>();
                values.collect(|at| Ok(strings.value(at).into()))
            }
            LargeUtf8 => {
                let strings = array.as_string::<i64>();
                values.collect(|at| Ok(strings.value(at).into()))
            }
            Utf8View => {
                let strings = array.as_string_view();
                values.collect(|at| Ok(strings.value(at).into()))
            }
            _ => values.collect(|at| rare_name(array, at)),
        }
    }
}

/// The array within a list or a dictionary, with `entries` moved into it. `None` for an array of values.
fn descend<'a>(array: &'a dyn Array, entries: &mut Vec<Entry>) -> Option<&'a dyn Array> {
    let mut expand = |span: &dyn Fn(usize) -> Range<usize>| {
        let mut inner = Vec::with_capacity(entries.len());
        for entry in entries.iter() {
            inner.extend(span(entry.at).map(|at| Entry { row: entry.row, at }));
        }
        *entries = inner;
    };
    let sized = |start: usize, len: usize| start..start + len;
    Some(match array.data_type() {
        DataType::List(_) => {
            let lists = array.as_list::<i32>();
            expand(&|at| sized(lists.offsets()[at] as usize, lists.value_length(at) as usize));
            lists.values()
        }
        DataType::LargeList(_) => {
            let lists = array.as_list::<i64>();
            expand(&|at| sized(lists.offsets()[at] as usize, lists.value_length(at) as usize));
            lists.values()
        }
        DataType::ListView(_) => {
            let lists = array.as_list_view::<i32>();
            expand(&|at| sized(lists.offsets()[at] as usize, lists.sizes()[at] as usize));
            lists.values()
        }
        DataType::LargeListView(_) => {
            let lists = array.as_list_view::<i64>();
            expand(&|at| sized(lists.offsets()[at] as usize, lists.sizes()[at] as usize));
            lists.values()
        }
        &DataType::FixedSizeList(_, len) => {
            expand(&|at| sized(at * len as usize, len as usize));
            array.as_fixed_size_list().values()
        }
        DataType::Dictionary(..) => {
            // Only the keys in use are widened, since `array` may be all the items of a sliced list.
            let first = entries.iter().map(|entry| entry.at).min()?;
            let last = entries.iter().map(|entry| entry.at).max()?;
            let keys = array.slice(first, last + 1 - first).as_any_dictionary().normalized_keys();
            for entry in entries {
                entry.at = keys[entry.at - first];
            }
            array.as_any_dictionary().values()
        }
        _ => return None,
    })
}

/// The values that are not null in an array without children.
struct Values<'a, 'e> {
    array: &'a dyn Array,
    entries: &'e [Entry],
    rows: usize,
    are_times: bool,
}

impl<'a> Values<'a, '_> {
    /// An empty name is left out.
    #[inline]
    fn collect(&self, name: impl Fn(usize) -> Result<Name<'a>, String>) -> Result<Cells<'a>, String> {
        let mut names = Vec::with_capacity(self.entries.len());
        let mut bounds = Vec::with_capacity(self.rows + 1);
        for entry in self.entries {
            while bounds.len() <= entry.row {
                bounds.push(names.len());
            }
            let name = name(entry.at)?;
            if !name.is_empty() {
                names.push(name);
            }
        }
        bounds.resize(self.rows + 1, names.len());
        Ok(Cells { names, bounds })
    }

    fn integers<T: ArrowPrimitiveType<Native: Into<Name<'a>>>>(&self) -> Result<Cells<'a>, String> {
        let numbers = self.array.as_primitive::<T>().values();
        self.collect(|at| Ok(numbers[at].into()))
    }

    fn floats<T: ArrowPrimitiveType<Native: Into<f64> + ToString>>(&self) -> Result<Cells<'a>, String> {
        let numbers = self.array.as_primitive::<T>().values();
        self.collect(|at| {
            let number: f64 = numbers[at].into();
            match whole(number) {
                Some(integer) => Ok(Name::Integer(integer)),
                None if number.is_nan() => Ok("".into()),
                None if self.are_times => Ok(numbers[at].to_string().into()),
                None => Err(format!("{number} is not a string or a whole number")),
            }
        })
    }

    fn decimals<T: DecimalType>(&self) -> Result<Cells<'a>, String> {
        let numbers = self.array.as_primitive::<T>();
        self.collect(|at| {
            Ok(Name::parse(without_zero_fraction(&numbers.value_as_string(at)).to_owned().into()))
        })
    }
}

/// A name from bytes, a UUID, a date or a timestamp. One with a time zone is spelt in UTC.
fn rare_name(array: &dyn Array, at: usize) -> Result<Name<'_>, String> {
    let text =
        |bytes| str::from_utf8(bytes).map(Name::from).map_err(|_| "some bytes are not UTF-8".to_owned());
    let spelt = match array.data_type() {
        DataType::Binary => return text(array.as_binary::<i32>().value(at)),
        DataType::LargeBinary => return text(array.as_binary::<i64>().value(at)),
        DataType::BinaryView => return text(array.as_binary_view().value(at)),
        DataType::FixedSizeBinary(16) => return Ok(uuid(array.as_fixed_size_binary().value(at)).into()),
        DataType::Date32 => moment::<Date32Type>(array, at),
        DataType::Date64 => moment::<Date64Type>(array, at),
        DataType::Timestamp(TimeUnit::Second, _) => moment::<TimestampSecondType>(array, at),
        DataType::Timestamp(TimeUnit::Millisecond, _) => moment::<TimestampMillisecondType>(array, at),
        DataType::Timestamp(TimeUnit::Microsecond, _) => moment::<TimestampMicrosecondType>(array, at),
        DataType::Timestamp(TimeUnit::Nanosecond, _) => moment::<TimestampNanosecondType>(array, at),
        other => return Err(format!("{other} cannot be read as names")),
    };
    Ok(spelt.ok_or("a date is out of range")?.into())
}

/// A date, with its time of day unless that is midnight.
fn moment<T: ArrowPrimitiveType<Native: Into<i64>>>(array: &dyn Array, at: usize) -> Option<String> {
    let text = as_datetime::<T>(array.as_primitive::<T>().value(at).into())?.to_string();
    Some(text.strip_suffix(" 00:00:00").unwrap_or(&text).to_owned())
}

fn uuid(bytes: &[u8]) -> String {
    let dash = |at| if [4, 6, 8, 10].contains(&at) { "-" } else { "" };
    bytes.iter().enumerate().map(|(at, byte)| format!("{}{byte:02x}", dash(at))).collect()
}
