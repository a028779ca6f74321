//! Answers from a hypergraph that has no oracle yet, or from the dual or a window of one that has.

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::question::Needs;
use super::relative::RelativeOverlap;
use super::request::Request;
use crate::base::error::{Error, Result};
use crate::base::limits::MAX_S;
use crate::base::options::Options;
use crate::base::progress::Progress;
use crate::build::Build;
use crate::input::{Data, InputOptions};
use crate::oracle::{OpenOptions, Oracle};
use crate::store::files::{self, Entry};
use crate::store::holds_shards;

#[cfg(feature = "cli")]
const HEADING: &str = "Reading a hypergraph in place of an oracle";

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
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[non_exhaustive]
pub struct Source {
    /// An oracle's folder, or the files, folders, globs or URLs of a hypergraph; - is standard input.
    #[cfg_attr(feature = "cli", arg(required = true, value_name = "INPUT", allow_negative_numbers = true))]
    pub inputs: Vec<PathBuf>,
    /// Swap vertices and hyperedges first: to measure people by the papers that they share, and not papers.
    #[cfg_attr(feature = "cli", arg(long))]
    pub dual: bool,
    /// The most bytes to keep of the blocks read from a stored oracle. The flag takes 512M or 2G too.
    #[cfg_attr(feature = "cli", arg(long, value_name = "SIZE", value_parser = super::flags::bytes))]
    pub cache_limit: Option<u64>,
    /// The highest s to build, where no s is asked for. By default it is 10, or a stored oracle's.
    #[cfg_attr(feature = "cli", arg(long, value_name = "S", help_heading = HEADING))]
    pub s_max: Option<u32>,
    /// Merge identical hyperedges into the first of them.
    #[cfg_attr(feature = "cli", arg(long, help_heading = HEADING))]
    pub dedup: bool,
    /// What adjacent hyperedges share beside s vertices. By default it is nothing, or as in a stored oracle.
    #[cfg_attr(feature = "cli", command(flatten, next_help_heading = HEADING))]
    pub overlap: RelativeOverlap,
    /// How to read a hypergraph, where that cannot be detected, and which window of it to take.
    #[cfg_attr(feature = "cli", command(flatten, next_help_heading = HEADING))]
    pub input: InputOptions,
}

/// What a source leads to.
enum Located {
    Stored(Box<Oracle>),
    ToBuild(Box<Build>),
}

impl Source {
    /// Whatever is at `path`, as it is.
    pub fn new(path: impl Into<PathBuf>) -> Source {
        Source { inputs: vec![path.into()], ..Source::default() }
    }

    /// An oracle that can answer `request`.
    ///
    /// A stored oracle is just opened, unless an option here changes what it would hold. Anything else is
    /// built as by [`Request::oracle_from`]. Then [`Oracle::info`] has the warnings of reading it.
    pub fn oracle(&self, request: &Request, progress: Arc<dyn Progress>) -> Result<Oracle> {
        match self.find()? {
            Located::Stored(oracle) => Ok(*oracle),
            Located::ToBuild(build) => request.oracle_from(&build, progress),
        }
    }

    /// As [`Source::oracle`], for any request: what is built has every s and the whole budget.
    pub fn whole_oracle(&self, progress: Arc<dyn Progress>) -> Result<Oracle> {
        match self.find()? {
            Located::Stored(oracle) => Ok(*oracle),
            Located::ToBuild(build) => build.run_in_memory(progress),
        }
    }

    fn find(&self) -> Result<Located> {
        let InputOptions { since, until, .. } = self.input.clone();
        let only_window =
            InputOptions { since: since.clone(), until: until.clone(), ..InputOptions::default() };
        let changes_contents = self.input != only_window || self.dual || self.dedup;
        let changed = |base: &Options| {
            self.overlap.over(Options { s_max: self.s_max.unwrap_or(base.s_max), ..base.clone() })
        };
        let stored = match &self.inputs[..] {
            [only] => self.open(only)?,
            _ => None,
        };
        let base = match stored {
            Some(oracle) if !changes_contents && self.input.has_window() => {
                let mut build = Build::of_window(oracle.into(), since, until)?;
                build.options = changed(&build.options);
                return Ok(Located::ToBuild(build.into()));
            }
            Some(oracle) => {
                let stored = &oracle.info().options;
                if !changes_contents && changed(stored) == *stored {
                    return Ok(Located::Stored(oracle.into()));
                }
                oracle.require_incidences("its dual, or other options")?;
                stored.clone()
            }
            None => Options::default(),
        };
        let mut build = Build::new(&self.inputs, "");
        build.input = self.input.clone();
        build.options = Options { dual: self.dual, dedup: self.dedup, ..changed(&base) };
        Ok(Located::ToBuild(build.into()))
    }

