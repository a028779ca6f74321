//! The output folder of a build, which at every moment holds the old oracle, the new one, or none.
//!
//! Shards are written to a staging folder, synced, and moved beside the old ones under names that hold the
//! build's id. Renaming the manifest into place is the commit. Only then are the old shards removed, and no
//! file is ever removed that is not named as a shard is.

use std::collections::HashSet;
use std::fs::{self, File};
use std::io::{self, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};

use super::manifest::{FILE_NAME, Info};
use super::occupants::{HEAD_BYTES, Occupants, is_shard, refused};
use super::schema::Table;
use super::shard::Shard;
use super::staging::Staging;
use crate::base::error::{Error, Result};
use crate::base::message::{message, option};

/// One process's claim on the output folder. Dropping it removes whatever is still staged.
pub(crate) struct Folder {
    out: PathBuf,
    force: bool,
    staging: Staging,
    /// Declared after `staging`, so that it is dropped after it.
    made: MadeFolders,
}

/// The folders that the claim made, innermost first. Those still empty are removed with it.
struct MadeFolders(Vec<PathBuf>);

impl Drop for MadeFolders {
    fn drop(&mut self) {
        let _ = self.0.iter().try_for_each(fs::remove_dir);
    }
}

impl Folder {
    /// Takes `out` for this process, unless it holds what may not be replaced, or another build has it.
    pub(super) fn claim(out: &Path, force: bool, process: usize) -> Result<Self> {
        check_replaceable(out, force)?;
        let missing = |folder: &&Path| !folder.as_os_str().is_empty() && !folder.exists();
        let made = MadeFolders(out.ancestors().take_while(missing).map(Path::to_owned).collect());
        let staging =
            Staging::claim(out, process).map_err(Error::io("write to", out))?.ok_or_else(|| busy(out))?;
        Ok(Folder { out: out.to_owned(), force, staging, made })
    }

    /// Marks this process's claim as part of the build `build_id`.
    pub(crate) fn announce(&self, build_id: u64) -> Result<()> {
        self.staging.announce(build_id).map_err(Error::io("write to", &self.out))
    }

    /// Once every process has announced itself: refuses to share the folder with any other build, and clears
    /// what dead builds had staged.
    pub(crate) fn exclude_others(&self, build_id: u64) -> Result<()> {
        if !self.staging.clear_others(build_id).map_err(Error::io("write to", &self.out))? {
            return Err(busy(&self.out));
        }
        // Another build may have committed between the first look and the lock.
        check_replaceable(&self.out, self.force)
    }

    /// Where to write the shard that the manifest will know as `relative`.
    pub(super) fn staged(&self, relative: &str) -> PathBuf {
        self.staging.path(relative)
    }

    /// Makes finished shards durable.
    pub(crate) fn sync(&self, shards: &[Shard]) -> Result<()> {
        shards.iter().try_for_each(|shard| {
            let staged = self.staging.path(&shard.path);
            let file = File::options().write(true).open(&staged);
            file.and_then(|file| file.sync_all()).map_err(Error::io("write", &staged))
        })
    }

    /// Writes and syncs the manifest, in the staging folder.
    pub(crate) fn stage_manifest(&self, info: &Info) -> Result<()> {
        let staged = self.staging.path(FILE_NAME);
        File::create(&staged)
            .and_then(|mut file| file.write_all(&info.to_manifest()).and_then(|()| file.sync_all()))
            .map_err(Error::io("write", &staged))
    }

    /// Moves synced shards into their tables' folders.
    pub(crate) fn publish(&self, shards: &[Shard]) -> Result<()> {
        let mut folders = HashSet::new();
        for shard in shards {
            let path = self.out.join(&shard.path);
            let folder = path.parent().unwrap_or(&self.out).to_owned();
            fs::create_dir_all(&folder)
                .and_then(|()| fs::rename(self.staging.path(&shard.path), &path))
                .map_err(Error::io("write", &path))?;
            folders.insert(folder);
        }
        folders.iter().chain([&self.out]).try_for_each(|folder| sync_folder(folder))
    }

