//! Text that is, or may be, a table: its header, and which columns hold what.

use super::grid::Grid;
use super::header::{self, Header, Numbering, word_and_number};
use super::{Delimited, Text, ask_header};
use crate::base::ambiguity::{Alternative, Problem};
use crate::input::choice::{self, Choice, Field};
use crate::input::columns;
use crate::input::dialect::Dialect;
use crate::input::options::InputOptions;
use crate::input::sample::LOOKED_AT;
use crate::input::table::Table;

impl Text<'_> {
    /// The options or the folders say that it is a table, but no line has known names.
    pub(super) fn told_table(&self, grid: &Grid) -> Result<Delimited, Problem> {
        let Text { sample, options, .. } = *self;
        if let Some(header) = Header::in_comment(sample, grid.separator).filter(|_| options.header.is_none())
        {
            return self.table(grid, Some(header));
        }
        let first = &grid.rows[0].cells;
        let is_in_folders = |name: &&String| self.file.partition.iter().any(|(key, _)| key == *name);
        let has_names = options.column_names().any(|name| !is_in_folders(&name))
            || matches!(&first[..], [name] if columns::is_usual(name))
            || Numbering::of(grid).is_some();
        // pandas numbers the columns from 0, and nothing tells that from a row of numbers.
        let counts_columns = self.is_spreadsheet()
            && first.len() > 1
            && first.iter().zip(0..).all(|(name, at)| word_and_number(name) == (String::new(), Some(at)))
            && grid.rows.len() > 2
            && grid.column(0).skip(1).all(|cell| cell != "0");
        let has_header = match options.header {
            Some(has_header) => has_header,
            None if has_names => true,
            None if !counts_columns && header::looks_like_one(&grid.rows) == Some(false) => false,
            None => return Err(ask_header(sample)),
        };
        self.table(
            grid,
            sample.rows().next().filter(|_| has_header).map(|line| Header::new(line, grid.separator)),
        )
    }

    /// A table with this header, or with none.
    pub(super) fn table(&self, grid: &Grid, header: Option<Header>) -> Result<Delimited, Problem> {
        let Text { file, sample, options, .. } = *self;
        let separator = header.as_ref().map_or(grid.separator, |header| header.separator);
        let line = header.as_ref().map(|header| header.line);
        let skip = line.unwrap_or(sample.skip);
        let rows = if line.is_some() { LOOKED_AT } else { usize::MAX };
        let mut fields = self.fields(header, &Grid::split(sample, separator, skip, rows));
        let width = fields.len();
        let mut folders = Vec::new();
        for (key, value) in &file.partition {
            if fields.iter().all(|field| field.name != *key) {
                fields.push(Field { name: key.clone(), is_folder: true, ..Field::default() });
                folders.push(value.clone().unwrap_or_default());
            }
        }
        // To call it a table and no more is to say that the first two columns are those of a table of incidences.
        let is_told_no_more = self.format.is_some() || width == 2 && options.list_separator.is_some();
        let in_order = InputOptions {
            edge_column: vec!["1".into()],
            vertex_column: vec!["2".into()],
            ..options.clone()
        };
        let choice = match Choice::new(&fields, true, options) {
            Err(_) if is_told_no_more && !options.calls_for_table() => Choice::new(&fields, true, &in_order)?,
            choice => choice?,
        };
        Ok(Delimited::Table(Box::new(Table {
            kind: None,
            dialect: Dialect::detect(sample, separator, width, line),
            comments: sample.comments,
            choice,
            header: line,
            may_repeat_header: line.is_some() && !file.is_exact,
            skip,
            width: fields.len(),
            folders,
            weighted: sample
                .lines
                .iter()
                .any(|line| line.is_comment && line.text.contains(" Directed graph")),
        })))
    }

    /// The columns of the rows in `body`. Without a header, their positions are their names.
    fn fields(&self, header: Option<Header>, body: &Grid) -> Vec<Field> {
        let names = match header {
            Some(header) if header.lacks_index(self.sample) => [vec![String::new()], header.names].concat(),
            Some(header) => header.names,
            None => {
                let widest = body.rows.iter().map(|row| row.width).max().unwrap_or(0);
                let width = body.even_width().map_or(body.longest(), |(width, _)| width);
                let width = if width > 2 && body.has_one_width() { widest } else { width };
                (1..=width).map(|position| position.to_string()).collect()
            }
        };
        let field = |(at, name): (usize, String)| {
            let cells: Vec<_> = body.column(at).cloned().collect();
            // An index that only counts the rows names nothing: each shard starts it again.
            let counts_rows = || cells.iter().zip(0u64..).all(|(cell, row)| cell.parse() == Ok(row));
            let is_index = at == 0 && columns::is_unnamed_index(&name) && !counts_rows();
            Field { name, is_index, cells, ..Field::default() }
        };
        names.into_iter().enumerate().map(field).collect()
    }

    /// The table of another shard, if this one has its header or none.
    pub(super) fn like_sibling(&self, grid: &Grid) -> Option<Table> {
        let (Some(Delimited::Table(table)), None) = (self.sibling, self.options.header) else { return None };
        if table.dialect.syntax.separator != grid.separator || grid.longest() > table.width {
            return None;
        }
        let first = &grid.rows[0];
        let header =
            (first.cells == table.choice.names[..table.width - table.folders.len()]).then_some(first.line);
        let skip = header.unwrap_or(self.sample.skip);
        (header.is_some() || header::looks_like_one(&grid.rows) != Some(true)).then(|| Table {
            header,
            skip,
            ..Table::clone(table)
        })
    }

    /// Rows that may be a table or hyperedges, below so many rows of `title`. It is a question, unless a comment
    /// gives two columns one name, as in `# Gene 1<tab>Gene 2`.
    pub(super) fn unknown_table(&self, grid: &Grid, title: usize) -> Result<Delimited, Problem> {
        let Text { sample, options, .. } = *self;
        let (first, rows) = (&grid.rows[title], &grid.rows[title..]);
        let header = match Header::in_comment(sample, grid.separator) {
            Some(header) if word_and_number(&header.names[0]).0 == word_and_number(&header.names[1]).0 => {
                let ends = InputOptions { vertex_column: vec!["1".into(), "2".into()], ..options.clone() };
                return Text { options: &ends, ..*self }.table(grid, Some(header));
            }
            Some(header) => Some(header),
            None => {
                let may_be_header =
                    Numbering::of(grid).is_some() || header::looks_like_one(rows) == Some(true);
                let header =
                    Header { line: first.line, separator: grid.separator, names: first.cells.clone() };
                options.header.unwrap_or(may_be_header).then_some(header)
            }
        };
        let has_header_row = header.as_ref().is_some_and(|header| header.line == first.line);
        let body = Grid::split(sample, grid.separator, first.line - u64::from(!has_header_row), LOOKED_AT);
        let fields = self.fields(header, &body);

        let mut problem = choice::ask(&fields, &[], &[]);
        if title > 0 {
            let skip_title = |alternative: Alternative| alternative.with("skip_lines", first.line - 1);
            problem.alternatives = problem.alternatives.into_iter().map(skip_title).collect();
        }
        let lines = Alternative::new("each line is a hyperedge").with("input_format", "hg");
        if self.format.is_some() || title > 0 {
            problem.alternatives.push(lines.with("header", false));
        } else if fields.len() > 2 && !body.mixes_numbers_and_words() || problem.alternatives.is_empty() {
            let named =
                Alternative::new("each line is a name and its vertices").with("input_format", "named");
            let below_header = |one: Alternative| if has_header_row { one.with("header", true) } else { one };
            problem.alternatives.extend([lines, named].map(below_header));
        }
        Err(problem)
    }
}
