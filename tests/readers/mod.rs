//! Tests of the readers, without a build. `tests/input` follows them to the oracle.

mod columnar;
mod delta;
mod detection;
mod division;
mod exercise;
mod folders;
mod hostile;
mod kinds;
mod memory;
mod numerals;

use std::path::PathBuf;

use hyperdist::harness::{self, Hypergraph, Outcome, Planned};
use hyperdist::{InputOptions, Wording};
use tempfile::TempDir;

/// Options from words such as `edge-column=2 header=true`.
fn options(words: &str) -> InputOptions {
    let pairs = words.split_whitespace().map(|word| word.split_once('=').unwrap());
    let value = |text: &str| serde_json::from_str(text).unwrap_or_else(|_| serde_json::Value::from(text));
    serde_json::from_value(pairs.map(|(key, text)| (key, value(text))).collect()).unwrap()
}

/// A folder of these files.
fn folder(files: &[(&str, impl AsRef<[u8]>)]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, bytes) in files {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, bytes).unwrap();
    }
    folder
}

fn planned(folder: &TempDir) -> Planned {
    Planned::new(&[folder.path().to_owned()], &[], &InputOptions::default()).unwrap()
}

fn read_path(path: PathBuf, words: &str, parts: usize) -> Result<Outcome, String> {
    worded(harness::read(&[path], &[], &options(words), parts))
}

/// An outcome as the program words it.
fn worded(outcome: hyperdist::Result<Outcome>) -> Result<Outcome, String> {
    let mut outcome = outcome.map_err(|error| Wording::Program.apply(&error))?;
    outcome.warnings = outcome.warnings.iter().map(|warning| Wording::Program.apply(warning)).collect();
    Ok(outcome)
}

fn read_folder(files: &[(&str, impl AsRef<[u8]>)], words: &str) -> Result<Outcome, String> {
    read_path(folder(files).path().to_owned(), words, 2)
}

fn read(name: &str, bytes: impl AsRef<[u8]>, words: &str) -> Result<Outcome, String> {
    read_path(folder(&[(name, bytes)]).path().join(name), words, 2)
}

/// As in `e=a+b f= =c`: two hyperedges, the second empty, and an isolated vertex.
fn spell(Hypergraph { hyperedges, vertices }: &Hypergraph) -> String {
    let rows =
        hyperedges.iter().map(|(name, row)| format!("{name}={}", Vec::from_iter(row.clone()).join("+")));
    let isolated = vertices.iter().filter(|vertex| hyperedges.values().all(|row| !row.contains(*vertex)));
    rows.chain(isolated.map(|vertex| format!("={vertex}"))).collect::<Vec<_>>().join(" ")
}

/// What is wrong with an outcome, if anything. `expected` is a hypergraph as [`spell`] has it, then any
/// ` ! ` and part of a warning; or `error: ` and parts of the message with ` … ` between them.
fn mismatch(outcome: &Result<Outcome, String>, expected: &str) -> Option<String> {
    let (hypergraph, warning) = expected.split_once(" ! ").map_or((expected, None), |(a, b)| (a, Some(b)));
    match (outcome, expected.strip_prefix("error: ")) {
        (Err(message), Some(parts)) if parts.split(" … ").all(|part| message.contains(part)) => None,
        (Err(message), _) => Some(format!("error: {message}")),
        (Ok(outcome), _) => {
            let warns = |part| outcome.warnings.iter().filter(|warning| warning.contains(part)).count() == 1;
            let is_right = spell(&outcome.hypergraph) == hypergraph
                && warning.map_or(outcome.warnings.is_empty(), warns);
            (!is_right).then(|| format!("{} ! {:?}", spell(&outcome.hypergraph), outcome.warnings))
        }
    }
}

#[track_caller]
fn expect(outcome: Result<Outcome, String>, expected: &str) {
    assert_eq!(mismatch(&outcome, expected), None, "expected {expected}");
}

/// Checks cases of (file name, content, options, expected), and reports all that fail.
#[track_caller]
fn check(cases: &[(&str, &str, &str, &str)]) {
    let failure = |&(name, text, words, expected): &(&str, &str, &str, &str)| {
        let found = mismatch(&read(name, text, words), expected)?;
        Some(format!("{name} {text:?} {words}\n  expected {expected}\n  found    {found}\n"))
    };
    let failures: String = cases.iter().filter_map(failure).collect();
    assert!(failures.is_empty(), "{failures}");
}
