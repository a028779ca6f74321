//! Measures of a whole level or of a neighbourhood, worked out from an open [`Oracle`](crate::Oracle).
//!
//! | file or folder | job |
//! |---|---|
//! | `closeness/`, `betweenness/`, `stats`, `diameter`, `nearest` | The measures. |
//! | `ranking`, `method` | What is asked of a ranking, and how an answer was found. |
//! | `sweeps`, `survey` | Sums of distances: exact by search, and estimated from the labels. |
//! | `chart` | The distances from a few sources, which bound all others. |
//! | `components`, `totals` | A level's components, and one hyperedge's distances within its own. |
//!
//! Whatever is found by search depends on the hypergraph and the seed alone, and not on the labels.

mod betweenness;
mod chart;
mod closeness;
mod components;
mod diameter;
mod method;
mod nearest;
mod ranking;
mod stats;
mod survey;
mod sweeps;
mod totals;

pub use betweenness::Betweenness;
pub use closeness::Centrality;
#[cfg(feature = "cli")]
pub(crate) use components::Components;
pub use method::{Basis, Method, Precision};
pub use nearest::Neighbour;
pub use ranking::{Measure, Ranked, Ranking, SmallLeader};
pub use stats::Stats;
