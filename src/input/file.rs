//! One input file, and the portion of it that a worker reads.

use std::io::{self, BufRead, BufReader, Read};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use bytes::Bytes;
use encoding_rs::Encoding;

use super::choice::Field;
use super::part::Collector;
use crate::base::ambiguity::{Ambiguity, Problem};
use crate::base::error::{Error, Result};
use crate::base::limits::MAX_LINE;
use crate::base::message::message;
use crate::base::progress::Progress;
use crate::base::spelling;
use crate::input::text::lines::Lines;
use crate::input::text::quoting::may_turn_quotes;
use crate::input::text::source::{self, Stream, Wrapping};
use crate::store::files::{Entry, Object};

/// How much of a file detection looks at. A file is never cut within it.
pub(super) const HEAD: usize = 128 << 10;

/// What a name in memory weighs, in bytes of a file, when work is divided.
pub(super) const ENTRY_BYTES: u64 = 8;

/// How far past a cut no quote may run over a line's end.
const CALM: u64 = 64 << 10;

const ONLY_ONCE: &str = "a pipe can be read only once; save it first";

/// The columns that a file's folders stand for, as in `year=2020/`. A value may be null.
pub(super) type Partition = Vec<(String, Option<String>)>;

enum Content {
    Object(Object),
    /// It is there until it is read.
    Pipe(Mutex<Option<Stream<'static>>>),
    /// Data in memory, which has no bytes.
    None,
}

/// A file, or a pipe that can be read once.
pub(super) struct InputFile {
    /// As messages show it.
    pub(super) path: PathBuf,
    /// 0 for a pipe.
    pub(super) len: u64,
    pub(super) wrapping: Wrapping,
    pub(super) partition: Partition,
    /// The fields of the Delta table that it is a part of. There are none for any other file.
    pub(super) table_fields: Arc<[Field]>,
    /// Whether it is the whole input.
    pub(super) is_alone: bool,
    /// Whether it starts as we start a table whose names are to be read as they are.
    pub(super) is_exact: bool,
    /// Its first lines, for a question to show.
    pub(super) start: Vec<String>,
    /// The sheet of a workbook that its bytes were made from.
    pub(super) sheet: Option<String>,
    /// All the bytes of a small object at a URL, so that they need not be fetched again.
    pub(super) kept: Option<Bytes>,
    content: Content,
}

impl InputFile {
    /// Opens a file and returns its first [`HEAD`] bytes too, unwrapped.
    pub(super) fn open(entry: &Entry, encoding: Option<&'static Encoding>) -> Result<(Self, Vec<u8>)> {
        let path = source::shown(entry.path());
        let kept = match entry {
            Entry::File(object) if object.is_remote() && object.len() <= HEAD as u64 => {
                Some(object.read(0..object.len())?)
            }
            _ => None,
        };
        let stream: Stream = match (&kept, entry) {
            (Some(bytes), _) => Box::new(io::Cursor::new(bytes.clone())),
            (None, Entry::File(object)) => object.stream(0..object.len()),
            (None, other) => source::open(other.path())?,
        };
        let failed = |error| source::read_error(&path, error);
        let (wrapping, stream) = source::unwrap(stream, encoding).map_err(failed)?;
        let (head, stream) = source::peek(stream, HEAD).map_err(failed)?;
        let (len, content) = match entry {
            Entry::File(object) => (object.len(), Content::Object(object.clone())),
            _ => (0, Content::Pipe(Mutex::new(Some(stream)))),
        };
        let is_exact = spelling::is_marked_exact(&head);
        Ok((
            InputFile {
                wrapping,
                is_exact,
                start: first_lines(&head),
                kept,
                content,
                ..InputFile::stand_in(path, len)
            },
            head,
        ))
    }

    /// The same file, with these bytes in place of its own.
    pub(super) fn with_bytes(&self, bytes: Bytes) -> Self {
        let len = bytes.len() as u64;
        InputFile {
            wrapping: self.wrapping,
            partition: self.partition.clone(),
            table_fields: self.table_fields.clone(),
            is_alone: self.is_alone,
            is_exact: self.is_exact,
            start: self.start.clone(),
            content: Content::Object(Object::in_memory(self.path.clone(), bytes)),
            ..InputFile::stand_in(self.path.clone(), len)
        }
    }

    /// What stands for data that is not read as bytes, and weighs as much as a file of `len`.
    pub(super) fn stand_in(path: PathBuf, len: u64) -> Self {
        let wrapping = Wrapping::default();
        InputFile {
            path,
            len,
            wrapping,
            partition: Vec::new(),
            table_fields: Arc::default(),
            is_alone: true,
            is_exact: false,
            start: Vec::new(),
            sheet: None,
            kept: None,
            content: Content::None,
        }
    }

