//! Where output goes: standard output, or a file that is replaced only by a whole new one.
//!
//! A file is written under a hidden name beside its target. That is synced and then renamed, so after a
//! crash or a power cut the target is either as it was or whole.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use flate2::write::GzEncoder;
use tempfile::TempPath;

use super::format::{self, Compression};
use crate::base::error::{Error, Result};
use crate::store::files::{self, Upload, failure};
use crate::store::in_use::InUse;

/// A low level of gzip, since one thread compresses what all cores make.
const GZIP_LEVEL: u32 = 3;

/// The partial files of this process, for [`OutputFile::discard_all`].
static PARTIAL_FILES: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// A buffered writer, which compresses if the name of its file says so. Dropped without
/// [`OutputFile::commit`], it leaves the file as it was.
pub(crate) struct OutputFile {
    path: PathBuf,
    out: BufWriter<Compressor>,
}

enum Compressor {
    Plain(RawOutput),
    Gzip(Box<GzEncoder<RawOutput>>),
    Zstd(Box<zstd::Encoder<'static, RawOutput>>),
}

enum RawOutput {
    /// Standard output, a pipe or a device, where bytes count as they arrive.
    Stream(Box<dyn Write + Send>),
    PartialFile(PartialFile),
    /// An object in a bucket, which also appears only once it is whole.
    Upload(Box<Upload>),
}

/// A hidden file beside `target` that will take its place.
struct PartialFile {
    file: File,
    path: Option<TempPath>,
    target: PathBuf,
}

impl OutputFile {
    /// Opens `path`, or standard output for `-`. It refuses to replace what is `in_use`, or a part of an oracle.
    pub(crate) fn open(path: &Path, in_use: &InUse) -> Result<OutputFile> {
        if path == "-" || path == "/dev/stdout" {
            return Ok(OutputFile::standard_output(Box::new(io::stdout())));
        }
        let shown = files::shown(path);
        format::refuse_foreign(&shown)?;
        in_use.check_file(path)?;
        let encoder = Compressor::new(RawOutput::open(path)?, Compression::named_by(&shown));
        let out = BufWriter::new(encoder.map_err(failure("write", &shown))?);
        Ok(OutputFile { path: shown, out })
    }

    /// Standard output, through a writer of the caller's.
    pub(crate) fn standard_output(out: Box<dyn Write + Send>) -> OutputFile {
        OutputFile {
            path: "standard output".into(),
            out: BufWriter::new(Compressor::Plain(RawOutput::Stream(out))),
        }
    }

    /// Writes all of `text` to standard output.
    #[cfg(feature = "cli")]
    pub(crate) fn print(text: &str) -> Result<()> {
        OutputFile::standard_output(Box::new(io::stdout())).commit_text(text)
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
        match encoder.and_then(Compressor::finish).map_err(failure("write", &self.path))? {
            RawOutput::Stream(mut stream) => stream.flush().map_err(failure("write", &self.path)),
            RawOutput::PartialFile(partial) => partial.persist().map_err(failure("write", &self.path)),
            RawOutput::Upload(upload) => upload.finish(),
        }
    }

    /// Removes every file that has not been committed, for a process that is about to exit on a signal.
    #[cfg(feature = "cli")]
    pub(crate) fn discard_all() {
        let mut partial_files = partial_files();
        for path in partial_files.drain(..) {
            let _ = fs::remove_file(path);
        }
        // The lock stays taken, so that no thread starts another partial file before the process ends.
        std::mem::forget(partial_files);
    }
}

impl Write for OutputFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.out.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

impl Compressor {
    fn new(target: RawOutput, compression: Option<Compression>) -> io::Result<Compressor> {
        Ok(match compression {
            None => Compressor::Plain(target),
            Some(Compression::Gzip) => {
                Compressor::Gzip(GzEncoder::new(target, flate2::Compression::new(GZIP_LEVEL)).into())
            }
            Some(Compression::Zstd) => {
                let mut encoder = zstd::Encoder::new(target, zstd::DEFAULT_COMPRESSION_LEVEL)?;
                encoder.include_checksum(true)?;
                Compressor::Zstd(encoder.into())
            }
        })
    }

    fn finish(self) -> io::Result<RawOutput> {
        match self {
            Compressor::Plain(target) => Ok(target),
            Compressor::Gzip(encoder) => encoder.finish(),
            Compressor::Zstd(encoder) => encoder.finish(),
        }
    }

    fn writer(&mut self) -> &mut dyn Write {
        match self {
            Compressor::Plain(target) => target,
            Compressor::Gzip(encoder) => encoder,
            Compressor::Zstd(encoder) => encoder,
        }
    }
}

impl Write for Compressor {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer().flush()
    }
}

impl RawOutput {
    fn open(path: &Path) -> Result<RawOutput> {
        if files::is_url(path) {
            return Ok(RawOutput::Upload(Upload::create(path)?.into()));
        }
        // A device or a pipe cannot be replaced, and `/dev/fd/3` must not be, even where it is a file.
        let opened = if fs::metadata(path).is_ok_and(|found| !found.is_file()) || is_descriptor(path) {
            File::options().append(true).open(path).map(|file| RawOutput::Stream(Box::new(file)))
        } else {
            PartialFile::beside(path).map(RawOutput::PartialFile)
        };
        opened.map_err(Error::io("write", path))
    }

    fn writer(&mut self) -> &mut dyn Write {
        match self {
            RawOutput::Stream(stream) => stream,
            RawOutput::PartialFile(partial) => &mut partial.file,
            RawOutput::Upload(upload) => upload,
        }
    }
}

impl Write for RawOutput {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer().flush()
    }
}

impl PartialFile {
    fn beside(path: &Path) -> io::Result<PartialFile> {
        // Through a symbolic link, it is the file behind it that is replaced.
        let target = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
        let existing = match File::options().write(true).open(&target) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => None,
            opened => Some(opened?.metadata()?.permissions()),
        };
        // The lock is taken first, so that a signal finds every partial file that exists.
        let mut partial_files = partial_files();
        let (file, path) = tempfile::Builder::new()
            .prefix(".hyperdist-")
            .suffix(".partial")
            .make_in(target.parent().unwrap_or(&target), |path| File::create_new(path))?
            .into_parts();
        existing.map_or(Ok(()), |permissions| file.set_permissions(permissions))?;
        partial_files.push(path.to_path_buf());
        Ok(PartialFile { file, path: Some(path), target })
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
        self.path.take().inspect(|path| partial_files().retain(|other| *other != **path))
    }
}

impl Drop for PartialFile {
    fn drop(&mut self) {
        self.release();
    }
}

fn partial_files() -> MutexGuard<'static, Vec<PathBuf>> {
    PARTIAL_FILES.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Whether the path stands for a file that this process already has open.
fn is_descriptor(path: &Path) -> bool {
    ["/dev/stderr", "/dev/fd", "/proc/self/fd"].iter().any(|start| path.starts_with(start))
}
