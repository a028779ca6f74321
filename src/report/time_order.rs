//! The flags that make walks respect time, and times in rows.

use serde::Deserialize;

use crate::base::error::{Error, Result};
use crate::base::message::{message, option, setting};
use crate::oracle::{Oracle, Times, Wait};
use crate::report::output::{Batch, Cell};

/// Whether each step of a walk must go forward in time. Distances are then exact, and no longer symmetric.
///
/// ```
/// use hyperdist::report::{Path, TimeOrder};
///
/// let mut path = Path::new("first mail", "last mail", 1);
/// path.time = TimeOrder::respected(Some("7d"));
/// ```
#[derive(Clone, Debug, Default, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args), command(about = None, long_about = None))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct TimeOrder {
    /// Each step goes to a strictly later hyperedge. Distances are then exact.
    #[cfg_attr(feature = "cli", arg(long, help_heading = "Time"))]
    pub respect_time: bool,
    /// Each step goes to a hyperedge at most so much later: a number, or for dates a length such as 6h or 7d.
    #[cfg_attr(feature = "cli", arg(long, value_name = "P", help_heading = "Time"))]
    pub max_wait: Option<String>,
}

impl TimeOrder {
    /// Walks respect time, with any limit on the wait.
    pub fn respected(max_wait: Option<&str>) -> TimeOrder {
        TimeOrder { respect_time: true, max_wait: max_wait.map(str::to_owned) }
    }

    /// The checked wait, if walks respect time.
    pub(super) fn wait(&self, oracle: &Oracle) -> Result<Option<Wait>> {
        match (self.respect_time, self.max_wait.as_deref()) {
            (true, max_wait) => oracle.wait(max_wait).map(Some),
            (false, None) => Ok(None),
            (false, Some(_)) => Err(Error::InvalidOption(message!(
                "{} goes with {}",
                option("max_wait"),
                setting("respect_time", true)
            ))),
        }
    }
}

impl Times {
    #[inline]
    pub(super) fn cell(&self, id: u32) -> Cell<'_> {
        Cell::Time(&self.of[id as usize], self.time_type)
    }
}

impl Batch {
    /// Adds a row of two cells, and of the time of an id if there are `times`.
    #[inline]
    pub(super) fn timed_row(&mut self, [first, second]: [Cell; 2], times: Option<&Times>, id: u32) {
        match times {
            Some(times) => self.row(&[first, second, times.cell(id)]),
            None => self.row(&[first, second]),
        }
    }
}
