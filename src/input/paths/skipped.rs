//! What lies among data files and is not data: what Spark skips, and the paperwork of a data set.

use std::path::{Path, PathBuf};

use glob::Pattern;

use crate::input::file::plain_name;
use crate::store::files::Entry;

/// How the name of a collection's data file starts, and the names of the files that come with it.
const KITS: [(&str, &[&str]); 2] = [
    ("out.", &["meta.", "ent.", "rel."]),
    ("hyperedges", &["node-labels", "node-names", "label-names", "hyperedge-label"]),
];

/// How the names start that Spark, Hadoop and Delta give their markers, logs and scratch folders.
const MARKERS: [&str; 9] = [
    "_SUCCESS",
    "_temporary",
    "_metadata",
    "_common_metadata",
    "_started_",
    "_committed_",
    "_spark_metadata",
    "_delta_log",
    "_change_data",
];

/// Drops from the entries of a folder those that are not data.
pub(super) fn keep_data(entries: &mut Vec<Entry>) {
    drop_companions(entries);
    entries.retain(|entry| {
        let name = plain_name(entry.path());
        !is_hidden(&name) && (matches!(entry, Entry::Folder(_)) || !is_paperwork(&name))
    });
}

/// Drops the files that come with a collection's data file among the `entries`.
pub(super) fn drop_companions(entries: &mut Vec<Entry>) {
    let names: Vec<_> = entries.iter().map(|entry| plain_name(entry.path())).collect();
    entries.retain(|entry| {
        matches!(entry, Entry::Folder(_)) || !is_companion(&plain_name(entry.path()), &names)
    });
}

/// Whether a file of this name comes with one of the `others`. All names are in lower case.
fn is_companion(name: &str, others: impl IntoIterator<Item = impl AsRef<str>>) -> bool {
    let kit = KITS.iter().find(|kit| kit.1.iter().any(|start| name.starts_with(start)));
    kit.is_some_and(|kit| others.into_iter().any(|other| other.as_ref().starts_with(kit.0)))
}

/// Whether a match of `pattern` is not data. What is hidden counts only if the pattern spells it so.
pub(super) fn under_glob(entry: &Entry, pattern: &Path) -> bool {
    let is_asked_for = |name: &str| {
        let mut hidden = steps(pattern).filter(|step| is_hidden(step));
        hidden.any(|step| step == name || Pattern::new(step).is_ok_and(|step| step.matches(name)))
    };
    steps(entry.path()).any(|name| is_hidden(name) && !is_asked_for(name))
        || !matches!(entry, Entry::Folder(_)) && is_paperwork(&plain_name(entry.path()))
}

/// Whether one of several inputs is there only because the shell expanded a glob.
pub(super) fn is_stray(input: &Path, all: &[PathBuf]) -> bool {
    let is_marked = |path: &Path| steps(path).any(|name| MARKERS.iter().any(|start| name.starts_with(start)));
    let name = plain_name(input);
    let is_side_file = is_paperwork(&name) || is_companion(&name, all.iter().map(|other| plain_name(other)));
    all.len() > 1
        && (is_side_file && input.is_file() || is_marked(input) && !all.iter().all(|other| is_marked(other)))
}

fn steps(path: &Path) -> impl Iterator<Item = &str> {
    path.iter().filter_map(|step| step.to_str())
}

/// Spark's rule, and the files that Office and Windows leave. `_key=value` is a partition.
fn is_hidden(name: &str) -> bool {
    let name = name.to_lowercase();
    name.starts_with('.')
        || name.starts_with('_') && !name.contains('=')
        || name.ends_with("._copying_")
        || name.starts_with("~$")
        || name == "thumbs.db"
        || name == "desktop.ini"
}

/// Whether a file of this name, in lower case, describes a data set.
fn is_paperwork(name: &str) -> bool {
    let ends_with_any = |suffixes: &[&str]| suffixes.iter().any(|suffix| name.ends_with(suffix));
    let stem = name.split('.').next().unwrap_or_default();
    let is_data = ends_with_any(&[".hg", ".csv", ".tsv", ".parquet", ".arrow", ".jsonl"]);
    ["readme", "license", "licence", "data-description"].contains(&stem) && !is_data
        || name == "citation.cff"
        || ends_with_any(&[".md", ".pdf", ".crc", ".md5", ".sha256", "~"])
}
