//! `hyperdist export`.

use std::path::PathBuf;

use super::bar::Bar;
use super::interrupt;
use super::source::{SourceArgs, introduce};
use crate::error::Result;
use crate::export::ExportFormat;
use crate::storage;

/// Write an oracle as tidy tables with your own names, for DuckDB, pandas, Polars or Spark
///
/// The tables are hyperedges, vertices, incidences, components, component_summary, landmarks and labels.
/// views.sql gives DuckDB all of them, and a bounds(source, target, s) macro. An earlier export in the
/// folder is replaced; no other file is touched.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  hyperdist export papers.oracle --out tables
  duckdb -init tables/views.sql -c \"FROM bounds('p17', 'p42', 2)\"")]
pub(super) struct Args {
    #[command(flatten)]
    source: SourceArgs,
    /// The folder for the tables, or its URL
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// The tables' format
    #[arg(long, value_enum, default_value_t)]
    format: ExportFormat,
}

impl Args {
    pub(super) fn run(self) -> Result<()> {
        let oracle = self.source.whole_oracle()?;
        introduce(&oracle);
        let files = interrupt::guarding(&self.out, || oracle.export(&self.out, self.format, &Bar::new()))?;
        let names: Vec<_> = files.iter().filter_map(|file| file.file_name()?.to_str()).collect();
        super::note(format_args!("Wrote to {}: {}", storage::shown(&self.out).display(), names.join(", ")));
        Ok(())
    }
}
