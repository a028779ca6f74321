//! What delimited text is: a hyperedge a line, with or without its name, a table or a matrix.
//!
//! A reading is sure if the options, the folders above, a header with known names, another shard of the same folder
//! or the extension settle it, or if the rows have a shape that only one format has. Anything else is a question.
//! What the rows look like can raise a question, but never answers one.

mod grid;
mod header;
mod lines;
mod tables;

use self::grid::{Grid, Row};
pub(super) use self::header::Header;
use self::header::Numbering;
use super::columns;
use super::file::InputFile;
use super::hg::Hg;
use super::lists::ListSyntax;
use super::matrix::{self, Matrix};
use super::named::{Head, Named};
use super::options::{InputFormat, InputOptions};
use super::sample::{Sample, excerpt};
use super::table::Table;
use crate::base::ambiguity::Problem;
use crate::base::message::{message, option};
use crate::input::text::Separator;

/// So many rows of one length are no longer taken for hyperedges that are of one size by chance.
const MANY_ROWS: usize = 20;

#[derive(Clone)]
pub(super) enum Delimited {
    Hg(Hg),
    Named(Named),
    Table(Box<Table>),
    Matrix(Matrix),
}

/// A file of delimited text, and all that there is to go by.
pub(super) struct Text<'a> {
    pub(super) file: &'a InputFile,
    pub(super) sample: &'a Sample,
    pub(super) options: &'a InputOptions,
    /// The format that the options or the extension fix.
    pub(super) format: Option<InputFormat>,
    /// The layout of another file of the same folder and extension.
    pub(super) sibling: Option<&'a Delimited>,
}

