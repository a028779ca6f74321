//! Answers from a hypergraph that has no oracle yet, or from the dual of one that has.

use std::path::PathBuf;
use std::sync::Arc;

use super::request::Request;
use crate::error::{Error, Result};
use crate::input::{Data, InputOptions};
use crate::limits::MAX_S;
use crate::options::{Estimator, Options, Selection};
use crate::oracle::{OpenOptions, Oracle};
use crate::pipeline::Build;
use crate::progress::Progress;
use crate::storage::{self, Entry};

/// What a request is put to: a stored oracle, or a hypergraph to build one from in memory.
///
/// ```
/// use std::sync::Arc;
///
/// use hyperdist::report::{Nearest, Request, Source};
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("papers.csv");
/// std::fs::write(&path, "hyperedge,vertex\np1,Ada\np1,Grace\np2,Grace\np2,Edsger\n")?;
///
/// // In the dual, people are the hyperedges.
/// let mut source = Source::new(&path);
/// source.dual = true;
/// let request = Request::Nearest(Nearest::new("Ada", 1, 5));
/// let oracle = source.oracle(&request, Arc::new(()))?;
/// assert_eq!(request.run(&oracle, &())?.batches[0].num_rows(), 2);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Source {
    /// An oracle's folder, a hypergraph's file, a glob, a URL of any of these, or `-` for standard input.
    ///
    /// Any other folder is read as a hypergraph only if `input` has an option set. It may well be an oracle
    /// that has lost its manifest, whose shards must not be taken for an input.
    pub path: PathBuf,
    /// How to read a hypergraph, where that cannot be detected.
    pub input: InputOptions,
    /// Swap vertices and hyperedges.
    pub dual: bool,
    /// Merge identical hyperedges into the first of them.
    pub dedup: bool,
    /// The highest s to build, for a request that names none. `None` is that of a stored oracle, or the default.
    pub s_max: Option<u32>,
    /// How to open a stored oracle.
    pub open: OpenOptions,
}

/// What a source leads to.
enum Found {
    Stored(Box<Oracle>),
    ToBuild(Box<Build>),
}

impl Source {
    /// Whatever is at `path`, as it is.
    pub fn new(path: impl Into<PathBuf>) -> Source {
        Source { path: path.into(), ..Source::default() }
    }

    /// An oracle that can answer `request`.
    ///
    /// A stored oracle is just opened, unless an option here changes what it would hold. Anything else is
    /// built as by [`Request::oracle_from`]. Then [`Oracle::info`] has the warnings of reading it.
    pub fn oracle(&self, request: &Request, progress: Arc<dyn Progress>) -> Result<Oracle> {
        match self.find()? {
            Found::Stored(oracle) => Ok(*oracle),
            Found::ToBuild(build) => request.oracle_from(&build, progress),
        }
    }

    /// As [`Source::oracle`], for any request: what is built has every s and the whole budget.
    pub fn whole_oracle(&self, progress: Arc<dyn Progress>) -> Result<Oracle> {
        match self.find()? {
            Found::Stored(oracle) => Ok(*oracle),
            Found::ToBuild(build) => build.run_in_memory(progress),
        }
    }

    fn find(&self) -> Result<Found> {
        let has_input_options = self.input != InputOptions::default();
        let changes_contents = has_input_options || self.dual || self.dedup;
        let base = match Oracle::open_with(&self.path, &self.open) {
            Ok(oracle) => {
                let stored = &oracle.info().options;
                if !changes_contents && self.s_max.is_none_or(|s_max| s_max == stored.s_max) {
                    return Ok(Found::Stored(oracle.into()));
                }
                oracle.require_incidences("its dual, or other options")?;
                stored.clone()
            }
            Err(error @ (Error::NotAnOracle { .. } | Error::Remote { .. } | Error::Io { .. })) => {
                self.require_hypergraph(error, has_input_options)?;
                Options::default()
            }
            Err(error) => return Err(error),
        };
        let mut build = Build::new([&self.path], "");
        build.input = self.input.clone();
        let s_max = self.s_max.unwrap_or(base.s_max);
        build.options = Options { s_max, dual: self.dual, dedup: self.dedup, ..base };
        Ok(Found::ToBuild(build.into()))
    }

    /// Gives back the `error` of opening the path as an oracle, unless it can be a hypergraph.
    fn require_hypergraph(&self, error: Error, has_input_options: bool) -> Result<()> {
        if self.path.as_os_str() == "-" || storage::is_glob(&self.path) {
            return Ok(());
        }
        match (storage::entry(&self.path), error) {
            (Ok(Entry::File(_) | Entry::Pipe(_)), _) => Ok(()),
            (Ok(Entry::Folder(_)), Error::NotAnOracle { .. }) if has_input_options => Ok(()),
            (Ok(Entry::Folder(_)), Error::NotAnOracle { path, problem }) => {
                let problem = format!("{problem} (to read its files as a hypergraph, set `input_format`)");
                Err(Error::NotAnOracle { path, problem })
            }
            (Err(Error::Io { .. }), Error::NotAnOracle { path, .. }) => {
                Err(Error::NotAnOracle { path, problem: "there is no such file or folder".into() })
            }
            (_, error) => Err(error),
        }
    }
}

impl Request {
    /// Builds in memory only as much of an oracle as this request needs.
    ///
    /// That is no s above the request's, and the least labels that there can be unless it gives estimates.
    /// Exact answers are those of any other oracle of the hypergraph. Estimates are those of a build with
    /// that s-max.
    pub fn oracle_from(&self, build: &Build, progress: Arc<dyn Progress>) -> Result<Oracle> {
        let needs = self.question().needs();
        let mut build = build.clone();
        let s_max = needs.s.map_or(build.options.s_max, |s| s.clamp(1, MAX_S));
        let Options { dual, dedup, seed, .. } = build.options;
        build.options = match needs.estimates {
            true => Options { s_max, ..build.options },
            // An entry at each s pays for a landmark in every component.
            false => Options {
                s_max,
                budget: s_max,
                selection: Selection::Random,
                estimator: Estimator::Midpoint,
                dual,
                dedup,
                seed,
                ..Options::default()
            },
        };
        if !needs.estimates && build.inputs.is_empty() && matches!(&build.data[..], [data] if data.is_tiny())
        {
            build.workers.get_or_insert(1);
        }
        build.run_in_memory(progress)
    }
}

impl Oracle {
    /// The oracle of the dual hypergraph, whose hyperedges are this one's vertices. It is built in memory, with
    /// this one's options.
    ///
    /// ```
    /// use std::sync::Arc;
    ///
    /// use hyperdist::{Build, Data};
    ///
    /// let papers = Data::from_named_hyperedges([("p1", ["Ada", "Grace"]), ("p2", ["Grace", "Edsger"])]);
    /// let oracle = Arc::new(Build::from_data([papers]).run_in_memory(Arc::new(()))?);
    /// let people = oracle.dual(Arc::new(()))?;
    /// assert_eq!(people.exact((people.hyperedge("Ada")?, people.hyperedge("Edsger")?), 1)?, Some(2));
    /// # Ok::<(), hyperdist::Error>(())
    /// ```
    pub fn dual(self: &Arc<Self>, progress: Arc<dyn Progress>) -> Result<Oracle> {
        self.require_incidences("its dual")?;
        let mut build = Build::from_data([Data::from_oracle(Arc::clone(self))]);
        build.options = Options { dual: true, dedup: false, ..self.info().options.clone() };
        build.run_in_memory(progress)
    }
}
