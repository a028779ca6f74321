//! Makes the labels of all levels for one set of options, and measures how good they are. It writes nothing.

use std::rc::Rc;

use super::calibrate::Errors;
use super::cuts::UncutLevel;
use super::lane_rules;
use super::lanes::Lanes;
use super::marks::{self, MarkInputs};
use super::pruned::PrunedLabels;
use super::sampled_vertices::Incidence;
use crate::base::error::Result;
use crate::base::ids::Hyperedge;
use crate::base::options::Options;
use crate::build::engine::components::Components;
use crate::build::engine::ids::{Component, Member, Per};
use crate::build::engine::level::Level;
use crate::build::engine::mesh::Mesh;
use crate::build::landmarks::{self, Incidences, Landmarks};
use crate::build::pivots::Contents;
use crate::build::regions::OUTSIDE;
use crate::labels::{Calibration, PivotLevel};
use crate::store::Info;

/// What labels need of the hypergraph, which the overlaps stage uses up.
#[derive(Default)]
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
    /// For each level, with its lanes alone.
    labelled: Vec<Labelled>,
    /// For the levels that have pivots: the place of each among all, and its marks.
    places: Vec<usize>,
    uncut: Vec<UncutLevel>,
}

/// One worker's labels of one level, and what the manifest says of all workers'.
pub(crate) struct Labelled {
    pub(super) s: u32,
    /// The id of each member.
    pub(super) hyperedges: Per<Member, Hyperedge>,
    /// For each component, a bound on its distances.
    pub(super) max_distances: Per<Component, u32>,
    pub(super) lanes: Lanes,
    pub(super) pruned: Option<(PrunedLabels, PivotLevel)>,
    calibration: Calibration,
    landmarks: u64,
    entries: u64,
    /// The hyperedges that have an s-neighbour.
    members: u64,
    errors: Errors,
}

impl Labelled {
    /// Labels without any distance.
    pub(super) fn bare(level: &Level, components: &Components, options: &Options) -> Labelled {
        Labelled {
            s: level.s,
            hyperedges: level.hyperedges.clone(),
            max_distances: landmarks::max_distances(components, options),
            lanes: Lanes::new(components, &Per::filled(components.len(), 0)),
            pruned: None,
            calibration: Calibration::default(),
            landmarks: 0,
            entries: 0,
            members: 0,
            errors: Errors::default(),
        }
    }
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
            let mut uncut = None;
            if let Some(contents) = &kept.contents {
                let inputs = MarkInputs { contents, sampled: &kept.sampled, options, fair_share };
                uncut = marks::search(mesh, &level, &components[at], &mut lanes, &inputs)?;
            }
            let landmarks = landmarks::select(mesh, &level, &components[at], lanes, options)?;
            let pruned = uncut.as_ref().map(|level| &level.labels);
            searches.labelled.push(self.search_lanes(mesh, &level, landmarks, pruned)?);
            searches.places.extend(uncut.is_some().then_some(at));
            searches.uncut.extend(uncut);
            advance(level.cost);
        }
        Ok(searches)
    }

    /// Cuts the marks to what the lanes leave of the budget.
    pub(super) fn settle(&self, mesh: &mut Mesh, searches: Searches) -> Result<Vec<Labelled>> {
        let Searches { mut labelled, places, mut uncut } = searches;
        let left = self.entries() - labelled.iter().map(|level| level.entries).sum::<u64>();
        let cuts = marks::cut(mesh, &mut uncut, left)?;
        for ((at, uncut), cut) in places.into_iter().zip(uncut).zip(cuts) {
            let level = &mut labelled[at];
            level.landmarks += cut.pivot_count;
            level.entries += cut.entries;
            level.errors = level.errors + cut.errors;
            level.pruned = Some((uncut.labels, cut.pivots));
        }
        Ok(labelled)
    }

    /// The whole budget.
    fn entries(&self) -> u64 {
        u64::from(self.options.budget) * u64::from(self.hyperedges)
    }

    /// Labels the components that have no `pruned` labels.
    fn search_lanes(
        &self,
        mesh: &mut Mesh,
        level: &Rc<Level>,
        landmarks: Landmarks,
        pruned: Option<&PrunedLabels>,
    ) -> Result<Labelled> {
        let (components, options) = (&self.components[level.s as usize - 1], &self.options);
        let lanes = Lanes::search(mesh, level, components, &landmarks)?;
        let max_distances = landmarks::max_distances(components, options);
        let is_inexact = |component: Component| {
            let has_pivots = pruned.is_some_and(|labels| labels.component_regions[component] != OUTSIDE);
            !has_pivots && max_distances[component] > landmarks.lanes[component].max(1)
        };
        let (calibration, errors) =
            lane_rules::fit(mesh, level, components, &is_inexact, &lanes, &self.kept.sampled, options)?;

        let own_landmarks = components.at_home().map(|component| u64::from(landmarks.lanes[component]));
        Ok(Labelled {
            s: level.s,
            hyperedges: level.hyperedges.clone(),
            landmarks: mesh.sum(own_landmarks.sum())?,
            entries: lane_entries(mesh, components, &landmarks.lanes)?,
            members: mesh.sum(level.hyperedges.len() as u64)?,
            errors,
            calibration,
            pruned: None,
            max_distances,
            lanes,
        })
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
