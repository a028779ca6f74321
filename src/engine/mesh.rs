//! One worker's view of the job: the collectives, built on one [`channel`].
//!
//! Every worker runs the same code and makes the same calls in the same order. Each call is an epoch of
//! the dataflow, and returns once timely's progress tracking shows that all of the epoch has arrived.

use std::ops::Range;
use std::time::{Duration, Instant};

use serde::Serialize;
use serde::de::DeserializeOwned;
use timely::worker::Worker;

use super::channel::{self, Delivery, Receiver, Sender};
use crate::cluster::{Alarm, Packet};
use crate::error::{Error, Result};

/// The most values of a column that go to another process in one epoch: timely's channels are unbounded.
const CHUNK: usize = 1 << 16;
/// How long a waiting worker sleeps before it looks at the alarm again.
const PATIENCE: Duration = Duration::from_millis(20);

/// What a worker has sent to others, and how long it has waited for them.
#[derive(Clone, Copy, Default)]
pub(crate) struct Traffic {
    pub(crate) records: u64,
    pub(crate) bytes: u64,
    pub(crate) waiting: Duration,
}

impl Traffic {
    pub(crate) fn count(&mut self, packet: &Packet) {
        self.records += (packet.ids.len() + packet.words.len()) as u64;
        self.bytes += (4 * packet.ids.len() + 8 * packet.words.len() + packet.bytes.len()) as u64;
    }
}

/// One worker's end of the exchange.
pub(crate) struct Mesh<'a> {
    pub(crate) worker: &'a mut Worker,
    pub(crate) traffic: Traffic,
    alarm: &'a Alarm,
    /// The workers of this process, to which a packet moves without being copied.
    siblings: Range<usize>,
    sender: Sender,
    receiver: Receiver,
}

impl<'a> Mesh<'a> {
    /// Joins the mesh of a job that has `threads` workers in each process.
    pub(crate) fn new(worker: &'a mut Worker, alarm: &'a Alarm, threads: usize) -> Self {
        let (sender, receiver) = channel::open(worker, "Mesh");
        let first = worker.index() / threads * threads;
        Mesh {
            worker,
            traffic: Traffic::default(),
            alarm,
            siblings: first..first + threads,
            sender,
            receiver,
        }
    }

    /// This worker's number.
    pub(crate) fn me(&self) -> usize {
        self.worker.index()
    }

    /// The number of workers in the job.
    pub(crate) fn peers(&self) -> usize {
        self.worker.peers()
    }

    /// The number of workers in each process.
    pub(crate) fn threads(&self) -> usize {
        self.siblings.len()
    }

    /// Whether this is the worker that speaks for its process.
    pub(crate) fn leads_process(&self) -> bool {
        self.me() == self.siblings.start
    }

    /// Fails once any worker has failed, or the build has been interrupted. Long loops call it.
    pub(crate) fn check(&self) -> Result<()> {
        self.alarm.check()
    }

    /// Runs this worker's dataflows for as long as `pending` holds.
    ///
    /// An idle worker sleeps at once. To poll and yield first would save a small build a tenth of its time on an
    /// idle machine, and make it five times as slow on a busy one.
    pub(crate) fn run_while(&mut self, mut pending: impl FnMut() -> bool) -> Result<()> {
        while pending() {
            self.check()?;
            self.worker.step_or_park(Some(PATIENCE));
        }
        Ok(())
    }

    /// An empty packet for each worker.
    pub(crate) fn outbox(&self) -> Vec<Packet> {
        vec![Packet::default(); self.peers()]
    }

    /// Sends `outbox[w]` to each worker `w`, and returns what each worker sent here.
    pub(crate) fn exchange(&mut self, mut outbox: Vec<Packet>) -> Result<Vec<Packet>> {
        let start = Instant::now();
        let mut received = self.outbox();
        received[self.me()] = std::mem::take(&mut outbox[self.me()]);
        for packet in &outbox {
            self.traffic.count(packet);
        }
        // A chunk travels in an even epoch. In the odd one that follows, a worker that has more says so to all.
        for offset in (0..).step_by(CHUNK) {
            let data_epoch = self.sender.epoch();
            let has_more = self.send_chunks(&mut outbox, offset);
            self.sender.next_epoch();
            if has_more {
                for to in 0..self.peers() {
                    self.sender.send(to, Packet { ids: vec![0], ..Packet::default() });
                }
            }
            self.sender.next_epoch();
            self.run_while(self.receiver.awaits(self.sender.epoch()))?;
            let mut any_has_more = false;
            for Delivery { epoch, packet } in self.receiver.take_before(self.sender.epoch()) {
                if epoch == data_epoch {
                    append(&mut received[packet.from as usize], packet);
                } else {
                    any_has_more = true;
                }
            }
            if !any_has_more {
                break;
            }
        }
        self.traffic.waiting += start.elapsed();
        Ok(received)
    }

