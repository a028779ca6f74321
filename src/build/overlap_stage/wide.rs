//! Keeps every link of the wide hyperedges, as stars.
//!
//! Wide twins are merged into classes, which are broadcast a batch at a time. Each worker counts a class's
//! overlaps with its own hyperedges, and keeps those that are large enough as the leaves of the class's star.
//!
//! Invariant: a link with a wide end lies in exactly one star, or within a class. Time is the sum of the degrees
//! of the wide hyperedges' vertices, and memory an entry for each link and level.

use super::later::LaterNeighbours;
use super::sender;
use super::star::{self, Star};
use crate::base::error::Result;
use crate::base::id_set::IdSet;
use crate::base::message::{Message, message, option};
use crate::build::cluster::Packet;
use crate::build::engine::level::LevelBuilder;
use crate::build::engine::mesh::Mesh;
use crate::build::engine::partition::Partition;
use crate::build::engine::shared::{NEVER, Shared};
use crate::build::engine::{memory, records};
use crate::build::twins::{self, Classes};
use crate::build::write::junctions::JunctionWriter;

/// About how many ids all workers together broadcast in a batch.
const BATCH_IDS: usize = 1 << 15;

/// What takes the memory, if it runs out here.
fn cause() -> Message {
    message!(
        "the links of its large hyperedges; only the default {} can do without them, and \
         a lower {} or a {} makes them fewer",
        option("selection"),
        option("s_max"),
        option("max_size")
    )
}

/// Merges wide twins into classes, and makes a junction of each class of two or more.
pub(super) fn classes(
    mesh: &mut Mesh,
    shared: &Shared,
    partition: &Partition,
    levels: &mut [LevelBuilder],
    writer: &mut JunctionWriter,
) -> Result<Classes> {
    let s_max = levels.len() as u32;
    let wide = (0..shared.rows.len() as u32).filter(|&row| shared.wide_from[row as usize] != NEVER);
    let classes = twins::classes(mesh, wide.map(|row| (shared.first + row, shared.rows.row(row))))?;
    sender::deliver(mesh, partition, levels, &mut |mesh, sender| {
        let all = classes.vertices.iter().zip(classes.members.iter());
        for (vertices, members) in all.filter(|(_, members)| members.len() > 1) {
            let first_s = shared.first_wide_level(vertices, s_max);
            let served = first_s.into()..=s_max.min(vertices.len() as u32);
            sender.junction(served.clone(), members);
            sender.flow(mesh)?;
            writer.push(served, members, &[])?;
        }
        Ok(())
    })?;
    Ok(classes)
}

/// Adds the star of every class to the levels that it serves, from `lowest_s` up. A `writer` gets each of its links.
pub(super) fn stars(
    mesh: &mut Mesh,
    shared: &Shared,
    partition: &Partition,
    classes: &Classes,
    levels: &mut [LevelBuilder],
    lowest_s: u32,
    mut writer: Option<&mut JunctionWriter>,
) -> Result<()> {
    let s_max = levels.len() as u32;
    if lowest_s > s_max || !mesh.any(classes.members.len() > 0)? {
        return Ok(());
    }
    let mut neighbours = LaterNeighbours::new(shared, vertices_of_classes(mesh, shared, classes)?, s_max);
    let mut unsent = classes.vertices.iter().zip(classes.members.iter());
    for batch in 0u64.. {
        // Each class is two records: its vertices, headed by the level from which it is wide, and its members.
        let mut packet = Packet::default();
        while packet.ids.len() <= BATCH_IDS / mesh.peers()
            && let Some((vertices, members)) = unsent.next()
        {
            let wide_from = shared.first_wide_level(vertices, s_max);
            records::put(&mut packet.ids, [wide_from.into()], vertices);
            records::put(&mut packet.ids, [], members);
        }
        let packets = mesh.broadcast(packet)?;

        let mut stars = Vec::new();
        for packet in &packets {
            let mut column = &packet.ids[..];
            while let Some(([wide_from], vertices)) = records::take(&mut column) {
                let ([], centre) = records::take(&mut column).expect("members follow a class's vertices");
                mesh.check()?;
                let first_s = wide_from.max(lowest_s);
                let by_overlap = neighbours.of(wide_from as u8, first_s, vertices);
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
        if mesh.any(entries > BATCH_IDS)? || batch.is_multiple_of(32) {
            memory::require(mesh, 4 * entries as u64, cause)?;
        }
        let at_home = star::add_all(mesh, partition, stars, levels)?;
        for (level, count) in levels.iter_mut().zip(at_home) {
            level.junctions += count;
        }
    }
    Ok(())
}

/// The vertices that the classes of any worker have.
fn vertices_of_classes(mesh: &mut Mesh, shared: &Shared, classes: &Classes) -> Result<IdSet> {
    let here = IdSet::new(shared.degrees.vertex_count as usize, classes.vertices.ids().iter().copied());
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
                writer.push(first_s..=last_s, &[member.min(leaf), member.max(leaf)], &[])?;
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
    Star { first_level: first_s as usize - 1, centre, leaves, counts }
}
