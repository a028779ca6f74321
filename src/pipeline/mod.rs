//! The build: one timely job, which every worker runs on its own share of the data.
//!
//! ```text
//! inputs ─ read ─ index ─ overlaps ─ components ─ landmarks ─ labels ─ write ─ Parquet shards
//! ```
//!
//! One worker is the same job with one peer. `docs/architecture.md` explains each stage.

pub(crate) mod audit;
mod build;
mod commit;
mod components;
mod hypergraph;
pub(crate) mod index;
mod inspect;
mod labels;
mod load;
mod naming;
mod overlaps;
mod probes;
mod read;
mod run;
mod stages;
mod summary;
mod twins;
mod write;

use std::sync::Arc;

pub use build::Build;
pub use inspect::Inspection;
use run::Run;

use crate::engine::mesh::Mesh;
use crate::error::Result;
use crate::input::Plan;
use crate::options::Options;
use crate::progress::Progress;
use crate::store::{Destination, Info};

/// What the workers of one process share.
struct Job {
    plan: Plan,
    destination: Destination,
    options: Options,
    progress: Arc<dyn Progress>,
}

impl Job {
    /// One worker's whole build.
    fn run(&self, mesh: &mut Mesh) -> Result<Info> {
        let mut run = Run::begin(mesh, &self.destination, &self.options, &*self.progress)?;
        let part = read::stage(&mut run, &self.plan, &*self.progress)?;
        let hypergraph = index::stage(&mut run, part)?;
        let partition = hypergraph.hyperedges.partition.clone();
        let kept = labels::keep(&mut run, &hypergraph)?;
        let levels = overlaps::stage(&mut run, hypergraph)?;
        let components = components::stage(&mut run, &levels, &partition)?;
        let labelled = labels::stages(&mut run, levels, &components, &kept)?;
        labels::write(&mut run, components, labelled, kept, &partition)?;
        run.commit()
    }
}
