//! From bytes to numbered UTF-8 lines, a block at a time.
//!
//! LF, CRLF and CR all end a line. Bytes that are not UTF-8 are an error.

use std::io::{ErrorKind, Read};
use std::ops::Range;
use std::path::{Path, PathBuf};

use memchr::{memchr, memchr2, memchr3, memrchr, memrchr2};

use super::quoting::has_odd_quotes;
use super::source::{self, Stream};
use crate::base::ambiguity::Problem;
use crate::base::error::{Error, Result};
use crate::base::limits::MAX_LINE;
use crate::base::message::{Message, message, setting};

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
    /// Whether quotes keep all that stands between them. `None` leaves that to the first line's ending.
    quotes_keep_all: Option<bool>,
    /// Whether the text so far leaves such a quote open.
    in_quotes: bool,
    /// Whether no option names the encoding of this file.
    is_side_file: bool,
}

impl<'a> Lines<'a> {
    /// The lines of a file, or of standard input for `-`.
    pub(crate) fn open(path: &Path) -> Result<Self> {
        let shown = &source::shown(path);
        let (_, stream) =
            source::unwrap(source::open(path)?, None).map_err(|error| source::read_error(shown, error))?;
        Ok(Lines { is_side_file: true, ..Lines::new(shown, stream) })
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
            quotes_keep_all: Some(false),
            in_quotes: false,
            is_side_file: false,
        }
    }

    /// Lets a quoted name hold any character, as in the files that we write: a CR there ends no line.
    pub(crate) fn keep_all_in_quotes(&mut self) {
        self.quotes_keep_all = Some(true);
    }

    /// [`Lines::keep_all_in_quotes`], if the first line ends in LF alone.
    pub(crate) fn keeping_all_in_quotes_after_lf(self) -> Self {
        Lines { quotes_keep_all: None, ..self }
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
    pub(crate) fn error(&self, problem: impl Into<Problem>) -> Error {
        self.error_at(self.number, problem)
    }

    pub(crate) fn error_at(&self, line: u64, problem: impl Into<Problem>) -> Error {
        problem.into().at(&self.path, (line > 0).then_some(line))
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
            let new = &self.raw[start..self.filled];
            if self.quotes_keep_all.is_none() {
                self.quotes_keep_all = memchr2(b'\n', b'\r', new).map(|at| new[at] == b'\n');
            }
            let last = match self.quotes_keep_all {
                Some(true) => memrchr(b'\n', new),
                _ => memrchr2(b'\n', b'\r', new),
            };
            if let Some(last) = last {
                break start + last + 1;
            }
        };
        let start = usize::from(self.after_cr && self.raw[0] == b'\n');
        self.after_cr = self.raw[end - 1] == b'\r';
        if let Err(problem) = self.decode(start..end) {
            let line = self.number + 1 + self.text.matches('\n').count() as u64;
            return Err(self.error_at(line, problem));
        }
        self.raw.copy_within(end..self.filled, 0);
        self.filled -= end;
        Ok(true)
    }

    /// Appends the whole lines in a range of `raw` to `text`, each ending in LF. It stops at one that is no text.
    fn decode(&mut self, range: Range<usize>) -> Result<(), Message> {
        const MARK: &str = "\u{feff}";
        let mut block = &self.raw[range];
        let follows_quotes = self.quotes_keep_all == Some(true);
        if block.ends_with(b"\n")
            && memchr3(b'\r', MARK.as_bytes()[0], 0, block).is_none()
            && let Ok(clean) = str::from_utf8(block)
        {
            self.text.push_str(clean);
            self.in_quotes ^= follows_quotes && has_odd_quotes(block);
            return Ok(());
        }
        while !block.is_empty() {
            let (line, rest) = block.split_at(memchr2(b'\n', b'\r', block).unwrap_or(block.len()));
            // A byte-order mark may open any line, since files get concatenated.
            let line = line.strip_prefix(MARK.as_bytes()).filter(|_| !self.in_quotes).unwrap_or(line);
            // DOS ends a file with Ctrl-Z.
            let line = line.strip_suffix(b"\x1a").filter(|_| rest.is_empty()).unwrap_or(line);
            let is_quoted = |at: usize| follows_quotes && self.in_quotes != has_odd_quotes(&line[..at]);
            let advice = || {
                if self.is_side_file {
                    "this is not text in UTF-8; save the file as UTF-8".into()
                } else {
                    not_text()
                }
            };
            if memchr(0, line).is_some_and(|at| !is_quoted(at)) {
                return Err(message!("it holds a zero byte, so {}", advice()));
            }
            let text = str::from_utf8(line).map_err(|_| advice())?;
            self.text.push_str(text);
            self.in_quotes = is_quoted(line.len());
            if self.in_quotes && rest.starts_with(b"\r") && rest.len() > 1 {
                self.text.push('\r');
                block = &rest[1..];
            } else {
                self.text.push('\n');
                block = rest.strip_prefix(b"\r\n").or(rest.get(1..)).unwrap_or_default();
            }
        }
        Ok(())
    }
}

/// What to say of bytes that are not text in the encoding that an input is read in.
pub(crate) fn not_text() -> Message {
    message!(
        "this is not text in UTF-8, or in the encoding that was named; save the file as UTF-8, or name its encoding, \
         such as {}",
        setting("encoding", "windows-1252")
    )
}
