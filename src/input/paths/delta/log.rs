//! The files of a Delta log that give the table's current state: the newest whole checkpoint and the later commits.

use std::collections::BTreeMap;

use crate::store::files::{Entry, Object};

pub(super) struct Log<'a> {
    /// Its parts. There are none if the commits start at version 0.
    pub(super) checkpoint: Vec<&'a Object>,
    pub(super) commits: Vec<&'a Object>,
}

impl Log<'_> {
    /// Picks them from the log's `entries`, which are in name order. The error is a version that is missing.
    pub(super) fn of(entries: &[Entry]) -> Result<Log<'_>, u64> {
        let mut commits = Vec::new();
        // By version and number of parts.
        let mut checkpoints: BTreeMap<(u64, usize), Vec<&Object>> = BTreeMap::new();
        for (version, rest, file) in entries.iter().filter_map(split_name) {
            match rest[..] {
                ["json"] => commits.push((version, file)),
                ["checkpoint", "parquet"] | ["checkpoint", _, "json" | "parquet"] => {
                    checkpoints.insert((version, 1), vec![file]);
                }
                ["checkpoint", _, parts, "parquet"] => {
                    let Ok(parts) = parts.parse() else { continue };
                    checkpoints.entry((version, parts)).or_default().push(file);
                }
                _ => {}
            }
        }
        let newest = checkpoints.into_iter().rfind(|((_, parts), files)| files.len() == *parts);
        let (first, checkpoint) = match newest {
            Some(((version, _), files)) => (version.saturating_add(1), files),
            None if commits.is_empty() => return Err(0),
            None => (0, Vec::new()),
        };
        commits.retain(|&(version, _)| version >= first);
        match commits.iter().zip(first..).find(|((version, _), expected)| version != expected) {
            Some((_, missing)) => Err(missing),
            None => Ok(Log { checkpoint, commits: commits.into_iter().map(|(_, file)| file).collect() }),
        }
    }
}

/// The version that a file's name starts with, and what stands between its later dots.
fn split_name(entry: &Entry) -> Option<(u64, Vec<&str>, &Object)> {
    let Entry::File(file) = entry else { return None };
    let (version, rest) = file.path().file_name()?.to_str()?.split_once('.')?;
    Some((version.parse().ok()?, rest.split('.').collect(), file))
}
