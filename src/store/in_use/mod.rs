//! What no output may touch: whatever its own call reads, and the files of any oracle.
//!
//! Every file and every oracle that is written is first held against an [`InUse`]. Files are compared by what they
//! are and not by how they are spelt, so links, `..` and another scheme of a URL make no difference. Inputs are
//! searched only if something lies at the output already.

#[cfg(feature = "build")]
mod inputs;

use std::path::{Component, Path, PathBuf};

#[cfg(feature = "build")]
use self::inputs::Walk;
use super::files;
use super::occupants::{is_oracle, is_shard, oracle_parts};
use crate::base::error::{Error, Result};

/// What one call reads: files, folders, globs, oracles and URLs of these, and `-` for standard input.
#[derive(Clone, Debug, Default)]
pub(crate) struct InUse(Vec<PathBuf>);

impl InUse {
    /// These as well. Files are kept by their absolute paths, since an oracle in memory may outlast the working folder.
    pub(crate) fn and(mut self, paths: impl IntoIterator<Item = impl AsRef<Path>>) -> InUse {
        for path in paths {
            self.0.push(match path.as_ref() {
                path if path == "-" => "/dev/stdin".into(),
                path if path.exists() => std::path::absolute(path).unwrap_or_else(|_| path.to_owned()),
                glob_or_url => glob_or_url.to_owned(),
            });
        }
        self
    }

    #[cfg(feature = "build")]
    pub(crate) fn paths(&self) -> &[PathBuf] {
        &self.0
    }

    /// Refuses to write or to remove the file `out`, if it is in use or would be a part of an oracle.
    pub(crate) fn check_file(&self, out: &Path) -> Result<()> {
        check_outside_oracles(out)?;
        #[cfg(feature = "build")]
        if inputs::reach(&self.0, out, Walk::add)? {
            return Err(refused(out, "it is an input; choose another name".into()));
        }
        Ok(())
    }

    /// Refuses to store an oracle in the folder `out`, if that would replace what is in use, or lie within a part of
    /// another oracle.
    #[cfg(feature = "build")]
    pub(crate) fn check_oracle(&self, out: &Path) -> Result<()> {
        check_outside_oracles(out)?;
        if inputs::reach(&self.0, out, Walk::add_oracle)? {
            let problem =
                "the oracle there is an input, or holds one; choose another folder, or change it with update";
            return Err(refused(out, problem.into()));
        }
        Ok(())
    }
}

/// Whether two names of outputs lead to the same place, whether or not a file is there yet.
#[cfg(feature = "cli")]
pub(crate) fn is_same_place(one: &Path, other: &Path) -> bool {
    resolve(one, Links::Follow) == resolve(other, Links::Follow)
}

fn check_outside_oracles(out: &Path) -> Result<()> {
    // A manifest or a table may be a link to another disk, so the path counts both before and after its links.
    for path in [resolve(out, Links::Keep), resolve(out, Links::Follow)] {
        // A shard is known by its name, so it is safe on a host that lacks the manifest too.
        if path.file_name().is_some_and(|name| is_shard(&name.to_string_lossy())) {
            return Err(refused(out, "that is the name of an oracle's shard; choose another".into()));
        }
        for part in path.ancestors().filter(|part| oracle_parts().any(|name| part.ends_with(name))) {
            let folder = part.parent().unwrap_or(part);
            if is_oracle(folder)? {
                let problem =
                    format!("it would be a part of the oracle {}; choose another name", folder.display());
                return Err(refused(out, problem));
            }
        }
    }
    Ok(())
}

#[derive(PartialEq)]
enum Links {
    Keep,
    Follow,
}

/// An absolute path without `..`. The end of it need not exist.
fn resolve(path: &Path, links: Links) -> PathBuf {
    if files::is_url(path) {
        return files::shown(path);
    }
    let mut resolved = PathBuf::new();
    for step in std::path::absolute(path).unwrap_or_default().components() {
        if step == Component::ParentDir {
            resolved.pop();
        } else {
            resolved.push(step);
        }
        if links == Links::Follow {
            resolved = resolved.canonicalize().unwrap_or(resolved);
        }
    }
    resolved
}

fn refused(out: &Path, problem: String) -> Error {
    Error::OutputRefused { path: files::shown(out), problem: problem.into() }
}
