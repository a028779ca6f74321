//! A sweep of a deep or small level: a few workers get a copy of the whole level, and search it one lane at a time.
//!
//! Where distances are long, as along a genome or on roads, the lanes of a sweep do not move together, and each step is
//! a round trip for a thin frontier. So there the lanes are divided among the workers, and not the level.
//!
//! A lane takes one pass over the level. All copies together hold at most [`COPIED_ENTRIES`], at 8
//! bytes each.

use std::ops::Range;

use super::ids::{self, Per, Piece};
use super::lanes::{LANES, Source, SweepOutput};
use super::level::Level;
use super::mesh::Mesh;
use super::{memory, records};
use crate::base::error::Result;
use crate::base::prefetch::prefetch;
use crate::base::rows::Rows;
use crate::build::cluster::Packet;

/// A level of more entries is never copied.
pub(super) const COPIED_ENTRIES: u64 = 1 << 25;

/// A worker sends the distances of several lanes together, while they are fewer than this.
const SENT_AT_ONCE: u64 = 1 << 19;

const IDS_A_CACHE_LINE: usize = 16;
const UNREACHED: u32 = u32::MAX;

/// What one worker knows of the copies of a level. In a copy, each worker's members and pieces follow those of the
/// worker before.
pub(super) struct Copies {
    /// The workers below this number have one.
    count: usize,
    /// The number that this worker's first member has in them.
    first_member: u32,
    /// This worker's, which is empty if it has none.
    own: WholeLevel,
}

/// A level with the pieces of each junction joined. A junction has the number of its first piece.
#[derive(Default)]
struct WholeLevel {
    /// The members of each junction.
    members: Rows,
    /// The junctions whose members are adjacent to each member.
    leads_to: Rows,
    /// For each worker, the numbers of its members, and the junctions of its pieces.
    shares: Vec<Range<usize>>,
    junctions: Rows,
}

/// The distances in one lane. That of a junction is the least of the members that lead to it.
struct LaneDistances {
    of_members: Vec<u32>,
    of_junctions: Vec<u32>,
}

impl Copies {
    pub(super) fn new(mesh: &mut Mesh, level: &Level) -> Result<Copies> {
        let count = (COPIED_ENTRIES / level.cost.max(1)).clamp(1, mesh.peers() as u64) as usize;
        memory::require(mesh, if mesh.me() < count { 16 * level.cost } else { 0 }, memory::too_large)?;
        let first_member = mesh.prefix_sum(level.hyperedges.len() as u64)?.0 as u32;
        let first_piece = mesh.prefix_sum(level.pieces.len() as u64)?.0;
        let mut junctions: Per<Piece, u64> = (first_piece..).take(level.pieces.len()).collect();
        level.routes.combine(mesh, &mut junctions, u64::min)?;

        let mut packet = Packet { words: vec![level.hyperedges.len() as u64], ..Packet::default() };
        for piece in ids::first::<Piece>(level.pieces.len()) {
            let head = [piece, level.opposite(piece)].map(|piece| junctions[piece] as u32);
            records::put(&mut packet.ids, head, level.pieces.rows().row(piece.0));
        }
        let packets = send_to_first(mesh, count, packet)?;
        let own = if mesh.me() < count { WholeLevel::join(&packets) } else { WholeLevel::default() };
        Ok(Copies { count, first_member, own })
    }

    /// Fills an empty `output` as a sweep from these `sources` does, but stops once it has more than `most_bits`.
    pub(super) fn sweep(
        &self,
        mesh: &mut Mesh,
        level: &Level,
        sources: &[Source],
        output: &mut SweepOutput,
        most_bits: usize,
    ) -> Result<()> {
        let mut packet = Packet::default();
        packet
            .ids
            .extend(sources.iter().flat_map(|source| [source.lane, self.first_member + source.member.0]));
        let all_sources = send_to_first(mesh, self.count, packet)?;
        let own_lanes = sources.iter().fold(0, |lanes, source| lanes | 1 << source.lane);
        let in_use = mesh.reduce(vec![own_lanes], |a, b| a | b)?[0];
        let lanes = Vec::from_iter((0..LANES).filter(|lane| in_use >> lane & 1 == 1));

        output.record_sources(sources);
        let at_once = (SENT_AT_ONCE / level.cost.max(1)).max(1) as usize;
        for lanes in lanes.chunks(self.count * at_once) {
            let lanes_of = |worker: usize| lanes.iter().skip(worker).step_by(self.count);
            let mut outbox = mesh.outbox();
            for &lane in lanes_of(mesh.me()).filter(|_| mesh.me() < self.count) {
                let pairs = all_sources.iter().flat_map(|packet| packet.ids.as_chunks::<2>().0);
                let starts = pairs.filter(|pair| pair[0] == lane).map(|pair| pair[1]);
                self.own.address(&self.own.search(starts), output.is_of_pieces(), &mut outbox);
            }
            for (worker, packet) in mesh.exchange(outbox)?.iter().enumerate() {
                for (&lane, ([steps], distances)) in lanes_of(worker).zip(records::all(&packet.ids)) {
                    output.extend_to(steps, level);
                    output.record_lane(lane, distances);
                }
            }
            if output.bits() > most_bits {
                break;
            }
        }
        Ok(())
    }
}