    pub(super) fn is_pipe(&self) -> bool {
        matches!(self.content, Content::Pipe(_))
    }

    /// Whether each read is a request over the network.
    pub(super) fn is_remote(&self) -> bool {
        matches!(&self.content, Content::Object(object) if object.is_remote())
    }

    /// Its bytes as they are stored, which a pipe cannot give again.
    pub(super) fn object(&self) -> Result<&Object> {
        match &self.content {
            Content::Object(object) => Ok(object),
            _ => Err(self.error(None, ONLY_ONCE)),
        }
    }

    /// Whether it can be read from the middle.
    pub(super) fn is_seekable(&self) -> bool {
        !self.is_pipe() && self.wrapping == Wrapping::default()
    }

    /// The file's name in lower case, without `.gz` or `.zst`.
    pub(super) fn name(&self) -> String {
        plain_name(&self.path)
    }

    pub(super) fn error(&self, line: Option<u64>, problem: impl Into<Problem>) -> Error {
        self.describe_in(problem.into().at(&self.path, line))
    }

    /// Adds to an error about this input what only it knows: its first lines, or that it is no file.
    pub(super) fn describe_in(&self, error: Error) -> Error {
        let is_in_memory = matches!(self.content, Content::None);
        match error {
            Error::Ambiguous(ambiguity) => Error::Ambiguous(Box::new(Ambiguity {
                start: self.start.clone(),
                is_in_memory,
                ..*ambiguity
            })),
            Error::Input { problem, .. } if is_in_memory => {
                Error::InvalidData(message!("{}: {}", self.path.display(), problem))
            }
            other => other,
        }
    }

    /// All of it, unwrapped.
    pub(super) fn stream<'a>(&self, meter: Meter<'a>) -> Result<Stream<'a>> {
        if let Content::Pipe(pipe) = &self.content {
            let stream = pipe.lock().unwrap_or_else(PoisonError::into_inner).take();
            let stream = stream.ok_or_else(|| self.error(None, ONLY_ONCE))?;
            return Ok(meter.silent().around(stream));
        }
        let unwrapped = source::unwrap(meter.around(self.bytes(0..self.len)?), self.wrapping.encoding);
        Ok(unwrapped.map_err(|error| source::read_error(&self.path, error))?.1)
    }

    /// All its lines.
    pub(super) fn lines<'a>(&self, meter: Meter<'a>) -> Result<Lines<'a>> {
        Ok(Lines::new(&self.path, self.stream(meter)?))
    }

    /// The start of the first line at or after `offset`. With `quoted`, the first that no nearby line
    /// leaves a quote open after, so that it is not in the middle of a field.
    fn cut(&self, offset: u64, quoted: bool) -> Result<u64> {
        if offset == 0 || offset >= self.len {
            return Ok(offset);
        }
        let failed = |error| source::read_error(&self.path, error);
        let mut reader = BufReader::new(self.bytes(offset - 1..self.len)?);
        let mut cut = offset - 1 + reader.skip_until(b'\n').map_err(failed)? as u64;
        let (mut at, mut line) = (cut, Vec::new());
        while quoted && at < cut + CALM {
            line.clear();
            match reader.by_ref().take(MAX_LINE as u64).read_until(b'\n', &mut line).map_err(failed)? {
                0 => break,
                length => at += length as u64,
            }
            if line.ends_with(b"\n") && may_turn_quotes(&line) {
                cut = at;
            }
        }
        Ok(cut)
    }

    fn bytes(&self, range: Range<u64>) -> Result<Stream<'static>> {
        Ok(self.object()?.stream(range))
    }
}

/// The starts of the first few lines of text. Other bytes have none.
pub(super) fn first_lines(head: &[u8]) -> Vec<String> {
    const LINES: usize = 4;
    const LETTERS: usize = 110;
    let text = String::from_utf8_lossy(&head[..head.len().min(16 << 10)]);
    let lines =
        text.split(['\n', '\r', '\u{feff}']).filter(|line| !line.trim().is_empty() && !text.contains('\0'));
    let shorten = |line: &str| {
        let start: String = line.chars().take(LETTERS).collect();
        start.replace('\t', " ⇥ ") + if start.len() < line.len() { "…" } else { "" }
    };
    lines.take(LINES).map(shorten).collect()
}

/// A path's last part in lower case, without `.gz` or `.zst`.
pub(super) fn plain_name(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    let plain = [".gz", ".gzip", ".bgz", ".zst", ".zstd"].iter().find_map(|suffix| name.strip_suffix(suffix));
    plain.unwrap_or(&name).to_owned()
}

/// Reports bytes as they are read, and fails the read once the build is cancelled.
#[derive(Clone, Copy)]
pub(super) struct Meter<'a> {
    progress: &'a dyn Progress,
    counts: bool,
}

