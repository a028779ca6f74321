//! The batches of an Arrow stream, or of several that were joined end to end.

use std::io::{BufRead, BufReader, empty};

use arrow_array::RecordBatch;
use arrow_ipc::reader::StreamReader;
use arrow_schema::{ArrowError, SchemaRef};

use crate::input::text::source::Stream;

pub(super) struct Streams {
    reader: StreamReader<BufReader<Stream<'static>>>,
    /// That of the first stream, which the others must share.
    pub(super) schema: SchemaRef,
    columns: Vec<usize>,
}

impl Streams {
    /// The batches will have only `columns`.
    pub(super) fn new(bytes: Stream<'static>, columns: Vec<usize>) -> Result<Self, ArrowError> {
        let reader = StreamReader::try_new(BufReader::new(bytes), None)?;
        Ok(Streams { schema: reader.schema(), reader, columns })
    }

    fn next_batch(&mut self) -> Result<Option<RecordBatch>, ArrowError> {
        loop {
            if let Some(batch) = self.reader.next() {
                return batch?.project(&self.columns).map(Some);
            }
            let mut rest = std::mem::replace(self.reader.get_mut(), BufReader::new(Box::new(empty())));
            if rest.fill_buf()?.is_empty() {
                return Ok(None);
            }
            self.reader = StreamReader::try_new(rest, None)?;
            if self.reader.schema().fields() != self.schema.fields() {
                return Err(ArrowError::IpcError(
                    "a second stream with other columns follows the first".into(),
                ));
            }
        }
    }
}

impl Iterator for Streams {
    type Item = Result<RecordBatch, ArrowError>;

    fn next(&mut self) -> Option<Self::Item> {
        self.next_batch().transpose()
    }
}
