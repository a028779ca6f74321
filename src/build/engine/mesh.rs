//! One worker's view of the job: the collectives.
//!
//! Every worker runs the same code and makes the same calls in the same order. In each call all send a short note to
//! the first worker, which answers each. That tells everyone whose packets to wait for, or carries a small value
//! itself. So a call takes two messages for each worker, and one for each packet that is not empty.

use std::ops::Range;
use std::time::{Duration, Instant};

use serde::Serialize;
use serde::de::DeserializeOwned;
use timely::worker::Worker;

use super::direct::DirectChannel;
use crate::base::error::{Error, Result};
use crate::base::message::message;
use crate::build::cluster::{Alarm, Packet};

/// The most values of a column that go to another process at a time: timely's channels are unbounded.
const CHUNK: usize = 1 << 16;
/// So many words are combined by the first worker alone.
const FEW_WORDS: usize = 1 << 10;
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
    /// For the notes to the first worker and its answers, and for all other packets.
    notes: DirectChannel,
    packets: DirectChannel,
}

impl<'a> Mesh<'a> {
    /// Joins the mesh of a job that has `threads` workers in each process.
    pub(crate) fn new(worker: &'a mut Worker, alarm: &'a Alarm, threads: usize) -> Self {
        let (notes, packets) = (DirectChannel::open(worker), DirectChannel::open(worker));
        let first = worker.index() / threads * threads;
        Mesh { worker, traffic: Traffic::default(), alarm, siblings: first..first + threads, notes, packets }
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
    /// An idle worker polls for timely's few microseconds, and then sleeps. Without that, a small build takes a quarter
    /// longer. To go on polling and yielding would make it five times as slow on a busy machine.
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
        let mut received = self.outbox();
        received[self.me()] = std::mem::take(&mut outbox[self.me()]);
        for packet in &outbox {
            self.traffic.count(packet);
        }
        for offset in (0..).step_by(CHUNK) {
            let note = self.send_chunks(&mut outbox, offset);
            let answer = self.ask_first(note, announce)?;
            for &from in &answer.ids {
                let part = self.receive(|mesh| mesh.packets.take(from as usize))?;
                append(&mut received[from as usize], part);
            }
            if answer.words.is_empty() {
                break;
            }
        }
        Ok(received)
    }

    /// Sends the chunk of each packet that starts at `offset`. Gives a note with the ids of their receivers, and with a word
    /// if any has another chunk.
    fn send_chunks(&mut self, outbox: &mut [Packet], offset: usize) -> Packet {
        let mut note = Packet::default();
        for (to, packet) in
            outbox.iter_mut().enumerate().filter(|(_, packet)| longest_column(packet) > offset)
        {
            note.ids.push(to as u32);
            if self.siblings.contains(&to) || longest_column(packet) <= CHUNK {
                self.packets.send(to, std::mem::take(packet));
                continue;
            }
            if longest_column(packet) > offset + CHUNK {
                note.words = vec![1];
            }
            self.packets.send(to, chunk(packet, offset));
        }
        note
    }

    /// Sends a `note` to the first worker, and returns its answer. It is given all notes, and has an answer for each.
    fn ask_first(&mut self, note: Packet, answer: impl FnOnce(Vec<Packet>) -> Vec<Packet>) -> Result<Packet> {
        if self.me() > 0 {
            self.traffic.count(&note);
            self.notes.send(0, note);
            return self.receive(|mesh| mesh.notes.take(0));
        }
        let mut notes = vec![note];
        for from in 1..self.peers() {
            notes.push(self.receive(|mesh| mesh.notes.take(from))?);
        }
        let mut answers = answer(notes);
        for (packet, to) in answers.drain(1..).zip(1..) {
            self.traffic.count(&packet);
            self.notes.send(to, packet);
        }
        // What goes to other processes leaves at the end of a step.
        self.worker.step();
        self.check()?;
        Ok(answers.remove(0))
    }

