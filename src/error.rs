//! Everything that can go wrong, each with what to do about it.

use std::io;
use std::path::{Path, PathBuf};

/// The result of any fallible call in this crate.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a build or a query failed. The message names the cause and the next step.
///
/// It names an option as its field, in backticks. [`Wording`](crate::Wording) respells those as flags or keywords.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The operating system refused a read or a write.
    #[error("cannot {action} {}: {source}", path.display())]
    #[non_exhaustive]
    Io {
        /// What was tried, such as `read`.
        action: &'static str,
        /// The file or folder.
        path: PathBuf,
        /// What the operating system said.
        source: io::Error,
    },

    /// An input is malformed, ambiguous or past a limit.
    #[error("{}{}: {problem}", path.display(), line.map(|line| format!(", line {line}")).unwrap_or_default())]
    #[non_exhaustive]
    Input {
        /// The file or folder.
        path: PathBuf,
        /// The line, from 1, where there is one.
        line: Option<u64>,
        /// The cause, and what settles it.
        problem: String,
    },

    /// Data in memory is malformed, ambiguous or past a limit.
    #[error("{0}")]
    InvalidData(String),

    /// An object store refused a request, or could not be reached.
    #[error("{location}: {problem}")]
    #[non_exhaustive]
    Remote {
        /// The object's URL, without credentials.
        location: String,
        /// Whether the cause is that nothing is at this URL.
        is_missing: bool,
        /// The cause, and what settles it.
        problem: String,
    },

    /// The work needs more memory than this process may have.
    #[error("not enough memory: {0}")]
    OutOfMemory(String),

    /// An option is out of range, or contradicts another.
    #[error("{0}")]
    InvalidOption(String),

    /// The budget does not pay for one landmark in each component that needs one.
    #[error(
        "a budget of {budget} is too small to give each component a landmark; \
         set `budget = {needed}` or more, or a lower `s_max`"
    )]
    #[non_exhaustive]
    BudgetTooSmall {
        /// The budget that was asked for.
        budget: u32,
        /// The least budget that works.
        needed: u32,
    },

    /// The output folder may not be written.
    #[error("cannot write to {}: {problem}", path.display())]
    #[non_exhaustive]
    OutputRefused {
        /// The folder.
        path: PathBuf,
        /// The cause, and what settles it.
        problem: String,
    },

    /// A worker or a process of the job failed, or could not be reached.
    #[error("{0}")]
    Cluster(String),

    /// A long call was told to stop, through [`Progress::cancelled`](crate::Progress::cancelled).
    #[error("interrupted before the work was done")]
    Interrupted,

    /// There is no oracle at this path.
    #[error("{} is not an oracle: {problem}", path.display())]
    #[non_exhaustive]
    NotAnOracle {
        /// The folder.
        path: PathBuf,
        /// What is there instead.
        problem: String,
    },

    /// A later release stored this oracle.
    #[error(
        "{} has format version {found}, which is newer than this hyperdist reads (up to {supported}); \
         upgrade hyperdist",
        path.display()
    )]
    #[non_exhaustive]
    NewerFormat {
        /// The oracle's folder.
        path: PathBuf,
        /// Its format version.
        found: u64,
        /// The newest version that this release reads.
        supported: u32,
    },

    /// The manifest lists shards that are not in the folder.
    #[error(
        "{} is missing shards: {}; copy them in from the hosts that built it, or build it again with `force = true`",
        path.display(),
        shards.join(", ")
    )]
    #[non_exhaustive]
    MissingShards {
        /// The oracle's folder.
        path: PathBuf,
        /// The missing files, relative to the folder.
        shards: Vec<String>,
    },

    /// A file of the oracle is not as it was written.
    #[error("{} is damaged: {problem}; restore it, or build the oracle again with `force = true`", path.display())]
    #[non_exhaustive]
    Damaged {
        /// The file.
        path: PathBuf,
        /// What is wrong with it.
        problem: String,
    },

    /// The oracle has no hyperedge of this name. [`explain`](crate::report::explain) adds what may have been meant.
    #[error("unknown hyperedge {0:?}")]
    UnknownHyperedge(String),

    /// The oracle has no vertex of this name.
    #[error("unknown vertex {0:?}")]
    UnknownVertex(String),

    /// The oracle was not built for this s.
    #[error(
        "s = {s} is out of range: this oracle has s from 1 to {s_max}; \
         for a higher s, build it again with a higher `s_max`"
    )]
    #[non_exhaustive]
    LevelOutOfRange {
        /// The s that was asked for.
        s: u32,
        /// The highest s that the oracle has.
        s_max: u32,
    },

    /// Two ways to the same result differ.
    #[error("{0} disagree; unless the input changed meanwhile this is a bug, so please report it")]
    Disagreement(String),

    /// The call needs incidences or junctions, and the oracle has only labels.
    #[error("this oracle was built with `labels_only = true`; for {what}, build it again without that")]
    #[non_exhaustive]
    LabelsOnly {
        /// What was asked for, such as `exact distances`.
        what: &'static str,
    },
}

impl Error {
    /// For `map_err`: names the file and the action behind an I/O error.
    pub(crate) fn io(action: &'static str, path: &Path) -> impl FnOnce(io::Error) -> Self {
        move |source| Error::Io { action, path: path.to_owned(), source }
    }

    /// A problem with an input file.
    pub(crate) fn input(path: &Path, line: Option<u64>, problem: impl ToString) -> Self {
        Error::Input { path: path.to_owned(), line, problem: problem.to_string() }
    }

    /// A problem with a file of an oracle.
    pub(crate) fn damaged(path: &Path, problem: impl ToString) -> Self {
        Error::Damaged { path: path.to_owned(), problem: problem.to_string() }
    }
}
