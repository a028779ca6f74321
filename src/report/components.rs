//! The s-components: their members, or how many there are.

use serde::Deserialize;

use super::kind::ItemKind;
use super::question::{Needs, Question, Reply, levels};
use crate::error::{Error, Result};
use crate::ids::Hyperedge;
use crate::oracle::Oracle;
use crate::output::{Batch, Column};

/// The s-component of each hyperedge with at least s vertices. The rows are `s hyperedge component`.
///
/// A component is known by its first hyperedge.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Components {
    /// Only this s. `None` is each from 1 to s-max.
    pub s: Option<u32>,
    /// Give one row for each s instead: `s hyperedges components largest`.
    pub summary: bool,
    /// For vertices the rows are `s vertex component`, with each component that holds a vertex.
    pub kind: ItemKind,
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
        Needs { s: self.s, estimates: false }
    }

    fn answer(&self, oracle: &Oracle, reply: &mut Reply) -> Result<()> {
        if self.kind == ItemKind::Vertex {
            if self.summary {
                let problem = "`summary` counts hyperedges; for components made of vertices, \
                               set `dual = true` in place of `kind = vertex`";
                return Err(Error::InvalidOption(problem.into()));
            }
            oracle.require_incidences("the components of vertices")?;
        }
        for s in levels(oracle, self.s)? {
            let level = &oracle.info().levels[s as usize - 1];
            if self.summary {
                reply.row(&[
                    s.into(),
                    level.hyperedges.into(),
                    level.components.into(),
                    level.largest.into(),
                ])?;
            } else if level.hyperedges > 0 {
                let rows = if self.kind == ItemKind::Edge { hyperedge_row } else { vertex_rows };
                reply
                    .fill(self.kind.count(oracle) as usize, |id, batch| rows(oracle, s, id as u32, batch))?;
            }
        }
        Ok(())
    }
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
