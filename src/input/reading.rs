//! What every format, and every kind of data in memory, has to provide.

use super::file::{InputFile, Portion};
use super::part::Collector;
use crate::base::error::Result;
use crate::store::Info;

/// How one source is read. Each format has its own.
pub(super) trait Reading: Send + Sync {
    fn properties(&self) -> Properties;

    /// What the oracle holds, if this source is one.
    fn oracle(&self) -> Option<&Info> {
        None
    }

    /// Adds a portion to `into`, and calls [`Collector::check`] as it goes.
    fn read(&self, portion: &Portion, into: &mut Collector) -> Result<()>;
}

/// What is known of a source before it is read.
#[derive(Default)]
pub(super) struct Properties {
    /// The format, the columns and the header, for the build summary.
    pub(super) description: String,
    /// Whether it may have hyperedges at all. One that only adds vertices goes with any other.
    pub(super) has_hyperedges: bool,
    /// Whether hyperedges have names, not positions.
    pub(super) names_hyperedges: bool,
    /// Whether its type makes the names of hyperedges, and of vertices, strings even if they are digits.
    pub(super) has_strings: [bool; 2],
    /// Whether one worker has to read all of it.
    pub(super) is_read_whole: bool,
    pub(super) doubts: Doubts,
    /// The columns that name a hyperedge, and after them that of its time, if it has both.
    pub(super) name_with_time: Option<Vec<String>>,
}

impl Properties {
    /// Those of a source that workers can share, and whose names are true ids.
    pub(super) fn new(description: impl Into<String>, names_hyperedges: bool) -> Properties {
        Properties {
            description: description.into(),
            has_hyperedges: true,
            names_hyperedges,
            ..Properties::default()
        }
    }

    pub(super) fn read_whole(self) -> Properties {
        Properties { is_read_whole: true, ..self }
    }

    pub(super) fn of_text(self) -> Properties {
        Properties { doubts: Doubts { spelling: true, ..self.doubts }, ..self }
    }
}

/// What only all the names of an input can show. A build checks these once it has read them.
#[derive(Clone, Default, PartialEq)]
pub(crate) struct Doubts {
    /// Names are text as people type it: some may stand for a missing value, or be spellings of one name.
    pub(crate) spelling: bool,
    /// Vertices come from cells of text, which may be lists, or lists with another separator.
    pub(crate) lists: bool,
    /// Two columns were taken for the ends of links, and may be hyperedges and vertices.
    pub(crate) ends: Option<[String; 2]>,
    /// A column of lists was taken for the vertices, and this one stands beside it.
    pub(crate) plain_column: Option<String>,
}

impl Doubts {
    /// How much is open. Of an input with several sorts of source, those with the most are checked.
    pub(super) fn degree(&self) -> u8 {
        if self.spelling { 2 } else { u8::from(*self != Doubts::default()) }
    }
}

/// A file or some data in memory, and how it is read. An empty one has no reading.
pub(super) struct Source {
    pub(super) file: InputFile,
    pub(super) reading: Option<Box<dyn Reading>>,
}

impl Source {
    pub(super) fn properties(&self) -> Properties {
        match &self.reading {
            Some(reading) if self.file.is_exact => {
                Properties { doubts: Doubts::default(), ..reading.properties() }
            }
            Some(reading) => reading.properties(),
            None => {
                Properties { description: "empty".to_owned(), is_read_whole: true, ..Properties::default() }
            }
        }
    }
}
