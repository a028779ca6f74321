//! The flags that decide what an oracle holds.

use clap::ValueEnum;

use crate::base::options::{Assignment, Estimator, Options, Selection};
use crate::report::RelativeOverlap;

const STRATEGY: &str = "Landmarks and estimates";

/// A flag for each field of [`Options`].
#[derive(Clone, clap::Args)]
#[command(about = None, long_about = None)]
pub(super) struct OptionArgs {
    /// The highest s to estimate for; exact answers take any s [default: 10]
    #[arg(long, value_name = "S")]
    s_max: Option<u32>,
    /// Label entries for each hyperedge, over all s together [default: 30]
    #[arg(long, value_name = "N")]
    budget: Option<u32>,
    /// In place of --budget: the least budget at which estimates are off by at most E steps on average
    #[arg(long, value_name = "E", conflicts_with = "budget")]
    target_error: Option<f64>,
    /// Seeds every random choice [default: 0]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Keep only what estimates between hyperedges need: no incidences, no junctions
    #[arg(long)]
    labels_only: bool,
    /// Swap vertices and hyperedges
    #[arg(long)]
    dual: bool,
    /// Merge identical hyperedges into the first of them
    #[arg(long)]
    dedup: bool,
    #[command(flatten)]
    overlap: RelativeOverlap,
    /// Start from other defaults; any option that is given wins over them
    #[arg(long, ignore_case = true, help_heading = STRATEGY)]
    preset: Option<Preset>,
    /// How the budget is divided among components [default: probed]
    #[arg(long, ignore_case = true, help_heading = STRATEGY)]
    assignment: Option<Assignment>,
    /// The weight of a component's size [default: the paper's for the assignment]
    #[arg(long, value_name = "A", help_heading = STRATEGY)]
    alpha: Option<f64>,
    /// The weight of a component's s [default: the paper's for the assignment]
    #[arg(long, value_name = "B", help_heading = STRATEGY)]
    beta: Option<f64>,
    /// Components of at most N hyperedges get no landmarks [default: 4, and 0 for probed and even]
    #[arg(long, value_name = "N", help_heading = STRATEGY)]
    d_min: Option<u32>,
    /// How a component's landmarks are chosen [default: cover]
    #[arg(long, ignore_case = true, help_heading = STRATEGY)]
    selection: Option<Selection>,
    /// The share of a component that bestcover and betweenness sample [default: 0.4]
    #[arg(long, value_name = "F", help_heading = STRATEGY)]
    sample_fraction: Option<f64>,
    /// Where between the bounds an estimate lies [default: calibrated]
    #[arg(long, ignore_case = true, help_heading = STRATEGY)]
    estimator: Option<Estimator>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Preset {
    /// The paper's algorithm: sampling, alpha 0.2, beta 0.6, d-min 4, degree, midpoint
    Paper,
}

impl OptionArgs {
    /// The flags that were given, over the preset, over the defaults.
    pub(super) fn resolve(&self) -> Options {
        let base = self.preset.map_or_else(Options::default, |Preset::Paper| Options::paper());
        Options {
            s_max: self.s_max.unwrap_or(base.s_max),
            budget: self.budget.unwrap_or(base.budget),
            target_error: self.target_error,
            seed: self.seed.unwrap_or(base.seed),
            labels_only: self.labels_only,
            dual: self.dual,
            dedup: self.dedup,
            jaccard: self.overlap.jaccard,
            containment: self.overlap.containment,
            assignment: self.assignment.unwrap_or(base.assignment),
            alpha: self.alpha.or(base.alpha),
            beta: self.beta.or(base.beta),
            d_min: self.d_min.or(base.d_min),
            selection: self.selection.unwrap_or(base.selection),
            sample_fraction: self.sample_fraction.unwrap_or(base.sample_fraction),
            estimator: self.estimator.unwrap_or(base.estimator),
        }
    }
}