impl<'a> Meter<'a> {
    pub(super) fn new(progress: &'a dyn Progress) -> Self {
        Meter { progress, counts: true }
    }

    /// For bytes that are no part of the total.
    pub(super) fn silent(self) -> Self {
        Meter { counts: false, ..self }
    }

    pub(super) fn advance(self, bytes: u64) -> Result<()> {
        if self.counts {
            self.progress.advance(bytes);
        }
        if self.progress.cancelled() { Err(Error::Interrupted) } else { Ok(()) }
    }

    fn around(self, stream: Stream<'a>) -> Stream<'a> {
        struct Metered<'a>(Meter<'a>, Stream<'a>);
        impl Read for Metered<'_> {
            fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
                let count = self.1.read(buffer)?;
                self.0.advance(count as u64).map(|()| count).map_err(io::Error::other)
            }
        }
        Box::new(Metered(self, stream))
    }
}

/// The bytes of a file that fall to one worker. The portions of a file tile it.
pub(super) struct Portion<'a> {
    pub(super) file: &'a InputFile,
    pub(super) bytes: Range<u64>,
    pub(super) meter: Meter<'a>,
}

impl Portion<'_> {
    pub(super) fn is_first(&self) -> bool {
        self.bytes.start == 0
    }

    pub(super) fn is_last(&self) -> bool {
        self.bytes.end == self.file.len
    }

    pub(super) fn is_whole(&self) -> bool {
        self.is_first() && self.is_last()
    }

    /// The same share of `count` things as it has of the bytes.
    pub(super) fn share(&self, count: u64) -> Range<u64> {
        if self.is_whole() {
            return 0..count;
        }
        let scale = |offset| (u128::from(count) * u128::from(offset) / u128::from(self.file.len)) as u64;
        scale(self.bytes.start)..scale(self.bytes.end)
    }

    /// Calls `take` with each of `items`, which stand for this portion, and reports after every `stride`.
    pub(super) fn for_each(
        &self,
        items: Range<u64>,
        stride: u64,
        take: &mut dyn FnMut(u64) -> Result<()>,
    ) -> Result<()> {
        let mut left = self.bytes.end - self.bytes.start;
        let step = left / (items.end - items.start).div_ceil(stride).max(1);
        for start in items.clone().step_by(stride as usize) {
            (start..items.end.min(start + stride)).try_for_each(&mut *take)?;
            self.meter.advance(step)?;
            left -= step;
        }
        self.meter.advance(left)
    }

    /// Has `read` go through the lines that start in this portion. `quoted` says that a quoted field may hold
    /// line breaks. An error's line is counted from the top of the file.
    pub(super) fn lines(
        &self,
        quoted: bool,
        into: &mut Collector,
        read: impl FnOnce(&mut Lines, &mut Collector) -> Result<()>,
    ) -> Result<()> {
        if self.is_whole() {
            return self.all_lines(into, read);
        }
        let file = self.file;
        let start = file.cut(self.bytes.start, quoted)?;
        let stream = self.meter.around(file.bytes(start..file.cut(self.bytes.end, quoted)?)?);
        let mut outcome = read(&mut Lines::new(&file.path, stream), into);
        let line = match &mut outcome {
            Err(Error::Input { line, .. }) => line.as_mut(),
            Err(Error::Ambiguous(ambiguity)) => ambiguity.line.as_mut(),
            _ => None,
        };
        if let Some(line) = line {
            let mut above = Lines::new(&file.path, self.meter.silent().around(file.bytes(0..start)?));
            while above.advance()? {}
            *line += above.number();
        }
        outcome
    }

    /// Calls `take` with each line of this portion that is no comment, below the first `skip` lines of the file.
    pub(super) fn rows(
        &self,
        skip: u64,
        is_comment: impl Fn(&str) -> bool,
        into: &mut Collector,
        mut take: impl FnMut(&str, &mut Collector) -> Result<(), Problem>,
    ) -> Result<()> {
        self.lines(false, into, |lines, into| {
            while lines.advance()? {
                if self.is_first() && lines.number() <= skip || is_comment(lines.line()) {
                    into.skipped += 1;
                    continue;
                }
                let outcome = take(lines.line(), into).and_then(|()| Ok(into.check()?));
                outcome.map_err(|problem| lines.error(problem))?;
            }
            Ok(())
        })
    }

    /// Has `read` start at the top of the file, for formats in which a line's meaning hangs on its position.
    pub(super) fn all_lines(
        &self,
        into: &mut Collector,
        read: impl FnOnce(&mut Lines, &mut Collector) -> Result<()>,
    ) -> Result<()> {
        if self.is_whole() {
            return read(&mut self.file.lines(self.meter)?, into);
        }
        read(&mut self.file.lines(self.meter.silent())?, into)?;
        self.meter.advance(self.bytes.end - self.bytes.start)
    }
}
