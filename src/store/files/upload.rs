//! Writes an object from start to end.

use std::io::{self, Write};
use std::path::Path;

use super::service::{Condition, Parts};
use super::url::Url;
use crate::base::error::{Error, Result};
use crate::base::message::message;

/// Stores take 10,000 parts, of one size, so this allows objects of 78 GiB.
const PART_BYTES: usize = 8 << 20;

/// Where a file's bytes go. They count as written only once it is finished.
#[cfg(feature = "build")]
pub(crate) trait Writer: Write + Send {
    fn finish(self: Box<Self>) -> Result<()>;
}

/// For `map_err`: the [`Error`] within the failure of an upload or a stream, or else one that names `path`.
pub(crate) fn failure(action: &'static str, path: &Path) -> impl FnOnce(io::Error) -> Error {
    move |error| error.downcast().unwrap_or_else(Error::io(action, path))
}

/// An object that appears whole when it is finished. Dropped before, it leaves what was at its URL.
///
/// It holds one part in memory. A failure is an [`io::Error`] around an [`Error`].
pub(crate) struct Upload {
    url: Url,
    buffer: Vec<u8>,
    /// Set once the object has outgrown a single request.
    parts: Option<Box<dyn Parts>>,
}

impl Upload {
    /// Starts the object at a path that is a URL.
    pub(crate) fn create(path: &Path) -> Result<Upload> {
        let url = Url::parse(path)?;
        Upload::to(url.ok_or_else(|| Error::InvalidOption(message!("{} is not a URL", path.display())))?)
    }

    pub(crate) fn to(url: Url) -> Result<Upload> {
        url.check_writable()?;
        // Missing credentials are better found before the work than after it.
        url.service()?;
        Ok(Upload { url, buffer: Vec::new(), parts: None })
    }

    pub(crate) fn finish(self) -> Result<()> {
        let Some(mut parts) = self.parts else {
            return self.url.service()?.put(&self.url, self.buffer.into(), Condition::Always).map(drop);
        };
        parts.put(self.buffer.into())?;
        parts.complete()
    }

    fn send_part(&mut self) -> Result<()> {
        let parts = match &mut self.parts {
            Some(parts) => parts,
            none => none.insert(self.url.service()?.put_in_parts(&self.url)?),
        };
        // The buffer is cleared only after a success, so that a failed part is never skipped.
        parts.put(self.buffer.clone().into())?;
        self.buffer.clear();
        Ok(())
    }
}

impl Write for Upload {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.buffer.len() == PART_BYTES && !bytes.is_empty() {
            self.send_part().map_err(io::Error::other)?;
        }
        let count = bytes.len().min(PART_BYTES - self.buffer.len());
        self.buffer.extend_from_slice(&bytes[..count]);
        Ok(count)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[cfg(feature = "build")]
impl Writer for Upload {
    fn finish(self: Box<Self>) -> Result<()> {
        Upload::finish(*self)
    }
}
