//! A Delta table is what its log says: its protocol, checkpoints, partition values and columns.

use std::sync::Arc;

use arrow::array::{Array, ArrayRef, ListBuilder, MapBuilder, StringArray, StringBuilder, StructArray};
use hyperdist::harness::Outcome;
use serde_json::{Value, json};

use super::columnar::{batch, parquet};
use super::folders::table;
use super::{expect, read_folder};

type File = (String, Vec<u8>);

fn read(files: &[File], words: &str) -> Result<Outcome, String> {
    read_folder(&files.iter().map(|(name, bytes)| (name.as_str(), bytes)).collect::<Vec<_>>(), words)
}

/// A file of the log, whose name ends in `suffix`.
fn in_log(version: u32, suffix: &str, bytes: Vec<u8>) -> File {
    (format!("_delta_log/{version:020}.{suffix}"), bytes)
}

fn lines(actions: &[Value]) -> Vec<u8> {
    actions.iter().flat_map(|action| format!("{action}\n").into_bytes()).collect()
}

fn commit(version: u32, actions: &[Value]) -> File {
    in_log(version, "json", lines(actions))
}

/// The file `NAME.parquet`, with the one vertex `name`.
fn data(name: &str) -> File {
    (format!("{name}.parquet"), table(&[("node", name)]))
}

/// Adds that file in the partition of hyperedge `edge`.
fn add(name: &str, edge: &str) -> Value {
    json!({"add": {"path": format!("{name}.parquet"), "partitionValues": {"edge": edge}}})
}

/// A checkpoint in Parquet that adds these files, all in the partition of hyperedge `p`.
fn checkpoint(names: &[&str]) -> Vec<u8> {
    let paths = StringArray::from_iter_values(names.iter().map(|name| format!("{name}.parquet")));
    let mut values = MapBuilder::new(None, StringBuilder::new(), StringBuilder::new());
    for _ in names {
        values.keys().append_value("edge");
        values.values().append_value("p");
        values.append(true).unwrap();
    }
    let children: Vec<(&str, ArrayRef)> =
        vec![("path", Arc::new(paths)), ("partitionValues", Arc::new(values.finish()))];
    parquet(&batch(&[("add", &StructArray::try_from(children).unwrap())]), 9)
}

fn schema(columns: &[(&str, Value)]) -> Value {
    let fields: Vec<_> = columns.iter().map(|(name, kind)| json!({"name": name, "type": kind})).collect();
    json!({"metaData": {"schemaString": json!({"type": "struct", "fields": fields}).to_string()}})
}

#[test]
fn a_table_that_needs_an_unknown_reader_is_refused() {
    let protocol = |version: u32, feature: &str| json!({"protocol": {"minReaderVersion": version, "readerFeatures": [feature], "writerFeatures": ["any"]}});
    let with = |last: Value| {
        read(&[data("x"), commit(0, &[protocol(3, "dropped"), add("x", "p")]), commit(1, &[last])], "")
    };
    expect(with(protocol(3, "deletionVectors")), "p=x");
    expect(with(protocol(3, "catalogManaged")), "error: reader feature \"catalogManaged\" … export");
    expect(with(protocol(4, "deletionVectors")), "error: version 4 … export");
}

#[test]
fn an_empty_partition_value_is_null() {
    let files = [data("x"), data("y"), commit(0, &[add("x", ""), add("y", "7")])];
    expect(read(&files, ""), "7=y =x ! no hyperedge");
}

#[test]
fn a_log_may_start_at_a_checkpoint_of_any_kind() {
    let part = |version, at: u32, names| {
        in_log(version, &format!("checkpoint.{at:010}.0000000002.parquet"), checkpoint(names))
    };
    let sidecar = lines(&[json!({"sidecar": {"path": "more.parquet"}}), add("gone", "p")]);
    let kinds = [
        vec![in_log(10, "checkpoint.parquet", checkpoint(&["gone", "x"]))],
        // A checkpoint that lacks a part does not count.
        vec![part(10, 1, &["gone"]), part(10, 2, &["x"]), part(11, 1, &["old"])],
        vec![
            in_log(10, "checkpoint.80a0-7026.json", sidecar),
            ("_delta_log/_sidecars/more.parquet".to_owned(), checkpoint(&["x"])),
        ],
    ];
    for mut files in kinds {
        files.extend(["old", "gone", "x", "y"].map(data));
        files.push(commit(8, &[add("old", "p")]));
        expect(read(&files, ""), "p=gone+x");
        files.push(commit(11, &[json!({"remove": {"path": "gone.parquet"}}), add("y", "q")]));
        expect(read(&files, ""), "p=x q=y");
        files.push(commit(13, &[]));
        expect(read(&files, ""), "error: lacks commit 12");
    }
    let damaged = in_log(10, "checkpoint.parquet", checkpoint(&["x"])[9..].to_vec());
    expect(read(&[data("x"), damaged], ""), "error: checkpoint.parquet … damaged");
}

#[test]
fn a_column_that_was_added_later_is_null_in_older_files() {
    let with = |columns: &[(&str, Value)], old: Vec<u8>, new: Vec<u8>, words: &str| {
        let add = |path: &str| json!({"add": {"path": path}});
        let log = commit(0, &[add("0.parquet"), schema(columns), add("1.parquet")]);
        read(&[("0.parquet".into(), old), ("1.parquet".into(), new), log], words)
    };
    let text = |name| (name, json!("string"));
    for (hyperedge, words) in [("edge", ""), ("team", "edge-column=team vertex-column=node")] {
        let old = table(&[("city", "c"), ("node", "x")]);
        let new = table(&[("city", "c"), ("node", "y"), (hyperedge, "p")]);
        let columns = [text("city"), text("node"), text(hyperedge)];
        expect(with(&columns, old, new, words), "p=y =x ! no hyperedge");
    }

    let mut lists = ListBuilder::new(StringBuilder::new());
    lists.append_value([Some("x"), Some("y")]);
    let columns: [(&str, &dyn Array); 2] =
        [("edge", &StringArray::from(vec!["q"])), ("nodes", &lists.finish())];
    let new = parquet(&batch(&columns), 9);
    let columns = [text("edge"), ("nodes", json!({"type": "array", "elementType": "string"}))];
    expect(with(&columns, table(&[("edge", "p")]), new, ""), "p= q=x+y");
}
