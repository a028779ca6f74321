//! What every format, and every kind of data in memory, has to provide.

use super::file::{InputFile, Portion};
use super::part::Collector;
use crate::error::Result;
use crate::ids::NameType;

/// How one source is read. Each format has its own.
pub(super) trait Reading: Send + Sync {
    /// The format, the columns and the header, for the build summary.
    fn describe(&self) -> String;

    /// Whether hyperedges have names, not positions.
    fn names_hyperedges(&self) -> bool;

    /// Whether it may have hyperedges at all. One that only adds vertices goes with any other.
    fn has_hyperedges(&self) -> bool {
        true
    }

    /// What names its hyperedges, and its vertices. `None` goes with any type.
    fn name_types(&self) -> [Option<NameType>; 2] {
        [Some(NameType::Text); 2]
    }

    /// Whether [`Reading::read`] takes less than the whole source.
    fn divides(&self) -> bool {
        true
    }

    /// Adds a portion to `into`, and calls [`Collector::check`] as it goes.
    fn read(&self, portion: &Portion, into: &mut Collector) -> Result<()>;
}

/// A file or some data in memory, and how it is read. An empty one has no reading.
pub(super) struct Source {
    pub(super) file: InputFile,
    pub(super) reading: Option<Box<dyn Reading>>,
}
