//! What one source reaches by the walks that respect time.

use hashbrown::HashMap;

use super::reached::ReachedTargets;
use crate::base::error::Result;
use crate::oracle::{Oracle, TimedLevel};
use crate::report::kind::Kind;

/// What the searches of a request look for.
pub(super) struct TimedReach<'a> {
    pub(super) oracle: &'a Oracle,
    pub(super) level: &'a TimedLevel<'a>,
    pub(super) kind: Kind,
    pub(super) within: u32,
    /// The number of ids that are wanted.
    pub(super) targets: usize,
    pub(super) is_wanted: &'a dyn Fn(u32) -> bool,
}

impl TimedReach<'_> {
    pub(super) fn from(&self, source: u32) -> Result<ReachedTargets> {
        let (oracle, alone) = (self.oracle.pinned(), [source]);
        let starts = if self.kind == Kind::Edge { &alone } else { oracle.hyperedges_of(source)? };
        if self.kind == Kind::Vertex {
            return self.vertices(source, starts);
        }
        let mut reached = ReachedTargets::new(source);
        self.level.layers(starts, None, |distance, layer| {
            let mut wanted = Vec::from_iter(layer.iter().copied().filter(|&id| (self.is_wanted)(id)));
            // This sort merges the rising run of each junction.
            wanted.sort();
            wanted.into_iter().for_each(|target| reached.push(target, distance));
            distance < self.within && reached.len() < self.targets
        });
        Ok(reached)
    }

    /// A longer walk may arrive at a vertex earlier, so this search goes to its end.
    fn vertices(&self, source: u32, starts: &[u32]) -> Result<ReachedTargets> {
        let contents = &self.oracle.hypergraph()?.vertices;
        let time = |hyperedge: u32| self.level.times.of[hyperedge as usize];
        // The distance of each vertex, and the earliest hyperedge that has been reached and holds it.
        let mut found = HashMap::<u32, (u32, Option<u32>)>::from([(source, (0, None))]);
        self.level.layers(starts, None, |steps, layer| {
            for &hyperedge in layer {
                for &vertex in contents.row(hyperedge).iter().filter(|&&vertex| (self.is_wanted)(vertex)) {
                    let (_, first) = found.entry(vertex).or_insert((steps + 1, None));
                    *first = first.filter(|&first| time(first) <= time(hyperedge)).or(Some(hyperedge));
                }
            }
            true
        });
        let mut rows =
            Vec::from_iter(found.into_iter().map(|(vertex, (distance, first))| (distance, vertex, first)));
        rows.retain(|&(distance, vertex, _)| distance <= self.within && (self.is_wanted)(vertex));
        rows.sort_unstable();
        let mut reached = ReachedTargets::new(source);
        for (distance, vertex, first) in rows {
            reached.push(vertex, distance);
            reached.first_holders.push(first);
        }
        Ok(reached)
    }
}