    /// Waits until there is a packet to `take`.
    fn receive(&mut self, take: impl Fn(&mut Self) -> Option<Packet>) -> Result<Packet> {
        let start = Instant::now();
        self.worker.step();
        loop {
            self.check()?;
            if let Some(packet) = take(self) {
                self.traffic.waiting += start.elapsed();
                return Ok(packet);
            }
            self.worker.step_or_park(Some(PATIENCE));
        }
    }

    /// Sends one packet to every worker, and returns the one from each.
    pub(crate) fn broadcast(&mut self, packet: Packet) -> Result<Vec<Packet>> {
        self.exchange(vec![packet; self.peers()])
    }

    /// Lets the first worker make one small packet of every worker's, and returns that. A broadcast would copy them all to
    /// each worker, and have each do the same with them.
    pub(crate) fn combine(
        &mut self,
        own: Packet,
        with: impl FnOnce(Vec<Packet>) -> Packet,
    ) -> Result<Packet> {
        let peers = self.peers();
        self.ask_first(own, |packets| vec![with(packets); peers])
    }

    /// Every worker's small `value`.
    pub(crate) fn gather<T: Serialize + DeserializeOwned>(&mut self, value: &T) -> Result<Vec<T>> {
        let garbled = |error| Error::Cluster(message!("a message between workers is malformed: {error}"));
        let bytes = serde_json::to_vec(value).map_err(garbled)?;
        let all = self.combine(Packet { bytes, ..Packet::default() }, |packets| {
            let values = Vec::from_iter(packets.iter().map(|packet| &packet.bytes[..])).join(&b',');
            Packet { bytes: [b"[", &values[..], b"]"].concat(), ..Packet::default() }
        })?;
        serde_json::from_slice(&all.bytes).map_err(garbled)
    }

    /// Combines every worker's `words`, position by position. Each worker combines a slice of a long column
    /// and passes that on, so what it receives does not grow with the number of workers.
    pub(crate) fn reduce(&mut self, words: Vec<u64>, with: fn(u64, u64) -> u64) -> Result<Vec<u64>> {
        let packet = |words: Vec<u64>| Packet { words, ..Packet::default() };
        let fold = |packets: Vec<Packet>| {
            let pairwise = |a: Vec<u64>, b: Vec<u64>| a.into_iter().zip(b).map(|(a, b)| with(a, b)).collect();
            packet(packets.into_iter().map(|packet| packet.words).reduce(pairwise).unwrap_or_default())
        };
        if words.len() <= FEW_WORDS {
            return Ok(self.combine(packet(words), fold)?.words);
        }
        let mut slices = self.outbox();
        for (packet, slice) in slices.iter_mut().zip(words.chunks(words.len().div_ceil(self.peers()))) {
            packet.words.extend(slice);
        }
        let own = fold(self.exchange(slices)?);
        Ok(self.broadcast(own)?.into_iter().flat_map(|packet| packet.words).collect())
    }

    /// Does `count` tasks that any worker could do, in turns, and returns their small results in order.
    pub(crate) fn share<T: Serialize + DeserializeOwned>(
        &mut self,
        count: usize,
        task: impl Fn(usize) -> T,
    ) -> Result<Vec<T>> {
        let mut own = Vec::new();
        for number in (self.me()..count).step_by(self.peers()) {
            self.check()?;
            own.push((number, task(number)));
        }
        let mut all = Vec::from_iter(self.gather(&own)?.into_iter().flatten());
        all.sort_by_key(|&(number, _)| number);
        Ok(all.into_iter().map(|(_, result)| result).collect())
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

/// Answers the notes of [`Mesh::send_chunks`]: each worker gets the ids of its senders, and a word if anyone has more.
fn announce(notes: Vec<Packet>) -> Vec<Packet> {
    let words = notes.iter().flat_map(|note| &note.words).copied().take(1).collect();
    let mut answers = vec![Packet { words, ..Packet::default() }; notes.len()];
    for (note, from) in notes.iter().zip(0..) {
        for &to in &note.ids {
            answers[to as usize].ids.push(from);
        }
    }
    answers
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
    crate::build::cluster::run(workers, None, Vec::new(), std::sync::Arc::new(()), job).unwrap()
}
