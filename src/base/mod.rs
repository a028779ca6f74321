//! What every other part stands on: ids and names, flat rows, bits, options, errors and progress.

#[cfg(feature = "build")]
pub(crate) mod ambiguity;
pub(crate) mod bits;
pub(crate) mod error;
#[cfg(feature = "build")]
pub(crate) mod id_set;
pub(crate) mod ids;
pub(crate) mod limits;
pub(crate) mod message;
pub(crate) mod names;
pub(crate) mod options;
#[cfg(feature = "build")]
pub(crate) mod panics;
pub(crate) mod parallel;
pub(crate) mod prefetch;
pub(crate) mod progress;
pub(crate) mod rows;
pub(crate) mod spelling;
pub(crate) mod time;
