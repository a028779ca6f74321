//! Bounds and estimates from labels alone, for all three kinds of pair.
//!
//! Each level's labels give a [`Reading`]. Distance never falls as s rises, so an answer takes its lower
//! bound from the levels below it as well, and its upper bound from those above.

use std::cmp::Ordering;

use super::{Label, LabelBlock, Oracle};
use crate::error::Result;
use crate::ids::{Hyperedge, Pair};
use crate::labels::{Evidence, Model};

/// How many labels ahead of their use are fetched from memory.
const AHEAD: usize = 12;
/// So few label entries stay in the cache, and fetching them ahead only costs time.
const CACHED: u64 = 1 << 20;

/// What an oracle says of a connected pair. The true distance and the estimate both lie within the bounds.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Distance {
    /// The distance is at least this.
    pub lower: u32,
    /// The distance is at most this.
    pub upper: u32,
    /// The oracle's best guess.
    pub estimate: f64,
}

impl Distance {
    pub(crate) fn exact(distance: u32) -> Distance {
        Distance { lower: distance, upper: distance, estimate: distance.into() }
    }

    fn plus_one(self) -> Distance {
        let (lower, upper) = (self.lower.saturating_add(1), self.upper.saturating_add(1));
        Distance { lower, upper, estimate: self.estimate + 1.0 }
    }
}

/// What the labels of one level say of a pair.
#[derive(Clone, Copy)]
struct Reading {
    lower: u32,
    upper: u32,
    /// `None` leaves it to the midpoint of the final bounds.
    estimate: Option<f64>,
    /// Whether the next level may connect the pair too.
    deeper: bool,
}

impl Reading {
    /// Reads two sets of hyperedges in the component of `any`. Without a model it reads only the bounds.
    #[inline(always)]
    fn new(any: &Label, deeper: bool, model: Option<&Model>, evidence: impl FnOnce() -> Evidence) -> Reading {
        if let Some(upper) = any.max_distance() {
            return Reading {
                lower: 1,
                upper,
                estimate: Some(typical_distance(upper.saturating_add(1))),
                deeper,
            };
        }
        let evidence = evidence();
        let lower = if any.is_exact() { evidence.upper } else { evidence.lower };
        Reading {
            lower,
            upper: evidence.upper,
            estimate: model.and_then(|model| model.estimate(&evidence)),
            deeper,
        }
    }

    /// The lesser of two distances.
    fn nearer(self, other: Reading) -> Reading {
        let nearer = if self.settle().estimate <= other.settle().estimate { self } else { other };
        Reading {
            lower: self.lower.min(other.lower),
            upper: self.upper.min(other.upper),
            estimate: nearer.estimate,
            deeper: self.deeper || other.deeper,
        }
    }

    #[inline]
    fn settle(self) -> Distance {
        let (lower, upper) = (f64::from(self.lower), f64::from(self.upper));
        let estimate = self.estimate.map_or((lower + upper) / 2.0, |estimate| estimate.max(lower).min(upper));
        Distance { lower: self.lower, upper: self.upper, estimate }
    }
}

/// The estimate in a component of `size` hyperedges that has no landmarks.
///
/// Up to 5 it is the paper's: the mean distance, averaged over all connected graphs of that size. Past
/// that, where the paper has none, it grows with the logarithm of the size, as in small-world graphs.
#[inline]
pub(crate) fn typical_distance(size: u32) -> f64 {
    const OF_FIVE: f64 = 301.0 / 210.0;
    match size {
        0..=2 => 1.0,
        3 => 7.0 / 6.0,
        4 => 4.0 / 3.0,
        _ => OF_FIVE + (f64::from(size) / 5.0).ln() / 2.0,
    }
}

/// The distance at level `s`, from the readings of as many levels as can narrow it. A level whose bounds
/// already lie past those of `s` shows that the levels beyond it cannot.
#[inline(always)]
fn tighten(s: u32, read: impl Fn(u32) -> Result<Option<Reading>>) -> Result<Option<Distance>> {
    let Some(mut reading) = read(s)? else { return Ok(None) };
    let (mut above, mut below) = (s, s);
    while reading.deeper && reading.lower < reading.upper {
        above += 1;
        let Some(other) = read(above)? else { break };
        (reading.upper, reading.deeper) =
            (reading.upper.min(other.upper), other.deeper && other.lower < reading.upper);
    }
    while below > 1 && reading.lower < reading.upper {
        below -= 1;
        let Some(other) = read(below)? else { break };
        reading.lower = reading.lower.max(other.lower);
        if other.upper <= reading.lower {
            break;
        }
    }
    Ok(Some(reading.settle()))
}

impl Oracle {
    /// The bounds and estimate of a pair's s-distance, or `None` if it is not s-connected.
    ///
    /// Between hyperedges this compares two labels for each level. With vertices it takes time in
    /// proportion to the sum of their degrees.
    #[inline]
    pub fn distance(&self, pair: impl Into<Pair>, s: u32) -> Result<Option<Distance>> {
        self.check_level(s)?;
        match pair.into() {
            Pair::Edges(e, f) => {
                if self.info().label_entries > CACHED {
                    // Both ends of both labels may miss the cache, and none need wait for another.
                    self.prefetch(s, e.0, LabelBlock::prefetch);
                    self.prefetch(s, f.0, LabelBlock::prefetch);
                }
                self.between_hyperedges(self.check_hyperedge(e)?, self.check_hyperedge(f)?, s)
            }
            pair => Ok(self.distances_at(pair, s..=s)?[0]),
        }
    }

