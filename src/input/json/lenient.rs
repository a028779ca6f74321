//! JSON as Python and Windows write it, turned into JSON that a strict parser takes.
//!
//! `NaN` and `Infinity` become `null`. The limits on nesting and on a value's length apply here,
//! before the parser holds anything.

use std::io::{self, BufRead, BufReader, Read};

use memchr::memchr2;

use crate::base::limits::{MAX_LINE, MAX_NESTING};
use crate::input::text::source::Stream;

pub(in crate::input) struct Lenient<'a> {
    stream: BufReader<Stream<'a>>,
    state: State,
    /// `state.ready[given..]` is yet to be read.
    given: usize,
}

#[derive(Default)]
struct State {
    ready: Vec<u8>,
    /// The string, number or word that has begun and not ended.
    token: Vec<u8>,
    in_string: bool,
    escaped: bool,
    depth: usize,
    problem: Option<String>,
}

impl<'a> Lenient<'a> {
    pub(super) fn new(stream: Stream<'a>) -> Self {
        Lenient { stream: BufReader::with_capacity(64 << 10, stream), state: State::default(), given: 0 }
    }

    /// The limit that ended the reading, if one did.
    pub(super) fn problem(&self) -> Option<&str> {
        self.state.problem.as_deref()
    }
}

impl State {
    fn take(&mut self, mut bytes: &[u8]) {
        while let Some((&byte, rest)) = bytes.split_first() {
            if self.in_string && !self.escaped && !matches!(byte, b'"' | b'\\') {
                let (plain, rest) = bytes.split_at(memchr2(b'"', b'\\', bytes).unwrap_or(bytes.len()));
                self.token.extend_from_slice(plain);
                bytes = rest;
                continue;
            }
            bytes = rest;
            if self.in_string {
                self.token.push(byte);
                self.in_string = self.escaped || byte != b'"';
                self.escaped = !self.escaped && byte == b'\\';
                continue;
            }
            match byte {
                b'"' => {
                    self.end_token();
                    // Most strings are short and plain, and pass as they are.
                    let plain = bytes.iter().position(|byte| matches!(byte, b'"' | b'\\'));
                    if let Some(end) = plain.filter(|&end| bytes[end] == b'"') {
                        self.ready.push(byte);
                        self.ready.extend_from_slice(&bytes[..=end]);
                        bytes = &bytes[end + 1..];
                    } else {
                        self.token.push(byte);
                        self.in_string = true;
                    }
                }
                b'[' | b'{' | b']' | b'}' | b',' | b':' | ..=b' ' => {
                    self.end_token();
                    self.ready.push(byte);
                    self.depth += usize::from(matches!(byte, b'[' | b'{'));
                    self.depth = self.depth.saturating_sub(usize::from(matches!(byte, b']' | b'}')));
                    if self.depth > MAX_NESTING {
                        self.problem =
                            Some(format!("it nests deeper than the limit of {MAX_NESTING} levels"));
                        return;
                    }
                }
                _ => self.token.push(byte),
            }
        }
        if self.token.len() > MAX_LINE {
            self.problem = Some(format!("a value in it is longer than the limit of {} MiB", MAX_LINE >> 20));
        }
    }

    #[inline]
    fn end_token(&mut self) {
        if !self.token.is_empty() {
            self.pass_token();
        }
    }

    fn pass_token(&mut self) {
        match &self.token[..] {
            b"\xef\xbb\xbf" => {}
            b"NaN" | b"Infinity" | b"-Infinity" => self.ready.extend_from_slice(b"null"),
            token => self.ready.extend_from_slice(token),
        }
        self.token.clear();
    }
}

impl Read for Lenient<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.given == self.state.ready.len() {
            if let Some(problem) = self.problem() {
                return Err(io::Error::other(problem));
            }
            self.state.ready.clear();
            self.given = 0;
            let bytes = self.stream.fill_buf()?;
            let count = bytes.len();
            if count == 0 {
                self.state.end_token();
                break;
            }
            self.state.take(bytes);
            self.stream.consume(count);
        }
        let count = (&self.state.ready[self.given..]).read(buffer)?;
        self.given += count;
        Ok(count)
    }
}

#[cfg(test)]
mod tests {
    use super::State;

    #[test]
    fn the_result_is_the_same_wherever_the_bytes_are_cut() {
        let json = b"{\"NaN\":NaN,\"\":[\"a\\\"[\",\"\\\\\",\"\xc3\xa9\",-Infinity]}";
        for cut in 0..json.len() {
            let mut state = State::default();
            state.take(&json[..cut]);
            state.take(&json[cut..]);
            assert_eq!(str::from_utf8(&state.ready), Ok(r#"{"NaN":null,"":["a\"[","\\","é",null]}"#));
            assert_eq!(state.depth, 0);
        }
    }
}
