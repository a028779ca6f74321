//! Measures of a whole level or of a neighbourhood, worked out from an open [`Oracle`](crate::Oracle).
//!
//! | file or folder | job |
//! |---|---|
//! | `closeness/`, `betweenness/`, `stats`, `diameter`, `nearest/` | The measures. |
//! | `hierarchy` | The components of every s, as a tree. |
//! | `ranking`, `method` | What is asked of a ranking, and how an answer was found. |
//! | `sweeps`, `from_labels` | Sums of distances: exact by search, and estimated from the labels. |
//! | `source_distances` | The distances from a few sources, which bound all others. |
//! | `components`, `totals` | A level's components, and one hyperedge's distances within its own. |
//!
//! Whatever is found by search depends on the hypergraph and the seed alone, and not on the labels.

mod betweenness;
mod closeness;
mod components;
mod diameter;
mod from_labels;
mod hierarchy;
mod method;
mod nearest;
mod ranking;
mod source_distances;
mod stats;
mod sweeps;
mod timed_closeness;
mod totals;

pub use betweenness::Betweenness;
pub use closeness::Centrality;
pub(crate) use components::Components;
#[cfg(feature = "cli")]
pub(crate) use from_labels::estimate_mean_distances;
pub use hierarchy::HierarchyNode;
pub use method::{Basis, Method, Precision};
pub use nearest::Neighbour;
pub(crate) use nearest::{Filter, NearestFinder};
pub use ranking::{Measure, Ranked, Ranking, SmallLeader};
pub use stats::LevelStats;