    /// The distance of a pair at each s from 1 to s-max, in that order.
    pub fn profile(&self, pair: impl Into<Pair>) -> Result<Vec<Option<Distance>>> {
        self.distances_at(pair.into(), 1..=self.info().options.s_max)
    }

    /// [`Oracle::distance`] for many `(source, target, s)`, in order. On a large oracle this is faster
    /// than a loop, because it fetches labels ahead of their use.
    pub fn distances(&self, queries: &[(Hyperedge, Hyperedge, u32)]) -> Result<Vec<Option<Distance>>> {
        let mut answers = Vec::with_capacity(queries.len());
        let upcoming = if self.info().label_entries > CACHED { queries } else { &[] };
        for (at, &(e, f, s)) in queries.iter().enumerate() {
            if let Some(&(e, f, s)) = upcoming.get(at + 2 * AHEAD) {
                self.prefetch(s, e.0, LabelBlock::prefetch_offset);
                self.prefetch(s, f.0, LabelBlock::prefetch_offset);
            }
            if let Some(&(e, f, s)) = upcoming.get(at + AHEAD) {
                self.prefetch(s, e.0, LabelBlock::prefetch);
                self.prefetch(s, f.0, LabelBlock::prefetch);
            }
            let (e, f, s) = (self.check_hyperedge(e)?, self.check_hyperedge(f)?, self.check_level(s)?);
            answers.push(self.between_hyperedges(e, f, s)?);
        }
        Ok(answers)
    }

    /// Everything that this calls is inlined: passing labels and readings through memory doubles its time.
    fn between_hyperedges(&self, e: u32, f: u32, s: u32) -> Result<Option<Distance>> {
        if e == f {
            return Ok(Some(Distance::exact(0)));
        }
        let calibration = &self.info().calibration;
        tighten(
            s,
            #[inline(always)]
            |level| {
                let Some(calibration) = calibration.get(level as usize - 1) else { return Ok(None) };
                let (Some(a), Some(b)) = (self.label(level, e)?, self.label(level, f)?) else {
                    return Ok(None);
                };
                if a.component != b.component {
                    return Ok(None);
                }
                let (deeper, model) =
                    (a.is_deeper() & b.is_deeper(), (level == s).then_some(&calibration.edge));
                Ok(Some(Reading::new(
                    &a,
                    deeper,
                    model,
                    #[inline(always)]
                    || a.compare(&b),
                )))
            },
        )
    }

    /// Reads every level once, and answers for those in `levels`.
    fn distances_at(&self, pair: Pair, levels: impl Iterator<Item = u32>) -> Result<Vec<Option<Distance>>> {
        let (target, between_vertices);
        let (sources, targets) = match pair {
            Pair::Edges(..) => return levels.map(|s| self.distance(pair, s)).collect(),
            Pair::Vertices(u, v) if self.check_vertex(u)? == self.check_vertex(v)? => {
                return Ok(levels.map(|_| Some(Distance::exact(0))).collect());
            }
            Pair::Vertices(u, v) => {
                between_vertices = true;
                (self.hyperedges_of(u.0)?, self.hyperedges_of(v.0)?)
            }
            Pair::VertexEdge(u, f) => {
                (target, between_vertices) = ([self.check_hyperedge(f)?], false);
                (self.hyperedges_of(self.check_vertex(u)?)?, &target[..])
            }
        };
        let readings = if common(sources.iter(), targets.iter(), |&&id| id).next().is_some() {
            let zero = Reading { lower: 0, upper: 0, estimate: None, deeper: false };
            vec![zero; self.info().calibration.len()]
        } else {
            self.read_sets(sources.to_vec(), targets.to_vec(), between_vertices)?
        };
        let answer = |s| tighten(s, |level| Ok(readings.get(level as usize - 1).copied()));
        levels.map(|s| Ok(answer(s)?.map(|d| if between_vertices { d.plus_one() } else { d }))).collect()
    }

    /// The readings of two disjoint sets of hyperedges, from s = 1 for as long as they are connected.
    fn read_sets(
        &self,
        mut sources: Vec<u32>,
        mut targets: Vec<u32>,
        vertices: bool,
    ) -> Result<Vec<Reading>> {
        let mut readings = Vec::new();
        for (calibration, s) in self.info().calibration.iter().zip(1..) {
            let model = if vertices { &calibration.vertex } else { &calibration.vertex_edge };
            let (a, b) = (self.take_labels(s, &mut sources)?, self.take_labels(s, &mut targets)?);
            let together = |a: &Label, b: &Label| a.component == b.component;
            let nearest = common(a.chunk_by(together), b.chunk_by(together), |labels| labels[0].component)
                .map(|(a, b)| {
                    Reading::new(&a[0], true, Some(model), || Label::fold(a).compare(&Label::fold(b)))
                })
                .reduce(Reading::nearer);
            let Some(reading) = nearest else { break };
            readings.push(reading);
        }
        Ok(readings)
    }

    /// The labels of `hyperedges` by component. Those hyperedges that have one at the next level remain.
    fn take_labels(&self, s: u32, hyperedges: &mut Vec<u32>) -> Result<Vec<Label<'_>>> {
        let mut labels = Vec::with_capacity(hyperedges.len());
        let all = std::mem::take(hyperedges);
        for (at, &hyperedge) in all.iter().enumerate() {
            if let Some(&next) = all.get(at + AHEAD) {
                self.prefetch(s, next, LabelBlock::prefetch);
            }
            if let Some(label) = self.label(s, hyperedge)? {
                labels.push(label);
                hyperedges.extend(label.is_deeper().then_some(hyperedge));
            }
        }
        labels.sort_unstable_by_key(|label| label.component);
        Ok(labels)
    }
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
