//! Bytes of a known length that can be read by ranges, from any thread.

use std::fs::File;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use bytes::Bytes;

use super::local::{self, HeldFile};
use super::service::Version;
use super::url::Url;
use crate::base::error::{Error, Result};

/// A file, an object at a URL, or bytes in memory.
#[derive(Clone)]
pub(crate) struct Object {
    /// As messages may show it.
    pub(super) path: PathBuf,
    pub(super) version: Version,
    /// Whether it is an error to find another version. Where checksums guard the bytes, it is not.
    pub(super) pinned: bool,
    pub(super) place: Place,
}

#[derive(Clone)]
pub(super) enum Place {
    /// A file that is opened for each read.
    File(PathBuf),
    Held(Arc<HeldFile>),
    #[cfg_attr(not(feature = "build"), expect(dead_code, reason = "only a build keeps shards in memory"))]
    Memory(Bytes),
    Remote(Url),
}

impl Object {
    /// Bytes in memory, which messages call `name`.
    #[cfg(feature = "build")]
    pub(crate) fn in_memory(name: PathBuf, bytes: Bytes) -> Object {
        let version = Version { len: bytes.len() as u64, ..Version::default() };
        Object { path: name, version, pinned: false, place: Place::Memory(bytes) }
    }

    /// A local file that will be read many times. It stays open if the process can spare that.
    pub(crate) fn hold(path: &Path) -> Result<Object> {
        let open = || {
            let file = File::open(path)?;
            let version = local::version(&file.metadata()?);
            let place = match HeldFile::new(file) {
                Some(held) => Place::Held(Arc::new(held)),
                None => Place::File(std::path::absolute(path)?),
            };
            Ok(Object { path: path.to_owned(), version, pinned: false, place })
        };
        open().map_err(Error::io("read", path))
    }

    /// The object of `len` bytes that is said to lie at `url`. No request is made until it is read.
    pub(crate) fn expected(url: Url, len: u64) -> Object {
        let version = Version { len, ..Version::default() };
        Object { path: url.shown(), version, pinned: false, place: Place::Remote(url) }
    }

    /// What messages call it. A URL is without its query, so this may not open it again.
    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    pub(crate) fn len(&self) -> u64 {
        self.version.len
    }

    /// Whether each read is a request over the network.
    pub(crate) fn is_remote(&self) -> bool {
        matches!(self.place, Place::Remote(_))
    }

    /// The bytes of `range`. It is an error if that reaches past the end.
    pub(crate) fn read(&self, range: Range<u64>) -> Result<Bytes> {
        if range.end > self.len() {
            let problem = std::io::Error::new(std::io::ErrorKind::UnexpectedEof, "it is truncated");
            return Err(Error::io("read", &self.path)(problem));
        }
        if range.is_empty() {
            return Ok(Bytes::new());
        }
        match &self.place {
            Place::File(path) => {
                self.read_file(&File::open(path).map_err(Error::io("read", &self.path))?, range)
            }
            Place::Held(held) => self.read_file(&held.0, range),
            Place::Memory(bytes) => Ok(bytes.slice(range.start as usize..range.end as usize)),
            Place::Remote(url) => self.read_remote(url, range),
        }
    }

    fn read_file(&self, file: &File, range: Range<u64>) -> Result<Bytes> {
        let mut bytes = vec![0; (range.end - range.start) as usize];
        let outcome = local::read_exact_at(file, &mut bytes, range.start);
        self.check_unchanged(file)?;
        outcome.map_err(Error::io("read", &self.path))?;
        Ok(bytes.into())
    }

    fn read_remote(&self, url: &Url, range: Range<u64>) -> Result<Bytes> {
        match url.service()?.read(url, Some(range))? {
            Some(fetched) if self.pinned && !fetched.version.matches(&self.version) => Err(self.changed()),
            Some(fetched) if fetched.version.len != self.len() => {
                let problem =
                    format!("it has {} bytes where {} are expected", fetched.version.len, self.len());
                Err(Error::damaged(&self.path, problem))
            }
            Some(fetched) => Ok(fetched.bytes),
            None if self.pinned => Err(self.changed()),
            None => Err(url.error("it is missing or cut short; if its oracle was replaced, open that again")),
        }
    }

    pub(super) fn check_unchanged(&self, file: &File) -> Result<()> {
        if !self.pinned {
            return Ok(());
        }
        let found = local::version(&file.metadata().map_err(Error::io("read", &self.path))?);
        if found.matches(&self.version) { Ok(()) } else { Err(self.changed()) }
    }

    pub(super) fn changed(&self) -> Error {
        Error::input(
            &self.path,
            None,
            "it changed while it was being read; try again once nothing writes to it",
        )
    }
}
