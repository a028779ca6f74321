//! The line graph of a hypergraph, which needs no oracle.

mod links;
mod whole;

use std::path::Path;
use std::sync::Arc;

use serde::Deserialize;

pub(crate) use links::write_links;
#[cfg(feature = "cli")]
pub(crate) use whole::read;
pub(crate) use whole::{Whole, read_plan};

use super::kind::ItemKind;
use super::question::{Reply, Report};
use crate::base::error::{Error, Result};
use crate::base::ids::NameType;
use crate::base::message::{message, option};
use crate::base::progress::Progress;
use crate::build::Build;
use crate::input::Plan;
use crate::report::output::{Column, Format};

/// A link for each two hyperedges that overlap. The rows are `source target overlap`, each pair once.
///
/// It reads the hypergraph of a [`Build`]: its inputs and data, how to read them, `dual`, `dedup` and any
/// relative overlap. A line graph can be a thousand times the size of its hypergraph, so [`LineGraph::write`] suits all
/// but small ones.
#[derive(Clone, Debug, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct LineGraph {
    /// The least overlap of a link.
    #[cfg_attr(feature = "cli", arg(long, short, default_value = "1"))]
    pub s: u32,
    /// Link each vertex to its hyperedges too, and add a column `kind`, which is `edge` or `vertex-edge`.
    #[cfg_attr(feature = "cli", arg(long))]
    pub augmented: bool,
}

impl LineGraph {
    /// Counts the links on all cores, and keeps them in memory.
    ///
    /// Names are 64-bit integers where the input had integers or positions. The sources of an augmented line graph
    /// are integers only if both hyperedges and vertices are.
    pub fn run(&self, hypergraph: &Build, progress: Arc<dyn Progress>) -> Result<Report> {
        let whole = self.read(hypergraph, Arc::clone(&progress))?;
        Reply::collect(&self.columns(&whole), &*progress, |reply| self.answer(&whole, reply))
    }

    /// Streams the links to a file, as [`Request::write`](super::Request::write) does.
    pub fn write(
        &self,
        hypergraph: &Build,
        path: impl AsRef<Path>,
        progress: Arc<dyn Progress>,
    ) -> Result<Report> {
        let whole = self.read(hypergraph, Arc::clone(&progress))?;
        let format = Format::named_by(path.as_ref()).unwrap_or(Format::Tsv);
        Reply::write(path.as_ref(), hypergraph.in_use(), format, &self.columns(&whole), &*progress, |reply| {
            self.answer(&whole, reply)
        })
    }

    pub(crate) fn columns(&self, whole: &Whole) -> Vec<Column> {
        let [of_hyperedges, of_vertices] = whole.name_types.map(|names| names == NameType::Integer);
        let hyperedges =
            |name| Column { integer_names: of_hyperedges, ..Column::names(name, ItemKind::Edge) };
        let mut columns = vec![hyperedges("source"), hyperedges("target"), Column::integer("overlap")];
        if self.augmented {
            columns[0] = Column { integer_names: of_hyperedges && of_vertices, ..Column::text("source") };
            columns.push(Column::text("kind"));
        }
        columns
    }

    /// Checks the request, and reads its hypergraph.
    pub(crate) fn read(&self, hypergraph: &Build, progress: Arc<dyn Progress>) -> Result<Whole> {
        if self.s == 0 {
            return Err(Error::InvalidOption(message!("{} must be at least 1", option("s"))));
        }
        let plan = Plan::with_data(&hypergraph.inputs, &hypergraph.data, &hypergraph.input);
        let whole = plan.and_then(|plan| read_plan(plan, &hypergraph.options, progress));
        whole.map_err(|error| hypergraph.complete_question(error))
    }

    pub(crate) fn answer(&self, whole: &Whole, reply: &mut Reply) -> Result<()> {
        for warning in &whole.warnings {
            reply.warn(warning);
        }
        write_links(whole, self.s, self.augmented, &mut reply.sink, reply.progress)?;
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
}

impl Default for LineGraph {
    fn default() -> LineGraph {
        LineGraph { s: 1, augmented: false }
    }
}
