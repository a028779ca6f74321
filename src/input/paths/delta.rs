//! The current files of a Delta table, found by replaying the commits in its log.
//!
//! Each commit is a file of JSON lines that add and remove data files. Checkpoints are not read, so the log must
//! reach back to the first commit. A table is refused if its files alone would give other rows than it has.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use serde::Deserialize;
use serde::de::IgnoredAny;

use super::hive;
use crate::error::{Error, Result};
use crate::input::file::Partition;
use crate::storage::{self, Entry, Object};
use crate::text::lines::Lines;

pub(super) const LOG: &str = "_delta_log";

pub(super) const EXPORT: &str = "export its current rows as plain Parquet, for example with Spark's \
                                 spark.table(NAME).write.parquet(FOLDER), and give that folder";

/// How many commits are fetched at once.
const WINDOW: usize = 64;

pub(super) struct Delta {
    root: PathBuf,
    files: HashMap<PathBuf, Partition>,
}

/// One line of a commit.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Action {
    add: Option<DataFile>,
    remove: Option<DataFile>,
    meta_data: Option<Metadata>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct DataFile {
    path: String,
    partition_values: Option<serde_json::Map<String, serde_json::Value>>,
    deletion_vector: Option<IgnoredAny>,
}

#[derive(Deserialize)]
struct Metadata {
    configuration: Option<HashMap<String, Option<String>>>,
}

impl Delta {
    /// Replays the entries of the log of the table in `root`, which are in name order.
    pub(super) fn replay(root: &Path, log: &[Entry]) -> Result<Delta> {
        let refuse = |cause: &str| Error::input(root, None, format!("this Delta table {cause}; {EXPORT}"));
        let commits: Vec<_> = log.iter().filter_map(commit).collect();
        if commits.is_empty() || commits.iter().zip(0..).any(|(commit, expected)| commit.0 != expected) {
            return Err(refuse("has lost the first commits of its log"));
        }
        let mut live = HashMap::new();
        let mut maps_columns = false;
        for window in commits.chunks(WINDOW) {
            let read = |at: usize| actions(window[at].1);
            for actions in storage::at_once(window.len(), &read) {
                let actions = actions?;
                // One commit may remove a file and add it again, in either order.
                for removed in actions.iter().filter_map(|action| action.remove.as_ref()) {
                    live.remove(&hive::unescape(&removed.path));
                }
                for Action { add, meta_data, .. } in actions {
                    live.extend(add.map(|added| (hive::unescape(&added.path), added)));
                    if let Some(settings) = meta_data.map(|data| data.configuration.unwrap_or_default()) {
                        let mode = settings.get("delta.columnMapping.mode").and_then(Option::as_deref);
                        maps_columns = mode.is_some_and(|mode| mode != "none");
                    }
                }
            }
        }
        if maps_columns {
            return Err(refuse("gives its columns other names than its files do"));
        }
        if live.values().any(|file| file.deletion_vector.is_some()) {
            return Err(refuse("marks rows as deleted within its files"));
        }
        let files = live.into_iter().map(|(path, file)| (root.join(path), file.partition()));
        Ok(Delta { root: root.to_owned(), files: files.collect() })
    }

    /// The columns that the log gives a file. `None` if it is no current file of the table.
    pub(super) fn partition_of(&self, file: &Path) -> Option<&Partition> {
        self.files.get(file)
    }

    /// Refuses the table if a current file is not among those that were `found`.
    pub(super) fn check_whole<'a>(&self, found: impl Iterator<Item = &'a Path>) -> Result<()> {
        let found: HashSet<_> = found.collect();
        let Some(missing) = self.files.keys().filter(|file| !found.contains(file.as_path())).min() else {
            return Ok(());
        };
        let missing = storage::shown(missing);
        let problem = format!("this Delta table lacks {}; copy that in, or {EXPORT}", missing.display());
        Err(Error::input(&self.root, None, problem))
    }
}

impl DataFile {
    fn partition(self) -> Partition {
        let values = self.partition_values.into_iter().flatten();
        values.map(|(key, value)| (key, value.as_str().map(str::to_owned))).collect()
    }
}

/// The version that an entry of the log commits, and its file.
fn commit(entry: &Entry) -> Option<(u64, &Object)> {
    let Entry::File(object) = entry else { return None };
    let version = object.path().file_name()?.to_str()?.strip_suffix(".json")?.parse().ok()?;
    Some((version, object))
}

fn actions(commit: &Object) -> Result<Vec<Action>> {
    let mut lines = Lines::new(commit.path(), commit.stream(0..commit.len()));
    let mut actions = Vec::new();
    while lines.advance()? {
        if !lines.line().trim().is_empty() {
            let damaged = |error| lines.error(format!("this commit is damaged ({error}); {EXPORT}"));
            actions.push(serde_json::from_str(lines.line()).map_err(damaged)?);
        }
    }
    Ok(actions)
}
