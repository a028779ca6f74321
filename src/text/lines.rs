//! From bytes to numbered UTF-8 lines, a block at a time.
//!
//! LF, CRLF and CR all end a line. A line that is not valid UTF-8 is read as Windows-1252. That is
//! decided line by line, so it comes out the same wherever a worker starts to read.

use std::io::{ErrorKind, Read};
use std::ops::Range;
use std::path::{Path, PathBuf};

use encoding_rs::WINDOWS_1252;
use memchr::{memchr, memchr2, memrchr2};

use super::quoting::has_odd_quotes;
use super::source::{self, Stream};
use crate::error::{Error, Result};
use crate::limits::MAX_LINE;

/// How much is read at once: it stays in the second-level cache.
const BLOCK: usize = 128 << 10;

/// A cursor over the lines of a stream.
pub(crate) struct Lines<'a> {
    path: PathBuf,
    stream: Stream<'a>,
    /// `raw[..filled]` is read and not yet decoded: the start of a line.
    raw: Vec<u8>,
    filled: usize,
    /// The last block ended in CR, so an LF that opens the next is part of that line ending.
    after_cr: bool,
    /// Whole lines, each ending in LF.
    text: String,
    line: Range<usize>,
    next: usize,
    number: u64,
    legacy: bool,
}

impl<'a> Lines<'a> {
    /// The lines of a file, or of standard input for `-`.
    pub(crate) fn open(path: &Path) -> Result<Self> {
        let shown = &source::shown(path);
        let (_, stream) =
            source::unwrap(source::open(path)?, None).map_err(|error| source::read_error(shown, error))?;
        Ok(Lines::new(shown, stream))
    }

    /// The lines of a stream that is already unwrapped. Errors name `path`.
    pub(crate) fn new(path: &Path, stream: Stream<'a>) -> Self {
        Lines {
            path: path.to_owned(),
            stream,
            raw: Vec::new(),
            filled: 0,
            after_cr: false,
            text: String::new(),
            line: 0..0,
            next: 0,
            number: 0,
            legacy: false,
        }
    }

    /// Moves to the next line, if there is one.
    #[inline]
    pub(crate) fn advance(&mut self) -> Result<bool> {
        loop {
            if let Some(length) = memchr(b'\n', &self.text.as_bytes()[self.next..]) {
                self.line = self.next..self.next + length;
                self.next += length + 1;
                self.number += 1;
                return Ok(true);
            }
            if !self.refill()? {
                return Ok(false);
            }
        }
    }

    /// The current line, without its ending.
    #[inline]
    pub(crate) fn line(&self) -> &str {
        &self.text[self.line.clone()]
    }

    /// The current line's number, from 1.
    pub(crate) fn number(&self) -> u64 {
        self.number
    }

    /// Whether any line so far was read as Windows-1252.
    pub(crate) fn met_legacy(&self) -> bool {
        self.legacy
    }

    /// The lines to come that have already arrived: at least one, unless the stream has ended.
    pub(crate) fn ahead(&mut self) -> Result<&str> {
        while self.next == self.text.len() && self.refill()? {}
        Ok(&self.text[self.next..])
    }

    /// Passes over so many `lines` of those [`Lines::ahead`], which take so many `bytes`. No line is current then.
    #[inline]
    pub(crate) fn pass(&mut self, bytes: usize, lines: u64) {
        self.next += bytes;
        self.line = self.next..self.next;
        self.number += lines;
    }

    /// The next line that is not blank, without moving on.
    pub(crate) fn peek(&mut self) -> Result<Option<&str>> {
        while self.text[self.next..].trim().is_empty() && self.text.len() < 2 * MAX_LINE {
            // Only the current line and the blank ones after it are kept.
            let kept = self.text[self.line.start..].to_owned();
            let (line, next) = (0..self.line.len(), self.next - self.line.start);
            let has_more = self.refill()?;
            self.text.insert_str(0, &kept);
            self.line = line;
            self.next = next;
            if !has_more {
                break;
            }
        }
        Ok(self.text[self.next..].lines().find(|line| !line.trim().is_empty()))
    }

