//! The file of `evaluate --labels`.

use std::path::Path;

use super::warn;
use crate::error::Result;
use crate::oracle::Oracle;
use crate::report::kind::Item;
use crate::report::{Labels, categories};

/// Which hyperedges or vertices are in which categories.
pub(super) struct Categories(categories::Categories);

impl Categories {
    /// Reads the file, and warns of the rows that it skips.
    pub(super) fn read<Id: Item>(path: &Path, oracle: &Oracle) -> Result<Categories> {
        let read = categories::Categories::new(&Labels::File(path.into()), oracle, Id::KIND)?;
        read.warning.iter().for_each(warn);
        Ok(Categories(read))
    }

    /// Whether two items have a category in common.
    pub(super) fn share<Id: Item>(&self, a: Id, b: Id) -> bool {
        self.0.share(a.id(), b.id())
    }
}
