//! The paper's experiments: oracles built in different ways, each held against the same true answers.
//!
//! One full oracle is built to search in. For each seed, questions are sampled and their true answers are found there.
//! Then each combination of options is built in a temporary folder, and scored.

mod by_distance;
mod closeness;
mod components;
mod distances;
mod figure;
mod grid;
mod nearest;
mod report;
mod sample;
mod scores;

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Instant;

use grid::OptionLists;
use sample::{Sampler, Sampling};
use scores::Scores;
use tempfile::TempDir;

use super::categories::{Categories, Labels};
use super::flags::{at_least_one, labels_file};
use super::kind::Kind;
use super::output::Column;
use super::plot;
use super::question::Reply;
use crate::base::error::{Error, Result};
use crate::base::message::{Message, message};
use crate::base::options::Options;
use crate::base::progress::Progress;
use crate::build::Build;
use crate::input::{InputOptions, Plan};
use crate::oracle::Oracle;
use crate::store::in_use::InUse;

/// What to build, what to ask and what to report.
#[derive(clap::Args)]
pub(crate) struct Evaluate {
    /// The files, folders or globs of one hypergraph
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    /// Threads for each build [default: one for each core]
    #[arg(long, value_name = "N")]
    workers: Option<usize>,
    /// Leave out the rows for each s
    #[arg(long, help_heading = "Output")]
    summary: bool,
    #[command(flatten)]
    grid: OptionLists,
    #[command(flatten, next_help_heading = "What to ask")]
    questions: Questions,
    #[command(flatten, next_help_heading = "Reading the input")]
    input: InputOptions,
}

/// What each oracle is asked.
#[derive(clap::Args)]
struct Questions {
    /// The seeds of the builds and the samples, as a list; this wins over --seeds
    #[arg(long, value_name = "N", value_delimiter = ',')]
    seed: Vec<u64>,
    /// Average over this many seeds, from 0
    #[arg(long, value_name = "N", default_value = "1", value_parser = clap::value_parser!(u64).range(1..=10_000))]
    seeds: u64,
    /// What the ends of a pair are
    #[arg(long, default_value = "edge")]
    kind: Kind,
    /// How pairs are drawn
    #[arg(long, default_value = "paper")]
    sample: Sampling,
    /// The pairs to draw for each s
    #[arg(long, value_name = "N", default_value = "1000", value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    pairs: u32,
    /// Add the MAPE and LAR of estimated closeness
    #[arg(long)]
    closeness: bool,
    /// Add the average precision of the K nearest by estimate, for each K of a list
    #[arg(long, value_name = "K", value_delimiter = ',', value_parser = at_least_one)]
    nearest: Vec<usize>,
    /// Rank only what has a label of the source's: `id<TAB>label` a line, or CSV
    #[arg(long, value_name = "FILE", requires = "nearest", value_parser = labels_file())]
    labels: Option<Labels>,
    /// The sources to draw for each s, for --closeness, --nearest and --by-distance
    #[arg(long, value_name = "N", default_value = "100", value_parser = at_least_one)]
    sources: usize,
    /// Instead, give the error at each true distance from 1 to 4: that of `query`, and that of the labels alone
    #[arg(long, conflicts_with_all = ["closeness", "nearest", "components"])]
    by_distance: bool,
    /// Instead, time the ways to find s-components, and check that they agree
    #[arg(long, conflicts_with_all = ["closeness", "nearest", "plot"])]
    components: bool,
}

impl Questions {
    /// Each k for an average precision, once and rising.
    fn ks(&self) -> BTreeSet<usize> {
        self.nearest.iter().copied().collect()
    }
}

/// How one way to build did, as a mean over the seeds.
struct Evaluation {
    options: Options,
    /// Over all s, and then for each s from 1.
    scores: Vec<Scores>,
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

impl Evaluate {
    pub(crate) fn in_use(&self) -> InUse {
        InUse::default().and(&self.inputs).and(self.questions.labels.as_ref().and_then(Labels::file))
    }

    pub(crate) fn columns(&self) -> Vec<Column> {
        if self.questions.components { components::COLUMNS.into() } else { report::columns(&self.questions) }
    }

    pub(crate) fn answer(&self, progress: Arc<dyn Progress>, reply: &mut Reply) -> Result<()> {
        let (combinations, mut left_out) = self.grid.combinations()?;
        self.check()?;
        if self.questions.components {
            return components::time(self, &combinations[0], &progress, reply);
        }
        let mut evaluations = Vec::new();
        for outcome in self.compare(&combinations, &progress, reply)? {
            match outcome {
                Ok(evaluation) => evaluations.push(evaluation),
                Err(error) => left_out.push(error),
            }
        }
        if evaluations.is_empty() {
            return Err(left_out.pop().expect("there was a combination"));
        }
        for error in &left_out {
            reply.warn(message!("a combination is left out: {}", Message::from(error)));
        }
        if evaluations[0].scores[0].queries.get() == Some(0.0) {
            reply.warn("no s-component is large enough to draw pairs from, so there are no errors to report");
        }
        let title = format!("{}: estimates against true distances", plot::name_of(&self.inputs));
        reply.plot(figure::figure(&title, &evaluations));
        evaluations.iter().try_for_each(|one| one.write(&self.questions, !self.summary, &mut reply.sink))
    }