    /// Takes about `bytes` of the lines that have already arrived, as a cursor of their own with the same
    /// numbering. While a quote is open, it takes more.
    pub(crate) fn split_off(&mut self, bytes: usize) -> Result<Option<Lines<'static>>> {
        let mut taken = Lines::new(&self.path, Box::new(std::io::empty()));
        taken.number = self.number;
        let mut open = false;
        while (taken.text.is_empty() || open && taken.text.len() < 16 * BLOCK) && !self.ahead()?.is_empty() {
            let beyond = self.text.as_bytes().get(self.next + bytes..).and_then(|rest| memchr(b'\n', rest));
            let end = beyond.map_or(self.text.len(), |length| self.next + bytes + length + 1);
            let ahead = &self.text[std::mem::replace(&mut self.next, end)..end];
            self.number += memchr::memchr_iter(b'\n', ahead.as_bytes()).count() as u64;
            open ^= has_odd_quotes(ahead.as_bytes());
            taken.text.push_str(ahead);
        }
        Ok((!taken.text.is_empty()).then_some(taken))
    }

    /// A problem with the current line.
    pub(crate) fn error(&self, problem: impl ToString) -> Error {
        self.error_at(self.number, problem)
    }

    pub(crate) fn error_at(&self, line: u64, problem: impl ToString) -> Error {
        Error::input(&self.path, (line > 0).then_some(line), problem)
    }

    /// Replaces `text` with the next whole lines. It waits for no more than one, so a pipe can converse.
    #[cold]
    fn refill(&mut self) -> Result<bool> {
        self.text.clear();
        (self.line, self.next) = (0..0, 0);
        let end = loop {
            let start = self.filled;
            if start > MAX_LINE {
                let problem = format!("it is longer than the limit of {} MiB; split it up", MAX_LINE >> 20);
                return Err(self.error_at(self.number + 1, problem));
            }
            self.raw.resize(self.raw.len().max(start + BLOCK), 0);
            match self.stream.read(&mut self.raw[start..start + BLOCK]) {
                Ok(0) if start == 0 => return Ok(false),
                Ok(0) => break start,
                Ok(count) => self.filled += count,
                Err(error) if error.kind() == ErrorKind::Interrupted => continue,
                Err(error) => return Err(source::read_error(&self.path, error)),
            }
            if let Some(at) = memchr(0, &self.raw[start..self.filled]) {
                let before = String::from_utf8_lossy(&self.raw[..start + at]).replace("\r\n", "\n");
                let before = before.strip_prefix('\n').filter(|_| self.after_cr).unwrap_or(&before);
                let line = self.number + 1 + before.matches(['\n', '\r']).count() as u64;
                let problem = "it holds a zero byte, so this is not text; save it as UTF-8 or UTF-16";
                return Err(self.error_at(line, problem));
            }
            if let Some(last) = memrchr2(b'\n', b'\r', &self.raw[start..self.filled]) {
                break start + last + 1;
            }
        };
        let start = usize::from(self.after_cr && self.raw[0] == b'\n');
        self.after_cr = self.raw[end - 1] == b'\r';
        self.legacy |= decode(&self.raw[start..end], &mut self.text);
        self.raw.copy_within(end..self.filled, 0);
        self.filled -= end;
        Ok(true)
    }
}

/// Appends whole lines to `text`, each ending in LF. Returns whether one was Windows-1252.
fn decode(mut block: &[u8], text: &mut String) -> bool {
    const MARK: &str = "\u{feff}";
    // A byte-order mark may open any line, since files get concatenated.
    if block.ends_with(b"\n")
        && memchr2(b'\r', MARK.as_bytes()[0], block).is_none()
        && let Ok(clean) = str::from_utf8(block)
    {
        text.push_str(clean);
        return false;
    }
    let mut legacy = false;
    while !block.is_empty() {
        let (line, rest) = block.split_at(memchr2(b'\n', b'\r', block).unwrap_or(block.len()));
        let line = line.strip_prefix(MARK.as_bytes()).unwrap_or(line);
        // DOS ends a file with Ctrl-Z.
        let line = line.strip_suffix(b"\x1a").filter(|_| rest.is_empty()).unwrap_or(line);
        match str::from_utf8(line) {
            Ok(line) => text.push_str(line),
            Err(_) => {
                text.push_str(&WINDOWS_1252.decode_without_bom_handling(line).0);
                legacy = true;
            }
        }
        text.push('\n');
        block = rest.strip_prefix(b"\r\n").or(rest.get(1..)).unwrap_or_default();
    }
    legacy
}
