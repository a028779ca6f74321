//! Excel workbooks. One sheet is turned into tab-separated text in memory, and then read as any text table is.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::fmt::Display;
use std::io::BufReader;

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx};

use super::file::InputFile;
use super::name::whole;
use super::ranges::{Ranges, Spool};
use super::sample::excerpt;
use crate::base::ambiguity::{Alternative, Problem};
use crate::base::error::Result;
use crate::base::limits::MAX_SHEET;
use crate::base::panics::catch_panic;

/// What a cell costs in memory beside its text.
const CELL_BYTES: usize = 64;

/// How many cells of each sheet are searched for a header.
const LOOKED_AT_CELLS: usize = 5000;
/// What stands for a formula without a stored value, before the number of its row. No sheet can hold its first character.
const NO_VALUE: &str = "\u{1}formula-in-row-";

type Workbook = Xlsx<BufReader<Ranges>>;

/// The filled cells by row and column, each as a field of text.
type Cells = BTreeMap<(u32, u32), String>;

/// A sheet as text, with a line for each of its rows.
#[derive(Default)]
pub(super) struct Sheet {
    pub(super) name: String,
    pub(super) text: String,
}

/// Whether a file that starts with `head` is a zip archive laid out as a workbook.
pub(super) fn is_workbook(name: &str, head: &[u8]) -> bool {
    let holds = |part: &[u8]| memchr::memmem::find(head, part).is_some();
    head.starts_with(b"PK\x03\x04")
        && (name.ends_with(".xlsx")
            || name.ends_with(".xlsm")
            || holds(b"xl/workbook.xml")
            || holds(b"xl/worksheets/"))
}

/// The `wanted` sheet. Otherwise the one visible sheet that holds anything, or the one whose text `has_columns`.
pub(super) fn read(
    file: &InputFile,
    wanted: Option<&str>,
    has_columns: &dyn Fn(&str) -> bool,
) -> Result<Sheet> {
    let ranges = Ranges::new(file, Spool::of(file)?.as_ref())?;
    let outcome = catch_panic(|| {
        let mut workbook = Xlsx::new(BufReader::new(ranges.clone())).map_err(damaged)?;
        let Some(name) = choose(&mut workbook, wanted, has_columns)? else { return Ok(Sheet::default()) };
        let mut cells = cells(&mut workbook, &name, usize::MAX)?;
        fill_merged(&mut workbook, &name, &mut cells)?;
        Ok(Sheet { name, text: text(&cells)? })
    });
    let outcome: Result<_, Problem> = outcome.unwrap_or_else(|_| Err(damaged("it is damaged").into()));
    outcome.map_err(|problem| ranges.failure().unwrap_or_else(|| file.error(None, problem)))
}

/// Refuses a name that came from a formula without a stored value. In a column that is not read, one does no harm.
pub(super) fn require_value(name: &str) -> Result<(), String> {
    match name.split_once(NO_VALUE) {
        Some((_, row)) => Err(format!(
            "a formula in row {} has no stored value; open the workbook in a spreadsheet and save it again",
            row.split(|letter: char| !letter.is_ascii_digit()).next().unwrap_or(row)
        )),
        None => Ok(()),
    }
}

fn damaged(cause: impl Display) -> String {
    format!("it cannot be read as an Excel workbook ({cause}); save it again, or as CSV")
}

/// `None` if all sheets are empty.
fn choose(
    workbook: &mut Workbook,
    wanted: Option<&str>,
    has_columns: &dyn Fn(&str) -> bool,
) -> Result<Option<String>, Problem> {
    let sheets = workbook.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
    let sheets = sheets.filter(|sheet| wanted.is_some() || sheet.visible == SheetVisible::Visible);
    let names: Vec<_> = sheets.map(|sheet| sheet.name.clone()).collect();
    if let Some(wanted) = wanted {
        let by_position = || names.get(wanted.parse::<usize>().ok()?.checked_sub(1)?);
        let found =
            names.iter().find(|name| name.to_lowercase() == wanted.to_lowercase()).or_else(by_position);
        let missing = || format!("it has no sheet {wanted:?}, but only {names:?}");
        return Ok(Some(found.ok_or_else(missing)?.clone()));
    }
    let (mut filled, mut fitting) = (Vec::new(), Vec::new());
    for name in names {
        let start = text(&cells(workbook, &name, LOOKED_AT_CELLS)?)?;
        if !start.is_empty() {
            fitting.extend(has_columns(&start).then(|| name.clone()));
            filled.push(name);
        }
    }
    let mut candidates = if fitting.is_empty() { filled } else { fitting };
    if candidates.len() < 2 {
        return Ok(candidates.pop());
    }
    let offer =
        |name: &String| Alternative::new(format!("the data is in {}", excerpt(name))).with("sheet", &**name);
    Err(Problem::ask("several of its sheets may hold the data", candidates.iter().map(offer)))
}

