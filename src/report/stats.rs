//! The components and distances of each level, summed up.

use serde::Deserialize;

use super::level_set::LevelSet;
use super::question::{Needs, Question, Reply};
use super::ranking::precision;
use super::windows::Windows;
use crate::analysis::{LevelStats, Method, Precision};
use crate::base::error::Result;
use crate::base::message::message;
use crate::base::time::{Time, Window};
use crate::oracle::Oracle;
use crate::report::output::Column;
use crate::report::plot::{self, Panel};

const SUMMARY: [Column; 19] = [
    Column::integer("s"),
    Column::integer("hyperedges"),
    Column::integer("components"),
    Column::integer("largest"),
    Column::integer("connected_pairs"),
    Column::number("mean_distance"),
    Column::integer("median"),
    Column::integer("p90"),
    Column::integer("diameter_lower"),
    Column::integer("diameter_upper"),
    Column::number("mean_distance_lower"),
    Column::number("mean_distance_upper"),
    Column::integer("median_lower"),
    Column::integer("median_upper"),
    Column::integer("p90_lower"),
    Column::integer("p90_upper"),
    Column::number("efficiency"),
    Column::number("efficiency_lower"),
    Column::number("efficiency_upper"),
];
const SIZES: [Column; 3] = [Column::integer("s"), Column::integer("size"), Column::integer("components")];
const DISTANCES: [Column; 4] =
    [Column::integer("s"), Column::integer("distance"), Column::integer("pairs"), Column::number("share")];

/// The components, distances and diameter at each s. [`Show`] has the columns.
///
/// See [`Oracle::stats`].
#[derive(Clone, Debug, Default, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Stats {
    /// One s, a range such as 1..50 or a list such as 1,2,5. By default it is each from 1 to s-max.
    #[cfg_attr(feature = "cli", arg(long, short))]
    pub s: Option<LevelSet>,
    /// Search from every hyperedge, in time quadratic in the size of a component.
    #[cfg_attr(feature = "cli", arg(long))]
    pub exact: bool,
    /// Sample even where it is quick to be exact.
    #[cfg_attr(feature = "cli", arg(long, conflicts_with = "exact"))]
    pub sample: bool,
    /// Which rows to give.
    #[cfg_attr(feature = "cli", arg(long, value_name = "ROWS", default_value = "summary"))]
    pub show: Show,
    /// Draw all of it too.
    #[cfg_attr(feature = "cli", arg(skip))]
    pub plot: bool,
    /// The title of the plot, in place of its own. An empty one leaves it out.
    #[cfg_attr(feature = "cli", arg(long, value_name = "TEXT", requires = "plot", help_heading = "Output"))]
    pub title: Option<String>,
    /// Draw only this one of the four charts.
    #[cfg_attr(feature = "cli", arg(long, requires = "plot", help_heading = "Output"))]
    pub panel: Option<Panel>,
    /// The windows of time to answer for, if any.
    #[cfg_attr(feature = "cli", command(flatten))]
    pub windows: Windows,
}

/// The rows of [`Stats`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Show {
    /// A row for each s
    ///
    /// `s hyperedges components largest connected_pairs mean_distance median p90 diameter_lower diameter_upper`,
    /// the intervals `mean_distance_lower mean_distance_upper median_lower median_upper p90_lower p90_upper`, and
    /// `efficiency efficiency_lower efficiency_upper`
    #[default]
    Summary,
    /// How many components have each size
    ///
    /// `s size components`
    Sizes,
    /// How many connected pairs have each distance
    ///
    /// `s distance pairs share`
    Distances,
}

impl Question for Stats {
    fn columns(&self) -> Vec<Column> {
        match self.show {
            Show::Summary => SUMMARY.into(),
            Show::Sizes => SIZES.into(),
            Show::Distances => DISTANCES.into(),
        }
    }

    fn needs(&self) -> Needs {
        Needs { levels: self.s.as_ref().and_then(LevelSet::span), estimates: false }
    }

    fn windows(&self) -> Option<&Windows> {
        Some(&self.windows)
    }

