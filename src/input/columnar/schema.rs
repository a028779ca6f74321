//! The fields of a table: its columns, those nested in them, its pandas index and its Hive folders.

use arrow_schema::{DataType, Schema};
use serde_json::Value;

use super::cells::peel;
use crate::input::choice::Field;
use crate::input::columns;
use crate::input::file::InputFile;
use crate::input::name::Name;

/// Where the values of a field come from.
#[derive(Clone)]
pub(super) enum Origin {
    /// A column, and the child to take of each struct within it.
    Stored { column: usize, path: Vec<usize> },
    /// What all rows share: the name of a folder, or null for a field that the file lacks.
    Folder(Option<Name<'static>>),
    /// A `RangeIndex`, which pandas describes and does not store.
    Range { start: i64, step: i64, len: u64 },
}

/// A table's fields, and for each its origin and type.
#[derive(Default)]
pub(super) struct Fields {
    pub(super) list: Vec<Field>,
    pub(super) origins: Vec<Origin>,
    pub(super) types: Vec<DataType>,
}

impl Fields {
    /// `rows` is the table's length, if that is known.
    pub(super) fn new(schema: &Schema, rows: Option<u64>, file: &InputFile) -> Fields {
        let mut all = Fields::default();
        for (column, field) in schema.fields().iter().enumerate() {
            all.add(field.name(), field.data_type(), Origin::Stored { column, path: Vec::new() });
        }
        all.add_index(schema, rows, file.is_alone);
        for (key, value) in file.partition.iter().filter(|(key, _)| schema.index_of(key).is_err()) {
            let name = value.clone().map(|value| Name::parse(value.into()));
            let kind = match name {
                None => DataType::Null,
                Some(Name::Integer(_)) => DataType::Int64,
                Some(_) => DataType::Utf8,
            };
            all.add(key, &kind, Origin::Folder(name)).is_folder = true;
        }
        // This loop also visits the fields that it adds.
        let mut parent = 0;
        while parent < all.list.len() {
            all.add_children(parent);
            parent += 1;
        }
        if file.table_fields.is_empty() { all } else { all.as_in_table(file) }
    }

    /// The fields of the file's table, in the table's order, and then those that folders stand for. A field that was
    /// added to the table after the file was written is null.
    fn as_in_table(&self, file: &InputFile) -> Fields {
        let is_partition = |field: &&Field| file.partition.iter().any(|(key, _)| *key == field.name);
        let in_files = file.table_fields.iter().filter(|field| !is_partition(field));
        let mut all = Fields::default();
        for field in in_files.chain(self.list.iter().filter(is_partition)) {
            // Delta ignores the case of names.
            let own = self.list.iter().position(|own| own.name.eq_ignore_ascii_case(&field.name));
            all.list.push(field.clone());
            all.origins.push(own.map_or(Origin::Folder(None), |at| self.origins[at].clone()));
            all.types.push(own.map_or(DataType::Null, |at| self.types[at].clone()));
        }
        all
    }

    fn add(&mut self, name: &str, kind: &DataType, origin: Origin) -> &mut Field {
        let (inner, is_list) = peel(kind);
        let is_group = matches!(inner, DataType::Struct(_));
        self.origins.push(origin);
        self.types.push(inner.clone());
        self.list.push(Field { name: name.to_owned(), is_list, is_group, ..Field::default() });
        self.list.last_mut().expect("one was just added")
    }

    fn add_children(&mut self, parent: usize) {
        let (DataType::Struct(children), Origin::Stored { column, path }) =
            (self.types[parent].clone(), self.origins[parent].clone())
        else {
            return;
        };
        let outer = self.list[parent].clone();
        for (at, child) in children.iter().enumerate() {
            let origin = Origin::Stored { column, path: [&path[..], &[at]].concat() };
            let field = self.add(&format!("{}.{}", outer.name, child.name()), child.data_type(), origin);
            field.is_nested = true;
            field.is_list |= outer.is_list;
        }
    }

    /// Marks or adds the index that pandas describes in the metadata. Numbers without a name count only in a
    /// table that `is_alone`, since each shard of a larger one may start them again.
    fn add_index(&mut self, schema: &Schema, rows: Option<u64>, is_alone: bool) {
        let pandas =
            schema.metadata().get("pandas").and_then(|text| serde_json::from_str::<Value>(text).ok());
        let Some([index]) = pandas.as_ref().and_then(|pandas| Some(&pandas["index_columns"].as_array()?[..]))
        else {
            return;
        };
        if let Some(at) = index.as_str().and_then(|name| schema.index_of(name).ok()) {
            let is_named = !columns::is_unnamed_index(&self.list[at].name);
            let is_text = matches!(self.types[at], DataType::Utf8 | DataType::LargeUtf8 | DataType::Utf8View);
            self.list[at].is_index = is_named || is_text || is_alone && self.types[at].is_integer();
        } else if let [Some(start), Some(stop), Some(step @ (..=-1 | 1..))] =
            ["start", "stop", "step"].map(|key| index[key].as_i64())
        {
            let span = (i128::from(stop) - i128::from(start)) * i128::from(step.signum());
            let len = (span.max(0) as u64).div_ceil(step.unsigned_abs());
            let name = index["name"].as_str().filter(|name| schema.index_of(name).is_err());
            // A table that was cut or added to since keeps a description that no longer fits.
            if rows.is_none_or(|rows| rows == len) && (name.is_some() || is_alone && (start, step) != (0, 1))
            {
                let origin = Origin::Range { start, step, len };
                self.add(name.unwrap_or("__index_level_0__"), &DataType::Int64, origin).is_index = true;
            }
        }
    }
}
