//! `views.sql`: the exported tables and a `bounds` macro for DuckDB. Its head lists the export's files.

use std::path::{Path, PathBuf};

use super::ExportFormat;
use super::tables::Table;
use crate::base::error::Result;
use crate::base::time::TimeType;
use crate::oracle::Oracle;
use crate::report::output::{Column, Type};
use crate::store::files;

pub(super) const FILE_NAME: &str = "views.sql";

const HEAD: &str = "-- Written by hyperdist export, with: ";

/// The files of the export in `folder`, if there is one.
pub(super) fn files_in(folder: &Path) -> Result<Vec<PathBuf>> {
    // A file that cannot be read is not known to be ours.
    let head = files::start_of(&files::join(folder, FILE_NAME), 1024)?;
    let head = String::from_utf8_lossy(&head);
    let Some(list) = head.lines().next().and_then(|line| line.strip_prefix(HEAD)) else {
        return Ok(Vec::new());
    };
    let formats = [ExportFormat::Parquet, ExportFormat::Csv, ExportFormat::Arrow];
    let possible = formats.into_iter().flat_map(|format| Table::ALL.map(|table| format.file_name(table)));
    let listed = possible.filter(|name| list.split(' ').any(|file| file == name));
    Ok(listed.chain([FILE_NAME.into()]).map(|name| files::join(folder, &name)).collect())
}

/// The text of the script for an export in `folder`, which is absolute.
pub(super) fn script(folder: &Path, format: ExportFormat, tables: &[Table], oracle: &Oracle) -> String {
    let files: Vec<_> = tables.iter().map(|&table| format.file_name(table)).collect();
    let mut sql = format!("{HEAD}{}\n\n", files.join(" "));
    if format == ExportFormat::Arrow {
        sql += "-- DuckDB reads Arrow files through its host language. Register each under its table's name first:\n\
                --   db.register(file.stem, pyarrow.dataset.dataset(file, format='arrow'))\n";
    } else {
        sql += &format!(
            "-- If this folder has moved, first run: SET VARIABLE hyperdist_export = 'its new path';\n\
             CREATE OR REPLACE MACRO export_file(file) AS\n    \
             coalesce(getvariable('hyperdist_export'), '{}') || '/' || file;\n\n",
            escape(&folder.to_string_lossy())
        );
        if format == ExportFormat::Csv {
            sql += "-- Takes off the quote that keeps a spreadsheet from running a name as a formula.\n\
                    CREATE OR REPLACE MACRO unguard(name) AS regexp_replace(name, '^''(['' ]*[-=+@\\t\\r])', '\\1');\n\n";
        }
        for (&table, file) in tables.iter().zip(&files) {
            sql += &format!(
                "CREATE OR REPLACE VIEW {} AS {};\n",
                table.name(),
                select(&table.columns(oracle), format, file)
            );
        }
    }
    for table in Table::ALL.into_iter().filter(|table| table.is_of_pivots() && !tables.contains(table)) {
        sql += &format!(
            "CREATE OR REPLACE VIEW {} AS {};\n",
            table.name(),
            select_nothing(&table.columns(oracle))
        );
    }
    let bounds = include_str!("bounds.sql")
        .replace("{s_max}", &oracle.info().options.s_max.to_string())
        .replace("{name_type}", sql_type(&Table::Hyperedges.columns(oracle)[0]));
    sql + "\n" + &bounds
}

fn sql_type(column: &Column) -> &'static str {
    match column.holds {
        Type::Text if !column.integer_names => "VARCHAR",
        Type::Time(TimeType::Number) => "DOUBLE",
        Type::Time(TimeType::Date) => "DATE",
        Type::Time(TimeType::Timestamp | TimeType::Nanoseconds) => "TIMESTAMPTZ",
        _ => "BIGINT",
    }
}

/// Spells each column, with commas between them.
fn list(columns: &[Column], spell: fn(&Column) -> String) -> String {
    columns.iter().map(spell).collect::<Vec<_>>().join(", ")
}

/// The columns of a table that has no file.
fn select_nothing(columns: &[Column]) -> String {
    let nulls = list(columns, |column| format!("NULL::{} AS {}", sql_type(column), column.name));
    format!("SELECT {nulls} WHERE false")
}

fn select(columns: &[Column], format: ExportFormat, file: &str) -> String {
    if format == ExportFormat::Parquet {
        return format!("FROM read_parquet(export_file('{file}'), hive_partitioning = false)");
    }
    let names = list(columns, |column| match sql_type(column) {
        "VARCHAR" => format!("unguard(t.{0}) AS {0}", column.name),
        _ => format!("t.{}", column.name),
    });
    let types = list(columns, |column| format!("'{}': '{}'", column.name, sql_type(column)));
    format!(
        "\n    SELECT {names}\n    FROM read_csv(export_file('{file}'), columns = {{{types}}},\n        \
         header = true, auto_detect = false, quote = '\"', escape = '\"', new_line = '\\n',\n        \
         allow_quoted_nulls = false, hive_partitioning = false) t"
    )
}

/// A path within a string literal, with no character left that DuckDB would take for a wildcard.
fn escape(path: &str) -> String {
    path.replace('\'', "''").replace('[', "[[]").replace('*', "[*]").replace('?', "[?]")
}
