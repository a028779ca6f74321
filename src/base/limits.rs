//! The sizes past which a build is refused.

/// The most hyperedges, and the most vertices: ids are stored as signed 32-bit integers.
pub(crate) const MAX_IDS: u64 = i32::MAX as u64;

/// The highest `--s-max`: a level fits a byte.
pub(crate) const MAX_S: u32 = 250;

/// The highest `--budget`.
pub(crate) const MAX_BUDGET: u32 = 1_000_000;

/// The most landmarks in one component: a label has less than 16 MiB, at four bytes a distance.
#[cfg(feature = "build")]
pub(crate) const MAX_LANES: u32 = (1 << 22) - 1;

/// The most workers in one process.
#[cfg(feature = "build")]
pub(crate) const MAX_WORKERS: usize = 1024;

/// The most workers of a cluster: the address of a junction has 14 bits for its home.
#[cfg(feature = "build")]
pub(crate) const MAX_CLUSTER_WORKERS: usize = 1 << 14;

/// The longest line of a text file, in bytes: millions of vertices.
#[cfg(feature = "build")]
pub(crate) const MAX_LINE: usize = 64 << 20;

/// The longest name, in bytes.
#[cfg(feature = "build")]
pub(crate) const MAX_NAME: usize = 64 << 10;

/// The most columns of a table.
#[cfg(feature = "build")]
pub(crate) const MAX_COLUMNS: usize = 1 << 16;

/// The largest job file or host list, in bytes.
#[cfg(any(feature = "cli", feature = "harness"))]
pub(crate) const MAX_SMALL_FILE: usize = 16 << 20;

/// The most memory that the cells of an Excel sheet may take, in bytes. Other formats are streamed.
#[cfg(feature = "build")]
pub(crate) const MAX_SHEET: usize = 1 << 30;

/// How deep JSON may nest.
#[cfg(feature = "build")]
pub(crate) const MAX_NESTING: usize = 512;

/// The most hyperedges and vertices that a header may declare beyond the incidences that follow it.
#[cfg(feature = "build")]
pub(crate) const MAX_IMPLIED: u64 = 4_000_000;
