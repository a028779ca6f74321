//! How many sweeps a level with pivots gets, and what searches in their lanes.
//!
//! The first sweep ranks the candidates. The next begins with the probes that fit the rules, and the pivots take all lanes
//! from there on. A level that gets a single sweep takes its candidates by size.

use std::ops::Range;

use crate::build::engine::lanes::LANES;
use crate::labels::Mark;

/// A level gets as many sweeps as cost about this much, in the unit of `Level::cost`, and at most so many. Against two for
/// every level, that takes 75% off the error on primary-school and 34% on zebra.
const WORK: u64 = 1_000_000;
const MAX_SWEEPS: u64 = 10;
/// Each multiple of this budget buys the sweeps once more. At a budget of 100 that halves the error on enron.
const BUDGET_STEP: u32 = 32;
/// A level that costs more than this gets a single sweep. With two, the searches of congress-bills take 1.5 times as long.
const COSTLY: u64 = 2 * WORK;
/// If its hyperedges have so few entries each that they could keep few pivots anyway, it spends so many lanes on positions.
/// That takes 31% off the error on congress-bills.
const FEW_LANES: u32 = 6;
const POSITION_LANES: u32 = 32;
/// The probes that fit the rules. With 64, no error falls by a hundredth of a step.
pub(crate) const PROBE_LANES: u32 = 24;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct SweepPlan {
    /// Whether a sweep of its own ranks the candidates and gives the positions.
    pub(super) ranks_by_probes: bool,
    /// If not, the first lanes of the single sweep may give the positions.
    pub(super) position_lanes: u32,
    /// The most pivots of a region.
    pub(super) pivots: usize,
}

impl SweepPlan {
    /// For a level whose hyperedges could have so many `lanes` instead, and whose labels may lie `on_vertices`.
    pub(super) fn new(cost: u64, budget: u32, lanes: u32, on_vertices: bool) -> SweepPlan {
        let least = if cost > COSTLY { 1 } else { 2 };
        let affordable = (WORK / cost.max(1)).clamp(least, MAX_SWEEPS) as u32;
        let sweeps = affordable * budget.div_ceil(BUDGET_STEP);
        let ranks_by_probes = sweeps > 1;
        let position_lanes =
            if !ranks_by_probes && lanes <= FEW_LANES && !on_vertices { POSITION_LANES } else { 0 };
        let pivots = (sweeps - u32::from(ranks_by_probes)) * LANES - position_lanes - PROBE_LANES;
        SweepPlan { ranks_by_probes, position_lanes, pivots: pivots.min(Mark::LIMIT - 1) as usize }
    }

    /// The lanes of the probes that fit the rules.
    pub(crate) fn probe_lanes(self) -> Range<u32> {
        self.position_lanes..self.position_lanes + PROBE_LANES
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_costly_level_with_few_entries_puts_positions_probes_and_pivots_in_one_sweep() {
        let plan = |cost, budget, lanes| SweepPlan::new(cost, budget, lanes, false);
        let one_sweep = SweepPlan { ranks_by_probes: false, position_lanes: 32, pivots: 8 };
        let two_sweeps = SweepPlan { ranks_by_probes: true, position_lanes: 0, pivots: 40 };
        assert_eq!(plan(COSTLY + 1, 30, FEW_LANES), one_sweep);
        assert_eq!(plan(COSTLY + 1, 30, FEW_LANES + 1), SweepPlan { ranks_by_probes: false, ..two_sweeps });
        assert_eq!(plan(COSTLY + 1, 60, FEW_LANES), two_sweeps);
        assert_eq!(plan(COSTLY, 30, FEW_LANES), two_sweeps);
    }
}
