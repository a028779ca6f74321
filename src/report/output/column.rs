//! What a row is made of.

use std::borrow::Cow;

use crate::base::time::{Time, TimeType};

/// A column's name and type.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Column {
    pub(crate) name: &'static str,
    pub(crate) holds: Type,
    /// `hyperedge` or `vertex`, if the column holds their names.
    pub(crate) names_of: Option<&'static str>,
    /// Whether those names are all integers. Parquet, Arrow and HIF then have them as such.
    pub(crate) integer_names: bool,
}

/// Which kind of [`Cell`] a column holds, beside [`Cell::Empty`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Type {
    Text,
    Integer,
    Number,
    List,
    Time(TimeType),
}

impl Column {
    const fn new(name: &'static str, holds: Type) -> Column {
        Column { name, holds, names_of: None, integer_names: false }
    }

    pub(crate) const fn text(name: &'static str) -> Column {
        Column::new(name, Type::Text)
    }

    pub(crate) const fn integer(name: &'static str) -> Column {
        Column::new(name, Type::Integer)
    }

    /// For fractions, and for anything that can be infinite. It takes integers too.
    pub(crate) const fn number(name: &'static str) -> Column {
        Column::new(name, Type::Number)
    }

    pub(crate) const fn time(name: &'static str, time_type: TimeType) -> Column {
        Column::new(name, Type::Time(time_type))
    }
}

/// One value of a row.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Cell<'a> {
    Text(&'a str),
    /// The text of an integer, not yet spelt out.
    Numeral(i64),
    Integer(u64),
    /// Infinity is `inf` in text and `null` in JSON.
    Number(f64),
    /// Names: a list in JSON and Parquet, and otherwise one field with commas between them.
    List(&'a [Cow<'a, str>]),
    /// A number, or a date: ISO 8601 in text, and a timestamp in UTC in Parquet and Arrow.
    Time(&'a Time, TimeType),
    /// Nothing in text, and null in JSON and Parquet.
    Empty,
}

impl<'a> From<&'a str> for Cell<'a> {
    fn from(text: &'a str) -> Self {
        Cell::Text(text)
    }
}

impl From<u32> for Cell<'_> {
    fn from(integer: u32) -> Self {
        Cell::Integer(integer.into())
    }
}

impl From<u64> for Cell<'_> {
    fn from(integer: u64) -> Self {
        Cell::Integer(integer)
    }
}

impl From<f64> for Cell<'_> {
    fn from(number: f64) -> Self {
        Cell::Number(number)
    }
}
