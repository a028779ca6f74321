//! Single hyperedges and vertices: their names, their indexes, and what they hold.

use std::borrow::Cow;

use super::Oracle;
use crate::base::error::{Error, Result};
use crate::base::ids::{Hyperedge, Vertex};

impl Oracle {
    /// The hyperedge of this name. Where the input names none, a name is a position from 0, such as `"17"`.
    ///
    /// ```
    #[doc = include_str!("example.txt")]
    /// assert!(oracle.hyperedge("pancakes").is_ok());
    /// assert!(matches!(oracle.hyperedge("waffles"), Err(hyperdist::Error::UnknownHyperedge(_))));
    /// # Ok::<(), hyperdist::Error>(())
    /// ```
    #[inline]
    pub fn hyperedge(&self, name: &str) -> Result<Hyperedge> {
        let id = self.pinned().hyperedges.find_in_any_form(&self.store, name)?;
        id.map(Hyperedge).ok_or_else(|| Error::UnknownHyperedge(name.into()))
    }

    /// The vertex of this name.
    ///
    /// ```
    #[doc = include_str!("example.txt")]
    /// assert!(oracle.vertex("milk").is_ok());
    /// assert!(matches!(oracle.vertex("salt"), Err(hyperdist::Error::UnknownVertex(_))));
    /// # Ok::<(), hyperdist::Error>(())
    /// ```
    pub fn vertex(&self, name: &str) -> Result<Vertex> {
        self.require_incidences("queries on vertices")?;
        let id = self.pinned().vertices.find_in_any_form(&self.store, name)?;
        id.map(Vertex).ok_or_else(|| Error::UnknownVertex(name.into()))
    }

