//! Keeps every link of the wide hyperedges, as stars.
//!
//! Wide twins are merged into classes, which are broadcast a round at a time. Each worker counts a class's
//! overlaps with its own hyperedges, and keeps those that are large enough as the leaves of the class's star.
//!
//! Invariant: a link with a wide end lies in exactly one star, or within a class. Time is the sum of the degrees
//! of the wide hyperedges' vertices, and memory an entry for each link and level.

use super::counter::Counter;
use super::post;
use super::star::{self, Star};
use super::width::Rule;
use crate::cluster::Packet;
use crate::engine::level::Draft;
use crate::engine::mesh::Mesh;
use crate::engine::partition::Partition;
use crate::engine::shared::{NEVER, Shared};
use crate::engine::{memory, records};
use crate::error::Result;
use crate::id_set::IdSet;
use crate::pipeline::twins::{self, Classes};
use crate::pipeline::write::junctions::JunctionWriter;

/// About how many ids all workers together broadcast in a round.
const ROUND_IDS: usize = 1 << 15;
/// A worker sends its classes in runs of so many, from so many places in turn.
const RUN: u32 = 8;
const STRANDS: usize = 64;

const CAUSE: &str = "the links of its large hyperedges; only the default `selection` can do without them, and \
                     a lower `s_max` or a `max_size` makes them fewer";

/// Merges wide twins into classes, and makes a junction of each class of two or more.
pub(super) fn classes(
    mesh: &mut Mesh,
    shared: &Shared,
    partition: &Partition,
    rule: Rule,
    drafts: &mut [Draft],
    writer: &mut JunctionWriter,
) -> Result<Classes> {
    let s_max = drafts.len() as u32;
    let wide = (0..shared.rows.len() as u32).filter(|&row| shared.wide_from[row as usize] != NEVER);
    let classes = twins::classes(mesh, wide.map(|row| (shared.first + row, shared.rows.row(row))))?;
    post::deliver(mesh, partition, drafts, &mut |mesh, post| {
        let all = classes.vertices.iter().zip(classes.members.iter());
        for (ranks, members) in all.filter(|(_, members)| members.len() > 1) {
            let first_s = rule.width(ranks, &shared.degrees, s_max).wide_from;
            let levels = first_s.into()..=s_max.min(ranks.len() as u32);
            post.junction(levels.clone(), members);
            post.flow(mesh)?;
            writer.push(levels, members)?;
        }
        Ok(())
    })?;
    Ok(classes)
}

/// Adds the star of every class to the levels that it serves. A `writer` gets each of its links.
pub(super) fn stars(
    mesh: &mut Mesh,
    shared: &Shared,
    partition: &Partition,
    classes: &Classes,
    rule: Rule,
    drafts: &mut [Draft],
    mut writer: Option<&mut JunctionWriter>,
) -> Result<()> {
    if !mesh.any(classes.members.len() > 0)? {
        return Ok(());
    }
    let s_max = drafts.len() as u32;
    let mut counter = Counter::new(shared, ranks_of_classes(mesh, shared, classes)?, s_max);
    let class = |number: u32| (classes.vertices.row(number), classes.members.row(number));
    let mut unsent = interleaved(classes.members.len() as u32).map(class);
    for round in 0u64.. {
        // Each class is two records: its vertices, headed by its first level, and its members.
        let mut packet = Packet::default();
        while packet.ids.len() <= ROUND_IDS / mesh.peers()
            && let Some((ranks, members)) = unsent.next()
        {
            let first_s = rule.width(ranks, &shared.degrees, s_max).wide_from;
            records::put(&mut packet.ids, [first_s.into()], ranks);
            records::put(&mut packet.ids, [], members);
        }
        let packets = mesh.broadcast(packet)?;

        let mut stars = Vec::new();
        for packet in &packets {
            let mut column = &packet.ids[..];
            while let Some(([first_s], ranks)) = records::take(&mut column) {
                let ([], centre) = records::take(&mut column).expect("members follow a class's vertices");
                mesh.check()?;
                let by_overlap = counter.neighbours(first_s as u8, ranks);
                if let Some(writer) = &mut writer {
                    write_links(writer, shared, first_s, centre, by_overlap)?;
                }
                stars.push(star_of(first_s, centre, by_overlap));
            }
        }
        if stars.is_empty() {
            break;
        }
        let entries: usize = stars.iter().flat_map(|star| &star.counts).sum();
        if entries > ROUND_IDS || round.is_multiple_of(32) {
            memory::require(4 * entries as u64, CAUSE)?;
        }
        let at_home = star::add_all(mesh, partition, stars, drafts)?;
        for (draft, count) in drafts.iter_mut().zip(at_home) {
            draft.junctions += count;
        }
    }
    Ok(())
}

/// The numbers below `count`, in short runs that take turns from all over.
///
/// Classes lie in the order of the input, where neighbours are often near each other. A round of consecutive ones
/// would give one worker all the counting.
fn interleaved(count: u32) -> impl Iterator<Item = u32> {
    let firsts = (0..count).step_by(RUN as usize);
    let runs = firsts.len().div_ceil(STRANDS);
    let firsts = (0..runs).flat_map(move |skipped| firsts.clone().skip(skipped).step_by(runs));
    firsts.flat_map(move |first| first..count.min(first + RUN))
}

/// The ranks that the classes of any worker have.
fn ranks_of_classes(mesh: &mut Mesh, shared: &Shared, classes: &Classes) -> Result<IdSet> {
    let here = IdSet::new(shared.degrees.ranks as usize, classes.vertices.ids().iter().copied());
    Ok(IdSet::from_words(mesh.reduce(here.into_words(), |a, b| a | b)?))
}

/// Writes the links of a class as junctions of two, given its neighbours by their overlap, from `first_s` up.
fn write_links(
    writer: &mut JunctionWriter,
    shared: &Shared,
    first_s: u32,
    centre: &[u32],
    by_overlap: &[Vec<u32>],
) -> Result<()> {
    for (rows, last_s) in by_overlap.iter().zip(first_s..) {
        for leaf in rows.iter().map(|row| shared.first + row) {
            for &member in centre {
                writer.push(first_s..=last_s, &[member.min(leaf), member.max(leaf)])?;
            }
        }
    }
    Ok(())
}

/// A class's star, given its neighbours by their overlap with it, from `first_s` up.
fn star_of<'a>(first_s: u32, centre: &'a [u32], by_overlap: &[Vec<u32>]) -> Star<'a> {
    let mut leaves = Vec::with_capacity(by_overlap.iter().map(Vec::len).sum());
    let mut counts = Vec::new();
    for neighbours in by_overlap.iter().rev().skip_while(|neighbours| neighbours.is_empty()) {
        leaves.extend_from_slice(neighbours);
        counts.push(leaves.len());
    }
    counts.reverse();
    Star { first_draft: first_s as usize - 1, centre, leaves, counts }
}
