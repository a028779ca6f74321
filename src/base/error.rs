//! Everything that can go wrong, each with what to do about it.

use std::path::{Path, PathBuf};
use std::{fmt, io};

use super::message::{Message, message, option, setting};

/// The result of any fallible call in this crate.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a build or a query failed. The message names the cause and the next step.
///
/// It names an option as its field, in backticks. [`Wording`](crate::Wording) spells it as a flag or a keyword.
#[derive(Debug)]
#[non_exhaustive]
pub enum Error {
    /// The operating system refused a read or a write.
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
    #[non_exhaustive]
    Input {
        /// The file or folder.
        path: PathBuf,
        /// The line, from 1, where there is one.
        line: Option<u64>,
        /// The cause, and what settles it.
        problem: Message,
    },

    /// A question about an input, on its way to being an [`Error::Input`] or an [`Error::InvalidData`].
    #[cfg(feature = "build")]
    #[doc(hidden)]
    Ambiguous(Box<super::ambiguity::Ambiguity>),

    /// Data in memory is malformed, ambiguous or past a limit.
    InvalidData(Message),

    /// An object store refused a request, or could not be reached.
    #[non_exhaustive]
    Remote {
        /// The object's URL, without credentials.
        location: String,
        /// Whether the cause is that nothing is at this URL.
        is_missing: bool,
        /// The cause, and what settles it.
        problem: Message,
    },

    /// The work needs more memory than this process may have.
    OutOfMemory(Message),

    /// An option is out of range, or contradicts another.
    InvalidOption(Message),

    /// The budget does not pay for one landmark in each component that needs one.
    #[non_exhaustive]
    BudgetTooSmall {
        /// The budget that was asked for.
        budget: u32,
        /// The least budget that works.
        needed: u32,
    },

    /// The output folder may not be written.
    #[non_exhaustive]
    OutputRefused {
        /// The folder.
        path: PathBuf,
        /// The cause, and what settles it.
        problem: Message,
    },

    /// A worker or a process of the job failed, or could not be reached.
    Cluster(Message),

    /// A long call was told to stop, through [`Progress::cancelled`](crate::Progress::cancelled).
    Interrupted,

    /// There is no oracle at this path.
    #[non_exhaustive]
    NotAnOracle {
        /// The folder.
        path: PathBuf,
        /// What is there instead.
        problem: Message,
    },

    /// A later release stored this oracle.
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
    #[non_exhaustive]
    MissingShards {
        /// The oracle's folder.
        path: PathBuf,
        /// The missing files, relative to the folder.
        shards: Vec<String>,
    },

    /// A file of the oracle is not as it was written.
    #[non_exhaustive]
    Damaged {
        /// The file.
        path: PathBuf,
        /// What is wrong with it.
        problem: Message,
    },

    /// The oracle has no hyperedge of this name. [`explain`](crate::report::explain) adds what may have been meant.
    UnknownHyperedge(String),

    /// The oracle has no vertex of this name.
    UnknownVertex(String),

    /// An s is 0, or the call needs labels and the oracle was not built for that s.
    #[non_exhaustive]
    LevelOutOfRange {
        /// The s that was asked for.
        s: u32,
        /// The highest s that the oracle has.
        s_max: u32,
        /// Whether it has only labels. If not, exact answers take any s from 1.
        labels_only: bool,
    },

    /// Two ways to the same result differ.
    Disagreement(String),

    /// The call needs incidences or junctions, and the oracle has only labels.
    #[non_exhaustive]
    LabelsOnly {
        /// What was asked for, such as `exact distances`.
        what: &'static str,
    },
}

impl From<&Error> for Message {
    fn from(error: &Error) -> Message {
        let force = setting("force", true);
        match error {
            Error::Io { action, path, source } => message!("cannot {action} {}: {source}", path.display()),
            Error::Input { path, line: None, problem } => message!("{}: {}", path.display(), problem),
            Error::Input { path, line: Some(line), problem } => {
                message!("{}, line {line}: {}", path.display(), problem)
            }
            Error::InvalidData(problem) | Error::InvalidOption(problem) | Error::Cluster(problem) => {
                problem.clone()
            }
            #[cfg(feature = "build")]
            Error::Ambiguous(ambiguity) => Message::from(&ambiguity.to_error()),
            Error::Remote { location, problem, .. } => message!("{location}: {}", problem),
            Error::OutOfMemory(problem) => message!("not enough memory: {}", problem),
            Error::BudgetTooSmall { budget, needed } => message!(
                "a budget of {budget} is too small to give each component a landmark; set {} or more, or a lower {}",
                setting("budget", u64::from(*needed)),
                option("s_max")
            ),
            Error::OutputRefused { path, problem } => {
                message!("cannot write to {}: {}", path.display(), problem)
            }
            Error::Interrupted => "interrupted before the work was done".into(),
            Error::NotAnOracle { path, problem } => {
                message!("{} is not an oracle: {}", path.display(), problem)
            }
            Error::NewerFormat { path, found, supported } => message!(
                "{} has format version {found}, which is newer than this hyperdist reads (up to {supported}); \
                 upgrade hyperdist",
                path.display()
            ),
            Error::MissingShards { path, shards } => message!(
                "{} is missing shards: {}; copy them in from the hosts that built it, or build it again with {}",
                path.display(),
                shards.join(", "),
                force
            ),
            Error::Damaged { path, problem } => message!(
                "{} is damaged: {}; restore it, or build the oracle again with {}",
                path.display(),
                problem,
                force
            ),
            Error::UnknownHyperedge(name) => message!("unknown hyperedge {name:?}"),
            Error::UnknownVertex(name) => message!("unknown vertex {name:?}"),
            Error::LevelOutOfRange { s: 0, .. } => "s = 0 is out of range: s starts at 1".into(),
            Error::LevelOutOfRange { s, s_max, labels_only: false } => message!(
                "s = {s} is out of range: this oracle has estimates for s from 1 to {s_max}; \
                 for a higher s, set {}, or build it again with a higher {}",
                setting("exact", true),
                option("s_max")
            ),
            Error::LevelOutOfRange { s, s_max, .. } => message!(
                "s = {s} is out of range: this oracle has s from 1 to {s_max}; \
                 for a higher s, build it again with a higher {}",
                option("s_max")
            ),
            Error::Disagreement(what) => {
                message!(
                    "{what} disagree; unless the input changed meanwhile this is a bug, so please report it"
                )
            }
            Error::LabelsOnly { what } => message!(
                "this oracle was built with {}; for {what}, build it again without that",
                setting("labels_only", true)
            ),
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        Message::from(self).fmt(out)
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        match self {
            Error::Io { source, .. } => Some(source),
            _ => None,
        }
    }
}

impl Error {
    /// For `map_err`: names the file and the action behind an I/O error.
    pub(crate) fn io(action: &'static str, path: &Path) -> impl FnOnce(io::Error) -> Self {
        move |source| Error::Io { action, path: path.to_owned(), source }
    }

    /// A problem with an input file.
    pub(crate) fn input(path: &Path, line: Option<u64>, problem: impl Into<Message>) -> Self {
        Error::Input { path: path.to_owned(), line, problem: problem.into() }
    }

    /// A problem with a file of an oracle.
    pub(crate) fn damaged(path: &Path, problem: impl ToString) -> Self {
        Error::Damaged { path: path.to_owned(), problem: problem.to_string().into() }
    }
}
