//! Pair files and small files, which share the inputs' text layer.

use std::io::{self, Read};
use std::path::Path;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use tempfile::NamedTempFile;

use super::lines::Lines;
use super::{Records, read_to_string};

const COLUMNS: &[&[&str]] = &[&["source"], &["target"], &["s"]];

fn file(bytes: impl AsRef<[u8]>) -> NamedTempFile {
    let file = NamedTempFile::new().unwrap();
    std::fs::write(&file, bytes).unwrap();
    file
}

/// Each row as `line:source|target`.
fn rows(records: &mut Records) -> Vec<String> {
    let columns = [0, 1].map(|at| records.column(COLUMNS[at]).unwrap_or(at));
    let mut rows = Vec::new();
    while records.advance_keeping(|_| false).unwrap() {
        rows.push(format!(
            "{}:{}",
            records.line(),
            columns.map(|at| records.get(at).unwrap_or("")).join("|")
        ));
    }
    rows
}

#[test]
fn pair_files_come_in_many_forms() {
    for (text, expected) in [
        ("a b 2\n\n# c\nc\td # why", ["1:a|b", "4:c|d"]),
        ("New York\tb\r\n\"#c\"\t\"d\"\"\"\t\r\n", ["1:New York|b", "2:#c|d\""]),
        ("My pairs\nTarget; Source\nb, c; a\n;\nTarget;Source\nd;e\n", ["3:a|b, c", "6:e|d"]),
        ("a,b\nc d\n", ["1:a|b", "2:c|d"]),
        ("a b\nsource target\n", ["1:a|b", "2:source|target"]),
    ] {
        assert_eq!(rows(&mut Records::open(file(text).path(), COLUMNS).unwrap()), expected);
    }
}

#[test]
fn chunks_hold_the_same_rows_with_the_same_lines() {
    let text: String = (0..30_000).map(|at| format!("\"{at}\n\",{at}\n")).collect();
    let pairs = file(format!("target,source\n{text}"));
    let open = || Records::open(pairs.path(), COLUMNS).unwrap();
    let mut records = open();
    let chunks: Vec<_> =
        std::iter::from_fn(|| records.next_chunk(1000).unwrap()).map(|mut c| rows(&mut c)).collect();
    assert!(chunks.len() > 1 && chunks.concat().len() == 30_000 && chunks.concat() == rows(&mut open()));
}

#[test]
fn small_files_are_decoded() {
    let utf16: Vec<_> = "\u{feff}é = 1\rb".encode_utf16().flat_map(u16::to_be_bytes).collect();
    for bytes in [&utf16[..], b"\xef\xbb\xbf\xc3\xa9 = 1\r\nb\r\n"] {
        assert_eq!(read_to_string(file(bytes).path()).unwrap(), "é = 1\nb\n");
    }
    let error = read_to_string(file(b"b\n\xe9 = 1\n").path()).unwrap_err().to_string();
    assert!(error.contains("line 2: this is not text in UTF-8"), "{error}");
}

#[test]
fn a_line_without_end_is_refused() {
    let error = Lines::new(Path::new("a"), Box::new(io::repeat(b'a'))).advance().unwrap_err();
    assert!(error.to_string().contains("line 1: it is longer than the limit"), "{error}");
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 100, rng_seed: RngSeed::Fixed(6), ..Default::default() })]
    #[test]
    fn lines_do_not_depend_on_how_bytes_arrive(text in "[aé\r\n]{0,30}", step in 1..5usize) {
        let drips = text.as_bytes().chunks(step);
        let stream = drips.fold(Box::new(io::empty()) as Box<dyn Read + Send>, |all, drip| Box::new(all.chain(drip)));
        let (mut lines, mut found) = (Lines::new(Path::new("a"), stream), Vec::new());
        while lines.advance().unwrap() {
            found.push(lines.line().to_owned());
        }
        let unix = text.replace("\r\n", "\n").replace('\r', "\n");
        prop_assert_eq!(found, unix.lines().collect::<Vec<_>>());
    }
}