impl Text<'_> {
    pub(super) fn layout(&self) -> Result<Delimited, Problem> {
        let Text { sample, options, .. } = *self;
        let grid = Grid::new(sample);
        let is_by_extension = options.input_format.is_none();
        match self.format {
            Some(InputFormat::Hg) if !is_by_extension || grid.rows.is_empty() => return self.hg(&grid, None),
            Some(InputFormat::Hg) if options.calls_for_table() => {}
            Some(InputFormat::Hg) => return self.hg_by_extension(&grid),
            Some(InputFormat::Matrix) => return Ok(Delimited::Matrix(self.matrix(&grid)?)),
            Some(InputFormat::Named) => {
                let head = Head::detect(sample).or(Head::colon_in_all(sample));
                return self.named(head.unwrap_or(Head::Field(grid.separator)), self.told_header());
            }
            _ if grid.rows.is_empty() => {
                return Err(
                    message!("it starts with too many comments; give {}", option("input_format")).into()
                );
            }
            _ => {}
        }
        let known_header = Header::by_names(sample, options);
        if let Some(grid) = self.part_of_table(&grid).filter(|_| known_header.is_none()) {
            return self.told_table(&grid);
        }
        let splits_cells = ListSyntax::of(options).is_some();
        let is_open = self.format.is_none() && !options.calls_for_table();
        if is_open
            && !splits_cells
            && let Some(layout) = self.by_shape(&grid, known_header.is_some())?
        {
            return Ok(layout);
        }
        if known_header.is_some() {
            return self.table(&grid, known_header);
        }
        if let Some(table) = self.like_sibling(&grid) {
            return Ok(Delimited::Table(Box::new(table)));
        }
        let is_list_separator = ListSyntax::of(options).is_some_and(|lists| lists.splits_at(grid.separator));
        if !is_open || splits_cells && (grid.longest() == 1 || grid.has_one_width() && !is_list_separator) {
            return self.told_table(&grid);
        }
        match self.title_above_table(&grid) {
            Some(title) if !matches!(self.sibling, Some(Delimited::Hg(_))) => {
                self.unknown_table(&grid, title)
            }
            _ => self.hg(&grid, None),
        }
    }

    /// `.hg` says less than the option does: such a file may yet be a table with a header.
    fn hg_by_extension(&self, grid: &Grid) -> Result<Delimited, Problem> {
        if self.options.header.is_some() || !grid.has_one_width() {
            return self.hg(grid, None);
        }
        let first = self.sample.rows().next().map(|line| Header::new(line, grid.separator));
        match first.filter(|header| header.known_columns(self.options) > 1) {
            Some(header) => self.table(grid, Some(header)),
            None if heads_columns(grid, true) => self.unknown_table(grid, 0),
            None => self.hg(grid, None),
        }
    }

    /// The layouts that show in the rows themselves: a matrix, numbered columns, and names before a mark.
    fn by_shape(&self, grid: &Grid, has_known_header: bool) -> Result<Option<Delimited>, Problem> {
        // A short shard of a table may hold only 0 and 1.
        if !matches!(self.sibling, Some(Delimited::Table(_) | Delimited::Hg(_))) {
            let matrix = self.matrix(grid)?;
            if matrix.is_evident && matrix.says_its_sides {
                return Ok(Some(Delimited::Matrix(matrix)));
            }
            if matrix.is_evident
                || !has_known_header && matrix::is_mostly_bits(grid.rows.iter().map(|row| &row.cells))
            {
                return Err(matrix.ask());
            }
        }
        let header = Some(grid.rows[0].line);
        match Numbering::of(grid).filter(|_| self.options.header != Some(false)) {
            Some(numbering) if !numbering.is_made_up || self.rows_are_lists(grid, numbering.has_ids) => {
                let named = || self.named(Head::Field(grid.separator), header);
                if numbering.has_ids { named() } else { self.hg(grid, header) }.map(Some)
            }
            _ if has_known_header => Ok(None),
            Some(_) => self.unknown_table(grid, 0).map(Some),
            None if self.sample.separator.is_some() && self.is_spreadsheet() => Ok(None),
            None => Head::detect(self.sample).map(|head| self.named(head, self.told_header())).transpose(),
        }
    }

    /// Whether the rows below a made-up header are lists of one sort of thing, filled up with empty cells.
    fn rows_are_lists(&self, grid: &Grid, has_ids: bool) -> bool {
        let without_id =
            |row: &Row| Row { cells: row.cells.iter().skip(has_ids.into()).cloned().collect(), ..*row };
        let body = Grid { rows: grid.rows[1..].iter().map(without_id).collect(), ..*grid };
        let ends_early = |row: &&Row| row.cells.len() < body.longest();
        let is_ragged =
            !body.has_gaps() && 4 * body.rows.iter().filter(ends_early).count() >= body.rows.len();
        let has_words = body.column(0).any(|cell| cell.parse::<f64>().is_err());
        body.longest() > 2
            && !body.mixes_numbers_and_words()
            && (is_ragged || has_words && body.columns_share_names())
    }

    /// If the rows may be a table: the number of rows above it.
    fn title_above_table(&self, grid: &Grid) -> Option<usize> {
        let has_columns = !grid.separator.merges() && grid.has_one_width();
        let has_header =
            self.options.header.map_or_else(|| heads_columns(grid, false), |is_so| is_so && has_columns);
        let Some((width, title)) = grid.even_width() else {
            return (has_header || has_columns && grid.has_gaps()).then_some(0);
        };
        // A few rows of plain text may be hyperedges of one size, unless their columns hold different things.
        let is_plain_text = !self.is_spreadsheet() && grid.separator != Separator::DoubleColon;
        let has_fractions = (0..width).any(|at| grid.column(at).any(|cell| lines::is_fraction(cell)));
        let columns_are_alike = !has_fractions
            && !grid.mixes_numbers_and_words()
            && (grid.rows.len() < 4 || grid.columns_share_names());
        let are_hyperedges = width > 2 && is_plain_text && grid.rows.len() < MANY_ROWS && columns_are_alike;
        (has_header || !are_hyperedges).then_some(title)
    }

    /// The rows, if the file lacks a column that its folders stand for, as in `edge=e1/part-0.csv`.
    fn part_of_table(&self, grid: &Grid) -> Option<Grid> {
        let partition = &self.file.partition;
        let has_one_column = grid.rows[0].cells.len() == 1 && (grid.longest() == 1 || self.is_spreadsheet());
        let separator = match grid.separator {
            Separator::Space if self.sample.separator.is_none() => Separator::Tab,
            other => other,
        };
        let is_part =
            !partition.is_empty() && (has_one_column || columns::wants_folders(partition, self.options));
        is_part.then(|| Grid::split(self.sample, separator, 0, usize::MAX))
    }

    fn matrix(&self, grid: &Grid) -> Result<Matrix, Problem> {
        let rows = grid.rows.iter().map(|row| &row.cells[..]).collect();
        Matrix::new(self.sample, grid.separator, rows, self.options)
    }

    fn is_spreadsheet(&self) -> bool {
        let name = self.file.name();
        self.file.sheet.is_some()
            || [".csv", ".tsv", ".tab"].iter().any(|extension| name.ends_with(extension))
    }
}

/// Whether the first row may be the header of a table that has no known names. A file that `is_hg` by its extension
/// must show more of that.
fn heads_columns(grid: &Grid, is_hg: bool) -> bool {
    let Some((first, below @ [_, _, ..])) = grid.rows.split_first() else { return false };
    let comes_again =
        below.iter().flat_map(|row| &row.cells).any(|cell| !cell.is_empty() && first.cells.contains(cell));
    let looks_like_one = header::looks_like_one(&grid.rows);
    if first.cells.len() < 2 || comes_again || looks_like_one == Some(false) {
        return false;
    }
    let is_above_codes =
        !header::has_digit(&first.cells[0]) && grid.column(0).skip(1).all(|cell| header::has_digit(cell));
    let as_wide = below.iter().filter(|row| row.width == first.width).count();
    match (grid.separator.merges(), is_hg) {
        (true, true) => is_above_codes,
        // The last column of such a table may hold spaces.
        (true, false) => is_above_codes && below.iter().all(|row| row.width >= first.width),
        (false, true) => looks_like_one == Some(true),
        (false, false) => first.cells.len() == grid.longest() && 2 * as_wide > below.len(),
    }
}

fn ask_header(sample: &Sample) -> Problem {
    let answers = [("the first line is no data", true), ("the first line is data", false)];
    let first = sample.rows().next();
    let cause = format!("{} may be a header or a title, or data", excerpt(first.map_or("", |row| &row.text)));
    Problem::ask_for("header", cause, answers).on_line(first.map(|row| row.number))
}
