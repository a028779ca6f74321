//! The table `times`, which is read whole on first use and kept: 20 bytes for each hyperedge.

use super::Oracle;
use crate::base::error::{Error, Result};
use crate::base::message::{message, option, setting};
use crate::base::time::{Time, TimeType, Window};
use crate::store::Table;

/// The times of the hyperedges of an oracle's input, by their ids in the oracle.
pub(crate) struct Times {
    pub(crate) time_type: TimeType,
    pub(crate) of: Vec<Time>,
    /// The ids by rising time, and then by id.
    pub(crate) order: Vec<u32>,
}

impl Times {
    /// The ids in a window, in that order.
    #[cfg_attr(not(feature = "build"), expect(dead_code, reason = "it takes a build to cut a window"))]
    pub(crate) fn within(&self, window: Window) -> &[u32] {
        let before = |time: Time| self.order.partition_point(|&id| self.of[id as usize] < time);
        &self.order[before(window.since)..before(window.until)]
    }
}

impl Oracle {
    /// The times of the hyperedges, or of the vertices if the oracle is swapped against its input. `what` needs them.
    pub(crate) fn times(&self, what: &'static str) -> Result<&Times> {
        self.require_incidences(what)?;
        let Some(time_type) = self.info().time_type() else {
            return Err(Error::InvalidOption(message!(
                "{what} needs times, and these hyperedges have none; name their column with {} when they are read",
                option("time_column")
            )));
        };
        self.graphs.times.get_on_all_cores(0, || {
            let blocks = self.read_blocks(Table::Times, self.store.keys(Table::Times), |columns| {
                columns.times(time_type)
            })?;
            let of = blocks.concat();
            let side = if self.info().origin.is_swapped { &self.vertices } else { &self.hyperedges };
            if of.len() != side.len() as usize {
                return Err(Error::damaged(self.store.folder(), "a block of times is missing"));
            }
            let mut order = Vec::from_iter(0..side.len());
            order.sort_by_key(|&id| of[id as usize]);
            Ok(Times { time_type, of, order })
        })
    }

    /// The same, where they must be those of the hyperedges.
    pub(crate) fn hyperedge_times(&self, what: &'static str) -> Result<&Times> {
        let times = self.times(what)?;
        if self.info().origin.is_swapped {
            return Err(Error::InvalidOption(message!(
                "{what} needs hyperedges with times, and those of the dual have none; set {} in place of {}",
                setting("kind", "vertex"),
                setting("dual", true)
            )));
        }
        Ok(times)
    }

    /// The times of the hyperedges, if they have any.
    pub(crate) fn any_hyperedge_times(&self) -> Result<Option<&Times>> {
        self.info().hyperedge_time_type().map(|_| self.times("times")).transpose()
    }
}
