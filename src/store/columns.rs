//! The columns of a block, as the reader sees them.

use arrow_array::cast::AsArray;
use arrow_array::types::Int32Type;
use arrow_array::{Array, BinaryArray, RecordBatch, StringArray};

use crate::base::time::{Time, TimeType};

/// The columns of one block, whose schema is its table's.
pub(crate) struct Columns(pub(super) RecordBatch);

impl Columns {
    pub(crate) fn rows(&self) -> usize {
        self.0.num_rows()
    }

    pub(crate) fn has(&self, column: &str) -> bool {
        self.0.column_by_name(column).is_some()
    }

    pub(crate) fn integers(&self, column: &str) -> &[u32] {
        bytemuck::cast_slice(self.0[column].as_primitive::<Int32Type>().values())
    }

    /// The `name` column, if every row has one.
    pub(crate) fn names(&self) -> Option<&StringArray> {
        Some(self.0["name"].as_string()).filter(|names: &&StringArray| names.null_count() == 0)
    }

    /// The `time` column, if every row has a time of this type.
    pub(crate) fn times(&self, time_type: TimeType) -> Result<Vec<Time>, &'static str> {
        let times = self.0["time"].as_string::<i32>().iter().map(|text| time_type.parse(text?));
        times.collect::<Option<_>>().ok_or("a time is missing or malformed")
    }

    pub(crate) fn binary(&self, column: &str) -> &BinaryArray {
        self.0[column].as_binary()
    }

    /// A column of lists of hyperedges, if each list rises and stays below `hyperedges`.
    pub(crate) fn lists(
        &self,
        column: &str,
        hyperedges: u64,
    ) -> Result<impl Iterator<Item = &[u32]> + use<'_>, &'static str> {
        let lists = self.0[column].as_list::<i32>();
        let ids: &[u32] = bytemuck::cast_slice(lists.values().as_primitive::<Int32Type>().values());
        let rows = lists.value_offsets().windows(2).map(|ends| &ids[ends[0] as usize..ends[1] as usize]);
        let valid = |row: &[u32]| {
            row.is_sorted_by(|a, b| a < b) && row.last().is_none_or(|&last| u64::from(last) < hyperedges)
        };
        if rows.clone().all(valid) { Ok(rows) } else { Err("a list of hyperedges is out of order or range") }
    }
}
