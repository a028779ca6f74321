//! Timely's channels between workers, without a dataflow on them.
//!
//! A dataflow tracks its progress by telling every worker of every change, which takes messages in the square of their
//! number. Here the receiver must know whom it waits for, and a packet is one message.

use std::collections::VecDeque;

use timely::communication::{Pull, Push};
use timely::dataflow::InputHandle;
use timely::dataflow::operators::Probe;
use timely::worker::Worker;

use super::channel::Packets;
use crate::build::cluster::Packet;

/// One worker's end. The packets of one sender arrive in order.
pub(super) struct DirectChannel {
    me: u32,
    to_workers: Vec<Box<dyn Push<Packet>>>,
    incoming: Box<dyn Pull<Packet>>,
    /// By sender.
    arrived: Vec<VecDeque<Packet>>,
    /// A packet wakes its receiver only while the dataflow in which the channels were made is alive.
    _open: InputHandle<u64, Packets>,
}

impl DirectChannel {
    /// All workers open these in the same order.
    pub(super) fn open(worker: &mut Worker) -> DirectChannel {
        let mut open = InputHandle::new();
        let (to_workers, incoming) = worker.dataflow_named::<u64, _, _>("Direct", |scope| {
            open.to_stream(scope).probe();
            scope.worker().allocate(scope.worker().new_identifier(), scope.addr())
        });
        let arrived = vec![VecDeque::new(); worker.peers()];
        DirectChannel { me: worker.index() as u32, to_workers, incoming, arrived, _open: open }
    }

    pub(super) fn send(&mut self, to: usize, packet: Packet) {
        self.to_workers[to].send(Packet { from: self.me, to: to as u32, ..packet });
        self.to_workers[to].done();
    }

    /// The next packet from a worker, if it has arrived.
    pub(super) fn take(&mut self, from: usize) -> Option<Packet> {
        while let Some(packet) = self.incoming.recv() {
            self.arrived[packet.from as usize].push_back(packet);
        }
        self.arrived[from].pop_front()
    }
}
