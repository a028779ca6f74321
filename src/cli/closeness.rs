//! `hyperdist closeness`.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::ValueEnum;

use super::args::{OutputArgs, levels};
use super::bar::Bar;
use super::item::{Item, ItemKind};
use crate::analysis::{Centrality, Method};
use crate::error::Result;
use crate::oracle::Oracle;
use crate::output::{Cell, Column};
use crate::progress::Progress;

const COLUMNS: [Column; 7] = [
    Column::text("id"),
    Column::integer("s"),
    Column::number("closeness"),
    Column::number("mean_distance"),
    Column::number("harmonic"),
    Column::integer("eccentricity_lower"),
    Column::integer("eccentricity_upper"),
];

/// Measure how central each hyperedge or vertex is
///
/// mean_distance is the mean s-distance to the rest of the s-component, closeness is its reciprocal, and
/// harmonic is the sum of the reciprocals of those distances. All are 0 for a hyperedge alone in its
/// component. A vertex takes, in each column, the maximum over its hyperedges.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  hyperdist closeness papers.oracle --s 2 --out closeness.parquet
  hyperdist closeness papers.oracle --s 1 --kind vertex --top 10 --by harmonic")]
pub(super) struct Args {
    /// The oracle's folder
    oracle: PathBuf,
    /// Only this s [default: each from 1 to s-max]
    #[arg(long, short)]
    s: Option<u32>,
    /// What to measure
    #[arg(long, default_value = "edge")]
    kind: ItemKind,
    /// Only the N most central at each s, the highest first
    #[arg(long, value_name = "N")]
    top: Option<NonZeroUsize>,
    /// The column that --top ranks by
    #[arg(long, value_name = "COLUMN", default_value = "closeness", requires = "top")]
    by: Measure,
    /// Search from every hyperedge, in time quadratic in the size of a component
    #[arg(long)]
    exact: bool,
    #[command(flatten)]
    output: OutputArgs,
}

#[derive(Clone, Copy, ValueEnum)]
enum Measure {
    /// Highest in small components, where everything is near
    Closeness,
    /// Highest for what is near to much
    Harmonic,
}

/// [`Oracle::closeness`] or [`Oracle::vertex_closeness`].
type Call<Id> = fn(&Oracle, u32, Method, &dyn Progress) -> Result<Vec<Centrality<Id>>>;

impl Args {
    pub(super) fn run(self) -> Result<()> {
        match self.kind {
            ItemKind::Edge => self.print(Oracle::closeness),
            ItemKind::Vertex => self.print(Oracle::vertex_closeness),
        }
    }

    fn print<Id: Item>(&self, closeness: Call<Id>) -> Result<()> {
        let oracle = Oracle::open(&self.oracle)?;
        let method = if self.exact { Method::Exact } else { Method::Estimate };
        let mut sink = self.output.open(&COLUMNS)?;
        for s in levels(&oracle, self.s)? {
            let mut rows = closeness(&oracle, s, method, &Bar::new())?;
            self.keep_top(&mut rows);
            sink.fill(rows.len(), |index, batch| {
                let row = &rows[index];
                batch.row(&[
                    Cell::Text(&row.id.name(&oracle)?),
                    s.into(),
                    row.closeness.into(),
                    row.mean_distance.into(),
                    row.harmonic.into(),
                    row.eccentricity_lower.into(),
                    row.eccentricity_upper.into(),
                ]);
                Ok(())
            })?;
        }
        sink.finish()
    }

    /// Ties go to the higher harmonic closeness, then to the earlier id.
    fn keep_top<Id: Item>(&self, rows: &mut Vec<Centrality<Id>>) {
        let Some(top) = self.top.map(NonZeroUsize::get) else { return };
        let measure = |row: &Centrality<Id>| match self.by {
            Measure::Closeness => row.closeness,
            Measure::Harmonic => row.harmonic,
        };
        let order = |a: &Centrality<Id>, b: &Centrality<Id>| {
            measure(b).total_cmp(&measure(a)).then(b.harmonic.total_cmp(&a.harmonic)).then(a.id.cmp(&b.id))
        };
        if top < rows.len() {
            rows.select_nth_unstable_by(top, order);
            rows.truncate(top);
        }
        rows.sort_unstable_by(order);
    }
}
