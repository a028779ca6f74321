//! Holds a whole oracle against its checksums, and its tables against each other.

use super::Oracle;
use super::catalogue::Catalogue;
use crate::base::error::{Error, Result};
use crate::base::rows::Rows;
use crate::store::Table;

impl Oracle {
    /// Reads the whole oracle and holds it against its checksums and its manifest.
    ///
    /// ```
    #[doc = include_str!("example.txt")]
    /// oracle.verify()?;
    /// # Ok::<(), hyperdist::Error>(())
    /// ```
    pub fn verify(&self) -> Result<()> {
        self.store.verify_checksums()?;
        let oracle = self.pinned();
        let mut incidences = 0;
        for hyperedge in 0..oracle.hyperedges.len() {
            incidences += u64::from(oracle.size(hyperedge)?);
        }
        if incidences != self.info().incidences || !oracle.verify_labels()? {
            return Err(Error::damaged(self.store.folder(), "its shards do not match its manifest's counts"));
        }
        if !self.info().options.labels_only && !oracle.verify_incidences()? {
            return Err(Error::damaged(self.store.folder(), "its hyperedges and its vertices disagree"));
        }
        for key in self.store.keys(Table::Junctions) {
            self.store.block(Table::Junctions, key, |columns| {
                columns.lists("hyperedges", self.info().hyperedges).map(drop)?;
                columns.lists("neighbours", self.info().hyperedges).map(drop)
            })?;
        }
        if self.info().times.is_some() {
            self.times("times")?;
        }
        self.read_wide().map(drop)
    }

    /// Whether sizes, degrees, contents and incidences all describe one hypergraph.
    fn verify_incidences(&self) -> Result<bool> {
        let hyperedges = self.incidences.read_all(&self.store)?;
        let vertices = hyperedges.transpose(self.hyperedges.len() as usize);
        if !self.counts_match(&self.vertices, &hyperedges)?
            || !self.counts_match(&self.hyperedges, &vertices)?
        {
            return Ok(false);
        }
        drop(hyperedges);
        match &self.contents {
            Some(contents) => Ok(contents.read_all(&self.store)? == vertices),
            None => Ok(true),
        }
    }

    fn counts_match(&self, catalogue: &Catalogue, lists: &Rows) -> Result<bool> {
        for (list, id) in lists.iter().zip(0..) {
            if catalogue.count(&self.store, id)? as usize != list.len() {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
