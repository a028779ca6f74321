//! Whether delimited text is a hyperedge a line or a table, and with what header and columns.
//!
//! The evidence, strongest first: the options, a header with known names, another shard of the same folder,
//! rows of uneven length, and the extension. Where it runs out, the error names the flag that settles it.

mod grid;
mod header;

use self::grid::Grid;
use self::header::Header;
use super::columns::{self, Columns};
use super::file::InputFile;
use super::hg::Hg;
use super::sample::{Sample, excerpt, is_number};
use super::table::Table;
use super::{InputFormat, InputOptions};
use crate::error::{Error, Result};
use crate::text::Separator;

const EITHER: &str = "give `input_format = hg` if each line is a hyperedge, or `edge_column` and `vertex_column` \
                      (such as 1 and 2) if each row puts one vertex in one hyperedge";

#[derive(Clone)]
pub(super) enum Delimited {
    Hg(Hg),
    Table(Table),
}

/// One file under inspection.
pub(super) struct Evidence<'a> {
    pub(super) file: &'a InputFile,
    pub(super) sample: &'a Sample,
    pub(super) options: &'a InputOptions,
    /// The format that the options or the extension fix.
    pub(super) format: Option<InputFormat>,
    /// The layout of another file of the same folder and extension.
    pub(super) sibling: Option<&'a Delimited>,
}

