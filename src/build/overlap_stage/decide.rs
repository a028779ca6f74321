//! Decides from which level on each hyperedge is wide, and what becomes of the links of wide hyperedges.
//!
//! Both decisions keep memory in proportion to the incidences. They rest on exact counts and on a [`sample`] that
//! is drawn by hashing ids, so they are the same on any number of workers and on any machine.

use std::ops::{Range, RangeInclusive};

use super::sample::{self, LinkSample};
use crate::base::error::Result;
use crate::build::engine::mesh::Mesh;
use crate::build::engine::shared::{NEVER, Shared};
use crate::overlap::panel::SLOTS;

/// So many entries are always cheap to keep: a few megabytes.
const FEW_ENTRIES: u64 = 1 << 20;
/// So many are affordable whatever the size of the input: about half a gigabyte.
const MANY_ENTRIES: u64 = 1 << 26;
/// Where one pair in this many is adjacent, the largest hyperedges reach nearly all, and dense sweeps are quick.
///
/// With stars in their place, disease-chemical takes 1.8 times as long to build, and 2.9 times the memory.
const DENSE: u64 = 16;

/// What becomes of the links of wide hyperedges.
pub(super) struct WideLinks {
    /// The dense levels. Those below have no wide hyperedge, and those above have stars.
    pub(super) dense: Range<u32>,
    /// Whether they are so few that the oracle stores them, as junctions of two. The reader then need not count.
    pub(super) are_stored: bool,
}

/// Sets `shared.wide_from`. With `all_links`, none of the `levels` is dense.
pub(super) fn decide(
    mesh: &mut Mesh,
    shared: &mut Shared,
    levels: RangeInclusive<u32>,
    all_links: bool,
) -> Result<WideLinks> {
    let incidences = mesh.sum(shared.rows.ids().len() as u64)?;
    for row in 0..shared.rows.len() {
        shared.wide_from[row] = shared.first_wide_level(shared.rows.row(row as u32), *levels.end());
    }
    let first_here = shared.wide_from.iter().copied().min().unwrap_or(NEVER);
    let first_wide = (mesh.reduce(vec![first_here.into()], u64::min)?[0] as u32).max(*levels.start());
    let sample = sample::links(mesh, shared, first_wide..=*levels.end())?;
    let last_dense = last_dense(&sample, incidences).filter(|_| !all_links);
    Ok(WideLinks {
        dense: first_wide..last_dense.map_or(first_wide, |last| last + 1),
        // With links to count, a level has no shortcuts: exact pairs of threads-x12 at s = 2 take over 1.8 times as long.
        are_stored: last_dense.is_none() && counting_cost(mesh, shared)? <= 2 * incidences,
    })
}

/// What it takes to count the overlaps of all wide hyperedges, which is at least twice their links.
fn counting_cost(mesh: &mut Mesh, shared: &Shared) -> Result<u64> {
    let wide = shared.rows.iter().zip(&shared.wide_from).filter(|(_, wide_from)| **wide_from != NEVER);
    let cost = wide.map(|(vertices, _)| shared.degrees.sum(vertices)).fold(0, u64::saturating_add);
    Ok(mesh.reduce(vec![cost], u64::saturating_add)?[0])
}

/// The highest level at which it is better to count the links in each sweep than to keep them as stars.
///
/// Links get fewer as s rises, so levels take stars from the highest down, for as long as that is better.
fn last_dense(sample: &LinkSample, incidences: u64) -> Option<u32> {
    // Without hubs to cut it short, a step of a dense sweep tests every hyperedge against every panel.
    let slowest_step = (sample.wide / SLOTS as u64).saturating_mul(incidences);
    let affordable = MANY_ENTRIES.max(8 * incidences);
    let all_links: u64 = sample.levels.iter().map(|level| level.links).sum();
    let are_many = all_links > FEW_ENTRIES.max(4 * incidences);
    let mut links = 0;
    for level in sample.levels.iter().rev() {
        links += level.links;
        let are_easy_to_find = level.adjacent_pairs * DENSE >= level.tested_pairs.max(1);
        let must_be_found = links > affordable && slowest_step / 4 < all_links;
        if are_many && are_easy_to_find || must_be_found {
            return Some(level.s);
        }
    }
    None
}
