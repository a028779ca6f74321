//! The components and distances of each level, summed up.

use serde::Deserialize;

use super::question::{Needs, Question, Reply, levels};
use crate::analysis::{self, Method};
use crate::error::Result;
use crate::oracle::Oracle;
use crate::output::Column;
use crate::plot;

const SUMMARY: [Column; 10] = [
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
];
const SIZES: [Column; 3] = [Column::integer("s"), Column::integer("size"), Column::integer("components")];
const DISTANCES: [Column; 4] =
    [Column::integer("s"), Column::integer("distance"), Column::integer("pairs"), Column::number("share")];

/// The components, distances and diameter at each s. [`Show`] has the columns.
///
/// See [`Oracle::stats`].
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Stats {
    /// Only this s. `None` is each from 1 to s-max.
    pub s: Option<u32>,
    /// Search from every hyperedge, however long it takes.
    pub exact: bool,
    /// Which rows to give.
    pub show: Show,
    /// Draw all of it too.
    pub plot: bool,
    /// What the title of the plot calls the hypergraph.
    pub name: Option<String>,
}

/// The rows of [`Stats`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Show {
    /// A row for each s
    ///
    /// `s hyperedges components largest connected_pairs mean_distance median p90 diameter_lower diameter_upper`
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
        Needs { s: self.s, estimates: false }
    }

    fn answer(&self, oracle: &Oracle, reply: &mut Reply) -> Result<()> {
        let (method, basis) = match (self.exact, oracle.info().options.labels_only) {
            (true, _) => (Method::Exact, "exact"),
            (false, false) => (Method::Estimate, "sampled"),
            (false, true) => (Method::Estimate, "sampled and estimated"),
        };
        let stats = levels(oracle, self.s)?.map(|s| oracle.stats(s, method, reply.progress));
        let stats = stats.collect::<Result<Vec<_>>>()?;
        if self.plot {
            let subject =
                self.name.as_ref().map_or("Components".into(), |name| format!("{name}: components"));
            reply.plot(plot::stats(&format!("{subject} and {basis} distances"), &stats));
        }
        if !self.exact && self.show != Show::Sizes {
            reply.note(format_args!("distances are {basis}"));
        }
        stats.iter().try_for_each(|level| self.add_rows(level, reply))
    }
}

impl Stats {
    fn add_rows(&self, level: &analysis::Stats, reply: &mut Reply) -> Result<()> {
        let s = level.s.into();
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
