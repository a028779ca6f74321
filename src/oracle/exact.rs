//! Exact distances and shortest paths, by a search from both ends that the bounds cut short.

use std::collections::BTreeSet;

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
        let walk = self.searches.with(graph, |search| {
            search.meet(graph, &goal).map(|distance| first_walk(graph, search, distance as usize))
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
    pub(crate) fn mismatch(&self) -> Error {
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
fn first_walk(graph: &Graph, search: &Search, distance: usize) -> Vec<u32> {
    let hyperedges =
        |end| search.layers(end).step_by(2).map(|layer| layer.iter().copied().collect::<BTreeSet<_>>());
    let mut near: Vec<_> = hyperedges(SOURCE).take(distance.max(1)).collect();
    // Where each step may lie, from the target back. All that the target's end has reached leads there.
    let mut steps: Vec<_> = hyperedges(TARGET).take((distance + 1 - near.len()).max(1)).collect();
    if distance == 0 {
        return near[0].intersection(&steps[0]).take(1).copied().collect();
    }
    while let Some(layer) = near.pop() {
        let next: Vec<_> = steps[steps.len() - 1].iter().copied().collect();
        steps.push(graph.around(&next).filter(|id| layer.contains(id)).collect());
    }

    let mut walk = Vec::with_capacity(steps.len());
    for step in steps.iter().rev() {
        let first = match walk.last() {
            None => step.first().copied(),
            Some(&before) => graph.around(&[before]).filter(|id| step.contains(id)).min(),
        };
        walk.push(first.expect("each step leads to the next"));
    }
    walk
}