    /// The oracle at `path`, or `None` if a hypergraph may be there.
    fn open(&self, path: &Path) -> Result<Option<Oracle>> {
        let error = match Oracle::open_with(path, &OpenOptions { cache_limit: self.cache_limit }) {
            Err(error @ (Error::NotAnOracle { .. } | Error::Remote { .. } | Error::Io { .. })) => error,
            outcome => return outcome.map(Some),
        };
        if path == "-" || files::is_glob(path) {
            return Ok(None);
        }
        match (files::entry(path), error) {
            (Ok(Entry::File(_) | Entry::Pipe(_)), _) => Ok(None),
            (Ok(Entry::Folder(_)), Error::NotAnOracle { .. }) if holds_inputs(path) => Ok(None),
            (Err(Error::Io { .. }), Error::NotAnOracle { path, .. }) => {
                Err(Error::NotAnOracle { path, problem: "there is no such file or folder".into() })
            }
            (_, error) => Err(error),
        }
    }
}

/// Whether a folder without a manifest is a hypergraph, and not what is left of an oracle or of a build that was
/// killed.
fn holds_inputs(folder: &Path) -> bool {
    let is_hidden =
        |entry: &Entry| entry.path().file_name().is_some_and(|name| name.to_string_lossy().starts_with('.'));
    !holds_shards(folder) && !files::list(folder).is_ok_and(|entries| entries.iter().all(is_hidden))
}

impl Request {
    /// Builds in memory only as much of an oracle as this request needs.
    ///
    /// That is no s above the request's. Estimates are those of a build with that s-max. A request that gives none gets
    /// no labels, and no s below its own. Its answers are those of any other oracle of the hypergraph.
    pub fn oracle_from(&self, build: &Build, progress: Arc<dyn Progress>) -> Result<Oracle> {
        let (question, mut build) = (self.question(), build.clone());
        if question.windows().is_some_and(|windows| windows.every.is_some()) {
            // Each window has a build of its own, and this one only holds the hypergraph.
            build.options = Options { budget: 0, ..build.options.for_exact_answers() };
            build.exact_from = Some(build.options.s_max.saturating_add(1));
        } else {
            question.needs().reduce(&mut build);
        }
        build.run_in_memory(progress)
    }
}

impl Needs {
    /// Leaves out of a build all that is not needed.
    pub(super) fn reduce(&self, build: &mut Build) {
        // No build reaches above `MAX_S`, and exact answers there need none of the levels in between.
        let (lowest, highest) = self.levels.clone().map(RangeInclusive::into_inner).unzip();
        let highest = highest.filter(|&s| self.estimates || s <= MAX_S);
        let s_max = highest.map_or(build.options.s_max, |s| s.clamp(1, MAX_S));
        build.options.s_max = s_max;
        if !self.estimates {
            build.options = Options { budget: 0, ..build.options.for_exact_answers() };
            build.exact_from = Some(lowest.unwrap_or(1).clamp(1, s_max.max(1)));
        }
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

    /// The oracle of the hyperedges with `since` ≤ time < `until`, under the names that they have here. It is built in memory,
    /// with this one's options. Either end is a number or a date in ISO 8601, as the times are.
    ///
    /// ```
    /// use std::sync::Arc;
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("papers.csv");
    /// std::fs::write(&path, "edge,node,year\np1,Ada,1998\np2,Ada,2004\np2,Alan,2004\n")?;
    /// let mut build = hyperdist::Build::new([path], "");
    /// build.input.time_column = Some("year".into());
    /// let oracle = Arc::new(build.run_in_memory(Arc::new(()))?);
    /// assert_eq!(oracle.window(None, Some("2000"), Arc::new(()))?.info().vertices, 1);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn window(
        self: &Arc<Self>,
        since: Option<&str>,
        until: Option<&str>,
        progress: Arc<dyn Progress>,
    ) -> Result<Oracle> {
        Build::of_window(Arc::clone(self), since.map(str::to_owned), until.map(str::to_owned))?
            .run_in_memory(progress)
    }
}
