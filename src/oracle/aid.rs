//! Decides when the exact searches of a level have repaid an *aid*, and which one.

use std::sync::atomic::{AtomicI64, Ordering::Relaxed};

use super::lazy::Lazy;
use super::search::compass::Compass;
use super::search::graph::Graph;
use super::search::shortcuts::Shortcuts;
use crate::error::Result;

/// A level gets its aid once its searches have done the work of this many passes over it.
const PASSES: usize = 2;
/// Up to so many nodes the aid is a compass, whose bearings then stay in the cache. Beyond, it is shortcuts.
const FEW_NODES: usize = 1 << 16;
/// On the way to a goal that is nearer than this, a compass costs more than it rules out.
const FAR: u32 = 5;
/// With more junctions than this for each node, looking at their bearings costs more than it saves.
const FEW_JUNCTIONS: usize = 8;

/// What makes many searches of one level quicker.
pub(super) enum Aid {
    Shortcuts(Shortcuts),
    Compass(Compass),
}

/// The aid of one level, from when it is due.
pub(super) struct LazyAid {
    /// Holds `None` if the level turns out not to suit its aid.
    aid: Lazy<Option<Aid>>,
    is_compass: bool,
    /// The work of the searches that it would have helped, less that of the others, and how much of that repays it.
    work: AtomicI64,
    price: i64,
}

impl LazyAid {
    pub(super) fn new(graph: &Graph) -> LazyAid {
        let is_compass = graph.junctions.len() <= FEW_NODES;
        LazyAid {
            aid: Lazy::new(1),
            is_compass,
            work: AtomicI64::new(0),
            price: (PASSES * graph.pass_cost()) as i64,
        }
    }

    /// Notes the `work` of a search without the aid, whose ends were `distance` apart.
    pub(super) fn count(&self, work: usize, distance: u32) {
        if self.aid.peek(0).is_none() {
            let would_help = distance >= FAR || !self.is_compass;
            self.work.fetch_add(if would_help { work as i64 } else { -(work as i64) }, Relaxed);
        }
    }

    /// The aid, which is made now if it is due. A compass takes one thread to make, and the others do without meanwhile.
    pub(super) fn get(&self, graph: &Graph) -> Result<Option<&Aid>> {
        if let Some(aid) = self.aid.peek(0) {
            return Ok(aid.as_ref());
        }
        if self.work.load(Relaxed) <= self.price || self.is_compass && self.aid.is_loading(0) {
            return Ok(None);
        }
        let aid = if self.is_compass {
            let suits = graph.entries() <= FEW_JUNCTIONS * graph.junctions.len();
            self.aid.get(0, || Ok(suits.then(|| Aid::Compass(Compass::new(graph)))))
        } else {
            self.aid.get_on_all_cores(0, || Ok(Shortcuts::new(graph).map(Aid::Shortcuts)))
        };
        Ok(aid?.as_ref())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rows::Rows;

    /// What a chain of so many hyperedges gets after much work on pairs that are `distance` apart.
    fn aid_of_chain(hyperedges: u32, distance: u32) -> &'static str {
        let graph =
            Graph::of_junctions(Rows::from_iter((1..hyperedges).map(|at| [at - 1, at])), hyperedges as usize);
        let lazy = LazyAid::new(&graph);
        lazy.count(graph.entries(), distance);
        assert!(lazy.get(&graph).unwrap().is_none());
        lazy.count(PASSES * graph.entries(), distance);
        match lazy.get(&graph).unwrap() {
            Some(Aid::Shortcuts(_)) => "shortcuts",
            Some(Aid::Compass(_)) => "compass",
            None => "none",
        }
    }

    #[test]
    fn a_large_level_gets_shortcuts_and_a_small_one_a_compass_for_far_pairs() {
        assert_eq!(aid_of_chain(70_000, 2), "shortcuts");
        assert_eq!(aid_of_chain(100, 2), "none");
        assert_eq!(aid_of_chain(100, 20), "compass");
    }
}
