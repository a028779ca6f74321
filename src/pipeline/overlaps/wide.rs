//! The neighbours of wide hyperedges, by counting overlaps through an index.
//!
//! Wide twins are merged into classes, which are broadcast a chunk at a time. Each worker counts a class's
//! overlaps with its own hyperedges, and keeps those that are large enough as the leaves of a star. So a
//! link is found where it is stored, and none is ever sent. Of two wide hyperedges, the one that comes first
//! in [`Key`] order is the centre.

use std::ops::Range;

use super::narrow::Found;
use super::shared::{NEVER, Shared};
use crate::cluster::Packet;
use crate::engine::id_set::{IdSet, ones};
use crate::engine::level::{Draft, Role};
use crate::engine::mesh::Mesh;
use crate::engine::partition::Partition;
use crate::engine::records;
use crate::error::Result;
use crate::pipeline::twins::{self, Classes};
use crate::pipeline::write::JunctionWriter;
use crate::rows::Rows;

/// About how many ids all workers together broadcast at a time.
const CHUNK: usize = 1 << 17;

/// How many counts are scanned at once, where a class has touched many.
const RUN: usize = 16;

/// The first wide level, a hash that evens out the stars, and the vertices.
type Key<'a> = (u8, u64, &'a [u32]);

/// Merges wide twins into classes, and makes a junction of each class of two or more.
pub(super) fn classes(
    mesh: &mut Mesh,
    shared: &Shared,
    own: Range<u32>,
    s_max: u32,
    found: &mut Found,
) -> Result<Classes> {
    let rows = own.zip(shared.rows.iter()).zip(&shared.wide_from);
    let classes = twins::classes(mesh, rows.filter(|(_, wide)| **wide != NEVER).map(|(row, _)| row))?;
    for (vertices, members) in classes.vertices.iter().zip(classes.members.iter()) {
        if members.len() > 1 {
            found(shared.wide_from_of(vertices).into(), s_max.min(vertices.len() as u32), members)?;
        }
    }
    Ok(classes)
}

/// Adds the star of every class to the levels that it serves.
pub(super) fn stars(
    mesh: &mut Mesh,
    shared: &Shared,
    partition: &Partition,
    classes: &Classes,
    drafts: &mut [Draft],
    writer: &mut JunctionWriter,
) -> Result<()> {
    let wanted = IdSet::new(shared.ranks, classes.vertices.ids().iter().copied());
    let wanted = IdSet::from_words(mesh.reduce(wanted.into_words(), |a, b| a | b)?);
    if wanted.len() == 0 {
        return Ok(());
    }
    let (mut counter, first) = (Counter::new(shared, wanted, drafts.len()), partition.own().start);
    let (mut unsent, mut stars) = (classes.vertices.iter().zip(classes.members.iter()), Vec::new());
    loop {
        let mut packet = Packet::default();
        while packet.ids.len() <= CHUNK / mesh.peers()
            && let Some((vertices, members)) = unsent.next()
        {
            records::put(&mut packet.ids, [shared.wide_from_of(vertices).into()], vertices);
            records::put(&mut packet.ids, [0], members);
        }
        let packets = mesh.broadcast(packet)?;
        if packets.iter().all(|packet| packet.ids.is_empty()) {
            break;
        }
        let mut chunk = packets.iter().flat_map(|packet| records::all::<1>(&packet.ids));
        while let (Some(([first_s], vertices)), Some((_, centre))) = (chunk.next(), chunk.next()) {
            mesh.check()?;
            let by_overlap = &mut counter.neighbours(first_s as u8, vertices)[first_s as usize..];
            stars.push(Star::new(first_s, centre, by_overlap));
            for (leaves, last_s) in
                by_overlap.iter_mut().zip(first_s..).filter(|(leaves, _)| !leaves.is_empty())
            {
                leaves.iter_mut().for_each(|leaf| *leaf += first);
                writer.push(first_s, last_s, centre, leaves)?;
            }
        }
    }

    // The levels hold most of a dense hypergraph's memory, so they are sized once and never moved.
    let mut sizes = vec![0; drafts.len()];
    for star in &stars {
        let levels = &mut sizes[star.first_s as usize - 1..];
        levels.iter_mut().for_each(|size| *size += star.centre.len());
        levels.iter_mut().zip(star.ends.iter().rev()).for_each(|(size, end)| *size += end);
    }
    drafts
        .iter_mut()
        .zip(sizes)
        .filter(|(_, size)| *size > 0)
        .for_each(|(draft, size)| draft.reserve(0, size));
    let bytes = stars.iter().map(|star| star.ends.len() as u8).collect();
    let depths = mesh.broadcast(Packet { bytes, ..Packet::default() })?;
    for (at, star) in stars.into_iter().enumerate() {
        star.add(mesh.me(), partition, &depths.iter().map(|p| p.bytes[at]).collect::<Vec<_>>(), drafts);
    }
    Ok(())
}

/// One worker's part of a star.
struct Star {
    first_s: u32,
    centre: Vec<u32>,
    /// This worker's leaves, by falling overlap.
    leaves: Vec<u32>,
    /// How many of them are leaves at each level, from the last that has any down to `first_s`.
    ends: Vec<usize>,
}

impl Star {
    /// `by_overlap` has the leaves for each overlap from `first_s` up.
    fn new(first_s: u32, centre: &[u32], by_overlap: &[Vec<u32>]) -> Star {
        let (mut leaves, mut ends) = (Vec::with_capacity(by_overlap.iter().map(Vec::len).sum()), Vec::new());
        for more in by_overlap.iter().rev().skip_while(|more| more.is_empty()) {
            leaves.extend_from_slice(more);
            ends.push(leaves.len());
        }
        Star { first_s, centre: centre.to_vec(), leaves, ends }
    }

