//! Cuts junctions into pieces, and streams each piece to the owner of its members.
//!
//! A piece travels as a record headed by its [`Address`]. The home's piece is followed by a record of its mirrors,
//! and each piece of a whole vertex by one of that vertex. A star's piece is its centre's, followed by its leaves'.

use std::ops::RangeInclusive;

use crate::base::error::Result;
use crate::base::message::{Message, message, option};
use crate::build::engine::level::{LevelBuilder, Role};
use crate::build::engine::mesh::Mesh;
use crate::build::engine::partition::Partition;
use crate::build::engine::records;
use crate::build::engine::stream::Stream;
use crate::overlap::within;

/// What takes the memory, if it runs out here.
pub(super) fn cause() -> Message {
    message!(
        "the overlaps of its hyperedges; lower {}, leave out the largest with {}, or use more {}",
        option("s_max"),
        option("max_size"),
        option("hosts")
    )
}

/// Takes the junctions that one worker finds.
pub(super) struct JunctionSender<'a> {
    partition: &'a Partition,
    stream: Stream<'a>,
    /// The owner and the length of each piece of the present junction, and its mirrors.
    pieces: Vec<(usize, usize)>,
    hosts: Vec<u32>,
    /// The lowest level that is wanted.
    lowest_s: u32,
}

/// Lets every worker `find` junctions, and adds the pieces that come to this one to the `levels`, from s = 1 up.
pub(super) fn deliver(
    mesh: &mut Mesh,
    partition: &Partition,
    levels: &mut [LevelBuilder],
    find: &mut dyn FnMut(&mut Mesh, &mut JunctionSender) -> Result<()>,
) -> Result<()> {
    let me = mesh.me() as u32;
    let first = partition.own().start;
    let lowest_s = 1 + levels.partition_point(|level| !level.is_wanted) as u32;
    let mut add_pieces = |mut column: &[u32]| {
        while let Some(([head], members)) = records::take(&mut column) {
            let Address { home, first_s, last_s, form } = Address::unpack(head);
            let role = if home == me {
                let ([], mirrors) = records::take(&mut column).expect("mirrors follow the home's piece");
                Role::Home(mirrors)
            } else {
                Role::Mirror(home)
            };
            let rows = |ids: &'_ [u32]| Vec::from_iter(ids.iter().map(|hyperedge| hyperedge - first));
            let mut next = || records::take::<0>(&mut column).expect("a second record follows").1;
            let star = (form == Form::Star).then(|| (rows(members), rows(next())));
            if form == Form::Vertex {
                levels[0].vertices.push(next()[0]);
            }
            for level in &mut levels[first_s as usize - 1..last_s as usize] {
                match &star {
                    Some((centre, leaves)) => level.add_star(role, centre, leaves),
                    None => level.add(role, members.iter().map(|hyperedge| hyperedge - first)),
                }
                level.junctions += u64::from(home == me);
            }
        }
    };
    let stream = Stream::open(mesh, "Junctions", &mut add_pieces).blaming(cause);
    let mut sender = JunctionSender { partition, stream, pieces: Vec::new(), hosts: Vec::new(), lowest_s };
    find(mesh, &mut sender)?;
    sender.stream.close(mesh)
}

impl JunctionSender<'_> {
    /// Takes a junction of these levels, with its members in rising order.
    #[inline]
    pub(super) fn junction(&mut self, levels: RangeInclusive<u32>, members: &[u32]) {
        let (first_s, last_s) = levels.into_inner();
        if last_s >= self.lowest_s {
            self.put(first_s.max(self.lowest_s)..=last_s, None, members);
        }
    }

    /// Takes a junction of s = 1: a vertex and its hyperedges, in rising order.
    #[inline]
    pub(super) fn vertex(&mut self, vertex: u32, members: &[u32]) {
        self.put(1..=1, Some(vertex), members);
    }

    /// Takes a star of these levels, whose `centre` and `leaves` rise. No junction may come after a star.
    pub(super) fn star(&mut self, levels: RangeInclusive<u32>, centre: &[u32], leaves: &[u32]) {
        let (first_s, last_s) = (self.lowest_s.max(*levels.start()), *levels.end());
        if last_s < first_s {
            return;
        }
        let partition = self.partition;
        let owners = [centre, leaves].into_iter().flat_map(|side| partition.split(side));
        let mut hosts = Vec::from_iter(owners.map(|(owner, _)| owner as u32));
        hosts.sort_unstable();
        hosts.dedup();
        let home = hosts[centre[0] as usize % hosts.len()];
        let mirrors = Vec::from_iter(hosts.iter().copied().filter(|&host| host != home));
        let head = Address { home, first_s, last_s, form: Form::Star }.pack();
        for host in hosts {
            let (owner, ids) = (host as usize, partition.of(host as usize));
            self.stream.put(owner, [head], within(centre, &ids));
            if host == home {
                self.stream.put(owner, [], &mirrors);
            }
            self.stream.put(owner, [], within(leaves, &ids));
        }
    }

    #[inline]
    fn put(&mut self, levels: RangeInclusive<u32>, vertex: Option<u32>, mut members: &[u32]) {
        self.pieces.clear();
        self.pieces.extend(self.partition.split(members).map(|(owner, piece)| (owner, piece.len())));
        self.hosts.clear();
        self.hosts.extend(self.pieces.iter().map(|&(owner, _)| owner as u32));
        let home = self.hosts.swap_remove(members[0] as usize % self.hosts.len());
        let form = if vertex.is_some() { Form::Vertex } else { Form::Junction };
        let head = Address { home, first_s: *levels.start(), last_s: *levels.end(), form }.pack();
        for &(owner, len) in &self.pieces {
            let piece;
            (piece, members) = members.split_at(len);
            self.stream.put(owner, [head], piece);
            if owner == home as usize {
                self.stream.put(owner, [], &self.hosts);
            }
            if let Some(vertex) = vertex {
                self.stream.put(owner, [], &[vertex]);
            }
        }
    }

    /// Sends the junctions so far, if they are enough. To be called often.
    #[inline]
    pub(super) fn flow(&mut self, mesh: &mut Mesh) -> Result<()> {
        self.stream.flow(mesh)
    }
}

/// What a piece is part of.
#[derive(Clone, Copy, PartialEq)]
enum Form {
    Junction,
    /// The junction of all hyperedges of a vertex.
    Vertex,
    Star,
}

/// The home, the levels and the form of a junction or a star. A level fits a byte, and a worker 14 bits.
struct Address {
    home: u32,
    first_s: u32,
    last_s: u32,
    form: Form,
}

impl Address {
    #[inline]
    fn pack(self) -> u32 {
        self.home << 18 | (self.form as u32) << 16 | self.first_s << 8 | self.last_s
    }

    #[inline]
    fn unpack(head: u32) -> Address {
        let form = [Form::Junction, Form::Vertex, Form::Star][(head >> 16 & 3) as usize];
        Address { home: head >> 18, first_s: head >> 8 & 0xff, last_s: head & 0xff, form }
    }
}
