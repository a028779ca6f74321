//! Bounds and estimates from labels alone, for all three kinds of pair.

use std::ops::RangeInclusive;

use super::Oracle;
use super::reading::{Distance, Reading, tighten};
use super::sets::Target;
use crate::error::Result;
use crate::ids::{Hyperedge, Pair};

/// For so many queries at a time, labels are fetched from memory ahead of their use.
const AHEAD: usize = 32;
/// So few label entries stay in the cache, and fetching them ahead only costs time.
const CACHED: u64 = 1 << 20;

impl Oracle {
    /// The bounds and estimate of a pair's s-distance, or `None` if it is not s-connected.
    ///
    /// Between hyperedges this compares two labels for each level. With vertices it takes time in proportion to
    /// the sum of their degrees, unless s is 1 and the vertices' own labels settle it.
    ///
    /// ```
    #[doc = include_str!("example.txt")]
    /// let pair = (oracle.hyperedge("pancakes")?, oracle.hyperedge("cocoa")?);
    /// let distance = oracle.distance(pair, 2)?.expect("they are 2-connected");
    /// assert_eq!((distance.lower, distance.upper, distance.estimate), (2, 2, 2.0));
    /// assert_eq!(oracle.distance(pair, 3)?, None);
    /// # Ok::<(), hyperdist::Error>(())
    /// ```
    #[inline]
    pub fn distance(&self, pair: impl Into<Pair>, s: u32) -> Result<Option<Distance>> {
        self.check_level(s)?;
        match pair.into() {
            Pair::Edges(e, f) => {
                self.pinned().one_pair(self.check_hyperedge(e)?, self.check_hyperedge(f)?, s)
            }
            pair => Ok(self.pinned().distances_at(pair, s..=s)?[0]),
        }
    }

    /// The distance of a pair at each s from 1 to s-max, in that order.
    ///
    /// ```
    #[doc = include_str!("example.txt")]
    /// let profile = oracle.profile((oracle.hyperedge("pancakes")?, oracle.hyperedge("cocoa")?))?;
    /// let estimates: Vec<f64> = profile.iter().flatten().map(|distance| distance.estimate).collect();
    /// assert_eq!(estimates, [1.0, 2.0]);
    /// # Ok::<(), hyperdist::Error>(())
    /// ```
    pub fn profile(&self, pair: impl Into<Pair>) -> Result<Vec<Option<Distance>>> {
        self.pinned().distances_at(pair.into(), 1..=self.info().options.s_max)
    }

    /// [`Oracle::distance`] for many `(source, target, s)`, in order. On a large oracle this is faster
    /// than a loop, because it fetches labels ahead of their use.
    ///
    /// ```
    #[doc = include_str!("example.txt")]
    /// let (pancakes, cocoa) = (oracle.hyperedge("pancakes")?, oracle.hyperedge("cocoa")?);
    /// let answers = oracle.distances(&[(pancakes, cocoa, 1), (pancakes, cocoa, 3)])?;
    /// assert_eq!(answers, [oracle.distance((pancakes, cocoa), 1)?, None]);
    /// # Ok::<(), hyperdist::Error>(())
    /// ```
    pub fn distances(&self, queries: &[(Hyperedge, Hyperedge, u32)]) -> Result<Vec<Option<Distance>>> {
        let mut answers = Vec::with_capacity(queries.len());
        let is_large = self.info().label_entries > CACHED;
        let mut holders = Vec::new();
        for queries in queries.chunks(AHEAD) {
            if is_large {
                self.pinned().prefetch_all(queries, &mut holders);
            }
            for &(e, f, s) in queries {
                let (e, f, s) = (self.check_hyperedge(e)?, self.check_hyperedge(f)?, self.check_level(s)?);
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
        if self.info().label_entries > CACHED {
            // Both ends of both labels may miss the cache, and none need wait for another.
            self.prefetch_pair(e, f, s);
        }
        self.between_hyperedges(e, f, s)
    }

    /// All that this calls for lanes is inlined: passing labels and readings through memory doubles its time.
    fn between_hyperedges(&self, e: u32, f: u32, s: u32) -> Result<Option<Distance>> {
        if e == f {
            return Ok(Some(Distance::exact(0)));
        }
        tighten(
            s,
            #[inline(always)]
            |level| self.read_level(e, f, level, level == s),
        )
    }

    /// [`Oracle::distance`], but between hyperedges from level `s` alone. The labels of the others would take longer to
    /// read than they save a search.
    pub(super) fn rough_distance(&self, pair: Pair, s: u32) -> Result<Option<Distance>> {
        let Pair::Edges(e, f) = pair else { return self.distance(pair, s) };
        let (s, e, f) = (self.check_level(s)?, self.check_hyperedge(e)?, self.check_hyperedge(f)?);
        if e == f {
            return Ok(Some(Distance::exact(0)));
        }
        Ok(self.read_level(e, f, s, true)?.map(Reading::settle))
    }

    /// What level `s` says of two different hyperedges, if it connects them. Unless they are to be `estimated`, it reads
    /// only their bounds.
    #[inline(always)]
    fn read_level(&self, e: u32, f: u32, s: u32, estimated: bool) -> Result<Option<Reading>> {
        let Some(calibration) = self.info().calibration.get(s as usize - 1) else { return Ok(None) };
        let (Some(a), Some(b)) = (self.label(s, e)?, self.label(s, f)?) else { return Ok(None) };
        if a.component != b.component {
            return Ok(None);
        }
        if a.has_pivots() {
            return self.read_marks(s, &a, &b, estimated).map(Some);
        }
        let deeper = a.is_deeper() & b.is_deeper();
        Ok(Some(Reading::of_lanes(
            &a,
            deeper,
            estimated.then_some(&calibration.edge),
            #[inline(always)]
            || a.compare(&b),
        )))
    }

    fn distances_at(&self, pair: Pair, levels: RangeInclusive<u32>) -> Result<Vec<Option<Distance>>> {
        let (source, target) = match pair {
            Pair::Edges(..) => return levels.map(|s| self.distance(pair, s)).collect(),
            Pair::Vertices(u, v) if self.check_vertex(u)? == self.check_vertex(v)? => {
                return Ok(levels.map(|_| Some(Distance::exact(0))).collect());
            }
            Pair::Vertices(u, v) => (u, Target::Vertex(v.0)),
            Pair::VertexEdge(u, f) => (u, Target::Hyperedge(self.check_hyperedge(f)?)),
        };
        self.distances_from_vertex(self.check_vertex(source)?, target, levels)
    }
}
