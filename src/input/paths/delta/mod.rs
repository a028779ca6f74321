//! The current files and columns of a Delta table, found by replaying its log.
//!
//! The log's actions add and remove data files. A table is refused if its files alone would give other rows than it
//! has, or if it asks for a feature that is not known here.

mod actions;
mod log;

use std::collections::{HashMap, HashSet, VecDeque};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde_json::Value;

use self::actions::{Action, FileAction, Metadata, Protocol};
use self::log::Log;
use super::hive;
use crate::base::error::{Error, Result};
use crate::input::choice::Field;
use crate::input::file::Partition;
use crate::store::files::{self, Entry, Object};

pub(super) const LOG: &str = "_delta_log";

pub(super) const EXPORT: &str = "export its current rows as plain Parquet, for example with Spark's \
                                 spark.table(NAME).write.parquet(FOLDER), and give that folder";

/// How many commits are fetched at once.
const WINDOW: usize = 64;

const MAX_READER_VERSION: u32 = 3;

/// The first two are refused only where a table makes use of them.
const READER_FEATURES: [&str; 9] = [
    "columnMapping",
    "deletionVectors",
    "timestampNtz",
    "typeWidening",
    "typeWidening-preview",
    "v2Checkpoint",
    "vacuumProtocolCheck",
    "variantType",
    "variantType-preview",
];

pub(super) struct Delta {
    root: PathBuf,
    files: HashMap<PathBuf, Partition>,
    /// The fields that the table has now. An older file may lack some.
    pub(super) fields: Arc<[Field]>,
}

/// A table after some of its actions.
#[derive(Default)]
struct State {
    /// By their decoded paths.
    files: HashMap<String, FileAction>,
    metadata: Metadata,
    protocol: Protocol,
}

impl State {
    /// Applies one commit or checkpoint.
    fn apply(&mut self, actions: Vec<Action>) {
        // One commit may remove a file and add it again, in either order.
        for removed in actions.iter().filter_map(|action| action.remove.as_ref()) {
            self.files.remove(&hive::unescape(&removed.path));
        }
        for Action { add, meta_data, protocol, .. } in actions {
            self.files.extend(add.map(|added| (hive::unescape(&added.path), added)));
            if let Some(metadata) = meta_data {
                self.metadata = metadata;
            }
            if let Some(protocol) = protocol {
                self.protocol = protocol;
            }
        }
    }

    /// Why the files cannot be read as plain Parquet, if they cannot.
    fn obstacle(&self) -> Option<String> {
        let version = self.protocol.min_reader_version;
        let mut features = self.protocol.reader_features.iter().flatten();
        let settings = self.metadata.configuration.as_ref();
        let mapping = settings.and_then(|settings| settings.get("delta.columnMapping.mode")?.as_deref());
        if version > MAX_READER_VERSION {
            Some(format!("needs a reader of version {version}, and this is one of {MAX_READER_VERSION}"))
        } else if let Some(feature) = features.find(|name| !READER_FEATURES.contains(&name.as_str())) {
            Some(format!("needs the reader feature {feature:?}, which is not supported"))
        } else if mapping.is_some_and(|mode| mode != "none") {
            Some("gives its columns other names than its files do".into())
        } else if self.files.values().any(|file| file.deletion_vector.is_some()) {
            Some("marks rows as deleted within its files".into())
        } else {
            None
        }
    }
}

impl Delta {
    /// Replays the entries of the log of the table in `root`, which are in name order.
    pub(super) fn replay(root: &Path, entries: &[Entry]) -> Result<Delta> {
        let refuse = |cause: &str| Error::input(root, None, format!("this Delta table {cause}; {EXPORT}"));
        let log =
            Log::of(entries).map_err(|version| refuse(&format!("lacks commit {version} of its log")))?;
        let mut state = State::default();
        state.apply(checkpoint_actions(root, &log.checkpoint)?);
        for window in log.commits.chunks(WINDOW) {
            for actions in files::at_once(window.len(), &|at| actions::read(window[at])) {
                state.apply(actions?);
            }
        }
        if let Some(obstacle) = state.obstacle() {
            return Err(refuse(&obstacle));
        }
        let schema = serde_json::from_str(state.metadata.schema_string.as_deref().unwrap_or("{}"));
        let fields = fields_of(&schema.map_err(|_| refuse("has a damaged schema"))?).into();
        let files = state.files.into_iter().map(|(path, file)| (root.join(path), partition(file)));
        Ok(Delta { root: root.to_owned(), files: files.collect(), fields })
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
        let missing = files::shown(missing);
        let problem = format!("this Delta table lacks {}; copy that in, or {EXPORT}", missing.display());
        Err(Error::input(&self.root, None, problem))
    }
}

/// The actions in the `parts` of a checkpoint, and in the sidecar files that they name.
fn checkpoint_actions(root: &Path, parts: &[&Object]) -> Result<Vec<Action>> {
    let mut all = Vec::new();
    for part in parts {
        all.extend(actions::read(part)?);
    }
    let sidecars: Vec<FileAction> = all.iter_mut().filter_map(|action| action.sidecar.take()).collect();
    for sidecar in sidecars {
        // Its path may be absolute, but it always lies in this folder.
        let name = hive::unescape(sidecar.path.rsplit('/').next().unwrap_or_default());
        let path = files::join(root, &format!("{LOG}/_sidecars/{name}"));
        all.extend(actions::read(&Object::open(&path)?)?);
    }
    Ok(all)
}

/// An empty value stands for null.
fn partition(file: FileAction) -> Partition {
    let text = |value: Value| value.as_str().filter(|text| !text.is_empty()).map(str::to_owned);
    file.partition_values.into_iter().flatten().map(|(key, value)| (key, text(value))).collect()
}

/// The columns of a schema, and then the fields nested in them.
fn fields_of(schema: &Value) -> Vec<Field> {
    let mut fields = Vec::new();
    let mut groups = VecDeque::from([(String::new(), false, schema)]);
    while let Some((prefix, is_in_list, group)) = groups.pop_front() {
        for member in group["fields"].as_array().into_iter().flatten() {
            let name = format!("{prefix}{}", member["name"].as_str().unwrap_or_default());
            let mut kind = &member["type"];
            let is_list = is_in_list || kind["type"] == "array";
            while kind["type"] == "array" {
                kind = &kind["elementType"];
            }
            let is_group = kind["type"] == "struct";
            if is_group {
                groups.push_back((format!("{name}."), is_list, kind));
            }
            fields.push(Field { name, is_list, is_group, is_nested: !prefix.is_empty(), ..Field::default() });
        }
    }
    fields
}
