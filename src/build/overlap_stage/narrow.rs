//! Junctions among narrow hyperedges: brings the hyperedges of each vertex together for a [`Walk`].
//!
//! All junctions whose first shared vertex is the same, their anchor, are found on one worker, which needs
//! every hyperedge that holds it. Popular vertices come last, so they anchor little. A hyperedge has several
//! anchors, and all its copies together would be many times the hypergraph. So the anchors take turns, in as
//! many passes as keep the copies of one pass to about the size of a worker's own share.

use std::hint::select_unpredictable;

use super::relative::Divider;
use super::sender::{self, JunctionSender};
use super::walk::{HEAD, Walk};
use crate::base::error::{Error, Result};
use crate::base::message::{message, option};
use crate::base::prefetch::prefetch;
use crate::base::rows::Rows;
use crate::build::engine::level::LevelBuilder;
use crate::build::engine::mesh::Mesh;
use crate::build::engine::partition::Partition;
use crate::build::engine::records;
use crate::build::engine::shared::{Degrees, Shared};
use crate::build::engine::stream::Stream;
use crate::build::write::junctions::JunctionWriter;

/// A pass may always bring a worker this many values.
const SMALL_PASS: u64 = 1 << 21;
/// How many hyperedges ahead of the walk are fetched from memory. That saves about a tenth of the build of threads-x12.
const LOOKAHEAD: usize = 32;
/// How many pairs are made room for at a time.
const PAIRS_AHEAD: usize = 1 << 10;

/// Finds junctions that join every pair of hyperedges at each level from 2 where both are narrow. Under a relative
/// adjacency they go to a `divider`, however many vertices they share.
pub(super) fn junctions(
    mesh: &mut Mesh,
    shared: &Shared,
    partition: &Partition,
    levels: &mut [LevelBuilder],
    writer: &mut JunctionWriter,
    mut divider: Option<&mut Divider>,
) -> Result<()> {
    let s_max = if divider.is_some() { u32::MAX } else { levels.len() as u32 };
    let first = Pass::first(mesh, shared)?;
    for number in 0..1 << first.bits {
        let pass = Pass { number, ..first };
        let column = pass.gather(mesh, shared, partition)?;
        let by_anchor = pass.group(&column, mesh.me(), &shared.degrees);
        sender::deliver(mesh, partition, levels, &mut |mesh, sender: &mut JunctionSender| {
            let mut walk = Walk::new(&column, s_max);
            let mut ahead = by_anchor.ids().iter().skip(LOOKAHEAD);
            for (starts, place) in by_anchor.iter().zip(0..) {
                for &start in ahead.by_ref().take(starts.len()) {
                    // A record often ends in the next cache line.
                    prefetch(&column[start as usize]);
                    prefetch(&column[(start as usize + 2 * HEAD + 2).min(column.len() - 1)]);
                }
                if starts.len() > 1 {
                    mesh.check()?;
                    walk.run(pass.anchor(mesh.me(), place), starts, &mut |served, members| {
                        if let Some(divider) = &mut divider {
                            let holder =
                                |&start: &u32| (column[start as usize + HEAD], column[start as usize]);
                            divider.set(served, members.iter().map(holder).collect(), sender, writer)?;
                        } else {
                            members.iter_mut().for_each(|member| *member = column[*member as usize]);
                            members.sort_unstable();
                            sender.junction(served.clone(), members);
                            writer.push(served, members, &[])?;
                        }
                        sender.flow(mesh)
                    })?;
                }
            }
            Ok(())
        })?;
    }
    Ok(())
}

/// The vertices from which a shared pair can grow: all that are shared but the last.
#[inline]
fn anchors<'a>(vertices: &'a [u32], degrees: &Degrees) -> &'a [u32] {
    let shared = degrees.shared(vertices);
    &shared[..shared.len().saturating_sub(1)]
}

/// This worker's hyperedges that are narrow at s = 2: the id, the first wide level and the vertices of each.
fn narrow_rows(shared: &Shared) -> impl Iterator<Item = ([u32; HEAD], &[u32])> {
    let rows = (shared.first..).zip(&shared.wide_from).zip(shared.rows.iter());
    rows.filter(|((_, wide_from), _)| **wide_from > 2)
        .map(|((id, &wide_from), vertices)| ([id, wide_from.into()], vertices))
}

