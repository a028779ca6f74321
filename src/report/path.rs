//! A shortest s-walk.

use serde::Deserialize;

use super::extract::named;
use super::given::Ids;
use super::kind::{ItemKind, Kind};
use super::question::{Needs, Question, Reply};
use crate::error::Result;
use crate::oracle::{Oracle, Step};
use crate::output::{Cell, Column, Type};
use crate::plot;

/// A shortest s-walk between a pair. The rows are `step hyperedge shared`, from step 0.
///
/// `shared` lists the vertices that a hyperedge has in common with the one before. A pair that is not
/// s-connected has no rows, and a note says so.
#[derive(Clone, Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Path {
    /// The one hyperedge or vertex where the walk starts.
    pub source: Ids,
    /// The one where it ends.
    pub target: Ids,
    /// The fewest vertices that each step must share.
    pub s: u32,
    /// What the source and the target are.
    pub kind: Kind,
    /// Draw the walk too, with the names of its hyperedges and vertices.
    pub plot: bool,
}

impl Path {
    /// The walk between two hyperedges.
    pub fn new(source: impl Into<Ids>, target: impl Into<Ids>, s: u32) -> Path {
        Path { source: source.into(), target: target.into(), s, kind: Kind::Edge, plot: false }
    }

    fn draw(&self, oracle: &Oracle, walk: &[Step]) -> Result<String> {
        let steps = walk.iter().map(|step| named(oracle, step.hyperedge.0)).collect::<Result<Vec<_>>>()?;
        let source = self.source.name(oracle, 0)?.text().into_owned();
        let target = self.target.name(oracle, 0)?.text().into_owned();
        let ends = [(self.kind.source(), &source), (self.kind.target(), &target)];
        let vertices = ends.map(|(kind, name)| (kind == ItemKind::Vertex).then_some(name.as_str()));
        Ok(plot::walk(&source, &target, self.s, &steps, vertices))
    }
}

impl Default for Path {
    fn default() -> Path {
        Path::new(Ids::default(), Ids::default(), 1)
    }
}

impl Question for Path {
    fn columns(&self) -> Vec<Column> {
        let shared = Column { holds: Type::List, ..Column::names("shared", ItemKind::Vertex) };
        vec![Column::integer("step"), Column::names("hyperedge", ItemKind::Edge), shared]
    }

    fn needs(&self) -> Needs {
        Needs { s: Some(self.s), estimates: false }
    }

    fn answer(&self, oracle: &Oracle, reply: &mut Reply) -> Result<()> {
        let source = self.source.find_one(oracle, self.kind.source(), "the source")?;
        let target = self.target.find_one(oracle, self.kind.target(), "the target")?;
        reply.progress.stage("searching", 0);
        reply.progress.check()?;
        let walk = oracle.path(self.kind.pair_of(source, target), self.s)?;
        match walk.as_deref() {
            None => reply.note(format_args!(
                "{:?} and {:?} are not connected at s = {}",
                self.source.name(oracle, 0)?.text(),
                self.target.name(oracle, 0)?.text(),
                self.s
            )),
            Some([]) => reply.note("the source and the target are the same vertex, so the walk is empty"),
            Some(_) => {}
        }
        if self.plot {
            reply.plot(self.draw(oracle, walk.as_deref().unwrap_or_default())?);
        }
        for (step, number) in walk.iter().flatten().zip(0u32..) {
            let hyperedge = oracle.hyperedge_name(step.hyperedge)?;
            let shared = step.shared.iter().map(|&vertex| oracle.vertex_name(vertex));
            let shared = shared.collect::<Result<Vec<_>>>()?;
            reply.row(&[number.into(), Cell::Text(&hyperedge), Cell::List(&shared)])?;
        }
        Ok(())
    }
}
