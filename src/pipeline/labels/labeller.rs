//! Makes the labels of all levels for one set of options, and measures how good they are. It writes nothing.

use std::rc::Rc;

use super::judge::Judge;
use super::lanes::{self, Lanes};
use super::pivots::{self, Material};
use super::pruned::Pruned;
use crate::engine::components::Components;
use crate::engine::ids::{Component, Member, Per};
use crate::engine::level::Level;
use crate::engine::mesh::Mesh;
use crate::error::Result;
use crate::ids::Hyperedge;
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
    pub(super) components: &'a [Components],
    pub(super) kept: &'a Kept,
    /// The hyperedges of the whole hypergraph.
    pub(super) hyperedges: u32,
    /// With their assignment and selection as they apply.
    pub(super) options: Options,
}

/// What the searches of all levels have found.
#[derive(Default)]
pub(super) struct Searches {
    /// For each level. They have no pivots yet, and no estimator.
    labelled: Vec<Labelled>,
    findings: Vec<Findings>,
    trials: Vec<Trial>,
    /// For the levels that have pivots: the place of each among all, and its marks.
    places: Vec<usize>,
    pivots: Vec<(Pruned, Judge)>,
}

/// One worker's labels of one level, and what the manifest says of all workers'.
pub(crate) struct Labelled {
    /// The id of each member.
    pub(crate) hyperedges: Per<Member, Hyperedge>,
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
    /// Chooses the landmarks and pivots of each level and searches from them. `advance` is told the cost of each level
    /// that is done, and its memory is freed unless the caller has it too.
    pub(super) fn search(
        &self,
        mesh: &mut Mesh,
        levels: Vec<Rc<Level>>,
        advance: &dyn Fn(u64),
    ) -> Result<Searches> {
        let Labeller { components, kept, hyperedges, ref options } = *self;
        let lanes =
            landmarks::assign(mesh, &levels, components, kept.incidences.clone(), hyperedges, options)?;
        let fair_share = self.entries() / levels.len().max(1) as u64;
        let mut searches = Searches::default();
        for (at, (level, mut lanes)) in levels.into_iter().zip(lanes).enumerate() {
            let mut pivots = None;
            if let Some(contents) = &kept.contents {
                let material = Material { contents, incidences: &kept.sampled, options, fair_share };
                pivots = pivots::search(mesh, &level, &components[at], &mut lanes, &material)?;
            }
            let landmarks = landmarks::select(mesh, &level, &components[at], lanes, options)?;
            let pruned = pivots.as_ref().map(|(labels, _)| labels);
            let (labelled, findings, trial) = self.search_lanes(mesh, &level, landmarks, pruned)?;
            searches.labelled.push(labelled);
            searches.findings.push(findings);
            searches.trials.push(trial);
            searches.places.extend(pivots.is_some().then_some(at));
            searches.pivots.extend(pivots);
            advance(level.cost);
        }
        Ok(searches)
    }

    /// Cuts the marks to what the lanes leave of the budget, calibrates the estimators and measures their error.
    pub(super) fn settle(&self, mesh: &mut Mesh, searches: Searches) -> Result<Vec<Labelled>> {
        let Searches { mut labelled, findings, trials, places, mut pivots } = searches;
        let left = self.entries() - labelled.iter().map(|level| level.entries).sum::<u64>();
        let verdicts = pivots::settle(mesh, &mut pivots, left)?;
        for ((at, (labels, _)), verdict) in places.into_iter().zip(pivots).zip(verdicts) {
            let level = &mut labelled[at];
            level.landmarks += verdict.landmarks;
            level.entries += verdict.entries;
            level.errors = verdict.errors;
            level.pruned = Some((labels, verdict.pivots));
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

    /// The whole budget.
    fn entries(&self) -> u64 {
        u64::from(self.options.budget) * u64::from(self.hyperedges)
    }

    /// Searches from the `landmarks` of the components that have no `pruned` labels, and from their probes.
    fn search_lanes(
        &self,
        mesh: &mut Mesh,
        level: &Rc<Level>,
        landmarks: Landmarks,
        pruned: Option<&Pruned>,
    ) -> Result<(Labelled, Findings, Trial)> {
        let at = level.s as usize - 1;
        let (components, options) = (&self.components[at], &self.options);
        let mut training =
            Training::new(mesh, level, components, &landmarks.lanes, &self.kept.sampled, options)?;
        let sources = [&landmarks.sources[..], training.sources()].concat();
        let mut observe = |first, distances: &_| training.observe(first, distances);
        let lanes = lanes::label(mesh, level, components, &landmarks.lanes, sources, &mut observe)?;
        let label = |member| lanes.get(member).collect();
        let findings = training.collect(mesh, &label, at % mesh.peers())?;

        let max_distances = landmarks::max_distances(components, options);
        let is_inexact = |component: Component| {
            let has_pivots = pruned.is_some_and(|labels| labels.regions[component] != OUTSIDE);
            !has_pivots && max_distances[component] > landmarks.lanes[component].max(1)
        };
        let trial = Trial::run(mesh, level, components, &is_inexact, &label, options.seed)?;

        let own_landmarks = components.at_home().map(|component| u64::from(landmarks.lanes[component]));
        let labelled = Labelled {
            hyperedges: level.hyperedges.clone(),
            landmarks: mesh.sum(own_landmarks.sum())?,
            entries: lane_entries(mesh, components, &landmarks.lanes)?,
            members: mesh.sum(level.hyperedges.len() as u64)?,
            errors: Errors::default(),
            calibration: Calibration::default(),
            pruned: None,
            max_distances,
            lanes,
        };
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