    /// Sends the chunk of each packet that starts at `offset`, and says whether any has another.
    fn send_chunks(&mut self, outbox: &mut [Packet], offset: usize) -> bool {
        let mut has_more = false;
        for (to, packet) in outbox.iter_mut().enumerate() {
            if self.siblings.contains(&to) || longest_column(packet) <= CHUNK {
                self.sender.send(to, std::mem::take(packet));
            } else {
                has_more |= longest_column(packet) > offset + CHUNK;
                self.sender.send(to, chunk(packet, offset));
            }
        }
        has_more
    }

    /// Sends one packet to every worker, and returns the one from each.
    pub(crate) fn broadcast(&mut self, packet: Packet) -> Result<Vec<Packet>> {
        self.exchange(vec![packet; self.peers()])
    }

    /// Every worker's small `value`.
    pub(crate) fn gather<T: Serialize + DeserializeOwned>(&mut self, value: &T) -> Result<Vec<T>> {
        let garbled = |error| Error::Cluster(format!("a message between workers is malformed: {error}"));
        let bytes = serde_json::to_vec(value).map_err(garbled)?;
        let packets = self.broadcast(Packet { bytes, ..Packet::default() })?;
        packets.iter().map(|packet| serde_json::from_slice(&packet.bytes).map_err(garbled)).collect()
    }

    /// Combines every worker's `words`, position by position. Each worker combines a slice of a long column
    /// and passes that on, so what it receives does not grow with the number of workers.
    pub(crate) fn reduce(&mut self, words: Vec<u64>, with: fn(u64, u64) -> u64) -> Result<Vec<u64>> {
        let packet = |words: Vec<u64>| Packet { words, ..Packet::default() };
        let combine = |packets: Vec<Packet>| {
            let pairwise = |a: Vec<u64>, b: Vec<u64>| a.into_iter().zip(b).map(|(a, b)| with(a, b)).collect();
            packets.into_iter().map(|packet| packet.words).reduce(pairwise).unwrap_or_default()
        };
        if words.len() <= self.peers() {
            return Ok(combine(self.broadcast(packet(words))?));
        }
        let mut slices = self.outbox();
        for (packet, slice) in slices.iter_mut().zip(words.chunks(words.len().div_ceil(self.peers()))) {
            packet.words.extend(slice);
        }
        let own = combine(self.exchange(slices)?);
        Ok(self.broadcast(packet(own))?.into_iter().flat_map(|packet| packet.words).collect())
    }

    /// The sum of every worker's `value`.
    pub(crate) fn sum(&mut self, value: u64) -> Result<u64> {
        Ok(self.reduce(vec![value], |a, b| a + b)?[0])
    }

    /// The greatest of every worker's `value`.
    pub(crate) fn max(&mut self, value: u64) -> Result<u64> {
        Ok(self.reduce(vec![value], u64::max)?[0])
    }

    /// Whether any worker's `flag` is set.
    pub(crate) fn any(&mut self, flag: bool) -> Result<bool> {
        Ok(self.max(flag.into())? == 1)
    }

    /// The sum of `value` over the workers before this one, and over all.
    pub(crate) fn prefix_sum(&mut self, value: u64) -> Result<(u64, u64)> {
        let values = self.gather(&value)?;
        Ok((values[..self.me()].iter().sum(), values.iter().sum()))
    }

    /// Returns once every worker has come this far.
    pub(crate) fn barrier(&mut self) -> Result<()> {
        self.exchange(self.outbox()).map(drop)
    }
}

fn longest_column(packet: &Packet) -> usize {
    packet.ids.len().max(packet.words.len()).max(packet.bytes.len())
}

fn chunk(packet: &Packet, offset: usize) -> Packet {
    fn part<T: Copy>(column: &[T], offset: usize) -> Vec<T> {
        column[offset.min(column.len())..(offset + CHUNK).min(column.len())].to_vec()
    }
    let (ids, words, bytes) =
        (part(&packet.ids, offset), part(&packet.words, offset), part(&packet.bytes, offset));
    Packet { ids, words, bytes, ..Packet::default() }
}

fn append(whole: &mut Packet, part: Packet) {
    if longest_column(whole) == 0 {
        *whole = part;
    } else {
        whole.ids.extend(part.ids);
        whole.words.extend(part.words);
        whole.bytes.extend(part.bytes);
    }
}

/// Runs `job` on so many workers of this process, and returns their results.
#[cfg(test)]
pub(crate) fn on_workers<T: Send + 'static>(
    workers: usize,
    job: impl Fn(&mut Mesh) -> Result<T> + Send + Sync + 'static,
) -> Vec<T> {
    let job = move |worker: &mut Worker, alarm: &Alarm| job(&mut Mesh::new(worker, alarm, workers));
    crate::cluster::run(workers, None, Vec::new(), std::sync::Arc::new(()), job).unwrap()
}
