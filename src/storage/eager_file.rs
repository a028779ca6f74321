//! A file whose bytes go to the disk while more are made, so that the sync of a commit has little left to wait for.

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;

use super::upload::Writer;
use crate::error::{Error, Result};

/// The disk is handed the bytes once so many have been written.
const HAND_OVER_EVERY: usize = 1 << 20;

/// Whoever commits the file must still sync it, and learns then of any write that was lost.
pub(crate) struct EagerFile {
    file: File,
    waiting: usize,
}

impl EagerFile {
    pub(crate) fn create(path: &Path) -> Result<EagerFile> {
        Ok(EagerFile { file: File::create(path).map_err(Error::io("write", path))?, waiting: 0 })
    }

    /// Starts to write the file to the disk, and does not wait. Only Linux has a call for that, and it is a mere hint.
    fn hand_over(&mut self) {
        self.waiting = 0;
        #[cfg(target_os = "linux")]
        // SAFETY: the descriptor is open, and the call touches no memory. The standard library can only sync and wait,
        // which takes a twenty-fifth of a build of half a second.
        unsafe {
            libc::sync_file_range(
                std::os::fd::AsRawFd::as_raw_fd(&self.file),
                0,
                0,
                libc::SYNC_FILE_RANGE_WRITE,
            );
        }
    }
}

impl Write for EagerFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = self.file.write(bytes)?;
        self.waiting += written;
        if self.waiting >= HAND_OVER_EVERY {
            self.hand_over();
        }
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

impl Writer for EagerFile {
    fn finish(mut self: Box<Self>) -> Result<()> {
        self.hand_over();
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_that_goes_to_the_disk_on_the_way_has_all_its_bytes_in_order() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("shard");
        let bytes = Vec::from_iter((0..3 * HAND_OVER_EVERY).map(|at| (at % 251) as u8));
        let mut file = Box::new(EagerFile::create(&path).unwrap());
        bytes.chunks(HAND_OVER_EVERY / 3).for_each(|chunk| file.write_all(chunk).unwrap());
        assert!(file.waiting < HAND_OVER_EVERY);
        file.finish().unwrap();
        assert!(std::fs::read(path).unwrap() == bytes);
    }
}
