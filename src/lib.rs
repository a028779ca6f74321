//! A distance oracle for hypergraphs.
//!
//! Two hyperedges are *s-adjacent* when they share at least s vertices, and their *s-distance* is the fewest
//! such steps between them. An [`Oracle`] knows exactly which pairs are connected at each s, and bounds and
//! estimates their distances from a few stored bytes for each hyperedge. It can also search for exact
//! distances and paths, and rank by closeness and betweenness.
//!
//! ```
//! # #[cfg(feature = "build")] {
//! use std::sync::Arc;
//!
//! use hyperdist::{Build, Data};
//!
//! let meals = Data::from_named_hyperedges([
//!     ("pancakes", ["flour", "egg", "milk"]),
//!     ("custard", ["egg", "milk", "sugar"]),
//!     ("cocoa", ["milk", "sugar", "beans"]),
//! ]);
//! // `()` is the `Progress` that shows nothing.
//! let oracle = Build::from_data([meals]).run_in_memory(Arc::new(()))?;
//!
//! // Names are looked up once. Queries take ids.
//! let pair = (oracle.hyperedge("pancakes")?, oracle.hyperedge("cocoa")?);
//! let distance = oracle.distance(pair, 2)?.expect("they are 2-connected, through custard");
//! assert_eq!((distance.lower, distance.upper, distance.estimate), (2, 2, 2.0));
//! assert_eq!(oracle.distance(pair, 3)?, None);
//!
//! assert_eq!(oracle.exact((oracle.vertex("flour")?, oracle.vertex("beans")?), 1)?, Some(2));
//! # }
//! # Ok::<(), hyperdist::Error>(())
//! ```
//!
//! # Where to look
//!
//! | to | use |
//! |---|---|
//! | build from files, URLs, other oracles or memory | `Build`, with [`Options`], `InputOptions` and `Data` |
//! | add to an oracle, or remove from it | `Update` |
//! | open a stored oracle, and see what it holds | [`Oracle::open`], [`Oracle::info`] |
//! | go from names to ids and back | [`Oracle::hyperedge`], [`Oracle::vertex`], [`Oracle::hyperedge_name`] |
//! | estimate the distance of one pair | [`Oracle::distance`], [`Oracle::profile`] |
//! | estimate or search many pairs, on all cores | [`report::Query::distances`] |
//! | search | [`Oracle::exact`], [`Oracle::path`], [`Oracle::nearest`] |
//! | measure a whole level | [`Oracle::rank_closeness`], [`Oracle::betweenness`], [`Oracle::stats`] |
//! | see every s at once | [`Oracle::hierarchy`], [`Oracle::max_s`] |
//! | get the rows of any command of the program, as Arrow record batches | [`report`] |
//! | watch or cancel a long call | [`Progress`] |
//!
//! Every fallible call returns an [`Error`] that names its cause. The library leaves the process's signals and
//! its panic hook alone.
//!
//! # Features
//!
//! | feature | adds |
//! |---|---|
//! | none | The reader, the analyses and [`report`], without timely or differential-dataflow. |
//! | `build` | `Build`, which makes an oracle on threads or on a cluster. |
//! | `cli` (default) | `build`, and the `hyperdist` program. |
//! | `cloud` | `s3://`, `gs://`, `az://` and `https://` wherever a path is taken. |
//! | `abomonation` | Another codec between the processes of a cluster. |

mod analysis;
mod base;
#[cfg(feature = "build")]
mod build;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
#[cfg(feature = "build")]
mod input;
mod labels;
mod oracle;
mod overlap;
pub mod report;
mod store;

pub use analysis::{
    Basis, Betweenness, Centrality, HierarchyNode, LevelStats, Measure, Method, Neighbour, Precision, Ranked,
    Ranking, SmallLeader,
};
pub use base::error::{Error, Result};
pub use base::ids::{Hyperedge, NameType, Pair, Vertex};
pub use base::message::{Message, Wording};
pub use base::options::{Assignment, Estimator, Options, Selection};
pub use base::progress::Progress;
#[cfg(feature = "build")]
pub use build::{Build, Inspection, Update, cluster::Cluster};
#[cfg(feature = "build")]
pub use input::generate::{Generator, Shape};
#[cfg(all(feature = "build", feature = "harness"))]
#[doc(hidden)]
pub use input::harness;
#[cfg(feature = "build")]
pub use input::text::{Quoting, Separator};
#[cfg(feature = "build")]
pub use input::{Data, InputFormat, InputOptions, Name, Spelling};
pub use oracle::{Distance, OpenOptions, Oracle, Step};
pub use report::export::ExportFormat;
pub use store::{Info, LevelSummary};
