//! Closeness, harmonic closeness and eccentricity.

use serde::Deserialize;

#[cfg(feature = "cli")]
use super::flags::{PRECISION, at_least_one, share};
use super::kind::{ItemId, ItemKind};
use super::level_set::LevelSet;
use super::means::Means;
use super::question::{Needs, Question, Reply};
use super::ranking::{BasisNotes, normalized, precision};
use super::time_order::TimeOrder;
use super::windows::Windows;
use crate::analysis::{Centrality, Measure, Ranked, Ranking, SmallLeader};
use crate::base::error::{Error, Result};
use crate::base::message::{message, option, setting};
use crate::base::progress::Progress;
use crate::oracle::{Oracle, Wait};
use crate::report::output::Column;

/// How near each hyperedge or vertex is to the rest of its s-component. The rows are
/// `id s closeness mean_distance harmonic eccentricity_lower eccentricity_upper`, or with `mean` they are
/// `id closeness harmonic`. Where walks respect time they are `id s reach harmonic`, or `id reach harmonic`, and a top is
/// ranked by `harmonic`.
///
/// See [`Oracle::rank_closeness`]. A note says how the values were found.
#[derive(Clone, Debug, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Closeness {
    /// One s, a range such as 1..50 or a list such as 1,2,5. By default it is each from 1 to s-max.
    #[cfg_attr(feature = "cli", arg(long, short))]
    pub s: Option<LevelSet>,
    /// What to measure.
    #[cfg_attr(feature = "cli", arg(long, default_value = "edge"))]
    pub kind: ItemKind,
    /// Only so many rows at each s, the most central first, with exact values; or so many of the means.
    #[cfg_attr(feature = "cli", arg(long, value_name = "N", value_parser = at_least_one))]
    pub top: Option<usize>,
    /// The column that the top is ranked by.
    #[cfg_attr(
        feature = "cli",
        arg(long, value_name = "COLUMN", default_value = "closeness", requires = "top")
    )]
    pub by: Measure,
    /// Only the largest component at each s.
    #[cfg_attr(feature = "cli", arg(long))]
    pub largest: bool,
    /// Only the components of at least so many hyperedges.
    #[cfg_attr(feature = "cli", arg(long, value_name = "N", default_value = "1"))]
    pub min_component: u32,
    /// Divide harmonic by n - 1, for the n hyperedges that have at least s vertices.
    #[cfg_attr(feature = "cli", arg(long))]
    pub normalize: bool,
    /// One row for each id: the mean of its normalised values over the s asked for, with 0 where it has none.
    #[cfg_attr(feature = "cli", arg(long))]
    pub mean: bool,
    /// Search from every hyperedge, in time quadratic in the size of a component.
    #[cfg_attr(feature = "cli", arg(long, help_heading = PRECISION))]
    pub exact: bool,
    /// Sample even where it is quick to be exact.
    #[cfg_attr(feature = "cli", arg(long, conflicts_with = "exact", help_heading = PRECISION))]
    pub sample: bool,
    /// The mean relative error of closeness at which a sample may stop, such as 0.01 for 1%.
    #[cfg_attr(feature = "cli", arg(long, value_parser = share, default_value_t = Ranking::default().error, help_heading = PRECISION))]
    pub error: f64,
    /// The seed of the sample, in place of the oracle's.
    #[cfg_attr(feature = "cli", arg(long, help_heading = PRECISION))]
    pub seed: Option<u64>,
    /// The windows of time to answer for, if any.
    #[cfg_attr(feature = "cli", command(flatten))]
    pub windows: Windows,
    /// Whether walks go forward in time.
    #[cfg_attr(feature = "cli", command(flatten))]
    pub time: TimeOrder,
}

impl Default for Closeness {
    fn default() -> Self {
        let Ranking { error, seed, top, by, largest, min_component, .. } = Ranking::default();
        let (s, kind) = (None, ItemKind::Edge);
        Closeness {
            s,
            kind,
            top,
            by,
            normalize: false,
            mean: false,
            exact: false,
            sample: false,
            error,
            seed,
            largest,
            min_component,
            windows: Windows::default(),
            time: TimeOrder::default(),
        }
    }
}

impl Question for Closeness {
    fn columns(&self) -> Vec<Column> {
        let (id, s) = (Column::names("id", self.kind), Column::integer("s"));
        let [closeness, harmonic] = ["closeness", "harmonic"].map(Column::number);
        match (self.time.respect_time, self.mean) {
            (true, true) => vec![id, Column::number("reach"), harmonic],
            (true, false) => vec![id, s, Column::integer("reach"), harmonic],
            (false, true) => vec![id, closeness, harmonic],
            (false, false) => {
                let [lower, upper] = ["eccentricity_lower", "eccentricity_upper"].map(Column::integer);
                vec![id, s, closeness, Column::number("mean_distance"), harmonic, lower, upper]
            }
        }
    }

    fn needs(&self) -> Needs {
        Needs { levels: self.s.as_ref().and_then(LevelSet::span), estimates: false }
    }

