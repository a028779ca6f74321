//! From an encoding that a byte-order mark or the user has named, to UTF-8.

use std::io::{self, BufRead, BufReader, Read};

use encoding_rs::{Decoder, DecoderResult, Encoding};

/// Stands for what is not valid in the encoding. It is not valid UTF-8 either, so it is reported with its line.
const INVALID: u8 = 0xff;

pub(super) struct Decoded<R> {
    stream: BufReader<R>,
    /// `None` once the stream has ended.
    decoder: Option<Decoder>,
    ready: io::Cursor<Vec<u8>>,
}

impl<R: Read> Decoded<R> {
    pub(super) fn new(stream: R, encoding: &'static Encoding) -> Self {
        Decoded {
            stream: BufReader::new(stream),
            decoder: Some(encoding.new_decoder()),
            ready: Default::default(),
        }
    }
}

impl<R: Read> Read for Decoded<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.ready.fill_buf()?.is_empty()
            && let Some(decoder) = &mut self.decoder
        {
            let bytes = self.stream.fill_buf()?;
            let is_last = bytes.is_empty();
            let mut text = vec![0; 3 * bytes.len() + 16];
            let (outcome, read, written) =
                decoder.decode_to_utf8_without_replacement(bytes, &mut text, is_last);
            text.truncate(written);
            if let DecoderResult::Malformed(..) = outcome {
                text.push(INVALID);
            }
            self.stream.consume(read);
            self.ready = io::Cursor::new(text);
            self.decoder.take_if(|_| is_last);
        }
        self.ready.read(buffer)
    }
}
