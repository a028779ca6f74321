//! The `betweenness` selection: the hyperedges that lie on shortest paths between the most sampled pairs.

use std::rc::Rc;

use super::paths::Paths;
use super::{best, random};
use crate::base::error::Result;
use crate::base::options::Options;
use crate::build::engine::components::Components;
use crate::build::engine::ids::{Component, Per};
use crate::build::engine::lanes::Source;
use crate::build::engine::level::Level;
use crate::build::engine::mesh::Mesh;

pub(super) fn select(
    mesh: &mut Mesh,
    level: &Rc<Level>,
    components: &Components,
    lanes: &Per<Component, u32>,
    options: &Options,
) -> Result<Vec<Source>> {
    let (mut sources, lanes) = random::where_exact(mesh, level, components, lanes, options.seed)?;
    let paths = Paths::sample(mesh, level, components, &lanes, options)?;
    sources.extend(best::select(mesh, level, components, &lanes, |member| paths.score(member))?);
    Ok(sources)
}
