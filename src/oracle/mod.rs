//! The reader: opens a stored oracle and answers queries. It uses neither timely nor differential-dataflow.

mod catalogue;
mod compass;
mod distance;
mod exact;
pub(crate) mod graph;
mod label;
mod lazy;
pub(crate) mod search;
mod tables;

use std::borrow::Cow;
use std::fmt;
use std::path::Path;

use catalogue::Catalogue;
use compass::Bearing;
pub use distance::Distance;
pub(crate) use distance::typical_distance;
pub use exact::Step;
use graph::Graph;
pub(crate) use label::Label;
use label::LabelBlock;
use lazy::Lazy;
use search::Pool;

use crate::error::{Error, Result};
use crate::ids::{Hyperedge, Vertex};
use crate::rows::Rows;
use crate::store::{Info, Store, Table};

/// A stored oracle, open for queries from any number of threads.
///
/// Opening reads only the manifest and the shards' footers. A query reads, checks and keeps the blocks
/// that it needs, so a single answer is quick and many answers run at the speed of memory.
pub struct Oracle {
    pub(crate) store: Store,
    pub(crate) hyperedges: Catalogue,
    pub(crate) vertices: Catalogue,
    /// Level after level, a block for each block of hyperedges.
    labels: Lazy<LabelBlock>,
    /// The hyperedges of each vertex, a block for each block of vertices.
    incidences: Lazy<Rows>,
    /// One for each level.
    graphs: Lazy<Graph>,
    bearings: Lazy<Vec<Bearing>>,
    pub(crate) searches: Pool,
}

impl Oracle {
    /// Opens the oracle in a folder.
    pub fn open(folder: impl AsRef<Path>) -> Result<Oracle> {
        let store = Store::open(folder.as_ref())?;
        let (info, layout) = (store.info(), store.info().layout);
        let (bits, named) = (layout.hyperedge_block_bits, layout.hyperedges_named);
        let hyperedges = Catalogue::new(&store, Table::Hyperedges, info.hyperedges, bits, named)?;
        let (bits, named) = (layout.vertex_block_bits, layout.vertices_named);
        let stored_vertices = if info.options.labels_only { 0 } else { info.vertices };
        let vertices = Catalogue::new(&store, Table::Vertices, stored_vertices, bits, named)?;
        let labels = Lazy::new(hyperedges.blocks() * info.options.s_max as usize);
        let incidences = Lazy::new(vertices.blocks());
        let levels = info.options.s_max as usize;
        let (graphs, bearings, searches) = (Lazy::new(levels), Lazy::new(levels), Pool::default());
        Ok(Oracle { store, hyperedges, vertices, labels, incidences, graphs, bearings, searches })
    }

    /// What the oracle holds and how it was built.
    #[inline]
    pub fn info(&self) -> &Info {
        self.store.info()
    }

    /// The hyperedge of this name. Where the input names none, a name is a position from 0, such as `"17"`.
    #[inline]
    pub fn hyperedge(&self, name: &str) -> Result<Hyperedge> {
        let id = self.hyperedges.find(&self.store, name)?;
        id.map(Hyperedge).ok_or_else(|| Error::UnknownHyperedge(name.into()))
    }

    /// The vertex of this name.
    pub fn vertex(&self, name: &str) -> Result<Vertex> {
        self.require_incidences("queries on vertices")?;
        let id = self.vertices.find(&self.store, name)?;
        id.map(Vertex).ok_or_else(|| Error::UnknownVertex(name.into()))
    }

    /// The name that the input gave a hyperedge.
    pub fn hyperedge_name(&self, hyperedge: Hyperedge) -> Result<Cow<'_, str>> {
        self.hyperedges.name(&self.store, self.check_hyperedge(hyperedge)?)
    }

    /// The name that the input gave a vertex.
    pub fn vertex_name(&self, vertex: Vertex) -> Result<Cow<'_, str>> {
        self.vertices.name(&self.store, self.check_vertex(vertex)?)
    }

    /// Every hyperedge, in the order of [`Hyperedge::index`].
    pub fn hyperedges(&self) -> impl ExactSizeIterator<Item = Hyperedge> + use<> {
        (0..self.hyperedges.len()).map(Hyperedge)
    }

    /// Every vertex, in the order of [`Vertex::index`]. An oracle with only labels has none.
    pub fn vertices(&self) -> impl ExactSizeIterator<Item = Vertex> + use<> {
        (0..self.vertices.len()).map(Vertex)
    }

    /// The s-component of a hyperedge, known by its first member, or `None` if it has fewer than s vertices.
    pub fn component(&self, hyperedge: Hyperedge, s: u32) -> Result<Option<Hyperedge>> {
        let id = self.check_hyperedge(hyperedge)?;
        Ok(match self.label(self.check_level(s)?, id)? {
            Some(label) => Some(Hyperedge(label.component)),
            None => (self.size(id)? >= s).then_some(hyperedge),
        })
    }

    #[inline]
    pub(crate) fn check_level(&self, s: u32) -> Result<u32> {
        let s_max = self.info().options.s_max;
        if (1..=s_max).contains(&s) { Ok(s) } else { Err(Error::LevelOutOfRange { s, s_max }) }
    }

    /// Refuses an id that came from a larger oracle.
    #[inline]
    pub(crate) fn check_hyperedge(&self, Hyperedge(id): Hyperedge) -> Result<u32> {
        if id < self.hyperedges.len() { Ok(id) } else { Err(Error::UnknownHyperedge(format!("#{id}"))) }
    }

    /// Refuses an id that came from a larger oracle.
    pub(crate) fn check_vertex(&self, Vertex(id): Vertex) -> Result<u32> {
        self.require_incidences("queries on vertices")?;
        if id < self.vertices.len() { Ok(id) } else { Err(Error::UnknownVertex(format!("#{id}"))) }
    }

    /// Refuses `what` on an oracle that has only labels.
    pub(crate) fn require_incidences(&self, what: &'static str) -> Result<()> {
        if self.info().options.labels_only { Err(Error::LabelsOnly { what }) } else { Ok(()) }
    }
}

impl fmt::Debug for Oracle {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Oracle").field("folder", &self.store.folder()).finish_non_exhaustive()
    }
}
