//! A file for decoders that jump about in it: those of Parquet, Arrow and Excel.
//!
//! They ask for a few bytes at a time. At a URL each such read would be a request, so it fetches a window that
//! reaches far into what the decoder is known to need, and the last few windows are kept.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use bytes::{Buf, Bytes};
use parquet::errors::ParquetError;
use parquet::file::reader::{ChunkReader, Length};

use super::file::{InputFile, Meter};
use crate::base::error::{Error, Result};
use crate::input::text::source::read_error;
use crate::store::files::Object;

/// The least that is read at once, from a file and from a URL.
const LOCAL_WINDOW: u64 = 8 << 10;
const REMOTE_WINDOW: u64 = 64 << 10;
/// The most that is fetched ahead.
const LARGEST_WINDOW: u64 = 8 << 20;

/// An unwrapped copy of what came through a pipe or compressed, in a temporary file.
#[derive(Clone)]
pub(super) struct Spool {
    file: Arc<Mutex<File>>,
    len: u64,
}

impl Spool {
    /// `None` for a file that can be read from the middle as it is.
    pub(super) fn of(input: &InputFile) -> Result<Option<Spool>> {
        if input.is_seekable() {
            return Ok(None);
        }
        let mut file = tempfile::tempfile().map_err(Error::io("write to", &std::env::temp_dir()))?;
        let copied = io::copy(&mut input.stream(Meter::new(&()))?, &mut file);
        let len = copied.map_err(|error| read_error(&input.path, error))?;
        Ok(Some(Spool { file: Arc::new(Mutex::new(file)), len }))
    }

    fn read(&self, range: Range<u64>) -> io::Result<Bytes> {
        let mut file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        let mut bytes = vec![0; (range.end - range.start) as usize];
        file.seek(SeekFrom::Start(range.start))?;
        file.read_exact(&mut bytes)?;
        Ok(bytes.into())
    }
}

#[derive(Clone)]
enum Backing {
    Object(Object),
    Spool(Spool),
}

/// A cursor over a file. Its clones move by themselves, and share what was fetched.
#[derive(Clone)]
pub(super) struct Ranges {
    backing: Arc<Backing>,
    shared: Arc<Mutex<Shared>>,
    position: u64,
    /// The bytes from `position` on that are at hand.
    ahead: Bytes,
}

#[derive(Default)]
struct Shared {
    /// What will be read, in rising order.
    needed: Vec<Range<u64>>,
    /// How many places are read by turns.
    places: usize,
    /// Where each window starts, and its bytes. The last was used last.
    windows: Vec<(u64, Bytes)>,
    failure: Option<Error>,
}

impl Ranges {
    pub(super) fn new(input: &InputFile, spool: Option<&Spool>) -> Result<Ranges> {
        let backing = match spool {
            Some(spool) => Backing::Spool(spool.clone()),
            None => Backing::Object(input.object()?.clone()),
        };
        Ok(Ranges { backing: backing.into(), shared: Arc::default(), position: 0, ahead: Bytes::new() })
    }

    /// Says that all of `needed` will be read, at so many `places` by turns.
    pub(super) fn expect(&self, mut needed: Vec<Range<u64>>, places: usize) {
        needed.sort_by_key(|range| range.start);
        needed.dedup_by(|next, range| {
            let is_near = next.start <= range.end.saturating_add(REMOTE_WINDOW);
            if is_near {
                range.end = range.end.max(next.end);
            }
            is_near
        });
        let mut shared = self.shared();
        shared.needed = needed;
        shared.places = places;
    }

    /// Why a read failed, if one did. A decoder would only say that the file is damaged.
    pub(super) fn failure(&self) -> Option<Error> {
        self.shared().failure.take()
    }

    fn shared(&self) -> MutexGuard<'_, Shared> {
        self.shared.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// At least `count` bytes from `start` on.
    fn fetch(&self, start: u64, count: u64) -> io::Result<Bytes> {
        let end = start.checked_add(count).filter(|&end| end <= self.len());
        let end = end.ok_or(io::ErrorKind::UnexpectedEof)?;
        let local = start..end.max(start + LOCAL_WINDOW).min(self.len());
        let outcome = match &*self.backing {
            Backing::Spool(spool) => return spool.read(local),
            Backing::Object(object) if object.is_remote() => self.shared().window(object, start..end),
            Backing::Object(object) => object.read(local),
        };
        outcome.map_err(|error| {
            self.shared().failure = Some(error);
            io::Error::other("the file could not be read")
        })
    }
}

impl Shared {
    /// The bytes of `range`, and those after it in the same window.
    fn window(&mut self, object: &Object, range: Range<u64>) -> Result<Bytes> {
        let holds =
            |(start, bytes): &(u64, Bytes)| *start <= range.start && range.end <= start + bytes.len() as u64;
        let (start, bytes) = match self.windows.iter().position(holds) {
            Some(at) => self.windows.remove(at),
            None => {
                let span = self.needed.iter().find(|span| span.contains(&range.start));
                let reach = span.map_or(range.start + REMOTE_WINDOW, |span| span.end);
                let end = reach.min(range.start + LARGEST_WINDOW).clamp(range.end, object.len());
                // A footer is read backwards.
                let start = range.start.min(object.len().saturating_sub(REMOTE_WINDOW));
                (start, object.read(start..end)?)
            }
        };
        if self.windows.len() > self.places + 1 {
            self.windows.remove(0);
        }
        self.windows.push((start, bytes.clone()));
        Ok(bytes.slice((range.start - start) as usize..))
    }
}

impl Length for Ranges {
    fn len(&self) -> u64 {
        match &*self.backing {
            Backing::Object(object) => object.len(),
            Backing::Spool(spool) => spool.len,
        }
    }
}

impl ChunkReader for Ranges {
    type T = Ranges;

    fn get_read(&self, start: u64) -> Result<Ranges, ParquetError> {
        Ok(Ranges { position: start, ahead: Bytes::new(), ..self.clone() })
    }

    fn get_bytes(&self, start: u64, length: usize) -> Result<Bytes, ParquetError> {
        Ok(self.fetch(start, length as u64)?.slice(..length))
    }
}

impl Read for Ranges {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let left = self.len().saturating_sub(self.position);
        if self.ahead.is_empty() && left > 0 {
            self.ahead = self.fetch(self.position, left.min(buffer.len() as u64).min(LARGEST_WINDOW))?;
        }
        let count = buffer.len().min(self.ahead.len());
        self.ahead.copy_to_slice(&mut buffer[..count]);
        self.position += count as u64;
        Ok(count)
    }
}

impl Seek for Ranges {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::End(offset) => self.len().checked_add_signed(offset),
            SeekFrom::Current(offset) => self.position.checked_add_signed(offset),
        };
        self.position = position.ok_or(io::ErrorKind::UnexpectedEof)?;
        self.ahead.clear();
        Ok(self.position)
    }
}