/// At `most` so many of a sheet's filled cells.
fn cells(workbook: &mut Workbook, sheet: &str, most: usize) -> Result<Cells, String> {
    let mut reader = workbook.worksheet_cells_reader(sheet).map_err(damaged)?;
    let mut cells = Cells::new();
    let mut bytes = 0;
    while cells.len() < most
        && let Some(cell) = reader.next_cell_with_formula_metadata().map_err(damaged)?
    {
        let text = match (&cell.value, cell.formula) {
            (DataRef::Empty, Some(_)) => format!("{NO_VALUE}{}", u64::from(cell.pos.0) + 1).into(),
            (value, _) => spell(value),
        };
        if !text.trim().is_empty() {
            bytes += text.len() + CELL_BYTES;
            check_size(bytes)?;
            cells.insert(cell.pos, field(text.trim()));
        }
    }
    Ok(cells)
}

/// A cell that is merged over several rows shows in each, and is stored only in the first.
fn fill_merged(workbook: &mut Workbook, sheet: &str, cells: &mut Cells) -> Result<(), String> {
    let last_row = cells.last_key_value().map_or(0, |(&(row, _), _)| row);
    let mut bytes = 0;
    for region in workbook.merge_cells_by_sheet_name(sheet).map_err(damaged)? {
        let (top, column) = region.start;
        let Some(text) = cells.get(&region.start).filter(|_| region.end.1 == column).cloned() else {
            continue;
        };
        for row in top..=region.end.0.min(last_row) {
            bytes += text.len() + CELL_BYTES;
            check_size(bytes)?;
            cells.insert((row, column), text.clone());
        }
    }
    Ok(())
}

/// The cells from the first column in use to the last.
fn text(cells: &Cells) -> Result<String, String> {
    let columns = || cells.keys().map(|&(_, column)| column);
    let (first, last) = (columns().min().unwrap_or(0), columns().max().unwrap_or(0));
    let mut text = String::new();
    let mut place = None;
    for (&(row, column), cell) in cells {
        let (tabs_before, breaks, tabs) = match place {
            Some((above, left)) if above == row => (0, 0, column - left),
            Some((above, left)) => (last - left, row - above, column - first),
            None => (0, row, column - first),
        };
        for (mark, count) in [('\t', tabs_before), ('\n', breaks), ('\t', tabs)] {
            check_size(text.len().saturating_add(count as usize))?;
            text.extend(std::iter::repeat_n(mark, count as usize));
        }
        text.push_str(cell);
        place = Some((row, column));
    }
    let tabs = place.map_or(0, |(_, left)| last - left) as usize;
    check_size(text.len().saturating_add(tabs))?;
    text.extend(std::iter::repeat_n('\t', tabs));
    Ok(text)
}

fn check_size(bytes: usize) -> Result<(), String> {
    if bytes > MAX_SHEET {
        return Err(format!(
            "its sheet takes more than the limit of {} MiB; save it as CSV",
            MAX_SHEET >> 20
        ));
    }
    Ok(())
}

fn spell<'a>(cell: &'a DataRef) -> Cow<'a, str> {
    match cell {
        DataRef::Empty => "".into(),
        DataRef::SharedString(text) => (*text).into(),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => text.into(),
        DataRef::Int(number) => number.to_string().into(),
        DataRef::Float(number) => {
            whole(*number).map_or_else(|| number.to_string(), |whole| whole.to_string()).into()
        }
        DataRef::Bool(value) => if *value { "TRUE" } else { "FALSE" }.into(),
        DataRef::Error(error) => error.to_string().into(),
        DataRef::DateTime(span) if span.is_duration() => span.as_f64().to_string().into(),
        DataRef::DateTime(moment) => {
            let (year, month, day, hour, minute, second, milli) = moment.to_ymd_hms_milli();
            let text = format!("{year:04}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}");
            match milli {
                0 => text.strip_suffix(" 00:00:00").unwrap_or(&text).to_owned().into(),
                _ => format!("{text}.{milli:03}").into(),
            }
        }
    }
}

/// A cell's text, in quotes if it would be taken for more than one field, or a `#tag` for a comment.
fn field(text: &str) -> String {
    let is_tag = text.starts_with(['#', '%']) && !text[1..].starts_with(' ');
    if is_tag || text.contains(['"', '\t', '\n', '\r']) {
        return format!("\"{}\"", text.replace('"', "\"\""));
    }
    text.to_owned()
}
