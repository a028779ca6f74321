//! An oracle as tidy tables with the user's own names. `docs/analytics.md` has their schemas.

mod tables;
mod views;

use std::io::Write;
use std::path::{Path, PathBuf};

use tables::Table;

use crate::base::error::{Error, Result};
use crate::base::message::{Message, message, option};
use crate::base::progress::Progress;
use crate::oracle::Oracle;
use crate::report::output::{Format, OutputFile, Sink};
use crate::store::files;

/// The file format of exported tables.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum ExportFormat {
    /// Parquet, compressed with zstd.
    #[default]
    Parquet,
    /// CSV, with a `'` before each name that a spreadsheet would run as a formula.
    Csv,
    /// Arrow IPC files, also known as Feather.
    #[cfg_attr(feature = "cli", value(aliases = ["ipc", "feather"]))]
    Arrow,
}

impl ExportFormat {
    fn file_name(self, table: Table) -> String {
        format!("{}.{}", table.name(), self.spelling().1)
    }

    fn spelling(self) -> (Format, &'static str) {
        match self {
            ExportFormat::Parquet => (Format::Parquet, "parquet"),
            ExportFormat::Csv => (Format::Csv, "csv"),
            ExportFormat::Arrow => (Format::Arrow, "arrow"),
        }
    }
}

impl Oracle {
    /// Writes the oracle to `folder` as tidy tables with the input's own names, and returns the files.
    ///
    /// The tables are `hyperedges`, `components`, `component_summary`, `landmarks`, `labels` and, unless
    /// the oracle has only labels, `vertices` and `incidences`. Pruned labels add `pivot_components`, and
    /// `marks` or `holders` and `holder_marks`. Beside them, `views.sql` gives DuckDB those
    /// tables and a `bounds(source, target, s)` macro. Rows are streamed, and encoded on all cores.
    ///
    /// An earlier export in `folder` is replaced once every new file is whole. No other file is overwritten.
    ///
    /// ```
    #[doc = include_str!("../../oracle/example.txt")]
    /// let tables = tempfile::tempdir().unwrap();
    /// let files = oracle.export(tables.path(), hyperdist::ExportFormat::Csv, &())?;
    /// assert!(files.contains(&tables.path().join("incidences.csv")));
    /// # Ok::<(), hyperdist::Error>(())
    /// ```
    pub fn export(
        &self,
        folder: impl AsRef<Path>,
        format: ExportFormat,
        progress: &dyn Progress,
    ) -> Result<Vec<PathBuf>> {
        let folder = folder.as_ref();
        let tables: Vec<_> = Table::ALL.into_iter().filter(|table| table.is_in(self.info())).collect();
        let names = tables.iter().map(|&table| format.file_name(table)).chain([views::FILE_NAME.into()]);
        let files: Vec<_> = names.map(|name| files::join(folder, &name)).collect();
        let earlier = claim(folder, &files)?;
        let in_use = self.in_use();
        files.iter().chain(&earlier).try_for_each(|file| in_use.check_file(file))?;
        let absolute = files::create_folder(folder)?;

        let mut written = Vec::new();
        for (&table, file) in tables.iter().zip(&files) {
            let mut sink =
                Sink::new(OutputFile::open(file, &in_use)?, format.spelling().0, &table.columns(self))?;
            table.write(self, &mut sink, progress)?;
            written.push(sink.close()?);
        }
        let sql = views::script(&absolute, format, &tables, self);
        let mut views = OutputFile::open(&files::join(folder, views::FILE_NAME), &in_use)?;
        views.write_all(sql.as_bytes()).map_err(Error::io("write", views.path()))?;
        views.flush().map_err(Error::io("write", views.path()))?;

        written.into_iter().chain([views]).try_for_each(OutputFile::commit)?;
        for stale in earlier.iter().filter(|file| !files.contains(file)) {
            files::remove(stale)?;
        }
        Ok(files)
    }
}

/// Refuses a `folder` that `files` may not be written to, and returns those of the export that it holds.
fn claim(folder: &Path, files: &[PathBuf]) -> Result<Vec<PathBuf>> {
    let refuse = |problem: Message| Err(Error::OutputRefused { path: files::shown(folder), problem });
    if let Some(url) = files::Url::parse(folder)? {
        url.check_writable()?;
    }
    if folder.is_file() {
        return refuse(message!("it is a file, and an export is a folder; choose another {}", option("out")));
    }
    if Oracle::open(folder).is_ok() {
        return refuse("it is an oracle; give the export a folder of its own".into());
    }
    let earlier = views::files_in(folder)?;
    for file in files.iter().filter(|file| !earlier.contains(file)) {
        if files::exists(file)? {
            let file = file.display();
            return refuse(message!(
                "{file} is not from an earlier export; move it, or choose another {}",
                option("out")
            ));
        }
    }
    Ok(earlier)
}
