//! The files that some inputs reach: themselves, what they match, what lies within them and what is read with them.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use crate::base::error::Result;
use crate::store::files::{self, Entry};
use crate::store::occupants::{is_oracle, oracle_parts};

/// The files of one of Benson's data sets differ only in these words of their names. Any of them brings in the rest.
const DATA_SETS: [&[&str]; 2] =
    [&["nverts", "simplices", "node-labels", "simplex-labels", "times"], &["hyperedges", "node-names"]];

/// The folder that says which files belong to a Delta table.
const DELTA_LOG: &str = "_delta_log";

/// Whether the `inputs` reach any of the files that `replaced` finds at `out`.
pub(super) fn reach(
    inputs: &[PathBuf],
    out: &Path,
    replaced: fn(&mut Walk, &Path) -> Result<()>,
) -> Result<bool> {
    let inputs: Vec<_> = inputs.iter().filter(|input| files::is_url(input) == files::is_url(out)).collect();
    if inputs.is_empty() {
        return Ok(false);
    }
    let mut written = Walk::default();
    replaced(&mut written, out)?;
    if written.files.is_empty() {
        return Ok(false);
    }
    let mut read = Walk::default();
    for input in inputs {
        read.add_input(input)?;
    }
    Ok(!read.files.is_disjoint(&written.files))
}

/// The files that have been found, and the folders that have been looked into.
#[derive(Default)]
pub(super) struct Walk {
    files: HashSet<Identity>,
    folders: HashSet<Identity>,
}

impl Walk {
    fn add_input(&mut self, input: &Path) -> Result<()> {
        if files::is_glob(input) {
            return files::glob(input)?.iter().try_for_each(|entry| self.add_match(entry));
        }
        // Reading will say what is wrong with an input that cannot be found.
        files::entry(input).map_or(Ok(()), |entry| self.add_match(&entry))
    }

    fn add_match(&mut self, entry: &Entry) -> Result<()> {
        let path = entry.path();
        if matches!(entry, Entry::Folder(_)) && is_oracle(path)? {
            return self.add_oracle(path);
        }
        if let Some((folder, set)) = path.parent().zip(data_set(path)) {
            // Somebody who may read a file need not be allowed to list what lies beside it.
            let beside = files::list(folder).unwrap_or_default();
            for other in beside.iter().filter(|other| data_set(other.path()).as_ref() == Some(&set)) {
                self.add_entry(other)?;
            }
        }
        if !files::is_url(path) {
            path.ancestors().skip(1).try_for_each(|folder| self.add(&folder.join(DELTA_LOG)))?;
        }
        self.add_entry(entry)
    }

    /// Adds the parts of the oracle in a folder, and no other file there.
    pub(super) fn add_oracle(&mut self, folder: &Path) -> Result<()> {
        let is_part = |entry: &&Entry| oracle_parts().any(|name| entry.path().ends_with(name));
        files::list(folder)
            .unwrap_or_default()
            .iter()
            .filter(is_part)
            .try_for_each(|part| self.add_entry(part))
    }

    /// Adds whatever lies at `path`, if anything does.
    pub(super) fn add(&mut self, path: &Path) -> Result<()> {
        files::entry(path).map_or(Ok(()), |entry| self.add_entry(&entry))
    }

    fn add_entry(&mut self, entry: &Entry) -> Result<()> {
        match entry {
            Entry::File(file) => self.files.extend(identities(file.path())),
            Entry::Folder(folder) => {
                // An oracle within an input folder is not read, and a link may lead back to where it lies.
                let is_new = identities(folder).pop().is_some_and(|folder| self.folders.insert(folder));
                if is_new && !is_oracle(folder)? {
                    files::list(folder)
                        .unwrap_or_default()
                        .iter()
                        .try_for_each(|entry| self.add_entry(entry))?;
                }
            }
            Entry::Pipe(_) => {}
        }
        Ok(())
    }
}

/// What the names of all files of a data set have in common, if this may be one.
fn data_set(path: &Path) -> Option<String> {
    let name = path.file_name()?.to_str()?.to_lowercase().replace('_', "-");
    let stem = [".gz", ".zst", ".txt"].iter().fold(&*name, |name, ending| name.trim_end_matches(ending));
    DATA_SETS.iter().find_map(|words| {
        let (before, after) = words.iter().find_map(|word| stem.rsplit_once(word))?;
        Some([before, words[0], after].concat())
    })
}

/// What all names of one file have in common.
#[derive(PartialEq, Eq, Hash)]
enum Identity {
    #[cfg(unix)]
    Inode {
        device: u64,
        number: u64,
    },
    #[cfg(not(unix))]
    Canonical(PathBuf),
    Object {
        bucket: String,
        key: String,
    },
}

/// One identity, or two for a web address, whose bucket may be the start of its host or of its path.
fn identities(path: &Path) -> Vec<Identity> {
    if !files::is_url(path) {
        return local_identity(path).into_iter().collect();
    }
    let url = files::shown(path).to_string_lossy().into_owned();
    let (scheme, rest) = url.split_once("://").unwrap_or_default();
    let (host, key) = rest.split_once('/').unwrap_or((rest, ""));
    let object = |bucket: &str, key: &str| Identity::Object { bucket: bucket.into(), key: key.into() };
    if !scheme.to_ascii_lowercase().starts_with("http") {
        // Azure's `container@account` is also known as `container`.
        return vec![object(host.split('@').next().unwrap_or(host), key)];
    }
    let in_host = object(host.split('.').next().unwrap_or(host), key);
    let in_path = key.split_once('/').map(|(bucket, key)| object(bucket, key));
    in_path.into_iter().chain([in_host]).collect()
}

#[cfg(unix)]
fn local_identity(path: &Path) -> Option<Identity> {
    use std::os::unix::fs::MetadataExt;
    path.metadata().ok().map(|file| Identity::Inode { device: file.dev(), number: file.ino() })
}

#[cfg(not(unix))]
fn local_identity(path: &Path) -> Option<Identity> {
    path.canonicalize().ok().map(Identity::Canonical)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_urls_of_one_object_share_an_identity() {
        let meet = |one: &str, other: &str| {
            identities(one.as_ref()).iter().any(|identity| identities(other.as_ref()).contains(identity))
        };
        for other in [
            "s3a://box/a/b.csv",
            "abfss://box@account.dfs.core.windows.net/a/b.csv",
            "https://box.s3.amazonaws.com/a/b.csv?X-Amz-Signature=1",
            "http://127.0.0.1:9000/box/a/b.csv",
        ] {
            assert!(meet("s3://box/a/b.csv", other), "{other}");
            assert!(!meet("s3://box/b.csv", other) && !meet("s3://other/a/b.csv", other), "{other}");
        }
    }
}
