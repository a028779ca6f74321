//! Text as people save it: compressed or not, in UTF-8 or a named encoding, with any line ending.
//!
//! Every text file that the program reads comes through here, one layer on the other:
//! [`source`] yields bytes, [`lines`] UTF-8 lines, [`fields`] their fields, [`row`] the rows of a table, and
//! [`Records`] those of a pair file or a label file.

mod decode;
pub(crate) mod fields;
mod gzip;
pub(crate) mod lines;
pub(crate) mod name_list;
pub(crate) mod numerals;
pub(crate) mod quoting;
mod records;
pub(crate) mod row;
#[cfg(any(feature = "cli", feature = "harness"))]
mod small;
pub(crate) mod source;
#[cfg(test)]
mod tests;

pub use fields::Separator;
pub use quoting::Quoting;
pub(crate) use records::{Records, is_comment};
#[cfg(any(feature = "cli", feature = "harness"))]
pub(crate) use small::read_to_string;