impl Evidence<'_> {
    pub(super) fn layout(&self, warnings: &mut Vec<String>) -> Result<Delimited> {
        let Evidence { sample, options, .. } = *self;
        let grid = Grid::new(sample);
        if self.format == Some(InputFormat::Hg) {
            return self.hg(&grid, warnings);
        }
        if grid.rows.is_empty() {
            return Err(self.error(format!("it starts with too many comments to tell its format; {EITHER}")));
        }
        if let Some(header) = header::by_names(sample, options) {
            return self.table(&grid, Some(header), None);
        }
        let first = sample.rows().next().map(|row| Header::new(row, grid.separator));
        if let (Some(Delimited::Table(table)), None) = (self.sibling, options.header)
            && (table.separator == grid.separator && grid.rows.iter().all(|row| row.len() <= table.width))
        {
            let header = first.as_ref().filter(|first| first.names == table.names).map(|first| first.line);
            if header.is_some() || header::by_looks(&grid.rows) != Some(true) {
                let skip = header.unwrap_or(sample.skip);
                return Ok(Delimited::Table(Table { header, skip, ..table.clone() }));
            }
        }
        if self.format.is_some() || options.names_columns() {
            return self.told_table(&grid, warnings);
        }
        match (grid.width, self.sibling) {
            (None, _) | (_, Some(Delimited::Hg(_))) => self.hg(&grid, warnings),
            (Some(width), _) => self.even_rows(&grid, width, warnings),
        }
    }

    fn error(&self, problem: impl ToString) -> Error {
        self.file.error(None, problem)
    }

    fn is_spreadsheet(&self) -> bool {
        [".csv", ".tsv", ".tab"].iter().any(|extension| self.file.name().ends_with(extension))
    }

    /// The last comment above the rows, if it has a name for each column, as in SNAP and BioSNAP.
    fn commented_header(&self, grid: &Grid) -> Option<Header> {
        let line = self.sample.lines.iter().take_while(|line| line.is_comment).last()?;
        let header = Header::new(line, grid.separator);
        (grid.separator == Separator::Tab && header.names.len() > 1 && header.fits(self.sample, true))
            .then_some(header)
    }

    fn hg(&self, grid: &Grid, warnings: &mut Vec<String>) -> Result<Delimited> {
        let Evidence { file, sample, options, .. } = *self;
        let first = sample.rows().next();
        let mut header = first.filter(|_| options.header == Some(true)).map(|row| row.number);
        if let (None, Some(row), Some((names, below))) = (options.header, first, grid.rows.split_first()) {
            let words = Separator::Any.fields(&row.text);
            let numbers_below =
                below.len() >= 3 && below.iter().flatten().all(|n| n.is_empty() || is_number(n));
            let stands_out = numbers_below && !words.iter().all(|word| is_number(word))
                || header::stands_apart(sample, &grid.rows)
                || !words.is_empty() && words.iter().all(|word| columns::is_usual(word))
                || self.format.is_none() && self.is_spreadsheet() && header::heads_all(&grid.rows);
            let doubt = format!("{} may be a header or a title, or the first hyperedge", excerpt(&row.text));
            if self.format.is_none() && header::is_numbered(names, below) {
                header = Some(row.number);
            } else if stands_out && self.format.is_none() {
                let flags = "give `header = yes` to skip it or `header = no` to read it, \
                             or `edge_column` and `vertex_column` if the file is a table of incidences";
                return Err(file.error(Some(row.number), format!("{doubt}; {flags}")));
            } else if stands_out {
                let place = format!("{}, line {}", file.path.display(), row.number);
                warnings.push(format!("{place}: {doubt}; it was read as one, and `header = yes` skips it"));
            }
        }
        let sibling = self.sibling.and_then(|sibling| match sibling {
            Delimited::Hg(hg) => Some(hg),
            Delimited::Table(_) => None,
        });
        Hg::detect(file, sample, header, sibling, warnings).map(Delimited::Hg)
    }

    /// Rows of one length and no known header: a table, or hyperedges that happen to be of one size.
    fn even_rows(&self, grid: &Grid, width: usize, warnings: &mut Vec<String>) -> Result<Delimited> {
        let path = self.file.path.display();
        let guessed = format!(
            "{path} does not say which column is which, so the first was read as hyperedges and the second as \
             vertices; `edge_column = 2` swaps them, and `input_format = hg` reads each row as a pair of vertices"
        );
        if let Some(header) = self.commented_header(grid).filter(|_| grid.is_even) {
            let kind =
                |at: usize| header.names[at].trim_end_matches(|c: char| !c.is_alphabetic()).to_lowercase();
            if kind(0) == kind(1) {
                return self.table(grid, Some(header), Some(Columns::Pairs(0, 1)));
            } else if width == 2 && !grid.shares_names() {
                warnings.push(guessed);
                return self.table(grid, Some(header), Some(Columns::USUAL));
            }
            return Err(self.file.error(Some(header.line), columns::ask(&header.names)));
        }
        if grid.is_even && header::is_numbered(&grid.rows[0], &grid.rows[1..]) {
            return self.hg(grid, warnings);
        }
        let has_header = self.options.header.or(header::by_looks(&grid.rows));
        if grid.is_even && has_header == Some(true) && (width == 2 || self.is_spreadsheet()) {
            let problem = format!(
                "{}, or `input_format = hg` if each line is a hyperedge, or `skip_lines` past a title",
                columns::ask(&grid.rows[0])
            );
            return Err(self.error(problem));
        }
        if width == 2 && grid.is_even && self.is_spreadsheet() && has_header.is_some() && !grid.shares_names()
        {
            warnings.push(guessed);
            return self.table(grid, None, Some(Columns::USUAL));
        }
        if width == 2 || self.is_spreadsheet() || grid.has_measures() {
            let which = if grid.is_even { "its rows" } else { "nearly all its first rows" };
            let meanings =
                if width == 2 { "pairs of vertices or incidences" } else { "hyperedges or a table" };
            return Err(
                self.error(format!("{which} have {width} columns, so they may be {meanings}; {EITHER}"))
            );
        }
        if grid.rows.len() >= 20 {
            warnings.push(format!(
                "each line of {path} was read as a hyperedge, though its first lines all have {width} fields; \
                 if it is a table, give `edge_column` and `vertex_column`"
            ));
        }
        self.hg(grid, warnings)
    }

    /// The options say that it is a table, but no line has known names.
    fn told_table(&self, grid: &Grid, warnings: &mut Vec<String>) -> Result<Delimited> {
        let Evidence { file, sample, options, .. } = *self;
        let row = sample.rows().next().expect("the grid has rows");
        let mut wanted = [&options.edge_column, &options.vertex_column].into_iter().flatten();
        let by_name = wanted.any(|column| !is_number(column)).then_some(true);
        let commented = self.commented_header(grid).filter(|_| options.header.is_none());
        let header = match options.header.or(by_name).or(header::by_looks(&grid.rows)) {
            _ if commented.is_some() => commented,
            Some(true) => Some(Header::new(row, grid.separator)),
            Some(false) => None,
            None => {
                let problem =
                    format!("{} may be a header or a row; give `header = yes` or no", excerpt(&row.text));
                return Err(file.error(Some(row.number), problem));
            }
        };
        if options.header.or(by_name).is_none()
            && header.as_ref().is_some_and(|header| header.line == row.number)
        {
            let (path, text) = (file.path.display(), excerpt(&row.text));
            warnings.push(format!("{path}: {text} was taken for a header; `header = no` reads it as a row"));
        }
        self.table(grid, header, Some(Columns::USUAL).filter(|_| !options.names_columns()))
    }

    /// A table whose columns the options or the header settle, or else `fallback`.
    fn table(&self, grid: &Grid, header: Option<Header>, fallback: Option<Columns>) -> Result<Delimited> {
        let Evidence { file, sample, options, .. } = *self;
        let (line, separator, names) = match header {
            Some(Header { line, separator, names }) => (Some(line), separator, names),
            None => (None, grid.separator, Vec::new()),
        };
        let longest = grid.rows.iter().map(Vec::len).max().unwrap_or(0);
        let width = match line {
            Some(_) => names.len(),
            None if options.names_columns() && grid.width.is_none() => longest,
            None => grid.width.unwrap_or(2),
        };
        let found = columns::find(&names, width, options).map_err(|problem| file.error(line, problem))?;
        let links = columns::ends(&names).filter(|_| self.format.is_none() || found == [None; 2]);
        let columns = columns::complete(found, &names, width)
            .or(links.filter(|_| !options.names_columns() && found[1].is_none()))
            .or(fallback)
            .ok_or_else(|| file.error(line, columns::ask(&names)))?;
        let skip = line.unwrap_or(sample.skip);
        if let (Columns::Incidences { hyperedge, vertex }, None, None) =
            (columns, options.list_separator, &options.vertex_column)
        {
            let rows: Vec<_> = sample
                .rows()
                .filter(|row| row.number > skip)
                .map(|row| separator.fields(&row.text))
                .collect();
            if let Some(cell) = header::listed_vertices(&rows, hyperedge, vertex, names.get(vertex)) {
                return Err(self.error(format!(
                    "{} may be one vertex or a list of them; give `list_separator` (space, comma, semicolon or \
                     pipe) to split it, or `vertex_column = {}` to keep it whole",
                    excerpt(cell),
                    vertex + 1
                )));
            }
        }
        let directed =
            sample.lines.iter().any(|line| line.is_comment && line.text.contains(" Directed graph"));
        Ok(Delimited::Table(Table {
            kind: if matches!(columns, Columns::Pairs(..)) {
                "a list of links"
            } else {
                "a table of incidences"
            },
            separator,
            list_separator: options.list_separator,
            comments: sample.comments,
            columns,
            names,
            header: line,
            skip,
            width,
            weighted: directed,
        }))
    }
}
