//! Names that came in as integers go out as integers, in Parquet and Arrow.

use std::fs::File;

use arrow::array::{AsArray, RecordBatch};
use arrow::compute::concat_batches;
use arrow::datatypes::{DataType, Int64Type};
use arrow::ipc::reader::FileReader;
use parquet::arrow::arrow_reader::ParquetRecordBatchReader;

use super::Place;

fn read(place: &Place, name: &str) -> RecordBatch {
    let file = File::open(place.path(name)).unwrap();
    let batches: Vec<_> = match name.ends_with(".arrow") {
        true => FileReader::try_new(file, None).unwrap().map(Result::unwrap).collect(),
        false => ParquetRecordBatchReader::try_new(file, 1000).unwrap().map(Result::unwrap).collect(),
    };
    concat_batches(batches[0].schema_ref(), &batches).unwrap()
}

fn integers(rows: &RecordBatch, column: &str) -> Vec<i64> {
    rows[column].as_primitive::<Int64Type>().values().to_vec()
}

#[test]
fn every_command_writes_them_as_integers() {
    let place = Place::new();
    place.write("in.csv", "hyperedge,vertex\n-7,1\n-7,2\n20,2\n20,3\n300,3\n300,4\n");
    place.ok("build in.csv --out o --s-max 2");
    for ending in ["parquet", "arrow"] {
        let file = format!("rows.{ending}");
        for (command, column, expected) in [
            ("query o 20 300 --s 1", "target", &[300][..]),
            ("path o 300 20 --s 1", "hyperedge", &[300, 20]),
            ("components o --s 1", "component", &[-7, -7, -7]),
            ("components in.csv --s 1 --dual", "hyperedge", &[1, 2, 3, 4]),
            ("closeness o --s 1 --top 1", "id", &[20]),
            ("betweenness o --s 1 --top 1", "id", &[20]),
            ("nearest o 300 --s 1 --k 2", "target", &[20, -7]),
            ("distances o 1 --kind vertex --s 1 --within 1", "target", &[1, 2]),
            ("extract o --s 1 --largest", "vertex", &[1, 2, 2, 3, 3, 4]),
            ("line-graph in.csv", "source", &[-7, 20]),
            ("line-graph in.csv --augmented", "source", &[-7, 20, 1, 2, 2, 3, 3, 4]),
        ] {
            place.ok(&format!("{command} --out {file}"));
            assert_eq!(integers(&read(&place, &file), column), expected, "{command}");
        }
        place.ok(&format!("path o 300 20 --s 1 --out {file}"));
        let shared = read(&place, &file)["shared"].as_list::<i32>().values().clone();
        assert_eq!(shared.as_primitive::<Int64Type>().values(), &[3]);

        place.ok(&format!("export o --out t --format {ending}"));
        assert_eq!(integers(&read(&place, &format!("t/hyperedges.{ending}")), "hyperedge"), [-7, 20, 300]);
        for table in place.list("t").iter().filter(|name| name.ends_with(ending)) {
            let rows = read(&place, &format!("t/{table}"));
            assert!(rows.columns().iter().all(|column| column.data_type() == &DataType::Int64), "{table}");
        }
    }
}

#[test]
fn names_are_integers_if_all_are_spelt_so_and_none_came_as_a_string() {
    let place = Place::new();
    let csv = |last: &str| format!("hyperedge,vertex\n1,0\n1,-5\n2,{last}\n");
    let long: String = (0..40_000).map(|row| format!("{row},{row}\n")).collect();
    for (name, contents, expected) in [
        ("a.csv", csv("9223372036854775807"), ["integer", "integer"]),
        ("a.csv", csv("9223372036854775808"), ["integer", "text"]),
        ("a.csv", csv("007"), ["integer", "text"]),
        ("a.csv", csv("+7"), ["integer", "text"]),
        ("a.csv", csv("-0"), ["integer", "text"]),
        // Only one of the workers sees this name.
        ("a.csv", format!("hyperedge,vertex\n{long}x,1\n"), ["text", "integer"]),
        ("a.hg", "1 2 3\n3 4\n".into(), ["integer", "integer"]),
        ("a.json", r#"{"incidences": [{"edge": 1, "node": "2"}]}"#.into(), ["integer", "text"]),
        ("a.json", r#"{"incidences": [{"edge": "1", "node": 2}]}"#.into(), ["text", "integer"]),
        ("a.json", "[[1, 2], [2, 3]]".into(), ["integer", "integer"]),
        ("a.json", r#"[["1", "2"], ["2", "3"]]"#.into(), ["integer", "text"]),
        ("a.jsonl", r#"{"hyperedge": "1", "vertex": 2}"#.into(), ["text", "integer"]),
    ] {
        place.write(name, &contents);
        place.ok(&format!("build {name} --out o --force --s-max 1 --workers 2"));
        // The types outlast a way through Parquet, where strings of digits are strings.
        place.ok("export o --out t");
        place.ok("build t/incidences.parquet --out again --force --s-max 1");
        for oracle in ["o", "again"] {
            let info = place.json(&format!("info {oracle}"));
            assert_eq!([&info["hyperedge_names"], &info["vertex_names"]], expected, "{contents:.80}");
        }
    }
}
