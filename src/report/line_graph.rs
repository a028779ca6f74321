//! The line graph of a hypergraph, which needs no oracle.

use std::path::Path;
use std::sync::Arc;

use serde::Deserialize;

use super::kind::ItemKind;
use super::question::{Reply, Report, typed};
use crate::error::{Error, Result};
use crate::ids::NameType;
use crate::input::Plan;
use crate::line_graph;
use crate::output::{Column, Format};
use crate::pipeline::Build;
use crate::progress::Progress;

/// A link for each two hyperedges that overlap. The rows are `source target overlap`, each pair once.
///
/// It reads the hypergraph of a [`Build`]: its inputs and data, how to read them, `dual` and `dedup`. A line
/// graph can be a thousand times the size of its hypergraph, so [`LineGraph::write`] suits all but small ones.
#[derive(Clone, Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct LineGraph {
    /// The least overlap of a link.
    pub s: u32,
    /// Link each vertex to its hyperedges too. A vertex and a hyperedge may have the same name, so this adds
    /// a column `kind`, which is `edge` or `vertex-edge`.
    pub augmented: bool,
}

impl LineGraph {
    /// Counts the links on all cores, and keeps them in memory. Names are strings.
    pub fn run(&self, hypergraph: &Build, progress: Arc<dyn Progress>) -> Result<Report> {
        let plan = self.plan(hypergraph)?;
        self.collect(&self.columns(), plan, hypergraph, progress)
    }

    /// As [`LineGraph::run`], with names as 64-bit integers where the input had integers or positions. The
    /// sources of an augmented line graph are integers only if both hyperedges and vertices are.
    pub fn run_typed(&self, hypergraph: &Build, progress: Arc<dyn Progress>) -> Result<Report> {
        let plan = self.plan(hypergraph)?;
        let mut name_types = plan.name_types();
        if hypergraph.options.dual {
            name_types.reverse();
        }
        let mut columns = typed(self.columns(), &|_| name_types[0]);
        if self.augmented {
            columns[0].integer_names = name_types == [NameType::Integer; 2];
        }
        self.collect(&columns, plan, hypergraph, progress)
    }

    /// Streams the links to a file, as [`Request::write`](super::Request::write) does.
    pub fn write(
        &self,
        hypergraph: &Build,
        path: impl AsRef<Path>,
        progress: Arc<dyn Progress>,
    ) -> Result<Report> {
        let plan = self.plan(hypergraph)?;
        let format = Format::named_by(path.as_ref()).unwrap_or(Format::Tsv);
        Reply::write(path.as_ref(), format, &self.columns(), &*progress, |reply| {
            self.answer(plan, hypergraph, Arc::clone(&progress), reply)
        })
    }

    pub(crate) fn columns(&self) -> Vec<Column> {
        let source =
            if self.augmented { Column::text("source") } else { Column::names("source", ItemKind::Edge) };
        let mut columns = vec![source, Column::names("target", ItemKind::Edge), Column::integer("overlap")];
        columns.extend(self.augmented.then_some(Column::text("kind")));
        columns
    }

    /// Checks the request, and finds out how its input is read.
    pub(crate) fn plan(&self, hypergraph: &Build) -> Result<Plan> {
        if self.s == 0 {
            return Err(Error::InvalidOption("`s` must be at least 1".into()));
        }
        Plan::with_data(&hypergraph.inputs, &hypergraph.data, &hypergraph.input)
    }

    pub(crate) fn answer(
        &self,
        plan: Plan,
        hypergraph: &Build,
        progress: Arc<dyn Progress>,
        reply: &mut Reply,
    ) -> Result<()> {
        let whole = line_graph::read_plan(plan, &hypergraph.options, progress)?;
        for warning in &whole.warnings {
            reply.warn(warning);
        }
        line_graph::write_links(&whole, self.s, self.augmented, &mut reply.sink, reply.progress)?;
        if !self.augmented {
            return Ok(());
        }
        reply.fill(whole.vertices.ids().len(), |entry, batch| {
            let vertex = whole.vertex_names.get(whole.vertices.locate(entry).0 as u32);
            let hyperedge = whole.hyperedge_names.get(whole.vertices.ids()[entry]);
            batch.row(&[vertex.into(), hyperedge.into(), 1u32.into(), "vertex-edge".into()]);
            Ok(())
        })
    }

    fn collect(
        &self,
        columns: &[Column],
        plan: Plan,
        hypergraph: &Build,
        progress: Arc<dyn Progress>,
    ) -> Result<Report> {
        Reply::collect(columns, &*progress, |reply| {
            self.answer(plan, hypergraph, Arc::clone(&progress), reply)
        })
    }
}

impl Default for LineGraph {
    fn default() -> LineGraph {
        LineGraph { s: 1, augmented: false }
    }
}
