//! A timely dataflow that carries packets to the workers that they name, epoch by epoch.

use std::cell::RefCell;
use std::rc::Rc;

use timely::communication::Push;
use timely::container::CapacityContainerBuilder;
use timely::dataflow::channels::Message;
use timely::dataflow::channels::pact::DistributorPact;
use timely::dataflow::channels::pushers::exchange::Distributor;
use timely::dataflow::operators::{Operator, Probe};
use timely::dataflow::{InputHandle, ProbeHandle};
use timely::progress::Stamp;
use timely::worker::Worker;

use crate::build::cluster::Packet;

/// Builds the containers of a stream of packets.
pub(super) type Packets = CapacityContainerBuilder<Packet>;

/// Delivers each packet whole to the worker that it names.
pub(super) struct Addressee;

impl Distributor<Packet> for Addressee {
    fn partition<T: Clone, P: Push<Message<T, Packet>>>(
        &mut self,
        packet: &mut Packet,
        stamp: &Stamp<T>,
        pushers: &mut [P],
    ) {
        let to = packet.to as usize;
        Message::push_at(packet, stamp.clone(), &mut pushers[to]);
    }

    fn flush<T: Clone, P: Push<Message<T, Packet>>>(&mut self, _: &Stamp<T>, _: &mut [P]) {}
}

/// A packet, and the epoch in which it was sent.
pub(super) struct Delivery {
    pub(super) epoch: u64,
    pub(super) packet: Packet,
}

/// The end where one worker sends. Dropping it says that it has sent all.
pub(super) struct Sender {
    me: u32,
    input: InputHandle<u64, Packets>,
}

/// The end where one worker receives.
pub(super) struct Receiver {
    inbox: Rc<RefCell<Vec<Delivery>>>,
    probe: ProbeHandle<u64>,
}

/// Adds a dataflow of this name. All workers open their channels in the same order.
pub(super) fn open(worker: &mut Worker, name: &str) -> (Sender, Receiver) {
    let mut input = InputHandle::new();
    let receiver = Receiver { inbox: Rc::default(), probe: ProbeHandle::new() };
    worker.dataflow_named::<u64, _, _>(name, |scope| {
        let inbox = Rc::clone(&receiver.inbox);
        let pact = DistributorPact(|_| Addressee);
        let arrivals = input.to_stream(scope).unary::<Packets, _, _, _>(pact, "Inbox", |_, _| {
            move |input, _| {
                input.for_each(|epoch, packet: &mut Packet| {
                    let epoch = *epoch.stamp().least().expect("a packet has a time");
                    inbox.borrow_mut().push(Delivery { epoch, packet: std::mem::take(packet) });
                });
            }
        });
        arrivals.probe_with(&receiver.probe);
    });
    (Sender { me: worker.index() as u32, input }, receiver)
}

impl Sender {
    pub(super) fn epoch(&self) -> u64 {
        *self.input.time()
    }

    /// Sends a packet in the current epoch, unless it is empty.
    pub(super) fn send(&mut self, to: usize, packet: Packet) {
        self.input.send_batch(&mut Packet { from: self.me, to: to as u32, ..packet });
    }

    pub(super) fn next_epoch(&mut self) {
        self.input.advance_to(self.epoch() + 1);
    }
}

impl Receiver {
    /// The first epoch of which more may still arrive, or `None` once all workers have sent all.
    pub(super) fn open_epoch(&self) -> Option<u64> {
        self.probe.with_frontier(|frontier| frontier.first().copied())
    }

    /// Takes the packets of the epochs before `end`, in the order of their epochs and then of their senders.
    pub(super) fn take_before(&self, end: u64) -> Vec<Delivery> {
        let mut taken: Vec<_> = self.inbox.borrow_mut().extract_if(.., |held| held.epoch < end).collect();
        taken.sort_by_key(|delivery| (delivery.epoch, delivery.packet.from));
        taken
    }

    /// A test of whether anything of an epoch before `end` may still arrive.
    pub(super) fn awaits(&self, end: u64) -> impl Fn() -> bool + use<> {
        let probe = self.probe.clone();
        move || probe.less_than(&end)
    }
}
