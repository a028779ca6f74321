//! Where output goes: standard output, or a file that is replaced only by a whole new one.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use tempfile::TempPath;

use crate::error::{Error, Result};

/// The drafts of this process, for [`Destination::discard_all`].
static DRAFTS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// A buffered writer. Dropped without [`Destination::commit`], it leaves its file as it was.
pub(crate) struct Destination {
    path: PathBuf,
    out: BufWriter<Box<dyn Write + Send>>,
    draft: Option<Draft>,
}

/// A hidden file beside `target` that will take its place.
struct Draft {
    path: Option<TempPath>,
    target: PathBuf,
}

impl Destination {
    /// Opens `file`, or standard output for `None` and `-`.
    pub(crate) fn open(file: Option<&Path>) -> Result<Destination> {
        let new =
            |path: &Path, out, draft| Destination { path: path.into(), out: BufWriter::new(out), draft };
        let Some(path) = file.filter(|&path| path != "-" && path != "/dev/stdout") else {
            return Ok(new(Path::new("standard output"), Box::new(io::stdout()), None));
        };
        // A device or a pipe cannot be replaced, and `/dev/fd/3` must not be, even where it is a file.
        let opened = if fs::metadata(path).is_ok_and(|found| !found.is_file()) || is_descriptor(path) {
            File::options().append(true).open(path).map(|file| (file, None))
        } else {
            Draft::beside(path).map(|(file, draft)| (file, Some(draft)))
        };
        let (file, draft) = opened.map_err(Error::io("write", path))?;
        Ok(new(path, Box::new(file), draft))
    }

    /// Writes all of `text` to `file`, or else to standard output.
    pub(crate) fn put(file: Option<&Path>, text: &str) -> Result<()> {
        Destination::open(file)?.commit_text(text)
    }

    /// Writes `text`, and commits.
    pub(crate) fn commit_text(mut self, text: &str) -> Result<()> {
        self.write_all(text.as_bytes()).map_err(Error::io("write", &self.path))?;
        self.commit()
    }

    /// What errors call it.
    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    /// Flushes, and puts the file in its place.
    pub(crate) fn commit(self) -> Result<()> {
        let Destination { path, mut out, draft } = self;
        out.flush().map_err(Error::io("write", &path))?;
        drop(out);
        draft.map_or(Ok(()), Draft::persist).map_err(Error::io("write", &path))
    }

    /// Removes every file that has not been committed, for a process that is about to exit on a signal.
    #[cfg(feature = "cli")]
    pub(crate) fn discard_all() {
        drafts().drain(..).for_each(|path| drop(fs::remove_file(path)));
    }
}

impl Write for Destination {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.out.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

impl Draft {
    fn beside(path: &Path) -> io::Result<(File, Draft)> {
        // Through a symbolic link, it is the file behind it that is replaced.
        let target = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
        let existing = match File::options().write(true).open(&target) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => None,
            opened => Some(opened?.metadata()?.permissions()),
        };
        let (file, path) = tempfile::Builder::new()
            .prefix(".hyperdist-")
            .suffix(".partial")
            .make_in(target.parent().unwrap_or(&target), |path| File::create_new(path))?
            .into_parts();
        existing.map_or(Ok(()), |permissions| file.set_permissions(permissions))?;
        drafts().push(path.to_path_buf());
        Ok((file, Draft { path: Some(path), target }))
    }

    fn persist(mut self) -> io::Result<()> {
        self.release().map_or(Ok(()), |path| Ok(path.persist(&self.target)?))
    }

    fn release(&mut self) -> Option<TempPath> {
        self.path.take().inspect(|path| drafts().retain(|other| *other != **path))
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        self.release();
    }
}

fn drafts() -> MutexGuard<'static, Vec<PathBuf>> {
    DRAFTS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Whether the path stands for a file that this process already has open.
fn is_descriptor(path: &Path) -> bool {
    ["/dev/stderr", "/dev/fd", "/proc/self/fd"].iter().any(|start| path.starts_with(start))
}