    fn check(&self) -> Result<()> {
        let Questions { kind, closeness, ref nearest, .. } = self.questions;
        let problem = if kind != Kind::Edge && self.grid.labels_only {
            "--labels-only oracles have no vertices; use --kind edge"
        } else if kind == Kind::VertexEdge && (closeness || !nearest.is_empty()) {
            "--closeness and --nearest need --kind edge or --kind vertex"
        } else if Plan::new(&self.inputs, &self.input)?.has_pipe() {
            "evaluate reads its input once for each build, so not from a pipe; save it to a file"
        } else {
            return Ok(());
        };
        Err(Error::InvalidOption(problem.into()))
    }

    fn build(&self, options: Options, workers: Option<usize>, progress: &Arc<dyn Progress>) -> Result<Built> {
        let folder = tempfile::Builder::new().prefix("hyperdist-evaluate-").tempdir();
        let folder = folder.map_err(Error::io("make a folder in", &std::env::temp_dir()))?;
        let mut build = Build::new(&self.inputs, folder.path().join("oracle"));
        (build.options, build.input, build.workers) = (options, self.input.clone(), workers);
        let start = Instant::now();
        build.run(Arc::new(Muted(Arc::clone(progress))))?;
        let seconds = start.elapsed().as_secs_f64();
        Ok(Built { oracle: Oracle::open(&build.out)?, seconds, _folder: folder })
    }

    /// Builds each combination with each seed, and scores it. One whose budget is too small gives that error.
    fn compare(
        &self,
        combinations: &[Options],
        shared_progress: &Arc<dyn Progress>,
        reply: &mut Reply,
    ) -> Result<Vec<Result<Evaluation>>> {
        let (questions, progress) = (&self.questions, &**shared_progress);
        progress.stage("reference", 0);
        let mut options = combinations[0].for_exact_answers();
        options.budget = options.budget.max(options.s_max);
        let built = self.build(options, self.workers, shared_progress)?;
        let reference = &built.oracle;
        let read = |labels| Categories::new(labels, reference, questions.kind.source());
        let categories = questions.labels.as_ref().map(read).transpose()?;
        reference.info().warnings.iter().for_each(|warning| reply.warn(warning));
        categories.iter().flat_map(|all| &all.warning).for_each(|warning| reply.warn(warning));
        let alike = |a, b| categories.as_ref().is_none_or(|all| all.share(a, b));

        let ks = questions.ks();
        let blank = vec![Scores::new(ks.len()); 1 + combinations[0].s_max as usize];
        let start = |options: &Options| Ok(Evaluation { options: options.clone(), scores: blank.clone() });
        let mut outcomes: Vec<Result<Evaluation>> = combinations.iter().map(start).collect();
        let sampler = Sampler::new(reference, questions.kind)?;
        let seeds =
            if questions.seed.is_empty() { (0..questions.seeds).collect() } else { questions.seed.clone() };
        progress.stage("evaluate", (seeds.len() * (1 + combinations.len())) as u64);
        for seed in seeds {
            let pairs = distances::truths(
                reference,
                sampler.pairs(questions.sample, questions.pairs, seed),
                progress,
            )?;
            let sources =
                |wanted: bool| if wanted { sampler.sources(questions.sources, seed) } else { vec![] };
            let central = closeness::truths(reference, sources(questions.closeness), progress)?;
            let near = nearest::truths(reference, sources(!ks.is_empty()), &ks, &alike)?;
            let near_pairs = by_distance::truths(
                reference,
                sources(questions.by_distance),
                questions.kind,
                seed,
                progress,
            )?;
            progress.advance(1);
            for outcome in &mut outcomes {
                let Ok(Evaluation { options, scores }) = outcome else { continue };
                match self.build(Options { seed, ..options.clone() }, self.workers, shared_progress) {
                    Ok(built) => {
                        scores::costs(built.oracle.info(), built.seconds, scores);
                        distances::score(&built.oracle, &pairs, scores)?;
                        by_distance::score(&built.oracle, &near_pairs, scores)?;
                        closeness::score(&built.oracle, &central, scores)?;
                        nearest::score(&built.oracle, reference, &near, &ks, &alike, scores, progress)?;
                    }
                    Err(error @ Error::BudgetTooSmall { .. }) => *outcome = Err(error),
                    Err(error) => return Err(error),
                }
                progress.advance(1);
            }
        }
        Ok(outcomes)
    }
}