    fn windows(&self) -> Option<&Windows> {
        Some(&self.windows)
    }

    fn answer(&self, oracle: &Oracle, reply: &mut Reply) -> Result<()> {
        self.windows.run(self, oracle, reply, &mut |oracle, reply| match (self.time.wait(oracle)?, self.kind)
        {
            (Some(wait), _) => self.answer_in_time(wait, oracle, reply),
            (None, ItemKind::Edge) => self.answer_by(Oracle::rank_closeness, oracle, reply),
            (None, ItemKind::Vertex) => self.answer_by(Oracle::rank_vertex_closeness, oracle, reply),
        })
    }
}

/// [`Oracle::rank_closeness`], or the same for vertices.
type Rank<Id> = fn(&Oracle, u32, &Ranking, &dyn Progress) -> Result<Ranked<Centrality<Id>>>;

impl Closeness {
    fn ranking(&self) -> Result<Ranking> {
        let Closeness { error, seed, by, largest, min_component, .. } = *self;
        let precision = precision(self.exact, self.sample)?;
        let top = self.top.filter(|_| !self.mean);
        Ok(Ranking { precision, error, seed, top, by, largest, min_component, ..Ranking::default() })
    }

    fn answer_in_time(&self, wait: Wait, oracle: &Oracle, reply: &mut Reply) -> Result<()> {
        if self.sample {
            let problem =
                message!("choose one of {} and {}", setting("respect_time", true), setting("sample", true));
            return Err(Error::InvalidOption(problem));
        }
        let (ranking, levels) = (self.ranking()?, LevelSet::resolve(self.s.as_ref(), oracle)?);
        let mut means = self.mean.then(|| Means::new(oracle, self.kind, levels.len()));
        for s in levels {
            let mut rows =
                oracle.timed_closeness(s, wait, self.kind == ItemKind::Vertex, &ranking, reply.progress)?;
            if self.normalize || self.mean {
                let others = oracle.hyperedges_at(s)?.saturating_sub(1) as f64;
                rows.iter_mut().for_each(|row| row.harmonic = normalized(row.harmonic, others));
            }
            match &mut means {
                Some(means) => {
                    rows.iter().for_each(|row| means.add(row.id, [row.reach as f64, row.harmonic]))
                }
                None => reply.fill(rows.len(), |index, batch| {
                    let row = rows[index];
                    batch.row(&[
                        self.kind.name(oracle, row.id)?.cell(),
                        s.into(),
                        row.reach.into(),
                        row.harmonic.into(),
                    ]);
                    Ok(())
                })?,
            }
        }
        means.map_or(Ok(()), |means| means.give(oracle, self.top, &[1], reply))
    }

    fn answer_by<Id: ItemId>(&self, rank: Rank<Id>, oracle: &Oracle, reply: &mut Reply) -> Result<()> {
        let ranking = self.ranking()?;
        let levels = LevelSet::resolve(self.s.as_ref(), oracle)?;
        let mut means = self.mean.then(|| Means::new(oracle, self.kind, levels.len()));
        let mut notes = BasisNotes::new("closeness", &ranking);
        let mut first_small_leader = None;
        for s in levels {
            let mut ranked = rank(oracle, s, &ranking, reply.progress)?;
            notes.add(s, &ranked);
            first_small_leader = first_small_leader.or(ranked.small_leader.map(|leader| (s, leader)));
            if self.normalize || self.mean {
                let others = oracle.hyperedges_at(s)?.saturating_sub(1) as f64;
                ranked.rows.iter_mut().for_each(|row| row.harmonic = normalized(row.harmonic, others));
            }
            match &mut means {
                Some(means) => {
                    ranked.rows.iter().for_each(|row| means.add(row.id.id(), [row.closeness, row.harmonic]))
                }
                None => add_rows(oracle, s, &ranked.rows, reply)?,
            }
        }
        if let Some(means) = means {
            let columns: &[usize] = if self.by == Measure::Closeness { &[0, 1] } else { &[1] };
            means.give(oracle, self.top, columns, reply)?;
        }
        notes.give(reply);
        if let Some((s, SmallLeader { component, largest })) = first_small_leader {
            reply.note(message!(
                "at s = {s} the first row is in a component of only {component} hyperedges, where everything \
                 is near, while the largest has {largest}; try {}, {} or \
                 {}",
                setting("largest", true),
                option("min_component"),
                setting("by", "harmonic")
            ));
        }
        Ok(())
    }
}

fn add_rows<Id: ItemId>(oracle: &Oracle, s: u32, rows: &[Centrality<Id>], reply: &mut Reply) -> Result<()> {
    reply.fill(rows.len(), |index, batch| {
        let row = &rows[index];
        batch.row(&[
            Id::KIND.name(oracle, row.id.id())?.cell(),
            s.into(),
            row.closeness.into(),
            row.mean_distance.into(),
            row.harmonic.into(),
            row.eccentricity_lower.into(),
            row.eccentricity_upper.into(),
        ]);
        Ok(())
    })
}
