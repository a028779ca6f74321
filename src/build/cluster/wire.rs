//! An encrypted connection: a stream of bytes, sent as Noise transport messages.
//!
//! A frame is two bytes of length and one message. Each direction counts its frames, and the count is the
//! message's nonce. So a frame that is altered or replayed does not decrypt, nor does the one after a frame that
//! was dropped. An empty frame carries nothing, and shows that none is missing before it.

use std::io::{self, ErrorKind, Read, Write};
use std::net::TcpStream;
use std::ops::Range;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use snow::StatelessTransportState;

const LENGTH_BYTES: usize = 2;
const MAX_MESSAGE: usize = u16::MAX as usize;
const MAX_FRAME: usize = LENGTH_BYTES + MAX_MESSAGE;
/// What is left of a message beside its tag.
const MAX_PLAIN: usize = MAX_MESSAGE - 16;

/// One thread may read from a `&Wire` while others write to it.
pub(super) struct Wire {
    pub(super) socket: TcpStream,
    keys: StatelessTransportState,
    outgoing: Mutex<Outgoing>,
    incoming: Mutex<Incoming>,
}

struct Outgoing {
    frames: u64,
    frame: Vec<u8>,
}

struct Incoming {
    frames: u64,
    /// How long a read waits for a whole frame.
    patience: Duration,
    /// Bytes as they came, of which `sealed` have yet to be decrypted.
    received: Vec<u8>,
    sealed: Range<usize>,
    /// The last frame's content, of which `unread` has yet to be handed on.
    plain: Vec<u8>,
    unread: Range<usize>,
}

impl Wire {
    /// A read or a write that makes no headway for `patience` times out.
    pub(super) fn new(
        socket: TcpStream,
        keys: StatelessTransportState,
        patience: Duration,
    ) -> io::Result<Wire> {
        let outgoing = Outgoing { frames: 0, frame: vec![0; MAX_FRAME] };
        let incoming = Incoming {
            frames: 0,
            patience,
            received: vec![0; 2 * MAX_FRAME],
            sealed: 0..0,
            plain: vec![0; MAX_MESSAGE],
            unread: 0..0,
        };
        let wire = Wire { socket, keys, outgoing: Mutex::new(outgoing), incoming: Mutex::new(incoming) };
        wire.set_patience(patience)?;
        Ok(wire)
    }

    /// A read times out if no whole frame comes for this long. It may then be tried again.
    pub(super) fn set_patience(&self, patience: Duration) -> io::Result<()> {
        lock(&self.incoming).patience = patience;
        self.socket.set_read_timeout(Some(patience))
    }

    /// Sends one frame, which may be empty.
    pub(super) fn send(&self, plain: &[u8]) -> io::Result<()> {
        let Outgoing { frames, frame } = &mut *lock(&self.outgoing);
        let (header, message) = frame.split_at_mut(LENGTH_BYTES);
        let length = self.keys.write_message(*frames, plain, message).map_err(|error| other(&error))?;
        *frames += 1;
        header.copy_from_slice(&(length as u16).to_be_bytes());
        (&self.socket).write_all(&frame[..LENGTH_BYTES + length])
    }

    /// Decrypts the next frame, and returns whether there was one before the end of the stream.
    fn receive(&self, incoming: &mut Incoming) -> io::Result<bool> {
        let start = Instant::now();
        let message = loop {
            if let Some(message) = incoming.next_message() {
                break message;
            }
            if start.elapsed() >= incoming.patience {
                return Err(ErrorKind::TimedOut.into());
            }
            if incoming.fill(&self.socket)? == 0 {
                return Ok(false);
            }
        };
        let opened =
            self.keys.read_message(incoming.frames, &incoming.received[message.clone()], &mut incoming.plain);
        let problem = "a frame between them was altered, replayed or dropped";
        incoming.unread = 0..opened.map_err(|_| io::Error::new(ErrorKind::InvalidData, problem))?;
        incoming.frames += 1;
        incoming.sealed.start = message.end;
        Ok(true)
    }
}

impl Incoming {
    /// Where the next message lies in `received`, if all of it has come.
    fn next_message(&self) -> Option<Range<usize>> {
        let header = self.received[self.sealed.clone()].first_chunk::<LENGTH_BYTES>()?;
        let start = self.sealed.start + LENGTH_BYTES;
        let end = start + usize::from(u16::from_be_bytes(*header));
        (end <= self.sealed.end).then_some(start..end)
    }

    /// Reads once from the socket, with room for at least the rest of the frame.
    fn fill(&mut self, mut socket: &TcpStream) -> io::Result<usize> {
        self.received.copy_within(self.sealed.clone(), 0);
        self.sealed = 0..self.sealed.len();
        let count = socket.read(&mut self.received[self.sealed.end..])?;
        self.sealed.end += count;
        Ok(count)
    }
}

impl Read for &Wire {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let incoming = &mut *lock(&self.incoming);
        while incoming.unread.is_empty() {
            if !self.receive(incoming)? {
                return Ok(0);
            }
        }
        let count = (&incoming.plain[incoming.unread.clone()]).read(buffer)?;
        incoming.unread.start += count;
        Ok(count)
    }
}

impl Write for &Wire {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let count = bytes.len().min(MAX_PLAIN);
        self.send(&bytes[..count]).map(|()| count)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// A failure of the Noise library that no peer can have caused.
pub(super) fn other(error: &snow::Error) -> io::Error {
    io::Error::other(error.to_string())
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
