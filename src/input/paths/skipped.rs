//! What lies among data files and is not data: what Spark skips, and the paperwork of a data set.

use std::path::{Path, PathBuf};

use glob::Pattern;

use crate::input::file::plain_name;
use crate::storage::Entry;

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
    let names: Vec<_> = entries.iter().map(|entry| plain_name(entry.path())).collect();
    let kits = KITS.iter().filter(|kit| names.iter().any(|name| name.starts_with(kit.0)));
    let companions: Vec<_> = kits.flat_map(|kit| kit.1).collect();
    entries.retain(|entry| {
        let name = plain_name(entry.path());
        let is_side_file = is_paperwork(&name) || companions.iter().any(|start| name.starts_with(*start));
        !is_hidden(&name) && (matches!(entry, Entry::Folder(_)) || !is_side_file)
    });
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
    all.len() > 1
        && (is_paperwork(&plain_name(input)) && input.is_file()
            || is_marked(input) && !all.iter().all(|other| is_marked(other)))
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
