//! The outcome of a sweep, read as [`sliced`](super::sliced) rows of a width that all workers agree on.

use std::rc::Rc;

use super::sliced::{self, Sliced, lower};
use crate::base::error::Result;
use crate::build::cluster::Packet;
use crate::build::engine::components::Components;
use crate::build::engine::frontier;
use crate::build::engine::ids::{self, Member, Piece};
use crate::build::engine::lanes::{Source, SweepOutput};
use crate::build::engine::level::Level;
use crate::build::engine::mesh::Mesh;

/// One worker's part of a set of hyperedges.
#[derive(Clone, Copy)]
pub(crate) struct Set<'a> {
    pub(crate) members: &'a [Member],
    /// If they are all the members of one piece.
    pub(crate) piece: Option<Piece>,
}

impl<'a> From<&'a [Member]> for Set<'a> {
    fn from(members: &'a [Member]) -> Self {
        Set { members, piece: None }
    }
}

pub(crate) struct Swept {
    level: Rc<Level>,
    output: SweepOutput,
    /// It has room for one step more than the distance of any piece.
    pub(crate) width: usize,
}

impl Swept {
    /// Sweeps from `sources`, and keeps what an empty `output` asks for. If its width comes to more than `most_bits`, its
    /// distances may be incomplete.
    pub(crate) fn from(
        mesh: &mut Mesh,
        level: &Rc<Level>,
        components: &Components,
        sources: &[Source],
        output: SweepOutput,
        most_bits: usize,
    ) -> Result<Swept> {
        let mut output = frontier::sweep_into(mesh, level, components, sources, output, most_bits)?;
        let width = mesh.max(output.bits() as u64)?.max(1) as usize;
        output.extend_to(1 << (width - 1), level);
        Ok(Swept { level: Rc::clone(level), output, width })
    }

    /// Copies a member's distances into a row.
    #[inline(always)]
    pub(crate) fn read(&self, member: Member, row: &mut [u64]) {
        match &self.output {
            SweepOutput::Members(distances) => distances.read(member, row),
            SweepOutput::Pieces { .. } => self.read_from_pieces(member, row),
        }
    }

    /// A member is one step beyond its nearest piece, unless it is a source.
    fn read_from_pieces(&self, member: Member, row: &mut [u64]) {
        let mut of_piece = [0; u32::BITS as usize];
        let of_piece = &mut of_piece[..row.len()];
        row.fill(u64::MAX);
        for piece in self.level.memberships().of(member) {
            self.read_piece(piece, of_piece);
            lower(row, of_piece);
        }
        sliced::add_one(row);
        let as_source = self.output.source_lanes(member);
        for word in row {
            *word &= !as_source;
        }
    }

    /// Copies the least distances of the hyperedges of a piece's junction, on all workers, into a row.
    #[inline]
    pub(crate) fn read_piece(&self, piece: Piece, row: &mut [u64]) {
        let SweepOutput::Pieces { distances, .. } = &self.output else {
            unreachable!("pieces were not asked for")
        };
        distances.read(piece, row);
    }

    /// A row for each member.
    pub(crate) fn rows(&self) -> Sliced {
        let members = self.level.hyperedges.len();
        let mut rows = Sliced::zeros(members, self.width);
        for member in ids::first::<Member>(members) {
            self.read(member, rows.row_mut(member.0 as usize));
        }
        rows
    }

    /// The set of the `members` that hold a vertex, with its piece if that has their distances.
    pub(crate) fn set_of_vertex<'a>(&self, vertex: u32, members: &'a [Member]) -> Set<'a> {
        let first = members.first().filter(|_| matches!(self.output, SweepOutput::Pieces { .. }));
        let mut pieces = first.into_iter().flat_map(|&first| self.level.memberships().of(first));
        Set { members, piece: pieces.find(|&piece| self.level.vertices[piece] == vertex) }
    }

    /// The distances to each of some sets, on all workers.
    pub(crate) fn to_sets(&self, mesh: &mut Mesh, sets: &[Set]) -> Result<Sliced> {
        let mut least = Sliced::far(sets.len(), self.width);
        let mut row = vec![0; self.width];
        let mut own = Packet::default();
        for (place, set) in sets.iter().enumerate().filter(|(_, set)| !set.members.is_empty()) {
            match (set.piece, &self.output) {
                (Some(piece), SweepOutput::Pieces { .. }) => self.read_piece(piece, least.row_mut(place)),
                _ => {
                    for &member in set.members {
                        self.read(member, &mut row);
                        least.lower(place, &row);
                    }
                }
            }
            own.ids.push(place as u32);
            own.words.extend(least.row(place));
        }
        let of_all = mesh.combine(own, |packets| {
            for packet in packets {
                for (&place, row) in packet.ids.iter().zip(packet.words.chunks_exact(self.width)) {
                    least.lower(place as usize, row);
                }
            }
            Packet { words: least.words, ..Packet::default() }
        })?;
        Ok(Sliced { width: self.width, words: of_all.words })
    }
}
