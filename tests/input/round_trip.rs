//! Whatever we write, we read back the same: as an input, and as a file of pairs, sources or labels.

use std::collections::BTreeSet;
use std::path::Path;

use hyperdist::{InputOptions, harness};
use proptest::prelude::*;
use serde_json::{Value, json};

use crate::common::seeded;

/// Names that a reader of text might take for something else, and pieces of such names.
#[rustfmt::skip]
const PIECES: &[&str] = &[
    "+4420", "=1+1", "@x", "-5", "-", "'", "''", "#", "%", "# ", " ", "\t", "\n", "\r", "\r\n", "\0", "\"", "\\", ",",
    ";", "|", "a", "A", "é", "e\u{301}", "\u{a0}", "\u{feff}", "\u{1a}", "2", "2.0", "NA", "#REF!", "[unknown]",
    "['a', 'b']", "hyperedge", "vertex", "source", "target", "`s = 1`",
];

/// Distinct names. Most sets have a few plain ones and one sort of trouble, so that no other covers it up.
fn names() -> impl Strategy<Value = Vec<String>> {
    let name = prop::collection::vec(prop::sample::select(PIECES), 1..4).prop_map(|pieces| pieces.concat());
    prop::collection::btree_set(name, 0..3).prop_map(|mut names| {
        names.extend(["a", "2"].map(String::from));
        names.into_iter().collect()
    })
}

/// The standard output of a command that must succeed.
#[track_caller]
fn run(folder: &Path, line: &str) -> Vec<u8> {
    let mut program = assert_cmd::Command::new(env!("CARGO_BIN_EXE_hyperdist"));
    let done = program.current_dir(folder).args(line.split(' ')).assert().success();
    done.get_output().stdout.clone()
}

#[track_caller]
fn rows(folder: &Path, line: &str) -> Vec<Value> {
    serde_json::from_slice(&run(folder, &format!("{line} --format json"))).unwrap()
}

fn column(rows: &[Value], name: &str) -> BTreeSet<String> {
    rows.iter().map(|row| row[name].as_str().unwrap().to_owned()).collect()
}

/// Builds `o`, in which each of `names` is a hyperedge that holds all of them as vertices.
fn build(folder: &Path, names: &[String]) {
    let pairs =
        names.iter().flat_map(|edge| names.iter().map(move |node| json!({"edge": edge, "node": node})));
    std::fs::write(folder.join("in.hif"), json!({"incidences": pairs.collect::<Vec<_>>()}).to_string())
        .unwrap();
    run(folder, "build in.hif --out o --s-max 1 --workers 1");
}

fn incidences_come_back(names: &[String]) {
    let scratch = tempfile::tempdir().unwrap();
    let folder = scratch.path();
    build(folder, names);
    let extracts = ["x.csv", "x.tsv", "x.csv.gz", "x.jsonl", "x.hif", "x.parquet", "x.arrow"];
    for file in extracts {
        run(folder, &format!("extract o --largest --s 1 --out {file}"));
    }
    std::fs::write(folder.join("rows.json"), run(folder, "extract o --largest --s 1 --format json")).unwrap();
    run(folder, "export o --format csv --out tables");

    let all: BTreeSet<_> = names.iter().cloned().collect();
    for file in extracts.into_iter().chain(["rows.json", "tables/incidences.csv"]) {
        let path = folder.join(file);
        let inspection = hyperdist::Build::new([&path], "").inspect(0);
        assert!(inspection.as_ref().is_ok_and(|found| found.warnings.is_empty()), "{file}: {inspection:?}");
        let read = harness::read(&[path], &[], &InputOptions::default(), 2).unwrap().hypergraph;
        assert_eq!(read.hyperedges, all.iter().map(|name| (name.clone(), all.clone())).collect(), "{file}");
    }
}

fn results_come_back(names: &[String]) {
    let scratch = tempfile::tempdir().unwrap();
    let folder = scratch.path();
    build(folder, names);
    let all: BTreeSet<_> = names.iter().cloned().collect();
    for ending in ["csv", "tsv"] {
        run(folder, &format!("closeness o --s 1 --out ids.{ending}"));
        let distances = format!("distances o --s 1 --sources ids.{ending}");
        assert_eq!(column(&rows(folder, &distances), "source"), all, "{ending}");

        run(folder, &format!("{distances} --out pairs.{ending}"));
        let pairs = |rows: Vec<Value>| -> Vec<_> {
            rows.iter().map(|row| [row["source"].clone(), row["target"].clone()]).collect()
        };
        let asked = rows(folder, &format!("query o --pairs pairs.{ending}"));
        assert_eq!(pairs(asked), pairs(rows(folder, &distances)), "{ending}");

        // All hyperedges are in one component, and one whose label was lost would be left out.
        run(folder, &format!("components o --s 1 --out labels.{ending}"));
        let mut nearest =
            column(&rows(folder, &format!("nearest o a --s 1 --k 99 --labels labels.{ending}")), "target");
        nearest.insert("a".to_owned());
        assert_eq!(nearest, all, "{ending}");
    }
}

#[test]
fn each_sort_of_trouble_comes_back() {
    for names in [&["a", "+4420", "'+4420", "#1"][..], &["a", "hyperedge", "vertex"], &["a", "é", "e\u{301}"]]
    {
        incidences_come_back(&names.iter().map(|name| name.to_string()).collect::<Vec<_>>());
    }
    let all: Vec<_> = PIECES.iter().map(|name| name.to_string()).collect();
    incidences_come_back(&all);
    results_come_back(&all);
}

proptest! {
    #![proptest_config(ProptestConfig { max_shrink_iters: 4, ..seeded(8) })]
    #[test]
    fn any_names_come_back(names in names()) {
        incidences_come_back(&names);
        results_come_back(&names);
    }
}
