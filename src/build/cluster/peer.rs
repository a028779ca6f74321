//! Another process of the job: a thread trades heartbeats with it, and raises the alarm when it fails.
//!
//! The control connection carries a byte a second each way, and ends with [`DONE`], or with [`FAILED`] and a
//! message. Every process passes on the first cause that it learns of, so all report the same one.
//!
//! The data connection carries an empty frame a second. Without it, the loss of a last frame would leave both
//! ends waiting for ever.

use std::io::{self, ErrorKind, Read, Write};
use std::net::Shutdown;
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use super::alarm::Alarm;
use super::hosts::Cluster;
use super::wire::Wire;
use crate::base::error::Error;
use crate::base::message::{Message, message};

const BEAT: Duration = Duration::from_secs(1);

/// A peer that misses this many heartbeats in a row is lost.
const MISSED_BEATS: u32 = 10;

/// How long the data connection may bring no whole frame. It is longer, as the heartbeats explain more.
const DATA_PATIENCE: Duration = Duration::from_secs(12);

const ALIVE: u8 = b'.';
const DONE: u8 = b'D';
const FAILED: u8 = b'F';
const MAX_MESSAGE_BYTES: u64 = 64 << 10;

/// A process that has joined. Dropping it closes both connections.
pub(super) struct Peer {
    process: usize,
    sockets: Arc<Sockets>,
    watcher: JoinHandle<()>,
}

/// The two connections to a peer.
pub(super) struct Sockets {
    pub(super) data: Wire,
    control: Wire,
    /// Held while writing to `control`, so that no heartbeat lands within a message.
    speaking: Mutex<()>,
    our_name: String,
    their_name: String,
}

impl Peer {
    /// Starts to watch `process`, or raises the alarm.
    pub(super) fn watch(
        cluster: &Cluster,
        process: usize,
        control: Wire,
        data: Wire,
        alarm: &Alarm,
    ) -> Option<Self> {
        let (our_name, their_name) = (cluster.name(cluster.process), cluster.name(process));
        let sockets = Arc::new(Sockets { data, control, speaking: Mutex::new(()), our_name, their_name });
        let watch = {
            let (sockets, alarm) = (sockets.clone(), alarm.clone());
            move || {
                if let Err(message) = sockets.listen() {
                    alarm.report(message);
                    let _ = sockets.data.socket.shutdown(Shutdown::Both);
                }
            }
        };
        let beat = {
            let sockets = sockets.clone();
            move || {
                thread::sleep(BEAT);
                while sockets.data.send(&[]).is_ok() {
                    thread::sleep(BEAT);
                }
            }
        };
        (sockets.configure())
            .and_then(|()| thread::Builder::new().name(format!("beat-{process}")).spawn(beat))
            .and_then(|_| thread::Builder::new().name(format!("watch-{process}")).spawn(watch))
            .map_err(|error| {
                alarm.raise(Error::Cluster(message!("cannot watch {}: {error}", sockets.their_name)))
            })
            .map(|watcher| Peer { process, sockets, watcher })
            .ok()
    }

    pub(super) fn process(&self) -> usize {
        self.process
    }

    pub(super) fn sockets(&self) -> Arc<Sockets> {
        self.sockets.clone()
    }

    /// Says that this process is done, or why it has failed. Only the first call is heard.
    pub(super) fn take_leave(&self, failure: Option<&Message>) {
        let json = failure.and_then(|message| serde_json::to_vec(message).ok());
        let words = json.map_or(vec![DONE], |json| [&[FAILED], &json[..]].concat());
        let _speaking = self.sockets.speaking.lock();
        let _ = (&self.sockets.control).write_all(&words);
        let _ = self.sockets.control.socket.shutdown(Shutdown::Write);
        if failure.is_some() {
            let _ = self.sockets.data.socket.shutdown(Shutdown::Both);
        }
    }

    /// Whether it has taken its own leave, or is lost.
    pub(super) fn has_left(&self) -> bool {
        self.watcher.is_finished()
    }
}

impl Drop for Peer {
    fn drop(&mut self) {
        let _ = self.sockets.control.socket.shutdown(Shutdown::Both);
        let _ = self.sockets.data.socket.shutdown(Shutdown::Both);
    }
}

impl Sockets {
    /// The message for a connection that broke without a word.
    pub(super) fn lost(&self, error: &io::Error) -> Message {
        let how = match error.kind() {
            ErrorKind::UnexpectedEof | ErrorKind::ConnectionReset | ErrorKind::BrokenPipe => {
                "the connection closed, so it was killed or has crashed".to_owned()
            }
            ErrorKind::InvalidData => format!("{error}, so the network is faulty or hostile"),
            ErrorKind::WouldBlock | ErrorKind::TimedOut => format!(
                "no whole frame came for {} s, so frames are being altered or dropped",
                DATA_PATIENCE.as_secs()
            ),
            _ => format!("{error}, so it is cut off or has hung"),
        };
        message!("{} lost {}: {how}; run the build again", self.our_name, self.their_name)
    }

    fn configure(&self) -> io::Result<()> {
        self.control.set_patience(BEAT)?;
        self.control.socket.set_write_timeout(Some(BEAT))?;
        self.data.set_patience(DATA_PATIENCE)?;
        self.data.socket.set_write_timeout(None)
    }

    /// Trades heartbeats until the peer is done, or else says what became of it.
    fn listen(&self) -> Result<(), Message> {
        let (mut last_beat, mut missed) = (Instant::now(), 0);
        while missed < MISSED_BEATS {
            let mut word = [0];
            match (&self.control).read_exact(&mut word).map(|()| word) {
                Ok([DONE]) => return Ok(()),
                Ok([FAILED]) => {
                    let mut json = Vec::new();
                    let _ = (&self.control).take(MAX_MESSAGE_BYTES).read_to_end(&mut json);
                    let untold = |_| message!("{} failed, and its own log says why", self.their_name);
                    return Err(serde_json::from_slice(&json).unwrap_or_else(untold));
                }
                Ok(_) => missed = 0,
                Err(error) if matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::TimedOut) => {
                    missed += 1
                }
                Err(error) => return Err(self.lost(&error)),
            }
            if last_beat.elapsed() >= BEAT / 2 {
                let _speaking = self.speaking.lock();
                let _ = (&self.control).write_all(&[ALIVE]);
                last_beat = Instant::now();
            }
        }
        Err(self.lost(&io::Error::other(format!("no heartbeat for {} s", (MISSED_BEATS * BEAT).as_secs()))))
    }
}
