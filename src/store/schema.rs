//! The tables of an oracle, and the blocks that they are cut into.

use std::sync::Arc;

use arrow_schema::{DataType, Field, FieldRef, Schema, SchemaRef};
use serde::{Deserialize, Serialize};

/// A block spans at most `1 << MAX_BLOCK_BITS` ids: little enough to decode for a single query.
pub(crate) const MAX_BLOCK_BITS: u32 = 14;

/// The key in a shard's Parquet footer under which its [`BlockEntry`] list is stored.
pub(super) const BLOCKS_KEY: &str = "hyperdist.blocks";

/// A sub-folder of shards with one schema.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Table {
    Hyperedges,
    Vertices,
    Incidences,
    Contents,
    Junctions,
    Labels,
    VertexLabels,
    LeftOut,
    Times,
}

impl Table {
    pub(crate) const ALL: [Table; 9] = [
        Table::Hyperedges,
        Table::Vertices,
        Table::Incidences,
        Table::Contents,
        Table::Junctions,
        Table::Labels,
        Table::VertexLabels,
        Table::LeftOut,
        Table::Times,
    ];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Table::Hyperedges => "hyperedges",
            Table::Vertices => "vertices",
            Table::Incidences => "incidences",
            Table::Contents => "contents",
            Table::Junctions => "junctions",
            Table::Labels => "labels",
            Table::VertexLabels => "vertex_labels",
            Table::LeftOut => "left_out",
            Table::Times => "times",
        }
    }

    /// Its columns in an oracle of this format, whose layout may say that it `has_coordinates`.
    pub(crate) fn schema(self, format_version: u32, has_coordinates: bool) -> SchemaRef {
        let int = |name: &str| Field::new(name, DataType::Int32, false);
        let name = Field::new("name", DataType::Utf8, true);
        let time = Field::new("time", DataType::Utf8, true);
        let list = |name: &str| Field::new(name, DataType::List(list_element()), false);
        let binary = |name: &str| Field::new(name, DataType::Binary, false);
        Arc::new(Schema::new(match self {
            Table::Hyperedges => vec![int("hyperedge"), name, int("size")],
            Table::Vertices => vec![int("vertex"), name, int("degree")],
            Table::Incidences => vec![int("vertex"), list("hyperedges")],
            Table::Contents => vec![int("hyperedge"), int("wide_from"), list("vertices")],
            Table::Junctions => vec![int("first_s"), int("last_s"), list("hyperedges"), list("neighbours")],
            Table::Labels => {
                let integers = ["s", "hyperedge", "component", "max_distance", "last_s", "width"];
                let mut columns = Vec::from(integers.map(int));
                columns.push(binary("distances"));
                if format_version >= 2 {
                    columns.extend([binary("marks"), binary("via"), int("remoteness")]);
                }
                columns.extend(has_coordinates.then(|| binary("coordinates")));
                columns
            }
            Table::VertexLabels => vec![int("vertex"), int("component"), binary("marks")],
            Table::LeftOut => vec![name, list("vertices"), time],
            Table::Times => vec![int("id"), time],
        }))
    }
}

/// The element of a list of ids.
pub(super) fn list_element() -> FieldRef {
    Arc::new(Field::new("element", DataType::Int32, false))
}

/// Names a block, which is one Parquet row group, within its table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct BlockKey(
    /// The level of a block of either kind of labels, the `first_s` of a block of junctions, and 0 in other tables.
    pub(crate) u32,
    /// The block's number: its ids without their low bits. Junctions and left-out hyperedges have no ids, and any number.
    pub(crate) u32,
);

/// A block's key, then the offset, length and XXH3 checksum of its bytes in the shard.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) struct BlockEntry(pub(super) BlockKey, pub(super) u64, pub(super) u64, pub(super) u64);
