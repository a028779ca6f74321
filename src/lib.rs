//! A distance oracle for hypergraphs.

#[cfg(feature = "build")]
mod cluster;
mod error;
#[cfg(feature = "build")]
mod landmarks;
mod limits;
mod names;
mod options;
mod progress;
mod rows;

pub use error::{Error, Result};
pub use options::{Assignment, Estimator, Options, Selection};
pub use progress::Progress;
