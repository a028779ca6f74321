//! Limits, damage and noise: a clear refusal, never a panic.

use std::collections::BTreeSet;
use std::io::Write;

use hyperdist::harness::Outcome;
use proptest::prelude::*;

use super::exercise::exercise;
use super::{check, expect, read};
use crate::common::seeded;

// The limits as docs/inputs.md gives them.
const MAX_NAME: usize = 64 << 10;
const MAX_COLUMNS: usize = 65_536;
const MAX_NESTING: usize = 512;

#[test]
fn a_line_of_162_000_vertices_is_ordinary() {
    let line: String = (0..162_000).map(|vertex| format!("{vertex} ")).collect();
    for name in ["a.hg", "a.txt"] {
        let hypergraph = read(name, format!("{line}\n1 2\n"), "").unwrap().hypergraph;
        assert_eq!((hypergraph.hyperedges["0"].len(), hypergraph.hyperedges.len()), (162_000, 2));
    }
}

#[test]
fn other_limits_are_named() {
    let name = "n".repeat(MAX_NAME);
    let nested = format!("{{\"metadata\": {}", "[".repeat(MAX_NESTING));
    check(&[
        ("a.hg", &name, "", &format!("0={name}")),
        ("a.hg", &format!("a\n{name}n\n"), "", "error: line 2 … limit of 64 KiB"),
        ("a.json", &format!("{{\"edge-dict\": {{\"{name}n\": []}}}}"), "", "error: limit of 64 KiB"),
        ("a.json", &nested, "", "error: nests deeper"),
        ("a.csv", &format!("edge,node\ne,{}x\n", ",".repeat(MAX_COLUMNS)), "", "error: line 2 … limit"),
        ("a.hgr", "1 2000000000\n1\n", "", "error: line 1 … limit"),
        ("a.hgr", "2000000000 2\n1\n", "", "error: cut short"),
        ("a.hgr", "99999999999 2\n1\n", "", "error: limit"),
        ("a.mtx", "2000000000 2000000000 1\n1 1\n", "", "error: limit"),
        ("a.mtx", "2 2 18446744073709551615\n1 1\n", "", "error: cut short"),
    ]);
}

#[test]
fn a_compressed_file_that_is_cut_short_is_refused() {
    let text: String = (0..40_000).map(|at| format!("{at} x\n")).collect();
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    gzip.write_all(text.as_bytes()).unwrap();
    for bytes in [gzip.finish().unwrap(), zstd::encode_all(text.as_bytes(), 1).unwrap()] {
        for kept in [20, bytes.len() - 3] {
            expect(read("a.hg", &bytes[..kept], ""), "error: cut short or damaged");
        }
    }
}

fn incidences(outcome: Outcome) -> BTreeSet<(String, String)> {
    let hyperedges = outcome.hypergraph.hyperedges.into_iter();
    hyperedges.flat_map(|(name, row)| row.into_iter().map(move |vertex| (name.clone(), vertex))).collect()
}

/// Pieces of every format, so that noise gets past detection.
#[rustfmt::skip]
const PIECES: &[&str] = &[
    "\n", "\n", "\n", "\r", " ", " ", "\t", ",", ";", "|", "\"", "'", "#", "%", "~", "0", "1", "2", "11", "-1", "1.5",
    "99999999999", "a", "é", "\u{feff}", "\u{a0}", "edge", "node", "nodes", "gene", "from", "to", "sep=;\n", "[", "]",
    "{", "}", ":", "NaN", "\\", "{\"incidences\":[{\"edge\":", ",\"node\":", "{\"edge-dict\":{\"e\":", "% bip\n",
    "%%MatrixMarket matrix array\n", "%%MatrixMarket symmetric\n", "::", "=", ": ", "\\\"", "1 0 1\n", ",0,1\n",
    "V1,V2,V3\n", "x", "*Vertices 3 1\n", "*Edges\n", "*Matrix\n", "@ITEM=1=", "2 1\n", "1=true", "[[", "{\"id\":",
    "{\"edges\":[", "\"a\"", "null", "c(", ")", "(", "\\u", "frozenset(", ".,", "!gaf-version", "hyperedge,\"vertex\"\n",
];

