//! What the formats share that number their vertices and declare their counts.

use std::ops::Range;

use super::interner::Interner;
use super::sample::excerpt;
use crate::limits::{MAX_IDS, MAX_IMPLIED};

/// A count in a header.
pub(super) fn count(text: &str, what: &str) -> Result<u64, String> {
    match text.parse::<u64>() {
        Ok(count) if count <= MAX_IDS => Ok(count),
        Ok(count) => {
            Err(format!("{count} {what} are more than the limit of {MAX_IDS}; is the header right?"))
        }
        Err(_) => {
            Err(format!("{} is not a number of {what}; mend it, or give `input_format`", excerpt(text)))
        }
    }
}

/// The number of one of `count` things, which are counted from 1.
#[inline]
pub(super) fn index(text: &str, count: u64, what: &str) -> Result<u64, String> {
    text.parse().ok().filter(|number| (1..=count).contains(number)).ok_or_else(|| {
        format!(
            "{} is not a {what} from 1 to {count}, as the header declares; mend one of them",
            excerpt(text)
        )
    })
}

/// Refuses a header that declares far more hyperedges or vertices than `evidence` could mention: the file's
/// incidences, or its bytes where a worker does not see them all. Each would take memory.
pub(super) fn check_implied(declared: u64, evidence: u64) -> Result<(), String> {
    if declared <= MAX_IMPLIED + evidence {
        return Ok(());
    }
    Err(format!(
        "its header declares {declared} hyperedges or vertices, and more than the limit of {MAX_IMPLIED} of them \
         are in no incidence; correct the header"
    ))
}

/// Makes sure that the numbers in `range`, counted from 0, are known by their names, counted from 1.
pub(super) fn declare(range: Range<u64>, names: &mut Interner) {
    range.for_each(|number| _ = names.declare(itoa::Buffer::new().format(number + 1)));
}
