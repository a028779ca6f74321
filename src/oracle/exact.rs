//! Exact distances and shortest paths, by a search from both ends that the bounds cut short.

use super::Oracle;
use super::graph::Graph;
use super::search::{Goal, SOURCE, Search, TARGET};
use crate::error::{Error, Result};
use crate::ids::{Hyperedge, Pair, Vertex};

/// In a search with a lower limit than this, looking at bearings costs more than it saves.
const STEER_FROM: u32 = 4;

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
        let (graph, goal) = (self.graph(s)?, self.goal(&pair, s, (bounds.upper - 1).saturating_sub(extra))?);
        let shorter = self.searches.with(graph, |search| search.meet(graph, &goal));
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
        let (graph, goal) = (self.graph(s)?, Goal { hasty: false, ..self.goal(&pair, s, bounds.upper)? });
        let walk =
            self.searches.with(graph, |search| search.meet(graph, &goal).map(|_| first_walk(graph, search)));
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

    /// The search for the distance of a checked pair, up to a limit.
    fn goal<'a>(&'a self, pair: &'a Pair, s: u32, limit: u32) -> Result<Goal<'a>> {
        let alone = |hyperedge: &'a Hyperedge| std::slice::from_ref(&hyperedge.0);
        let ends = match pair {
            Pair::Edges(e, f) => [alone(e), alone(f)],
            Pair::Vertices(u, v) => [self.hyperedges_of(u.0)?, self.hyperedges_of(v.0)?],
            Pair::VertexEdge(u, f) => [self.hyperedges_of(u.0)?, alone(f)],
        };
        let bearings = (limit >= STEER_FROM).then(|| self.bearings(s)).transpose()?;
        Ok(Goal { ends, limit, bearings, hasty: true })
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
    let mut layers: Vec<_> = search.layers(SOURCE).map(sorted).collect();
    let (frontier, middle) = (layers.pop().unwrap_or_default(), layers.len());
    layers.extend(search.layers(TARGET).rev().map(sorted));

    // Past the middle everything leads to the target. Before it, keep only what does.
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
