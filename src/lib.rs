//! A distance oracle for hypergraphs.

#[cfg(feature = "build")]
mod cluster;
mod error;
mod ids;
mod labels;
#[cfg(feature = "build")]
mod landmarks;
mod limits;
mod names;
mod options;
mod oracle;
mod progress;
mod rows;
mod store;

pub use error::{Error, Result};
pub use ids::{Hyperedge, Pair, Vertex};
pub use options::{Assignment, Estimator, Options, Selection};
pub use oracle::{Distance, Oracle, Step};
pub use progress::Progress;
pub use store::Info;
