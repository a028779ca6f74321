//! From files in every format and form to the oracle.

mod formats;
mod names;
#[cfg(all(feature = "cli", unix))]
mod questions;
mod real_data;
#[cfg(feature = "cli")]
mod round_trip;
mod workbook;

use std::path::Path;
use std::sync::Arc;

use formats::{FORMATS, gzip};
use hyperdist::{Build, Oracle};
use tempfile::TempDir;

use crate::common::Hypergraph;

const S_MAX: u32 = 3;
const HYPEREDGES: &[&[u32]] =
    &[&[1, 2, 3], &[2, 3, 4, 5], &[3, 4, 5], &[5, 6], &[6, 7, 8], &[7, 8], &[9], &[10, 11], &[10, 11]];

/// Turns text with LF and in UTF-8 into another form of it.
type Form = fn(&str) -> Vec<u8>;

const FORMS: &[(&str, Form)] = &[
    ("plain", |text| text.into()),
    ("a byte-order mark and CRLF", |text| format!("\u{feff}{}", text.replace('\n', "\r\n")).into()),
    ("CR and no final newline", |text| text.trim_end_matches('\n').replace('\n', "\r").into()),
    ("UTF-16LE", |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect()),
    ("UTF-16BE", |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect()),
    ("padded lines and empty ones", |text| text.replace('\n', " \n\n").into()),
    ("gzip in many members", |text| text.as_bytes().chunks(25).flat_map(gzip).collect()),
    ("zstd", |text| zstd::encode_all(text.as_bytes(), 1).unwrap()),
];

/// Builds an oracle on two workers. It lasts as long as the folder.
fn build(input: &Path, change: impl FnOnce(&mut Build)) -> hyperdist::Result<(Oracle, TempDir)> {
    let folder = tempfile::tempdir().unwrap();
    let mut build = Build::new([input], folder.path().join("oracle"));
    (build.options.s_max, build.workers) = (S_MAX, Some(2));
    change(&mut build);
    build.run(Arc::new(()))?;
    Ok((Oracle::open(&build.out)?, folder))
}

/// Holds components and exact distances against the brute force. Hyperedges are numbered from `first`.
fn check(oracle: &Oracle, first: usize, case: &str) {
    let hypergraph = Hypergraph::new(HYPEREDGES);
    assert_eq!((oracle.info().hyperedges, oracle.info().vertices), (9, 11), "{case}");
    let edge = |e: usize| oracle.hyperedge(&(first + e).to_string()).unwrap();
    for s in 1..=S_MAX {
        let truth = hypergraph.truth(s);
        for e in 0..HYPEREDGES.len() {
            assert_eq!(oracle.component(edge(e), s).unwrap(), truth.component(e).map(edge), "{case}");
            for f in 0..HYPEREDGES.len() {
                assert_eq!(oracle.exact((edge(e), edge(f)), s).unwrap(), truth.edges[e][f], "{case}");
            }
            for u in hypergraph.vertices() {
                let vertex = oracle.vertex(&u.to_string()).unwrap();
                assert_eq!(oracle.exact((vertex, edge(e)), s).unwrap(), truth.vertex_edge(u, e), "{case}");
            }
        }
    }
}

#[test]
fn every_format_in_every_form_gives_the_same_oracle() {
    let hyperedges: Vec<_> = HYPEREDGES.iter().map(|vertices| vertices.to_vec()).collect();
    for format in FORMATS {
        for (name, form) in &FORMS[..if format.is_text { FORMS.len() } else { 1 }] {
            let folder = tempfile::tempdir().unwrap();
            for (file, bytes) in (format.files)(&hyperedges) {
                let bytes = if format.is_text { form(str::from_utf8(&bytes).unwrap()) } else { bytes };
                std::fs::write(folder.path().join(file), bytes).unwrap();
            }
            let case = format!("{}, {name}", format.name);
            let (oracle, _kept) =
                build(folder.path(), |_| {}).unwrap_or_else(|error| panic!("{case}: {error}"));
            check(&oracle, format.first, &case);
        }
    }
}

#[test]
fn isolated_vertices_and_empty_hyperedges_can_be_queried() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a.csv"), "edge,node\ne,007\ne,東 京\nempty,\n,7\n").unwrap();
    let (oracle, _kept) = build(folder.path(), |_| {}).unwrap();
    let [e, empty] = ["e", "empty"].map(|name| oracle.hyperedge(name).unwrap());
    let [bond, tokyo, isolated] = ["007", "東 京", "7"].map(|name| oracle.vertex(name).unwrap());
    assert_eq!(oracle.exact((bond, tokyo), 1).unwrap(), Some(1));
    assert_eq!(oracle.exact((empty, empty), 1).unwrap(), Some(0));
    assert_eq!(oracle.exact((isolated, isolated), 1).unwrap(), Some(0));
    assert!(oracle.distance((e, empty), 1).unwrap().is_none());
    assert!(oracle.distance((bond, isolated), 1).unwrap().is_none());
}

#[test]
#[cfg(feature = "cli")]
fn standard_input_is_detected_like_a_file() {
    let hyperedges: Vec<_> = HYPEREDGES.iter().map(|vertices| vertices.to_vec()).collect();
    for format in
        FORMATS.iter().filter(|format| ["hg", "csv", "mtx", "hif", "parquet"].contains(&format.name))
    {
        let folder = tempfile::tempdir().unwrap();
        let mut program = assert_cmd::Command::new(env!("CARGO_BIN_EXE_hyperdist"));
        program.args(["build", "-", "--workers", "2", "--out"]).arg(folder.path().join("oracle"));
        program.write_stdin(gzip(&(format.files)(&hyperedges)[0].1)).assert().success();
        check(&Oracle::open(folder.path().join("oracle")).unwrap(), format.first, format.name);
    }
}
