//! The build: one timely job, which every worker runs on its own share of the data.
//!
//! ```text
//! inputs ─ read ─ index ─ overlaps ─ components ─ landmarks ─ labels ─ write ─ Parquet shards
//! ```
//!
//! One worker is the same job with one peer. `docs/architecture.md` explains each stage.

pub(crate) mod audit;
mod builder;
pub(crate) mod cluster;
mod commit;
mod components;
pub(crate) mod engine;
mod filters;
mod hypergraph;
pub(crate) mod index;
mod inspect;
mod labelling;
mod landmarks;
mod load;
pub(crate) mod naming;
mod overlap_stage;
mod pivots;
mod read;
mod regions;
mod run;
mod stages;
mod summary;
mod twins;
mod update;
mod write;

use std::sync::Arc;

pub use builder::Build;
pub use inspect::Inspection;
use run::Run;
pub use update::Update;

use crate::base::error::Result;
use crate::base::message::Message;
use crate::base::options::Options;
use crate::base::progress::Progress;
use crate::build::engine::mesh::Mesh;
use crate::input::Plan;
use crate::store::{Destination, Info};

/// What the workers of one process share.
struct Job {
    /// What was asked for, from which a question about the input tries other readings.
    build: Build,
    workers: usize,
    /// The (what, value) pairs that all processes of a cluster must agree on.
    terms: Vec<(Message, String)>,
    /// In an update, the input that the oracle came from.
    earlier: Option<Plan>,
    plan: Plan,
    destination: Destination,
    options: Options,
    progress: Arc<dyn Progress>,
}

impl Job {
    /// One worker's whole build.
    fn run(&self, mesh: &mut Mesh) -> Result<Info> {
        let lowest_s = self.build.exact_from.unwrap_or(1);
        let mut run = Run::begin(mesh, &self.destination, &self.options, lowest_s, &*self.progress)?;
        let part = read::stage(&mut run, self.earlier.as_ref(), &self.plan, &*self.progress)?;
        let hypergraph = index::stage(&mut run, part)?;
        let partition = hypergraph.hyperedges.partition.clone();
        let has_labels = self.build.exact_from.is_none();
        let kept = if has_labels { labelling::keep(&mut run, &hypergraph)? } else { Default::default() };
        let levels = overlap_stage::stage(&mut run, hypergraph)?;
        let components = components::stage(&mut run, &levels, &partition)?;
        let labelled = match has_labels {
            true => labelling::stages(&mut run, levels, &components, &kept)?,
            false => labelling::components_alone(levels, &components, run.options),
        };
        labelling::write(&mut run, components, labelled, kept, &partition)?;
        run.commit()
    }
}
