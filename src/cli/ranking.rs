//! The flags that the ranking commands share.

use std::num::NonZeroUsize;

use crate::analysis::Ranking;

/// What to rank, and how precisely.
#[derive(clap::Args)]
#[command(about = None, long_about = None)]
pub(super) struct RankingArgs {
    /// Only this s [default: each from 1 to s-max]
    #[arg(long, short)]
    pub(super) s: Option<u32>,
    /// Only the N most central at each s, the highest first
    #[arg(long, value_name = "N")]
    pub(super) top: Option<NonZeroUsize>,
    /// Only the largest component at each s
    #[arg(long)]
    pub(super) largest: bool,
    /// Only the components of at least N hyperedges
    #[arg(long, value_name = "N", default_value_t = Ranking::default().min_component)]
    pub(super) min_component: u32,
    /// Search from every hyperedge, in time quadratic in the size of a component
    #[arg(long, help_heading = "Precision")]
    pub(super) exact: bool,
    /// Sample even where it is quick to be exact
    #[arg(long, conflicts_with = "exact", help_heading = "Precision")]
    pub(super) sample: bool,
    /// The error at which a sample may stop, such as 0.005 or 0.5%
    #[arg(long, value_parser = share, default_value_t = Ranking::default().error, help_heading = "Precision")]
    pub(super) error: f64,
    /// The seed of the sample [default: the oracle's]
    #[arg(long, help_heading = "Precision")]
    pub(super) seed: Option<u64>,
}

/// A number between 0 and 1, which may be written as a percentage.
fn share(text: &str) -> Result<f64, String> {
    let (number, whole) = text.strip_suffix('%').map_or((text, 1.0), |percent| (percent, 100.0));
    match number.trim().parse::<f64>() {
        Ok(number) if number > 0.0 && number < whole => Ok(number / whole),
        _ => Err("it must lie between 0 and 1, such as 0.01, or be a percentage, such as 1%".into()),
    }
}
