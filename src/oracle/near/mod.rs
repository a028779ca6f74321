//! A search of bounded cost around both ends of a pair, which settles the small distances that labels miss.
//!
//! Labels are right where a shortest walk passes a pivot, and so for most far pairs. A walk of up to three steps often
//! stays among rare vertices, and there a search is cheap. It reads only the vertices of a few hyperedges and the
//! hyperedges of those vertices, never the graph of a level.
//!
//! It asks for each distance in turn whether the pair is that near. A walk that it finds lowers the upper bound, and a
//! search that ends within its [`Allowance`] raises the lower one. The allowance counts work and not time, so an answer
//! depends on the pair alone.

mod neighbourhood;

use neighbourhood::Neighbourhood;

use super::{Distance, Oracle};
use crate::base::error::Result;
use crate::base::ids::Pair;

/// The greatest distance that is looked for. Each further one costs a whole allowance on every far pair.
const FARTHEST: u32 = 3;

/// What the search for one distance may spend.
#[derive(Clone, Copy)]
struct Allowance {
    /// Times that a hyperedge is looked for in a list.
    lookups: usize,
    /// Hyperedges whose vertices are read.
    hyperedges: usize,
}

/// With an eighth of the lookups, 2% of the pairs at distance 2 are missed on tags-math-sx and threads-math-sx. With half
/// of the hyperedges, the right answers at distance 3 and s = 2 fall below 75% on the latter.
const BETWEEN_HYPEREDGES: Allowance = Allowance { lookups: 1 << 15, hyperedges: 16 };
/// A vertex needs its hyperedges read even for distance 2. With 16 of them, a fifth of those pairs are missed.
const FROM_A_VERTEX: Allowance = Allowance { lookups: 1 << 15, hyperedges: 128 };

#[derive(Clone, Copy, PartialEq, Eq)]
enum Outcome {
    Found,
    Absent,
    /// The allowance ran out.
    Unknown,
}

impl Oracle {
    /// The bounds and estimate of a pair's s-distance, or `None` if it is not s-connected.
    ///
    /// It reads the labels, and takes a look of bounded cost around both ends, which nearly always settles a distance
    /// of 1 or 2, and mostly one of 3. An oracle with only labels cannot look.
    ///
    /// ```
    #[doc = include_str!("../example.txt")]
    /// let pair = (oracle.hyperedge("pancakes")?, oracle.hyperedge("cocoa")?);
    /// let distance = oracle.distance(pair, 2)?.expect("they are 2-connected");
    /// assert_eq!((distance.lower, distance.upper, distance.estimate), (2, 2, 2.0));
    /// assert_eq!(oracle.distance(pair, 3)?, None);
    /// # Ok::<(), hyperdist::Error>(())
    /// ```
    #[inline]
    pub fn distance(&self, pair: impl Into<Pair>, s: u32) -> Result<Option<Distance>> {
        let pair = pair.into();
        self.look_near(pair, s, self.distance_from_labels(pair, s)?)
    }

    /// The distance of a pair at each s from 1 to s-max, in that order.
    ///
    /// ```
    #[doc = include_str!("../example.txt")]
    /// let profile = oracle.profile((oracle.hyperedge("pancakes")?, oracle.hyperedge("cocoa")?))?;
    /// let estimates: Vec<f64> = profile.iter().flatten().map(|distance| distance.estimate).collect();
    /// assert_eq!(estimates, [1.0, 2.0]);
    /// # Ok::<(), hyperdist::Error>(())
    /// ```
    pub fn profile(&self, pair: impl Into<Pair>) -> Result<Vec<Option<Distance>>> {
        let pair = pair.into();
        let of_labels = self.profile_from_labels(pair)?;
        of_labels.into_iter().zip(1..).map(|(bounds, s)| self.look_near(pair, s, bounds)).collect()
    }

