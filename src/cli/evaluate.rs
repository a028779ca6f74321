//! `hyperdist evaluate`.

use std::num::{NonZeroU32, NonZeroUsize};
use std::path::PathBuf;
use std::sync::Arc;

use clap::{ValueEnum, value_parser};

use super::args::{Kind, OutputArgs};
use super::bar::Bar;
use super::categories::Categories;
use super::job::JobArgs;
use super::{interrupt, warn};
use crate::error::{Error, Result};
use crate::evaluate::{self, Bench, Ends, Grid, Outcome, Questions, Sample, Subject};
use crate::output::Destination;
use crate::sort_few::SortFew;
use crate::{Assignment, Estimator, Hyperedge, InputOptions, Options, Selection, Vertex, plot};

const LISTS: &str = "What to compare (each takes a list, such as 10,30,100)";
const ASKED: &str = "What to ask";

/// Compare strategies and budgets against true distances
///
/// This builds an oracle for each combination of the lists and each seed, in a temporary folder, and asks all
/// the same sampled questions. A row is a mean over the seeds, for all s or for one. With no strategy given,
/// it compares the default with the paper's.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  hyperdist evaluate papers.csv --budget 10,30,100 --plot errors.svg
  hyperdist evaluate papers.csv --preset paper --selection degree,farthest --seeds 5 --summary
  hyperdist evaluate papers.csv --closeness --nearest 3,7
  hyperdist evaluate papers.csv --components
  hyperdist evaluate papers.csv --job jobs/paper-assignments.toml")]
pub(super) struct Args {
    /// The files, folders or globs of one hypergraph
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    /// The highest s
    #[arg(long, value_name = "S", default_value_t = Options::default().s_max)]
    s_max: u32,
    /// Compare oracles that keep only labels
    #[arg(long)]
    labels_only: bool,
    /// Swap vertices and hyperedges
    #[arg(long)]
    dual: bool,
    /// Merge identical hyperedges into the first of them
    #[arg(long)]
    dedup: bool,
    /// The share of a component that bestcover and betweenness sample
    #[arg(long, value_name = "F", default_value_t = Options::default().sample_fraction)]
    sample_fraction: f64,
    /// Threads for each build [default: one for each core]
    #[arg(long, value_name = "N")]
    workers: Option<usize>,
    #[command(flatten)]
    job: JobArgs,

    /// The defaults to start from; any list that is given wins over them
    #[arg(long, value_delimiter = ',', help_heading = LISTS)]
    preset: Vec<Preset>,
    /// How the budget is divided among components
    #[arg(long, value_delimiter = ',', help_heading = LISTS)]
    assignment: Vec<Assignment>,
    /// How a component's landmarks are chosen
    #[arg(long, value_delimiter = ',', help_heading = LISTS)]
    selection: Vec<Selection>,
    /// Where between the bounds an estimate lies
    #[arg(long, value_delimiter = ',', help_heading = LISTS)]
    estimator: Vec<Estimator>,
    /// Label entries for each hyperedge [default: 30]
    #[arg(long, alias = "budgets", value_name = "N", value_delimiter = ',', help_heading = LISTS)]
    budget: Vec<u32>,
    /// The weight of a component's size
    #[arg(long, value_name = "A", value_delimiter = ',', help_heading = LISTS)]
    alpha: Vec<f64>,
    /// The weight of a component's s
    #[arg(long, value_name = "B", value_delimiter = ',', help_heading = LISTS)]
    beta: Vec<f64>,
    /// Components of at most N hyperedges get no landmarks
    #[arg(long, value_name = "N", value_delimiter = ',', help_heading = LISTS)]
    d_min: Vec<u32>,
    /// The seeds of the builds and the samples; this wins over --seeds
    #[arg(long, value_name = "N", value_delimiter = ',', help_heading = LISTS)]
    seed: Vec<u64>,

    /// Average over this many seeds, from 0
    #[arg(long, value_name = "N", default_value = "1", help_heading = ASKED)]
    #[arg(value_parser = value_parser!(u64).range(1..=10_000))]
    seeds: u64,
    /// What the ends of a pair are
    #[arg(long, default_value = "edge", help_heading = ASKED)]
    kind: Kind,
    /// How pairs are drawn
    #[arg(long, default_value = "paper", help_heading = ASKED)]
    sample: Sample,
    /// The pairs to draw for each s
    #[arg(long, value_name = "N", default_value = "1000", help_heading = ASKED)]
    #[arg(value_parser = value_parser!(u32).range(1..=1_000_000))]
    pairs: u32,
    /// Add the MAPE and LAR of estimated closeness
    #[arg(long, help_heading = ASKED)]
    closeness: bool,
    /// Add the average precision of the K nearest by estimate, for each K of a list
    #[arg(long, value_name = "K", value_delimiter = ',', help_heading = ASKED)]
    nearest: Vec<NonZeroUsize>,
    /// Rank only what has a label of the source's: `id<TAB>label` a line, or CSV
    #[arg(long, value_name = "FILE", requires = "nearest", help_heading = ASKED)]
    labels: Option<PathBuf>,
    /// The sources to draw for each s, for --closeness and --nearest
    #[arg(long, value_name = "N", default_value = "100", help_heading = ASKED)]
    sources: NonZeroU32,
    /// Instead, time the ways to find s-components, and check that they agree
    #[arg(long, conflicts_with_all = ["closeness", "nearest", "plot"], help_heading = ASKED)]
    components: bool,

