//! The components stage: the s-components of every level. The engine has the algorithm.

use std::rc::Rc;

use super::run::Run;
use super::summary;
use crate::base::error::Result;
use crate::build::engine::components::{Components, components};
use crate::build::engine::level::Level;
use crate::build::engine::partition::Partition;

pub(super) fn stage(run: &mut Run, levels: &[Rc<Level>], partition: &Partition) -> Result<Vec<Components>> {
    run.stage("components", levels.iter().map(|level| level.cost).sum())?;
    let mut all = Vec::new();
    for level in levels {
        let found = components(run.mesh, level, partition)?;
        summary::count_components(run.mesh, &mut run.info.levels[level.s as usize - 1], level, &found)?;
        all.push(found);
        run.stages.advance(level.cost);
    }
    Ok(all)
}
