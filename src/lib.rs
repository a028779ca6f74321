//! A distance oracle for hypergraphs.
//!
//! Two hyperedges are *s-adjacent* when they share at least s vertices, and their *s-distance* is the fewest
//! such steps between them. An [`Oracle`] knows exactly which pairs are connected at each s, and bounds and
//! estimates their distances from a few stored bytes for each hyperedge. It can also search for exact
//! distances and paths, and rank by closeness.
//!
//! ```
//! use hyperdist::Oracle;
//! # #[cfg(feature = "build")] {
//! # let folder = tempfile::tempdir()?;
//! # let (input, path) = (folder.path().join("meals.hg"), folder.path().join("meals.oracle"));
//!
//! // A hyperedge a line. `hyperdist build meals.hg --out meals.oracle` does the same.
//! std::fs::write(&input, "flour egg milk\negg milk sugar\nmilk sugar cocoa\n")?;
//! hyperdist::Build::new([&input], &path).run(std::sync::Arc::new(()))?;
//!
//! let oracle = Oracle::open(&path)?;
//! let pair = (oracle.hyperedge("0")?, oracle.hyperedge("2")?);
//! let distance = oracle.distance(pair, 2)?.expect("they are 2-connected");
//! assert_eq!((distance.lower, distance.upper, distance.estimate), (2, 2, 2.0));
//! assert_eq!(oracle.distance(pair, 3)?, None);
//!
//! let profile = oracle.profile((oracle.vertex("flour")?, oracle.vertex("cocoa")?))?;
//! assert_eq!(profile[0].map(|distance| distance.estimate), Some(2.0));
//! # }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | feature | adds |
//! |---|---|
//! | none | The reader, without timely or differential-dataflow. |
//! | `build` | `Build`, which makes an oracle on threads or on a cluster. |
//! | `cli` (default) | The `hyperdist` program. |
//! | `abomonation` | Another codec between the processes of a cluster. |

#![cfg_attr(
    not(feature = "cli"),
    allow(
        dead_code,
        unused_imports,
        reason = "shared modules have parts that only the build or the program uses"
    )
)]

mod analysis;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
#[cfg(feature = "build")]
mod cluster;
#[cfg(feature = "build")]
mod engine;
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
#[cfg(feature = "build")]
mod line_graph;
mod names;
mod options;
mod oracle;
mod output;
#[cfg(feature = "build")]
mod panics;
#[cfg(feature = "build")]
mod pipeline;
mod plot;
mod prefetch;
mod progress;
pub mod report;
mod rows;
mod storage;
mod store;
#[cfg(feature = "build")]
mod text;
mod wording;
#[doc(hidden)]
pub mod yardsticks;

pub use analysis::*;
#[cfg(feature = "build")]
pub use cluster::Cluster;
pub use error::{Error, Result};
pub use export::ExportFormat;
#[cfg(feature = "build")]
pub use generate::{Generator, Shape};
pub use ids::*;
#[cfg(fuzzing)]
pub use input::harness::exercise;
#[cfg(feature = "build")]
pub use input::*;
pub use options::*;
pub use oracle::*;
#[cfg(feature = "build")]
pub use pipeline::Build;
pub use progress::Progress;
pub use store::*;
#[cfg(feature = "build")]
pub use text::*;
pub use wording::Wording;
