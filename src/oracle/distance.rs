//! Bounds and estimates from labels alone, for all three kinds of pair.

use std::ops::RangeInclusive;

use super::Oracle;
use super::bounds::{Distance, LevelBounds, tighten};
use super::marks::EndLabels;
use super::prefetch::AHEAD;
use super::sets::Target;
use crate::base::error::Result;
use crate::base::ids::{Hyperedge, Pair};

impl Oracle {
    /// [`Oracle::distance`] from the labels alone, as in the paper. It is quicker, but near pairs are often overestimated.
    ///
    /// Between hyperedges this compares two labels for each level. With vertices it takes time in proportion to
    /// the sum of their degrees, unless s is 1 and the vertices' own labels settle it.
    #[inline]
    pub fn distance_from_labels(&self, pair: impl Into<Pair>, s: u32) -> Result<Option<Distance>> {
        self.check_stored_level(s)?;
        match pair.into() {
            Pair::Edges(e, f) => {
                self.pinned().one_pair(self.check_hyperedge(e)?, self.check_hyperedge(f)?, s)
            }
            pair => Ok(self.pinned().distances_at(pair, s..=s)?[0]),
        }
    }

    /// [`Oracle::profile`] from the labels alone.
    pub(crate) fn profile_from_labels(&self, pair: impl Into<Pair>) -> Result<Vec<Option<Distance>>> {
        self.pinned().distances_at(pair.into(), 1..=self.info().options.s_max)
    }

    /// [`Oracle::distance_from_labels`] for many `(source, target, s)`, in order. On a large oracle this is faster
    /// than a loop, because it fetches labels ahead of their use.
    pub(crate) fn distances(&self, queries: &[(Hyperedge, Hyperedge, u32)]) -> Result<Vec<Option<Distance>>> {
        let mut answers = Vec::with_capacity(queries.len());
        let is_large = self.gains_from_prefetching();
        for queries in queries.chunks(AHEAD) {
            if is_large {
                self.pinned().prefetch_all(queries);
            }
            for &(e, f, s) in queries {
                let (e, f, s) =
                    (self.check_hyperedge(e)?, self.check_hyperedge(f)?, self.check_stored_level(s)?);
                answers.push(self.pinned().between_hyperedges(e, f, s)?);
            }
        }
        Ok(answers)
    }

    #[inline]
    fn one_pair(&self, e: u32, f: u32, s: u32) -> Result<Option<Distance>> {
        if self.store.is_remote() {
            self.fetch_labels_ahead([e, f], s)?;
        }
        self.between_hyperedges(e, f, s)
    }

    fn between_hyperedges(&self, e: u32, f: u32, s: u32) -> Result<Option<Distance>> {
        if e == f {
            return Ok(Some(Distance::exact(0)));
        }
        tighten(s, |level| self.read_level(e, f, level, level == s))
    }

    /// [`Oracle::distance_from_labels`], but between hyperedges from level `s` alone. The labels of the others would take longer to
    /// read than they save a search. It takes a high level too.
    pub(super) fn rough_distance(&self, pair: Pair, s: u32) -> Result<Option<Distance>> {
        if self.is_high(self.check_level(s)?) {
            return self.high_bounds(pair, s);
        }
        let Pair::Edges(e, f) = pair else { return self.distance_from_labels(pair, s) };
        let (e, f) = (self.check_hyperedge(e)?, self.check_hyperedge(f)?);
        if e == f {
            return Ok(Some(Distance::exact(0)));
        }
        Ok(self.read_level(e, f, s, true)?.map(LevelBounds::settle))
    }

    /// What level `s` says of two different hyperedges, if it connects them. Unless they are to be `estimated`, it reads
    /// only their bounds.
    #[inline]
    fn read_level(&self, e: u32, f: u32, s: u32, estimated: bool) -> Result<Option<LevelBounds>> {
        let Some(calibration) = self.info().calibration.get(s as usize - 1) else { return Ok(None) };
        let (Some(a), Some(b)) = (self.label(s, e)?, self.label(s, f)?) else { return Ok(None) };
        if a.component != b.component {
            return Ok(None);
        }
        let bounds = if a.has_pivots() {
            self.compare_marks(s, EndLabels::Hyperedge(&a), EndLabels::Hyperedge(&b), estimated)?.apart()
        } else {
            LevelBounds::of_lanes(&a, &a.compare_lanes(&b), estimated.then_some(&calibration.edge))
        };
        Ok(Some(LevelBounds { deeper: a.is_deeper() & b.is_deeper(), ..bounds }))
    }

    fn distances_at(&self, pair: Pair, levels: RangeInclusive<u32>) -> Result<Vec<Option<Distance>>> {
        let (source, target) = match pair {
            Pair::Edges(..) => return levels.map(|s| self.distance_from_labels(pair, s)).collect(),
            Pair::Vertices(u, v) if self.check_vertex(u)? == self.check_vertex(v)? => {
                return Ok(levels.map(|_| Some(Distance::exact(0))).collect());
            }
            Pair::Vertices(u, v) => (u, Target::Vertex(v.0)),
            Pair::VertexEdge(u, f) => (u, Target::Hyperedge(self.check_hyperedge(f)?)),
        };
        self.distances_from_vertex(self.check_vertex(source)?, target, levels)
    }
}
