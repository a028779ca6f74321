//! Exact distances and shortest paths, by a search from both ends that the bounds cut short.

use super::Oracle;
use crate::base::error::{Error, Result};
use crate::base::ids::{Hyperedge, Pair, Vertex};

/// One hyperedge of a path.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step {
    /// The hyperedge.
    pub hyperedge: Hyperedge,
    /// The vertices that it has in common with the step before: at least s, and none for the first step.
    pub shared: Vec<Vertex>,
}

impl Oracle {
    /// The true s-distance of a pair, or `None` if it is not s-connected.
    ///
    /// Where the bounds meet there is no search; otherwise it looks only for a path shorter than the upper
    /// bound. The first search at a level reads that level's graph and keeps it, and after many searches
    /// the oracle adds what makes them quicker.
    ///
    /// ```
    #[doc = include_str!("example.txt")]
    /// let pair = (oracle.hyperedge("pancakes")?, oracle.hyperedge("cocoa")?);
    /// assert_eq!(oracle.exact(pair, 1)?, Some(1));
    /// assert_eq!(oracle.exact(pair, 2)?, Some(2));
    /// assert_eq!(oracle.exact(pair, 3)?, None);
    /// # Ok::<(), hyperdist::Error>(())
    /// ```
    pub fn exact(&self, pair: impl Into<Pair>, s: u32) -> Result<Option<u32>> {
        self.require_incidences("exact distances")?;
        self.pinned().exact_distance(&pair.into(), s)
    }

    fn exact_distance(&self, pair: &Pair, s: u32) -> Result<Option<u32>> {
        let Some(bounds) = self.rough_distance(*pair, s)? else { return Ok(None) };
        if bounds.lower >= bounds.upper {
            return Ok(Some(bounds.upper));
        }
        // Two vertices are one further apart than their hyperedges.
        let extra = u32::from(matches!(pair, Pair::Vertices(..)));
        let level = self.level(s)?;
        let [sources, targets] = self.ends(pair)?;
        if bounds.lower <= extra && sources.iter().any(|source| targets.binary_search(source).is_ok()) {
            return Ok(Some(extra));
        }
        let guess = (bounds.estimate as u32).saturating_sub(extra);
        let limit = (bounds.upper - 1).saturating_sub(extra);
        let shorter = self.graphs.distance(level, [sources, targets], limit, guess)?;
        Ok(Some(shorter.map_or(bounds.upper, |distance| distance + extra)))
    }

    /// A shortest s-walk between a pair, or `None` if it is not s-connected.
    ///
    /// Where an end is a vertex, the hyperedge at that end holds it; from a vertex to itself the walk is
    /// empty. Of all shortest walks this is the first, comparing hyperedges from the source on.
    ///
    /// ```
    #[doc = include_str!("example.txt")]
    /// let pair = (oracle.hyperedge("pancakes")?, oracle.hyperedge("cocoa")?);
    /// let walk = oracle.path(pair, 2)?.expect("they are 2-connected");
    /// assert_eq!(walk.len(), 3);
    /// assert_eq!(oracle.hyperedge_name(walk[1].hyperedge)?, "custard");
    /// assert_eq!(walk[1].shared, [oracle.vertex("egg")?, oracle.vertex("milk")?]);
    /// # Ok::<(), hyperdist::Error>(())
    /// ```
    pub fn path(&self, pair: impl Into<Pair>, s: u32) -> Result<Option<Vec<Step>>> {
        self.require_incidences("paths")?;
        self.pinned().first_path(&pair.into(), s)
    }

    fn first_path(&self, pair: &Pair, s: u32) -> Result<Option<Vec<Step>>> {
        let Some(bounds) = self.rough_distance(*pair, s)? else { return Ok(None) };
        if matches!(pair, Pair::Vertices(u, v) if u == v) {
            return Ok(Some(Vec::new()));
        }
        let graph = self.graph(s)?;
        let [sources, targets] = self.ends(pair)?;
        let walk = self.graphs.walks.with(|walks| walks.first_walk(graph, sources, targets, bounds.upper));
        self.steps_of(walk.ok_or_else(|| self.mismatch())?).map(Some)
    }

    /// Each hyperedge of a walk with what it shares.
    pub(super) fn steps_of(&self, walk: Vec<u32>) -> Result<Vec<Step>> {
        let mut steps = Vec::new();
        let mut before: &[u32] = &[];
        for hyperedge in walk {
            let vertices = self.vertices_of(hyperedge)?;
            let shared = vertices.iter().filter(|vertex| before.binary_search(vertex).is_ok());
            steps.push(Step {
                hyperedge: Hyperedge(hyperedge),
                shared: shared.copied().map(Vertex).collect(),
            });
            before = vertices;
        }
        Ok(steps)
    }

    /// The error for a search that contradicts the labels.
    pub(crate) fn mismatch(&self) -> Error {
        Error::damaged(self.store.folder(), "its labels and its junctions disagree")
    }

    /// The hyperedges at the source and at the target of a checked pair, rising.
    pub(super) fn ends<'a>(&'a self, pair: &'a Pair) -> Result<[&'a [u32]; 2]> {
        let alone = |hyperedge: &'a Hyperedge| std::slice::from_ref(&hyperedge.0);
        Ok(match pair {
            Pair::Edges(e, f) => [alone(e), alone(f)],
            Pair::Vertices(u, v) => [self.hyperedges_of(u.0)?, self.hyperedges_of(v.0)?],
            Pair::VertexEdge(u, f) => [self.hyperedges_of(u.0)?, alone(f)],
        })
    }
}
