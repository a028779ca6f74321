//! `hyperdist stats`.

use std::path::PathBuf;

use clap::ValueEnum;

use super::args::{OutputArgs, levels};
use super::bar::Bar;
use super::note;
use crate::analysis::{Method, Stats};
use crate::error::Result;
use crate::oracle::Oracle;
use crate::output::{Column, Destination, Sink};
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

/// Sum up the components and distances at each s
///
/// Distances are those between s-connected hyperedges, from a sample of pairs unless --exact is given.
/// Component sizes and the bounds on the diameter are always true.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  hyperdist stats papers.oracle --plot papers.svg
  hyperdist stats papers.oracle --s 2 --exact --show distances")]
pub(super) struct Args {
    /// The oracle's folder
    oracle: PathBuf,
    /// Only this s [default: each from 1 to s-max]
    #[arg(long, short)]
    s: Option<u32>,
    /// Search from every hyperedge, in time quadratic in the size of a component
    #[arg(long)]
    exact: bool,
    /// Which rows to print
    #[arg(long, value_name = "ROWS", default_value = "summary")]
    show: Show,
    /// Draw all of it in an SVG file too
    #[arg(long, value_name = "FILE.svg", value_parser = plot::svg_path)]
    plot: Option<PathBuf>,
    #[command(flatten)]
    output: OutputArgs,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Show {
    /// A row for each s
    Summary,
    /// How many components have each size
    Sizes,
    /// How many connected pairs have each distance
    Distances,
}

impl Args {
    pub(super) fn run(self) -> Result<()> {
        let oracle = Oracle::open(&self.oracle)?;
        let (method, basis) = match (self.exact, oracle.info().options.labels_only) {
            (true, _) => (Method::Exact, "exact"),
            (false, false) => (Method::Estimate, "sampled"),
            (false, true) => (Method::Estimate, "sampled and estimated"),
        };
        let mut sink = self.output.open(match self.show {
            Show::Summary => &SUMMARY,
            Show::Sizes => &SIZES,
            Show::Distances => &DISTANCES,
        })?;
        let figure = self.plot.as_deref().map(|path| Destination::open(Some(path))).transpose()?;
        let stats = levels(&oracle, self.s)?.map(|s| oracle.stats(s, method, &Bar::new()));
        let stats = stats.collect::<Result<Vec<_>>>()?;
        if let Some(figure) = figure {
            let name = self.oracle.file_name().unwrap_or(self.oracle.as_os_str()).display();
            figure.commit_text(&plot::stats(&format!("{name}: components and {basis} distances"), &stats))?;
        }
        if !self.exact && self.show != Show::Sizes {
            note(format_args!("distances are {basis}"));
        }
        stats.iter().try_for_each(|level| self.print(level, &mut sink))?;
        sink.finish()
    }

    fn print(&self, level: &Stats, sink: &mut Sink) -> Result<()> {
        let s = level.s.into();
        match self.show {
            Show::Summary => sink.row(&[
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
            ]),
            Show::Sizes => level
                .component_sizes
                .iter()
                .try_for_each(|&(size, count)| sink.row(&[s, size.into(), count.into()])),
            Show::Distances => level.distances.iter().try_for_each(|&(distance, share)| {
                let pairs = (share * level.connected_pairs as f64).round() as u64;
                sink.row(&[s, distance.into(), pairs.into(), share.into()])
            }),
        }
    }
}
