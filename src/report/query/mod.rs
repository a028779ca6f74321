//! The distances of pairs: one or millions, of any kind, estimated or exact.

mod answer;
#[cfg(feature = "build")]
mod pairs;

use std::ops::Range;

use answer::{Answerer, Asked};
use serde::Deserialize;

use super::given::Ids;
use super::kind::Kind;
use super::question::{Needs, Question, Reply};
use crate::error::{Error, Result};
use crate::oracle::{Distance, Oracle};
use crate::output::Column;
use crate::parallel;
use crate::plot;
use crate::progress::Progress;

/// Bounds and an estimate for pairs. The rows are `source target s lower upper estimate`, in the order asked.
///
/// A pair that is not s-connected has infinity three times.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Query {
    /// Where each pair starts. A single source goes with every target.
    pub sources: Ids,
    /// Where each pair ends. A single target goes with every source.
    pub targets: Ids,
    /// A file to stream the pairs from instead, with `source target [s]` on each line. `-` is standard input.
    #[cfg(feature = "build")]
    pub pairs: Option<std::path::PathBuf>,
    /// The s of the pairs. A line of a file may have its own.
    pub s: Levels,
    /// What the sources and the targets are.
    pub kind: Kind,
    /// Search for the true distances.
    pub exact: bool,
    /// Draw the profile of a single pair too.
    pub plot: bool,
    /// Add the HypED program's column `real`, and leave the bounds as the labels give them.
    #[serde(skip)]
    pub(crate) hyped: bool,
}

/// The s that pairs are asked at.
#[derive(Clone, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(untagged, expecting = "expected s as a whole number from 1, or a list of them")]
#[non_exhaustive]
pub enum Levels {
    /// The profile: each pair at every s from 1 to s-max.
    #[default]
    All,
    /// All pairs at this s.
    One(u32),
    /// An s for each pair.
    Each(Vec<u32>),
}

impl Query {
    /// The estimated profiles of pairs of hyperedges.
    pub fn new(sources: impl Into<Ids>, targets: impl Into<Ids>) -> Query {
        Query { sources: sources.into(), targets: targets.into(), ..Query::default() }
    }

    /// Only the distance of each row, on all cores. It is `None` where a pair is not s-connected.
    ///
    /// This makes no string, so it is the quickest way for pairs of integers or of ids.
    pub fn distances(&self, oracle: &Oracle, progress: &dyn Progress) -> Result<Vec<Option<Distance>>> {
        #[cfg(feature = "build")]
        if self.pairs.is_some() {
            return Err(Error::InvalidOption("a file of `pairs` is answered only with whole rows".into()));
        }
        let answerer = self.answerer(oracle, progress)?;
        let count = self.count()?;
        let width = self.rows_for_each(oracle);
        let run = answerer.run_length(width);
        progress.stage("query", count as u64);
        let mut distances = vec![None; count * width];
        let answer_run = |(number, distances): (usize, &mut [Option<Distance>])| {
            let asked = self.look_up(oracle, number * run..count.min((number + 1) * run))?;
            let mut row = 0;
            answerer.answer(&asked, |_, answer| {
                distances[row] = answer.best();
                row += 1;
                Ok(())
            })
        };
        parallel::try_map(distances.chunks_mut(run * width).enumerate(), answer_run)?;
        Ok(distances)
    }

    /// Refuses what no pair could be answered with, before any is looked up.
    fn answerer<'a>(&self, oracle: &'a Oracle, progress: &'a dyn Progress) -> Result<Answerer<'a>> {
        if self.exact {
            oracle.require_incidences("exact distances")?;
        }
        if self.kind != Kind::Edge {
            oracle.require_incidences("queries on vertices")?;
        }
        if let Levels::One(s) = self.s {
            oracle.check_level(s)?;
        }
        Ok(Answerer { oracle, progress, kind: self.kind, exact: self.exact, hyped: self.hyped })
    }

    /// The number of pairs.
    fn count(&self) -> Result<usize> {
        let count = match (self.sources.len(), self.targets.len()) {
            (1, count) | (count, 1) => count,
            (sources, targets) if sources == targets => sources,
            (sources, targets) => {
                return Err(Error::InvalidOption(format!(
                    "there are {sources} sources and {targets} targets; give as many of each, or just one of either"
                )));
            }
        };
        match &self.s {
            Levels::Each(levels) if count == 1 || levels.len() == count => Ok(levels.len()),
            Levels::Each(levels) => Err(Error::InvalidOption(format!(
                "there are {count} pairs and {} values of `s`; give one for all, or one for each pair",
                levels.len()
            ))),
            _ => Ok(count),
        }
    }

