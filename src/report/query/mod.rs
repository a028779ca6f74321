//! The distances of pairs: one or millions, of any kind, estimated or exact.

mod answer;
#[cfg(feature = "build")]
mod pairs;

use std::ops::Range;

pub use answer::OnUnknown;
use answer::{Answerer, Asked};
use serde::Deserialize;

use super::given::Ids;
use super::kind::Kind;
use super::question::{Needs, Question, Reply};
use super::time_order::TimeOrder;
use crate::base::error::{Error, Result};
use crate::base::message::{message, option, setting};
use crate::base::parallel;
use crate::base::progress::Progress;
use crate::oracle::{Distance, Oracle};
use crate::report::output::Column;
use crate::report::plot;

/// Bounds and an estimate for pairs. The rows are `source target s lower upper estimate`, in the order asked.
///
/// A pair that is not s-connected has infinity three times. With `max_s` the rows are `source target max_s`.
#[derive(Clone, Debug, Default, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Query {
    /// Where each pair starts. A single source goes with every target.
    #[cfg_attr(feature = "cli", arg(skip))]
    pub sources: Ids,
    /// Where each pair ends. A single target goes with every source.
    #[cfg_attr(feature = "cli", arg(skip))]
    pub targets: Ids,
    /// A file to stream the pairs from instead, with "source target" or "source target s" a line; - is standard input.
    #[cfg(feature = "build")]
    #[cfg_attr(feature = "cli", arg(long, value_name = "FILE"))]
    pub pairs: Option<std::path::PathBuf>,
    /// The fewest vertices that each step must share. A line of a file may have its own.
    #[cfg_attr(feature = "cli", arg(long, short, default_value = "all", value_parser = Levels::parse))]
    pub s: Levels,
    /// What the sources and the targets are.
    #[cfg_attr(feature = "cli", arg(long, default_value = "edge"))]
    pub kind: Kind,
    /// Search for the true distances. Then s may be above s-max.
    #[cfg_attr(feature = "cli", arg(long))]
    pub exact: bool,
    /// Read the labels alone, without a look around both ends. It is quicker, but near pairs are often overestimated.
    #[cfg_attr(feature = "cli", arg(long))]
    pub labels_only: bool,
    /// Give the greatest s at which each pair is connected, in place of distances. It may be above s-max.
    #[cfg_attr(feature = "cli", arg(long))]
    pub max_s: bool,
    /// What to do about an id that the oracle does not have.
    #[cfg_attr(feature = "cli", arg(long, value_name = "WHAT", default_value = "error"))]
    pub on_unknown: OnUnknown,
    /// Draw the profile of a single pair too.
    #[cfg_attr(feature = "cli", arg(skip))]
    pub plot: bool,
    /// The title of the plot, in place of its own. An empty one leaves it out.
    #[cfg_attr(feature = "cli", arg(long, value_name = "TEXT", requires = "plot", help_heading = "Output"))]
    pub title: Option<String>,
    /// Whether walks go forward in time.
    #[cfg_attr(feature = "cli", command(flatten))]
    pub time: TimeOrder,
    /// Add the HypED program's column `real`, and leave the bounds as they are without a search.
    #[serde(skip)]
    #[cfg_attr(feature = "cli", arg(skip))]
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

#[cfg(feature = "cli")]
impl Levels {
    fn parse(text: &str) -> Result<Levels, std::num::ParseIntError> {
        if text == "all" { Ok(Levels::All) } else { text.parse().map(Levels::One) }
    }
}

impl Query {
    /// The estimated profiles of pairs of hyperedges.
    pub fn new(sources: impl Into<Ids>, targets: impl Into<Ids>) -> Query {
        Query { sources: sources.into(), targets: targets.into(), ..Query::default() }
    }

