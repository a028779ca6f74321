//! One worker's share of one level: its hyperedges, and the pieces of junctions that hold them.
//!
//! A junction is cut into a *piece* for each worker that owns some of its members, so a step of a search
//! costs one message for each piece, however many members it has. A *star* is a pair of such junctions,
//! a centre and its leaves, whose members are adjacent to those of the other one and not to their own.
//!
//! The pieces hold every link, unless the level is *dense*. Then its stars hold just enough links to connect
//! its components, which ones depends on the number of workers, and a search counts overlaps for the rest.

use std::cell::OnceCell;
use std::ops::Range;
use std::rc::Rc;

use super::deep_sweep::Copies;
use super::ids::{self, Lists, Member, Per, Piece};
use super::routes::{RouteLists, Routes};
use super::shared::Shared;
use crate::base::id_set::IdSet;
use crate::base::ids::Hyperedge;
use crate::base::rows::Rows;

/// A level while its pieces arrive. They list hyperedges, counted from this worker's first.
pub(crate) struct LevelBuilder {
    /// If not, the level is below all that the build is for, and stays empty.
    pub(crate) is_wanted: bool,
    pieces: Rows,
    routes: RouteLists,
    first_star: Option<Piece>,
    /// At s = 1, the vertex of each piece.
    pub(crate) vertices: Vec<u32>,
    /// The junctions and whole stars that this worker found.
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

impl LevelBuilder {
    pub(crate) fn new(peers: usize, is_wanted: bool) -> Self {
        let routes = RouteLists::new(peers);
        LevelBuilder {
            is_wanted,
            pieces: Rows::default(),
            routes,
            first_star: None,
            vertices: Vec::new(),
            junctions: 0,
        }
    }

    /// The number of entries in all pieces so far.
    pub(crate) fn entries(&self) -> usize {
        self.pieces.ids().len()
    }

    /// Makes room for so many more entries.
    pub(crate) fn reserve(&mut self, entries: usize) {
        self.pieces.reserve(entries);
    }

    /// Adds a piece. Any two workers add the pieces that they have in common in the same order.
    #[inline]
    pub(crate) fn add(&mut self, role: Role, hyperedges: impl IntoIterator<Item = u32>) {
        let piece = self.pieces.len() as u32;
        match role {
            Role::Home(mirrors) => {
                for &mirror in mirrors {
                    self.routes.down[mirror as usize].push(piece);
                }
            }
            Role::Mirror(home) => self.routes.up[home as usize].push(piece),
        }
        self.pieces.push(hyperedges);
    }

    /// Adds both pieces of a star, after all plain pieces.
    pub(crate) fn add_star(&mut self, role: Role, centre: &[u32], leaves: &[u32]) {
        if self.first_star.is_none() {
            if self.pieces.len() % 2 == 1 {
                self.pieces.end_row();
            }
            self.first_star = Some(Piece(self.pieces.len() as u32));
        }
        self.add(role, centre.iter().copied());
        self.add(role, leaves.iter().copied());
    }

    /// Numbers the members of level `s`, given the ids that this worker owns.
    pub(crate) fn finish(self, s: u32, own: Range<u32>, dense: Option<Rc<Shared>>, cost: u64) -> Level {
        let LevelBuilder { mut pieces, routes, first_star, vertices, junctions, .. } = self;
        pieces.shrink_to_fit();
        let members = IdSet::new(own.len(), pieces.ids().iter().copied());
        members.replace_all(pieces.ids_mut(), |member| member);
        let pieces: Lists<Piece, Member> = Lists::new(pieces);
        Level {
            s,
            hyperedges: members.to_vec().into_iter().map(|row| Hyperedge(own.start + row)).collect(),
            memberships: OnceCell::new(),
            vertices: vertices.into(),
            routes: Routes::new(routes),
            first_star: first_star.unwrap_or(Piece(u32::MAX)),
            pieces,
            junctions,
            cost,
            dense,
            copies: OnceCell::new(),
        }
    }
}

/// The hyperedges of one worker that have an s-neighbour, and what links them.
pub(crate) struct Level {
    pub(crate) s: u32,
    /// The id of each member, rising.
    pub(crate) hyperedges: Per<Member, Hyperedge>,
    /// The members of each piece.
    pub(crate) pieces: Lists<Piece, Member>,
    /// At s = 1, the vertex that the hyperedges of each piece share. Empty unless vertices may hold the labels.
    pub(crate) vertices: Per<Piece, u32>,
    /// How the pieces of one junction reach each other.
    pub(crate) routes: Routes<Piece>,
    /// The junctions and whole stars that this worker found.
    pub(crate) junctions: u64,
    /// What a sweep costs all workers together, as a number of entries of pieces. Unless the level is dense it
    /// is their number. It does not depend on the number of workers.
    pub(crate) cost: u64,
    /// If the level is dense, the vertices from which its other links are counted.
    pub(crate) dense: Option<Rc<Shared>>,
    /// From here on, an even piece is a centre, and the next one its leaves.
    first_star: Piece,
    memberships: OnceCell<Lists<Member, Piece>>,
    /// Once a sweep has shown that the level is deep.
    pub(super) copies: OnceCell<Copies>,
}

impl Level {
    pub(crate) fn members(
        &self,
    ) -> impl DoubleEndedIterator<Item = Member> + ExactSizeIterator + Clone + use<> {
        ids::first(self.hyperedges.len())
    }

