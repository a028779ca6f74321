//! Every combination of some lists of options, and how to tell them apart.

use clap::ValueEnum;

use crate::base::error::{Error, Result};
use crate::base::options::{Assignment, Estimator, Options, Selection};
use crate::report::RelativeOverlap;

const LISTS: &str = "What to compare (each takes a list, such as 10,30,100)";

/// Values to combine. An empty list leaves that option as each preset has it.
#[derive(clap::Args)]
pub(super) struct OptionLists {
    /// The highest s
    #[arg(long, value_name = "S", default_value_t = Options::default().s_max)]
    s_max: u32,
    /// Compare oracles that keep only labels
    #[arg(long)]
    pub(super) labels_only: bool,
    /// Swap vertices and hyperedges
    #[arg(long)]
    dual: bool,
    /// Merge identical hyperedges into the first of them
    #[arg(long)]
    dedup: bool,
    #[command(flatten)]
    overlap: RelativeOverlap,
    /// The share of a component that bestcover and betweenness sample
    #[arg(long, value_name = "F", default_value_t = Options::default().sample_fraction)]
    sample_fraction: f64,
    /// The defaults to start from; any list that is given wins over them
    #[arg(long, value_delimiter = ',', help_heading = LISTS)]
    preset: Vec<Defaults>,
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
}

#[derive(Clone, Copy, ValueEnum)]
enum Defaults {
    /// probed, cover, calibrated
    Default,
    /// sampling, alpha 0.2, beta 0.6, d-min 4, degree, midpoint
    Paper,
}

impl OptionLists {
    /// Each distinct combination that is valid, and why others are not. It fails if none is.
    pub(super) fn combinations(&self) -> Result<(Vec<Options>, Vec<Error>)> {
        let all = vary(self.bases(), &self.assignment, |options, value| options.assignment = value);
        let all = vary(all, &self.selection, |options, value| options.selection = value);
        let all = vary(all, &self.estimator, |options, value| options.estimator = value);
        let all = vary(all, &self.alpha, |options, value| options.alpha = Some(value));
        let all = vary(all, &self.beta, |options, value| options.beta = Some(value));
        let all = vary(all, &self.d_min, |options, value| options.d_min = Some(value));
        let all = vary(all, &self.budget, |options, value| options.budget = value);
        let (mut valid, mut refused) = (Vec::<Options>::new(), Vec::new());
        for options in all {
            // Under `even` any α goes with any β, so what is wrong there is wrong by itself.
            Options { assignment: Assignment::Even, ..options.clone() }.validate()?;
            match options.validate() {
                Ok(()) if valid.iter().any(|other| settings(other) == settings(&options)) => {}
                Ok(()) => valid.push(options),
                Err(error) => refused.push(error),
            }
        }
        if valid.is_empty() { Err(refused.swap_remove(0)) } else { Ok((valid, refused)) }
    }

    /// The options of each preset. With no strategy given, the default is compared with the paper's.
    fn bases(&self) -> Vec<Options> {
        let has_strategy =
            !(self.assignment.is_empty() && self.selection.is_empty() && self.estimator.is_empty());
        let presets = match self.preset[..] {
            [] if has_strategy => &[Defaults::Default],
            [] => Defaults::value_variants(),
            _ => &self.preset,
        };
        let OptionLists { s_max, labels_only, dual, dedup, sample_fraction, .. } = *self;
        let base = |preset: &Defaults| {
            let base = if let Defaults::Paper = preset { Options::paper() } else { Options::default() };
            self.overlap.over(Options { s_max, labels_only, dual, dedup, sample_fraction, ..base })
        };
        presets.iter().map(base).collect()
    }
}

fn vary<T: Copy>(all: Vec<Options>, values: &[T], set: fn(&mut Options, T)) -> Vec<Options> {
    if values.is_empty() {
        return all;
    }
    let with = |options: &Options, value: T| {
        let mut options = options.clone();
        set(&mut options, value);
        options
    };
    all.iter().flat_map(|options| values.iter().map(move |&value| with(options, value))).collect()
}

/// The value of an option, as it applies.
#[derive(Clone, PartialEq)]
pub(super) enum Setting {
    Name(String),
    Weight(f64),
    Count(u32),
    /// The assignment makes no use of it.
    Unused,
}

/// What combinations may differ in: assignment, selection, estimator, α, β, d-min and budget.
pub(super) fn settings(options: &Options) -> [Setting; 7] {
    fn name(value: impl ValueEnum) -> Setting {
        Setting::Name(value.to_possible_value().expect("none is skipped").get_name().into())
    }
    let (alpha, beta) = options.weights();
    let (alpha, beta) = match options.assignment {
        Assignment::Sampling | Assignment::Rankagg => (Setting::Weight(alpha), Setting::Weight(beta)),
        Assignment::PerS => (Setting::Weight(alpha), Setting::Unused),
        Assignment::Even | Assignment::Probed | Assignment::Baseline => (Setting::Unused, Setting::Unused),
    };
    let (d_min, budget) = (Setting::Count(options.small_size()), Setting::Count(options.budget));
    let (assignment, selection) = options.strategy();
    [name(assignment), name(selection), name(options.estimator), alpha, beta, d_min, budget]
}
