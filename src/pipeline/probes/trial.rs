//! Measures the error of a level's lanes, on probes that are drawn and searched from for this alone.
//!
//! It costs one sweep, and none where lanes are exact. Each level is judged by its own labels: an answer also
//! takes bounds from the other levels, which makes it a little better than is stated.

use std::rc::Rc;

use super::sample::{Errors, Kind, Sample};
use crate::cluster::Packet;
use crate::engine::components::Components;
use crate::engine::ids::{Component, Member};
use crate::engine::lanes::LANES;
use crate::engine::level::Level;
use crate::engine::mesh::Mesh;
use crate::engine::records;
use crate::error::Result;
use crate::labels::{Evidence, Model, typical_distance};
use crate::landmarks::cover::Regions;

const PAIRS: usize = 6_000;

/// Pairs in the components that are not exact, with what their labels say. The default has none.
#[derive(Default)]
pub(crate) struct Trial {
    cases: Vec<Case>,
}

struct Case {
    /// `None` in a component without landmarks.
    evidence: Option<Evidence>,
    component_size: u32,
    distance: u32,
    weight: f64,
}

impl Trial {
    /// Samples the components that are `inexact`. `label` gives a member's distance in each lane.
    pub(crate) fn run(
        mesh: &mut Mesh,
        level: &Rc<Level>,
        components: &Components,
        inexact: &dyn Fn(Component) -> bool,
        label: &dyn Fn(Member) -> Vec<u32>,
        seed: u64,
    ) -> Result<Trial> {
        let regions = Regions::sampled(mesh, level, components, inexact, seed ^ 3 << 60)?;
        if regions.list.is_empty() {
            return Ok(Trial::default());
        }
        let sample = Sample::draw(mesh, &regions, &[], [0..LANES, 0..0], seed ^ 4 << 60)?;
        let swept = regions.sweep(mesh, &sample.sources(), false)?;
        let distances = sample.distances(mesh, &swept)?;

        let mut own = Packet::default();
        for (target, place) in sample.targets.iter().zip(0..) {
            for &member in &target.members {
                records::put(&mut own.ids, [place], &label(member));
            }
        }
        let packets = mesh.broadcast(own)?;
        let mut labels: Vec<&[u32]> = vec![&[]; sample.targets.len()];
        for ([place], label) in packets.iter().flat_map(|packet| records::all(&packet.ids)) {
            labels[place as usize] = label;
        }

        let mut cases = Vec::new();
        for pair in sample.pairs(&distances, [Kind::Hyperedge; 2], PAIRS) {
            let (a, b) = (labels[pair.probe], labels[pair.target]);
            cases.push(Case {
                evidence: (!a.is_empty()).then(|| Evidence::scalar(a.iter().copied(), b.iter().copied())),
                component_size: regions.list[sample.targets[pair.target].region].size,
                distance: pair.distance,
                weight: pair.weight,
            });
        }
        Ok(Trial { cases })
    }

    /// How the estimates of `model` fare.
    pub(crate) fn errors(&self, model: &Model) -> Errors {
        let mut errors = Errors::default();
        for case in &self.cases {
            let estimate = case.evidence.map_or(typical_distance(case.component_size), |evidence| {
                let (lower, upper) = (f64::from(evidence.lower), f64::from(evidence.upper));
                model
                    .estimate(&evidence)
                    .map_or((lower + upper) / 2.0, |estimate| estimate.max(lower).min(upper))
            });
            errors.note(case.weight, (estimate - f64::from(case.distance)).abs());
        }
        errors
    }
}
