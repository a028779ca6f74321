//! The public face of a build: what to read, where to write and on how many workers.

use std::num::NonZero;
use std::path::PathBuf;
use std::sync::Arc;

use super::Job;
use crate::cluster::{self, Cluster};
use crate::engine::mesh::Mesh;
use crate::error::{Error, Result};
use crate::input::{Data, InputOptions, Plan};
use crate::limits::MAX_WORKERS;
use crate::options::Options;
use crate::oracle::Oracle;
use crate::progress::Progress;
use crate::storage;
use crate::store::{Destination, Info, Shelf};

/// A build of an oracle from files, from other oracles or from data in memory.
///
/// ```
/// use std::sync::Arc;
///
/// let folder = tempfile::tempdir()?;
/// let input = folder.path().join("meals.hg");
/// std::fs::write(&input, "flour egg milk\negg milk sugar\nmilk sugar cocoa\n")?;
///
/// let mut build = hyperdist::Build::new([input], folder.path().join("meals.oracle"));
/// build.options.s_max = 3;
/// assert_eq!(build.run(Arc::new(()))?.hyperedges, 3);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Build {
    /// Files, folders, globs, oracles or URLs; `-` is standard input.
    pub inputs: Vec<PathBuf>,
    /// Hypergraphs in memory, which are read after `inputs`. In a cluster, every process needs all of them.
    pub data: Vec<Data>,
    /// The oracle's folder, or its URL.
    pub out: PathBuf,
    /// What to build.
    pub options: Options,
    /// How to read the inputs, where that cannot be detected.
    pub input: InputOptions,
    /// The worker threads of this process. `None` is one for each core, or for each CPU of a Slurm task.
    pub workers: Option<usize>,
    /// Replace an oracle that is at `out`.
    pub force: bool,
    /// The other processes of the job, if there are any.
    pub cluster: Option<Cluster>,
}

impl Build {
    /// A build with the default options, on all cores of this machine.
    pub fn new(inputs: impl IntoIterator<Item = impl Into<PathBuf>>, out: impl Into<PathBuf>) -> Build {
        Build {
            inputs: inputs.into_iter().map(Into::into).collect(),
            data: Vec::new(),
            out: out.into(),
            options: Options::default(),
            input: InputOptions::default(),
            workers: None,
            force: false,
            cluster: None,
        }
    }

    /// A build from hypergraphs in memory, with the default options. Its `out` is empty, so either set that
    /// or call [`Build::run_in_memory`].
    pub fn from_data(data: impl IntoIterator<Item = Data>) -> Build {
        let no_inputs: [PathBuf; 0] = [];
        Build { data: data.into_iter().collect(), ..Build::new(no_inputs, "") }
    }

    /// Builds the oracle and commits it to `out`.
    ///
    /// The commit is the one step that puts the manifest in place. An error before it leaves whatever was at
    /// `out`. An error after it, such as a folder that cannot be synced or a process that is lost just then,
    /// leaves the new oracle. Either is whole.
    pub fn run(&self, progress: Arc<dyn Progress>) -> Result<Info> {
        let process = self.cluster.as_ref().map_or(0, |cluster| cluster.process);
        self.run_into(&|| Destination::claim(&self.out, self.force, process), progress)
    }

    /// Builds the same oracle as [`Build::run`], but keeps it in memory and ignores `out` and `force`.
    /// [`Oracle::save`] stores it later.
    ///
    /// ```
    /// use hyperdist::{Build, Data};
    ///
    /// let meals = Data::from_named_hyperedges([("pancake", ["flour", "egg"]), ("custard", ["egg", "milk"])]);
    /// let oracle = Build::from_data([meals]).run_in_memory(std::sync::Arc::new(()))?;
    /// let pair = (oracle.hyperedge("pancake")?, oracle.hyperedge("custard")?);
    /// assert_eq!(oracle.distance(pair, 1)?.map(|distance| distance.upper), Some(1));
    /// # Ok::<(), hyperdist::Error>(())
    /// ```
    pub fn run_in_memory(&self, progress: Arc<dyn Progress>) -> Result<Oracle> {
        if self.cluster.is_some() {
            let problem =
                "no process of a cluster holds the whole oracle, so it cannot stay in memory; set `out`";
            return Err(Error::InvalidOption(problem.into()));
        }
        let shelf = Shelf::default();
        let info = self.run_into(&|| Ok(Destination::Memory(shelf.clone())), progress)?;
        Oracle::from_store(shelf.into_store(info)?)
    }

    fn run_into(&self, claim: &dyn Fn() -> Result<Destination>, progress: Arc<dyn Progress>) -> Result<Info> {
        let withdraw = |error| cluster::withdraw(self.cluster.as_ref(), error, Arc::clone(&progress));
        let (workers, job) = self.prepare(claim, &progress).map_err(withdraw)?;
        let terms = self.terms(&job.plan);
        let mut infos =
            cluster::run(workers, self.cluster.as_ref(), terms, progress, move |worker, alarm| {
                job.run(&mut Mesh::new(worker, alarm, workers))
            })?;
        Ok(infos.swap_remove(0))
    }

    /// All that a process does before its workers start. Returns their number and their job.
    fn prepare(
        &self,
        claim: &dyn Fn() -> Result<Destination>,
        progress: &Arc<dyn Progress>,
    ) -> Result<(usize, Job)> {
        self.options.validate()?;
        let workers = threads(self.workers.or(self.cluster.as_ref().and_then(Cluster::default_workers)))?;
        if self.cluster.is_some() && self.inputs.iter().any(|input| input.as_os_str() == "-") {
            let problem = "a cluster cannot read standard input; save it to a file that every host has";
            return Err(Error::InvalidOption(problem.into()));
        }
        let plan = Plan::with_data(&self.inputs, &self.data, &self.input)?;
        let job = Job {
            plan,
            destination: claim()?,
            options: self.options.clone(),
            progress: Arc::clone(progress),
        };
        Ok((workers, job))
    }

    /// What all processes of a cluster must agree on.
    fn terms(&self, plan: &Plan) -> Vec<(String, String)> {
        let groups = [serde_json::to_value(&self.options), serde_json::to_value(&self.input)];
        let fields = groups.iter().flatten().filter_map(|group| group.as_object()).flatten();
        let options =
            fields.map(|(name, value)| (format!("`{}`", name.replace('-', "_")), value.to_string()));
        // Hosts may mount a folder under different paths, but a URL is the same for all.
        let out = match storage::is_url(&self.out) {
            true => storage::shown(&self.out).to_string_lossy().trim_end_matches('/').to_owned(),
            false => "a folder".to_owned(),
        };
        options.chain([("`out`".into(), out), ("the inputs".into(), plan.listing())]).collect()
    }
}

/// The number of worker threads to start.
pub(crate) fn threads(asked: Option<usize>) -> Result<usize> {
    match asked {
        None => Ok(std::thread::available_parallelism().map_or(1, NonZero::get).min(MAX_WORKERS)),
        Some(workers @ 1..=MAX_WORKERS) => Ok(workers),
        Some(workers) => {
            Err(Error::InvalidOption(format!("`workers` must be from 1 to {MAX_WORKERS}, not {workers}")))
        }
    }
}
