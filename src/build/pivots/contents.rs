//! What the choice of pivots needs to know of the hypergraph itself.

use crate::base::error::Result;
use crate::base::id_set::IdSet;
use crate::base::ids::Hyperedge;
use crate::base::rows::Rows;
use crate::build::engine::mesh::Mesh;
use crate::build::engine::partition::Partition;

/// The *shared* vertices of one worker's hyperedges: those of degree two or more.
pub(crate) struct Contents {
    first_hyperedge: u32,
    pub(super) rows: Rows,
    /// Who owns which vertices.
    pub(crate) vertices: Partition,
    /// The degree of each vertex that this worker owns.
    degrees: Vec<u32>,
    /// The shared vertices of the whole hypergraph, and the sum of their degrees.
    pub(super) shared_vertices: u64,
    pub(super) shared_incidences: u64,
}

impl Contents {
    /// Takes this worker's share of both sides of the hypergraph: who owns which ids, and the row of each own id.
    pub(crate) fn new(
        mesh: &mut Mesh,
        (hyperedges, vertices_of): (&Partition, &Rows),
        (vertices, hyperedges_of): (&Partition, &Rows),
    ) -> Result<Contents> {
        let degrees: Vec<u32> = hyperedges_of.iter().map(|row| row.len() as u32).collect();
        let own = vertices.own().zip(&degrees).filter(|(_, degree)| **degree >= 2).map(|(vertex, _)| vertex);
        let own = IdSet::new(vertices.count() as usize, own);
        let shared = IdSet::from_words(mesh.reduce(own.into_words(), |a, b| a | b)?);
        let rows = vertices_of.filter(|vertex| shared.contains(vertex));
        Ok(Contents {
            first_hyperedge: hyperedges.own().start,
            vertices: vertices.clone(),
            shared_vertices: shared.len() as u64,
            shared_incidences: mesh.sum(rows.ids().len() as u64)?,
            degrees,
            rows,
        })
    }

    /// The shared vertices of one of this worker's hyperedges, rising.
    #[inline]
    pub(crate) fn of(&self, hyperedge: Hyperedge) -> &[u32] {
        self.rows.row(hyperedge.0 - self.first_hyperedge)
    }

    /// The same for all of this worker's hyperedges from the `first` to the `last`, back to back.
    pub(crate) fn of_run(&self, first: Hyperedge, last: Hyperedge) -> &[u32] {
        let span = |hyperedge: Hyperedge| self.rows.span(hyperedge.0 - self.first_hyperedge);
        &self.rows.ids()[span(first).start..span(last).end]
    }

    /// The degree of a vertex that this worker owns.
    pub(super) fn degree(&self, vertex: u32) -> u32 {
        self.degrees[(vertex - self.vertices.own().start) as usize]
    }
}
