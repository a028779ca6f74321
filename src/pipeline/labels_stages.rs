//! The stages from the components on: landmarks, labels and write.

use std::rc::Rc;

use super::hypergraph::Hypergraph;
use super::probes::{self, Findings, Probes};
use super::run::Run;
use super::write::labels::{self as write_labels, Labelled};
use super::{labels, summary};
use crate::engine::components::Components;
use crate::engine::level::Level;
use crate::engine::partition::Partition;
use crate::error::Result;
use crate::labels::Calibration;
use crate::landmarks::{self, Incidences, Landmarks};

/// What these stages need of the hypergraph, which the overlaps stage uses up.
pub(super) struct Kept {
    incidences: Option<Incidences>,
    sampled: Vec<[u32; 2]>,
}

/// The landmarks of each level.
pub(super) struct Chosen {
    landmarks: Vec<Landmarks>,
    sampled: Vec<[u32; 2]>,
}

pub(super) fn keep(run: &mut Run, hypergraph: &Hypergraph) -> Result<Kept> {
    let hyperedges = &hypergraph.hyperedges;
    let incidences = landmarks::weighs_vertices(run.options)
        .then(|| Incidences { first: hyperedges.partition.own().start, rows: hyperedges.rows.clone() });
    Ok(Kept { incidences, sampled: probes::sample_vertices(run.mesh, hypergraph, run.options)? })
}

pub(super) fn landmarks(
    run: &mut Run,
    levels: &[Rc<Level>],
    components: &[Components],
    kept: Kept,
) -> Result<Chosen> {
    run.stage("landmarks", levels.iter().map(|level| level.cost).sum())?;
    let hyperedges = run.info.hyperedges as u32;
    let lanes = landmarks::assign(run.mesh, levels, components, kept.incidences, hyperedges, run.options)?;
    let mut chosen = Vec::new();
    for ((level, components), lanes) in levels.iter().zip(components).zip(lanes) {
        let landmarks = landmarks::select(run.mesh, level, components, lanes, run.options)?;
        summary::count_landmarks(run.mesh, &mut run.info, level.s, components, &landmarks)?;
        chosen.push(landmarks);
        run.stages.advance(level.cost);
    }
    Ok(Chosen { landmarks: chosen, sampled: kept.sampled })
}

pub(super) fn labels(
    run: &mut Run,
    levels: Vec<Rc<Level>>,
    components: Vec<Components>,
    chosen: Chosen,
) -> Result<Vec<Labelled>> {
    run.stage("labels", levels.iter().map(|level| level.cost).sum())?;
    let mesh = &mut *run.mesh;
    let mut labelled = Vec::new();
    let mut findings = Vec::new();
    for ((level, components), landmarks) in levels.into_iter().zip(components).zip(chosen.landmarks) {
        let mut probes = Probes::new(mesh, (&level, &components, &landmarks), &chosen.sampled, run.options)?;
        let labels = labels::label(mesh, &level, &components, &landmarks, &mut probes)?;
        findings.push(probes.collect(mesh, &labels, findings.len() % mesh.peers())?);
        let max_distances = landmarks::max_distances(&components, run.options);
        labelled.push(Labelled { hyperedges: level.hyperedges.clone(), components, max_distances, labels });
        run.stages.advance(level.cost);
    }
    let mut fitted = mesh.gather(&findings.into_iter().map(Findings::fit).collect::<Vec<Calibration>>())?;
    for (at, calibration) in run.info.calibration.iter_mut().enumerate().take(labelled.len()) {
        *calibration = std::mem::take(&mut fitted[at % mesh.peers()][at]);
    }
    Ok(labelled)
}

pub(super) fn write(run: &mut Run, labelled: Vec<Labelled>, partition: &Partition) -> Result<()> {
    run.stage("write", labelled.len() as u64)?;
    write_labels::write(&mut run.writer, run.mesh, partition, labelled, || run.stages.advance(1))
}
