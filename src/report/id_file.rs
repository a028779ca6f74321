//! A text file of sources or of targets.

use std::path::Path;

use crate::base::error::{Error, Result};
use crate::base::message::Message;
use crate::input::text::name_list::{self, KnownNames};
use crate::oracle::Oracle;
use crate::report::kind::ItemKind;
use crate::report::suggest::explain;

/// The ids that the file names, in order.
pub(super) fn read(path: &Path, oracle: &Oracle, kind: ItemKind) -> Result<Vec<u32>> {
    name_list::read(path, &Items { oracle, kind })
}

/// An oracle's hyperedges, or its vertices.
struct Items<'a> {
    oracle: &'a Oracle,
    kind: ItemKind,
}

impl KnownNames for Items<'_> {
    type Found = u32;

    fn noun(&self) -> &'static str {
        self.kind.noun()
    }

    fn find(&self, name: &str) -> Result<u32> {
        self.kind.find(self.oracle, name)
    }

    fn is_name(&self, field: &str) -> bool {
        self.oracle.hyperedge(field).is_ok() || self.oracle.vertex(field).is_ok()
    }

    fn explain(&self, unknown: &Error) -> Message {
        explain(self.oracle, unknown)
    }
}
