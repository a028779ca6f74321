//! Reads a range of an object from start to end.
//!
//! A failure is an [`io::Error`] around an [`Error`], which `downcast` gives back.

use std::fs::File;
use std::io::{self, Read};
use std::ops::Range;
use std::thread::JoinHandle;

use bytes::{Buf, Bytes};

use super::local;
use super::object::{Object, Place};
use crate::base::error::{Error, Result};

/// The first request is small, since many readers want only a few lines. Each next one is four times as large.
const FIRST_CHUNK: u64 = 256 << 10;
const LARGEST_CHUNK: u64 = 8 << 20;

impl Object {
    /// The bytes of `range`, or those of them that lie before the end.
    pub(crate) fn stream(&self, range: Range<u64>) -> Box<dyn Read + Send> {
        let end = range.end.min(self.len());
        let left = range.start.min(end)..end;
        let object = self.clone();
        match self.place {
            Place::File(_) => Box::new(FileStream { object, left, file: None }),
            _ => Box::new(Chunks { object, left, size: FIRST_CHUNK, current: Bytes::new(), next: None }),
        }
    }
}

/// A local file, opened at the first read.
struct FileStream {
    object: Object,
    left: Range<u64>,
    file: Option<File>,
}

impl Read for FileStream {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let wanted = (self.left.end - self.left.start).min(buffer.len() as u64) as usize;
        if wanted == 0 {
            return Ok(0);
        }
        let file = match &mut self.file {
            Some(file) => file,
            none => none.insert(File::open(self.object.path())?),
        };
        let count = local::read_at(file, &mut buffer[..wanted], self.left.start)?;
        self.object.check_unchanged(file).map_err(io::Error::other)?;
        if count == 0 {
            return Err(io::Error::other(self.object.changed()));
        }
        self.left.start += count as u64;
        Ok(count)
    }
}

/// One ranged read after another. From the second on, the next is under way while this one is used.
struct Chunks {
    object: Object,
    /// What comes after `current`.
    left: Range<u64>,
    size: u64,
    current: Bytes,
    next: Option<JoinHandle<Result<Bytes>>>,
}

impl Chunks {
    fn next_range(&self) -> Range<u64> {
        self.left.start..self.left.end.min(self.left.start + self.size)
    }

    fn refill(&mut self) -> Result<()> {
        let is_first = self.size == FIRST_CHUNK;
        let range = self.next_range();
        self.current = match self.next.take() {
            Some(thread) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?,
            None => self.object.read(range.clone())?,
        };
        self.left.start = range.end;
        self.size = (self.size * 4).min(LARGEST_CHUNK);
        if !is_first && !self.left.is_empty() && self.object.is_remote() {
            let object = self.object.clone();
            let range = self.next_range();
            let thread = std::thread::Builder::new().spawn(move || object.read(range));
            self.next = Some(thread.map_err(Error::io("read", self.object.path()))?);
        }
        Ok(())
    }
}

impl Read for Chunks {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.current.is_empty() {
            self.refill().map_err(io::Error::other)?;
        }
        let count = buffer.len().min(self.current.len());
        self.current.copy_to_slice(&mut buffer[..count]);
        Ok(count)
    }
}
