//! Bounds and estimates for the pairs that have a vertex, which stands for the set of its hyperedges.
//!
//! Where vertices hold the labels of s = 1, that level takes two rows. Any other takes the labels of both sets,
//! so levels are read one after another and only as far as an answer needs them.

use std::cmp::Ordering;
use std::ops::RangeInclusive;

use super::Oracle;
use super::bounds::{Distance, LevelBounds, tighten};
use super::label::Label;
use super::marks::EndLabels;
use crate::base::error::Result;

/// What a vertex is asked about.
#[derive(Clone, Copy)]
pub(super) enum Target {
    /// Another vertex.
    Vertex(u32),
    Hyperedge(u32),
}

impl Target {
    fn is_vertex(self) -> bool {
        matches!(self, Target::Vertex(_))
    }
}

/// Two disjoint sets of hyperedges, and their bounds at each level that has been read, from the lowest up.
struct SetPair<'a> {
    oracle: &'a Oracle,
    target: Target,
    /// What the vertices' own labels say at s = 1.
    first: Option<LevelBounds>,
    /// The hyperedges of either set that may have a label at the next level to be read.
    sources: Vec<u32>,
    targets: Vec<u32>,
    levels: Vec<LevelBounds>,
    /// Whether a level has been found at which the sets are not connected.
    ended: bool,
}

impl Oracle {
    /// The distance from a vertex at each of `levels`. All ids have been checked.
    pub(super) fn distances_from_vertex(
        &self,
        source: u32,
        target: Target,
        levels: RangeInclusive<u32>,
    ) -> Result<Vec<Option<Distance>>> {
        // Two vertices are one step further apart than their hyperedges.
        let extra = u32::from(target.is_vertex());
        let first = self.compare_on_vertices(source, target)?;
        if let Some(LevelBounds { lower, upper, .. }) = first.filter(|_| *levels.end() == 1)
            && lower == upper
        {
            return Ok(vec![Some(Distance::exact(upper).plus(extra))]);
        }

        let sources = self.hyperedges_of(source)?;
        let targets = match &target {
            Target::Vertex(vertex) => self.hyperedges_of(*vertex)?,
            Target::Hyperedge(hyperedge) => std::slice::from_ref(hyperedge),
        };
        if overlap(sources, targets) {
            return Ok(levels.map(|_| Some(Distance::exact(extra))).collect());
        }
        let (sources, targets) = (sources.to_vec(), targets.to_vec());
        let mut pair =
            SetPair { oracle: self, target, first, sources, targets, levels: Vec::new(), ended: false };
        levels.map(|s| Ok(tighten(s, |level| pair.at_level(level))?.map(|found| found.plus(extra)))).collect()
    }

    /// Reads s = 1, if the ends are in one component and a vertex of the two holds marks.
    fn compare_on_vertices(&self, source: u32, target: Target) -> Result<Option<LevelBounds>> {
        if !self.info().has_vertex_labels() {
            return Ok(None);
        }
        let (a, b) = (self.first_label(Target::Vertex(source))?, self.first_label(target)?);
        let Some((a, b)) = a.zip(b).filter(|(a, b)| a.component == b.component) else { return Ok(None) };
        let end = |label| {
            if Label::marks(label).is_empty() {
                EndLabels::Hyperedge(label)
            } else {
                EndLabels::Vertex(label)
            }
        };
        match (end(&a), end(&b)) {
            (EndLabels::Hyperedge(_), EndLabels::Hyperedge(_)) => Ok(None),
            (a, b) => self.compare_marks(1, a, b, true).map(Some),
        }
    }

