//! What delimited text is: a hyperedge a line, with or without its name, a table or a matrix.
//!
//! The evidence, strongest first: the options, the folders above, a shape that only one format has, a header with
//! known names, another shard of the same folder, rows of uneven length that look like names, and the extension.
//! Where it runs out, the error names the option that settles it.

mod evidence;
mod grid;
mod header;
mod lists;
mod looks;
mod tables;
mod wide;

pub(super) use self::evidence::{Delimited, Evidence};
use self::grid::Grid;
use self::header::Header;
use self::wide::Numbering;
use super::columns::{self, Columns};
use super::matrix::{self, Matrix};
use super::named::Head;
use super::options::InputFormat;
use super::sample::excerpt;
use super::table::Table;
use crate::error::Result;
use crate::text::Separator;

impl Evidence<'_> {
    pub(super) fn layout(&self, warnings: &mut Vec<String>) -> Result<Delimited> {
        let Evidence { sample, options, .. } = *self;
        let grid = Grid::new(sample, self.format != Some(InputFormat::Hg));
        let matrix = || Matrix::new(sample, grid.separator, &grid.rows, options);
        match self.format {
            Some(InputFormat::Hg) => return self.hg(&grid, None, warnings),
            Some(InputFormat::Matrix) => return Ok(Delimited::Matrix(matrix())),
            Some(InputFormat::Named) => return self.told_named(&grid, warnings),
            _ if grid.rows.is_empty() => {
                let advice = self.either(&grid, false);
                return Err(
                    self.error(format!("it starts with too many comments to tell its format; {advice}"))
                );
            }
            _ if self.is_partitioned(&grid) => return self.partitioned_table(warnings),
            _ => {}
        }
        let is_open = self.format.is_none() && !options.names_columns();
        let named_header = header::by_names(sample, options);
        if is_open && let Some(layout) = self.by_shape(&grid, matrix(), named_header.is_some(), warnings)? {
            return Ok(layout);
        }
        if named_header.is_some() {
            return self.table(&grid, named_header, None, warnings);
        }
        if let Some(table) = self.like_sibling(&grid) {
            return Ok(Delimited::Table(table));
        }
        self.doubt_numbers(&grid, warnings);
        let has_list_field =
            grid.width == Some(2) && Some(grid.separator) != options.list_separator || grid.longest() == 1;
        if !is_open || options.list_separator.is_some() && has_list_field {
            return self.told_table(&grid, warnings);
        }
        if let Some(problem) = looks::like_a_matrix(&grid.rows) {
            return Err(self.error(problem));
        }
        match (grid.width, self.sibling) {
            (None, _) | (_, Some(Delimited::Hg(_))) => self.hg(&grid, None, warnings),
            (Some(width), _) => self.even_rows(&grid, width, warnings),
        }
    }

    /// The layouts that show in the rows themselves: a matrix, numbered columns, and names before a mark.
    fn by_shape(
        &self,
        grid: &Grid,
        matrix: Matrix,
        has_known_header: bool,
        warnings: &mut Vec<String>,
    ) -> Result<Option<Delimited>> {
        let Evidence { sample, options, .. } = *self;
        // A short shard of a table may hold only 0 and 1.
        if !matches!(self.sibling, Some(Delimited::Table(_) | Delimited::Hg(_))) {
            if matrix.is_evident {
                warnings.extend(matrix.is_unlabelled().then(|| matrix::ORIENTATION.to_owned()));
                return Ok(Some(Delimited::Matrix(matrix)));
            }
            if !has_known_header && let Some(problem) = looks::like_a_flawed_matrix(&grid.rows) {
                return Err(self.error(problem));
            }
        }
        let first = sample.rows().next().expect("the grid has rows");
        match Numbering::of(&grid.rows)
            .filter(|_| options.header != Some(false) && options.list_separator.is_none())
        {
            Some(Numbering { holds_lists: true, has_ids: false }) => {
                self.hg(grid, Some(first.number), warnings).map(Some)
            }
            Some(Numbering { holds_lists: true, has_ids: true }) => {
                self.named(Head::Field(grid.separator), Some(first.number), warnings).map(Some)
            }
            Some(_) if has_known_header => Ok(None),
            Some(Numbering { has_ids, .. }) => {
                let format = if has_ids { "named" } else { "hg" };
                Err(self.error(format!(
                    "{}, or `input_format = {format}` and `header = yes` if each row lists the vertices of a hyperedge",
                    columns::ask(&grid.rows[0])
                )))
            }
            None if has_known_header || sample.separator.is_some() && self.is_spreadsheet() => Ok(None),
            None => {
                let header = (options.header == Some(true)).then_some(first.number);
                Head::detect(sample).map(|head| self.named(head, header, warnings)).transpose()
            }
        }
    }

    /// The table of another shard, if this one has its header or none.
    fn like_sibling(&self, grid: &Grid) -> Option<Table> {
        let (Some(Delimited::Table(table)), None) = (self.sibling, self.options.header) else { return None };
        if table.dialect.syntax.separator != grid.separator || grid.longest() > table.width {
            return None;
        }
        let first = Header::new(self.sample.rows().next()?, grid.separator);
        let header = (first.names == table.names).then_some(first.line);
        (header.is_some() || header::by_looks(&grid.rows) != Some(true)).then(|| Table {
            header,
            skip: header.unwrap_or(self.sample.skip),
            ..table.clone()
        })
    }

    /// Warns of a first row of 0, 1, 2 above other numbers, which nothing tells from data.
    fn doubt_numbers(&self, grid: &Grid, warnings: &mut Vec<String>) {
        let (first, below) = grid.rows.split_first().expect("the grid has rows");
        let is_padded = self.sample.rows().all(|row| grid.separator.count(&row.text) == first.len());
        if self.options.header.is_none()
            && self.is_spreadsheet()
            && wide::counts_from_zero(first)
            && is_padded
            && below.len() > 1
            && below.iter().all(|row| row.first() != first.first())
            && Numbering::of(&grid.rows).is_none()
        {
            warnings.push(format!(
                "{}: {} may be the header that pandas gives to columns without names, and was read as a row; \
                 `header = yes` skips it",
                self.file.path.display(),
                excerpt(&first.join(","))
            ));
        }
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
                return self.table(grid, Some(header), Some(Columns::Pairs(0, 1)), warnings);
            } else if width == 2 && !grid.shares_names() {
                warnings.push(guessed);
                return self.table(grid, Some(header), Some(Columns::USUAL), warnings);
            }
            return Err(self.file.error(Some(header.line), columns::ask(&header.names)));
        }
        let has_header = self.options.header.or(header::by_looks(&grid.rows));
        let is_table_like = width == 2 || self.is_spreadsheet();
        let has_headings = is_table_like || self.options.header.is_none() && header::heads_codes(&grid.rows);
        if grid.is_even && has_header == Some(true) && has_headings {
            let columns = columns::list(&grid.rows[0]);
            let advice = self.either(grid, true);
            return Err(self.error(format!(
                "it is not clear what its rows are{columns}; {advice}, or `skip_lines` past a title"
            )));
        }
        if width == 2 && grid.is_even && self.is_spreadsheet() && has_header.is_some() && !grid.shares_names()
        {
            warnings.push(guessed);
            return self.table(grid, None, Some(Columns::USUAL), warnings);
        }
        if is_table_like || grid.has_measures() || grid.separator == Separator::DoubleColon {
            let which = if grid.is_even { "its rows" } else { "nearly all its first rows" };
            let meanings =
                if width == 2 { "pairs of vertices or incidences" } else { "hyperedges or a table" };
            let advice = self.either(grid, false);
            return Err(
                self.error(format!("{which} have {width} columns, so they may be {meanings}; {advice}"))
            );
        }
        if grid.rows.len() >= 20 || grid.rows.len() >= 4 && grid.has_own_columns() {
            warnings.push(format!(
                "each line of {path} was read as a hyperedge, though its first lines all have {width} fields; \
                 if it is a table, give `edge_column` and `vertex_column`"
            ));
        }
        self.hg(grid, None, warnings)
    }

    /// All options that each likely meaning of the rows would need.
    fn either(&self, grid: &Grid, has_header: bool) -> String {
        let mut hg = "`input_format = hg`".to_owned();
        if grid.has_rare_separator {
            hg += &format!(" and `separator = {}`", grid.separator.name());
        }
        if has_header {
            hg += " and `header = yes`";
        }
        let body = grid.rows.get(has_header.into()..).unwrap_or_default();
        let last: Vec<_> = body.iter().filter_map(|row| row.last()).map(String::as_str).collect();
        let is_spaced = |cell: &&str| cell.contains(' ');
        let lists = match columns::joined_list(&last, "").is_some() || last.iter().any(is_spaced) {
            true => ", with `list_separator` if a field lists many",
            false => "",
        };
        let is_numeric =
            body.iter().flat_map(|row| row.iter().skip(1)).all(|cell| matrix::value(cell).is_some());
        let matrix = match grid.longest() > 2 && (body.len() < 2 || is_numeric) {
            true => ", or `input_format = matrix` if it is an incidence matrix",
            false => "",
        };
        format!(
            "give {hg} if each line is a hyperedge, or `edge_column` and `vertex_column` (each a name or a position \
             from 1) if each row puts one vertex in one hyperedge{lists}{matrix}"
        )
    }
}
