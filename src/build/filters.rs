//! What the index stage leaves out: hyperedges outside a window, those too small or too large, and repeats.
//!
//! What remains is numbered anew, under the names that it had.

use std::borrow::Cow;
use std::ops::RangeInclusive;

use super::hypergraph::Side;
use super::index::{place, place_times, transpose_onto};
use super::naming::Sorted;
use super::twins;
use crate::base::error::Result;
use crate::base::id_set::IdSet;
use crate::base::rows::Rows;
use crate::base::time::{Time, Window};
use crate::build::engine::mesh::Mesh;
use crate::oracle::LeftOut;

/// What has been left out.
#[derive(Default)]
pub(super) struct Omissions {
    /// Those that this worker owned, and that an update may bring back.
    pub(super) hyperedges: LeftOut,
    /// Lines that count them on all workers.
    pub(super) summary: Vec<String>,
}

/// Keeps the rows of the `timed` side that lie in a window, and those of the `other` that any of them holds.
pub(super) fn keep_window(
    mesh: &mut Mesh,
    timed: &mut Side,
    other: &mut Side,
    window: Window,
    omissions: &mut Omissions,
) -> Result<()> {
    let times = timed.times.as_deref().unwrap_or_default();
    let kept = rows_where(timed, |row| window.holds(times[row as usize]));
    let untimed = mesh.sum(times.iter().filter(|&&time| time == Time::UNTIMED).count() as u64)?;
    let outside = mesh.sum((times.len() - kept.len()) as u64)? - untimed;
    if outside + untimed > 0 {
        omissions
            .summary
            .push(format!("left out by time: {outside} outside the window, {untimed} without a time"));
        keep(mesh, timed, &kept, None)?;
        transpose_onto(mesh, timed, other)?;
    } else if window == Window::ALL {
        return Ok(());
    }
    let held = rows_where(other, |row| !other.rows.row(row).is_empty());
    if mesh.any(held.len() < other.rows.len())? {
        keep(mesh, other, &held, None)?;
        transpose_onto(mesh, other, timed)?;
    }
    Ok(())
}

/// Keeps the hyperedges of these `sizes`, and says how many the others are.
pub(super) fn keep_sizes(
    mesh: &mut Mesh,
    side: &mut Side,
    sizes: RangeInclusive<usize>,
    omissions: &mut Omissions,
) -> Result<()> {
    let small = mesh.sum(side.rows.iter().filter(|row| row.len() < *sizes.start()).count() as u64)?;
    let large = mesh.sum(side.rows.iter().filter(|row| row.len() > *sizes.end()).count() as u64)?;
    omissions.summary.push(format!("hyperedges left out: {small} too small, {large} too large"));
    if small + large == 0 {
        return Ok(());
    }
    let kept = rows_where(side, |row| sizes.contains(&side.rows.row(row).len()));
    keep(mesh, side, &kept, Some(&mut omissions.hyperedges))
}

/// Keeps the first of each set of identical hyperedges.
pub(super) fn dedup(mesh: &mut Mesh, side: &mut Side, left_out: &mut LeftOut) -> Result<()> {
    let own = side.partition.own();
    let mut outbox = mesh.outbox();
    for members in twins::classes(mesh, own.clone().zip(side.rows.iter()))?.members.iter() {
        outbox[side.partition.owner(members[0])].ids.push(members[0]);
    }
    let firsts = mesh.exchange(outbox)?.into_iter().flat_map(|packet| packet.ids);
    let kept = IdSet::new(own.len(), firsts.map(|id| id - own.start)).to_vec();
    keep(mesh, side, &kept, Some(left_out))
}

fn rows_where(side: &Side, passes: impl Fn(u32) -> bool) -> Vec<u32> {
    (0..side.rows.len() as u32).filter(|&row| passes(row)).collect()
}

/// Keeps the rising rows `kept` of every worker, and may set the others aside.
fn keep(mesh: &mut Mesh, side: &mut Side, kept: &[u32], left_out: Option<&mut LeftOut>) -> Result<()> {
    let name = |row: u32| match &side.names {
        Some(names) => Cow::from(names.get(row)),
        None => (side.partition.own().start + row).to_string().into(),
    };
    if let Some(left_out) = left_out {
        let is_kept = IdSet::new(side.rows.len(), kept.iter().copied());
        for row in rows_where(side, |row| !is_kept.contains(row)) {
            left_out.names.push(&name(row));
            left_out.rows.push(side.rows.row(row).iter().copied());
            left_out.times.extend(side.times.as_ref().map(|times| times[row as usize]));
        }
    }
    let (before, count) = mesh.prefix_sum(kept.len() as u64)?;
    let names = Sorted {
        names: kept.iter().map(|&row| name(row)).collect(),
        first: before as u32,
        count: count as u32,
    };
    let ids = Vec::from_iter((names.first..).take(kept.len()));
    let of_kept =
        |times: Vec<Time>| ids.iter().zip(kept).map(|(&id, &row)| (id, times[row as usize])).collect();
    let times = side.times.take().map(of_kept);
    let rows = kept.iter().map(|&row| side.rows.row(row).iter().copied()).collect();
    (side.rows, side.names) = (Rows::default(), None);
    *side = place(mesh, names.count, ids, rows, Some(names))?;
    side.times = times.map(|times| place_times(mesh, &side.partition, times)).transpose()?;
    Ok(())
}
