//! Local files: reads at an offset, and the share of the process's open files that may be held.

use std::fs::{File, Metadata};
use std::io;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::UNIX_EPOCH;

use super::service::Version;

/// How many [`HeldFile`]s the process has.
static HELD: AtomicU64 = AtomicU64::new(0);

/// A file that stays open, so that it can be read even after it is replaced or removed.
pub(super) struct HeldFile(pub(super) File);

impl HeldFile {
    /// Holds `file`, unless half of the files that the process may have open are held already.
    pub(super) fn new(file: File) -> Option<HeldFile> {
        let held_before = HELD.fetch_add(1, Relaxed);
        Some(HeldFile(file)).filter(|_| held_before < open_file_limit() / 2)
    }
}

impl Drop for HeldFile {
    fn drop(&mut self) {
        HELD.fetch_sub(1, Relaxed);
    }
}

/// The lowest limit that systems commonly set.
const USUAL_LIMIT: u64 = 256;

#[cfg(unix)]
fn open_file_limit() -> u64 {
    rlimit::Resource::NOFILE.get_soft().unwrap_or(USUAL_LIMIT)
}

#[cfg(not(unix))]
fn open_file_limit() -> u64 {
    USUAL_LIMIT
}

pub(super) fn version(metadata: &Metadata) -> Version {
    let changed = metadata.modified().ok().and_then(|time| time.duration_since(UNIX_EPOCH).ok());
    Version { len: metadata.len(), tag: changed.unwrap_or_default().as_nanos().to_string(), generation: None }
}

/// Reads without the file's own offset, which threads share, and so do processes after a fork.
pub(super) fn read_at(file: &File, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
    #[cfg(unix)]
    return std::os::unix::fs::FileExt::read_at(file, buffer, offset);
    #[cfg(windows)]
    return std::os::windows::fs::FileExt::seek_read(file, buffer, offset);
}

pub(super) fn read_exact_at(file: &File, buffer: &mut [u8], offset: u64) -> io::Result<()> {
    let mut filled = 0;
    while filled < buffer.len() {
        match read_at(file, &mut buffer[filled..], offset + filled as u64) {
            Ok(0) => return Err(io::Error::new(io::ErrorKind::UnexpectedEof, "it is truncated")),
            Ok(count) => filled += count,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
    Ok(())
}
