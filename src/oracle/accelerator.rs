//! Decides when the exact searches of a level have repaid an accelerator, and which one.
//!
//! Each was measured alone, on a batch of random pairs of a level's largest component:
//!
//! | accelerator | batch | without it |
//! |---|---|---|
//! | matrix | 30,000 pairs of congress-bills at s = 1 | 4.7 times as long, and no less with shortcuts |
//! | shortcuts | 200,000 pairs of threads-x12 at s = 1 | 1.8 times as long |
//! | lower bounds | 30,000 pairs of zebra at s = 3 | 4.6 times as long |

use std::sync::atomic::{AtomicI64, Ordering::Relaxed};

use super::lazy::Lazy;
use super::search::graph::Graph;
use super::search::lower_bounds::LowerBounds;
use super::search::matrix::Matrix;
use super::search::shortcuts::Shortcuts;
use crate::base::error::Result;

/// A level gets its accelerator once its searches have done the work of this many passes over it.
const PASSES: usize = 2;
/// Up to so many nodes a level gets lower bounds, which then stay in the cache. Beyond, it gets shortcuts.
const FEW_NODES: usize = 1 << 16;
/// On the way to a goal that is nearer than this, lower bounds cost more than they rule out.
const FAR: u32 = 5;
/// With more junctions than this for each node, looking at their lower bounds costs more than it saves.
const FEW_JUNCTIONS: usize = 8;

/// What makes many searches of one level quicker.
pub(super) enum Accelerator {
    Matrix(Matrix),
    Shortcuts(Shortcuts),
    LowerBounds(LowerBounds),
}

/// Which accelerator a level is to get.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Choice {
    Matrix,
    Shortcuts,
    LowerBounds,
}

/// The accelerator of one level, from when it is due.
pub(super) struct LazyAccelerator {
    /// Holds `None` if the level turns out not to suit its accelerator.
    accelerator: Lazy<Option<Accelerator>>,
    choice: Choice,
    /// The work of the searches that it would have helped, less that of the others, and how much of that repays it.
    work: AtomicI64,
    price: i64,
}

impl LazyAccelerator {
    pub(super) fn new(graph: &Graph) -> LazyAccelerator {
        let passes = PASSES * graph.pass_cost();
        let (choice, price) = match Matrix::cost(graph) {
            Some(cost) => (Choice::Matrix, cost),
            None if graph.junctions.len() > FEW_NODES => (Choice::Shortcuts, passes),
            None => (Choice::LowerBounds, passes),
        };
        LazyAccelerator { accelerator: Lazy::new(1), choice, work: AtomicI64::new(0), price: price as i64 }
    }

    /// Notes the `work` of a search without the accelerator, whose ends were `distance` apart.
    pub(super) fn count(&self, work: usize, distance: u32) {
        if self.accelerator.peek(0).is_none() {
            let would_help = distance >= FAR || self.choice != Choice::LowerBounds;
            self.work.fetch_add(if would_help { work as i64 } else { -(work as i64) }, Relaxed);
        }
    }

    /// The accelerator, which is made now if it is due. If that takes only one thread, the others do without meanwhile.
    pub(super) fn get(&self, graph: &Graph) -> Result<Option<&Accelerator>> {
        if let Some(accelerator) = self.accelerator.peek(0) {
            return Ok(accelerator.as_ref());
        }
        // Each of them takes the members of a junction to be adjacent.
        if graph.has_stars()
            || self.work.load(Relaxed) <= self.price
            || self.choice != Choice::Shortcuts && self.accelerator.is_loading(0)
        {
            return Ok(None);
        }
        let accelerator = match self.choice {
            Choice::Matrix => self.accelerator.get(0, || Ok(Some(Accelerator::Matrix(Matrix::new(graph))))),
            Choice::Shortcuts => {
                self.accelerator.get_on_all_cores(0, || Ok(Shortcuts::new(graph).map(Accelerator::Shortcuts)))
            }
            Choice::LowerBounds => {
                let suits = graph.entries() <= FEW_JUNCTIONS * graph.junctions.len();
                self.accelerator
                    .get(0, || Ok(suits.then(|| Accelerator::LowerBounds(LowerBounds::new(graph)))))
            }
        };
        Ok(accelerator?.as_ref())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::rows::Rows;

    /// What a level with these junctions gets after much work on pairs that are `distance` apart.
    fn accelerator_of(junctions: Rows, distance: u32) -> &'static str {
        let hyperedges = junctions.ids().iter().max().unwrap() + 1;
        let graph = Graph::of_junctions(junctions, hyperedges as usize);
        let lazy = LazyAccelerator::new(&graph);
        lazy.count(graph.entries(), distance);
        assert!(lazy.get(&graph).unwrap().is_none());
        lazy.count(PASSES * graph.entries(), distance);
        match lazy.get(&graph).unwrap() {
            Some(Accelerator::Matrix(_)) => "matrix",
            Some(Accelerator::Shortcuts(_)) => "shortcuts",
            Some(Accelerator::LowerBounds(_)) => "lower bounds",
            None => "none",
        }
    }

    fn chain(hyperedges: u32) -> Rows {
        (1..hyperedges).map(|at| [at - 1, at]).collect()
    }

    #[test]
    fn a_large_level_gets_shortcuts_and_a_small_one_lower_bounds_for_far_pairs() {
        assert_eq!(accelerator_of(chain(70_000), 2), "shortcuts");
        assert_eq!(accelerator_of(chain(1000), 2), "none");
        assert_eq!(accelerator_of(chain(1000), 20), "lower bounds");
    }

    #[test]
    fn a_level_of_few_large_junctions_gets_a_matrix() {
        assert_eq!(
            accelerator_of((0..100).map(|junction| 900 * junction..900 * junction + 1000).collect(), 2),
            "matrix"
        );
    }
}
