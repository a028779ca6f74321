//! Decides when the exact searches of a level have repaid an *aid*, and which one.

use std::sync::atomic::{AtomicI64, Ordering::Relaxed};

use super::lazy::Lazy;
use super::search::compass::Compass;
use super::search::graph::Graph;
use super::search::matrix::Matrix;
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
    Matrix(Matrix),
    Shortcuts(Shortcuts),
    Compass(Compass),
}

/// Which aid a level is to get.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Plan {
    Matrix,
    Shortcuts,
    Compass,
}

/// The aid of one level, from when it is due.
pub(super) struct LazyAid {
    /// Holds `None` if the level turns out not to suit its aid.
    aid: Lazy<Option<Aid>>,
    plan: Plan,
    /// The work of the searches that it would have helped, less that of the others, and how much of that repays it.
    work: AtomicI64,
    price: i64,
}

impl LazyAid {
    pub(super) fn new(graph: &Graph) -> LazyAid {
        let passes = PASSES * graph.pass_cost();
        let (plan, price) = match Matrix::cost(graph) {
            Some(cost) => (Plan::Matrix, cost),
            None if graph.junctions.len() > FEW_NODES => (Plan::Shortcuts, passes),
            None => (Plan::Compass, passes),
        };
        LazyAid { aid: Lazy::new(1), plan, work: AtomicI64::new(0), price: price as i64 }
    }

    /// Notes the `work` of a search without the aid, whose ends were `distance` apart.
    pub(super) fn count(&self, work: usize, distance: u32) {
        if self.aid.peek(0).is_none() {
            let would_help = distance >= FAR || self.plan != Plan::Compass;
            self.work.fetch_add(if would_help { work as i64 } else { -(work as i64) }, Relaxed);
        }
    }

    /// The aid, which is made now if it is due. If that takes only one thread, the others do without meanwhile.
    pub(super) fn get(&self, graph: &Graph) -> Result<Option<&Aid>> {
        if let Some(aid) = self.aid.peek(0) {
            return Ok(aid.as_ref());
        }
        if self.work.load(Relaxed) <= self.price || self.plan != Plan::Shortcuts && self.aid.is_loading(0) {
            return Ok(None);
        }
        let aid = match self.plan {
            Plan::Matrix => self.aid.get(0, || Ok(Some(Aid::Matrix(Matrix::new(graph))))),
            Plan::Shortcuts => self.aid.get_on_all_cores(0, || Ok(Shortcuts::new(graph).map(Aid::Shortcuts))),
            Plan::Compass => {
                let suits = graph.entries() <= FEW_JUNCTIONS * graph.junctions.len();
                self.aid.get(0, || Ok(suits.then(|| Aid::Compass(Compass::new(graph)))))
            }
        };
        Ok(aid?.as_ref())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rows::Rows;

    /// What a level with these junctions gets after much work on pairs that are `distance` apart.
    fn aid_of(junctions: Rows, distance: u32) -> &'static str {
        let hyperedges = junctions.ids().iter().max().unwrap() + 1;
        let graph = Graph::of_junctions(junctions, hyperedges as usize);
        let lazy = LazyAid::new(&graph);
        lazy.count(graph.entries(), distance);
        assert!(lazy.get(&graph).unwrap().is_none());
        lazy.count(PASSES * graph.entries(), distance);
        match lazy.get(&graph).unwrap() {
            Some(Aid::Matrix(_)) => "matrix",
            Some(Aid::Shortcuts(_)) => "shortcuts",
            Some(Aid::Compass(_)) => "compass",
            None => "none",
        }
    }

    fn chain(hyperedges: u32) -> Rows {
        (1..hyperedges).map(|at| [at - 1, at]).collect()
    }

    #[test]
    fn a_large_level_gets_shortcuts_and_a_small_one_a_compass_for_far_pairs() {
        assert_eq!(aid_of(chain(70_000), 2), "shortcuts");
        assert_eq!(aid_of(chain(1000), 2), "none");
        assert_eq!(aid_of(chain(1000), 20), "compass");
    }

    #[test]
    fn a_level_of_few_large_junctions_gets_a_matrix() {
        assert_eq!(
            aid_of((0..100).map(|junction| 900 * junction..900 * junction + 1000).collect(), 2),
            "matrix"
        );
    }
}
