//! Exact distances from sources to everything, to given targets or within a radius.

mod in_time;
mod reach;
mod reached;

use std::ops::Range;

use arrow_array::ArrayRef;
use reach::DistanceSearch;
use reached::ReachedTargets;
use serde::Deserialize;

use super::given::Ids;
use super::kind::Kind;
use super::question::{Needs, Question, RUN, Reply};
use super::time_order::TimeOrder;
use crate::base::error::{Error, Result};
use crate::base::message::{message, option};
use crate::base::parallel;
use crate::base::progress::Progress;
use crate::oracle::{Oracle, Times};
use crate::report::output::{Batch, Cell, Column};

/// The exact distance from each source to all that it reaches. The rows are `source target s distance`.
///
/// Sources come in the order given. The targets of each come nearest first, and then in the order of their
/// ids. A source reaches itself, at distance 0. Up to 128 sources share one search.
///
/// Where walks respect time, the rows gain `arrival`: the earliest time of a last hyperedge of any such walk.
#[derive(Clone, Debug, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Distances {
    /// The hyperedges or vertices to start from.
    #[cfg_attr(feature = "cli", arg(skip))]
    pub sources: Ids,
    /// A file of further sources, one on each line; - is standard input.
    #[cfg(feature = "build")]
    #[cfg_attr(feature = "cli", arg(long = "sources", value_name = "FILE"))]
    pub sources_file: Option<std::path::PathBuf>,
    /// The fewest vertices that each step must share.
    #[cfg_attr(feature = "cli", arg(long, short))]
    pub s: u32,
    /// What the sources and the targets are.
    #[cfg_attr(feature = "cli", arg(long, default_value = "edge"))]
    pub kind: Kind,
    /// Only these targets. The search ends once it has found them all.
    #[cfg_attr(feature = "cli", arg(skip))]
    pub targets: Option<Ids>,
    /// Only the targets in this file, one on each line, after any that are given.
    #[cfg(feature = "build")]
    #[cfg_attr(feature = "cli", arg(long = "targets", value_name = "FILE"))]
    pub targets_file: Option<std::path::PathBuf>,
    /// Only the targets at this distance or less.
    #[cfg_attr(feature = "cli", arg(long, value_name = "D"))]
    pub within: Option<u32>,
    /// Whether walks go forward in time.
    #[cfg_attr(feature = "cli", command(flatten))]
    pub time: TimeOrder,
}

/// Distances as a dense matrix, with a row for each source and a column for each target.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Matrix {
    /// Row after row. A target that is not reached has infinity.
    pub values: Vec<f64>,
    /// The number of sources.
    pub rows: usize,
    /// The number of targets.
    pub columns: usize,
    /// The name of each column's target: 64-bit integers where the input had integers, and else strings.
    pub targets: ArrayRef,
}

impl Distances {
    /// From hyperedges to all hyperedges.
    pub fn new(sources: impl Into<Ids>, s: u32) -> Distances {
        Distances {
            sources: sources.into(),
            #[cfg(feature = "build")]
            sources_file: None,
            s,
            kind: Kind::Edge,
            targets: None,
            #[cfg(feature = "build")]
            targets_file: None,
            within: None,
            time: TimeOrder::default(),
        }
    }

    /// The same distances as a matrix, for clustering and embedding.
    ///
    /// Its columns are the targets as they were given, or else all hyperedges or vertices in the order of their ids.
    pub fn matrix(&self, oracle: &Oracle, progress: &dyn Progress) -> Result<Matrix> {
        let (sources, chosen) = self.look_up(oracle)?;
        let kind = self.kind.target();
        let search = DistanceSearch::new(oracle, self, chosen.as_deref())?;
        let targets = chosen.unwrap_or_else(|| (0..kind.count(oracle)).collect());
        let (rows, columns) = (sources.len(), targets.len());
        let mut values = room_for(rows, columns)?;

        // A target that is given twice is written to its last column, and copied from there.
        let mut column_of = vec![0; kind.count(oracle) as usize];
        for (column, &target) in targets.iter().enumerate() {
            column_of[target as usize] = column;
        }
        let is_copy = |&column: &usize| column_of[targets[column] as usize] != column;
        let copies: Vec<usize> = (0..columns).filter(is_copy).collect();
        search.run(&sources, progress, &mut |reached| {
            let start = values.len();
            values.resize(start + reached.len() * columns, f64::INFINITY);
            parallel::map(values[start..].chunks_mut(columns.max(1)).zip(reached), |(row, reached)| {
                for (target, distance) in reached.entries(0..reached.len()) {
                    row[column_of[target as usize]] = distance.into();
                }
                for &column in &copies {
                    row[column] = row[column_of[targets[column] as usize]];
                }
            });
            Ok(())
        })?;
        let targets = kind.names(oracle, targets.iter().map(|&id| id as usize))?;
        Ok(Matrix { values, rows, columns, targets })
    }

