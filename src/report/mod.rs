//! Every question that the program answers with rows, as Arrow record batches.
//!
//! There is a struct for each command, with a field for each of its flags. A [`Request`] holds any of them,
//! and running it gives a [`Report`]. The program prints from the same code, so the columns, the rows and
//! their order are the same.
//!
//! ```
//! use hyperdist::report::{Levels, Query, Request};
//! # #[cfg(feature = "build")] {
//! # let folder = tempfile::tempdir()?;
//! # let (input, path) = (folder.path().join("meals.hg"), folder.path().join("meals.oracle"));
//! # std::fs::write(&input, "flour egg milk\negg milk sugar\nmilk sugar cocoa\n")?;
//! # hyperdist::Build::new([&input], &path).run(std::sync::Arc::new(()))?;
//! let oracle = hyperdist::Oracle::open(&path)?;
//!
//! let mut query = Query::new(["0", "1"], ["2", "2"]);
//! query.s = Levels::One(2);
//! let report = Request::Query(query).run(&oracle, &())?;
//!
//! let estimates = arrow_array::Float64Array::from(vec![2.0, 1.0]);
//! assert_eq!(report.batches[0]["estimate"].as_ref(), &estimates);
//! # }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod betweenness;
mod categories;
mod closeness;
mod components;
mod distances;
#[cfg(feature = "cli")]
pub(crate) mod evaluate;
pub(crate) mod export;
mod extract;
#[cfg(feature = "cli")]
mod flags;
mod given;
mod hierarchy;
#[cfg(feature = "build")]
mod id_file;
pub(crate) mod kind;
mod level_set;
#[cfg(feature = "build")]
pub(crate) mod line_graph;
mod means;
mod nearest;
pub(crate) mod output;
mod path;
pub(crate) mod plot;
mod query;
pub(crate) mod question;
mod ranking;
#[cfg(feature = "build")]
mod relative;
mod request;
#[cfg(feature = "build")]
mod source;
mod stats;
mod suggest;
pub(crate) mod summary;
mod time_order;
mod windows;

pub use betweenness::Betweenness;
pub use categories::Labels;
pub use closeness::Closeness;
pub use components::Components;
pub use distances::{Distances, Matrix};
pub use extract::{Extract, View};
pub use given::Ids;
pub use hierarchy::Hierarchy;
pub use kind::{ItemKind, ItemName, Kind};
pub use level_set::LevelSet;
#[cfg(feature = "build")]
pub use line_graph::LineGraph;
pub use nearest::Nearest;
pub use output::{Format, NAMES_KEY};
pub use path::{Path, PathBy};
pub use plot::Panel;
pub use query::{Levels, OnUnknown, Query};
pub use question::Report;
#[cfg(feature = "build")]
pub use relative::RelativeOverlap;
pub use request::Request;
#[cfg(feature = "build")]
pub use source::Source;
pub use stats::{Show, Stats};
pub use suggest::explain;
pub use summary::{contents, summary, summary_json};
pub use time_order::TimeOrder;
pub use windows::Windows;
