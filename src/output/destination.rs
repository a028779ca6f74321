//! Where output goes: standard output, or a file that is replaced only by a whole new one.
//!
//! A file is written as a hidden draft beside its target. The draft is synced and then renamed, so after a
//! crash or a power cut the target is either as it was or whole.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use flate2::write::GzEncoder;
use tempfile::TempPath;

use super::format::{self, Compression};
use crate::error::{Error, Result};
use crate::storage::{self, Upload, failure};

/// A low level of gzip, since one thread compresses what all cores make.
const GZIP_LEVEL: u32 = 3;

/// The drafts of this process, for [`Destination::discard_all`].
static DRAFTS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// A buffered writer, which compresses if the name of its file says so. Dropped without
/// [`Destination::commit`], it leaves the file as it was.
pub(crate) struct Destination {
    path: PathBuf,
    out: BufWriter<Encoder>,
}

enum Encoder {
    Plain(Target),
    Gzip(Box<GzEncoder<Target>>),
    Zstd(Box<zstd::Encoder<'static, Target>>),
}

enum Target {
    /// Standard output, a pipe or a device, where bytes count as they arrive.
    Stream(Box<dyn Write + Send>),
    Draft(Draft),
    /// An object in a bucket, which also appears only once it is whole.
    Upload(Box<Upload>),
}

/// A hidden file beside `target` that will take its place.
struct Draft {
    file: File,
    path: Option<TempPath>,
    target: PathBuf,
}

impl Destination {
    /// Opens `file`, or standard output for `None` and `-`.
    pub(crate) fn open(file: Option<&Path>) -> Result<Destination> {
        let Some(path) = file.filter(|&path| path != "-" && path != "/dev/stdout") else {
            return Ok(Destination::standard_output(Box::new(io::stdout())));
        };
        let shown = storage::shown(path);
        format::refuse_foreign(&shown)?;
        let encoder = Encoder::new(Target::open(path)?, Compression::named_by(&shown));
        let out = BufWriter::new(encoder.map_err(failure("write", &shown))?);
        Ok(Destination { path: shown, out })
    }

    /// Standard output, through a writer of the caller's.
    pub(crate) fn standard_output(out: Box<dyn Write + Send>) -> Destination {
        Destination {
            path: "standard output".into(),
            out: BufWriter::new(Encoder::Plain(Target::Stream(out))),
        }
    }

    /// Writes all of `text` to `file`, or else to standard output.
    pub(crate) fn put(file: Option<&Path>, text: &str) -> Result<()> {
        Destination::open(file)?.commit_text(text)
    }

    /// Writes `text`, and commits.
    pub(crate) fn commit_text(mut self, text: &str) -> Result<()> {
        self.write_all(text.as_bytes()).map_err(failure("write", &self.path))?;
        self.commit()
    }

    /// What errors call it.
    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    /// Flushes, and puts the file in its place.
    pub(crate) fn commit(self) -> Result<()> {
        let encoder = self.out.into_inner().map_err(io::IntoInnerError::into_error);
        match encoder.and_then(Encoder::finish).map_err(failure("write", &self.path))? {
            Target::Stream(mut stream) => stream.flush().map_err(failure("write", &self.path)),
            Target::Draft(draft) => draft.persist().map_err(failure("write", &self.path)),
            Target::Upload(upload) => upload.finish(),
        }
    }

    /// Removes every file that has not been committed, for a process that is about to exit on a signal.
    #[cfg(feature = "cli")]
    pub(crate) fn discard_all() {
        let mut drafts = drafts();
        for path in drafts.drain(..) {
            let _ = fs::remove_file(path);
        }
        // The lock stays taken, so that no thread starts another draft before the process ends.
        std::mem::forget(drafts);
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

impl Encoder {
    fn new(target: Target, compression: Option<Compression>) -> io::Result<Encoder> {
        Ok(match compression {
            None => Encoder::Plain(target),
            Some(Compression::Gzip) => {
                Encoder::Gzip(GzEncoder::new(target, flate2::Compression::new(GZIP_LEVEL)).into())
            }
            Some(Compression::Zstd) => {
                let mut encoder = zstd::Encoder::new(target, zstd::DEFAULT_COMPRESSION_LEVEL)?;
                encoder.include_checksum(true)?;
                Encoder::Zstd(encoder.into())
            }
        })
    }

    fn finish(self) -> io::Result<Target> {
        match self {
            Encoder::Plain(target) => Ok(target),
            Encoder::Gzip(encoder) => encoder.finish(),
            Encoder::Zstd(encoder) => encoder.finish(),
        }
    }

    fn writer(&mut self) -> &mut dyn Write {
        match self {
            Encoder::Plain(target) => target,
            Encoder::Gzip(encoder) => encoder,
            Encoder::Zstd(encoder) => encoder,
        }
    }
}

impl Write for Encoder {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer().flush()
    }
}

impl Target {
    fn open(path: &Path) -> Result<Target> {
        if storage::is_url(path) {
            return Ok(Target::Upload(Upload::create(path)?.into()));
        }
        // A device or a pipe cannot be replaced, and `/dev/fd/3` must not be, even where it is a file.
        let opened = if fs::metadata(path).is_ok_and(|found| !found.is_file()) || is_descriptor(path) {
            File::options().append(true).open(path).map(|file| Target::Stream(Box::new(file)))
        } else {
            Draft::beside(path).map(Target::Draft)
        };
        opened.map_err(Error::io("write", path))
    }

    fn writer(&mut self) -> &mut dyn Write {
        match self {
            Target::Stream(stream) => stream,
            Target::Draft(draft) => &mut draft.file,
            Target::Upload(upload) => upload,
        }
    }
}

impl Write for Target {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer().flush()
    }
}

impl Draft {
    fn beside(path: &Path) -> io::Result<Draft> {
        // Through a symbolic link, it is the file behind it that is replaced.
        let target = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
        let existing = match File::options().write(true).open(&target) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => None,
            opened => Some(opened?.metadata()?.permissions()),
        };
        // The lock is taken first, so that a signal finds every draft that exists.
        let mut drafts = drafts();
        let (file, path) = tempfile::Builder::new()
            .prefix(".hyperdist-")
            .suffix(".partial")
            .make_in(target.parent().unwrap_or(&target), |path| File::create_new(path))?
            .into_parts();
        existing.map_or(Ok(()), |permissions| file.set_permissions(permissions))?;
        drafts.push(path.to_path_buf());
        Ok(Draft { file, path: Some(path), target })
    }

    fn persist(mut self) -> io::Result<()> {
        self.file.sync_all()?;
        if let Some(path) = self.release() {
            path.persist(&self.target)?;
        }
        // Syncing the folder makes the new name last. Not every system can, and the file is whole either way.
        if let Some(Ok(folder)) = self.target.parent().map(File::open) {
            let _ = folder.sync_all();
        }
        Ok(())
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
