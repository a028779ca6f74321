//! Keeping an oracle up to date. An update is a build whose first input is the input that the oracle came from.

mod join;
mod origin;
mod removal;

use std::path::{Path, PathBuf};
use std::sync::Arc;

pub(super) use join::join;
pub(super) use origin::{origin, require_same_options};

use super::Job;
use super::builder::{Build, launch, launch_in_memory};
use super::cluster::Cluster;
use crate::base::error::{Error, Result};
use crate::base::message::{message, option};
use crate::base::options::Options;
use crate::base::progress::Progress;
use crate::input::{Data, InputOptions, Plan, Stored};
use crate::oracle::Oracle;
use crate::store::in_use::InUse;
use crate::store::{Destination, Info, files};

/// Adds hyperedges to an oracle, extends them and removes them.
///
/// The result is what [`Build`] makes of the old and the new data together, with the oracle's options. New data is
/// given as the first was: for an oracle of the dual, it is not yet swapped. Names and positions that remain do not
/// change, and new positions follow the highest that there has been.
///
/// ```
/// use std::sync::Arc;
///
/// use hyperdist::{Build, Data, Oracle, Update};
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("people.oracle");
///
/// let mut build = Build::from_data([Data::from_pairs([("p1", "Ada"), ("p1", "Grace"), ("p2", "Alan")])]);
/// build.options.dual = true;
/// build.out = path.clone();
/// build.run(Arc::new(()))?;
///
/// let mut update = Update::new(&path);
/// update.data.push(Data::from_pairs([("p3", "Grace"), ("p3", "Edsger")]));
/// update.remove.push("p2".into());
/// update.run(Arc::new(()))?;
///
/// let people = Oracle::open(&path)?;
/// assert_eq!(people.exact((people.hyperedge("Ada")?, people.hyperedge("Edsger")?), 1)?, Some(2));
/// assert!(people.hyperedge("Alan").is_err());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Update {
    /// The oracle's folder, or its URL.
    pub oracle: PathBuf,
    /// Files, folders, globs or URLs to add. A hyperedge that the oracle has gains the vertices that they give it.
    pub inputs: Vec<PathBuf>,
    /// Hypergraphs in memory, which are added after `inputs`.
    pub data: Vec<Data>,
    /// Hyperedges to remove before any are added, as the input knew them. A vertex goes with its last hyperedge.
    pub remove: Vec<String>,
    /// A file with more of those, one a line.
    pub remove_file: Option<PathBuf>,
    /// Where the result goes. `None` replaces the oracle, whole or not at all.
    pub out: Option<PathBuf>,
    /// How to read the inputs, where that differs from how the first were read. What it says of names, of
    /// sizes and of a window applies to the old data too, and is remembered.
    pub input: InputOptions,
    /// As in [`Build`].
    pub workers: Option<usize>,
    /// Replace another oracle that is at `out`.
    pub force: bool,
    /// The other processes of the job, if there are any. Each must be able to read the whole oracle.
    pub cluster: Option<Cluster>,
}

impl Update {
    /// An update that adds and removes nothing yet. As it is, it writes the oracle again in today's format.
    pub fn new(oracle: impl Into<PathBuf>) -> Update {
        Update { oracle: oracle.into(), ..Update::default() }
    }

    /// Builds the new oracle, and commits it as [`Build::run`] does.
    pub fn run(&self, progress: Arc<dyn Progress>) -> Result<Info> {
        launch(self.cluster.as_ref(), &progress, || {
            // The claim has its own words for a folder without an oracle, and they would mislead.
            Oracle::open(&self.oracle)?;
            let destination = self.claim(self.out.as_deref().unwrap_or(&self.oracle))?;
            // Opened after the claim, it has all that another update committed before.
            self.prepare(Oracle::open(&self.oracle)?.into(), destination, &progress)
        })
    }

