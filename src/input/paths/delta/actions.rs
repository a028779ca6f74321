//! The actions in one file of a Delta log, which is JSON lines or Parquet.

use std::collections::HashMap;
use std::error::Error as StdError;

use arrow_array::cast::AsArray;
use arrow_array::types::Int32Type;
use arrow_array::{Array, StructArray};
use arrow_schema::DataType;
use bytes::Bytes;
use parquet::arrow::ProjectionMask;
use parquet::arrow::arrow_reader::{ArrowReaderOptions, ParquetRecordBatchReaderBuilder};
use serde::Deserialize;
use serde::de::IgnoredAny;
use serde_json::{Map, Value};

use crate::base::error::{Error, Result};
use crate::base::panics::catch_panic;
use crate::store::files::Object;

/// What [`Action`] needs of a checkpoint. The rest is mostly statistics.
const CHECKPOINT_COLUMNS: [&str; 7] = [
    "add.path",
    "add.partitionValues",
    "add.deletionVector",
    "metaData.schemaString",
    "metaData.configuration",
    "protocol",
    "sidecar.path",
];

/// One line of a commit, or one row of a checkpoint.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Action {
    pub(super) add: Option<FileAction>,
    pub(super) remove: Option<FileAction>,
    /// A file that holds more of a checkpoint's actions.
    pub(super) sidecar: Option<FileAction>,
    pub(super) meta_data: Option<Metadata>,
    pub(super) protocol: Option<Protocol>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct FileAction {
    /// Percent-encoded.
    pub(super) path: String,
    pub(super) partition_values: Option<Map<String, Value>>,
    pub(super) deletion_vector: Option<IgnoredAny>,
}

#[derive(Default, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Metadata {
    pub(super) schema_string: Option<String>,
    pub(super) configuration: Option<HashMap<String, Option<String>>>,
}

/// What a reader must understand.
#[derive(Default, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Protocol {
    pub(super) min_reader_version: u32,
    pub(super) reader_features: Option<Vec<String>>,
}

pub(super) fn read(file: &Object) -> Result<Vec<Action>> {
    let bytes = file.read(0..file.len())?;
    let actions = if file.path().extension().is_some_and(|extension| extension == "parquet") {
        catch_panic(|| from_parquet(bytes)).unwrap_or_else(|_| Err("it is not valid Parquet".into()))
    } else {
        serde_json::Deserializer::from_slice(&bytes).into_iter().map(|action| Ok(action?)).collect()
    };
    actions.map_err(|cause| {
        Error::input(
            file.path(),
            None,
            format!("this part of a Delta log is damaged ({cause}); copy it again"),
        )
    })
}

fn from_parquet(bytes: Bytes) -> Result<Vec<Action>, Box<dyn StdError>> {
    let options = ArrowReaderOptions::new().with_skip_arrow_metadata(true);
    let reader = ParquetRecordBatchReaderBuilder::try_new_with_options(bytes, options)?;
    let columns = ProjectionMask::columns(reader.parquet_schema(), CHECKPOINT_COLUMNS);
    let mut actions = Vec::new();
    for batch in reader.with_projection(columns).build()? {
        let rows = StructArray::from(batch?);
        for row in 0..rows.len() {
            actions.push(serde_json::from_value(as_json(&rows, row))?);
        }
    }
    Ok(actions)
}

/// A value as a commit would spell it, or null if it is of a type that no field of [`Action`] has.
fn as_json(array: &dyn Array, row: usize) -> Value {
    match array.data_type() {
        _ if array.is_null(row) => Value::Null,
        DataType::Utf8 => array.as_string::<i32>().value(row).into(),
        DataType::Int32 => array.as_primitive::<Int32Type>().value(row).into(),
        DataType::List(_) => {
            let items = array.as_list::<i32>().value(row);
            (0..items.len()).map(|item| as_json(&items, item)).collect()
        }
        DataType::Map(..) => {
            let entries = array.as_map().value(row);
            let key = |entry| as_json(entries.column(0), entry).as_str().unwrap_or_default().to_owned();
            (0..entries.len()).map(|entry| (key(entry), as_json(entries.column(1), entry))).collect()
        }
        DataType::Struct(fields) => {
            let children = fields.iter().zip(array.as_struct().columns());
            children.map(|(field, child)| (field.name().clone(), as_json(child, row))).collect()
        }
        _ => Value::Null,
    }
}
