//! Fits the rules of a level's lanes and measures their error. It costs one sweep of probes, and none where all
//! components are exact.

use std::rc::Rc;

use super::calibrate::{Errors, calibrate};
use super::lanes::Lanes;
use super::probes::{ProbePair, Probes};
use super::sampled_vertices::Incidence;
use crate::base::error::Result;
use crate::base::options::{Estimator, Options};
use crate::build::engine::components::Components;
use crate::build::engine::ids::Component;
use crate::build::engine::level::Level;
use crate::build::engine::mesh::Mesh;
use crate::build::pivots::PROBE_LANES;
use crate::build::regions::Regions;
use crate::labels::{Calibration, Evidence, LaneRules, SetLanes};

/// The rules and the errors of the components that are `inexact`, alike on all workers.
pub(super) fn fit(
    mesh: &mut Mesh,
    level: &Rc<Level>,
    components: &Components,
    inexact: &dyn Fn(Component) -> bool,
    lanes: &Lanes,
    sampled: &[Incidence],
    options: &Options,
) -> Result<(Calibration, Errors)> {
    let regions = Regions::sampled(mesh, level, components, inexact, options.seed ^ 3 << 60)?;
    if regions.list.is_empty() {
        return Ok(Default::default());
    }
    let mut probes = Probes::draw(mesh, &regions, sampled, 0..PROBE_LANES, options.seed ^ 4 << 60)?;
    let swept = regions.sweep(mesh, &probes.sources(), false)?;
    probes.record(mesh, &swept)?;

    let labels = gather(mesh, lanes, &probes)?;
    let evidence = |pair: &ProbePair| match (&labels[pair.probe], &labels[pair.target]) {
        (Some(a), Some(b)) => a.compare(b),
        _ => Evidence::without_landmarks(regions.list[probes.targets[pair.target].region].size - 1),
    };
    let fit = |pairs: &[_]| match options.estimator {
        Estimator::Calibrated => LaneRules::fit(pairs),
        Estimator::Midpoint => LaneRules::default(),
    };
    let ([edge, vertex_edge, vertex], errors) = calibrate(&probes, evidence, fit, LaneRules::estimate);
    Ok((Calibration { edge, vertex_edge, vertex }, errors))
}

/// The lanes of each target that has any, on all workers.
fn gather(mesh: &mut Mesh, lanes: &Lanes, probes: &Probes) -> Result<Vec<Option<SetLanes>>> {
    let parts = probes.gather(mesh, |place| {
        let members = &probes.targets[place].members;
        let mut own = SetLanes::new(members.first().map_or(0, |&member| lanes.get(member).count()));
        for &member in members {
            own.add(lanes.get(member));
        }
        [own.nearest, own.farthest].concat()
    })?;
    let join = |parts: &Vec<Vec<u32>>| {
        let count = parts.first()?.len() / 2;
        let mut all = SetLanes::new(count);
        for extremes in parts.iter().flat_map(|part| part.chunks(count)) {
            all.add(extremes.iter().copied());
        }
        Some(all)
    };
    Ok(parts.iter().map(join).collect())
}
