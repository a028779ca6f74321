//! The greatest s at which a pair is connected.
//!
//! Up to s-max the labels say which component a hyperedge is in, so a pair is followed up the levels until it parts. Only
//! one that is still connected at s-max needs the forest of the high levels.

use super::Oracle;
use super::bounds::Distance;
use super::prefetch::AHEAD;
use crate::base::error::Result;
use crate::base::ids::Pair;

impl Oracle {
    /// The greatest s at which a pair is s-connected, or 0 if there is none. It may be above s-max.
    ///
    /// For a hyperedge and itself that is its size. A vertex takes the greatest over its hyperedges. The first pair that
    /// is connected at s-max counts the overlaps of all larger hyperedges, and the oracle keeps what that finds.
    ///
    /// ```
    #[doc = include_str!("example.txt")]
    /// let (pancakes, cocoa) = (oracle.hyperedge("pancakes")?, oracle.hyperedge("cocoa")?);
    /// assert_eq!(oracle.max_s((pancakes, cocoa))?, 2);
    /// assert_eq!(oracle.max_s((pancakes, pancakes))?, 3);
    /// # Ok::<(), hyperdist::Error>(())
    /// ```
    pub fn max_s(&self, pair: impl Into<Pair>) -> Result<u32> {
        self.require_incidences("the greatest s of a pair")?;
        let oracle = self.pinned();
        match pair.into() {
            Pair::Edges(e, f) => {
                oracle.max_s_of_hyperedges(self.check_hyperedge(e)?, self.check_hyperedge(f)?)
            }
            pair => oracle.with_sets(pair, |sources, targets| oracle.max_s_of_sets(sources, targets)),
        }
    }

    /// [`Oracle::max_s`] for many pairs, in order. On a large oracle it fetches labels ahead of their use.
    pub(crate) fn max_s_of_all(&self, pairs: &[Pair]) -> Result<Vec<u32>> {
        let mut answers = Vec::with_capacity(pairs.len());
        for pairs in pairs.chunks(AHEAD) {
            if self.gains_from_prefetching() {
                let at_first_level =
                    |pair: &Pair| if let Pair::Edges(e, f) = *pair { Some((e, f, 1)) } else { None };
                self.pinned().prefetch_all(&Vec::from_iter(pairs.iter().filter_map(at_first_level)));
            }
            for &pair in pairs {
                answers.push(self.max_s(pair)?);
            }
        }
        Ok(answers)
    }

    /// Bounds on the distance of a pair at a high level. They say little more than that it is connected.
    pub(super) fn high_bounds(&self, pair: Pair, s: u32) -> Result<Option<Distance>> {
        let between_hyperedges = self.with_sets(pair, |sources, targets| {
            if sources.iter().any(|source| targets.binary_search(source).is_ok()) {
                return Ok(Some(Distance::exact(0)));
            }
            let strength = self.high_levels(&())?.forest.strength_of_sets(sources, targets);
            let upper = self.hyperedges.len();
            Ok((strength >= s).then_some(Distance { lower: 1, upper, estimate: upper.into() }))
        })?;
        Ok(match pair {
            Pair::Vertices(u, v) if u == v => Some(Distance::exact(0)),
            Pair::Vertices(..) => between_hyperedges.map(|distance| distance.plus(1)),
            _ => between_hyperedges,
        })
    }

    /// Checks a pair, and shows `work` the rising hyperedges at each of its ends.
    fn with_sets<T>(&self, pair: Pair, work: impl FnOnce(&[u32], &[u32]) -> Result<T>) -> Result<T> {
        let holders = |vertex| self.hyperedges_of(self.check_vertex(vertex)?);
        match pair {
            Pair::Edges(e, f) => work(&[self.check_hyperedge(e)?], &[self.check_hyperedge(f)?]),
            Pair::Vertices(u, v) => work(holders(u)?, holders(v)?),
            Pair::VertexEdge(u, f) => work(holders(u)?, &[self.check_hyperedge(f)?]),
        }
    }

    fn max_s_of_hyperedges(&self, e: u32, f: u32) -> Result<u32> {
        if e == f {
            return self.size(e);
        }
        let s_max = self.info().options.s_max;
        for s in self.check_stored_level(1)?..=s_max {
            let labels = self.label(s, e)?.zip(self.label(s, f)?);
            let Some((a, b)) = labels.filter(|(a, b)| a.component == b.component) else { return Ok(s - 1) };
            if s < s_max && !(a.is_deeper() && b.is_deeper()) {
                return Ok(s);
            }
        }
        Ok(s_max.max(self.high_levels(&())?.forest.strength(e, f)))
    }

    fn max_s_of_sets(&self, sources: &[u32], targets: &[u32]) -> Result<u32> {
        self.check_stored_level(1)?;
        // A hyperedge of both sets is connected to nothing more strongly than to itself.
        let (common, mut sources): (Vec<u32>, Vec<u32>) =
            sources.iter().partition(|source| targets.binary_search(source).is_ok());
        let mut targets =
            Vec::from_iter(targets.iter().copied().filter(|id| common.binary_search(id).is_err()));
        let mut greatest = 0;
        for hyperedge in common {
            greatest = greatest.max(self.size(hyperedge)?);
        }
        for s in greatest + 1..=self.info().options.s_max {
            let (of_sources, of_targets) = (self.by_component(s, &sources)?, self.by_component(s, &targets)?);
            (sources, targets) =
                (in_components_of(&of_sources, &of_targets), in_components_of(&of_targets, &of_sources));
            if sources.is_empty() {
                return Ok(greatest);
            }
            greatest = s;
        }
        Ok(greatest.max(self.high_levels(&())?.forest.strength_of_sets(&sources, &targets)))
    }

    /// The component and the id of each of `hyperedges` that has a neighbour at a stored level, by rising component.
    fn by_component(&self, s: u32, hyperedges: &[u32]) -> Result<Vec<(u32, u32)>> {
        let mut members = Vec::with_capacity(hyperedges.len());
        for &hyperedge in hyperedges {
            members.extend(self.label(s, hyperedge)?.map(|label| (label.component, hyperedge)));
        }
        members.sort_unstable_by_key(|&(component, _)| component);
        Ok(members)
    }
}

/// The ids of the `members` whose component also has one of the `others`. Both are as `by_component` gives them.
fn in_components_of(members: &[(u32, u32)], others: &[(u32, u32)]) -> Vec<u32> {
    let is_shared = |run: &&[(u32, u32)]| others.binary_search_by_key(&run[0].0, |other| other.0).is_ok();
    members.chunk_by(|a, b| a.0 == b.0).filter(is_shared).flatten().map(|&(_, id)| id).collect()
}
