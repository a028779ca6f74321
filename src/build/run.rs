//! What one worker carries through all stages of a build, and the commit that ends it.

use super::stages::Stages;
use super::write::Writer;
use super::{commit, summary};
use crate::base::error::Result;
use crate::base::options::Options;
use crate::base::progress::Progress;
use crate::build::cluster::peak_memory;
use crate::build::engine::mesh::Mesh;
use crate::store::{Destination, Info};

/// One worker's run of the job.
pub(super) struct Run<'a, 'w> {
    pub(super) mesh: &'a mut Mesh<'w>,
    pub(super) options: &'a Options,
    pub(super) stages: Stages<'a>,
    pub(super) writer: Writer<'a>,
    /// The manifest so far. Each stage adds its counts, alike on all workers.
    pub(super) info: Info,
}

impl<'a, 'w> Run<'a, 'w> {
    pub(super) fn begin(
        mesh: &'a mut Mesh<'w>,
        destination: &'a Destination,
        options: &'a Options,
        lowest_s: u32,
        progress: &'a dyn Progress,
    ) -> Result<Self> {
        let build_id = commit::begin(mesh, destination)?;
        Ok(Run {
            stages: Stages::new(mesh, progress),
            writer: Writer { destination, worker: mesh.me(), build_id, shards: Vec::new() },
            info: summary::empty(options, lowest_s),
            options,
            mesh,
        })
    }

    /// Ends the current stage, and begins one of `total` units of work.
    pub(super) fn stage(&mut self, name: &'static str, total: u64) -> Result<()> {
        self.stages.begin(self.mesh, name, total)
    }

    /// Adds every worker's `warnings` to the manifest, each once.
    pub(super) fn warn(&mut self, warnings: Vec<String>) -> Result<()> {
        for warning in self.mesh.gather(&warnings)?.into_iter().flatten() {
            if !self.info.warnings.contains(&warning) {
                self.info.warnings.push(warning);
            }
        }
        Ok(())
    }

    /// Completes the manifest, and makes the shards an oracle.
    pub(super) fn commit(self) -> Result<Info> {
        let Run { mesh, stages, writer, mut info, .. } = self;
        info.stages = stages.finish(mesh)?;
        info.peak_memory_bytes = mesh.gather(&peak_memory())?.into_iter().step_by(mesh.threads()).collect();
        info.shards = mesh.gather(&writer.shards)?.concat();
        commit::finish(mesh, writer.destination, &writer.shards, &info)?;
        Ok(info)
    }
}