    /// Leave out the rows for each s
    #[arg(long, help_heading = "Output")]
    summary: bool,
    /// Draw errors and times in an SVG file too
    #[arg(long, value_name = "FILE.svg", value_parser = plot::svg_path, help_heading = "Output")]
    plot: Option<PathBuf>,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten, next_help_heading = "Reading the input")]
    input: InputOptions,
}

#[derive(Clone, Copy, ValueEnum)]
enum Preset {
    /// probed, cover, calibrated
    Default,
    /// sampling, alpha 0.2, beta 0.6, d-min 4, degree, midpoint
    Paper,
}

impl Args {
    pub(super) fn run(self) -> Result<()> {
        let (contenders, refused) = self.grid().contenders()?;
        refused.iter().for_each(left_out);
        self.output.spare(&self.inputs)?;
        let bar = Arc::new(Bar::new());
        let (inputs, input) = (self.inputs.clone(), self.input.clone());
        let subject = Subject { inputs, input, workers: self.workers, progress: bar.clone() };
        if self.components {
            let mut sink = self.output.open(&evaluate::TIMINGS)?;
            let timed = interrupt::deferred(|| evaluate::time_components(&subject, &contenders[0]));
            bar.clear();
            let (timings, warnings) = timed?;
            warnings.iter().for_each(warn);
            timings.iter().try_for_each(|timing| sink.row(&timing.cells()))?;
            return sink.finish();
        }

        let mut nearest: Vec<usize> = self.nearest.iter().map(|k| k.get()).collect();
        nearest.sort_few();
        nearest.dedup();
        let questions = self.questions(&nearest)?;
        let mut sink = self.output.open(&evaluate::columns(&questions))?;
        let figure = self.plot.as_deref().map(|path| Destination::open(Some(path))).transpose()?;
        let compared = interrupt::deferred(|| self.compare(&subject, &contenders, &questions, &bar));
        bar.clear();
        let outcomes = compared?;
        if outcomes[0].scores[0].queries.get() == Some(0.0) {
            warn("no s-component is large enough to draw pairs from, so there are no errors to report");
        }
        if let Some(figure) = figure {
            let name = self.inputs[0].file_name().unwrap_or(self.inputs[0].as_os_str()).display();
            figure.commit_text(&evaluate::figure(
                &format!("{name}: estimates against true distances"),
                &outcomes,
            ))?;
        }
        outcomes.iter().try_for_each(|outcome| outcome.write(&questions, !self.summary, &mut sink))?;
        sink.finish()
    }

    fn grid(&self) -> Grid {
        let has_strategy =
            !(self.assignment.is_empty() && self.selection.is_empty() && self.estimator.is_empty());
        let presets = match self.preset[..] {
            [] if has_strategy => &[Preset::Default],
            [] => Preset::value_variants(),
            _ => &self.preset,
        };
        let Args { s_max, labels_only, dual, dedup, sample_fraction, .. } = *self;
        let base = |preset: &Preset| {
            let base = if let Preset::Paper = preset { Options::paper() } else { Options::default() };
            Options { s_max, labels_only, dual, dedup, sample_fraction, ..base }
        };
        Grid {
            bases: presets.iter().map(base).collect(),
            assignments: self.assignment.clone(),
            selections: self.selection.clone(),
            estimators: self.estimator.clone(),
            alphas: self.alpha.clone(),
            betas: self.beta.clone(),
            d_mins: self.d_min.clone(),
            budgets: self.budget.clone(),
        }
    }

    fn questions<'a>(&self, nearest: &'a [usize]) -> Result<Questions<'a>> {
        let refuse = |problem: &str| Err(Error::InvalidOption(problem.into()));
        let ends = match self.kind {
            Kind::Edge => Ends::Edges,
            _ if self.labels_only => {
                return refuse("--labels-only oracles have no vertices; use --kind edge");
            }
            Kind::Vertex => Ends::Vertices,
            _ if self.closeness || !nearest.is_empty() => {
                return refuse("--closeness and --nearest need --kind edge or --kind vertex");
            }
            Kind::VertexEdge => Ends::VertexEdge,
        };
        let Args { sample, pairs, sources, closeness, .. } = *self;
        Ok(Questions { ends, sample, pairs, sources: sources.get(), closeness, nearest, alike: &|_, _| true })
    }

    /// The outcome of each contender that can be built. There is at least one.
    fn compare(
        &self,
        subject: &Subject,
        all: &[Options],
        questions: &Questions,
        bar: &Bar,
    ) -> Result<Vec<Outcome>> {
        let bench = Bench::new(subject, &all[0])?;
        bar.clear();
        bench.oracle().info().warnings.iter().for_each(warn);
        let read =
            if self.kind == Kind::Edge { Categories::read::<Hyperedge> } else { Categories::read::<Vertex> };
        let categories = self.labels.as_deref().map(|path| read(path, bench.oracle())).transpose()?;
        let alike = |a, b| categories.as_ref().is_none_or(|all| all.share(Hyperedge(a), Hyperedge(b)));
        let seeds = if self.seed.is_empty() { (0..self.seeds).collect() } else { self.seed.clone() };
        let mut results = bench.compare(all, &seeds, &Questions { alike: &alike, ..*questions })?;
        bar.clear();
        if results.iter().all(Result::is_err) {
            return results.swap_remove(0).map(|outcome| vec![outcome]);
        }
        Ok(results.into_iter().filter_map(|result| result.inspect_err(left_out).ok()).collect())
    }
}

fn left_out(error: &Error) {
    warn(format_args!("a combination is left out: {error}"));
}
