//! The data connection as timely sees it: a stream that never fails.
//!
//! Timely's network threads panic on any I/O error, and take the workers with them. A [`Link`] raises the
//! alarm instead and discards what is written. Once the workers have stopped, it reads as zeros, which fill
//! out the message that was cut short and then spell timely's mark for a clean end.

use std::io::{self, ErrorKind, Read, Write};
use std::net::Shutdown;
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use timely::communication::allocator::zero_copy::stream::Stream;

use super::alarm::{Alarm, TICK};
use super::peer::Sockets;

/// How long the control connection has to bring a better explanation than a broken data connection is.
const EXPLANATION: Duration = Duration::from_secs(2);

/// Timely's `MessageHeader` is six big-endian `u64`s. The fifth is the length of the body, or 0 at the end.
const HEADER_BYTES: usize = 6 * 8;
const LENGTH_FIELD: usize = 4;

#[derive(Clone)]
pub(super) struct Link {
    sockets: Arc<Sockets>,
    alarm: Alarm,
    /// Set when no worker is left to read a made-up message.
    workers_stopped: Arc<OnceLock<()>>,
    position: Position,
    broken: bool,
}

/// Where the reader is within timely's messages.
#[derive(Clone, Default)]
struct Position {
    header: Vec<u8>,
    body_left: usize,
    ended: bool,
}

impl Position {
    fn to_next_boundary(&self) -> usize {
        if self.body_left > 0 { self.body_left } else { HEADER_BYTES - self.header.len() }
    }

    fn advance(&mut self, mut bytes: &[u8]) {
        while !bytes.is_empty() {
            let (piece, rest) = bytes.split_at(self.to_next_boundary().min(bytes.len()));
            bytes = rest;
            if self.body_left > 0 {
                self.body_left -= piece.len();
                continue;
            }
            self.header.extend_from_slice(piece);
            if self.header.len() == HEADER_BYTES {
                self.body_left = u64::from_be_bytes(self.header.as_chunks().0[LENGTH_FIELD]) as usize;
                self.ended = self.body_left == 0;
                self.header.clear();
            }
        }
    }
}

impl Link {
    pub(super) fn new(sockets: Arc<Sockets>, alarm: Alarm, workers_stopped: Arc<OnceLock<()>>) -> Self {
        Link { sockets, alarm, workers_stopped, position: Position::default(), broken: false }
    }

    fn break_off(&mut self, error: &io::Error) {
        self.broken = true;
        let start = Instant::now();
        let explains_itself = error.kind() == ErrorKind::InvalidData;
        while !explains_itself && !self.alarm.is_raised() && start.elapsed() < EXPLANATION {
            std::thread::sleep(TICK);
        }
        self.alarm.report(self.sockets.lost(error));
    }
}

impl Read for Link {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = loop {
            if self.position.ended {
                return Ok(0);
            }
            if self.broken {
                self.workers_stopped.wait();
                let count = self.position.to_next_boundary().min(buffer.len());
                buffer[..count].fill(0);
                break count;
            }
            match (&self.sockets.data).read(buffer) {
                Ok(0) => self.break_off(&ErrorKind::UnexpectedEof.into()),
                Ok(count) => break count,
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => self.break_off(&error),
            }
        };
        self.position.advance(&buffer[..count]);
        Ok(count)
    }
}

impl Write for Link {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if !self.broken
            && let Err(error) = (&self.sockets.data).write_all(bytes)
        {
            self.break_off(&error);
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Stream for Link {
    fn try_clone(&self) -> io::Result<Self> {
        Ok(self.clone())
    }

    /// Timely asks only for blocking sockets, and the handshake leaves them so.
    fn set_nonblocking(&self, _: bool) -> io::Result<()> {
        Ok(())
    }

    fn shutdown(&self, how: Shutdown) -> io::Result<()> {
        let _ = self.sockets.data.socket.shutdown(how);
        Ok(())
    }
}
