//! A distance oracle for hypergraphs.

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
#[cfg(feature = "build")]
mod cluster;
mod error;
#[cfg(feature = "cli")]
mod evaluate;
mod export;
#[cfg(feature = "build")]
mod generate;
mod ids;
#[cfg(feature = "build")]
mod input;
mod labels;
#[cfg(feature = "build")]
mod landmarks;
mod limits;
#[cfg(feature = "cli")]
mod line_graph;
mod names;
mod options;
mod oracle;
// Without the program, only the export writes rows, and it needs just a part of this.
#[cfg_attr(not(feature = "cli"), allow(dead_code))]
mod output;
#[cfg(feature = "build")]
mod pipeline;
#[cfg(feature = "cli")]
mod plot;
mod prefetch;
mod progress;
mod rows;
mod store;
#[cfg(feature = "build")]
mod text;
#[doc(hidden)]
pub mod yardsticks;

#[cfg(feature = "build")]
pub use cluster::Cluster;
pub use error::{Error, Result};
pub use export::ExportFormat;
#[cfg(feature = "build")]
pub use generate::{Generator, Shape};
pub use ids::{Hyperedge, Pair, Vertex};
#[cfg(fuzzing)]
pub use input::harness::exercise;
#[cfg(feature = "build")]
pub use input::{InputFormat, InputOptions};
pub use options::{Assignment, Estimator, Options, Selection};
pub use oracle::{Centrality, Distance, Method, Neighbour, Oracle, Stats, Step};
#[cfg(feature = "build")]
pub use pipeline::Build;
pub use progress::Progress;
pub use store::Info;
#[cfg(feature = "build")]
pub use text::Separator;
