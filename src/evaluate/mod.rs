//! The paper's experiments: oracles built in different ways, each held against the same true answers.
//!
//! A [`Bench`] builds one full oracle to search in. For each seed it samples questions and finds their true
//! answers there, and then builds and scores each contender in a temporary folder.

mod closeness;
mod components;
mod distances;
mod figure;
mod grid;
mod nearest;
mod report;
mod sample;
mod scores;

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Instant;

pub(crate) use components::time_components;
pub(crate) use figure::figure;
pub(crate) use grid::Grid;
pub(crate) use report::{TIMINGS, columns};
use sample::Sampler;
pub(crate) use sample::{Ends, Sample};
use scores::Scores;
use tempfile::TempDir;

use crate::error::{Error, Result};
use crate::input::{InputOptions, Plan};
use crate::options::Options;
use crate::oracle::Oracle;
use crate::pipeline::Build;
use crate::progress::Progress;

/// The hypergraph to build from, again and again.
pub(crate) struct Subject {
    pub(crate) inputs: Vec<PathBuf>,
    pub(crate) input: InputOptions,
    pub(crate) workers: Option<usize>,
    pub(crate) progress: Arc<dyn Progress>,
}

/// An oracle that is removed when it is dropped.
struct Built {
    oracle: Oracle,
    seconds: f64,
    _folder: TempDir,
}

/// Hides the stages of one build among many, and still lets it be interrupted.
struct Muted(Arc<dyn Progress>);

impl Progress for Muted {
    fn cancelled(&self) -> bool {
        self.0.cancelled()
    }
}

impl Subject {
    /// Refuses an input that can be read only once.
    fn check(&self) -> Result<()> {
        if Plan::new(&self.inputs, &self.input)?.has_pipe() {
            let problem =
                "evaluate reads its input once for each build, so not from a pipe; save it to a file";
            return Err(Error::InvalidOption(problem.into()));
        }
        Ok(())
    }

    fn build(&self, options: Options, workers: Option<usize>) -> Result<Built> {
        let folder = tempfile::Builder::new().prefix("hyperdist-evaluate-").tempdir();
        let folder = folder.map_err(Error::io("make a folder in", &std::env::temp_dir()))?;
        let mut build = Build::new(&self.inputs, folder.path().join("oracle"));
        (build.options, build.input, build.workers) = (options, self.input.clone(), workers);
        let start = Instant::now();
        build.run(Arc::new(Muted(Arc::clone(&self.progress))))?;
        let seconds = start.elapsed().as_secs_f64();
        Ok(Built { oracle: Oracle::open(&build.out)?, seconds, _folder: folder })
    }
}

/// Fails once the user has asked to stop.
fn proceed(progress: &dyn Progress) -> Result<()> {
    if progress.cancelled() { Err(Error::Interrupted) } else { Ok(()) }
}

/// Whether the second id may be recommended for the first.
pub(crate) type Alike<'a> = &'a (dyn Fn(u32, u32) -> bool + Sync);

/// What each oracle is asked.
pub(crate) struct Questions<'a> {
    pub(crate) ends: Ends,
    pub(crate) sample: Sample,
    /// The pairs to draw for each s.
    pub(crate) pairs: u32,
    /// The hyperedges or vertices to draw for each s, for closeness and for the nearest.
    pub(crate) sources: u32,
    pub(crate) closeness: bool,
    /// Each k for an average precision.
    pub(crate) nearest: &'a [usize],
    pub(crate) alike: Alike<'a>,
}

/// How one way to build did, as a mean over the seeds.
pub(crate) struct Outcome {
    pub(crate) options: Options,
    /// Over all s, and then for each s from 1.
    pub(crate) scores: Vec<Scores>,
}

/// A hypergraph, and the oracle whose searches give the true answers.
pub(crate) struct Bench<'a> {
    subject: &'a Subject,
    reference: Built,
}

impl<'a> Bench<'a> {
    /// Prepares for contenders that have the `s_max`, `dual` and `dedup` of `like`.
    pub(crate) fn new(subject: &'a Subject, like: &Options) -> Result<Self> {
        subject.check()?;
        subject.progress.stage("reference", 0);
        let Options { s_max, dual, dedup, .. } = *like;
        let mut options = Options { s_max, dual, dedup, ..Options::default() };
        options.budget = options.budget.max(s_max);
        Ok(Bench { subject, reference: subject.build(options, subject.workers)? })
    }

    /// An oracle with the ids of all contenders.
    pub(crate) fn oracle(&self) -> &Oracle {
        &self.reference.oracle
    }

    /// Builds each contender with each seed, and scores it. One whose budget is too small gives that error.
    pub(crate) fn compare(
        &self,
        contenders: &[Options],
        seeds: &[u64],
        questions: &Questions,
    ) -> Result<Vec<Result<Outcome>>> {
        let (reference, progress) = (self.oracle(), &*self.subject.progress);
        let blank = vec![Scores::new(questions.nearest.len()); 1 + reference.info().options.s_max as usize];
        let outcome = |options: &Options| Ok(Outcome { options: options.clone(), scores: blank.clone() });
        let mut outcomes: Vec<Result<Outcome>> = contenders.iter().map(outcome).collect();
        let sampler = Sampler::new(reference, questions.ends)?;
        progress.stage("evaluate", (seeds.len() * (1 + contenders.len())) as u64);
        for &seed in seeds {
            let pairs = distances::truths(reference, sampler.pairs(questions, seed), progress)?;
            let sources =
                |wanted: bool| if wanted { sampler.sources(questions.sources, seed) } else { vec![] };
            let central = closeness::truths(reference, sources(questions.closeness), progress)?;
            let near = nearest::truths(reference, sources(!questions.nearest.is_empty()), questions)?;
            progress.advance(1);
            for slot in &mut outcomes {
                let Ok(Outcome { options, scores }) = slot else { continue };
                match self.subject.build(Options { seed, ..options.clone() }, self.subject.workers) {
                    Ok(built) => {
                        scores::costs(built.oracle.info(), built.seconds, scores);
                        distances::score(&built.oracle, &pairs, scores)?;
                        closeness::score(&built.oracle, &central, scores)?;
                        nearest::score(&built.oracle, reference, &near, questions, scores, progress)?;
                    }
                    Err(error @ Error::BudgetTooSmall { .. }) => *slot = Err(error),
                    Err(error) => return Err(error),
                }
                progress.advance(1);
            }
        }
        Ok(outcomes)
    }
}
