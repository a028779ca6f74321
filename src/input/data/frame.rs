//! Arrow record batches as a source. Each worker takes an equal number of rows.

use arrow_array::RecordBatch;
use arrow_schema::Schema;

use crate::error::Result;
use crate::ids::NameType;
use crate::input::columnar::{BATCH_ROWS, Selection};
use crate::input::file::{ENTRY_BYTES, InputFile, Portion};
use crate::input::options::InputOptions;
use crate::input::part::Collector;
use crate::input::reading::Reading;

pub(super) struct Frame {
    selection: Selection,
    /// With only the chosen columns, in slices of at most [`BATCH_ROWS`].
    batches: Vec<RecordBatch>,
    rows: u64,
    name_types: [Option<NameType>; 2],
}

impl Frame {
    pub(super) fn new(
        schema: &Schema,
        given: &[RecordBatch],
        file: &InputFile,
        options: &InputOptions,
    ) -> Result<Self, String> {
        let rows = given.iter().map(|batch| batch.num_rows() as u64).sum();
        let selection = Selection::new(schema, Some(rows), file, options)?;
        let mut batches = Vec::new();
        for batch in given {
            let matches = |&at: &usize| {
                let column = batch.columns().get(at);
                column.is_some_and(|column| column.data_type().equals_datatype(schema.field(at).data_type()))
            };
            if !selection.columns.iter().all(matches) {
                return Err("a batch does not have the columns of the schema".to_owned());
            }
            let batch = batch.project(&selection.columns).map_err(|error| error.to_string())?;
            let starts = (0..batch.num_rows()).step_by(BATCH_ROWS);
            batches.extend(starts.map(|start| batch.slice(start, BATCH_ROWS.min(batch.num_rows() - start))));
        }
        let name_types = selection
            .name_types(&|field| batches.iter().all(|batch| selection.has_only_integers(field, batch)));
        Ok(Frame { selection, batches, rows, name_types })
    }

    /// The size of a file that would take about as long to read.
    pub(super) fn weight(&self) -> u64 {
        2 * ENTRY_BYTES * self.rows
    }
}

impl Reading for Frame {
    fn describe(&self) -> String {
        format!("a table of {} rows, {}", self.rows, self.selection.choice.describe())
    }

    fn names_hyperedges(&self) -> bool {
        self.selection.choice.hyperedge.is_some()
    }

    fn name_types(&self) -> [Option<NameType>; 2] {
        self.name_types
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
