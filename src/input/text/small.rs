//! Files that are read whole.

use std::path::Path;

use super::lines;
use crate::base::error::{Error, Result};
use crate::base::limits::MAX_SMALL_FILE;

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