    /// Updates an `oracle` that is open, in place of the one that this names, and stores the result at `out`.
    pub fn run_from(&self, oracle: Arc<Oracle>, out: &Path, progress: Arc<dyn Progress>) -> Result<Info> {
        launch(self.cluster.as_ref(), &progress, || self.prepare(oracle, self.claim(out)?, &progress))
    }

    /// Updates an `oracle` that is open, in place of the one that this names, and keeps the result in memory.
    pub fn run_in_memory(&self, oracle: Arc<Oracle>, progress: Arc<dyn Progress>) -> Result<Oracle> {
        let built_from = self.in_use().and(oracle.in_use().paths());
        launch_in_memory(self.cluster.as_ref(), built_from, &progress, |memory| {
            self.prepare(oracle, memory, &progress)
        })
    }

    /// All that it reads but the oracle, which it is meant to replace.
    fn in_use(&self) -> InUse {
        InUse::default().and(&self.inputs).and(&self.remove_file)
    }

    fn claim(&self, out: &Path) -> Result<Destination> {
        self.in_use().check_oracle(out)?;
        let process = self.cluster.as_ref().map_or(0, |cluster| cluster.process);
        Destination::claim(out, self.force || out == self.oracle, process)
    }

    fn prepare(
        &self,
        oracle: Arc<Oracle>,
        destination: Destination,
        progress: &Arc<dyn Progress>,
    ) -> Result<Job> {
        oracle.require_incidences("an update")?;
        let info = oracle.info();
        let path = shown(&oracle);
        let input = origin::reading(&self.input, info)?;
        let removed = removal::names(self, &oracle, &input)?;
        let changes_data = !(self.inputs.is_empty() && self.data.is_empty() && removed.is_empty());
        if changes_data && info.origin.has_lost_hyperedges {
            let problem = message!(
                "an earlier release built it with {}, {} or {}, and did not store the hyperedges that it left out; \
                 build it once more from all of its data",
                option("dedup"),
                option("min_size"),
                option("max_size")
            );
            return Err(Error::input(&path, None, problem));
        }

        let mut build = Build::new(&self.inputs, self.out.as_ref().unwrap_or(&self.oracle));
        build.data = self.data.clone();
        build.options = Options { dual: info.origin.is_swapped, ..info.options.clone() };
        build.input = input;
        build.workers = self.workers;
        build.cluster = self.cluster.clone();
        let earlier = earlier_input(Arc::clone(&oracle), removed.clone(), &build.input)?;
        let mut job = build.prepare(Some(earlier), || Ok(destination), progress)?;
        let checksums: Vec<_> = info.shards.iter().map(|shard| shard.checksum.as_str()).collect();
        job.terms.push(("the oracle's checksums".into(), checksums.join("\n")));
        job.terms.push((option("remove"), removed.join("\n")));
        Ok(job)
    }
}

impl Build {
    /// An update in memory that only moves the window of an oracle to the `since` and `until` that are given.
    pub(crate) fn of_window(
        oracle: Arc<Oracle>,
        since: Option<String>,
        until: Option<String>,
    ) -> Result<Build> {
        oracle.times("a window")?;
        let info = oracle.info();
        let mut build = Build::from_data([]);
        build.options = Options { dual: info.origin.is_swapped, ..info.options.clone() };
        build.input = origin::reading(&InputOptions { since, until, ..InputOptions::default() }, info)?;
        build.earlier = Some(oracle);
        Ok(build)
    }
}

/// The input that an oracle came from, without the hyperedges that are `removed` or outside the window of the `options`.
pub(super) fn earlier_input(
    oracle: Arc<Oracle>,
    removed: Vec<String>,
    options: &InputOptions,
) -> Result<Plan> {
    let path = shown(&oracle);
    Ok(Plan::of_stored(Stored::origin_of(oracle, removed, options)?, path, options))
}

/// What messages call an oracle.
fn shown(oracle: &Oracle) -> PathBuf {
    oracle.location().map_or("the oracle in memory".into(), |_| files::shown(oracle.store.folder()))
}