    /// Tightens what the labels say of a checked pair. An oracle with only labels leaves it as it is.
    #[inline]
    pub(crate) fn look_near(
        &self,
        pair: Pair,
        s: u32,
        of_labels: Option<Distance>,
    ) -> Result<Option<Distance>> {
        let is_open = |bounds: &Distance| bounds.lower < bounds.upper && bounds.lower <= FARTHEST;
        match of_labels.filter(is_open) {
            Some(bounds) if !self.info().options.labels_only => {
                self.pinned().search_near(pair, s, bounds).map(Some)
            }
            _ => Ok(of_labels),
        }
    }

    fn search_near(&self, pair: Pair, s: u32, of_labels: Distance) -> Result<Distance> {
        let Distance { mut lower, mut upper, estimate } = of_labels;
        // The distance at which the neighbourhoods of the two ends have a hyperedge in common.
        let (meeting, allowance) = match pair {
            Pair::Edges(..) => (2, BETWEEN_HYPEREDGES),
            Pair::Vertices(..) | Pair::VertexEdge(..) => (1, FROM_A_VERTEX),
        };
        if lower < meeting {
            if self.is_nearer_than_meeting(pair, s)? {
                return Ok(Distance::exact(meeting - 1));
            }
            lower = meeting;
        }

        // Where the estimate between hyperedges is 3 already, a search could not change it.
        let is_settled = matches!(pair, Pair::Edges(..)) && estimate <= f64::from(FARTHEST);
        let distances = lower..=(upper - 1).min(if is_settled { meeting } else { FARTHEST });
        if !distances.is_empty() {
            let [source, target] = Neighbourhood::of_ends(self, pair, s)?;
            for distance in distances {
                let mut search = Search { oracle: self, s, left: allowance };
                match search.within(&source, &target, distance - meeting)? {
                    Outcome::Found => {
                        upper = distance;
                        break;
                    }
                    Outcome::Absent if lower == distance => lower += 1,
                    Outcome::Absent | Outcome::Unknown => {}
                }
            }
        }
        Ok(Distance { lower, upper, estimate: estimate.min(upper.into()).max(lower.into()) })
    }

    /// Whether two different hyperedges are adjacent, or a hyperedge holds a vertex.
    fn is_nearer_than_meeting(&self, pair: Pair, s: u32) -> Result<bool> {
        Ok(match pair {
            Pair::Edges(e, f) => self.are_adjacent(e.0, f.0, s)?,
            Pair::VertexEdge(u, f) => self.hyperedges_of(u.0)?.binary_search(&f.0).is_ok(),
            Pair::Vertices(u, v) => u == v,
        })
    }
}

/// The search for one distance.
struct Search<'a> {
    oracle: &'a Oracle,
    s: u32,
    left: Allowance,
}

impl Search<'_> {
    /// Whether at most so many `steps` lead from a hyperedge of one neighbourhood to one of the other.
    fn within(&mut self, a: &Neighbourhood, b: &Neighbourhood, steps: u32) -> Result<Outcome> {
        let (smaller, larger) = if a.cost() <= b.cost() { (a, b) } else { (b, a) };
        if steps == 0 {
            return smaller.meets(larger, &mut self.left.lookups);
        }
        let (hyperedges, are_all) = smaller.first(self.left.hyperedges, &mut self.left.lookups)?;
        self.left.hyperedges -= hyperedges.len();
        let mut outcome = if are_all { Outcome::Absent } else { Outcome::Unknown };
        for hyperedge in hyperedges {
            if self.left.lookups == 0 {
                return Ok(Outcome::Unknown);
            }
            let next = Neighbourhood::of_hyperedge(self.oracle, hyperedge, self.s)?;
            self.left.lookups = self.left.lookups.saturating_sub(next.lists());
            match self.within(&next, larger, steps - 1)? {
                Outcome::Found => return Ok(Outcome::Found),
                Outcome::Unknown => outcome = Outcome::Unknown,
                Outcome::Absent => {}
            }
        }
        Ok(outcome)
    }
}