    fn rows_for_each(&self, oracle: &Oracle) -> usize {
        if self.s == Levels::All { oracle.info().options.s_max as usize } else { 1 }
    }

    /// Where the source and the target of a pair stand in their lists.
    #[inline]
    fn positions(&self, pair: usize) -> [usize; 2] {
        [&self.sources, &self.targets].map(|ids| if ids.len() == 1 { 0 } else { pair })
    }

    fn look_up(&self, oracle: &Oracle, pairs: Range<usize>) -> Result<Vec<Asked>> {
        let mut asked = Vec::with_capacity(pairs.len());
        for pair in pairs {
            let [source, target] = self.positions(pair);
            asked.push(Asked {
                source: self.sources.find(oracle, self.kind.source(), source)?,
                target: self.targets.find(oracle, self.kind.target(), target)?,
                s: match &self.s {
                    Levels::All => None,
                    Levels::One(s) => Some(*s),
                    Levels::Each(levels) => Some(oracle.check_level(levels[pair])?),
                },
            });
        }
        Ok(asked)
    }

    fn draw(&self, oracle: &Oracle, progress: &dyn Progress) -> Result<String> {
        if self.count()? != 1 || self.s != Levels::All {
            let problem = "`plot` draws a profile, so it takes one source, one target and no `s`";
            return Err(Error::InvalidOption(problem.into()));
        }
        let distances = self.distances(oracle, progress)?;
        let source = self.sources.name(oracle, 0)?;
        let target = self.targets.name(oracle, 0)?;
        Ok(plot::profile(&source.text(), &target.text(), &distances))
    }

    #[cfg(feature = "build")]
    fn stream(&self, answerer: &Answerer, path: &std::path::Path, reply: &mut Reply) -> Result<()> {
        let s = match self.s {
            Levels::All => None,
            Levels::One(s) => Some(s),
            Levels::Each(_) => return Err(Error::InvalidOption("a file of `pairs` takes one `s`".into())),
        };
        if !self.sources.is_empty() || !self.targets.is_empty() {
            return Err(Error::InvalidOption("give sources and targets, or `pairs`, but not both".into()));
        }
        pairs::stream(answerer, path, s, &mut reply.sink)
    }
}

impl Question for Query {
    fn columns(&self) -> Vec<Column> {
        let mut columns = vec![
            Column::names("source", self.kind.source()),
            Column::names("target", self.kind.target()),
            Column::integer("s"),
        ];
        columns.extend(self.hyped.then_some(Column::number("real")));
        columns.extend(["lower", "upper", "estimate"].map(Column::number));
        columns
    }

    fn needs(&self) -> Needs {
        let s = match &self.s {
            // Any line may ask for any s.
            #[cfg(feature = "build")]
            _ if self.pairs.is_some() => None,
            Levels::All => None,
            Levels::One(s) => Some(*s),
            Levels::Each(levels) => levels.iter().copied().max(),
        };
        Needs { s, estimates: !self.exact || self.hyped }
    }

    fn answer(&self, oracle: &Oracle, reply: &mut Reply) -> Result<()> {
        let answerer = self.answerer(oracle, reply.progress)?;
        if self.plot {
            reply.plot(self.draw(oracle, reply.progress)?);
        }
        #[cfg(feature = "build")]
        if let Some(path) = &self.pairs {
            return self.stream(&answerer, path, reply);
        }
        let count = self.count()?;
        if count > 1 {
            reply.progress.stage("query", count as u64);
        }
        reply.sink.fill_runs(count, answerer.run_length(self.rows_for_each(oracle)), &|pairs, batch| {
            answerer.answer(&self.look_up(oracle, pairs.clone())?, |index, answer| {
                let [source, target] = self.positions(pairs.start + index);
                let source = self.sources.name(oracle, source)?;
                let target = self.targets.name(oracle, target)?;
                answerer.row(source.cell(), target.cell(), answer, batch);
                Ok(())
            })
        })
    }
}
