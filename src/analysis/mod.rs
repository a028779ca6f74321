//! Measures of a whole level or of a neighbourhood, worked out from an open [`Oracle`](crate::Oracle).

mod all_pairs;
mod closeness;
mod components;
mod stats;
mod survey;

pub use closeness::{Centrality, Method};
#[cfg(feature = "cli")]
pub(crate) use components::Components;
pub use stats::Stats;

mod nearest;
pub use nearest::Neighbour;