    /// The pieces of each member: at least one. They double the level's memory, so the first call makes them.
    #[inline]
    pub(crate) fn memberships(&self) -> &Lists<Member, Piece> {
        self.memberships.get_or_init(|| self.pieces.transpose(self.hyperedges.len()))
    }

    /// Makes [`Level::memberships`] at s = 1 without a transposition, if the level knows its [`Level::vertices`].
    /// `shared` has those of each of this worker's hyperedges, and all are below `bound`.
    pub(crate) fn find_memberships(&self, shared: &Rows, bound: usize) {
        self.memberships.get_or_init(|| {
            let vertices = IdSet::new(bound, self.vertices.values().iter().copied());
            let mut pieces = vec![0; vertices.len()];
            for (piece, &vertex) in self.vertices.iter() {
                pieces[vertices.rank(vertex) as usize] = piece.0;
            }
            let mut rows = shared.without_empty();
            vertices.replace_all(rows.ids_mut(), |rank| pieces[rank as usize]);
            Lists::new(rows)
        });
    }

    /// The piece whose junction is adjacent to the members of `piece`: itself, except in a star.
    #[inline]
    pub(crate) fn opposite(&self, piece: Piece) -> Piece {
        Piece(piece.0 ^ u32::from(piece >= self.first_star))
    }

    /// Whether a piece is part of a junction, and not of a star.
    #[inline]
    pub(crate) fn is_junction(&self, piece: Piece) -> bool {
        piece < self.first_star
    }

    /// The member that has this id, if it is one of this worker's.
    pub(crate) fn member(&self, hyperedge: Hyperedge) -> Option<Member> {
        let place = self.hyperedges.values().binary_search(&hyperedge).ok()?;
        Some(Member(place as u32))
    }

    /// [`Level::member`] for each of many `hyperedges` that never fall, in one pass.
    pub(crate) fn members_of_rising(
        &self,
        hyperedges: impl Iterator<Item = Hyperedge>,
    ) -> impl Iterator<Item = Option<Member>> {
        let ids = self.hyperedges.values();
        let mut place = 0;
        hyperedges.map(move |hyperedge| {
            place += ids[place..].iter().take_while(|&&id| id < hyperedge).count();
            (ids.get(place) == Some(&hyperedge)).then_some(Member(place as u32))
        })
    }

    /// A bound on a member's number of s-neighbours, given the size of each piece's junction on all workers.
    /// A neighbour counts once for each junction that they share, or on a dense level for each vertex.
    #[inline]
    pub(crate) fn degree_bound(&self, junction_sizes: &Per<Piece, u32>, member: Member) -> u32 {
        if let Some(shared) = &self.dense {
            let neighbours = shared.degrees.sum(shared.rows.row(shared.row_of(self.hyperedges[member])));
            return u32::try_from(neighbours).unwrap_or(u32::MAX);
        }
        let others = |piece| self.others(junction_sizes, piece);
        self.memberships().of(member).map(others).fold(0, u32::saturating_add)
    }

    /// [`Level::degree_bound`] for every member, without a list of the pieces of each.
    pub(crate) fn degree_bounds(&self, junction_sizes: &Per<Piece, u32>) -> Per<Member, u32> {
        if self.dense.is_some() {
            return self.members().map(|member| self.degree_bound(junction_sizes, member)).collect();
        }
        let mut bounds: Per<Member, u32> = Per::filled(self.hyperedges.len(), 0);
        for piece in ids::first(self.pieces.len()) {
            for member in self.pieces.of(piece) {
                bounds[member] = bounds[member].saturating_add(self.others(junction_sizes, piece));
            }
        }
        bounds
    }

    /// The neighbours that a piece gives each of its members.
    #[inline]
    fn others(&self, junction_sizes: &Per<Piece, u32>, piece: Piece) -> u32 {
        junction_sizes[self.opposite(piece)] - u32::from(self.is_junction(piece))
    }
}