    /// The label of an end at s = 1. In a component with pivots, a vertex has its own or only one hyperedge.
    fn first_label(&self, end: Target) -> Result<Option<Label<'_>>> {
        match end {
            Target::Hyperedge(hyperedge) => self.label(1, hyperedge),
            Target::Vertex(vertex) => match self.vertex_label(vertex)? {
                Some(own) => Ok(Some(own)),
                None => self.hyperedges_of(vertex)?.first().map_or(Ok(None), |&first| self.label(1, first)),
            },
        }
    }

    /// The labels of `hyperedges` by component. Those hyperedges that have one at the next level remain.
    fn take_labels(&self, s: u32, hyperedges: &mut Vec<u32>) -> Result<Vec<Label<'_>>> {
        let mut labels = Vec::with_capacity(hyperedges.len());
        for hyperedge in std::mem::take(hyperedges) {
            if let Some(label) = self.label(s, hyperedge)? {
                labels.push(label);
                hyperedges.extend(label.is_deeper().then_some(hyperedge));
            }
        }
        labels.sort_unstable_by_key(|label| label.component);
        Ok(labels)
    }
}

impl SetPair<'_> {
    /// The bounds of a level, if the sets are connected there.
    fn at_level(&mut self, s: u32) -> Result<Option<LevelBounds>> {
        let Some(place) = s.checked_sub(self.oracle.info().layout.lowest_s) else { return Ok(None) };
        while !self.ended && self.levels.len() <= place as usize {
            let next = self.read_next()?;
            self.ended = next.is_none();
            self.levels.extend(next);
        }
        Ok(self.levels.get(place as usize).copied())
    }

    fn read_next(&mut self) -> Result<Option<LevelBounds>> {
        let oracle = self.oracle;
        let s = self.levels.len() as u32 + oracle.info().layout.lowest_s;
        if let Some(bounds) = self.first.take() {
            return Ok(Some(bounds.apart()));
        }
        let Some(calibration) = oracle.info().calibration.get(s as usize - 1) else { return Ok(None) };
        let rules = if self.target.is_vertex() { &calibration.vertex } else { &calibration.vertex_edge };
        let (a, b) = (oracle.take_labels(s, &mut self.sources)?, oracle.take_labels(s, &mut self.targets)?);
        let together = |a: &Label, b: &Label| a.component == b.component;
        let mut nearest: Option<LevelBounds> = None;
        for (a, b) in common(a.chunk_by(together), b.chunk_by(together), |labels| labels[0].component) {
            let bounds = if a[0].has_pivots() {
                self.read_marks(s, a, b)?
            } else {
                LevelBounds::of_lanes(&a[0], &Label::compare_lanes_of_sets(a, b), Some(rules))
            };
            nearest = Some(nearest.map_or(bounds, |nearest| nearest.nearer(bounds)));
        }
        Ok(nearest)
    }

    /// Reads the parts of both sets in one component that has pivots.
    fn read_marks(&self, s: u32, a: &[Label], b: &[Label]) -> Result<LevelBounds> {
        let (source, target) = match self.target {
            // Neither vertex holds marks, so each has one hyperedge.
            _ if !a[0].via().is_empty() => (EndLabels::Hyperedge(&a[0]), EndLabels::Hyperedge(&b[0])),
            Target::Vertex(_) => (EndLabels::Set(a), EndLabels::Set(b)),
            Target::Hyperedge(_) => (EndLabels::Set(a), EndLabels::Hyperedge(&b[0])),
        };
        Ok(self.oracle.compare_marks(s, source, target, true)?.apart())
    }
}

/// Whether two rising lists have an id in common, in time that grows with the shorter one.
fn overlap(a: &[u32], b: &[u32]) -> bool {
    let (short, long) = if a.len() <= b.len() { (a, b) } else { (b, a) };
    if 16 * short.len() < long.len() {
        return short.iter().any(|id| long.binary_search(id).is_ok());
    }
    common(short.iter(), long.iter(), |&&id| id).next().is_some()
}

/// The items of two sequences that have the same key, given that keys rise in both.
fn common<T>(
    mut left: impl Iterator<Item = T>,
    mut right: impl Iterator<Item = T>,
    key: impl Fn(&T) -> u32,
) -> impl Iterator<Item = (T, T)> {
    std::iter::from_fn(move || {
        let (mut a, mut b) = (left.next()?, right.next()?);
        loop {
            match key(&a).cmp(&key(&b)) {
                Ordering::Less => a = left.next()?,
                Ordering::Equal => return Some((a, b)),
                Ordering::Greater => b = right.next()?,
            }
        }
    })
}
