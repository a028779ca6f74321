//! From a path to bytes: standard input, decompression, and the encodings that a file announces.

use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::{Path, PathBuf};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use super::decode::Decoded;
use super::gzip::Gzip;
use crate::base::error::{Error, Result};
use crate::store::files::{self, Object};

/// The widest window that `zstd --long` writes, as a power of two.
const ZSTD_WINDOW_LOG: u32 = if usize::BITS < 64 { 30 } else { 31 };

/// Bytes from anywhere.
pub(crate) type Stream<'a> = Box<dyn Read + Send + 'a>;

/// What lies between a file's bytes and its text.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Wrapping {
    pub(crate) compression: Option<&'static str>,
    /// `None` is UTF-8.
    pub(crate) encoding: Option<&'static Encoding>,
}

pub(crate) fn is_stdin(path: &Path) -> bool {
    path == Path::new("-")
}

/// What messages call a path.
pub(crate) fn shown(path: &Path) -> PathBuf {
    if is_stdin(path) { "standard input".into() } else { files::shown(path) }
}

/// Opens a file, a URL, or standard input for `-`.
pub(crate) fn open(path: &Path) -> Result<Stream<'static>> {
    if is_stdin(path) {
        return Ok(Box::new(io::stdin()));
    }
    if files::is_url(path) {
        return Ok(Object::open(path)?.stream(0..u64::MAX));
    }
    Ok(Box::new(File::open(path).map_err(Error::io("read", path))?))
}

/// The first `count` bytes, or all if there are fewer, and a stream that still begins with them.
pub(crate) fn peek<'a>(mut stream: Stream<'a>, count: usize) -> io::Result<(Vec<u8>, Stream<'a>)> {
    let mut head = Vec::new();
    stream.by_ref().take(count as u64).read_to_end(&mut head)?;
    Ok((head.clone(), Box::new(Cursor::new(head).chain(stream))))
}

/// Decompresses and decodes a stream as its first bytes say. A byte-order mark wins over `encoding`.
pub(crate) fn unwrap<'a>(
    stream: Stream<'a>,
    encoding: Option<&'static Encoding>,
) -> io::Result<(Wrapping, Stream<'a>)> {
    let (magic, stream) = peek(stream, 4)?;
    let (compression, stream): (_, Stream) = match magic[..] {
        [0x1f, 0x8b, ..] => (Some("gzip"), Box::new(Gzip::new(stream))),
        // A frame, or the skippable frame that pzstd writes first.
        [0x28, 0xb5, 0x2f, 0xfd] | [0x50..=0x5f, 0x2a, 0x4d, 0x18] => {
            let mut decoder = zstd::Decoder::new(stream)?;
            decoder.window_log_max(ZSTD_WINDOW_LOG)?;
            (Some("zstd"), Box::new(decoder))
        }
        _ => (None, stream),
    };
    let (magic, stream) = peek(stream, 4)?;
    let encoding = match magic[..] {
        [0xff, 0xfe, ..] => Some(UTF_16LE),
        [0xfe, 0xff, ..] => Some(UTF_16BE),
        [0xef, 0xbb, 0xbf, ..] => None,
        [b'P', b'A', b'R', b'1'] | [b'A', b'R', b'R', b'O'] | [0xff, 0xff, 0xff, 0xff] => None,
        _ => encoding.filter(|&encoding| encoding != UTF_8),
    };
    let stream = match encoding {
        Some(encoding) => Box::new(Decoded::new(stream, encoding)),
        None => stream,
    };
    Ok((Wrapping { compression, encoding }, stream))
}

/// Tells a file that does not decompress from one that the operating system cannot read.
pub(crate) fn read_error(path: &Path, error: io::Error) -> Error {
    let error = match error.downcast::<Error>() {
        Ok(own) => return own,
        Err(other) => other,
    };
    if error.raw_os_error().is_some() {
        return Error::io("read", path)(error);
    }
    Error::input(path, None, format!("it is cut short or damaged ({error}); fetch or write it again"))
}
