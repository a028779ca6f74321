//! From pairs of names to rows.

use crate::cli::args::{Kind, levels};
use crate::error::{Error, Result};
use crate::names::Names;
use crate::oracle::{Distance, Oracle};
use crate::output::{Batch, Cell, Column};

const SOURCE: Column = Column::text("source");
const TARGET: Column = Column::text("target");
const S: Column = Column::integer("s");
const LOWER: Column = Column::number("lower");
const UPPER: Column = Column::number("upper");
const ESTIMATE: Column = Column::number("estimate");

/// An oracle, and how the flags ask it.
pub(super) struct Answerer {
    pub(super) oracle: Oracle,
    pub(super) kind: Kind,
    /// The s of a pair that has none of its own. Without either, a pair gets its profile.
    pub(super) s: Option<u32>,
    pub(super) exact: bool,
    /// Whether rows have the HypED program's column for the real distance.
    pub(super) hyped: bool,
}

/// A run of lines from a pair file.
#[derive(Default)]
pub(super) struct Questions {
    /// Each line's source and then its target.
    pub(super) names: Names,
    /// Each line's number and its s.
    pub(super) lines: Vec<(u64, Option<u32>)>,
}

impl Questions {
    /// The names, line number and s of each.
    fn iter(&self) -> impl Iterator<Item = ([&str; 2], u64, Option<u32>)> {
        let names = |at: u32| [self.names.get(2 * at), self.names.get(2 * at + 1)];
        self.lines.iter().zip(0..).map(move |(&(line, s), at)| (names(at), line, s))
    }
}

impl Answerer {
    /// Refuses what no pair could be answered with, before any is read.
    pub(super) fn check(&self) -> Result<()> {
        if self.exact {
            self.oracle.require_incidences("exact distances")?;
        }
        if self.kind != Kind::Edge {
            self.oracle.require_incidences("queries on vertices")?;
        }
        levels(&self.oracle, self.s).map(drop)
    }

    pub(super) fn columns(&self) -> &'static [Column] {
        match self.hyped {
            true => const { &[SOURCE, TARGET, S, Column::number("real"), LOWER, UPPER, ESTIMATE] },
            false => &[SOURCE, TARGET, S, LOWER, UPPER, ESTIMATE],
        }
    }

    /// Whether all answers are estimates between hyperedges, which are quick and gain from batches.
    pub(super) fn is_quick(&self) -> bool {
        self.kind == Kind::Edge && !self.exact
    }

    /// Whether a hyperedge or a vertex has this name.
    pub(super) fn knows(&self, name: &str) -> bool {
        self.oracle.hyperedge(name).is_ok() || self.oracle.vertex(name).is_ok()
    }

    /// Adds the rows of one pair: that of `s`, or its profile.
    pub(super) fn one(&self, names: [&str; 2], s: Option<u32>, batch: &mut Batch) -> Result<()> {
        let pair = self.kind.pair(&self.oracle, names[0], names[1])?;
        let mut add = |s, bounds: Option<Distance>| {
            let real = if self.exact && bounds.is_some() { self.oracle.exact(pair, s)? } else { None };
            self.row(names, s, bounds, real, batch);
            Ok(())
        };
        match s {
            Some(s) => add(s, self.oracle.distance(pair, s)?),
            None => {
                self.oracle.profile(pair)?.into_iter().zip(1..).try_for_each(|(bounds, s)| add(s, bounds))
            }
        }
    }

    /// A pair's distance at each s from 1, for a plot.
    pub(super) fn profile(&self, source: &str, target: &str) -> Result<Vec<Option<Distance>>> {
        let pair = self.kind.pair(&self.oracle, source, target)?;
        let exact = |s| Ok(self.oracle.exact(pair, s)?.map(Distance::exact));
        if self.exact { levels(&self.oracle, None)?.map(exact).collect() } else { self.oracle.profile(pair) }
    }

    /// Adds the rows of many pairs, up to the first that fails. That one's line comes with the error.
    pub(super) fn many(&self, questions: &Questions, batch: &mut Batch) -> Result<(), (u64, Error)> {
        // A batch that fails has added nothing, and asking one by one finds the line.
        if self.is_quick() && self.estimate_all(questions, batch).is_ok() {
            return Ok(());
        }
        questions
            .iter()
            .try_for_each(|(names, line, s)| self.one(names, s, batch).map_err(|error| (line, error)))
    }

    fn estimate_all(&self, questions: &Questions, batch: &mut Batch) -> Result<()> {
        let s_max = self.oracle.info().options.s_max;
        let levels = |s: Option<u32>| s.map_or(1..s_max + 1, |s| s..s + 1);
        let mut queries = Vec::with_capacity(questions.lines.len());
        for ([source, target], _, s) in questions.iter() {
            let (source, target) = (self.oracle.hyperedge(source)?, self.oracle.hyperedge(target)?);
            s.map(|s| self.oracle.check_level(s)).transpose()?;
            queries.extend(levels(s).map(|s| (source, target, s)));
        }
        let mut distances = self.oracle.distances(&queries)?.into_iter();
        for (names, _, s) in questions.iter() {
            levels(s).zip(&mut distances).for_each(|(s, bounds)| self.row(names, s, bounds, None, batch));
        }
        Ok(())
    }

    /// `real` is the true distance, if a search has found it.
    #[inline]
    fn row(&self, names: [&str; 2], s: u32, bounds: Option<Distance>, real: Option<u32>, batch: &mut Batch) {
        let shown = if self.hyped { bounds } else { real.map(Distance::exact).or(bounds) };
        let [lower, upper, estimate] = shown.map_or([Cell::Number(f64::INFINITY); 3], |distance| {
            [distance.lower.into(), distance.upper.into(), distance.estimate.into()]
        });
        let [source, target] = names.map(Cell::Text);
        if self.hyped {
            batch.row(&[source, target, s.into(), real.map_or(estimate, Cell::from), lower, upper, estimate]);
        } else {
            batch.row(&[source, target, s.into(), lower, upper, estimate]);
        }
    }
}
