//! Centrality: how near a hyperedge or a vertex is to the rest of its s-component.

use rayon::prelude::*;

use super::all_pairs::AllPairs;
use super::components::Components;
use super::survey::Survey;
use crate::error::Result;
use crate::ids::{Hyperedge, Vertex};
use crate::oracle::Oracle;
use crate::progress::Progress;

/// How to work out a measure over all pairs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// In time linear in the size of the oracle.
    Estimate,
    /// By a search from every hyperedge, in time quadratic in the size of a component.
    Exact,
}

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

/// What is known of the distances from a hyperedge to the rest of its component.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Reach {
    pub(super) mean: f64,
    pub(super) harmonic: f64,
    /// Bounds on the greatest.
    pub(super) eccentricity: (u32, u32),
}

impl<Id> Centrality<Id> {
    fn new(id: Id, reach: Reach) -> Self {
        Centrality {
            id,
            closeness: if reach.mean > 0.0 { reach.mean.recip() } else { 0.0 },
            mean_distance: reach.mean,
            harmonic: reach.harmonic,
            eccentricity_lower: reach.eccentricity.0,
            eccentricity_upper: reach.eccentricity.1,
        }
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

impl Oracle {
    /// The centrality of every hyperedge with at least s vertices, in the order of [`Oracle::hyperedges`].
    ///
    /// An estimate needs only labels.
    pub fn closeness(
        &self,
        s: u32,
        method: Method,
        progress: &dyn Progress,
    ) -> Result<Vec<Centrality<Hyperedge>>> {
        self.check_level(s)?;
        if method == Method::Exact {
            self.require_incidences("exact closeness")?;
        }
        let components = Components::read(self, s, progress)?;
        let hyperedges = self.large_enough(s)?;
        let rows = |reach: &(dyn Fn(u32, u32) -> Reach + Sync)| {
            let row = |&id: &u32| {
                let reach = components.number(id).map_or_else(Reach::default, |number| reach(number, id));
                Centrality::new(Hyperedge(id), reach)
            };
            hyperedges.par_iter().map(row).collect()
        };
        Ok(match method {
            Method::Estimate => {
                let survey = Survey::new(&components, progress)?;
                rows(&|number, id| survey.reach(number, id))
            }
            Method::Exact => {
                let tallies = AllPairs::search(self.graph(s)?, &components, progress)?.tallies;
                rows(&|number, id| {
                    let (tally, others) = (tallies[id as usize], components.members.row(number).len() - 1);
                    let eccentricity = (tally.greatest, tally.greatest);
                    Reach { mean: tally.sum as f64 / others as f64, harmonic: tally.harmonic(), eccentricity }
                })
            }
        })
    }

    /// The centrality of every vertex in a hyperedge with at least s vertices, in the order of
    /// [`Oracle::vertices`].
    pub fn vertex_closeness(
        &self,
        s: u32,
        method: Method,
        progress: &dyn Progress,
    ) -> Result<Vec<Centrality<Vertex>>> {
        self.require_incidences("the closeness of vertices")?;
        let rows = self.closeness(s, method, progress)?;
        let mut places = vec![u32::MAX; self.hyperedges.len() as usize];
        rows.iter().zip(0..).for_each(|(row, place)| places[row.id.index()] = place);
        self.load_incidences()?;
        let of_vertex = |vertex| {
            let own = self.hyperedges_of(vertex)?.iter();
            let mut own = own.filter_map(|&id| rows.get(places[id as usize] as usize)).peekable();
            let zero = Centrality::new(Vertex(vertex), Reach::default());
            Ok(own.peek().is_some().then(|| own.fold(zero, Centrality::max)))
        };
        (0..self.vertices.len()).into_par_iter().filter_map(|vertex| of_vertex(vertex).transpose()).collect()
    }

    /// The hyperedges with at least s vertices.
    fn large_enough(&self, s: u32) -> Result<Vec<u32>> {
        let keep = |id| self.size(id).map(|size| (size >= s).then_some(id)).transpose();
        (0..self.hyperedges.len()).into_par_iter().filter_map(keep).collect()
    }
}
