//! The contenders: every combination of some lists of options, and how to tell them apart.

use clap::ValueEnum;

use crate::error::{Error, Result};
use crate::options::{Assignment, Estimator, Options, Selection};

/// Values to combine. An empty list leaves that option as each of the `bases` has it.
pub(crate) struct Grid {
    pub(crate) bases: Vec<Options>,
    pub(crate) assignments: Vec<Assignment>,
    pub(crate) selections: Vec<Selection>,
    pub(crate) estimators: Vec<Estimator>,
    pub(crate) alphas: Vec<f64>,
    pub(crate) betas: Vec<f64>,
    pub(crate) d_mins: Vec<u32>,
    pub(crate) budgets: Vec<u32>,
}

impl Grid {
    /// Each distinct combination that is valid, and why others are not. It fails if none is.
    pub(crate) fn contenders(&self) -> Result<(Vec<Options>, Vec<Error>)> {
        let all = vary(self.bases.clone(), &self.assignments, |options, value| options.assignment = value);
        let all = vary(all, &self.selections, |options, value| options.selection = value);
        let all = vary(all, &self.estimators, |options, value| options.estimator = value);
        let all = vary(all, &self.alphas, |options, value| options.alpha = Some(value));
        let all = vary(all, &self.betas, |options, value| options.beta = Some(value));
        let all = vary(all, &self.d_mins, |options, value| options.d_min = Some(value));
        let all = vary(all, &self.budgets, |options, value| options.budget = value);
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

/// What contenders may differ in: assignment, selection, estimator, α, β, d-min and budget.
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
