//! The components stage: the s-components of every level. The engine has the algorithm.

use std::rc::Rc;

use super::run::Run;
use super::summary;
use crate::engine::components::{Components, components};
use crate::engine::level::Level;
use crate::engine::partition::Partition;
use crate::error::Result;

pub(super) fn stage(run: &mut Run, levels: &[Rc<Level>], partition: &Partition) -> Result<Vec<Components>> {
    run.stage("components", levels.iter().map(|level| level.cost).sum())?;
    let mut all = Vec::new();
    for (level, counts) in levels.iter().zip(&mut run.info.levels) {
        let found = components(run.mesh, level, partition)?;
        summary::count_components(run.mesh, counts, level, &found)?;
        all.push(found);
        run.stages.advance(level.cost);
    }
    Ok(all)
}
