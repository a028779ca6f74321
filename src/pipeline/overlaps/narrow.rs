//! Junctions among narrow hyperedges: brings the hyperedges of each vertex together for a [`Walk`].
//!
//! All junctions whose first shared vertex is the same, their *anchor*, are found on one worker, which needs
//! every hyperedge that holds it. Hubs have the highest ranks, so they anchor little. A hyperedge has several
//! anchors, and all its copies together would be many times the hypergraph. So the anchors take turns, in as
//! many passes as keep the copies of one pass to about the size of a worker's own share.

use super::post::{self, Post};
use super::walk::{HEAD, Walk};
use crate::engine::level::Draft;
use crate::engine::mesh::Mesh;
use crate::engine::partition::Partition;
use crate::engine::records;
use crate::engine::shared::Shared;
use crate::engine::stream::Stream;
use crate::error::{Error, Result};
use crate::pipeline::write::junctions::JunctionWriter;
use crate::prefetch::prefetch;
use crate::rows::Rows;

/// A pass may always bring a worker this many values.
const SMALL_PASS: u64 = 1 << 21;
/// How many hyperedges ahead of the walk are fetched from memory.
const LOOKAHEAD: usize = 16;

/// Finds junctions that join every pair of hyperedges at each level from 2 where both are narrow.
pub(super) fn junctions(
    mesh: &mut Mesh,
    shared: &Shared,
    partition: &Partition,
    drafts: &mut [Draft],
    writer: &mut JunctionWriter,
) -> Result<()> {
    let s_max = drafts.len() as u32;
    let bits = pass_bits(mesh, shared)?;
    for number in 0..1 << bits {
        let pass = Pass { number, bits, peers: mesh.peers() as u32 };
        let column = pass.gather(mesh, shared, partition)?;
        let by_anchor = pass.group(&column, mesh.me(), shared.degrees.ranks);
        post::deliver(mesh, partition, drafts, &mut |mesh, post: &mut Post| {
            let mut walk = Walk::new(&column, s_max);
            let mut ahead = by_anchor.ids().iter().skip(LOOKAHEAD);
            for (starts, place) in by_anchor.iter().zip(0..) {
                for &start in ahead.by_ref().take(starts.len()) {
                    prefetch(&column[start as usize + HEAD]);
                }
                if starts.len() > 1 {
                    mesh.check()?;
                    walk.run(pass.anchor(mesh.me(), place), starts, &mut |levels, members| {
                        post.junction(levels.clone(), members);
                        post.flow(mesh)?;
                        writer.push(levels, members)
                    })?;
                }
            }
            Ok(())
        })?;
    }
    Ok(())
}

/// The vertices from which a shared pair can grow: all but the last.
fn anchors(ranks: &[u32]) -> &[u32] {
    &ranks[..ranks.len().saturating_sub(1)]
}

/// This worker's hyperedges that are narrow at s = 2: the id, the first wide level and the ranks of each.
fn narrow_rows(shared: &Shared) -> impl Iterator<Item = ([u32; HEAD], &[u32])> {
    let rows = (shared.first..).zip(&shared.wide_from).zip(shared.rows.iter());
    rows.filter(|((_, wide_from), _)| **wide_from > 2)
        .map(|((id, &wide_from), ranks)| ([id, wide_from.into()], ranks))
}

/// The base-2 logarithm of the number of passes.
fn pass_bits(mesh: &mut Mesh, shared: &Shared) -> Result<u32> {
    let record_size = |ranks: &[u32]| (HEAD + 1 + ranks.len()) as u64;
    let copies = narrow_rows(shared).map(|(_, ranks)| anchors(ranks).len() as u64 * record_size(ranks)).sum();
    let copies = mesh.sum(copies)?;
    let once = mesh.sum(shared.rows.iter().map(record_size).sum())?;
    let each_pass = once.max(SMALL_PASS * mesh.peers() as u64);
    Ok(copies.div_ceil(each_pass).next_power_of_two().ilog2().min(8))
}

/// The anchors whose low `bits` are `number`. The rest of an anchor says which worker has it, and at which place.
#[derive(Clone, Copy)]
struct Pass {
    number: u32,
    bits: u32,
    peers: u32,
}

impl Pass {
    /// The worker and the place of each anchor of a hyperedge that belongs to this pass.
    #[inline]
    fn locate(self, ranks: &[u32]) -> impl Iterator<Item = (usize, u32)> {
        let own = anchors(ranks).iter().filter(move |&anchor| anchor & ((1 << self.bits) - 1) == self.number);
        own.map(move |anchor| anchor >> self.bits)
            .map(move |rest| ((rest % self.peers) as usize, rest / self.peers))
    }

    fn anchor(self, worker: usize, place: u32) -> u32 {
        (place * self.peers + worker as u32) << self.bits | self.number
    }

    /// The records of all hyperedges that have one of this worker's anchors, by rising id.
    fn gather(self, mesh: &mut Mesh, shared: &Shared, partition: &Partition) -> Result<Vec<u32>> {
        let mut batches: Vec<Vec<u32>> = Vec::new();
        let mut keep = |column: &[u32]| batches.push(column.to_vec());
        let mut stream = Stream::open(mesh, "Anchors", &mut keep).blaming(post::CAUSE);
        let mut last_sent = vec![partition.count(); mesh.peers()];
        for (head @ [id, _], ranks) in narrow_rows(shared) {
            for (worker, _) in self.locate(ranks) {
                if std::mem::replace(&mut last_sent[worker], id) != id {
                    stream.put(worker, head, ranks);
                }
            }
            stream.flow(mesh)?;
        }
        stream.close(mesh)?;

        let len = batches.iter().map(Vec::len).sum();
        if u32::try_from(len).is_err() {
            let problem = "the input is too large for so few workers; use more with `workers` or `hosts`";
            return Err(Error::InvalidOption(problem.into()));
        }
        // Each batch holds a run of ids, and starts with the first.
        batches.sort_unstable_by_key(|batch| batch[0]);
        let mut column = Vec::with_capacity(len);
        for batch in batches {
            column.extend(batch);
        }
        Ok(column)
    }

    /// For the place of each of this worker's anchors, where the records of its hyperedges start in `column`.
    fn group(self, column: &[u32], me: usize, ranks: u32) -> Rows {
        let places = (ranks >> self.bits) / self.peers + 1;
        let mut pairs = Vec::new();
        let mut start = 0;
        for (_, ranks) in records::all::<HEAD>(column) {
            for (worker, place) in self.locate(ranks) {
                if worker == me {
                    pairs.push((place, start));
                }
            }
            start += (HEAD + 1 + ranks.len()) as u32;
        }
        Rows::group(places as usize, || pairs.iter().copied())
    }
}
