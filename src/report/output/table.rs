//! Aligned columns for people. Control characters are escaped, so that no name can steer a terminal.

use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use super::{Cell, Column, OutputFile, Type, text};
use crate::base::names::printable;

/// The rows that are held back to measure the columns. A later row can only widen them.
const MEASURED_ROWS: usize = 1000;

/// A cell wider than this pushes the rest of its own row along, and no other.
const MAX_WIDTH: usize = 60;

pub(super) struct TableWriter {
    out: OutputFile,
    columns: Vec<(Type, usize)>,
    /// The cells not yet printed, beginning with the header.
    held: Vec<String>,
    has_rows: bool,
}

impl TableWriter {
    pub(super) fn new(out: OutputFile, columns: &[Column]) -> Self {
        let held = columns.iter().map(|column| column.name.into()).collect();
        TableWriter {
            out,
            columns: columns.iter().map(|column| (column.holds, 0)).collect(),
            held,
            has_rows: false,
        }
    }

    pub(super) fn write(&mut self, cells: Vec<String>) -> io::Result<()> {
        self.held.extend(cells);
        self.has_rows = true;
        if self.held.len() < MEASURED_ROWS * self.columns.len() { Ok(()) } else { self.flush() }
    }

    pub(super) fn flush(&mut self) -> io::Result<()> {
        // The header waits for a row, so that a command that fails at once prints nothing.
        if self.has_rows { self.print() } else { Ok(()) }
    }

    pub(super) fn finish(mut self) -> io::Result<OutputFile> {
        self.print().map(|()| self.out)
    }

    fn print(&mut self) -> io::Result<()> {
        self.out.write_all(align(&mut self.columns, &self.held).as_bytes())?;
        self.held.clear();
        self.out.flush()
    }
}

/// A whole table as text, for reports that hold several.
pub(crate) fn render<'a, R: AsRef<[Cell<'a>]>>(
    columns: &[Column],
    rows: impl IntoIterator<Item = R>,
) -> String {
    let mut cells: Vec<String> = columns.iter().map(|column| column.name.into()).collect();
    rows.into_iter().for_each(|row| cells.extend(row.as_ref().iter().map(spell)));
    align(&mut columns.iter().map(|column| (column.holds, 0)).collect::<Vec<_>>(), &cells)
}

/// Widens `columns` to fit `cells`, and lays those out: names to the left, numbers to the right.
fn align(columns: &mut [(Type, usize)], cells: &[String]) -> String {
    for (at, cell) in cells.iter().enumerate() {
        let (_, width) = &mut columns[at % columns.len()];
        *width = cell.width().min(MAX_WIDTH).max(*width);
    }
    let mut lines = String::new();
    for row in cells.chunks(columns.len()) {
        let mut gap = 0;
        for (cell, &(holds, width)) in row.iter().zip(&*columns) {
            let spare = width.saturating_sub(cell.width());
            let before =
                if matches!(holds, Type::Integer | Type::Number | Type::Time(_)) { spare } else { 0 };
            if !cell.is_empty() {
                lines.extend(std::iter::repeat_n(' ', std::mem::take(&mut gap) + before));
                lines.push_str(cell);
            }
            gap += if cell.is_empty() { spare } else { spare - before } + 2;
        }
        lines.push('\n');
    }
    lines
}

pub(super) fn spell(cell: &Cell) -> String {
    match *cell {
        Cell::Text(text) => printable(text).into(),
        Cell::Numeral(name) => name.to_string(),
        Cell::Integer(value) => value.to_string(),
        Cell::Number(value) if value.fract() == 0.0 || !value.is_finite() => value.to_string(),
        Cell::Number(value) => {
            // Four significant digits, and every digit before the point.
            let decimals = (3.0 - value.abs().log10().floor()).max(0.0) as usize;
            let digits = format!("{value:.decimals$}");
            if decimals == 0 { digits } else { digits.trim_end_matches('0').trim_end_matches('.').into() }
        }
        Cell::List(names) => printable(&text::join(names)).into(),
        Cell::Time(&time, time_type) => time_type.spell(time),
        Cell::Empty => String::new(),
    }
}
