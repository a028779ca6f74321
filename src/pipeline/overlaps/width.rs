//! Decides from which level on each hyperedge is wide, and whether the links of wide hyperedges are stored.
//!
//! Both decisions keep memory in proportion to the incidences. They rest on exact counts and on a [`sample`] that
//! is drawn by hashing ids, so they are the same on any number of workers and on any machine.

use super::sample::{self, LinkSample};
use crate::engine::mesh::Mesh;
use crate::engine::panel::SEATS;
use crate::engine::shared::{Degrees, NEVER, Shared};
use crate::error::Result;

/// So few subsets are never worth a broadcast.
const FEW_SUBSETS: u64 = 64;
/// What a subset costs, in entries of the index. On dense data, 8 and 128 are both slower.
const SUBSET_COST: u64 = 32;
/// Under [`Rule::Frugal`], the most subsets of a narrow hyperedge at one level.
const MANY_SUBSETS: u64 = 256;

/// So many entries are always cheap to keep: a few megabytes.
const FEW_ENTRIES: u64 = 1 << 20;
/// So many are affordable whatever the size of the input: about half a gigabyte.
const MANY_ENTRIES: u64 = 1 << 26;
/// Where one pair in this many is adjacent, the largest hyperedges reach nearly all, and dense sweeps are quick.
const DENSE: u64 = 16;

/// When a hyperedge turns wide.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Rule {
    /// Once listing its subsets takes longer than counting its overlaps through the index.
    Quickest,
    /// Then, or once it has more than [`MANY_SUBSETS`].
    Frugal,
}

/// What becomes of the links of wide hyperedges.
pub(super) struct WideLinks {
    pub(super) rule: Rule,
    /// The first level that has a wide hyperedge, if the levels from there on are dense.
    pub(super) dense_from: Option<u32>,
    /// Whether they are so few that the oracle stores them, as junctions of two. The reader then need not count.
    pub(super) are_stored: bool,
    /// About how many each level has, from s = 1. Empty if no hyperedge is wide.
    pub(super) counts: Vec<u64>,
}

/// Sets `shared.wide_from`. With `all_links`, no level is dense.
pub(super) fn decide(mesh: &mut Mesh, shared: &mut Shared, s_max: u32, all_links: bool) -> Result<WideLinks> {
    let incidences = mesh.sum(shared.rows.ids().len() as u64)?;
    let affordable = MANY_ENTRIES.max(8 * incidences);
    let subsets = apply(mesh, shared, Rule::Quickest, s_max)?;
    let is_frugal = !all_links && subsets > affordable;
    if is_frugal {
        apply(mesh, shared, Rule::Frugal, s_max)?;
    }
    let sample = sample::links(mesh, shared, s_max)?;
    if all_links || !is_dense(&sample, incidences, affordable) {
        let rule = if is_frugal { Rule::Frugal } else { Rule::Quickest };
        let are_stored = counting_cost(mesh, shared)? <= 2 * incidences;
        return Ok(WideLinks { rule, dense_from: None, are_stored, counts: sample.links });
    }
    if !is_frugal {
        apply(mesh, shared, Rule::Frugal, s_max)?;
    }
    let first_here = shared.wide_from.iter().copied().min().unwrap_or(NEVER);
    let first = mesh.reduce(vec![first_here.into()], u64::min)?[0];
    Ok(WideLinks {
        rule: Rule::Frugal,
        dense_from: Some(first as u32),
        are_stored: false,
        counts: sample.links,
    })
}

/// What it takes to count the overlaps of all wide hyperedges, which is at least twice their links.
fn counting_cost(mesh: &mut Mesh, shared: &Shared) -> Result<u64> {
    let wide = shared.rows.iter().zip(&shared.wide_from).filter(|(_, wide_from)| **wide_from != NEVER);
    let cost = wide.map(|(ranks, _)| shared.degrees.sum(ranks)).fold(0, u64::saturating_add);
    Ok(mesh.reduce(vec![cost], u64::saturating_add)?[0])
}

/// Whether it is better to count the links in each sweep than to keep them as stars.
fn is_dense(sample: &LinkSample, incidences: u64, affordable: u64) -> bool {
    let links = sample.links.iter().copied().fold(0, u64::saturating_add);
    let are_many = links > FEW_ENTRIES.max(4 * incidences);
    let are_easy_to_find = sample.adjacent_pairs * DENSE >= sample.tested_pairs;
    // Without hubs to cut it short, a step of a dense sweep tests every hyperedge against every panel.
    let slowest_step = (sample.wide / SEATS as u64).saturating_mul(incidences);
    let must_be_found = links > affordable && slowest_step / 4 < links;
    are_many && are_easy_to_find || must_be_found
}

/// Applies a rule to this worker's hyperedges. Returns the number of subsets that all workers then list.
fn apply(mesh: &mut Mesh, shared: &mut Shared, rule: Rule, s_max: u32) -> Result<u64> {
    let mut listed = 0u64;
    for (ranks, wide_from) in shared.rows.iter().zip(&mut shared.wide_from) {
        let width = rule.width(ranks, &shared.degrees, s_max);
        *wide_from = width.wide_from;
        listed = listed.saturating_add(width.subsets);
    }
    Ok(mesh.reduce(vec![listed], u64::saturating_add)?[0])
}

/// What a rule makes of one hyperedge.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct Width {
    pub(super) wide_from: u8,
    /// Its subsets at the levels where it is narrow, or 0 if it is too small ever to be wide.
    subsets: u64,
}

impl Rule {
    /// Applies to a hyperedge of any worker.
    #[inline]
    pub(super) fn width(self, ranks: &[u32], degrees: &Degrees, s_max: u32) -> Width {
        let size = ranks.len() as u64;
        let mut width = Width { wide_from: NEVER, subsets: 0 };
        if size <= FEW_SUBSETS.ilog2().into() {
            return width;
        }
        let counting = degrees.sum(ranks);
        let mut subsets = size;
        for s in 2..=size.min(s_max.into()) {
            subsets = subsets.saturating_mul(size - s + 1) / s;
            let is_slow = subsets > FEW_SUBSETS && subsets.saturating_mul(SUBSET_COST) > counting;
            if is_slow || (self == Rule::Frugal && subsets > MANY_SUBSETS) {
                width.wide_from = s as u8;
                break;
            }
            width.subsets += subsets;
        }
        width
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::shared::DegreeRun;

    #[test]
    fn popular_vertices_keep_a_hyperedge_narrow_unless_the_rule_is_frugal() {
        let ranks: Vec<u32> = (0..20).collect();
        let width = |rule: Rule, degree, s_max| {
            rule.width(&ranks, &Degrees::new(20, vec![DegreeRun { first_rank: 0, degree }]), s_max)
        };
        // Twenty vertices have 190 pairs, 1,140 triples and 4,845 sets of four.
        assert_eq!(width(Rule::Quickest, 2, 10), Width { wide_from: 2, subsets: 0 });
        assert_eq!(width(Rule::Quickest, 5000, 10), Width { wide_from: 4, subsets: 1330 });
        assert_eq!(width(Rule::Frugal, 5000, 10), Width { wide_from: 3, subsets: 190 });
        assert_eq!(width(Rule::Frugal, 2, 1).wide_from, NEVER);
    }
}
