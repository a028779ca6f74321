//! One thread for each timely worker, and the calling thread to watch over them.
//!
//! Timely's own `execute` waits for ever on a sibling that has failed, and lets a panic poison the queues
//! of the others. Here a failure or a panic raises the [`Alarm`], and each worker drops its dataflows.

use std::any::Any;
use std::sync::Arc;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use timely::execute::execute_from;
use timely::worker::Worker;
use timely::{CommunicationConfig, WorkerConfig};

use super::alarm::{Alarm, TICK};
use super::handshake::Readiness;
use super::hosts::Cluster;
use super::network::Network;
use crate::base::error::{Error, Result};
use crate::base::message::{Message, message, option};
use crate::base::panics::catch_panic;
use crate::base::progress::Progress;

/// How long a worker has to notice the alarm. One that is stuck in a system call is then left behind.
const GRACE: Duration = Duration::from_secs(8);

/// What a worker returns. Its type is hidden, so that the threads and their channels are compiled once for all jobs.
type Outcome = Box<dyn Any + Send>;
type Job = Box<dyn Fn(&mut Worker, &Alarm) -> Result<Outcome> + Send + Sync>;

/// Runs `job` on each of this process's workers, and returns their results in order.
///
/// `terms` are the (what, value) pairs that all processes of `cluster` must agree on.
pub(crate) fn run<T: Send + 'static>(
    workers: usize,
    cluster: Option<&Cluster>,
    terms: Vec<(Message, String)>,
    progress: Arc<dyn Progress>,
    job: impl Fn(&mut Worker, &Alarm) -> Result<T> + Send + Sync + 'static,
) -> Result<Vec<T>> {
    let job: Job = Box::new(move |worker, alarm| Ok(Box::new(job(worker, alarm)?)));
    let outcomes = run_any(workers, cluster, terms, progress, job)?;
    Ok(outcomes.into_iter().map(|outcome| *outcome.downcast().expect("the job returned it")).collect())
}

fn run_any(
    workers: usize,
    cluster: Option<&Cluster>,
    terms: Vec<(Message, String)>,
    progress: Arc<dyn Progress>,
    job: Job,
) -> Result<Vec<Outcome>> {
    let cluster = cluster.map(Cluster::prepared).transpose()?;
    let cluster = cluster.as_ref();
    let alarm = Alarm::new(progress, cluster.map(|cluster| cluster.name(cluster.process)));
    let network =
        cluster.map(|cluster| Network::join(cluster, Readiness::new(cluster, workers, terms), &alarm));
    let results = alarm.check().ok().and_then(|()| {
        supervise(workers, network.as_ref(), &alarm, job).unwrap_or_else(|error| {
            alarm.raise(Error::Cluster(message!(
                "cannot start {workers} workers: {error}; lower {}",
                option("workers")
            )));
            None
        })
    });
    drop(network);
    results.ok_or_else(|| alarm.take())
}

/// Starts the workers and waits for them. There are results unless the alarm stopped a worker.
fn supervise(
    workers: usize,
    network: Option<&Network>,
    alarm: &Alarm,
    job: Job,
) -> Result<Option<Vec<Outcome>>, String> {
    let (channels, network_threads) = match network {
        Some(network) => network.channels(workers)?,
        None if workers == 1 => CommunicationConfig::Thread.try_build()?,
        None => CommunicationConfig::Process(workers).try_build()?,
    };
    let (report, reports) = mpsc::channel();
    let body = {
        let alarm = alarm.clone();
        move |worker: &mut Worker| {
            let _ = report.send((worker.index() % workers, work(worker, &alarm, &job)));
        }
    };
    let threads = execute_from(channels, network_threads, WorkerConfig::default(), body)?;

    let mut results: Vec<Option<Outcome>> = (0..workers).map(|_| None).collect();
    let mut raised = None;
    loop {
        let report = reports.recv_timeout(TICK);
        if alarm.check().is_err() {
            network.inspect(|network| network.spread_alarm());
            raised.get_or_insert_with(Instant::now);
        }
        match report {
            Ok((index, result)) => results[index] = result,
            Err(RecvTimeoutError::Disconnected) => break,
            Err(RecvTimeoutError::Timeout) if raised.is_some_and(|at| at.elapsed() > GRACE) => {
                // Dropping the handles would wait for the threads.
                std::mem::forget(threads);
                return Ok(None);
            }
            Err(RecvTimeoutError::Timeout) => {}
        }
    }
    network.inspect(|network| network.release());
    threads.join();
    Ok(results.into_iter().collect())
}

/// The life of one worker. It has a result unless it raised the alarm.
fn work(worker: &mut Worker, alarm: &Alarm, job: &Job) -> Option<Outcome> {
    let index = worker.index();
    let outcome = catch_panic(|| {
        let result = job(worker, alarm)?;
        while worker.has_dataflows() && alarm.check().is_ok() {
            worker.step_or_park(Some(TICK));
        }
        Ok(result)
    });
    let bug =
        |panic| Error::Cluster(message!("worker {index} hit a bug in hyperdist: {panic}; please report it"));
    let result = outcome.unwrap_or_else(|panic| Err(bug(panic))).map_err(|cause| alarm.raise(cause)).ok();
    for dataflow in worker.installed_dataflows() {
        // An operator that panicked may do so again as it is dropped, and the first cause is already kept.
        let _ = catch_panic(|| worker.drop_dataflow(dataflow));
    }
    result
}