    /// Only the distance of each row, on all cores. It is `None` where a pair is not s-connected.
    ///
    /// This is the call for many pairs, estimated or exact. It makes no strings.
    ///
    /// ```
    /// use hyperdist::report::{Levels, Query};
    #[doc = include_str!("../../oracle/example.txt")]
    /// let mut query = Query::new(["pancakes", "custard"], "cocoa");
    /// query.s = Levels::One(2);
    /// let upper_bounds: Vec<u32> = query.distances(&oracle, &())?.iter().flatten().map(|found| found.upper).collect();
    /// assert_eq!(upper_bounds, [2, 1]);
    /// # Ok::<(), hyperdist::Error>(())
    /// ```
    pub fn distances(&self, oracle: &Oracle, progress: &dyn Progress) -> Result<Vec<Option<Distance>>> {
        #[cfg(feature = "build")]
        if self.pairs.is_some() {
            return Err(Error::InvalidOption(message!(
                "a file of {} is answered only with whole rows",
                option("pairs")
            )));
        }
        if self.max_s {
            return Err(Error::InvalidOption(message!(
                "{} gives rows, and no distances",
                setting("max_s", true)
            )));
        }
        if self.on_unknown == OnUnknown::Null {
            return Err(Error::InvalidOption(message!(
                "{} needs whole rows, since here an unknown pair would look disconnected",
                setting("on_unknown", "null")
            )));
        }
        let answerer = self.answerer(oracle, progress)?;
        let count = self.count()?;
        let width = self.rows_for_each(oracle);
        let run = answerer.run_length(width);
        progress.stage("query", count as u64);
        let mut distances = vec![None; count * width];
        let answer_run = |(number, distances): (usize, &mut [Option<Distance>])| {
            let asked = self.look_up(&answerer, number * run..count.min((number + 1) * run))?;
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
        if self.exact && self.labels_only && !self.hyped {
            let problem =
                message!("choose one of {} and {}", setting("exact", true), setting("labels_only", true));
            return Err(Error::InvalidOption(problem));
        }
        if self.exact {
            oracle.require_incidences("exact distances")?;
        }
        if self.kind != Kind::Edge {
            oracle.require_incidences("queries on vertices")?;
        }
        if self.max_s {
            self.check_max_s(oracle)?;
        }
        let wait = self.time.wait(oracle)?;
        let others = [
            (self.labels_only, setting("labels_only", true)),
            (self.max_s, setting("max_s", true)),
            (self.hyped, setting("format", "hyped")),
        ];
        if let Some((_, other)) = others.into_iter().find(|(is_set, _)| *is_set && wait.is_some()) {
            return Err(Error::InvalidOption(message!(
                "choose one of {} and {}",
                setting("respect_time", true),
                other
            )));
        }
        let Query { kind, hyped, max_s, .. } = *self;
        let exact = self.exact && !max_s || wait.is_some();
        let looks_near = !self.labels_only && !oracle.info().options.labels_only && !max_s;
        let answerer = Answerer { oracle, progress, kind, looks_near, exact, wait, hyped, max_s };
        if let Some(highest) = self.highest_s() {
            oracle.prepare_level(answerer.check_level(highest)?, progress)?;
        }
        Ok(answerer)
    }

    /// Refuses what has no meaning for the greatest s of a pair.
    fn check_max_s(&self, oracle: &Oracle) -> Result<()> {
        let conflict = if self.s != Levels::All {
            option("s")
        } else if self.labels_only {
            setting("labels_only", true)
        } else if self.plot {
            option("plot")
        } else if self.hyped {
            setting("format", "hyped")
        } else {
            return oracle.require_incidences("the greatest s of a pair");
        };
        Err(Error::InvalidOption(message!("choose one of {} and {}", setting("max_s", true), conflict)))
    }

    /// The highest s that the field `s` names.
    fn highest_s(&self) -> Option<u32> {
        match &self.s {
            Levels::All => None,
            Levels::One(s) => Some(*s),
            Levels::Each(levels) => levels.iter().copied().max(),
        }
    }

    /// The number of pairs.
    fn count(&self) -> Result<usize> {
        let count = match (self.sources.len(), self.targets.len()) {
            (1, count) | (count, 1) => count,
            (sources, targets) if sources == targets => sources,
            (sources, targets) => {
                return Err(Error::InvalidOption(message!(
                    "there are {sources} sources and {targets} targets; give as many of each, or just one of either"
                )));
            }
        };
        match &self.s {
            Levels::Each(levels) if count == 1 || levels.len() == count => Ok(levels.len()),
            Levels::Each(levels) => Err(Error::InvalidOption(message!(
                "there are {count} pairs and {} values of {}; give one for all, or one for each pair",
                levels.len(),
                option("s")
            ))),
            _ => Ok(count),
        }
    }

    fn rows_for_each(&self, oracle: &Oracle) -> usize {
        if self.s == Levels::All && !self.max_s { oracle.info().options.s_max as usize } else { 1 }
    }

    /// Where the source and the target of a pair stand in their lists.
    #[inline]
    fn positions(&self, pair: usize) -> [usize; 2] {
        [&self.sources, &self.targets].map(|ids| if ids.len() == 1 { 0 } else { pair })
    }

    fn look_up(&self, answerer: &Answerer, pairs: Range<usize>) -> Result<Vec<Asked>> {
        let oracle = answerer.oracle;
        let mut asked = Vec::with_capacity(pairs.len());
        for pair in pairs {
            let [source, target] = self.positions(pair);
            let source = self.sources.find(oracle, self.kind.source(), source);
            let target = self.targets.find(oracle, self.kind.target(), target);
            asked.push(Asked {
                ends: self.on_unknown.ends(source, target)?,
                s: match &self.s {
                    Levels::All => None,
                    Levels::One(s) => Some(*s),
                    Levels::Each(levels) => Some(answerer.check_level(levels[pair])?),
                },
            });
        }
        Ok(asked)
    }

    fn draw(&self, oracle: &Oracle, progress: &dyn Progress) -> Result<String> {
        if self.count()? != 1 || self.s != Levels::All {
            let problem = message!(
                "{} draws a profile, so it takes one source, one target and no {}",
                option("plot"),
                option("s")
            );
            return Err(Error::InvalidOption(problem));
        }
        let distances = Query { on_unknown: OnUnknown::Error, ..self.clone() }.distances(oracle, progress)?;
        let source = self.sources.name(oracle, 0)?;
        let target = self.targets.name(oracle, 0)?;
        Ok(plot::profile(&source.text(), &target.text(), &distances).svg(self.title.as_deref()))
    }

    #[cfg(feature = "build")]
    fn stream(&self, answerer: &Answerer, path: &std::path::Path, reply: &mut Reply) -> Result<()> {
        let s = match self.s {
            Levels::All => None,
            Levels::One(s) => Some(s),
            Levels::Each(_) => {
                return Err(Error::InvalidOption(message!(
                    "a file of {} takes one {}",
                    option("pairs"),
                    option("s")
                )));
            }
        };
        if !self.sources.is_empty() || !self.targets.is_empty() {
            return Err(Error::InvalidOption(message!(
                "give sources and targets, or {}, but not both",
                option("pairs")
            )));
        }
        pairs::stream(answerer, path, s, self.on_unknown, &mut reply.sink)
    }
}

impl Question for Query {
    fn columns(&self) -> Vec<Column> {
        let mut columns = vec![
            Column::names("source", self.kind.source()),
            Column::names("target", self.kind.target()),
            Column::integer(if self.max_s { "max_s" } else { "s" }),
        ];
        if self.max_s {
            return columns;
        }
        columns.extend(self.hyped.then_some(Column::number("real")));
        columns.extend(["lower", "upper", "estimate"].map(Column::number));
        columns
    }

    fn needs(&self) -> Needs {
        let s = self.highest_s();
        // Any line may ask for any s.
        #[cfg(feature = "build")]
        let s = s.filter(|_| self.pairs.is_none());
        let lowest = if let Levels::One(s) = self.s { s } else { 1 };
        Needs {
            levels: s.map(|highest| lowest..=highest),
            estimates: !(self.exact || self.max_s || self.time.respect_time) || self.hyped,
        }
    }

    #[cfg(feature = "build")]
    fn files(&self) -> Vec<&std::path::Path> {
        self.pairs.as_deref().into_iter().collect()
    }

    fn answer(&self, oracle: &Oracle, reply: &mut Reply) -> Result<()> {
        let answerer = self.answerer(oracle, reply.progress)?;
        if oracle.info().options.labels_only && !self.labels_only {
            reply.note(message!(
                "near pairs are often overestimated: this oracle was built with {}, so it cannot look around them",
                setting("labels_only", true)
            ));
        }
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
            let names_at = |index| {
                let [source, target] = self.positions(pairs.start + index);
                Ok([self.sources.name(oracle, source)?, self.targets.name(oracle, target)?])
            };
            answerer.add_rows(&self.look_up(&answerer, pairs.clone())?, names_at, batch)
        })
    }
}
