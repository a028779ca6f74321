//! A file whose bytes go to the disk while more are made, so that the sync of a commit has little left to wait for.

use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::thread::{self, JoinHandle};

use super::upload::Writer;
use crate::base::error::{Error, Result};

/// A sync starts once so many bytes have been written since the last.
const SYNC_EVERY: usize = 2 << 20;

/// Whoever commits the file must still sync it.
pub(crate) struct EagerFile {
    path: PathBuf,
    file: File,
    unsynced: usize,
    syncing: Option<JoinHandle<io::Result<()>>>,
}

impl EagerFile {
    pub(crate) fn create(path: &Path) -> Result<EagerFile> {
        let file = File::create(path).map_err(Error::io("write", path))?;
        Ok(EagerFile { path: path.to_owned(), file, unsynced: 0, syncing: None })
    }

    /// Waits for the last sync. The system reports a lost write only once, so its outcome must not be dropped.
    fn settle(&mut self) -> io::Result<()> {
        let Some(syncing) = self.syncing.take() else { return Ok(()) };
        syncing.join().unwrap_or_else(|_| Err(io::Error::other("a sync ended unexpectedly")))
    }
}

impl Write for EagerFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.unsynced >= SYNC_EVERY && self.syncing.as_ref().is_none_or(JoinHandle::is_finished) {
            self.settle()?;
            self.unsynced = 0;
            // Without a thread or a descriptor to spare, the commit does all of the syncing.
            let start = |file: File| thread::Builder::new().spawn(move || file.sync_data());
            self.syncing = self.file.try_clone().and_then(start).ok();
        }
        let written = self.file.write(bytes)?;
        self.unsynced += written;
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

impl Writer for EagerFile {
    fn finish(mut self: Box<Self>) -> Result<()> {
        start_writing(&self.file);
        self.settle().map_err(Error::io("write", &self.path))
    }
}

/// Hands the rest of a file to the disk without waiting, so that the next sync of any file covers it too. It is a mere
/// hint, and leaves an error for the file's own sync to report.
#[cfg(target_os = "linux")]
fn start_writing(file: &File) {
    use std::os::fd::AsRawFd;

    // SAFETY: the descriptor is open, and the call touches no memory. The standard library can only sync and wait, and
    // to wait for each small shard in turn took 11 ms of a build of 450.
    unsafe { libc::sync_file_range(file.as_raw_fd(), 0, 0, libc::SYNC_FILE_RANGE_WRITE) };
}

#[cfg(not(target_os = "linux"))]
fn start_writing(_: &File) {}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_that_is_synced_on_the_way_has_all_its_bytes_in_order() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("shard");
        let bytes = Vec::from_iter((0..3 * SYNC_EVERY).map(|at| (at % 251) as u8));
        let mut file = Box::new(EagerFile::create(&path).unwrap());
        bytes.chunks(SYNC_EVERY / 3).for_each(|chunk| file.write_all(chunk).unwrap());
        assert!(file.syncing.is_some());
        file.finish().unwrap();
        assert!(std::fs::read(path).unwrap() == bytes);
    }
}
