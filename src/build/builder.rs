//! The public face of a build: what to read, where to write and on how many workers.

use std::num::NonZero;
use std::path::PathBuf;
use std::sync::Arc;

use super::{Job, update};
use crate::base::error::{Error, Result};
use crate::base::limits::{MAX_CLUSTER_WORKERS, MAX_WORKERS};
use crate::base::message::{Message, message, option};
use crate::base::options::Options;
use crate::base::progress::Progress;
use crate::build::cluster::{self, Cluster};
use crate::build::engine::mesh::Mesh;
use crate::input::{Data, InputOptions, Plan};
use crate::oracle::Oracle;
use crate::store::files;
use crate::store::in_use::InUse;
use crate::store::{Destination, Info, Shelf};

/// Below this size an input gets one worker by default. Four times as much gets three, and 127 MiB get 64.
const BYTES_FOR_ONE_WORKER: u64 = 32 << 10;

/// A build of an oracle from files, from another oracle or from data in memory. [`Update`](super::Update) adds to one.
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
    /// The worker threads of this process. `None` is one for each core, or for each CPU of a Slurm task, and fewer
    /// for a small input on one machine.
    pub workers: Option<usize>,
    /// Replace an oracle that is at `out`.
    pub force: bool,
    /// The other processes of the job, if there are any.
    pub cluster: Option<Cluster>,
    /// The files that these settings came from, such as a job file.
    pub(crate) settings_files: Vec<PathBuf>,
    /// If the oracle is for exact answers alone, the lowest s of those. It then has no lower level and no distances.
    /// Just above s-max, it has only the hypergraph.
    pub(crate) exact_from: Option<u32>,
    /// For a window in memory, the oracle whose input it reads.
    pub(super) earlier: Option<Arc<Oracle>>,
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
            settings_files: Vec::new(),
            exact_from: None,
            earlier: None,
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
        let claim = || {
            self.in_use().check_oracle(&self.out)?;
            Destination::claim(&self.out, self.force, process)
        };
        launch(self.cluster.as_ref(), &progress, || self.prepare(None, claim, &progress))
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
        launch_in_memory(self.cluster.as_ref(), self.in_use(), &progress, |memory| {
            let earlier =
                self.earlier.clone().map(|oracle| update::earlier_input(oracle, Vec::new(), &self.input));
            self.prepare(earlier.transpose()?, || Ok(memory), &progress)
        })
    }

    /// All that it reads.
    pub(crate) fn in_use(&self) -> InUse {
        let files = InUse::default().and(&self.inputs).and(&self.settings_files);
        let oracles = self.data.iter().filter_map(Data::oracle).chain(self.earlier.as_deref());
        oracles.fold(files, |all, oracle| all.and(oracle.in_use().paths()))
    }

    /// All that a process does before its workers start. An update reads its `earlier` input first.
    pub(super) fn prepare(
        &self,
        earlier: Option<Plan>,
        claim: impl FnOnce() -> Result<Destination>,
        progress: &Arc<dyn Progress>,
    ) -> Result<Job> {
        self.options.validate()?;
        let mut workers = threads(self.workers.or(self.cluster.as_ref().and_then(Cluster::default_workers)))?;
        let in_all = workers * self.cluster.as_ref().map_or(1, |cluster| cluster.hosts.len());
        if in_all > MAX_CLUSTER_WORKERS {
            return Err(Error::InvalidOption(message!(
                "the cluster would have {in_all} workers, and the limit is {MAX_CLUSTER_WORKERS}; lower {}",
                option("workers")
            )));
        }
        if self.cluster.is_some() && self.inputs.iter().any(|input| input.as_os_str() == "-") {
            let problem = "a cluster cannot read standard input; save it to a file that every host has";
            return Err(Error::InvalidOption(problem.into()));
        }
        let plan = Plan::with_data(&self.inputs, &self.data, &self.input)
            .map_err(|error| self.complete_question(error))?;
        if self.workers.is_none() && self.cluster.is_none() {
            workers = workers.min(useful_workers(earlier.iter().chain([&plan])));
        }
        match earlier {
            Some(_) => plan.require_joinable()?,
            None => update::require_same_options(&plan, &self.options)?,
        }
        Ok(Job {
            build: self.clone(),
            workers,
            terms: self.terms(&plan),
            earlier,
            plan,
            destination: claim()?,
            options: self.options.clone(),
            progress: Arc::clone(progress),
        })
    }

    /// What all processes of a cluster must agree on.
    fn terms(&self, plan: &Plan) -> Vec<(Message, String)> {
        let groups = [serde_json::to_value(&self.options), serde_json::to_value(&self.input)];
        let fields = groups.iter().flatten().filter_map(|group| group.as_object()).flatten();
        let options = fields.map(|(name, value)| (option(&name.replace('-', "_")), value.to_string()));
        // Hosts may mount a folder under different paths, but a URL is the same for all.
        let out = match files::is_url(&self.out) {
            true => files::shown(&self.out).to_string_lossy().trim_end_matches('/').to_owned(),
            false => "a folder".to_owned(),
        };
        options.chain([(option("out"), out), ("the inputs".into(), plan.listing())]).collect()
    }
}

/// Runs the job that `prepare` gives. If that fails, the other processes hear why.
pub(super) fn launch(
    cluster: Option<&Cluster>,
    progress: &Arc<dyn Progress>,
    prepare: impl FnOnce() -> Result<Job>,
) -> Result<Info> {
    let job = prepare().map_err(|error| cluster::withdraw(cluster, error, Arc::clone(progress)))?;
    let (workers, terms, build) = (job.workers, job.terms.clone(), job.build.clone());
    let mut infos = cluster::run(workers, cluster, terms, Arc::clone(progress), move |worker, alarm| {
        job.run(&mut Mesh::new(worker, alarm, workers))
    })
    .map_err(|error| build.complete_question(error))?;
    Ok(infos.swap_remove(0))
}

/// As [`launch`], for a job that writes to the memory that it is given.
pub(super) fn launch_in_memory(
    cluster: Option<&Cluster>,
    built_from: InUse,
    progress: &Arc<dyn Progress>,
    prepare: impl FnOnce(Destination) -> Result<Job>,
) -> Result<Oracle> {
    if cluster.is_some() {
        return Err(Error::InvalidOption(message!(
            "no process of a cluster holds the whole oracle, so it cannot stay in memory; set {}",
            option("out")
        )));
    }
    let shelf = Shelf::default();
    let info = launch(None, progress, || prepare(Destination::Memory(shelf.clone())))?;
    let mut store = shelf.into_store(info)?;
    store.built_from = built_from;
    Oracle::from_store(store)
}

/// The most workers that some inputs repay. Their work grows with the input, but their messages with the square of their
/// number.
fn useful_workers<'a>(plans: impl Iterator<Item = &'a Plan>) -> usize {
    let bytes: Option<u64> = plans.map(Plan::known_bytes).sum();
    bytes.map_or(MAX_WORKERS, |bytes| 1 + (bytes / BYTES_FOR_ONE_WORKER).isqrt() as usize)
}

/// The number of worker threads to start.
pub(crate) fn threads(asked: Option<usize>) -> Result<usize> {
    match asked {
        None => Ok(std::thread::available_parallelism().map_or(1, NonZero::get).min(MAX_WORKERS)),
        Some(workers @ 1..=MAX_WORKERS) => Ok(workers),
        Some(workers) => Err(Error::InvalidOption(message!(
            "{} must be from 1 to {MAX_WORKERS}, not {workers}",
            option("workers")
        ))),
    }
}
