//! Finds the least budget whose labels reach a target error, by making the labels of several.
//!
//! It doubles the budget until one is enough, and then halves the gap: about twice the logarithm of the answer in
//! attempts. Error falls with the budget but for the noise of the probes, so what holds for certain is that the
//! budget found reaches the target and the one below it does not.

use crate::base::error::{Error, Result};
use crate::base::message::{message, option};

/// The first budget that is tried.
const FIRST: u32 = 8;
/// No larger one is. A target that this misses calls for exact answers.
const LAST: u32 = 4096;

/// The least budget for which `error_at` is at most `target`. A budget that is too small to build with is not.
pub(super) fn least_budget(target: f64, error_at: &mut dyn FnMut(u32) -> Result<f64>) -> Result<u32> {
    let mut error_at = |budget: u32| match error_at(budget) {
        Err(Error::BudgetTooSmall { .. }) => Ok(f64::INFINITY),
        error => error,
    };
    // Every budget below `least` is known to fail.
    let mut least = 0;
    let mut enough = FIRST;
    loop {
        let error = error_at(enough)?;
        if error <= target {
            break;
        }
        if enough == LAST {
            return Err(Error::InvalidOption(message!(
                "no budget up to {LAST} reaches a {} of {target}; that one has an error of {error:.4}. \
                 Raise it, or give a {}",
                option("target_error"),
                option("budget")
            )));
        }
        least = enough + 1;
        enough *= 2;
    }
    while least < enough {
        let middle = least.midpoint(enough);
        if error_at(middle)? <= target { enough = middle } else { least = middle + 1 }
    }
    Ok(enough)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_least_budget_is_found_wherever_it_lies() {
        for wanted in [0, 1, 8, 9, 100, LAST] {
            let mut error_at = |budget: u32| Ok(if budget >= wanted { 0.1 } else { 0.2 });
            assert_eq!(least_budget(0.1, &mut error_at).unwrap(), wanted);
        }
    }

    #[test]
    fn a_budget_too_small_to_build_is_passed_over_and_a_target_out_of_reach_is_named() {
        let mut error_at =
            |budget| if budget < 20 { Err(Error::BudgetTooSmall { budget, needed: 20 }) } else { Ok(0.5) };
        assert_eq!(least_budget(0.5, &mut error_at).unwrap(), 20);
        assert!(least_budget(0.4, &mut error_at).unwrap_err().to_string().contains("an error of 0.5"));
    }
}