    fn answer(&self, oracle: &Oracle, reply: &mut Reply) -> Result<()> {
        let mut series = Vec::new();
        self.windows.run(self, oracle, reply, &mut |oracle, reply| {
            let stats = self.answer_once(oracle, reply)?;
            series.extend(self.plot.then_some(stats));
            Ok(())
        })?;
        if !self.plot {
            return Ok(());
        }
        let basis = basis(oracle, series.iter().flatten());
        let figure = match self.windows.bounds(oracle)? {
            None => plot::stats(basis, &series[0], self.panel),
            Some(bounds) => {
                let (caption, end): (_, fn(&Window) -> Time) = match self.windows.cumulative {
                    true => ("all until", |window| window.until),
                    false => ("start of the window", |window| window.since),
                };
                let ends = bounds.windows.iter().map(|window| bounds.time_type.spell(end(window)));
                plot::series(basis, caption, ends.collect(), &series, self.panel)
            }
        };
        reply.plot(figure.svg(self.title.as_deref()));
        Ok(())
    }
}

/// How the distances of some levels were found.
fn basis<'a>(oracle: &Oracle, mut levels: impl Iterator<Item = &'a LevelStats>) -> &'static str {
    match (oracle.info().options.labels_only, levels.any(|level| level.sampled_pairs > 0)) {
        (false, false) => "exact",
        (false, true) => "sampled",
        (true, false) => "estimated",
        (true, true) => "sampled and estimated",
    }
}

impl Stats {
    /// Gives the rows of one hypergraph, and returns what they came from.
    fn answer_once(&self, oracle: &Oracle, reply: &mut Reply) -> Result<Vec<LevelStats>> {
        let method = match precision(self.exact, self.sample)? {
            Precision::Auto => Method::Estimate,
            Precision::Exact => Method::Exact,
            Precision::Sampled => Method::Sample,
        };
        let levels = LevelSet::resolve(self.s.as_ref(), oracle)?;
        let stats = levels.into_iter().map(|s| oracle.stats(s, method, reply.progress));
        let stats = stats.collect::<Result<Vec<_>>>()?;
        let sampled: Vec<_> = stats.iter().filter(|level| level.sampled_pairs > 0).collect();
        let basis = basis(oracle, stats.iter());
        if !self.exact && self.show != Show::Sizes {
            reply.note(message!("distances are {basis}{}", self.sampling_error(&sampled)));
        }
        stats.iter().try_for_each(|level| self.add_rows(level, reply))?;
        Ok(stats)
    }

    /// Says at which levels pairs were drawn, and what that does to the rows.
    fn sampling_error(&self, sampled: &[&LevelStats]) -> String {
        let Some(pairs) = sampled.first().map(|level| level.sampled_pairs) else { return String::new() };
        let levels = LevelSet::from_iter(sampled.iter().map(|level| level.s));
        let error = match self.show {
            Show::Distances => {
                format!("a share has a standard error of at most {}", 0.5 / (pairs as f64).sqrt())
            }
            _ => "each interval holds with probability 95%".into(),
        };
        format!(": {pairs} pairs were drawn at s = {levels}, and {error}")
    }

    fn add_rows(&self, level: &LevelStats, reply: &mut Reply) -> Result<()> {
        let s = level.s.into();
        let (mean, median, p90) =
            (level.mean_interval(), level.quantile_interval(0.5), level.quantile_interval(0.9));
        let efficiency = level.efficiency_interval();
        match self.show {
            Show::Summary => reply.row(&[
                s,
                level.hyperedges().into(),
                level.components().into(),
                level.largest().into(),
                level.connected_pairs.into(),
                level.mean_distance.into(),
                level.quantile(0.5).into(),
                level.quantile(0.9).into(),
                level.diameter_lower.into(),
                level.diameter_upper.into(),
                (*mean.start()).into(),
                (*mean.end()).into(),
                (*median.start()).into(),
                (*median.end()).into(),
                (*p90.start()).into(),
                (*p90.end()).into(),
                level.efficiency.into(),
                (*efficiency.start()).into(),
                (*efficiency.end()).into(),
            ])?,
            Show::Sizes => {
                for &(size, count) in &level.component_sizes {
                    reply.row(&[s, size.into(), count.into()])?;
                }
            }
            Show::Distances => {
                for &(distance, share) in &level.distances {
                    let pairs = (share * level.connected_pairs as f64).round() as u64;
                    reply.row(&[s, distance.into(), pairs.into(), share.into()])?;
                }
            }
        }
        Ok(())
    }
}
