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
use crate::error::Result;
use crate::limits::MAX_SHEET;
use crate::panics::catch_panic;

/// What a cell costs in memory beside its text.
const CELL_BYTES: usize = 64;

type Workbook = Xlsx<BufReader<Ranges>>;

/// The filled cells by row and column, each as a field of text.
type Cells = BTreeMap<(u32, u32), String>;

/// A sheet as text, with a line for each of its rows.
pub(super) struct Sheet {
    pub(super) name: String,
    pub(super) text: String,
    pub(super) warning: Option<String>,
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

/// The `wanted` sheet, or else the first that is visible and holds anything.
pub(super) fn read(file: &InputFile, wanted: Option<&str>) -> Result<Sheet> {
    let ranges = Ranges::new(file, Spool::of(file)?.as_ref())?;
    let outcome =
        catch_panic(|| choose(&mut Xlsx::new(BufReader::new(ranges.clone())).map_err(damaged)?, wanted));
    let outcome = outcome.unwrap_or_else(|_| Err(damaged("it is damaged")));
    outcome.map_err(|problem| ranges.failure().unwrap_or_else(|| file.error(None, problem)))
}

fn damaged(cause: impl Display) -> String {
    format!("it cannot be read as an Excel workbook ({cause}); save it again, or as CSV")
}

fn choose(workbook: &mut Workbook, wanted: Option<&str>) -> Result<Sheet, String> {
    let sheets = workbook.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
    let sheets = sheets.filter(|sheet| wanted.is_some() || sheet.visible == SheetVisible::Visible);
    let names: Vec<_> = sheets.map(|sheet| sheet.name.clone()).collect();
    let listed =
        |names: &[&String]| names.iter().take(12).map(|name| excerpt(name)).collect::<Vec<_>>().join(", ");
    let candidates = match wanted {
        Some(wanted) => {
            let by_position = || names.get(wanted.parse::<usize>().ok()?.checked_sub(1)?);
            let found =
                names.iter().find(|name| name.to_lowercase() == wanted.to_lowercase()).or_else(by_position);
            let all: Vec<_> = names.iter().collect();
            vec![
                found.ok_or_else(|| {
                    format!("it has no sheet {wanted:?}; give `sheet` one of {}", listed(&all))
                })?,
            ]
        }
        None => {
            let mut filled = Vec::new();
            for name in &names {
                if !cells(workbook, name, 1)?.is_empty() {
                    filled.push(name);
                }
            }
            filled
        }
    };
    let Some((&name, others)) = candidates.split_first() else {
        return Ok(Sheet { name: String::new(), text: String::new(), warning: None });
    };
    let mut cells = cells(workbook, name, usize::MAX)?;
    fill_merged(workbook, name, &mut cells)?;
    let warning = (!others.is_empty()).then(|| {
        format!(
            "only the sheet {} was read, and not {}; `sheet` confirms or changes this",
            excerpt(name),
            listed(others)
        )
    });
    Ok(Sheet { name: name.clone(), text: text(&cells)?, warning })
}

/// At `most` so many of a sheet's filled cells.
fn cells(workbook: &mut Workbook, sheet: &str, most: usize) -> Result<Cells, String> {
    let mut reader = workbook.worksheet_cells_reader(sheet).map_err(damaged)?;
    let mut cells = Cells::new();
    let mut bytes = 0;
    while cells.len() < most
        && let Some(cell) = reader.next_cell().map_err(damaged)?
    {
        let text = spell(cell.get_value());
        if !text.trim().is_empty() {
            bytes += text.len() + CELL_BYTES;
            check_size(bytes)?;
            cells.insert(cell.get_position(), field(text.trim()));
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
            let (year, month, day, hour, minute, second, _) = moment.to_ymd_hms_milli();
            let text = format!("{year:04}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}");
            text.strip_suffix(" 00:00:00").unwrap_or(&text).to_owned().into()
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