    /// Adds the pieces of worker `me`, given at how many levels each worker has leaves.
    fn add(&self, me: usize, partition: &Partition, depths: &[u8], drafts: &mut [Draft]) {
        let (home, own) = (partition.owner(self.centre[0]), partition.own());
        let hosts: Vec<usize> = partition.split(&self.centre).map(|(owner, _)| owner).collect();
        let drafts = &mut drafts[self.first_s as usize - 1..];
        for (draft, depth) in drafts.iter_mut().zip(0..depths.iter().copied().max().unwrap_or(0)) {
            let takes_part = |worker: usize| depths[worker] > depth || hosts.contains(&worker);
            if !takes_part(me) {
                break;
            }
            let mirrors =
                (0..depths.len()).filter(|&worker| me == home && worker != me && takes_part(worker));
            let mirrors: Vec<u32> = mirrors.map(|worker| worker as u32).collect();
            let role = if me == home { Role::Home(&mirrors) } else { Role::Mirror(home as u32) };
            let centre = self.centre.iter().filter(|id| own.contains(id)).map(|id| id - own.start);
            let end = self.ends.iter().rev().nth(depth.into()).copied().unwrap_or(0);
            draft.add_star(role, centre, &self.leaves[..end]);
            draft.junctions += u64::from(me == home);
        }
    }
}

/// An index of one worker's hyperedges by the vertices that wide hyperedges have.
struct Counter<'a> {
    wanted: IdSet,
    /// The keys of this worker's wide hyperedges, in order.
    keys: Vec<Key<'a>>,
    /// The place of each hyperedge in `keys`. Narrow ones come after all.
    places: Vec<u32>,
    /// The hyperedges of each wanted vertex, by rising place.
    index: Rows,
    counts: Vec<u8>,
    by_overlap: Vec<Vec<u32>>,
}

impl<'a> Counter<'a> {
    fn new(shared: &'a Shared, wanted: IdSet, s_max: usize) -> Self {
        let (mut wide, mut narrow) = (Vec::new(), Vec::new());
        for ((row, &wide_from), hyperedge) in shared.rows.iter().zip(&shared.wide_from).zip(0u32..) {
            if wide_from != NEVER {
                wide.push(((wide_from, twins::fingerprint(row), row), hyperedge));
            } else if row.iter().filter(|&&vertex| wanted.contains(vertex)).nth(1).is_some() {
                narrow.push(hyperedge);
            }
        }
        wide.sort_unstable();
        let mut places = vec![u32::MAX; shared.rows.len()];
        wide.iter().zip(0..).for_each(|((_, hyperedge), place)| places[*hyperedge as usize] = place);
        let index = Rows::group(wanted.len(), || {
            let hyperedges = wide.iter().map(|wide| wide.1).chain(narrow.iter().copied());
            let entries = hyperedges.flat_map(|e| shared.rows.row(e).iter().map(move |&vertex| (vertex, e)));
            entries.filter(|entry| wanted.contains(entry.0)).map(|(vertex, e)| (wanted.rank(vertex), e))
        });
        let (keys, counts) =
            (wide.into_iter().map(|wide| wide.0).collect(), vec![0; places.len().next_multiple_of(RUN)]);
        Counter { wanted, keys, places, index, counts, by_overlap: vec![Vec::new(); s_max + 1] }
    }

    /// The hyperedges that come after a class and share at least `first_s` of its vertices: a rising list for
    /// each overlap, the last of which stands for s-max and more.
    fn neighbours(&mut self, first_s: u8, vertices: &[u32]) -> &mut [Vec<u32>] {
        let key = (first_s, twins::fingerprint(vertices), vertices);
        let after = self.keys.partition_point(|other| *other <= key) as u32;
        let later = |&vertex: &u32| {
            let hyperedges = self.index.row(self.wanted.rank(vertex));
            &hyperedges[hyperedges.partition_point(|&hyperedge| self.places[hyperedge as usize] < after)..]
        };
        let lists: Vec<&[u32]> = vertices.iter().map(later).collect();
        self.by_overlap.iter_mut().for_each(Vec::clear);
        let (counts, s_max) = (&mut self.counts[..], self.by_overlap.len() - 1);
        for list in &lists {
            list.iter().for_each(|&hyperedge| {
                counts[hyperedge as usize] = counts[hyperedge as usize].saturating_add(1)
            });
        }
        let mut keep = |hyperedge: u32, count: u8| self.by_overlap[s_max.min(count.into())].push(hyperedge);
        if lists.iter().map(|list| list.len()).sum::<usize>() * 16 < counts.len() {
            for &hyperedge in lists.iter().copied().flatten() {
                let count = std::mem::take(&mut counts[hyperedge as usize]);
                if count >= first_s {
                    keep(hyperedge, count);
                }
            }
            self.by_overlap.iter_mut().for_each(|hyperedges| hyperedges.sort_unstable());
        } else {
            for (run, first) in counts.as_chunks_mut::<RUN>().0.iter_mut().zip((0..).step_by(RUN)) {
                if run.iter().fold(0, |most, &count| count.max(most)) >= first_s {
                    let hits = run
                        .iter()
                        .zip(0..)
                        .fold(0, |hits, (&count, at)| hits | u64::from(count >= first_s) << at);
                    ones(hits).for_each(|at| keep(first + at, run[at as usize]));
                }
                *run = [0; RUN];
            }
        }
        &mut self.by_overlap
    }
}
