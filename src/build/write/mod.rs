//! One worker's Parquet shards. Each table is written as soon as its rows are final, which frees them.

pub(super) mod junctions;
pub(super) mod left_out;
pub(super) mod sides;

use crate::base::error::Result;
use crate::store::{Destination, Shard, ShardWriter, Table};

/// The shards that one worker has finished.
pub(super) struct Writer<'a> {
    pub(super) destination: &'a Destination,
    pub(super) worker: usize,
    pub(super) build_id: u64,
    pub(super) shards: Vec<Shard>,
}

impl Writer<'_> {
    pub(super) fn create(&self, table: Table) -> Result<ShardWriter> {
        self.destination.create(table, self.worker, self.build_id)
    }
}