/// Sends a packet to each of the first `count` workers, and returns what each worker sent here.
fn send_to_first(mesh: &mut Mesh, count: usize, packet: Packet) -> Result<Vec<Packet>> {
    let mut outbox = vec![packet; count];
    outbox.resize(mesh.peers(), Packet::default());
    mesh.exchange(outbox)
}

/// Gives a `distance` to the ids in the rows of `from` that have none, and lists them as `reached`.
fn hop(rows: &Rows, from: &[u32], distance: u32, distances: &mut [u32], reached: &mut Vec<u32>) {
    // The rows lie far apart, so all are fetched before any is read.
    for &row in from {
        rows.row(row).iter().step_by(IDS_A_CACHE_LINE).for_each(prefetch);
    }
    reached.clear();
    for &row in from {
        for &id in rows.row(row) {
            if distances[id as usize] == UNREACHED {
                distances[id as usize] = distance;
                reached.push(id);
            }
        }
    }
}

impl WholeLevel {
    /// Takes each worker's number of members, and a record of each of its pieces: its junction, the one opposite, and its
    /// members.
    fn join(packets: &[Packet]) -> WholeLevel {
        let mut shares = Vec::new();
        let mut member_count = 0;
        for packet in packets {
            shares.push(member_count..member_count + packet.words[0] as usize);
            member_count += packet.words[0] as usize;
        }
        let entries = || {
            packets.iter().zip(&shares).flat_map(|(packet, share)| {
                records::all::<2>(&packet.ids).flat_map(|(head, members)| {
                    let first = share.start as u32;
                    members.iter().map(move |member| (head, first + member))
                })
            })
        };
        let junctions: Rows =
            packets.iter().map(|packet| records::all(&packet.ids).map(|([own, _], _)| own)).collect();
        WholeLevel {
            members: Rows::group(junctions.ids().len(), || entries().map(|([own, _], member)| (own, member))),
            leads_to: Rows::group(member_count, || {
                entries().map(|([_, opposite], member)| (member, opposite))
            }),
            shares,
            junctions,
        }
    }

    /// A plain breadth-first search.
    fn search(&self, sources: impl Iterator<Item = u32>) -> LaneDistances {
        let mut of_members = vec![UNREACHED; self.leads_to.len()];
        let mut of_junctions = vec![UNREACHED; self.members.len()];
        let mut members = Vec::from_iter(sources);
        let mut junctions = Vec::new();
        for &source in &members {
            of_members[source as usize] = 0;
        }
        let mut distance = 0;
        while !members.is_empty() {
            hop(&self.leads_to, &members, distance, &mut of_junctions, &mut junctions);
            distance += 1;
            hop(&self.members, &junctions, distance, &mut of_members, &mut members);
        }
        LaneDistances { of_members, of_junctions }
    }

    /// Adds a record for each worker: the number of steps that a sweep would have taken, and the distances of its members
    /// or else of its pieces, with 0 for what was not reached.
    fn address(&self, distances: &LaneDistances, of_pieces: bool, outbox: &mut [Packet]) {
        let LaneDistances { of_members, of_junctions } = distances;
        let steps = of_junctions.iter().map(|distance| distance.wrapping_add(1)).max().unwrap_or(0);
        let stored = |distance: u32| if distance == UNREACHED { 0 } else { distance };
        for ((share, junctions), packet) in self.shares.iter().zip(self.junctions.iter()).zip(outbox) {
            let own: Vec<u32> = match of_pieces {
                true => junctions.iter().map(|&junction| stored(of_junctions[junction as usize])).collect(),
                false => of_members[share.clone()].iter().copied().map(stored).collect(),
            };
            records::put(&mut packet.ids, [steps], &own);
        }
    }
}
