//! The build: one timely job, which every worker runs on its own share of the data.
//!
//! ```text
//! inputs ─ read ─ index ─ overlaps ─ components ─ landmarks ─ labels ─ write ─ Parquet shards
//! ```
//!
//! One worker is the same job with one peer. `docs/architecture.md` explains each stage.

mod build;
mod commit;
pub(crate) mod index;
mod labels;
mod load;
mod naming;
mod overlaps;
mod probes;
mod stages;
mod summary;
mod twins;
mod write;

use std::rc::Rc;
use std::sync::Arc;

pub use build::Build;
use probes::{Findings, Probes};
use stages::Stages;
use write::{Labelled, Writer};

use crate::cluster::peak_memory;
use crate::engine::components;
use crate::engine::level::Level;
use crate::engine::mesh::Mesh;
use crate::error::Result;
use crate::ids::NameType;
use crate::input::Plan;
use crate::labels::Calibration;
use crate::landmarks::{self, Incidences};
use crate::options::Options;
use crate::progress::Progress;
use crate::store::{Destination, FORMAT_VERSION, Info, Layout};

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
        let Job { plan, destination, options, progress } = self;
        let mut stages = Stages::new(mesh, &**progress);
        let build_id = commit::begin(mesh, destination)?;
        let mut writer = Writer { destination, worker: mesh.me(), build_id, shards: Vec::new() };

        stages.begin(mesh, "read", plan.bytes() / (mesh.peers() / mesh.threads()) as u64)?;
        let part = plan.read(mesh.me(), mesh.peers(), &**progress)?;
        let mut warnings = summary::warnings(mesh, [plan.warnings(), part.warnings.clone()].concat())?;
        let skipped = format!("rows skipped: {}", mesh.sum(part.skipped_rows)?);

        stages.begin(mesh, "index", 2)?;
        let mut hypergraph = index::index(mesh, part, options)?;
        stages.advance(1);
        writer.hypergraph(mesh, &hypergraph, options.labels_only)?;
        let (mut summaries, incidences) =
            summary::unconnected(mesh, &hypergraph.hyperedges.rows, options.s_max)?;
        let sampled = probes::sample_vertices(mesh, &hypergraph, options)?;
        let (partition, vertices) =
            (hypergraph.hyperedges.partition.clone(), hypergraph.vertices.partition.clone());
        let layout = Layout {
            hyperedge_block_bits: partition.block_bits,
            vertex_block_bits: vertices.block_bits,
            hyperedges_named: hypergraph.hyperedges.names.take().is_some(),
            vertices_named: hypergraph.vertices.names.take().is_some(),
        };
        if partition.count() == 0 {
            warnings.push("the input has no hyperedges, so the oracle is empty".into());
        }

        let kept = landmarks::weighs_vertices(options)
            .then(|| Incidences { first: partition.own().start, rows: hypergraph.hyperedges.rows.clone() });

        stages.begin(mesh, "overlaps", overlaps::STEPS)?;
        let mut junctions = writer.junctions(mesh, options.labels_only)?;
        let levels =
            overlaps::overlaps(mesh, hypergraph, options.s_max, &mut junctions, &|| stages.advance(1))?;
        writer.shards.extend(junctions.finish()?);
        let levels: Vec<Rc<Level>> = levels.into_iter().map(Rc::new).collect();
        let work: Vec<u64> = levels.iter().map(|level| level.pieces.ids().len() as u64).collect();

        stages.begin(mesh, "components", work.iter().sum())?;
        let mut components = Vec::new();
        for (level, &work) in levels.iter().zip(&work) {
            components.push(components::components(mesh, level, &partition)?);
            stages.advance(work);
        }

        stages.begin(mesh, "landmarks", work.iter().sum())?;
        let mut chosen = Vec::new();
        let lanes = landmarks::assign(mesh, &levels, &components, kept, partition.count(), options)?;
        for (at, lanes) in lanes.into_iter().enumerate() {
            chosen.push(landmarks::select(mesh, &levels[at], &components[at], lanes, options)?);
            summary::complete(mesh, &mut summaries[at], (&levels[at], &components[at], &chosen[at]))?;
            stages.advance(work[at]);
        }

        stages.begin(mesh, "labels", work.iter().sum())?;
        let (mut labelled, mut findings) = (Vec::new(), Vec::new());
        for (at, ((level, components), landmarks)) in
            levels.into_iter().zip(components).zip(chosen).enumerate()
        {
            let mut probes = Probes::new(mesh, (&level, &components, &landmarks), &sampled, options)?;
            let labels = labels::label(mesh, &level, &components, &landmarks, &mut probes)?;
            findings.push(probes.collect(mesh, &labels, at % mesh.peers())?);
            let max_distances = landmarks::max_distances(&components, options);
            labelled.push(Labelled {
                hyperedges: level.hyperedges.clone(),
                components,
                max_distances,
                labels,
            });
            stages.advance(work[at]);
        }
        let fitted = mesh.gather(&findings.into_iter().map(Findings::fit).collect::<Vec<Calibration>>())?;
        let calibration = (0..summaries.len()).map(|at| fitted[at % fitted.len()].get(at).cloned());

        stages.begin(mesh, "write", work.iter().sum())?;
        writer.labels(mesh, &partition, labelled, |at| stages.advance(work[at]))?;
        let info = Info {
            format_version: FORMAT_VERSION,
            hyperedges: partition.count().into(),
            vertices: vertices.count().into(),
            incidences,
            landmarks: summaries.iter().map(|level| level.landmarks).sum(),
            label_entries: summaries.iter().map(|level| level.label_entries).sum(),
            options: options.clone(),
            warnings,
            hyperedge_names: if layout.hyperedges_named { NameType::Text } else { NameType::Integer },
            vertex_names: if layout.vertices_named { NameType::Text } else { NameType::Integer },
            built_by: concat!("hyperdist ", env!("CARGO_PKG_VERSION")).into(),
            input: [plan.description(), vec![skipped]].concat(),
            calibration: calibration.map(Option::unwrap_or_default).collect(),
            levels: summaries,
            stages: stages.finish(mesh)?,
            peak_memory_bytes: mesh.gather(&peak_memory())?.into_iter().step_by(mesh.threads()).collect(),
            layout,
            shards: mesh.gather(&writer.shards)?.concat(),
        };
        commit::finish(mesh, destination, &writer.shards, &info)?;
        Ok(info)
    }
}