    /// The name that the input gave a hyperedge.
    ///
    /// ```
    #[doc = include_str!("example.txt")]
    /// let custard = oracle.hyperedge("custard")?;
    /// assert_eq!(oracle.hyperedge_name(custard)?, "custard");
    /// # Ok::<(), hyperdist::Error>(())
    /// ```
    pub fn hyperedge_name(&self, hyperedge: Hyperedge) -> Result<Cow<'_, str>> {
        match self.generation() {
            Some(oracle) => Ok(oracle.hyperedge_name(hyperedge)?.into_owned().into()),
            None => self.hyperedges.name(&self.store, self.check_hyperedge(hyperedge)?),
        }
    }

    /// The name that the input gave a vertex.
    ///
    /// ```
    #[doc = include_str!("example.txt")]
    /// let milk = oracle.vertex("milk")?;
    /// assert_eq!(oracle.vertex_name(milk)?, "milk");
    /// # Ok::<(), hyperdist::Error>(())
    /// ```
    pub fn vertex_name(&self, vertex: Vertex) -> Result<Cow<'_, str>> {
        match self.generation() {
            Some(oracle) => Ok(oracle.vertex_name(vertex)?.into_owned().into()),
            None => self.vertices.name(&self.store, self.check_vertex(vertex)?),
        }
    }

    /// Every hyperedge, in the order of [`Hyperedge::index`].
    ///
    /// ```
    #[doc = include_str!("example.txt")]
    /// assert!(oracle.hyperedges().map(|hyperedge| hyperedge.index()).eq(0..3));
    /// # Ok::<(), hyperdist::Error>(())
    /// ```
    pub fn hyperedges(&self) -> impl ExactSizeIterator<Item = Hyperedge> + use<> {
        (0..self.hyperedges.len()).map(Hyperedge)
    }

    /// Every vertex, in the order of [`Vertex::index`]. An oracle with only labels has none.
    ///
    /// ```
    #[doc = include_str!("example.txt")]
    /// assert!(oracle.vertices().map(|vertex| vertex.index()).eq(0..5));
    /// # Ok::<(), hyperdist::Error>(())
    /// ```
    pub fn vertices(&self) -> impl ExactSizeIterator<Item = Vertex> + use<> {
        (0..self.vertices.len()).map(Vertex)
    }

    /// The hyperedge with this [`Hyperedge::index`].
    ///
    /// ```
    #[doc = include_str!("example.txt")]
    /// let custard = oracle.hyperedge("custard")?;
    /// assert_eq!(oracle.hyperedge_at(custard.index())?, custard);
    /// assert!(oracle.hyperedge_at(3).is_err());
    /// # Ok::<(), hyperdist::Error>(())
    /// ```
    #[inline]
    pub fn hyperedge_at(&self, index: usize) -> Result<Hyperedge> {
        let id = u32::try_from(index).ok().filter(|&id| id < self.hyperedges.len());
        id.map(Hyperedge).ok_or_else(|| Error::UnknownHyperedge(format!("#{index}")))
    }

    /// The vertex with this [`Vertex::index`].
    ///
    /// ```
    #[doc = include_str!("example.txt")]
    /// let milk = oracle.vertex("milk")?;
    /// assert_eq!(oracle.vertex_at(milk.index())?, milk);
    /// # Ok::<(), hyperdist::Error>(())
    /// ```
    #[inline]
    pub fn vertex_at(&self, index: usize) -> Result<Vertex> {
        self.require_incidences("queries on vertices")?;
        let id = u32::try_from(index).ok().filter(|&id| id < self.vertices.len());
        id.map(Vertex).ok_or_else(|| Error::UnknownVertex(format!("#{index}")))
    }

    /// The number of vertices in a hyperedge. An oracle with only labels knows it too.
    ///
    /// ```
    #[doc = include_str!("example.txt")]
    /// assert_eq!(oracle.hyperedge_size(oracle.hyperedge("pancakes")?)?, 3);
    /// # Ok::<(), hyperdist::Error>(())
    /// ```
    pub fn hyperedge_size(&self, hyperedge: Hyperedge) -> Result<u32> {
        self.pinned().size(self.check_hyperedge(hyperedge)?)
    }

    /// The number of hyperedges that hold a vertex.
    ///
    /// ```
    #[doc = include_str!("example.txt")]
    /// assert_eq!(oracle.vertex_degree(oracle.vertex("egg")?)?, 2);
    /// # Ok::<(), hyperdist::Error>(())
    /// ```
    pub fn vertex_degree(&self, vertex: Vertex) -> Result<u32> {
        self.pinned().vertices.count(&self.store, self.check_vertex(vertex)?)
    }

    /// The vertices of a hyperedge, in rising order.
    ///
    /// ```
    #[doc = include_str!("example.txt")]
    /// let vertices = oracle.hyperedge_vertices(oracle.hyperedge("pancakes")?)?;
    /// assert_eq!(vertices, [oracle.vertex("egg")?, oracle.vertex("milk")?, oracle.vertex("flour")?]);
    /// # Ok::<(), hyperdist::Error>(())
    /// ```
    pub fn hyperedge_vertices(&self, hyperedge: Hyperedge) -> Result<Vec<Vertex>> {
        self.require_incidences("the vertices of a hyperedge")?;
        Ok(self.pinned().vertices_of(self.check_hyperedge(hyperedge)?)?.iter().copied().map(Vertex).collect())
    }

    /// The hyperedges that hold a vertex, in rising order.
    ///
    /// ```
    #[doc = include_str!("example.txt")]
    /// let hyperedges = oracle.vertex_hyperedges(oracle.vertex("egg")?)?;
    /// assert_eq!(hyperedges, [oracle.hyperedge("custard")?, oracle.hyperedge("pancakes")?]);
    /// # Ok::<(), hyperdist::Error>(())
    /// ```
    pub fn vertex_hyperedges(&self, vertex: Vertex) -> Result<Vec<Hyperedge>> {
        Ok(self.pinned().hyperedges_of(self.check_vertex(vertex)?)?.iter().copied().map(Hyperedge).collect())
    }

    /// [`Oracle::hyperedge`] for the name that spells `number` in decimal.
    #[inline]
    pub(crate) fn hyperedge_numbered(&self, number: i64) -> Result<Hyperedge> {
        let id = self.pinned().hyperedges.find_number(&self.store, number)?;
        id.map(Hyperedge).ok_or_else(|| Error::UnknownHyperedge(number.to_string()))
    }

    /// [`Oracle::vertex`] for the name that spells `number` in decimal.
    #[inline]
    pub(crate) fn vertex_numbered(&self, number: i64) -> Result<Vertex> {
        self.require_incidences("queries on vertices")?;
        let id = self.pinned().vertices.find_number(&self.store, number)?;
        id.map(Vertex).ok_or_else(|| Error::UnknownVertex(number.to_string()))
    }

    /// The name of a hyperedge for which `unknown` may be a slip. It is only a hint, so it never fails.
    pub(crate) fn similar_hyperedge(&self, unknown: &str) -> Option<String> {
        self.pinned().hyperedges.similar(&self.store, unknown).ok()?
    }

    /// As [`Oracle::similar_hyperedge`], for vertices.
    pub(crate) fn similar_vertex(&self, unknown: &str) -> Option<String> {
        self.pinned().vertices.similar(&self.store, unknown).ok()?
    }

    /// The number of vertices in a checked hyperedge.
    #[inline]
    pub(crate) fn size(&self, hyperedge: u32) -> Result<u32> {
        self.hyperedges.count(&self.store, hyperedge)
    }

    /// The hyperedges that hold a checked vertex, in rising order.
    #[inline]
    pub(crate) fn hyperedges_of(&self, vertex: u32) -> Result<&[u32]> {
        match self.graphs.hypergraph.peek(0) {
            Some(hypergraph) => Ok(hypergraph.hyperedges.row(vertex)),
            None => self.incidences.get(&self.store, vertex),
        }
    }

    /// The vertices of a checked hyperedge, in rising order. In format 1 that takes all incidences.
    #[inline]
    pub(crate) fn vertices_of(&self, hyperedge: u32) -> Result<&[u32]> {
        match &self.contents {
            Some(contents) if self.graphs.hypergraph.peek(0).is_none() => {
                contents.get(&self.store, hyperedge)
            }
            _ => Ok(self.hypergraph()?.vertices.row(hyperedge)),
        }
    }

    /// Reads the hyperedges of all vertices, on all cores, ahead of a pass over them.
    pub(crate) fn load_incidences(&self) -> Result<()> {
        self.hypergraph().map(drop)
    }
}
