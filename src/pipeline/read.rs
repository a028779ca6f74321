//! The read stage: each worker reads its own files or byte ranges.

use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::audit::audit;
use super::run::Run;
use crate::engine::memory;
use crate::error::{Error, Result};
use crate::input::{Part, Plan};
use crate::progress::Progress;

/// After so many bytes of input a worker makes sure that there is memory for more.
const LOOK_EVERY: u64 = 4 << 20;

pub(super) fn stage(run: &mut Run, plan: &Plan, progress: &dyn Progress) -> Result<Part> {
    let processes = run.mesh.peers() / run.mesh.threads();
    run.stage("read", plan.bytes() / processes as u64)?;
    let watch = Watch { progress, bytes: AtomicU64::new(0), shortage: Mutex::new(None) };
    let part = plan.read(run.mesh.me(), run.mesh.peers(), &watch);
    if let Ok(Some(shortage)) = watch.shortage.into_inner() {
        return Err(shortage);
    }
    let mut part = part?;
    audit(run.mesh, &mut part, plan.options())?;
    run.warn([plan.warnings(), part.warnings.clone()].concat())?;
    let [hyperedge_names, vertex_names] = plan.name_types();
    (run.info.hyperedge_names, run.info.vertex_names) =
        if run.options.dual { (vertex_names, hyperedge_names) } else { (hyperedge_names, vertex_names) };
    run.info.input = plan.description();
    run.info.input.push(format!("rows skipped: {}", run.mesh.sum(part.skipped_rows)?));
    Ok(part)
}

/// Passes progress on, and stops the reading if memory runs short.
struct Watch<'a> {
    progress: &'a dyn Progress,
    bytes: AtomicU64,
    shortage: Mutex<Option<Error>>,
}

impl Progress for Watch<'_> {
    fn advance(&self, units: u64) {
        self.progress.advance(units);
        let before = self.bytes.fetch_add(units, Relaxed);
        if before / LOOK_EVERY != (before + units) / LOOK_EVERY
            && let Err(error) = memory::require(0, memory::TOO_LARGE)
            && let Ok(mut shortage) = self.shortage.lock()
        {
            *shortage = Some(error);
        }
    }

    fn cancelled(&self) -> bool {
        self.progress.cancelled() || self.shortage.lock().is_ok_and(|shortage| shortage.is_some())
    }
}
