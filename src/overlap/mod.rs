//! Overlaps between hyperedges, for the build, the reader, betweenness and the line graph alike.
//!
//! | file | job |
//! |---|---|
//! | `adjacency` | Says when two hyperedges are adjacent. |
//! | `by_size` | Says which holders of the same vertices are adjacent, where sizes have a say. |
//! | `counter` | Counts the overlaps of one hyperedge with all others, through the lists of its vertices. |
//! | `panel` | Tests one hyperedge against 256 at once, where nearly all pairs overlap. |
//! | `twins` | Finds the hyperedges that have the same vertices. |
//! | `width` | Says whether a hyperedge's neighbours are found through its subsets or by counting. |
//!
//! Nothing here knows of workers or of the store. `build::overlap_stage` divides this work among workers.

mod adjacency;
#[cfg(feature = "build")]
pub(crate) mod by_size;
mod counter;
#[cfg(feature = "build")]
pub(crate) mod panel;
pub(crate) mod twins;
pub(crate) mod width;

pub(crate) use adjacency::Adjacency;
pub(crate) use counter::{Counter, within};
