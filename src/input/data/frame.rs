//! Arrow record batches as a source. Each worker takes an equal number of rows.

use arrow_array::RecordBatch;
use arrow_schema::Schema;

use crate::base::ambiguity::Problem;
use crate::base::error::Result;
use crate::input::columnar::{BATCH_ROWS, Selection};
use crate::input::file::{ENTRY_BYTES, InputFile, Portion};
use crate::input::options::InputOptions;
use crate::input::part::Collector;
use crate::input::reading::{Properties, Reading};

pub(super) struct Frame {
    selection: Selection,
    /// With only the chosen columns, in slices of at most [`BATCH_ROWS`].
    batches: Vec<RecordBatch>,
    rows: u64,
}

impl Frame {
    pub(super) fn new(
        schema: &Schema,
        given: &[RecordBatch],
        file: &InputFile,
        options: &InputOptions,
    ) -> Result<Self, Problem> {
        let rows = given.iter().map(|batch| batch.num_rows() as u64).sum();
        let selection = Selection::new(schema, Some(rows), file, options)?;
        let mut batches = Vec::new();
        for batch in given {
            let matches = |&at: &usize| {
                let column = batch.columns().get(at);
                column.is_some_and(|column| column.data_type().equals_datatype(schema.field(at).data_type()))
            };
            if !selection.columns.iter().all(matches) {
                return Err("a batch does not have the columns of the schema".into());
            }
            let batch = batch.project(&selection.columns).map_err(|error| error.to_string())?;
            let starts = (0..batch.num_rows()).step_by(BATCH_ROWS);
            batches.extend(starts.map(|start| batch.slice(start, BATCH_ROWS.min(batch.num_rows() - start))));
        }
        Ok(Frame { selection, batches, rows })
    }

    /// The size of a file that would take about as long to read.
    pub(super) fn weight(&self) -> u64 {
        2 * ENTRY_BYTES * self.rows
    }
}

impl Reading for Frame {
    fn properties(&self) -> Properties {
        self.selection.properties(&format!("a table of {} rows", self.rows))
    }

    fn read(&self, portion: &Portion, into: &mut Collector) -> Result<()> {
        let share = portion.share(self.batches.len() as u64);
        let before = &self.batches[..share.start as usize];
        let mut first_row = before.iter().map(|batch| batch.num_rows() as u64).sum();
        portion.for_each(share, 1, &mut |at| {
            let batch = &self.batches[at as usize];
            self.selection
                .read(batch, first_row, into)
                .map_err(|problem| portion.file.error(None, problem))?;
            first_row += batch.num_rows() as u64;
            Ok(())
        })
    }
}
