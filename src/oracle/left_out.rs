//! The table `left_out`: the hyperedges that a limit on size or `dedup` kept out of the oracle. No query reads them,
//! but an update may bring them back.

use super::Oracle;
use crate::base::error::Result;
use crate::base::names::Names;
use crate::base::rows::Rows;
use crate::base::time::Time;
use crate::store::{BlockKey, Columns, Table};

/// Some hyperedges that are not in the oracle.
#[derive(Default)]
pub(crate) struct LeftOut {
    pub(crate) names: Names,
    /// The vertices of each, which are in the oracle.
    pub(crate) rows: Rows,
    /// Empty unless hyperedges have times.
    pub(crate) times: Vec<Time>,
}

impl Oracle {
    pub(crate) fn left_out_blocks(&self) -> Vec<BlockKey> {
        self.store.keys(Table::LeftOut)
    }

    /// Reads one of [`Oracle::left_out_blocks`], and does not keep it.
    pub(crate) fn left_out(&self, block: BlockKey) -> Result<LeftOut> {
        let decode = |columns: &Columns| {
            let names = columns.names().ok_or("a name is missing")?.iter().flatten().collect();
            let lists = columns.lists("vertices", self.info().vertices)?;
            let times = self
                .info()
                .hyperedge_time_type()
                .map_or(Ok(Vec::new()), |time_type| columns.times(time_type))?;
            Ok(LeftOut { names, rows: lists.map(|list| list.iter().copied()).collect(), times })
        };
        Ok(self.store.block(Table::LeftOut, block, decode)?.unwrap_or_default())
    }
}
