//! `hyperdist export`.

use std::path::PathBuf;
use std::sync::Arc;

use super::bar::Bar;
use super::interrupt;
use super::output::introduce;
use crate::base::error::Result;
use crate::report::Source;
use crate::report::export::ExportFormat;
use crate::store::files;

/// Write an oracle as tidy tables with your own names, for DuckDB, pandas, Polars or Spark
///
/// The tables are hyperedges, vertices, incidences, components, component_summary, landmarks and labels.
/// views.sql gives DuckDB all of them, and a bounds(source, target, s) macro. An earlier export in the
/// folder is replaced; no other file is touched.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  hyperdist export recipes.oracle --out tables
  duckdb -init tables/views.sql -c \"FROM bounds('shortbread', 'hummus', 2)\"")]
pub(super) struct Args {
    /// The folder for the tables, or its URL
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// The tables' format
    #[arg(long, value_enum, default_value_t)]
    format: ExportFormat,
    #[command(flatten)]
    source: Source,
}

impl Args {
    pub(super) fn run(self) -> Result<()> {
        let oracle = self.source.whole_oracle(Arc::new(Bar::new()))?;
        introduce(&oracle);
        let files = interrupt::guarding(&self.out, || oracle.export(&self.out, self.format, &Bar::new()))?;
        let names: Vec<_> = files.iter().filter_map(|file| file.file_name()?.to_str()).collect();
        super::note(format_args!("Wrote to {}: {}", files::shown(&self.out).display(), names.join(", ")));
        Ok(())
    }
}
