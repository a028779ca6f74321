//! A name as it is in memory: text, or an integer that has not been spelt out.

use std::borrow::Cow;

use crate::base::names::plain_integer;

/// The name of a hyperedge or a vertex in [`Data`](crate::Data). Strings and integers convert into it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Name<'a> {
    /// Any text. The empty string is no name.
    Text(Cow<'a, str>),
    /// An integer, which the oracle knows by its decimal spelling.
    Integer(i64),
}

impl<'a> Name<'a> {
    /// The integer that `text` is the usual spelling of, else the text.
    pub(super) fn parse(text: Cow<'a, str>) -> Self {
        plain_integer(&text).map_or(Name::Text(text), Name::Integer)
    }

    #[inline]
    pub(super) fn spell<'b>(&'b self, buffer: &'b mut itoa::Buffer) -> &'b str {
        match self {
            Name::Text(text) => text,
            Name::Integer(number) => buffer.format(*number),
        }
    }

    #[inline]
    pub(super) fn is_empty(&self) -> bool {
        matches!(self, Name::Text(text) if text.is_empty())
    }
}

impl<'a> From<&'a str> for Name<'a> {
    #[inline]
    fn from(text: &'a str) -> Self {
        Name::Text(text.into())
    }
}

impl<'a> From<&&'a str> for Name<'a> {
    fn from(text: &&'a str) -> Self {
        Name::from(*text)
    }
}

impl<'a> From<&'a String> for Name<'a> {
    fn from(text: &'a String) -> Self {
        Name::Text(text.into())
    }
}

impl From<String> for Name<'_> {
    fn from(text: String) -> Self {
        Name::Text(text.into())
    }
}

macro_rules! from_integers {
    ($($integer:ty),*) => {$(
        /// An integer beyond the range of `i64` becomes text.
        impl From<$integer> for Name<'_> {
            #[inline]
            fn from(number: $integer) -> Self {
                i64::try_from(number as i128)
                    .map_or_else(|_| number.to_string().into(), Name::Integer)
            }
        }

        impl From<&$integer> for Name<'_> {
            fn from(number: &$integer) -> Self {
                Name::from(*number)
            }
        }
    )*};
}

from_integers!(i8, i16, i32, i64, isize, u8, u16, u32, u64, usize);

/// The whole number that a float stands for, if it can stand for only one. Pandas writes ids so.
pub(super) fn whole(number: f64) -> Option<i64> {
    (number.fract() == 0.0 && number.abs() < (1u64 << 53) as f64).then_some(number as i64)
}

/// In which forms the names of one side have come.
#[derive(Default)]
pub(super) struct Forms {
    integers: Vec<i64>,
    /// The integers that came as text.
    spelt: Vec<i64>,
    pub(super) has_text: bool,
}

impl Forms {
    #[inline]
    pub(super) fn note(&mut self, name: &Name) {
        let (seen, number) = match name {
            Name::Integer(number) => (&mut self.integers, Some(*number)),
            Name::Text(text) => {
                self.has_text |= !text.is_empty();
                (&mut self.spelt, plain_integer(text))
            }
        };
        seen.extend(number.filter(|number| seen.last() != Some(number)));
    }

    /// An integer that came both as itself and as text, if any did.
    pub(super) fn in_both(&mut self) -> Option<i64> {
        if !self.spelt.is_empty() {
            self.integers.sort_unstable();
        }
        self.spelt.iter().copied().find(|number| self.integers.binary_search(number).is_ok())
    }
}