    /// The ids of the sources, and those of the targets if they were chosen.
    fn look_up(&self, oracle: &Oracle) -> Result<(Vec<u32>, Option<Vec<u32>>)> {
        oracle.require_incidences("exact distances")?;
        oracle.check_level(self.s)?;
        let sources = self.sources.find_all(oracle, self.kind.source())?;
        let targets =
            self.targets.as_ref().map(|ids| ids.find_all(oracle, self.kind.target())).transpose()?;
        #[cfg(feature = "build")]
        let (sources, targets) = {
            let read = |path: &Option<std::path::PathBuf>, kind| {
                path.as_deref().map(|path| super::id_file::read(path, oracle, kind)).transpose()
            };
            let more_sources = read(&self.sources_file, self.kind.source())?.unwrap_or_default();
            let more_targets = read(&self.targets_file, self.kind.target())?;
            let targets =
                targets.into_iter().chain(more_targets).reduce(|given, read| [given, read].concat());
            ([sources, more_sources].concat(), targets)
        };
        Ok((sources, targets))
    }

    /// Adds some `rows` of those that the searches of `reached` give together. `ends` has where each one's end.
    fn rows(
        &self,
        oracle: &Oracle,
        times: Option<&Times>,
        reached: &[ReachedTargets],
        ends: &[usize],
        rows: Range<usize>,
        batch: &mut Batch,
    ) -> Result<()> {
        let first = ends.partition_point(|&end| end <= rows.start);
        for (reached, &end) in reached.iter().zip(ends).skip(first) {
            let start = end - reached.len();
            if start >= rows.end {
                break;
            }
            let source = self.kind.source().name(oracle, reached.source)?;
            let positions = rows.start.max(start) - start..rows.end.min(end) - start;
            for ((target, distance), position) in reached.entries(positions.clone()).zip(positions) {
                let name = self.kind.target().name(oracle, target)?;
                let arrival = times
                    .zip(reached.last_hyperedge(position))
                    .map_or(Cell::Empty, |(times, last)| times.cell(last));
                let cells = [source.cell(), name.cell(), self.s.into(), distance.into(), arrival];
                batch.row(&cells[..4 + usize::from(times.is_some())]);
            }
        }
        Ok(())
    }
}

impl Default for Distances {
    fn default() -> Distances {
        Distances::new(Ids::default(), 1)
    }
}

impl Question for Distances {
    fn columns(&self) -> Vec<Column> {
        vec![
            Column::names("source", self.kind.source()),
            Column::names("target", self.kind.target()),
            Column::integer("s"),
            Column::number("distance"),
        ]
    }

    fn time_column(&self) -> Option<&'static str> {
        self.time.respect_time.then_some("arrival")
    }

    fn needs(&self) -> Needs {
        Needs { levels: Some(self.s..=self.s), estimates: false }
    }

    #[cfg(feature = "build")]
    fn files(&self) -> Vec<&std::path::Path> {
        [&self.sources_file, &self.targets_file].into_iter().filter_map(Option::as_deref).collect()
    }

    fn answer(&self, oracle: &Oracle, reply: &mut Reply) -> Result<()> {
        let (sources, targets) = self.look_up(oracle)?;
        let search = DistanceSearch::new(oracle, self, targets.as_deref())?;
        let times = search.timed.as_ref().map(|level| level.times);
        let progress = reply.progress;
        search.run(&sources, progress, &mut |reached| {
            let mut count = 0;
            let mut ends = Vec::with_capacity(reached.len());
            for one in reached {
                count += one.len();
                ends.push(count);
            }
            reply.sink.fill_runs(count, RUN, &|rows, batch| {
                progress.check()?;
                self.rows(oracle, times, reached, &ends, rows, batch)
            })
        })
    }
}

/// An empty vector that can hold a matrix.
fn room_for(rows: usize, columns: usize) -> Result<Vec<f64>> {
    let mut values = Vec::new();
    values.try_reserve_exact(rows.saturating_mul(columns)).map_err(|_| {
        let gibibytes = rows as f64 * columns as f64 * size_of::<f64>() as f64 / f64::from(1 << 30);
        Error::OutOfMemory(message!(
            "a matrix of {rows} sources and {columns} targets takes {gibibytes:.1} GiB; \
             ask for fewer, or for rows with {}",
            option("within")
        ))
    })?;
    Ok(values)
}
