//! Text as people save it: compressed or not, in any usual encoding, with any line ending.
//!
//! Every text file that the program reads comes through here, one layer on the other:
//! [`source`] yields bytes, [`lines`] UTF-8 lines, [`fields`] their fields, [`row`] the rows of a table, and
//! [`Records`] those of a pair file or a label file.

pub(crate) mod fields;
mod gzip;
pub(crate) mod lines;
pub(crate) mod quoting;
mod records;
pub(crate) mod row;
pub(crate) mod source;

use std::path::Path;

pub use fields::Separator;
pub use quoting::Quoting;
pub(crate) use records::Records;

use crate::error::{Error, Result};
use crate::limits::MAX_SMALL_FILE;

/// Reads a small file, such as a job file or a host list. Every line of the result ends in `\n`.
pub(crate) fn read_to_string(path: &Path) -> Result<String> {
    let mut lines = lines::Lines::open(path)?;
    let mut text = String::new();
    while lines.advance()? {
        if text.len() + lines.line().len() >= MAX_SMALL_FILE {
            let problem =
                format!("it is over the limit of {} MiB; is it the right file?", MAX_SMALL_FILE >> 20);
            return Err(Error::input(path, None, problem));
        }
        text.push_str(lines.line());
        text.push('\n');
    }
    Ok(text)
}
