//! What a search for the nearest gives.

use crate::oracle::Distance;

/// One of the items nearest to a source.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Neighbour<Id> {
    /// The hyperedge or vertex.
    pub id: Id,
    /// How far it is from the source. The bounds meet unless the oracle has only labels.
    pub distance: Distance,
    /// How many vertices it shares with the source, or for a vertex how many hyperedges. Labels alone do not tell.
    pub overlap: Option<u32>,
    /// The overlap, divided by the number that either has.
    pub jaccard: Option<f64>,
    /// Whether only its id puts it before the next. On the last, that means that an equal one was left out.
    pub ties_with_next: bool,
}

impl<Id> Neighbour<Id> {
    pub(super) fn estimated(id: Id, distance: Distance) -> Self {
        Neighbour { id, distance, overlap: None, jaccard: None, ties_with_next: false }
    }

    pub(super) fn map_id<Other>(self, convert: impl Fn(Id) -> Other) -> Neighbour<Other> {
        let Neighbour { id, distance, overlap, jaccard, ties_with_next } = self;
        Neighbour { id: convert(id), distance, overlap, jaccard, ties_with_next }
    }
}
