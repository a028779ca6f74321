//! One worker's share of one level: its hyperedges, and the pieces of junctions that hold them.
//!
//! A junction is cut into a *piece* for each worker that owns some of its members, so a step of a search
//! costs one message for each piece, however many members it has. A *star* is a pair of such junctions,
//! a centre and its leaves, whose members are adjacent to those of the other one and not to their own.

use super::id_set::IdSet;
use super::routes::{RouteLists, Routes};
use crate::rows::Rows;

/// A level while its pieces arrive. Members are hyperedges, counted from this worker's first.
pub(crate) struct Draft {
    pieces: Rows,
    routes: RouteLists,
    first_star: Option<u32>,
    /// The junctions and stars that this worker found.
    pub(crate) junctions: u64,
}

/// Where a piece sends what it hears.
#[derive(Clone, Copy)]
pub(crate) enum Role<'a> {
    /// This worker is the junction's home, and these workers mirror it.
    Home(&'a [u32]),
    /// That worker is the junction's home.
    Mirror(u32),
}

impl Draft {
    pub(crate) fn new(peers: usize) -> Self {
        Draft { pieces: Rows::default(), routes: RouteLists::new(peers), first_star: None, junctions: 0 }
    }

    /// Makes room for so many more pieces and members.
    pub(crate) fn reserve(&mut self, pieces: usize, members: usize) {
        self.pieces.reserve(pieces, members);
    }

    /// Adds a piece. Any two workers add the pieces that they have in common in the same order.
    #[inline]
    pub(crate) fn add(&mut self, role: Role, members: impl IntoIterator<Item = u32>) {
        let piece = self.pieces.len() as u32;
        match role {
            Role::Home(mirrors) => mirrors.iter().for_each(|&w| self.routes.down[w as usize].push(piece)),
            Role::Mirror(home) => self.routes.up[home as usize].push(piece),
        }
        self.pieces.push(members);
    }

    /// Adds both pieces of a star, after all plain pieces.
    pub(crate) fn add_star(&mut self, role: Role, centre: impl Iterator<Item = u32>, leaves: &[u32]) {
        if self.first_star.is_none() {
            if self.pieces.len() % 2 == 1 {
                self.pieces.end_row();
            }
            self.first_star = Some(self.pieces.len() as u32);
        }
        self.add(role, centre);
        self.add(role, leaves.iter().copied());
    }

    /// Numbers the members of level `s`, given the ids that this worker owns.
    pub(crate) fn finish(self, s: u32, own: std::ops::Range<u32>) -> Level {
        let Draft { mut pieces, routes, first_star, junctions } = self;
        pieces.shrink_to_fit();
        let members = IdSet::new(own.len(), pieces.ids().iter().copied());
        pieces.ids_mut().iter_mut().for_each(|member| *member = members.rank(*member));
        Level {
            s,
            hyperedges: members.to_vec().into_iter().map(|member| own.start + member).collect(),
            memberships: pieces.transpose(members.len()),
            routes: Routes::new(pieces.len(), routes),
            first_star: first_star.unwrap_or(u32::MAX),
            pieces,
            junctions,
        }
    }
}

/// The hyperedges of one worker that have an s-neighbour. A *member* is an index into `hyperedges`.
pub(crate) struct Level {
    pub(crate) s: u32,
    /// The id of each member, rising.
    pub(crate) hyperedges: Vec<u32>,
    /// The members of each piece.
    pub(crate) pieces: Rows,
    /// The pieces of each member.
    pub(crate) memberships: Rows,
    /// How the pieces of one junction reach each other.
    pub(crate) routes: Routes,
    /// The junctions and stars that this worker found.
    pub(crate) junctions: u64,
    /// From here on, an even piece is a centre, and the next one its leaves.
    first_star: u32,
}

impl Level {
    /// The piece whose junction is adjacent to the members of `piece`: itself, except in a star.
    #[inline]
    pub(crate) fn opposite(&self, piece: u32) -> u32 {
        piece ^ u32::from(piece >= self.first_star)
    }

    /// The member that has this id, if it is one of this worker's.
    pub(crate) fn member(&self, hyperedge: u32) -> Option<u32> {
        self.hyperedges.binary_search(&hyperedge).ok().map(|member| member as u32)
    }
}
