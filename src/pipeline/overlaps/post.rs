//! Cuts junctions into pieces, and streams each piece to the owner of its members.
//!
//! A piece travels as a record headed by its [`Address`]. The home's piece is followed by a record of its mirrors,
//! and at s = 1 each piece by one of its vertex.

use std::ops::RangeInclusive;

use crate::engine::level::{Draft, Role};
use crate::engine::mesh::Mesh;
use crate::engine::partition::Partition;
use crate::engine::records;
use crate::engine::stream::Stream;
use crate::error::Result;

/// What takes the memory, if it runs out here.
pub(super) const CAUSE: &str = "the overlaps of its hyperedges; lower `s_max`, leave out the largest with `max_size`, or use more `hosts`";

/// Takes the junctions that one worker finds.
pub(super) struct Post<'a> {
    partition: &'a Partition,
    stream: Stream<'a>,
    hosts: Vec<u32>,
}

/// Lets every worker `find` junctions, and adds the pieces that come to this one to the `drafts` of levels 1 up.
pub(super) fn deliver(
    mesh: &mut Mesh,
    partition: &Partition,
    drafts: &mut [Draft],
    find: &mut dyn FnMut(&mut Mesh, &mut Post) -> Result<()>,
) -> Result<()> {
    let me = mesh.me() as u32;
    let first = partition.own().start;
    let mut add_pieces = |mut column: &[u32]| {
        while let Some(([head], members)) = records::take(&mut column) {
            let Address { home, first_s, last_s } = Address::unpack(head);
            let role = if home == me {
                let ([], mirrors) = records::take(&mut column).expect("mirrors follow the home's piece");
                Role::Home(mirrors)
            } else {
                Role::Mirror(home)
            };
            if first_s == 1 {
                let ([vertex], _) = records::take(&mut column).expect("its vertex follows a piece");
                drafts[0].vertices.push(vertex);
            }
            for draft in &mut drafts[first_s as usize - 1..last_s as usize] {
                draft.add(role, members.iter().map(|hyperedge| hyperedge - first));
                draft.junctions += u64::from(home == me);
            }
        }
    };
    let stream = Stream::open(mesh, "Junctions", &mut add_pieces).blaming(CAUSE);
    let mut post = Post { partition, stream, hosts: Vec::new() };
    find(mesh, &mut post)?;
    post.stream.close(mesh)
}

impl Post<'_> {
    /// Takes a junction of these levels from 2 up, with its members in rising order.
    #[inline]
    pub(super) fn junction(&mut self, levels: RangeInclusive<u32>, members: &[u32]) {
        self.put(levels, None, members);
    }

    /// Takes a junction of s = 1: a vertex and its hyperedges, in rising order.
    #[inline]
    pub(super) fn vertex(&mut self, vertex: u32, members: &[u32]) {
        self.put(1..=1, Some(vertex), members);
    }

    #[inline]
    fn put(&mut self, levels: RangeInclusive<u32>, vertex: Option<u32>, members: &[u32]) {
        self.hosts.clear();
        self.hosts.extend(self.partition.split(members).map(|(owner, _)| owner as u32));
        let home = self.hosts.swap_remove(members[0] as usize % self.hosts.len());
        let head = Address { home, first_s: *levels.start(), last_s: *levels.end() }.pack();
        for (owner, piece) in self.partition.split(members) {
            self.stream.put(owner, [head], piece);
            if owner == home as usize {
                self.stream.put(owner, [], &self.hosts);
            }
            if let Some(vertex) = vertex {
                self.stream.put(owner, [vertex], &[]);
            }
        }
    }

    /// Sends the junctions so far, if they are enough. To be called often.
    #[inline]
    pub(super) fn flow(&mut self, mesh: &mut Mesh) -> Result<()> {
        self.stream.flow(mesh)
    }
}

/// A junction's home and levels. A level fits a byte.
struct Address {
    home: u32,
    first_s: u32,
    last_s: u32,
}

impl Address {
    fn pack(self) -> u32 {
        self.home << 16 | self.first_s << 8 | self.last_s
    }

    fn unpack(head: u32) -> Address {
        Address { home: head >> 16, first_s: head >> 8 & 0xff, last_s: head & 0xff }
    }
}
