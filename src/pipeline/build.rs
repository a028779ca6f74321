//! The public face of a build: what to read, where to write and on how many workers.

use std::num::NonZero;
use std::path::PathBuf;
use std::sync::Arc;

use super::Job;
use crate::cluster::{self, Cluster};
use crate::engine::mesh::Mesh;
use crate::error::{Error, Result};
use crate::input::{InputOptions, Plan};
use crate::limits::MAX_WORKERS;
use crate::options::Options;
use crate::progress::Progress;
use crate::store::{Destination, Info};

/// A build of an oracle from files.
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
    /// Files, folders or globs; `-` is standard input.
    pub inputs: Vec<PathBuf>,
    /// The oracle's folder.
    pub out: PathBuf,
    /// What to build.
    pub options: Options,
    /// How to read the inputs, where that cannot be detected.
    pub input: InputOptions,
    /// The worker threads of this process. `None` is one for each core.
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
            out: out.into(),
            options: Options::default(),
            input: InputOptions::default(),
            workers: None,
            force: false,
            cluster: None,
        }
    }

    /// Builds the oracle and commits it. After an error, whatever was at `out` is still there.
    pub fn run(&self, progress: Arc<dyn Progress>) -> Result<Info> {
        let withdraw = |error| cluster::withdraw(self.cluster.as_ref(), error, Arc::clone(&progress));
        let (workers, job) = self.prepare(&progress).map_err(withdraw)?;
        let terms = self.terms(&job.plan);
        let mut infos =
            cluster::run(workers, self.cluster.as_ref(), terms, progress, move |worker, alarm| {
                job.run(&mut Mesh::new(worker, alarm, workers))
            })?;
        Ok(infos.swap_remove(0))
    }

    /// All that a process does before its workers start. Returns their number and their job.
    fn prepare(&self, progress: &Arc<dyn Progress>) -> Result<(usize, Job)> {
        self.options.validate()?;
        let workers = threads(self.workers)?;
        if self.cluster.is_some() && self.inputs.iter().any(|input| input.as_os_str() == "-") {
            let problem = "a cluster cannot read standard input; save it to a file that every host has";
            return Err(Error::InvalidOption(problem.into()));
        }
        let plan = Plan::new(&self.inputs, &self.input)?;
        let process = self.cluster.as_ref().map_or(0, |cluster| cluster.process);
        let destination = Destination::claim(&self.out, self.force, process)?;
        Ok((
            workers,
            Job { plan, destination, options: self.options.clone(), progress: Arc::clone(progress) },
        ))
    }

    /// What all processes of a cluster must agree on.
    fn terms(&self, plan: &Plan) -> Vec<(String, String)> {
        let groups = [serde_json::to_value(&self.options), serde_json::to_value(&self.input)];
        let fields = groups.iter().flatten().filter_map(|group| group.as_object()).flatten();
        let flags = fields.map(|(name, value)| (format!("--{}", name.replace('_', "-")), value.to_string()));
        flags.chain([("the inputs".into(), plan.listing())]).collect()
    }
}

/// The number of worker threads to start.
pub(crate) fn threads(asked: Option<usize>) -> Result<usize> {
    match asked {
        None => Ok(std::thread::available_parallelism().map_or(1, NonZero::get).min(MAX_WORKERS)),
        Some(workers @ 1..=MAX_WORKERS) => Ok(workers),
        Some(workers) => {
            Err(Error::InvalidOption(format!("--workers must be from 1 to {MAX_WORKERS}, not {workers}")))
        }
    }
}