proptest! {
    #![proptest_config(seeded(2000))]
    #[test]
    fn noise_never_panics(choice: [u8; 2], pieces in prop::collection::vec(prop::sample::select(PIECES), 0..24)) {
        exercise(tempfile::tempdir().unwrap().path(), choice, pieces.concat().as_bytes());
    }
}

proptest! {
    #![proptest_config(seeded(200))]
    #[test]
    fn what_spark_writes_is_read_exactly_or_refused(
        rows in prop::collection::vec(["[a-c,\"]{1,4}", "[a-c,\"]{1,4}", "[a-c,\"]{1,4}"], 1..6),
    ) {
        let mut writer = csv::WriterBuilder::new().double_quote(false).from_writer(Vec::new());
        writer.write_record(["note", "edge", "node"]).unwrap();
        rows.iter().for_each(|row| writer.write_record(row).unwrap());
        let bytes = writer.into_inner().unwrap();
        let expected: BTreeSet<_> = rows.into_iter().map(|[_, hyperedge, vertex]| (hyperedge, vertex)).collect();
        prop_assert_eq!(incidences(read("a.csv", &bytes, "quoting=backslash").unwrap()), expected.clone());
        match read("a.csv", &bytes, "") {
            Ok(outcome) => prop_assert_eq!(incidences(outcome), expected),
            Err(message) => prop_assert!(message.contains("--quoting backslash"), "{message}"),
        }
    }

    #[test]
    fn stray_quotes_in_an_unused_column_lose_no_row(notes in prop::collection::vec("[a\" ]{0,4}", 1..8)) {
        let rows: String = notes.iter().enumerate().map(|(at, note)| format!("e{at}\tv\t{note}\n")).collect();
        match read("a.tsv", format!("edge\tnode\tnote\n{rows}"), "") {
            Ok(outcome) => prop_assert_eq!(outcome.hypergraph.hyperedges.len(), notes.len()),
            Err(message) => prop_assert!(message.contains("--quoting none"), "{message}"),
        }
    }

    #[test]
    fn what_the_csv_crate_writes_is_read_exactly(
        rows in prop::collection::vec(("[a-c #%,;\t\n\"é]{1,5}", "[a-c #%,;\t\n\"é]{1,5}"), 1..8),
        separator in prop::sample::select(&b",;\t"[..]),
    ) {
        let mut writer =
            csv::WriterBuilder::new().delimiter(separator).quote_style(csv::QuoteStyle::Always).from_writer(Vec::new());
        writer.write_record(["edge", "node"]).unwrap();
        rows.iter().for_each(|(hyperedge, vertex)| writer.write_record([hyperedge, vertex]).unwrap());
        let outcome = read("a.csv", writer.into_inner().unwrap(), "").unwrap();
        prop_assert_eq!(incidences(outcome), rows.into_iter().collect());
    }
}

#[test]
fn a_line_within_quotes_is_neither_blank_nor_a_comment() {
    for (hyperedge, vertex) in [("\n", "\n"), ("a\n#", "b"), ("a\n\n%", "\n,")] {
        let outcome = read("a.csv", format!("edge,node\n\"{hyperedge}\",\"{vertex}\"\n"), "").unwrap();
        assert_eq!(incidences(outcome), BTreeSet::from([(hyperedge.to_owned(), vertex.to_owned())]));
    }
}

#[test]
fn a_header_in_quotes_stands_above_any_rows() {
    let outcome = read("a.csv", "\"edge\"\t\"node\"\n\"%,,\n\"\t\"\n%\"\n", "").unwrap();
    assert_eq!(incidences(outcome), BTreeSet::from([("%,,\n".to_owned(), "\n%".to_owned())]));
}
