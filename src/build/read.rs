//! The read stage: each worker reads its own files or byte ranges.

use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::audit::{audit, audit_joined, settle_times};
use super::naming::name_types;
use super::run::Run;
use super::update;
use crate::base::error::{Error, Result};
use crate::base::progress::Progress;
use crate::build::engine::memory;
use crate::build::engine::mesh::Mesh;
use crate::input::{Part, Plan};

/// After so many bytes of input a worker makes sure that there is memory for more.
const LOOK_EVERY: u64 = 4 << 20;

/// Reads `plan`, and in an update the `earlier` input too.
pub(super) fn stage(
    run: &mut Run,
    earlier: Option<&Plan>,
    plan: &Plan,
    progress: &dyn Progress,
) -> Result<Part> {
    let processes = run.mesh.peers() / run.mesh.threads();
    run.stage("read", (earlier.map_or(0, Plan::bytes) + plan.bytes()) / processes as u64)?;
    let mut part = read(run.mesh, plan, progress)?;
    audit(run.mesh, &part, plan, earlier.is_none())?;
    part.doubted = None;

    let earlier_origin = earlier.and_then(Plan::sole_oracle).map(|info| &info.origin);
    let rows = run.mesh.sum(part.hyperedges.len() as u64)?;
    run.info.origin = update::origin(earlier_origin, plan, rows, run.options.dual);
    if let Some(earlier) = earlier {
        let old = read(run.mesh, earlier, progress)?;
        part = update::join(run.mesh, old, part, earlier_origin.and_then(|origin| origin.next_position))?;
        if !run.info.origin.has_true_ids {
            audit_joined(run.mesh, &part, plan)?;
        }
    }
    settle_times(run.mesh, &mut part, plan, true)?;
    // The oracle's own hyperedges outside the window were not read.
    let is_outside = |&(_, time): &(u32, _)| !part.times.window.holds(time);
    if earlier.is_some() && run.mesh.any(part.times.entries.iter().any(is_outside))? {
        let ends = [("since", &plan.options().since), ("until", &plan.options().until)];
        let ends =
            Vec::from_iter(ends.iter().filter_map(|(end, time)| Some(format!("{end} {}", time.as_ref()?))));
        part.warnings.push(format!(
            "some new hyperedges are left out, as the oracle keeps those {}",
            ends.join(" and ")
        ));
    }

    run.warn([plan.warnings(), part.warnings.clone()].concat())?;
    [run.info.hyperedge_names, run.info.vertex_names] = name_types(run.mesh, &part, run.options.dual)?;
    run.info.input = earlier.into_iter().chain([plan]).flat_map(Plan::description).collect();
    run.info.input.push(format!("rows skipped: {}", run.mesh.sum(part.skipped_rows)?));
    Ok(part)
}

fn read(mesh: &Mesh, plan: &Plan, progress: &dyn Progress) -> Result<Part> {
    let watch = Watch { progress, bytes: AtomicU64::new(0), shortage: Mutex::new(None) };
    let part = plan.read(mesh.me(), mesh.peers(), &watch);
    match watch.shortage.into_inner() {
        Ok(Some(shortage)) => Err(shortage),
        _ => part,
    }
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
            && let Err(error) = memory::check(memory::too_large)
            && let Ok(mut shortage) = self.shortage.lock()
        {
            *shortage = Some(error);
        }
    }

    fn cancelled(&self) -> bool {
        self.progress.cancelled() || self.shortage.lock().is_ok_and(|shortage| shortage.is_some())
    }
}
