//! Text as people save it: compressed or not, in any usual encoding, with any line ending.
//!
//! Every text file that the program reads comes through here, one layer on the other:
//! [`source`] yields bytes, [`lines`] UTF-8 lines, [`fields`] their fields, [`row`] the rows of a table, and
//! [`Records`] those of a pair file or a label file.

pub(crate) mod fields;
mod gzip;
pub(crate) mod lines;
pub(crate) mod numerals;
pub(crate) mod quoting;
mod records;
pub(crate) mod row;
mod small;
pub(crate) mod source;
#[cfg(test)]
mod tests;

pub use fields::Separator;
pub use quoting::Quoting;
pub(crate) use records::{Records, is_comment};
pub(crate) use small::read_to_string;
