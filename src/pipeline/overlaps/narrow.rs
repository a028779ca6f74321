//! Junctions among narrow hyperedges, by a depth-first walk over the closed sets of shared vertices.
//!
//! A node of the walk is a set of vertices and the hyperedges that hold all of them. A child adds one later
//! vertex, and keeps two or more hyperedges. A node stands for *all* that its hyperedges have in common, so it
//! serves every level up to that size at once, and twins cost one node. If that common part has an earlier
//! vertex which the walk did not take, another branch finds the same pairs, and this one ends: the
//! prefix-preserving test of closed-itemset mining.
//!
//! All that grows from a vertex, its *anchor*, stays on one worker. Hubs come last, so they anchor little.

use std::ops::Range;

use super::shared::Shared;
use crate::engine::mesh::Mesh;
use crate::engine::records;
use crate::error::Result;
use crate::prefetch::prefetch;
use crate::rows::Rows;

/// Is told of a junction: its first and last level, and its members in rising order.
pub(super) type Found<'a> = dyn FnMut(u32, u32, &[u32]) -> Result<()> + 'a;

/// Finds junctions that join every pair of hyperedges at each level from 2 where both are narrow.
pub(super) fn junctions(
    mesh: &mut Mesh,
    shared: &Shared,
    own: Range<u32>,
    s_max: u32,
    found: &mut Found,
) -> Result<()> {
    let (me, peers) = (mesh.me() as u32, mesh.peers() as u32);
    let (mut outbox, mut last_sent) = (mesh.outbox(), vec![u32::MAX; mesh.peers()]);
    let each = (2 * shared.rows.len() + shared.rows.ids().len()) * 3 / 2 / mesh.peers();
    outbox.iter_mut().for_each(|packet| packet.ids.reserve(each));
    for ((row, &wide_from), hyperedge) in shared.rows.iter().zip(&shared.wide_from).zip(own) {
        for anchor in anchors(row).iter().filter(|_| wide_from > 2) {
            let worker = (anchor % peers) as usize;
            if std::mem::replace(&mut last_sent[worker], hyperedge) != hyperedge {
                records::put(&mut outbox[worker].ids, [hyperedge, wide_from.into()], row);
            }
        }
    }
    let packets = mesh.exchange(outbox)?;
    let len: usize = packets.iter().map(|packet| packet.ids.len()).sum();
    let mut packets = packets.into_iter().map(|packet| packet.ids);
    let mut column = packets.next().unwrap_or_default();
    column.reserve_exact(len - column.len());
    packets.for_each(|ids| column.extend(ids));
    if u32::try_from(column.len()).is_err() {
        let problem = "the input is too large for so few workers; use more with --workers or --hosts";
        return Err(crate::Error::InvalidOption(problem.into()));
    }

    let by_anchor = Rows::group(shared.ranks.div_ceil(peers as usize), || {
        let starts = records::all::<2>(&column)
            .scan(0, |next, (_, row)| Some((std::mem::replace(next, *next + 3 + row.len() as u32), row)));
        let all = starts.flat_map(|(start, row)| anchors(row).iter().map(move |&anchor| (anchor, start)));
        all.filter(|(anchor, _)| anchor % peers == me).map(|(anchor, start)| (anchor / peers, start))
    });
    let mut walk = Walk { column: &column, s_max, found, stack: Vec::new(), scratch: Vec::new() };
    let mut ahead = by_anchor.ids().iter().skip(LOOKAHEAD);
    for (starts, anchor) in by_anchor.iter().zip((me..).step_by(peers as usize)) {
        ahead.by_ref().take(starts.len()).for_each(|&start| prefetch(&column[start as usize + 2]));
        if starts.len() > 1 {
            mesh.check()?;
            walk.stack.clear();
            walk.stack.extend(starts.iter().map(|&start| entry(anchor, start)));
            walk.visit(0..starts.len(), 0, 2)?;
        }
    }
    Ok(())
}

/// How many hyperedges ahead of the walk are fetched from memory.
const LOOKAHEAD: usize = 16;

/// The vertices from which a shared pair can grow: all but the last.
fn anchors(row: &[u32]) -> &[u32] {
    &row[..row.len().saturating_sub(1)]
}

/// A vertex, and where the record of a hyperedge that holds it starts.
fn entry(vertex: u32, start: u32) -> u64 {
    u64::from(vertex) << 32 | u64::from(start)
}

struct Walk<'a, 'f> {
    /// Records of a hyperedge's id, its first wide level and its vertices, by rising id.
    column: &'a [u32],
    s_max: u32,
    found: &'a mut Found<'f>,
    /// The entries of the nodes on the current branch, and of their children.
    stack: Vec<u64>,
    scratch: Vec<u32>,
}

impl<'a> Walk<'a, '_> {
    #[inline]
    fn record(&self, entry: u64) -> (u32, &'a [u32]) {
        let record = &self.column[entry as u32 as usize..];
        (record[1], &record[3..][..record[2] as usize])
    }

    /// Visits the node whose hyperedges are `stack[node]`. They share `earlier` vertices before the one that
    /// made the node, as far as the walk knows, and its parent serves the levels below `first_s`.
    fn visit(&mut self, node: Range<usize>, earlier: usize, first_s: u32) -> Result<()> {
        let vertex = (self.stack[node.start] >> 32) as u32;
        if self.share_more(node.clone(), vertex, earlier) {
            return Ok(());
        }
        let children = self.stack.len();
        for at in node.clone() {
            let start = self.stack[at] as u32;
            let later = self.record(start.into()).1.iter().rev().take_while(|&&later| later > vertex);
            self.stack.extend(later.map(|&later| entry(later, start)));
        }
        self.stack[children..].sort_unstable();
        let (end, same_vertex) = (self.stack.len(), |a: &u64, b: &u64| a >> 32 == b >> 32);
        let everywhere = self.stack[children..].chunk_by(same_vertex).filter(|run| run.len() == node.len());
        let common = (earlier + 1 + everywhere.count()) as u32;
        if common >= first_s {
            self.scratch.clear();
            self.scratch.extend(self.stack[node.clone()].iter().map(|&at| self.column[at as u32 as usize]));
            (self.found)(first_s, common.min(self.s_max), &self.scratch)?;
        }

        let (mut at, mut earlier) = (children, earlier + 1);
        while at < end && common < self.s_max && node.len() > 2 {
            let run =
                self.stack[at..end].iter().take_while(|entry| same_vertex(entry, &self.stack[at])).count();
            if run == node.len() {
                earlier += 1;
            } else if run > 1 {
                let mut kept = at;
                for entry in at..at + run {
                    self.stack[kept] = self.stack[entry];
                    kept += usize::from(self.record(self.stack[entry]).0 > common + 1);
                }
                if kept - at > 1 {
                    self.visit(at..kept, earlier, common + 1)?;
                }
            }
            at += run;
        }
        self.stack.truncate(children);
        Ok(())
    }

    /// Whether the hyperedges of a node all share more than `known` vertices before `vertex`.
    #[inline]
    fn share_more(&mut self, node: Range<usize>, vertex: u32, known: usize) -> bool {
        let first = self.record(self.stack[node.start]).1;
        self.scratch.clear();
        self.scratch.extend(first.iter().take_while(|&&earlier| earlier < vertex));
        for at in node.skip(1) {
            if self.scratch.len() == known {
                break;
            }
            let other = self.record(self.stack[at]).1;
            self.scratch.retain(|earlier| other.binary_search(earlier).is_ok());
        }
        self.scratch.len() > known
    }
}
