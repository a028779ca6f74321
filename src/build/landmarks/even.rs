//! The `even` assignment: the same number of landmarks for every component, as many as the budget allows.
//!
//! A component of `n` hyperedges is exact with `n − 1`, and a clique with none, so neither gets more.

use std::collections::BTreeMap;

use crate::base::error::{Error, Result};
use crate::base::limits::MAX_LANES;
use crate::base::options::Options;
use crate::build::engine::components::Components;
use crate::build::engine::ids::{Component, Per};
use crate::build::engine::mesh::Mesh;

pub(super) fn assign(
    mesh: &mut Mesh,
    levels: &[Components],
    hyperedges: u32,
    options: &Options,
) -> Result<Vec<Per<Component, u32>>> {
    let needs =
        |level: &Components, at: Component| !level.cliques[at] && level.sizes[at] > options.small_size();
    let mut histogram = BTreeMap::<u32, u64>::new();
    for level in levels {
        for component in level.at_home().filter(|&at| needs(level, at)) {
            *histogram.entry(level.sizes[component]).or_default() += 1;
        }
    }
    let histogram: Vec<(u32, u64)> = mesh.gather(&histogram)?.into_iter().flatten().collect();
    let lanes = lanes(&histogram, options.budget, hyperedges)?;
    let of =
        |level: &Components, at: Component| if needs(level, at) { lanes.min(level.sizes[at] - 1) } else { 0 };
    Ok(levels.iter().map(|level| level.all().map(|at| of(level, at)).collect()).collect())
}

/// The most landmarks that the budget gives each of these `(size, count)` components.
fn lanes(histogram: &[(u32, u64)], budget: u32, hyperedges: u32) -> Result<u32> {
    let cost = |lanes: u32| -> u64 {
        let each = |size: u32| u64::from(size) * u64::from(lanes.min(size - 1));
        histogram.iter().map(|&(size, count)| count * each(size)).sum()
    };
    let entries = u64::from(budget) * u64::from(hyperedges);
    if cost(1) > entries {
        return Err(Error::BudgetTooSmall { budget, needed: cost(1).div_ceil(hyperedges.into()) as u32 });
    }
    let (mut affordable, mut too_many) = (1, MAX_LANES + 1);
    while affordable + 1 < too_many {
        let middle = affordable.midpoint(too_many);
        if cost(middle) <= entries { affordable = middle } else { too_many = middle }
    }
    Ok(affordable)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_small_components_cannot_use_goes_to_the_others() {
        // Three components of 4 cost 36 entries at most, which leaves 264 for the one of 88.
        assert_eq!(lanes(&[(4, 3), (88, 1)], 3, 100).unwrap(), 3);
        assert_eq!(lanes(&[(4, 3), (88, 1)], 10, 100).unwrap(), 10);
        assert_eq!(lanes(&[(4, 20), (20, 1)], 5, 100).unwrap(), 13);
    }

    #[test]
    fn a_budget_below_one_landmark_each_names_the_least_that_works() {
        assert!(matches!(lanes(&[(100, 3)], 2, 100), Err(Error::BudgetTooSmall { budget: 2, needed: 3 })));
    }
}
