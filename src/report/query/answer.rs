//! From a run of pairs to their distances, and from those to rows.

use std::ops::Range;

use serde::Deserialize;

use crate::base::error::{Error, Result};
use crate::base::ids::Hyperedge;
use crate::base::progress::Progress;
use crate::oracle::{Distance, Oracle, Wait};
use crate::report::kind::{ItemName, Kind};
use crate::report::output::{Batch, Cell};

/// An oracle, and how a query asks it.
pub(super) struct Answerer<'a> {
    pub(super) oracle: &'a Oracle,
    pub(super) progress: &'a dyn Progress,
    pub(super) kind: Kind,
    /// Whether estimates take a look around both ends too.
    pub(super) looks_near: bool,
    pub(super) exact: bool,
    /// If walks respect time. Answers are then exact.
    pub(super) wait: Option<Wait>,
    /// Whether rows have the HypED program's column for the real distance.
    pub(super) hyped: bool,
    /// Whether a pair gets its greatest s in place of distances.
    pub(super) max_s: bool,
}

/// What a query does about an id that the oracle does not have.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum OnUnknown {
    /// Stop, and name the id.
    #[default]
    Error,
    /// Leave the pair's bounds and estimate empty, and go on.
    Null,
}

impl OnUnknown {
    /// The ids of a pair that has been looked up, or `None` for one that gets empty rows.
    #[inline]
    pub(super) fn ends(self, source: Result<u32>, target: Result<u32>) -> Result<Option<[u32; 2]>> {
        match source.and_then(|source| Ok([source, target?])) {
            Err(Error::UnknownHyperedge(_) | Error::UnknownVertex(_)) if self == OnUnknown::Null => Ok(None),
            ends => ends.map(Some),
        }
    }
}

/// A pair whose ids and s have been checked.
#[derive(Clone, Copy)]
pub(super) struct Asked {
    /// The source and the target, unless one of them is unknown.
    pub(super) ends: Option<[u32; 2]>,
    /// `None` asks for the profile.
    pub(super) s: Option<u32>,
}

/// What is known of a pair at one s.
#[derive(Clone, Copy)]
pub(super) struct Answer {
    s: u32,
    is_known: bool,
    /// The bounds and the estimate, unless only the true distance is wanted.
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
    /// Whether all answers are estimates between hyperedges, whose labels gain from being read in batches.
    pub(super) fn is_batched(&self) -> bool {
        self.kind == Kind::Edge && !self.exact
    }

    /// Refuses an s that a pair cannot be asked at. Only estimates are limited to s-max.
    #[inline]
    pub(super) fn check_level(&self, s: u32) -> Result<u32> {
        if self.exact && !self.hyped { self.oracle.check_level(s) } else { self.oracle.check_stored_level(s) }
    }

    /// How many pairs one core takes at a time, if each has `width` rows. That is some milliseconds of work.
    pub(super) fn run_length(&self, width: usize) -> usize {
        let rows: usize = match (self.is_batched(), self.looks_near) {
            (true, false) => 8192,
            (true, true) => 1024,
            (false, _) => 64,
        };
        rows.div_ceil(width)
    }

    /// Adds the rows of some pairs. `names` gives the source and the target of the pair at an index.
    pub(super) fn add_rows<'n>(
        &self,
        asked: &[Asked],
        names: impl Fn(usize) -> Result<[ItemName<'n>; 2]>,
        batch: &mut Batch,
    ) -> Result<()> {
        if !self.max_s {
            return self.answer(asked, |index, answer| {
                let [source, target] = names(index)?;
                self.row(source.cell(), target.cell(), answer, batch);
                Ok(())
            });
        }
        self.progress.check()?;
        let known = asked.iter().filter_map(|pair| pair.ends);
        let pairs = Vec::from_iter(known.map(|[source, target]| self.kind.pair_of(source, target)));
        let mut found = self.oracle.max_s_of_all(&pairs)?.into_iter();
        for (index, pair) in asked.iter().enumerate() {
            let [source, target] = names(index)?;
            let max_s = pair.ends.and_then(|_| found.next());
            batch.row(&[source.cell(), target.cell(), max_s.map_or(Cell::Empty, Cell::from)]);
        }
        self.progress.advance(asked.len() as u64);
        Ok(())
    }

    /// Shows `take` each answer in order, with the index of its pair.
    pub(super) fn answer(
        &self,
        asked: &[Asked],
        mut take: impl FnMut(usize, Answer) -> Result<()>,
    ) -> Result<()> {
        self.progress.check()?;
        let is_batch = self.is_batched() && asked.len() > 1;
        let mut batch = if is_batch { self.estimate_all(asked)? } else { Vec::new() }.into_iter();
        for (index, pair) in asked.iter().enumerate() {
            match pair.ends {
                None => {
                    let unknown = |s| Answer { s, is_known: false, bounds: None, real: None };
                    self.levels(pair).try_for_each(|s| take(index, unknown(s)))?;
                }
                Some(_) if is_batch => {
                    for (s, bounds) in self.levels(pair).zip(&mut batch) {
                        take(index, Answer { s, is_known: true, bounds, real: None })?;
                    }
                }
                Some(ends) => self.answer_one(ends, pair.s, &mut |answer| take(index, answer))?,
            }
        }
        self.progress.advance(asked.len() as u64);
        Ok(())
    }

    #[inline]
    fn row(&self, source: Cell, target: Cell, answer: Answer, batch: &mut Batch) {
        let missing = if answer.is_known { Cell::Number(f64::INFINITY) } else { Cell::Empty };
        let shown = if self.hyped { answer.bounds } else { answer.best() };
        let [lower, upper, estimate] = shown.map_or([missing; 3], |distance| {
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

    /// The estimates of the known pairs, at each of their levels.
    fn estimate_all(&self, asked: &[Asked]) -> Result<Vec<Option<Distance>>> {
        let mut queries = Vec::with_capacity(asked.len());
        for pair in asked {
            if let Some([source, target]) = pair.ends {
                queries.extend(self.levels(pair).map(|s| (Hyperedge(source), Hyperedge(target), s)));
            }
        }
        let mut distances = self.oracle.distances(&queries)?;
        if self.looks_near {
            for (distance, &(source, target, s)) in distances.iter_mut().zip(&queries) {
                *distance = self.oracle.look_near((source, target).into(), s, *distance)?;
            }
        }
        Ok(distances)
    }

    fn answer_one(
        &self,
        ends: [u32; 2],
        s: Option<u32>,
        take: &mut dyn FnMut(Answer) -> Result<()>,
    ) -> Result<()> {
        self.progress.check()?;
        let oracle = self.oracle;
        let pair = self.kind.pair_of(ends[0], ends[1]);
        let shows_bounds = !self.exact || self.hyped;
        let look = |s, bounds| {
            if self.looks_near && shows_bounds { oracle.look_near(pair, s, bounds) } else { Ok(bounds) }
        };
        let search = |s| match self.wait {
            Some(wait) => oracle.timed_level(s, wait)?.distance(pair),
            None if self.exact => oracle.exact(pair, s),
            None => Ok(None),
        };
        if let Some(s) = s {
            let bounds = if shows_bounds { look(s, oracle.distance_from_labels(pair, s)?)? } else { None };
            return take(Answer { s, is_known: true, bounds, real: search(s)? });
        }
        for (bounds, s) in oracle.profile_from_labels(pair)?.into_iter().zip(1..) {
            let real = if bounds.is_some() { search(s)? } else { None };
            take(Answer { s, is_known: true, bounds: look(s, bounds.filter(|_| shows_bounds))?, real })?;
        }
        Ok(())
    }
}
