//! Marks where each stage begins: for the progress bar, the log and the manifest's report.

use std::time::Instant;

use crate::base::error::Result;
use crate::base::progress::Progress;
use crate::build::engine::mesh::{Mesh, Traffic};
use crate::store::{StageReport, WorkerReport};

/// One worker's record of the stages so far.
pub(super) struct Stages<'a> {
    progress: &'a dyn Progress,
    /// Whether this worker speaks for its process.
    speaks: bool,
    done: Vec<(&'static str, WorkerReport)>,
    /// Its name, its start, and the processor time before it.
    current: Option<(&'static str, Instant, Option<f64>)>,
}

impl<'a> Stages<'a> {
    pub(super) fn new(mesh: &Mesh, progress: &'a dyn Progress) -> Self {
        Stages { progress, speaks: mesh.leads_process(), done: Vec::new(), current: None }
    }

    /// Ends the current stage, and begins one of `total` units.
    pub(super) fn begin(&mut self, mesh: &mut Mesh, name: &'static str, total: u64) -> Result<()> {
        self.end(mesh)?;
        if self.speaks {
            tracing::info!(stage = name, "stage started");
            self.progress.stage(name, total);
        }
        mesh.barrier()?;
        mesh.traffic = Traffic::default();
        self.current = Some((name, Instant::now(), thread_seconds()));
        Ok(())
    }

    /// Counts units that all workers do together.
    pub(super) fn advance(&self, units: u64) {
        if self.speaks {
            self.progress.advance(units);
        }
    }

    fn end(&mut self, mesh: &mut Mesh) -> Result<()> {
        let Some((name, start, before)) = self.current.take() else { return Ok(()) };
        mesh.barrier()?;
        let seconds = start.elapsed().as_secs_f64();
        let Traffic { records, bytes, waiting } = mesh.traffic;
        let waiting_seconds = waiting.as_secs_f64();
        let processor_seconds = thread_seconds().zip(before).map(|(now, before)| now - before);
        self.done.push((
            name,
            WorkerReport {
                seconds,
                waiting_seconds,
                processor_seconds,
                records_sent: records,
                bytes_sent: bytes,
            },
        ));
        if self.speaks {
            tracing::info!(stage = name, seconds, "stage finished");
        }
        Ok(())
    }

    /// Ends the last stage, and returns what each cost every worker.
    pub(super) fn finish(mut self, mesh: &mut Mesh) -> Result<Vec<StageReport>> {
        self.end(mesh)?;
        let all = mesh.gather(&self.done.iter().map(|stage| stage.1).collect::<Vec<_>>())?;
        let report = |(at, (name, _)): (usize, &(&str, _))| StageReport {
            name: name.to_string(),
            workers: all.iter().map(|worker| worker[at]).collect(),
        };
        Ok(self.done.iter().enumerate().map(report).collect())
    }
}

/// The processor time of this thread so far, on Linux.
fn thread_seconds() -> Option<f64> {
    let statistics = std::fs::read_to_string("/proc/thread-self/schedstat").ok()?;
    let nanoseconds: f64 = statistics.split(' ').next()?.parse().ok()?;
    Some(nanoseconds / 1e9)
}
