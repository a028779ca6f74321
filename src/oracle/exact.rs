//! Exact distances and shortest paths, by a search from both ends that the bounds cut short.

use std::collections::BTreeSet;

use super::Oracle;
use super::graph::Graph;
use super::search::{Goal, SOURCE, Search, TARGET};
use crate::error::{Error, Result};
use crate::ids::{Hyperedge, Pair, Vertex};
use crate::rows::Rows;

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
        let (graph, goal) = (self.graph(s)?, self.goal(&pair, (bounds.upper - 1).saturating_sub(extra))?);
        let shorter = self.graphs.searches.with(graph, |search| search.meet(graph, &goal));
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
        let (graph, goal) = (self.graph(s)?, Goal { hasty: false, ..self.goal(&pair, bounds.upper)? });
        let walk = self.graphs.searches.with(graph, |search| {
            search.meet(graph, &goal).map(|distance| first_walk(graph, search, distance as usize))
        });
        let walk = walk.ok_or_else(|| self.mismatch())?;
        let vertices = &self.hypergraph()?.vertices;
        let step = |(at, &hyperedge): (usize, &u32)| {
            let before = at.checked_sub(1).map_or(&[][..], |before| vertices.row(walk[before]));
            let shared = vertices.row(hyperedge).iter().filter(|vertex| before.binary_search(vertex).is_ok());
            Step { hyperedge: Hyperedge(hyperedge), shared: shared.copied().map(Vertex).collect() }
        };
        Ok(Some(walk.iter().enumerate().map(step).collect()))
    }

    /// Row `d` has every hyperedge that is `d` from `source` on a shortest s-walk to `target`, in no
    /// particular order. There are no rows if the two are not s-connected.
    pub(crate) fn corridor(&self, source: u32, target: u32, s: u32) -> Result<Rows> {
        let graph = self.graph(s)?;
        let goal = Goal { ends: [&[source], &[target]], limit: u32::MAX, hasty: false };
        let steps = self.graphs.searches.with(graph, |search| {
            search.meet(graph, &goal).map(|distance| steps(graph, search, distance as usize))
        });
        let mut corridor = Rows::default();
        for step in steps.unwrap_or_default().iter().rev() {
            let row: BTreeSet<u32> = match corridor.iter().last() {
                None => step.clone(),
                Some(before) => graph.around(before).filter(|id| step.contains(id)).collect(),
            };
            corridor.push(row);
        }
        Ok(corridor)
    }

    /// The error for a search that contradicts the labels.
    pub(crate) fn mismatch(&self) -> Error {
        Error::damaged(self.store.folder(), "its labels and its junctions disagree")
    }

    /// The search for the distance of a checked pair, up to a limit.
    fn goal<'a>(&'a self, pair: &'a Pair, limit: u32) -> Result<Goal<'a>> {
        let alone = |hyperedge: &'a Hyperedge| std::slice::from_ref(&hyperedge.0);
        let ends = match pair {
            Pair::Edges(e, f) => [alone(e), alone(f)],
            Pair::Vertices(u, v) => [self.hyperedges_of(u.0)?, self.hyperedges_of(v.0)?],
            Pair::VertexEdge(u, f) => [self.hyperedges_of(u.0)?, alone(f)],
        };
        Ok(Goal { ends, limit, hasty: true })
    }
}

/// The first of all shortest walks, from a search whose ends have met with whole layers.
///
/// The set of shortest walks is the hypergraph's own, so neither the order of junctions nor the place
/// where the ends met can change the answer.
fn steps(graph: &Graph, search: &Search, distance: usize) -> Vec<BTreeSet<u32>> {
    let hyperedges =
        |end| search.layers(end).step_by(2).map(|layer| layer.iter().copied().collect::<BTreeSet<_>>());
    let mut near: Vec<_> = hyperedges(SOURCE).take(distance.max(1)).collect();
    // Where each step may lie, from the target back. All that the target's end has reached leads there.
    let mut steps: Vec<_> = hyperedges(TARGET).take((distance + 1 - near.len()).max(1)).collect();
    if distance == 0 {
        return vec![near[0].intersection(&steps[0]).copied().collect()];
    }
    while let Some(layer) = near.pop() {
        let next: Vec<_> = steps[steps.len() - 1].iter().copied().collect();
        steps.push(graph.around(&next).filter(|id| layer.contains(id)).collect());
    }
    steps
}

fn first_walk(graph: &Graph, search: &Search, distance: usize) -> Vec<u32> {
    let steps = steps(graph, search, distance);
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