/// The anchors whose low `bits` are `number`. The rest of an anchor says which worker has it, and at which place.
#[derive(Clone, Copy)]
struct Pass {
    number: u32,
    bits: u32,
    peers: u32,
    /// Nearly always more than the records of one worker take.
    expected_values: usize,
}

/// Where an anchor lies in its pass.
struct Location {
    /// Whether that is the present one.
    is_in_pass: bool,
    worker: usize,
    place: u32,
}

impl Pass {
    fn first(mesh: &mut Mesh, shared: &Shared) -> Result<Pass> {
        let record_size = |vertices: &[u32]| (HEAD + 1 + vertices.len()) as u64;
        let copies = narrow_rows(shared)
            .map(|(_, vertices)| anchors(vertices, &shared.degrees).len() as u64 * record_size(vertices))
            .sum();
        let copies = mesh.sum(copies)?;
        let once = mesh.sum(((HEAD + 1) * shared.rows.len() + shared.rows.ids().len()) as u64)?;
        let peers = mesh.peers() as u64;
        let each_pass = once.max(SMALL_PASS * peers);
        // A hyperedge goes to a worker only once in a pass, so a single one saves some of the copies.
        let passes = if copies <= 2 * each_pass { 1 } else { copies.div_ceil(each_pass) };
        let bits = passes.next_power_of_two().ilog2().min(8);
        let expected_values = ((copies >> bits).min(2 * each_pass) * 9 / 8 / peers) as usize;
        Ok(Pass { number: 0, bits, peers: peers as u32, expected_values })
    }

    /// Where an anchor belongs. Callers use that without a branch, which would be mispredicted half of the time.
    #[inline]
    fn locate(self, anchor: u32) -> Location {
        let rest = anchor >> self.bits;
        let is_in_pass = anchor & ((1 << self.bits) - 1) == self.number;
        Location { is_in_pass, worker: (rest % self.peers) as usize, place: rest / self.peers }
    }

    fn anchor(self, worker: usize, place: u32) -> u32 {
        (place * self.peers + worker as u32) << self.bits | self.number
    }

    /// The records of all hyperedges that have one of this worker's anchors.
    fn gather(self, mesh: &mut Mesh, shared: &Shared, partition: &Partition) -> Result<Vec<u32>> {
        let mut column = Vec::with_capacity(self.expected_values);
        let mut keep = |batch: &[u32]| column.extend_from_slice(batch);
        let mut stream = Stream::open(mesh, "Anchors", &mut keep).blaming(sender::cause);
        let mut last_sent = vec![partition.count(); mesh.peers()];
        let mut workers = vec![0; mesh.peers() + 1];
        for (head @ [id, _], vertices) in narrow_rows(shared) {
            let mut count = 0;
            for &anchor in anchors(vertices, &shared.degrees) {
                let Location { is_in_pass, worker, .. } = self.locate(anchor);
                workers[count] = worker;
                count += usize::from(is_in_pass & (last_sent[worker] != id));
                last_sent[worker] = select_unpredictable(is_in_pass, id, last_sent[worker]);
            }
            for &worker in &workers[..count] {
                stream.put(worker, head, vertices);
            }
            stream.flow(mesh)?;
        }
        stream.close(mesh)?;

        if u32::try_from(column.len()).is_err() {
            let problem = message!(
                "the input is too large for so few workers; use more with {} or {}",
                option("workers"),
                option("hosts")
            );
            return Err(Error::InvalidOption(problem));
        }
        Ok(column)
    }

    /// For the place of each of this worker's anchors, where the records of its hyperedges start in `column`.
    fn group(self, column: &[u32], me: usize, degrees: &Degrees) -> Rows {
        let places = (degrees.vertex_count >> self.bits) / self.peers + 1;
        // Unused room takes no memory, and a list that grows is copied each time that it doubles.
        let mut pairs = Vec::with_capacity(column.len() / 3);
        let mut count = 0;
        let mut start = 0;
        for (_, vertices) in records::all::<HEAD>(column) {
            if pairs.len() < count + vertices.len() {
                pairs.resize(count + vertices.len() + PAIRS_AHEAD, (0, 0));
            }
            for &anchor in anchors(vertices, degrees) {
                let Location { is_in_pass, worker, place } = self.locate(anchor);
                pairs[count] = (place, start);
                count += usize::from(is_in_pass & (worker == me));
            }
            start += (HEAD + 1 + vertices.len()) as u32;
        }
        pairs.truncate(count);
        Rows::group(places as usize, || pairs.iter().copied())
    }
}
