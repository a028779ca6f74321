//! Makes the labels of all levels for one set of options, and measures how good they are. It writes nothing.

use std::rc::Rc;

use super::judge::Verdict;
use super::lanes::{self, Lanes};
use super::pivots::{self, Material};
use super::pruned::Pruned;
use crate::engine::components::Components;
use crate::engine::ids::{Component, Per};
use crate::engine::level::Level;
use crate::engine::mesh::Mesh;
use crate::error::Result;
use crate::labels::{Calibration, PivotLevel};
use crate::landmarks::cover::{Contents, OUTSIDE};
use crate::landmarks::{self, Incidences, Landmarks};
use crate::options::Options;
use crate::pipeline::probes::sample::Errors;
use crate::pipeline::probes::training::{Findings, Training};
use crate::pipeline::probes::trial::Trial;
use crate::pipeline::probes::vertices::Incidence;
use crate::store::Info;

/// What labels need of the hypergraph, which the overlaps stage uses up.
pub(crate) struct Kept {
    /// If the assignment weighs components by their vertices.
    pub(super) incidences: Option<Incidences>,
    /// If there may be pivots.
    pub(super) contents: Option<Contents>,
    pub(super) sampled: Vec<Incidence>,
}

pub(super) struct Labeller<'a> {
    pub(super) levels: &'a [Rc<Level>],
    pub(super) components: &'a [Components],
    pub(super) kept: &'a Kept,
    /// The hyperedges of the whole hypergraph.
    pub(super) hyperedges: u32,
    /// With their assignment and selection as they apply.
    pub(super) options: Options,
}

/// The landmarks and pivots of one level.
pub(super) struct Chosen {
    landmarks: Landmarks,
    pruned: Option<(Pruned, Verdict)>,
}

/// One worker's labels of one level, and what the manifest says of all workers'.
pub(crate) struct Labelled {
    /// For each component, a bound on its distances.
    pub(crate) max_distances: Per<Component, u32>,
    pub(crate) lanes: Lanes,
    pub(crate) pruned: Option<(Pruned, PivotLevel)>,
    calibration: Calibration,
    landmarks: u64,
    entries: u64,
    /// The hyperedges that have an s-neighbour.
    members: u64,
    errors: Errors,
}

