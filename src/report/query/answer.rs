//! From a run of pairs to their distances, and from those to rows.

use std::ops::Range;

use crate::error::Result;
use crate::ids::Hyperedge;
use crate::oracle::{Distance, Oracle};
use crate::output::{Batch, Cell};
use crate::progress::Progress;
use crate::report::kind::Kind;

/// The rows of a run of quick answers, and of any other. Either is some milliseconds of work.
const QUICK_RUN: usize = 8192;
const SLOW_RUN: usize = 64;

/// An oracle, and how a query asks it.
pub(super) struct Answerer<'a> {
    pub(super) oracle: &'a Oracle,
    pub(super) progress: &'a dyn Progress,
    pub(super) kind: Kind,
    pub(super) exact: bool,
    /// Whether rows have the HypED program's column for the real distance.
    pub(super) hyped: bool,
}

/// A pair whose ids and s have been checked.
#[derive(Clone, Copy)]
pub(super) struct Asked {
    pub(super) source: u32,
    pub(super) target: u32,
    /// `None` asks for the profile.
    pub(super) s: Option<u32>,
}

/// What is known of a pair at one s.
#[derive(Clone, Copy)]
pub(super) struct Answer {
    s: u32,
    /// What the labels say, unless only the true distance is wanted.
    bounds: Option<Distance>,
    /// The true distance, if a search has found it.
    real: Option<u32>,
}

impl Answer {
    #[inline]
    pub(super) fn best(self) -> Option<Distance> {
        self.real.map(Distance::exact).or(self.bounds)
    }
}

impl Answerer<'_> {
    /// Whether all answers are estimates between hyperedges, which are quick and gain from batches.
    pub(super) fn is_quick(&self) -> bool {
        self.kind == Kind::Edge && !self.exact
    }

    /// How many pairs one core takes at a time, if each has `width` rows.
    pub(super) fn run_length(&self, width: usize) -> usize {
        if self.is_quick() { QUICK_RUN } else { SLOW_RUN }.div_ceil(width)
    }

    /// Shows `take` each answer in order, with the index of its pair.
    pub(super) fn answer(
        &self,
        asked: &[Asked],
        mut take: impl FnMut(usize, Answer) -> Result<()>,
    ) -> Result<()> {
        self.progress.check()?;
        if self.is_quick() && asked.len() > 1 {
            let mut distances = self.estimate_all(asked)?.into_iter();
            for (index, pair) in asked.iter().enumerate() {
                for (s, bounds) in self.levels(pair).zip(&mut distances) {
                    take(index, Answer { s, bounds, real: None })?;
                }
            }
        } else {
            for (index, pair) in asked.iter().enumerate() {
                self.answer_one(pair, &mut |answer| take(index, answer))?;
            }
        }
        self.progress.advance(asked.len() as u64);
        Ok(())
    }

    #[inline]
    pub(super) fn row(&self, source: Cell, target: Cell, answer: Answer, batch: &mut Batch) {
        let shown = if self.hyped { answer.bounds } else { answer.best() };
        let [lower, upper, estimate] = shown.map_or([Cell::Number(f64::INFINITY); 3], |distance| {
            [distance.lower.into(), distance.upper.into(), distance.estimate.into()]
        });
        let s = answer.s.into();
        if self.hyped {
            batch.row(&[source, target, s, answer.real.map_or(estimate, Cell::from), lower, upper, estimate]);
        } else {
            batch.row(&[source, target, s, lower, upper, estimate]);
        }
    }

    #[inline]
    fn levels(&self, pair: &Asked) -> Range<u32> {
        pair.s.map_or(1..self.oracle.info().options.s_max + 1, |s| s..s + 1)
    }

    fn estimate_all(&self, asked: &[Asked]) -> Result<Vec<Option<Distance>>> {
        let mut queries = Vec::with_capacity(asked.len());
        for pair in asked {
            queries.extend(self.levels(pair).map(|s| (Hyperedge(pair.source), Hyperedge(pair.target), s)));
        }
        self.oracle.distances(&queries)
    }

    fn answer_one(&self, asked: &Asked, take: &mut dyn FnMut(Answer) -> Result<()>) -> Result<()> {
        self.progress.check()?;
        let pair = self.kind.pair_of(asked.source, asked.target);
        let search = |s| if self.exact { self.oracle.exact(pair, s) } else { Ok(None) };
        if let Some(s) = asked.s {
            let bounds = if self.exact && !self.hyped { None } else { self.oracle.distance(pair, s)? };
            return take(Answer { s, bounds, real: search(s)? });
        }
        for (bounds, s) in self.oracle.profile(pair)?.into_iter().zip(1..) {
            let real = if bounds.is_some() { search(s)? } else { None };
            take(Answer { s, bounds, real })?;
        }
        Ok(())
    }
}
