//! `.building/PROCESS/` within the output folder: one process's lock, and the files it has yet to publish.
//!
//! The system releases the lock of a process that dies, so what is unlocked is a leftover.

use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::occupants::BUILDING;

const LOCK: &str = "lock";
const BUILD_ID: &str = "build";

/// A staging folder that this process has locked. Dropping it removes it.
pub(super) struct Staging {
    folder: PathBuf,
    _lock: File,
}

impl Staging {
    /// Locks and empties the staging folder of `process`, or returns `None` if it is in use.
    pub(super) fn claim(out: &Path, process: usize) -> io::Result<Option<Self>> {
        let folder = out.join(BUILDING).join(process.to_string());
        // A build that is just ending removes the folders under us, and then a second try succeeds.
        for _ in 0..10 {
            match fs::create_dir_all(&folder).and_then(|()| Self::lock(&folder)) {
                Err(error) if error.kind() == ErrorKind::NotFound => {
                    std::thread::sleep(Duration::from_millis(5))
                }
                outcome => return outcome,
            }
        }
        fs::create_dir_all(&folder).and_then(|()| Self::lock(&folder))
    }

    /// Where to write the file that will be published as `name`. No `*.parquet` pattern matches it.
    pub(super) fn path(&self, name: &str) -> PathBuf {
        self.folder.join(format!("{}.staged", name.replace('/', "-")))
    }

    /// Tells the other processes that share the output folder which build this one belongs to.
    pub(super) fn announce(&self, build_id: u64) -> io::Result<()> {
        fs::write(self.folder.join(BUILD_ID), build_id.to_le_bytes())
    }

    /// Clears the staging folders of dead builds, and returns whether no other build is alive.
    pub(super) fn clear_others(&self, build_id: u64) -> io::Result<bool> {
        for entry in fs::read_dir(self.folder.parent().unwrap_or(&self.folder))? {
            let folder = entry?.path();
            let ours = fs::read(folder.join(BUILD_ID)).is_ok_and(|id| id == build_id.to_le_bytes());
            match (!ours && folder.is_dir()).then(|| Self::lock(&folder)) {
                Some(Ok(None)) => return Ok(false),
                Some(Err(error)) if error.kind() != ErrorKind::NotFound => return Err(error),
                _ => {}
            }
        }
        Ok(true)
    }

    fn lock(folder: &Path) -> io::Result<Option<Self>> {
        let lock = File::options().write(true).create(true).truncate(false).open(folder.join(LOCK))?;
        match lock.try_lock() {
            Ok(()) => {}
            Err(TryLockError::WouldBlock) => return Ok(None),
            Err(TryLockError::Error(error)) => {
                tracing::warn!(
                    "cannot lock {}: {error}; run only one build at a time there",
                    folder.display()
                );
            }
        }
        #[cfg(unix)]
        if std::os::unix::fs::MetadataExt::nlink(&lock.metadata()?) == 0 {
            return Err(ErrorKind::NotFound.into());
        }
        let staging = Staging { folder: folder.to_owned(), _lock: lock };
        staging.empty()?;
        Ok(Some(staging))
    }

    fn empty(&self) -> io::Result<()> {
        for entry in fs::read_dir(&self.folder)? {
            let entry = entry?;
            if entry.file_name() != LOCK {
                fs::remove_file(entry.path())?;
            }
        }
        Ok(())
    }
}

impl Drop for Staging {
    /// What cannot be removed now is cleared by the next build.
    fn drop(&mut self) {
        let _ = self.empty();
        let _ = fs::remove_file(self.folder.join(LOCK));
        for folder in self.folder.ancestors().take(2) {
            let _ = fs::remove_dir(folder);
        }
    }
}
