//! Moves any number of records between workers in bounded memory, as a dataflow of its own.
//!
//! Records leave in batches, one for each epoch, and are handed to a consumer and dropped as soon as their epoch
//! is complete. Timely's channels have no limit, so a worker that is [`WINDOW`] epochs ahead of another waits.
//!
//! Every consumer sees its packets in the order of their epochs and then of their senders. So two workers that
//! are sent the same records see them in the same order.

use std::time::Instant;

use super::channel::{self, Receiver, Sender};
use super::mesh::Mesh;
use super::{memory, records};
use crate::base::error::Result;
use crate::base::message::Message;
use crate::build::cluster::Packet;

/// A worker ends an epoch once it has this many values to send, and on average so many for each worker.
const BATCH: usize = 1 << 16;
const PACKET: usize = 1 << 12;
/// How many of one worker's epochs may be under way.
const WINDOW: u64 = 8;
/// After so many batches a worker makes sure that there is memory for what it keeps of them.
const LOOK_EVERY: u64 = 32;

/// One worker's end of a stream. While it is open, the worker takes part in no other exchange.
pub(crate) struct Stream<'a> {
    sender: Sender,
    receiver: Receiver,
    outbox: Vec<Packet>,
    /// The number of values in the outbox.
    waiting: usize,
    consume: &'a mut dyn FnMut(&[u32]),
    /// What an error blames if memory runs out.
    cause: fn() -> Message,
}

impl<'a> Stream<'a> {
    /// Opens a stream on all workers. `consume` is given each column of records that comes to this one.
    pub(crate) fn open(mesh: &mut Mesh, name: &str, consume: &'a mut dyn FnMut(&[u32])) -> Self {
        let (sender, receiver) = channel::open(mesh.worker, name);
        Stream { sender, receiver, outbox: mesh.outbox(), waiting: 0, consume, cause: memory::too_large }
    }

    /// Names what the consumer keeps, for the error if memory runs out.
    pub(crate) fn blaming(self, cause: fn() -> Message) -> Self {
        Stream { cause, ..self }
    }

    /// Adds a record for a worker. All that is put between two calls of [`Stream::flow`] travels together.
    #[inline]
    pub(crate) fn put<const HEAD: usize>(&mut self, worker: usize, head: [u32; HEAD], ids: &[u32]) {
        records::put(&mut self.outbox[worker].ids, head, ids);
        self.waiting += HEAD + 1 + ids.len();
    }

    /// If a batch is full, sends it and consumes what has come.
    #[inline]
    pub(crate) fn flow(&mut self, mesh: &mut Mesh) -> Result<()> {
        if self.waiting < BATCH.max(PACKET * self.outbox.len()) { Ok(()) } else { self.turn_over(mesh) }
    }

    #[cold]
    fn turn_over(&mut self, mesh: &mut Mesh) -> Result<()> {
        self.send_batch(mesh);
        mesh.check()?;
        if self.sender.epoch().is_multiple_of(LOOK_EVERY) {
            memory::check(self.cause)?;
        }
        mesh.worker.step();
        let start = Instant::now();
        mesh.run_while(self.receiver.awaits(self.sender.epoch().saturating_sub(WINDOW)))?;
        mesh.traffic.waiting += start.elapsed();
        consume_complete(&self.receiver, self.consume);
        Ok(())
    }

    fn send_batch(&mut self, mesh: &mut Mesh) {
        for (to, packet) in self.outbox.iter_mut().enumerate() {
            if to != mesh.me() {
                mesh.traffic.count(packet);
            }
            let next = Packet { ids: Vec::with_capacity(packet.ids.len() * 9 / 8), ..Packet::default() };
            self.sender.send(to, std::mem::replace(packet, next));
        }
        self.waiting = 0;
        self.sender.next_epoch();
    }

    /// Sends the rest, and consumes until all workers have sent theirs.
    pub(crate) fn close(mut self, mesh: &mut Mesh) -> Result<()> {
        self.send_batch(mesh);
        let Stream { sender, receiver, consume, .. } = self;
        drop(sender);
        while let Some(epoch) = consume_complete(&receiver, consume) {
            let start = Instant::now();
            mesh.run_while(receiver.awaits(epoch + 1))?;
            mesh.traffic.waiting += start.elapsed();
        }
        Ok(())
    }
}

/// Consumes the epochs that are complete, and returns the first that is not.
fn consume_complete(receiver: &Receiver, consume: &mut dyn FnMut(&[u32])) -> Option<u64> {
    let open = receiver.open_epoch();
    for delivery in receiver.take_before(open.unwrap_or(u64::MAX)) {
        consume(&delivery.packet.ids);
    }
    open
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::build::engine::mesh::on_workers;

    #[test]
    fn all_workers_see_the_same_records_in_the_same_order() {
        // Worker w has 10 w batches to send: none, and more than a window.
        let records_of = |worker: usize| (worker * 10 * BATCH / 300) as u32;
        let seen = on_workers(3, move |mesh| {
            let mut seen = Vec::new();
            let mut consume = |column: &[u32]| seen.extend(records::all::<2>(column).map(|(head, _)| head));
            let mut stream = Stream::open(mesh, "Test", &mut consume);
            for number in 0..records_of(mesh.me()) {
                for to in 0..mesh.peers() {
                    stream.put(to, [mesh.me() as u32, number], &[7; 97]);
                }
                stream.flow(mesh)?;
            }
            stream.close(mesh)?;
            Ok(seen)
        });
        assert!(seen[0] == seen[1] && seen[0] == seen[2]);
        for worker in 0..3 {
            let numbers =
                seen[0].iter().filter(|[from, _]| *from == worker as u32).map(|[_, number]| *number);
            assert!(numbers.eq(0..records_of(worker)));
        }
    }
}
