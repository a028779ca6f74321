//! This process's connections to all the others, from the rendezvous to the farewell.

use std::any::Any;
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use timely::communication::allocator::ProcessBuilder;
use timely::communication::allocator::zero_copy::initialize::initialize_networking_from_sockets;
use timely::communication::{AllocatorBuilder, Hooks};

use super::alarm::Alarm;
use super::handshake::Readiness;
use super::hosts::Cluster;
use super::link::Link;
use super::peer::Peer;
use super::rendezvous::meet;
use crate::base::error::Error;
use crate::base::progress::Progress;

/// How long to wait for the peers' last words. Closing at once could reset a connection and lose ours.
const FAREWELL: Duration = Duration::from_secs(1);

/// How many spent buffers each connection keeps. Timely's default is all, which holds on to a burst's memory.
const SPARE_BUFFERS: usize = 0;

/// The other processes. Dropping it tells them that this one is done, or why it has failed.
pub(super) struct Network {
    process: usize,
    peers: Vec<Peer>,
    alarm: Alarm,
    workers_stopped: Arc<OnceLock<()>>,
}

impl Network {
    /// Meets all other processes, unless it raises the alarm.
    pub(super) fn join(cluster: &Cluster, readiness: Readiness, alarm: &Alarm) -> Self {
        let peers = meet(cluster, readiness, alarm);
        Network { process: cluster.process, peers, alarm: alarm.clone(), workers_stopped: Arc::default() }
    }

    /// Hands the data connections to timely: its channels for each worker, and its network threads.
    pub(super) fn channels(
        &self,
        workers: usize,
    ) -> Result<(Vec<AllocatorBuilder>, Box<dyn Any + Send>), String> {
        let link =
            |peer: &Peer| Some(Link::new(peer.sockets(), self.alarm.clone(), self.workers_stopped.clone()));
        let mut links: Vec<_> = self.peers.iter().map(link).collect();
        links.insert(self.process, None);
        let mut hooks = Hooks::default();
        hooks.refill.limit = Some(SPARE_BUFFERS);
        let local = ProcessBuilder::new_typed_vector(workers, hooks.refill.clone(), None);
        let (builders, threads) =
            initialize_networking_from_sockets(local, links, self.process, workers, hooks)
                .map_err(|error| error.to_string())?;
        Ok((builders.into_iter().map(AllocatorBuilder::Tcp).collect(), Box::new(threads)))
    }

    /// If the alarm is raised, tells every peer why.
    pub(super) fn spread_alarm(&self) {
        if self.alarm.is_raised() {
            let message = self.alarm.message();
            self.peers.iter().for_each(|peer| peer.take_leave(Some(&message)));
        }
    }

    /// Lets the network threads end, even on a broken connection. Every worker must have stopped.
    pub(super) fn release(&self) {
        let _ = self.workers_stopped.set(());
    }
}

impl Drop for Network {
    fn drop(&mut self) {
        self.spread_alarm();
        self.peers.iter().for_each(|peer| peer.take_leave(None));
        let start = Instant::now();
        while !self.peers.iter().all(Peer::has_left) && start.elapsed() < FAREWELL {
            std::thread::sleep(Duration::from_millis(1));
        }
    }
}

/// For a process that fails before it can join: tells the others why, so that they do not wait for it.
pub(crate) fn withdraw(cluster: Option<&Cluster>, cause: Error, progress: Arc<dyn Progress>) -> Error {
    let Some(Ok(cluster)) = cluster.map(Cluster::prepared) else { return cause };
    if matches!(cause, Error::InvalidOption(_)) {
        return cause;
    }
    let alarm = Alarm::new(progress, Some(cluster.name(cluster.process)));
    alarm.raise(cause);
    drop(Network::join(&cluster, Readiness::Failure(alarm.message()), &alarm));
    alarm.take()
}
