//! Cuts junctions into pieces, and carries each piece to the owner of its members.

use std::ops::Range;

use crate::cluster::Packet;
use crate::engine::level::{Draft, Role};
use crate::engine::mesh::Mesh;
use crate::engine::partition::Partition;
use crate::engine::records;
use crate::error::Result;

/// The junctions that one worker has found and not yet sent, and the pieces that it has been sent.
pub(super) struct Post<'a> {
    partition: &'a Partition,
    outbox: Vec<Packet>,
    drafts: Vec<Draft>,
    hosts: Vec<u32>,
}

impl<'a> Post<'a> {
    pub(super) fn new(mesh: &Mesh, partition: &'a Partition, s_max: u32) -> Self {
        let drafts = (0..s_max).map(|_| Draft::new(mesh.peers())).collect();
        Post { partition, outbox: mesh.outbox(), drafts, hosts: Vec::new() }
    }

    /// Makes room for junctions of about so many members in all.
    pub(super) fn reserve(&mut self, members: usize) {
        let each = members * 3 / 2 / self.outbox.len();
        self.outbox.iter_mut().for_each(|packet| packet.ids.reserve(each));
    }

    /// Takes a junction of the levels from `first_s` to `last_s`, with its members in rising order.
    ///
    /// A piece is a record headed by its levels and its home. The home's piece is followed by its mirrors.
    #[inline]
    pub(super) fn junction(&mut self, first_s: u32, last_s: u32, members: &[u32]) {
        self.drafts[first_s as usize - 1..last_s as usize].iter_mut().for_each(|draft| draft.junctions += 1);
        self.hosts.clear();
        self.hosts.extend(self.partition.split(members).map(|(owner, _)| owner as u32));
        let home = self.hosts.swap_remove(members[0] as usize % self.hosts.len());
        for (owner, piece) in self.partition.split(members) {
            let column = &mut self.outbox[owner].ids;
            records::put(column, [home << 16 | first_s << 8 | last_s], piece);
            if owner == home as usize {
                records::put(column, [], &self.hosts);
            }
        }
    }

    /// Exchanges the junctions so far.
    pub(super) fn deliver(&mut self, mesh: &mut Mesh) -> Result<()> {
        let first = self.partition.own().start;
        let packets = mesh.exchange(std::mem::replace(&mut self.outbox, mesh.outbox()))?;
        let mut sizes = vec![(0, 0); self.drafts.len()];
        for (levels, _, members) in packets.iter().flat_map(|packet| pieces(packet, mesh.me())) {
            sizes[levels].iter_mut().for_each(|size| *size = (size.0 + 1, size.1 + members.len()));
        }
        self.drafts
            .iter_mut()
            .zip(sizes)
            .for_each(|(draft, (pieces, members))| draft.reserve(pieces, members));
        for packet in packets {
            for (levels, role, members) in pieces(&packet, mesh.me()) {
                for draft in &mut self.drafts[levels] {
                    draft.add(role, members.iter().map(|hyperedge| hyperedge - first));
                }
            }
            mesh.check()?;
        }
        Ok(())
    }

    /// One for each level up to s-max.
    pub(super) fn into_drafts(self) -> Vec<Draft> {
        self.drafts
    }
}

/// The pieces in a packet to worker `me`: the levels of each, counted from 0, its role and its members.
fn pieces(packet: &Packet, me: usize) -> impl Iterator<Item = (Range<usize>, Role<'_>, &[u32])> {
    let mut column = &packet.ids[..];
    std::iter::from_fn(move || {
        let ([head], members) = records::take(&mut column)?;
        let (home, first_s, last_s) = (head >> 16, head as usize >> 8 & 0xff, head as usize & 0xff);
        let role = if home as usize == me {
            Role::Home(records::take::<0>(&mut column)?.1)
        } else {
            Role::Mirror(home)
        };
        Some((first_s - 1..last_s, role, members))
    })
}
