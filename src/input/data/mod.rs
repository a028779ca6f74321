//! Hypergraphs that are already in memory.

mod frame;
mod lists;

use std::fmt;
use std::sync::Arc;

use arrow_array::RecordBatch;
use arrow_schema::{Schema, SchemaRef};

use self::frame::Frame;
use self::lists::{Builder, Lists};
use super::columnar::Selection;
use super::file::InputFile;
use super::name::Name;
use super::options::InputOptions;
use super::reading::{Reading, Source};
use super::stored;
use crate::base::error::{Error, Result};
use crate::base::message::Message;
use crate::oracle::Oracle;

/// What messages call data in memory.
const LABEL: &str = "data in memory";

/// A hypergraph in memory, as an input of a build. A clone shares its content.
///
/// Names are strings or integers, and an empty string is no name. Where one side has both, all its names count
/// as text, and `1` beside `"1"` is an error. Nothing fails here: the build reports what is wrong.
///
/// ```
/// use hyperdist::Data;
///
/// let by_position = Data::from_hyperedges([vec![1, 2, 3], vec![3, 4]]).with_vertices([5]);
/// let by_name = Data::from_named_hyperedges([("cake", ["flour", "egg"]), ("omelette", ["egg", "salt"])]);
/// let by_pairs = Data::from_pairs([("cake", "flour"), ("cake", "egg")]).with_hyperedges(["fast"]);
/// ```
#[derive(Clone)]
pub struct Data {
    /// What it was made from, then what was added.
    contents: Vec<Content>,
}

#[derive(Clone)]
enum Content {
    Lists(Arc<Lists>),
    Batches(SchemaRef, Arc<[RecordBatch]>),
    Oracle(Arc<Oracle>),
}

impl Data {
    /// Hyperedges that are known by their positions, from 0.
    pub fn from_hyperedges<'a>(
        hyperedges: impl IntoIterator<Item = impl IntoIterator<Item = impl Into<Name<'a>>>>,
    ) -> Data {
        let mut builder = Builder::new(false);
        for vertices in hyperedges {
            for vertex in vertices {
                builder.push_vertex(&vertex.into());
            }
            builder.end_list(&"".into());
        }
        Data::from_lists(builder)
    }

    /// Hyperedges with their names. Those of one name are merged, with a warning.
    pub fn from_named_hyperedges<'a>(
        hyperedges: impl IntoIterator<Item = (impl Into<Name<'a>>, impl IntoIterator<Item = impl Into<Name<'a>>>)>,
    ) -> Data {
        let mut builder = Builder::new(true);
        for (name, vertices) in hyperedges {
            for vertex in vertices {
                builder.push_vertex(&vertex.into());
            }
            builder.end_list(&name.into());
        }
        Data::from_lists(builder)
    }

    /// Pairs of a hyperedge and one of its vertices, in any order.
    pub fn from_pairs<'a>(
        pairs: impl IntoIterator<Item = (impl Into<Name<'a>>, impl Into<Name<'a>>)>,
    ) -> Data {
        let mut builder = Builder::new(true);
        for (hyperedge, vertex) in pairs {
            builder.add_pair(&hyperedge.into(), &vertex.into());
        }
        Data::from_lists(builder)
    }

    /// A table, whose columns are chosen as those of a Parquet file are. Its arrays are not copied.
    pub fn from_batches(schema: SchemaRef, batches: impl IntoIterator<Item = RecordBatch>) -> Data {
        Data { contents: vec![Content::Batches(schema, batches.into_iter().collect())] }
    }

    /// The hypergraph that an oracle was built from, with its names. The oracle needs more than its labels.
    pub fn from_oracle(oracle: impl Into<Arc<Oracle>>) -> Data {
        Data { contents: vec![Content::Oracle(oracle.into())] }
    }

    /// Adds vertices that need not be in any hyperedge. Those that are there already stay as they are.
    pub fn with_vertices<'a>(mut self, names: impl IntoIterator<Item = impl Into<Name<'a>>>) -> Data {
        let mut builder = Builder::new(false);
        for name in names {
            builder.declare_vertex(&name.into());
        }
        self.contents.extend(Data::from_lists(builder).contents);
        self
    }

    /// Adds named hyperedges that need not have any vertex. Those that are there already stay as they are.
    pub fn with_hyperedges<'a>(mut self, names: impl IntoIterator<Item = impl Into<Name<'a>>>) -> Data {
        let empty = names.into_iter().map(|name| (name.into(), Name::from("")));
        self.contents.extend(Data::from_pairs(empty).contents);
        self
    }

    /// The columns that a build would read of a table: those that name the hyperedges, which are none if
    /// they go by position, and those of the vertices.
    pub fn choose_columns(schema: &Schema, options: &InputOptions) -> Result<(Vec<usize>, Vec<usize>)> {
        let selection = select(schema, options)?;
        let columns =
            |fields: &[usize]| fields.iter().filter_map(|&field| selection.column_of(field)).collect();
        Ok((columns(&selection.choice.hyperedge), columns(&selection.choice.vertices)))
    }

    /// The column of a table that a build would read its times from.
    pub fn choose_time_column(schema: &Schema, options: &InputOptions) -> Result<Option<usize>> {
        let selection = select(schema, options)?;
        Ok(selection.time_field().and_then(|field| selection.column_of(field)))
    }

    /// The oracle that it was made from, if it was.
    pub(crate) fn oracle(&self) -> Option<&Oracle> {
        if let Content::Oracle(oracle) = &self.contents[0] { Some(oracle) } else { None }
    }

    fn from_lists(builder: Builder) -> Data {
        Data { contents: vec![Content::Lists(Arc::new(builder.finish()))] }
    }

    /// Its sources, without the empty ones. `is_alone` says that it is the whole input.
    pub(super) fn sources(&self, is_alone: bool, options: &InputOptions) -> Result<Vec<Source>> {
        let mut sources = Vec::new();
        for content in &self.contents {
            let mut file = InputFile::stand_in(LABEL.into(), 0);
            file.is_alone = is_alone;
            let reading: Box<dyn Reading> = match content {
                Content::Oracle(oracle) => {
                    sources.push(stored::source(Arc::clone(oracle), LABEL.into(), options)?);
                    continue;
                }
                Content::Lists(lists) => {
                    lists.check().map_err(|problem| file.error(None, problem))?;
                    file.len = lists.weight();
                    Box::new(Arc::clone(lists))
                }
                Content::Batches(_, batches) if batches.iter().all(|batch| batch.num_rows() == 0) => continue,
                Content::Batches(schema, batches) => {
                    let frame = Frame::new(schema, batches, &file, options)
                        .map_err(|problem| file.error(None, problem))?;
                    file.len = frame.weight();
                    Box::new(frame)
                }
            };
            if file.len > 0 {
                sources.push(Source { file, reading: Some(reading) });
            }
        }
        Ok(sources)
    }
}

fn select(schema: &Schema, options: &InputOptions) -> Result<Selection> {
    let file = InputFile::stand_in(LABEL.into(), 0);
    Selection::new(schema, None, &file, options)
        .map_err(|problem| Error::InvalidData(Message::from(&file.error(None, problem))))
}

impl fmt::Debug for Data {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let from = match self.contents[0] {
            Content::Lists(_) => "lists",
            Content::Batches(..) => "batches",
            Content::Oracle(_) => "an oracle",
        };
        formatter.debug_struct("Data").field("from", &from).finish_non_exhaustive()
    }
}