impl Labeller<'_> {
    /// Chooses landmarks, and pivots with their marks. `advance` is told the cost of each level that is done.
    pub(super) fn choose(&self, mesh: &mut Mesh, advance: &dyn Fn(u64)) -> Result<Vec<Chosen>> {
        let Labeller { levels, components, kept, hyperedges, ref options } = *self;
        let entries = u64::from(options.budget) * u64::from(hyperedges);
        let lanes =
            landmarks::assign(mesh, levels, components, kept.incidences.clone(), hyperedges, options)?;
        let mut left = entries;
        let mut searched = Vec::new();
        let mut judges = Vec::new();
        for ((level, components), mut lanes) in levels.iter().zip(components).zip(lanes) {
            let mut pruned = None;
            if let Some(contents) = &kept.contents {
                let fair_share = entries / levels.len() as u64;
                let material = Material { contents, incidences: &kept.sampled, options, fair_share };
                if let Some((labels, judge)) = pivots::search(mesh, level, components, &mut lanes, &material)?
                {
                    pruned = Some(labels);
                    judges.push(judge);
                }
            }
            left -= lane_entries(mesh, components, &lanes)?;
            searched.push((landmarks::select(mesh, level, components, lanes, options)?, pruned));
            advance(level.cost);
        }
        let labels = Vec::from_iter(searched.iter().filter_map(|(_, pruned)| pruned.as_ref()));
        let mut verdicts = pivots::settle(mesh, &judges, &labels, left)?.into_iter();
        let chosen = |(landmarks, pruned): (Landmarks, Option<Pruned>)| Chosen {
            landmarks,
            pruned: pruned.and_then(|pruned| Some((pruned, verdicts.next()?))),
        };
        Ok(searched.into_iter().map(chosen).collect())
    }

    /// Searches from the landmarks, calibrates their estimator and measures its error.
    pub(super) fn label(
        &self,
        mesh: &mut Mesh,
        chosen: Vec<Chosen>,
        advance: &dyn Fn(u64),
    ) -> Result<Vec<Labelled>> {
        let mut labelled = Vec::new();
        let mut findings = Vec::new();
        let mut trials = Vec::new();
        for (at, chosen) in chosen.into_iter().enumerate() {
            let (level, found, trial) = self.label_level(mesh, at, chosen)?;
            labelled.push(level);
            findings.push(found);
            trials.push(trial);
            advance(self.levels[at].cost);
        }
        // The levels' findings lie on different workers, which now fit side by side.
        let mut fitted =
            mesh.gather(&findings.into_iter().map(Findings::fit).collect::<Vec<Calibration>>())?;
        for (at, (level, trial)) in labelled.iter_mut().zip(trials).enumerate() {
            level.calibration = std::mem::take(&mut fitted[at % mesh.peers()][at]);
            level.errors = level.errors + trial.errors(&level.calibration.edge);
        }
        Ok(labelled)
    }

    fn label_level(&self, mesh: &mut Mesh, at: usize, chosen: Chosen) -> Result<(Labelled, Findings, Trial)> {
        let (level, components, options) = (&self.levels[at], &self.components[at], &self.options);
        let Chosen { landmarks, pruned } = chosen;
        let mut training =
            Training::new(mesh, level, components, &landmarks.lanes, &self.kept.sampled, options)?;
        let sources = [&landmarks.sources[..], training.sources()].concat();
        let mut observe = |first, distances: &_| training.observe(first, distances);
        let lanes = lanes::label(mesh, level, components, &landmarks.lanes, sources, &mut observe)?;
        let label = |member| lanes.get(member).collect();
        let findings = training.collect(mesh, &label, at % mesh.peers())?;

        let max_distances = landmarks::max_distances(components, options);
        let is_inexact = |component: Component| {
            let has_pivots = pruned.as_ref().is_some_and(|(labels, _)| labels.regions[component] != OUTSIDE);
            !has_pivots && max_distances[component] > landmarks.lanes[component].max(1)
        };
        let trial = Trial::run(mesh, level, components, &is_inexact, &label, options.seed)?;

        let own_landmarks = components.at_home().map(|component| u64::from(landmarks.lanes[component]));
        let mut labelled = Labelled {
            landmarks: mesh.sum(own_landmarks.sum())?,
            entries: lane_entries(mesh, components, &landmarks.lanes)?,
            members: mesh.sum(level.hyperedges.len() as u64)?,
            errors: Errors::default(),
            calibration: Calibration::default(),
            pruned: None,
            max_distances,
            lanes,
        };
        if let Some((labels, verdict)) = pruned {
            labelled.landmarks += verdict.landmarks;
            labelled.entries += verdict.entries;
            labelled.errors = verdict.errors;
            labelled.pruned = Some((labels, verdict.pivots));
        }
        Ok((labelled, findings, trial))
    }
}

/// The entries that `lanes` take on all workers.
fn lane_entries(mesh: &mut Mesh, components: &Components, lanes: &Per<Component, u32>) -> Result<u64> {
    let entries = |component| u64::from(lanes[component]) * u64::from(components.sizes[component]);
    mesh.sum(components.at_home().map(entries).sum())
}

/// Adds the levels from 1 up to a manifest that has no labels yet.
pub(super) fn record(info: &mut Info, levels: &[Labelled]) {
    // More digits than the probes can tell apart would only be noise.
    let rounded = |value: f64| (value * 1e4).round() / 1e4;
    for (at, level) in levels.iter().enumerate() {
        let summary = &mut info.levels[at];
        summary.landmarks = level.landmarks;
        summary.label_entries = level.entries;
        summary.expected_error = Some(rounded(level.errors.steps / level.members as f64));
        summary.exact_share = Some(rounded((1.0 - level.errors.misses / level.members as f64).max(0.0)));
        info.landmarks += level.landmarks;
        info.label_entries += level.entries;
        info.calibration[at] = level.calibration.clone();
        info.pivots.push(level.pruned.as_ref().map(|(_, pivots)| pivots.clone()));
    }
}
