//! The paper's strategies, its line graphs and its experiments.

mod assignments;
mod evaluate;
mod line_graph;
mod selections;

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::path::Path;

use arrow::array::AsArray;
use arrow::datatypes::Int32Type;
use assert_cmd::Command;
use hyperdist::Options;
use parquet::arrow::arrow_reader::ParquetRecordBatchReaderBuilder;

use crate::common::{Built, Hypergraph};

/// The landmarks of each `(s, component)` that has any, lane by lane, read from the stored labels.
fn landmarks(built: &Built) -> BTreeMap<(u32, usize), Vec<usize>> {
    let mut all = BTreeMap::new();
    for shard in fs::read_dir(built.path.join("labels")).unwrap() {
        let reader = ParquetRecordBatchReaderBuilder::try_new(File::open(shard.unwrap().path()).unwrap());
        for batch in reader.unwrap().build().unwrap().map(Result::unwrap) {
            for row in 0..batch.num_rows() {
                let [s, hyperedge, component, width] = ["s", "hyperedge", "component", "width"]
                    .map(|name| batch[name].as_primitive::<Int32Type>().value(row) as usize);
                let label = batch["distances"].as_binary::<i32>().value(row).chunks(width);
                if let Some(lane) = label.clone().position(|bytes| bytes.iter().all(|&byte| byte == 0)) {
                    let lanes = all.entry((s as u32, component));
                    lanes.or_insert_with(|| vec![usize::MAX; label.len()])[lane] = hyperedge;
                }
            }
        }
    }
    all
}

/// The paper's options, changed by `change`.
fn paper(change: impl FnOnce(&mut Options)) -> Options {
    let mut options = Options::paper();
    change(&mut options);
    options
}

/// Separate chains of `(length, overlap)`: each hyperedge shares that many vertices with the next.
fn chains(chains: &[(u32, u32)]) -> Hypergraph {
    let (mut hyperedges, mut first) = (Vec::new(), 0);
    for &(length, overlap) in chains {
        let link = |at: u32| (first + at * overlap..first + (at + 2) * overlap).collect();
        hyperedges.extend((0..length).map(link));
        first += (length + 1) * overlap;
    }
    Hypergraph(hyperedges)
}

/// Runs the program in a folder, which is also where its temporary files go. It must exit with `status`.
/// Returns its standard output and standard error.
#[track_caller]
fn run(folder: &Path, line: &str, stdin: &str, status: i32) -> (String, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_hyperdist"));
    command.current_dir(folder).env("TMPDIR", folder).args(line.split_whitespace()).write_stdin(stdin);
    let done = command.assert().code(status);
    let text = |bytes: &[u8]| String::from_utf8(bytes.to_vec()).unwrap();
    (text(&done.get_output().stdout), text(&done.get_output().stderr))
}

/// A new folder with a hypergraph in `in.hg`.
fn folder_with(hypergraph: &Hypergraph) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("in.hg"), hypergraph.text()).unwrap();
    folder
}
