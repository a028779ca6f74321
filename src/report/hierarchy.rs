//! The components of every s, as a tree.

use serde::Deserialize;

use super::kind::ItemKind;
use super::question::{Needs, Question, Reply};
use crate::base::error::Result;
use crate::base::message::message;
use crate::oracle::Oracle;
use crate::report::output::{Cell, Column};
use crate::report::plot;

/// Every s-component of two or more hyperedges, once. The rows are `node parent first_s last_s size example`.
///
/// See [`Oracle::hierarchy`]. A node's number is its place there, whatever `min_component` is.
#[derive(Clone, Debug, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Hierarchy {
    /// Only the components of at least so many hyperedges.
    #[cfg_attr(feature = "cli", arg(long, value_name = "N", default_value = "2"))]
    pub min_component: u32,
    /// Draw how the largest components shrink and split too.
    #[cfg_attr(feature = "cli", arg(skip))]
    pub plot: bool,
    /// The title of the plot, in place of its own. An empty one leaves it out.
    #[cfg_attr(feature = "cli", arg(long, value_name = "TEXT", requires = "plot", help_heading = "Output"))]
    pub title: Option<String>,
}

impl Default for Hierarchy {
    fn default() -> Hierarchy {
        Hierarchy { min_component: 2, plot: false, title: None }
    }
}

impl Question for Hierarchy {
    fn columns(&self) -> Vec<Column> {
        let mut columns = Vec::from(["node", "parent", "first_s", "last_s", "size"].map(Column::integer));
        columns.push(Column::names("example", ItemKind::Edge));
        columns
    }

    fn needs(&self) -> Needs {
        Needs { levels: None, estimates: false }
    }

    fn answer(&self, oracle: &Oracle, reply: &mut Reply) -> Result<()> {
        let nodes = oracle.hierarchy(reply.progress)?;
        let least = self.min_component.max(2);
        if nodes.iter().all(|node| node.size < least) {
            reply.note(message!("no component has {least} hyperedges or more"));
        }
        if self.plot {
            let figure =
                plot::hierarchy(&nodes, least, |example| Ok(oracle.hyperedge_name(example)?.into_owned()))?;
            reply.plot(figure.svg(self.title.as_deref()));
        }
        reply.fill(nodes.len(), |number, batch| {
            let node = &nodes[number];
            if node.size >= least {
                batch.row(&[
                    Cell::Integer(number as u64),
                    node.parent.map_or(Cell::Empty, |parent| Cell::Integer(parent as u64)),
                    node.first_s.into(),
                    node.last_s.into(),
                    node.size.into(),
                    ItemKind::Edge.name(oracle, node.example.0)?.cell(),
                ]);
            }
            Ok(())
        })
    }
}
