//! The s-components: their members, or how many there are.

use serde::Deserialize;

use super::kind::ItemKind;
use super::level_set::LevelSet;
use super::question::{Needs, Question, Reply};
use super::windows::Windows;
use crate::analysis;
use crate::base::error::{Error, Result};
use crate::base::ids::Hyperedge;
use crate::base::message::{message, option, setting};
use crate::base::progress::Progress;
use crate::oracle::Oracle;
use crate::report::output::{Batch, Column};

/// The s-component of each hyperedge with at least s vertices. The rows are `s hyperedge component`.
///
/// A component is known by its first hyperedge.
#[derive(Clone, Debug, Default, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Components {
    /// One s, a range such as 1..50 or a list such as 1,2,5. By default it is each from 1 to s-max.
    #[cfg_attr(feature = "cli", arg(long, short))]
    pub s: Option<LevelSet>,
    /// One row for each s instead: hyperedges, components and the size of the largest.
    #[cfg_attr(feature = "cli", arg(long))]
    pub summary: bool,
    /// What to list. A vertex has a row for each component that holds it.
    #[cfg_attr(feature = "cli", arg(long, default_value = "edge"))]
    pub kind: ItemKind,
    /// The windows of time to answer for, if any.
    #[cfg_attr(feature = "cli", command(flatten))]
    pub windows: Windows,
}

impl Question for Components {
    fn columns(&self) -> Vec<Column> {
        if self.summary {
            return ["s", "hyperedges", "components", "largest"].map(Column::integer).into();
        }
        let member = Column::names(self.kind.noun(), self.kind);
        vec![Column::integer("s"), member, Column::names("component", ItemKind::Edge)]
    }

    fn needs(&self) -> Needs {
        Needs { levels: self.s.as_ref().and_then(LevelSet::span), estimates: false }
    }

    fn windows(&self) -> Option<&Windows> {
        Some(&self.windows)
    }

    fn answer(&self, oracle: &Oracle, reply: &mut Reply) -> Result<()> {
        self.windows.run(self, oracle, reply, &mut |oracle, reply| self.answer_once(oracle, reply))
    }
}

impl Components {
    fn answer_once(&self, oracle: &Oracle, reply: &mut Reply) -> Result<()> {
        if self.kind == ItemKind::Vertex {
            if self.summary {
                let problem = message!(
                    "{} counts hyperedges; for components made of vertices, \
                               set {} in place of {}",
                    option("summary"),
                    setting("dual", true),
                    setting("kind", "vertex")
                );
                return Err(Error::InvalidOption(problem));
            }
            oracle.require_incidences("the components of vertices")?;
        }
        for s in LevelSet::resolve(self.s.as_ref(), oracle)? {
            oracle.prepare_level(s, reply.progress)?;
            let hyperedges = oracle.hyperedges_at(s)?;
            if self.summary {
                let [components, largest] = count_components(oracle, s, reply.progress)?;
                reply.row(&[s.into(), hyperedges.into(), components.into(), largest.into()])?;
            } else if hyperedges > 0 {
                let rows = if self.kind == ItemKind::Edge { hyperedge_row } else { vertex_rows };
                reply
                    .fill(self.kind.count(oracle) as usize, |id, batch| rows(oracle, s, id as u32, batch))?;
            }
        }
        Ok(())
    }
}

/// The number of components at a checked level, and the size of the largest.
fn count_components(oracle: &Oracle, s: u32, progress: &dyn Progress) -> Result<[u64; 2]> {
    if let Some(stored) = oracle.info().levels.get(s as usize - 1) {
        return Ok([stored.components, stored.largest]);
    }
    let components = analysis::Components::read(oracle, s, progress)?;
    let alone = components.alone()?;
    let largest = components.members.iter().map(|members| members.len() as u64).max();
    Ok([components.members.len() as u64 + alone, largest.unwrap_or(alone.min(1))])
}

fn hyperedge_row(oracle: &Oracle, s: u32, hyperedge: u32, batch: &mut Batch) -> Result<()> {
    if let Some(component) = oracle.component(Hyperedge(hyperedge), s)? {
        let member = ItemKind::Edge.name(oracle, hyperedge)?;
        batch.row(&[s.into(), member.cell(), ItemKind::Edge.name(oracle, component.0)?.cell()]);
    }
    Ok(())
}

fn vertex_rows(oracle: &Oracle, s: u32, vertex: u32, batch: &mut Batch) -> Result<()> {
    let oracle = &*oracle.pinned();
    let mut components = Vec::new();
    for &hyperedge in oracle.hyperedges_of(vertex)? {
        components.extend(oracle.component(Hyperedge(hyperedge), s)?);
    }
    components.sort_unstable();
    components.dedup();
    let member = ItemKind::Vertex.name(oracle, vertex)?;
    for component in components {
        batch.row(&[s.into(), member.cell(), ItemKind::Edge.name(oracle, component.0)?.cell()]);
    }
    Ok(())
}
