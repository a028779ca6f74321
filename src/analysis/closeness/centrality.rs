//! A row of closeness, and how that of a vertex follows from those of its hyperedges.

use std::cmp::Ordering;

use crate::analysis::ranking::Measure;
use crate::base::error::Result;
use crate::base::ids::{Hyperedge, Vertex};
use crate::base::parallel;
use crate::oracle::{Oracle, Reach};

/// The centrality of a hyperedge or a vertex at one s.
///
/// Every measure is 0 for a hyperedge alone in its component. A vertex takes, in each measure, the maximum
/// over its hyperedges.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Centrality<Id> {
    /// The hyperedge or vertex.
    pub id: Id,
    /// The reciprocal of a hyperedge's mean distance, as in HyperNetX. Higher is more central.
    pub closeness: f64,
    /// The mean distance to the rest of the component: what the paper calls closeness.
    pub mean_distance: f64,
    /// The sum of the reciprocals of those distances. Unlike closeness, it does not favour small components.
    pub harmonic: f64,
    /// The greatest of those distances is at least this.
    pub eccentricity_lower: u32,
    /// The greatest of those distances is at most this.
    pub eccentricity_upper: u32,
}

impl<Id: Ord> Centrality<Id> {
    pub(super) fn new(id: Id, reach: Reach) -> Self {
        Centrality {
            id,
            closeness: reach.closeness(),
            mean_distance: reach.mean,
            harmonic: reach.harmonic,
            eccentricity_lower: reach.eccentricity_lower,
            eccentricity_upper: reach.eccentricity_upper,
        }
    }

    pub(super) fn value(&self, measure: Measure) -> f64 {
        match measure {
            Measure::Closeness => self.closeness,
            Measure::Harmonic => self.harmonic,
        }
    }

    /// The more central comes first. Ties go to the higher harmonic closeness, then to the earlier id.
    pub(super) fn order(&self, other: &Self, by: Measure) -> Ordering {
        let by_measure = other.value(by).total_cmp(&self.value(by));
        by_measure.then(other.harmonic.total_cmp(&self.harmonic)).then(self.id.cmp(&other.id))
    }

    fn max(self, other: &Centrality<Hyperedge>) -> Self {
        Centrality {
            id: self.id,
            closeness: self.closeness.max(other.closeness),
            mean_distance: self.mean_distance.max(other.mean_distance),
            harmonic: self.harmonic.max(other.harmonic),
            eccentricity_lower: self.eccentricity_lower.max(other.eccentricity_lower),
            eccentricity_upper: self.eccentricity_upper.max(other.eccentricity_upper),
        }
    }
}

/// Finds the hyperedges of a vertex among a list of hyperedges.
pub(super) struct Places<'a> {
    oracle: &'a Oracle,
    /// The place of each hyperedge in the list.
    places: Vec<u32>,
}

const UNLISTED: u32 = u32::MAX;

impl<'a> Places<'a> {
    pub(super) fn new(oracle: &'a Oracle, listed: impl Iterator<Item = u32>) -> Result<Self> {
        oracle.load_incidences()?;
        let mut places = vec![UNLISTED; oracle.hyperedges.len() as usize];
        for (hyperedge, place) in listed.zip(0..) {
            places[hyperedge as usize] = place;
        }
        Ok(Places { oracle, places })
    }

    /// The places of the listed hyperedges that hold a vertex.
    pub(super) fn of(&self, vertex: Vertex) -> Result<impl Iterator<Item = usize> + Clone> {
        let places = self.oracle.hyperedges_of(vertex.0)?.iter().map(|&id| self.places[id as usize]);
        Ok(places.filter(|&place| place != UNLISTED).map(|place| place as usize))
    }

    /// A row for each vertex of a listed hyperedge, given the row of each of those.
    pub(super) fn vertex_rows(&self, rows: &[Centrality<Hyperedge>]) -> Result<Vec<Centrality<Vertex>>> {
        let of_vertex = |vertex| {
            let mut own = self.of(vertex)?.map(|place| &rows[place]).peekable();
            let zero = Centrality::new(vertex, Reach::default());
            Ok(own.peek().is_some().then(|| own.fold(zero, Centrality::max)))
        };
        parallel::collect(self.oracle.vertices.len() as usize, 1 << 10, |id| of_vertex(Vertex(id as u32)))
    }
}