    /// Publishes all shards and commits, for a process that has written all of them.
    pub(crate) fn commit_alone(&self, info: &Info) -> Result<()> {
        self.publish(&info.shards).inspect_err(|_| self.retract(&info.shards))?;
        self.commit()
    }

    /// Takes back published shards that no manifest lists. Any that stay are cleared by the next build.
    fn retract(&self, shards: &[Shard]) {
        for shard in shards {
            let _ = fs::remove_file(self.out.join(&shard.path));
        }
    }

    /// Moves the staged manifest into place, which makes its oracle the folder's.
    pub(crate) fn commit(&self) -> Result<()> {
        let path = self.out.join(FILE_NAME);
        fs::rename(self.staging.path(FILE_NAME), &path).map_err(Error::io("write", &path))?;
        sync_folder(&self.out)?;
        self.made.0.iter().try_for_each(|folder| sync_folder(&folder.join("..")))
    }

    /// Removes the shards that `info` does not list. The oracle is whole even if this fails.
    pub(crate) fn sweep(&self, info: &Info) {
        let listed: HashSet<PathBuf> = info.shards.iter().map(|shard| self.out.join(&shard.path)).collect();
        for table in Table::ALL {
            let folder = self.out.join(table.name());
            let names = names_in(&folder).unwrap_or_default();
            let shards = names.iter().filter(|name| is_shard(name)).map(|name| folder.join(name));
            for path in shards.filter(|path| !listed.contains(path)) {
                if let Some(error) =
                    fs::remove_file(&path).err().filter(|error| error.kind() != ErrorKind::NotFound)
                {
                    tracing::warn!("cannot remove the old shard {}: {error}", path.display());
                }
            }
            // Fails, as it should, unless the table is gone.
            let _ = fs::remove_dir(folder);
        }
    }
}

fn busy(out: &Path) -> Error {
    refused(
        out,
        message!("another build is writing there; wait for it to end, or choose another {}", option("out")),
    )
}

/// Passes a folder that is missing, empty or left by a failed build, and with `force` an oracle.
fn check_replaceable(out: &Path, force: bool) -> Result<()> {
    if out.as_os_str().is_empty() {
        return Err(Error::InvalidOption(message!(
            "{} is empty; name the folder for the oracle",
            option("out")
        )));
    }
    let names = match names_in(out) {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(()),
        Err(_) if out.is_file() => {
            return Err(refused(
                out,
                message!("it is a file, and an oracle is a folder; choose another {}", option("out")),
            ));
        }
        names => names.map_err(Error::io("write to", out))?,
    };
    let mut manifest = Vec::new();
    let path = out.join(FILE_NAME);
    if path.is_file() {
        let read = File::open(&path).and_then(|file| file.take(HEAD_BYTES).read_to_end(&mut manifest));
        read.map_err(Error::io("read", &path))?;
    }
    let names_in_table = |table: &str| Ok(names_in(&out.join(table)).ok());
    Occupants { names, manifest: &manifest, names_in_table: &names_in_table }.check(out, force)
}

fn names_in(folder: &Path) -> io::Result<Vec<String>> {
    fs::read_dir(folder)?.map(|entry| Ok(entry?.file_name().to_string_lossy().into_owned())).collect()
}

/// Makes the folder's entries durable, on the systems that can.
fn sync_folder(folder: &Path) -> Result<()> {
    use ErrorKind::{InvalidInput, PermissionDenied, Unsupported};
    match File::open(folder).and_then(|folder| folder.sync_all()) {
        Err(error) if matches!(error.kind(), InvalidInput | PermissionDenied | Unsupported) => Ok(()),
        outcome => outcome.map_err(Error::io("sync", folder)),
    }
}
