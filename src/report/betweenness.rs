//! Betweenness.

use serde::Deserialize;

#[cfg(feature = "cli")]
use super::flags::{PRECISION, at_least_one, share};
use super::kind::ItemKind;
use super::level_set::LevelSet;
use super::means::Means;
use super::question::{Needs, Question, Reply};
use super::ranking::{BasisNotes, normalized, precision};
use super::windows::Windows;
use crate::analysis::{self, Basis, Ranking};
use crate::base::error::Result;
use crate::base::message::{message, option};
use crate::oracle::Oracle;
use crate::report::output::Column;

/// How many shortest s-walks pass through each hyperedge.
///
/// The rows are `id s betweenness betweenness_lower betweenness_upper`, or with `mean` they are `id betweenness`.
/// See [`Oracle::betweenness`]. A note says how the values were found.
#[derive(Clone, Debug, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Betweenness {
    /// One s, a range such as 1..50 or a list such as 1,2,5. By default it is each from 1 to s-max.
    #[cfg_attr(feature = "cli", arg(long, short))]
    pub s: Option<LevelSet>,
    /// Only so many rows at each s, the highest first; or so many of the means.
    #[cfg_attr(feature = "cli", arg(long, value_name = "N", value_parser = at_least_one))]
    pub top: Option<usize>,
    /// Only the largest component at each s.
    #[cfg_attr(feature = "cli", arg(long))]
    pub largest: bool,
    /// Only the components of at least so many hyperedges.
    #[cfg_attr(feature = "cli", arg(long, value_name = "N", default_value = "1"))]
    pub min_component: u32,
    /// Divide by (n - 1)(n - 2) / 2, for the n hyperedges that have at least s vertices.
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
    /// The relative error of the top at which a sample may stop: how far its intervals reach, on average.
    #[cfg_attr(feature = "cli", arg(long, value_parser = share, default_value_t = Ranking::default().betweenness_error, help_heading = PRECISION))]
    pub error: f64,
    /// The seed of the sample, in place of the oracle's.
    #[cfg_attr(feature = "cli", arg(long, help_heading = PRECISION))]
    pub seed: Option<u64>,
    /// The windows of time to answer for, if any.
    #[cfg_attr(feature = "cli", command(flatten))]
    pub windows: Windows,
}

impl Default for Betweenness {
    fn default() -> Self {
        let Ranking { betweenness_error: error, seed, top, largest, min_component, .. } = Ranking::default();
        Betweenness {
            s: None,
            top,
            normalize: false,
            mean: false,
            exact: false,
            sample: false,
            error,
            seed,
            largest,
            min_component,
            windows: Windows::default(),
        }
    }
}

impl Question for Betweenness {
    fn columns(&self) -> Vec<Column> {
        if self.mean {
            return vec![Column::names("id", ItemKind::Edge), Column::number("betweenness")];
        }
        vec![
            Column::names("id", ItemKind::Edge),
            Column::integer("s"),
            Column::number("betweenness"),
            Column::number("betweenness_lower"),
            Column::number("betweenness_upper"),
        ]
    }

    fn needs(&self) -> Needs {
        Needs { levels: self.s.as_ref().and_then(LevelSet::span), estimates: false }
    }

    fn windows(&self) -> Option<&Windows> {
        Some(&self.windows)
    }

    fn answer(&self, oracle: &Oracle, reply: &mut Reply) -> Result<()> {
        self.windows.run(self, oracle, reply, &mut |oracle, reply| self.answer_once(oracle, reply))
    }
}

impl Betweenness {
    fn answer_once(&self, oracle: &Oracle, reply: &mut Reply) -> Result<()> {
        let Betweenness { error: betweenness_error, seed, largest, min_component, .. } = *self;
        let top = self.top.filter(|_| !self.mean);
        let precision = precision(self.exact, self.sample)?;
        let ranking =
            Ranking { precision, betweenness_error, seed, top, largest, min_component, ..Ranking::default() };
        let mut notes = BasisNotes::new("betweenness", &ranking);
        let mut is_rough = false;
        let levels = LevelSet::resolve(self.s.as_ref(), oracle)?;
        let mut means = self.mean.then(|| Means::new(oracle, ItemKind::Edge, levels.len()));
        for s in levels {
            let mut ranked = oracle.betweenness(s, &ranking, reply.progress)?;
            notes.add(s, &ranked);
            is_rough |=
                matches!(ranked.basis, Basis::SampledPaths { error, .. } if error > betweenness_error);
            if self.normalize || self.mean {
                normalize(&mut ranked.rows, oracle.hyperedges_at(s)?);
            }
            match &mut means {
                Some(means) => ranked.rows.iter().for_each(|row| means.add(row.id.0, [row.betweenness])),
                None => add_rows(oracle, s, &ranked.rows, reply)?,
            }
        }
        if let Some(means) = means {
            means.give(oracle, self.top, &[0], reply)?;
        }
        notes.give(reply);
        if is_rough && self.mean {
            reply
                .note(message!("sampling stopped at a limit of work; a lower {} raises it", option("error")));
        } else if is_rough {
            reply.note(message!(
                "sampling stopped at a limit of work; with {} it goes on until the top is precise",
                option("top")
            ));
        }
        Ok(())
    }
}

/// Divides by the pairs that a hyperedge could lie between, at a level of so many `hyperedges`.
fn normalize(rows: &mut [analysis::Betweenness], hyperedges: u64) {
    let pairs = (hyperedges.saturating_sub(1) * hyperedges.saturating_sub(2) / 2) as f64;
    for row in rows {
        for value in [&mut row.betweenness, &mut row.betweenness_lower, &mut row.betweenness_upper] {
            *value = normalized(*value, pairs);
        }
    }
}

fn add_rows(oracle: &Oracle, s: u32, rows: &[analysis::Betweenness], reply: &mut Reply) -> Result<()> {
    reply.fill(rows.len(), |index, batch| {
        let row = &rows[index];
        batch.row(&[
            ItemKind::Edge.name(oracle, row.id.0)?.cell(),
            s.into(),
            row.betweenness.into(),
            row.betweenness_lower.into(),
            row.betweenness_upper.into(),
        ]);
        Ok(())
    })
}
