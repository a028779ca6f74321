//! Exact distances and shortest paths, by a search from both ends that the bounds cut short.

use super::Oracle;
use super::graph::Graph;
use super::search::{SOURCE, Search, TARGET};
use crate::error::{Error, Result};
use crate::ids::{Hyperedge, Pair, Vertex};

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
    /// bound. The first search at a level reads that level's junctions and keeps them.
    pub fn exact(&self, pair: impl Into<Pair>, s: u32) -> Result<Option<u32>> {
        self.require_incidences("exact distances")?;
        let pair = pair.into();
        let Some(bounds) = self.distance(pair, s)? else { return Ok(None) };
        if bounds.lower >= bounds.upper {
            return Ok(Some(bounds.upper));
        }
        let extra = u32::from(matches!(pair, Pair::Vertices(..)));
        let (graph, ends) = (self.graph(s)?, self.ends(&pair)?);
        let limit = (bounds.upper - 1).saturating_sub(extra);
        let shorter = self.searches.with(graph, |search| search.meet(graph, ends, limit, true));
        Ok(Some(shorter.map_or(bounds.upper, |distance| distance + extra)))
    }

    /// A shortest s-walk between a pair, or `None` if it is not s-connected.
    ///
    /// Where an end is a vertex, the hyperedge at that end holds it; from a vertex to itself the walk is
    /// empty. Of all shortest walks this is the first, comparing hyperedges from the source on.
    pub fn path(&self, pair: impl Into<Pair>, s: u32) -> Result<Option<Vec<Step>>> {
        self.require_incidences("paths")?;
        let pair = pair.into();
        let Some(bounds) = self.distance(pair, s)? else { return Ok(None) };
        if matches!(pair, Pair::Vertices(u, v) if u == v) {
            return Ok(Some(Vec::new()));
        }
        let (graph, ends) = (self.graph(s)?, self.ends(&pair)?);
        let walk = self.searches.with(graph, |search| {
            search.meet(graph, ends, bounds.upper, false).map(|_| first_walk(graph, search))
        });
        let walk = walk.ok_or_else(|| self.mismatch())?;
        let vertices = &self.graph(1)?.junctions;
        let step = |(at, &hyperedge): (usize, &u32)| {
            let before = at.checked_sub(1).map_or(&[][..], |before| vertices.row(walk[before]));
            let shared = vertices.row(hyperedge).iter().filter(|vertex| before.binary_search(vertex).is_ok());
            Step { hyperedge: Hyperedge(hyperedge), shared: shared.copied().map(Vertex).collect() }
        };
        Ok(Some(walk.iter().enumerate().map(step).collect()))
    }

    /// The error for a search that contradicts the labels.
    pub(super) fn mismatch(&self) -> Error {
        Error::damaged(self.store.folder(), "its labels and its junctions disagree")
    }

    /// The hyperedges that each end of a checked pair stands for.
    fn ends<'a>(&'a self, pair: &'a Pair) -> Result<[&'a [u32]; 2]> {
        let alone = |hyperedge: &'a Hyperedge| std::slice::from_ref(&hyperedge.0);
        Ok(match pair {
            Pair::Edges(e, f) => [alone(e), alone(f)],
            Pair::Vertices(u, v) => [self.hyperedges_of(u.0)?, self.hyperedges_of(v.0)?],
            Pair::VertexEdge(u, f) => [self.hyperedges_of(u.0)?, alone(f)],
        })
    }
}

/// The first of all shortest walks, from a search whose ends have met with whole layers.
///
/// The set of shortest walks is the hypergraph's own, so neither the order of junctions nor the place
/// where the ends met can change the answer.
fn first_walk(graph: &Graph, search: &Search) -> Vec<u32> {
    let sorted = |layer: &[u32]| {
        let mut layer = layer.to_vec();
        layer.sort_unstable();
        layer
    };
    let holds = |layer: &[u32], id: &u32| layer.binary_search(id).is_ok();
    let (frontier, middle) = search.frontier(SOURCE);
    let onward = search.layers(TARGET).iter().map(sorted).collect::<Vec<_>>().into_iter().rev();
    let mut layers: Vec<_> = search.layers(SOURCE).iter().take(middle).map(sorted).chain(onward).collect();

    // Past the middle everything leads to the target. Before it, keep only what does.
    let frontier = sorted(frontier);
    layers[middle].retain(|id| holds(&frontier, id));
    for hops in (0..middle).rev() {
        let (before, after) = layers.split_at_mut(hops + 1);
        before[hops].retain(|&id| graph.links(hops).row(id).iter().any(|next| holds(&after[0], next)));
    }

    let mut walk = vec![layers[0][0]];
    for [junctions, hyperedges] in layers[1..].as_chunks().0 {
        let crossed = graph.junctions.row(walk[walk.len() - 1]).iter().filter(|id| holds(junctions, id));
        let next = crossed.filter_map(|&id| graph.members.row(id).iter().find(|id| holds(hyperedges, id)));
        walk.push(*next.min().expect("each layer leads to the next"));
    }
    walk
}
