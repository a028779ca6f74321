//! Text that is to be read as a table: its header, and which columns hold what.

use super::evidence::{Delimited, Evidence};
use super::grid::Grid;
use super::header::{self, Header};
use super::wide::Numbering;
use crate::error::Result;
use crate::input::columns::{self, Columns};
use crate::input::dialect::Dialect;
use crate::input::sample::{Line, excerpt, is_number};
use crate::input::separators::leading_mark;
use crate::input::table::Table;
use crate::text::Separator;
use crate::text::fields::header_key;

/// The columns of a table, before any is chosen.
struct Outline {
    header: Option<u64>,
    separator: Separator,
    /// Those of the header and of the folders, or none.
    names: Vec<String>,
    /// The fields in a row of the file.
    width: usize,
    /// The values of the columns that follow those, which folders stand for.
    folders: Vec<String>,
}

impl Evidence<'_> {
    /// The last comment above the rows, if it has a name for each column, as in SNAP and BioSNAP.
    pub(super) fn commented_header(&self, grid: &Grid) -> Option<Header> {
        let line = self.sample.lines.iter().take_while(|line| line.is_comment).last()?;
        let header = Header::new(line, grid.separator);
        (grid.separator == Separator::Tab && header.names.len() > 1 && header.fits(self.sample, true))
            .then_some(header)
    }

    /// The options say that it is a table, but no line has known names.
    pub(super) fn told_table(&self, grid: &Grid, warnings: &mut Vec<String>) -> Result<Delimited> {
        let options = self.options;
        let row = self.sample.rows().next().expect("the grid has rows");
        let header = match self.commented_header(grid).filter(|_| options.header.is_none()) {
            Some(header) => Some(header),
            None => {
                let mut wanted = [&options.edge_column, &options.vertex_column].into_iter().flatten();
                let is_sole_name = matches!(&grid.rows[0][..], [name] if columns::is_usual(name));
                let is_known = wanted.any(|column| !is_number(column)) || is_sole_name;
                self.has_header(row, &grid.rows, is_known, warnings)?
                    .then(|| Header::new(row, grid.separator))
            }
        };
        self.table(grid, header, Some(Columns::USUAL).filter(|_| !options.names_columns()), warnings)
    }

    /// Whether the first `row` of a table's `rows` is a header. `is_known` says that its names show it.
    fn has_header(
        &self,
        row: &Line,
        rows: &[Vec<String>],
        is_known: bool,
        warnings: &mut Vec<String>,
    ) -> Result<bool> {
        let is_known = is_known || Numbering::of(rows).is_some();
        if let Some(has_header) = self.options.header.or(is_known.then_some(true)) {
            return Ok(has_header);
        }
        let text = excerpt(&row.text);
        let doubt = || {
            self.file.error(
                Some(row.number),
                format!("{text} may be a header or a row; give `header = yes` or no"),
            )
        };
        let has_header = header::by_looks(rows).ok_or_else(doubt)?;
        if has_header {
            let path = self.file.path.display();
            warnings.push(format!("{path}: {text} was taken for a header; `header = no` reads it as a row"));
        }
        Ok(has_header)
    }

    /// Whether the file lacks a column that its folders stand for, as in `edge=e1/part-0.csv`.
    pub(super) fn is_partitioned(&self, grid: &Grid) -> bool {
        let partition = &self.file.partition;
        let has_one_column = grid.longest() == 1
            || self.is_spreadsheet() && grid.separator == Separator::Space && grid.rows[0].len() == 1;
        !partition.is_empty() && (has_one_column || columns::wants_folders(partition, self.options))
    }

    pub(super) fn partitioned_table(&self, warnings: &mut Vec<String>) -> Result<Delimited> {
        let Evidence { file, sample, options, .. } = *self;
        let row = sample.rows().next().expect("the grid has rows");
        let usual = if file.name().ends_with(".csv") { Separator::Comma } else { Separator::Tab };
        let separator = sample.separator.or(leading_mark(&[&row.text])).unwrap_or(usual);
        let rows: Vec<_> = sample.rows().map(|row| separator.fields(&row.text)).collect();
        let wanted = [&options.edge_column, &options.vertex_column].into_iter().flatten();
        let is_known = rows[0].iter().any(|name| columns::is_usual(name))
            || wanted
                .filter(|column| !is_number(column))
                .any(|column| columns::named(column, &rows[0]).is_some());
        let header = self.has_header(row, &rows, is_known, warnings)?.then_some(row.number);
        let mut names = match header {
            Some(_) => rows[0].clone(),
            None => (1..=separator.count(&row.text)).map(|position| position.to_string()).collect(),
        };
        let width = names.len();
        let mut folders = Vec::new();
        for (key, value) in &file.partition {
            if !names.contains(key) {
                names.push(key.clone());
                folders.push(value.clone().unwrap_or_default());
            }
        }
        self.choose(Outline { header, separator, names, width, folders }, None, warnings)
    }

    /// A table whose columns the options or the header settle, or else `fallback`.
    pub(super) fn table(
        &self,
        grid: &Grid,
        header: Option<Header>,
        fallback: Option<Columns>,
        warnings: &mut Vec<String>,
    ) -> Result<Delimited> {
        let outline = match header {
            Some(Header { line, separator, mut names }) => {
                if header::lacks_index(self.sample, line, separator, names.len()) {
                    names.insert(0, String::new());
                }
                Outline { header: Some(line), separator, width: names.len(), names, folders: Vec::new() }
            }
            None => {
                let is_chosen = self.options.names_columns() || self.options.list_separator.is_some();
                let width = grid.width.unwrap_or(if is_chosen { grid.longest() } else { 2 });
                Outline {
                    header: None,
                    separator: grid.separator,
                    names: Vec::new(),
                    width,
                    folders: Vec::new(),
                }
            }
        };
        self.choose(outline, fallback, warnings)
    }

    fn choose(
        &self,
        outline: Outline,
        fallback: Option<Columns>,
        warnings: &mut Vec<String>,
    ) -> Result<Delimited> {
        let Evidence { file, sample, options, .. } = *self;
        let skip = outline.header.unwrap_or(sample.skip);
        let dialect = Dialect::detect(sample, outline.separator, outline.width, outline.header);
        let below = sample.rows().filter(|row| row.number > skip);
        let rows: Vec<_> =
            below.map(|row| outline.separator.fields_as(dialect.syntax.quoting, &row.text)).collect();
        let columns =
            self.columns(&outline, &rows, fallback).map_err(|problem| file.error(outline.header, problem))?;
        let Outline { header, names, width, folders, .. } = outline;
        let found = columns::find(&names, width, options).unwrap_or_default();
        if folders.is_empty() && found[0].is_some() != found[1].is_some() {
            warnings.extend(columns::folders_ignored(&file.partition));
        }

        if let (Columns::Incidences { hyperedge, vertex }, None) = (columns, options.list_separator) {
            let listed = header::listed_vertices(&rows, hyperedge, vertex, names.get(vertex));
            if let Some(cell) = listed.filter(|_| options.vertex_column.is_none() && hyperedge < width) {
                return Err(self.error(format!(
                    "{} may be one vertex or a list of them; give `list_separator` (space, comma, semicolon or \
                     pipe) to split it, or `vertex_column = {}` to keep it whole",
                    excerpt(cell),
                    vertex + 1
                )));
            }
            let cells: Vec<_> = rows.iter().filter_map(|row| row.get(vertex)).map(String::as_str).collect();
            warnings.extend(columns::joined_lists(&cells, names.get(vertex).map_or("", String::as_str)));
        }
        let directed =
            sample.lines.iter().any(|line| line.is_comment && line.text.contains(" Directed graph"));
        Ok(Delimited::Table(Table {
            kind: match columns {
                Columns::Incidences { .. } => "a table of incidences",
                Columns::Pairs(..) => "a list of links",
                Columns::Lists(_) => "a table",
            },
            dialect,
            list_separator: options.list_separator,
            comments: sample.comments,
            columns,
            names,
            header,
            skip,
            width: width + folders.len(),
            folders,
            weighted: directed,
        }))
    }

    fn columns(
        &self,
        outline: &Outline,
        rows: &[Vec<String>],
        fallback: Option<Columns>,
    ) -> Result<Columns, String> {
        let options = self.options;
        let names = &outline.names;
        let width = outline.width + outline.folders.len();
        let found = columns::find(names, width, options)?;
        let is_index =
            names.first().is_some_and(|name| columns::is_unnamed_index(name)) && found[1] != Some(0);
        let counts_rows =
            rows.iter().zip(0u64..).all(|(row, at)| row.first().is_some_and(|id| id.parse() == Ok(at)));
        let index = (is_index && !counts_rows).then_some(0);
        let links = columns::ends(names).filter(|_| self.format.is_none() || found == [None; 2]);
        let complete = columns::complete(found, names, width)
            .or(links.filter(|_| !options.names_columns() && found[1].is_none()));
        if options.list_separator.is_none() {
            let indexed = || columns::complete([index.filter(|_| width == 2), found[1]], &[], 0);
            return complete.or_else(indexed).or(fallback).ok_or_else(|| columns::ask(names));
        }
        let sole = (width == 1 + usize::from(is_index)).then(|| width - 1);
        let id = || names.iter().position(|name| header_key(name) == "id").or(index);
        let (hyperedge, vertex) = match (complete.or(fallback.filter(|_| sole.is_none())), found[1].or(sole))
        {
            (Some(Columns::Incidences { hyperedge, vertex }), _) => (Some(hyperedge), vertex),
            (Some(other), _) => return Ok(other),
            (None, Some(vertex)) => (id().filter(|&id| id != vertex), vertex),
            (None, None) => return Err(columns::ask(names)),
        };
        Ok(match hyperedge.filter(|_| !options.number_rows) {
            Some(hyperedge) => Columns::Incidences { hyperedge, vertex },
            None => Columns::Lists(vertex),
        })
    }
}
