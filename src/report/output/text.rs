//! TSV, CSV and JSON, from which our readers get every name back. CSV guards those that would run as formulas.

use std::borrow::Cow;
use std::io::{self, Write};

use super::{Cell, Column, Format, OutputFile};
use crate::base::spelling::{EXACT_HEADING, EXACT_KEY, GUARD, TIMED_HIF_START, needs_guard};

/// What stands before the incidences of a HIF file.
const HIF_START: &str = "{\"network-type\":\"undirected\",\"incidences\":[";
/// What HIF calls the hyperedge and the vertex of an incidence. A time is one of its attributes.
const HIF_KEYS: [&str; 3] = ["edge", "node", "attrs\":{\"time"];

/// Puts a header or brackets around rows that [`row`] has encoded.
pub(super) struct TextWriter {
    pub(super) out: OutputFile,
    /// Waits for the first row, so that a command that fails at once prints nothing.
    header: Option<Vec<u8>>,
    /// What closes the rows, if they are a JSON array.
    brackets: Option<&'static str>,
    format: Format,
    is_exact: bool,
}

impl TextWriter {
    pub(super) fn new(out: OutputFile, format: Format, columns: &[Column]) -> Self {
        let (header, brackets) = match format {
            Format::Json => ("[".into(), Some("]\n")),
            Format::Hif => (if columns.len() > 2 { TIMED_HIF_START } else { HIF_START }.into(), Some("]}\n")),
            Format::Tsv | Format::Csv => {
                let names: Vec<_> = columns.iter().map(|column| Cell::Text(column.name)).collect();
                let mut header = Vec::new();
                row(&mut header, format, columns, &names);
                (header, None)
            }
            _ => (Vec::new(), None),
        };
        TextWriter { out, header: Some(header), brackets, format, is_exact: false }
    }

    /// Whether a build would take the rows for text that people have typed, and tidy their names.
    pub(super) fn is_read_as_text(&self) -> bool {
        matches!(self.format, Format::Tsv | Format::Csv | Format::Json | Format::Jsonl)
    }

    /// Marks a table of incidences, before its first row, as one whose names are to be read as they are.
    pub(super) fn mark_exact(&mut self) {
        self.is_exact = true;
    }

    pub(super) fn write(&mut self, mut rows: &[u8]) -> io::Result<()> {
        if let Some(header) = self.header.take() {
            // Every row of an array is encoded with the comma before it, which the first must lose.
            rows = &rows[usize::from(self.brackets.is_some())..];
            if self.is_exact {
                let (plain, marked) = match self.format {
                    Format::Tsv | Format::Csv => ("vertex", EXACT_HEADING),
                    _ => (",\"vertex\":", EXACT_KEY),
                };
                let start = [&header, rows].concat();
                return self
                    .out
                    .write_all(String::from_utf8_lossy(&start).replacen(plain, marked, 1).as_bytes());
            }
            self.out.write_all(&header)?;
        }
        self.out.write_all(rows)
    }

    pub(super) fn finish(mut self) -> io::Result<OutputFile> {
        self.out.write_all(self.header.as_deref().unwrap_or_default())?;
        if let Some(brackets) = self.brackets {
            let line_break = if self.header.is_some() { "" } else { "\n" };
            write!(self.out, "{line_break}{brackets}")?;
        }
        Ok(self.out)
    }
}

/// Appends one row.
#[inline]
pub(super) fn row(out: &mut Vec<u8>, format: Format, columns: &[Column], cells: &[Cell]) {
    let separator = match format {
        Format::Json | Format::Jsonl | Format::Hif => return object(out, format, columns, cells),
        Format::Csv => b',',
        Format::Hyped => b' ',
        _ => b'\t',
    };
    for cell in cells {
        match *cell {
            Cell::Text(text) => field(out, text, separator),
            Cell::Numeral(name) => out.extend_from_slice(itoa::Buffer::new().format(name).as_bytes()),
            Cell::Integer(value) => integer(out, value),
            Cell::Number(value) => number(out, value),
            Cell::Time(&time, time_type) => out.extend_from_slice(time_type.spell(time).as_bytes()),
            Cell::List([]) | Cell::Empty => {}
            Cell::List(names) => field(out, &join(names), separator),
        }
        out.push(separator);
    }
    out.pop();
    out.push(b'\n');
}

fn object(out: &mut Vec<u8>, format: Format, columns: &[Column], cells: &[Cell]) {
    out.extend_from_slice(if format == Format::Jsonl { b"{" } else { b",\n{" });
    for (at, (column, cell)) in columns.iter().zip(cells).enumerate() {
        let key = if format == Format::Hif { HIF_KEYS[at] } else { column.name };
        let is_number = format == Format::Hif && column.integer_names;
        out.push(b'"');
        out.extend_from_slice(key.as_bytes());
        out.extend_from_slice(b"\":");
        match *cell {
            Cell::Text(text) => name(out, text, is_number),
            Cell::Numeral(value) => name(out, itoa::Buffer::new().format(value), is_number),
            Cell::List(names) => serde_json::to_writer(&mut *out, names).expect("memory takes any string"),
            Cell::Integer(value) => integer(out, value),
            Cell::Number(value) if value.is_finite() => number(out, value),
            Cell::Number(_) | Cell::Empty => out.extend_from_slice(b"null"),
            Cell::Time(&time, time_type) if time_type.is_date() => name(out, &time_type.spell(time), false),
            Cell::Time(time, _) => out.extend_from_slice(time.to_decimal().as_bytes()),
        }
        if format == Format::Hif && at == 2 {
            out.push(b'}');
        }
        out.push(b',');
    }
    out.pop();
    out.extend_from_slice(if format == Format::Jsonl { b"}\n" } else { b"}" });
}

/// Appends text as a JSON string, or as the number that it spells.
fn name(out: &mut Vec<u8>, text: &str, is_number: bool) {
    match is_number.then(|| text.parse::<i64>()) {
        Some(Ok(integer)) => serde_json::to_writer(out, &integer),
        _ => serde_json::to_writer(out, text),
    }
    .expect("memory takes any string");
}

#[inline]
fn integer(out: &mut Vec<u8>, value: u64) {
    match value {
        0..10 => out.push(b'0' + value as u8),
        _ => out.extend_from_slice(itoa::Buffer::new().format(value).as_bytes()),
    }
}

/// The shortest digits that read back as `value`, with no decimal point if it is whole.
#[inline]
fn number(out: &mut Vec<u8>, value: f64) {
    if f64::from(value as u32) == value {
        integer(out, value as u64);
    } else if value == f64::INFINITY {
        out.extend_from_slice(b"inf");
    } else if (1e-4..1e9).contains(&value) {
        // The same digits as `Display` gives in this range, several times as fast.
        serde_json::to_writer(out, &value).expect("memory takes any number");
    } else {
        write!(out, "{value}").expect("memory takes any number");
    }
}

/// Appends a name, in quotes only where a reader could otherwise take it for something else.
#[inline]
fn field(out: &mut Vec<u8>, text: &str, separator: u8) {
    // Every byte that can matter to any of the formats lies below `0`, or from `;` to `@`.
    let plain = |byte: u8| (byte >= b'0') & !(b';'..=b'@').contains(&byte);
    if text.bytes().fold(!text.is_empty(), |all, byte| all & plain(byte) & byte.is_ascii()) {
        return out.extend_from_slice(text.as_bytes());
    }
    let csv = separator == b',';
    // Spreadsheets in much of the world split at semicolons, which would start a cell in mid-name.
    let special = |byte| {
        byte == separator || matches!(byte, b'\n' | b'\r' | 0) || csv && matches!(byte, b'"' | b';' | b'\t')
    };
    // Readers drop the spaces around a field, and a byte-order mark before it.
    let is_padded = text.trim().len() < text.len() || text.starts_with('\u{feff}');
    let opens_quote = text.starts_with('"') || text.matches('"').count() % 2 == 1;
    let guard = if csv && needs_guard(text) { GUARD } else { "" };
    if text.is_empty() || is_padded || opens_quote || text.bytes().any(special) {
        write!(out, "\"{guard}{}\"", text.replace('"', "\"\"")).expect("memory takes any string");
    } else {
        out.extend_from_slice(guard.as_bytes());
        out.extend_from_slice(text.as_bytes());
    }
}

/// A list of names as one CSV record, so that it can be taken apart whatever they hold.
pub(super) fn join(names: &[Cow<str>]) -> String {
    let quoted = names.iter().map(|name| match name.contains([',', '"', '\n', '\r']) || name.is_empty() {
        true => format!("\"{}\"", name.replace('"', "\"\"")).into(),
        false => Cow::from(&**name),
    });
    quoted.collect::<Vec<_>>().join(",")
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn spell(format: Format, cells: &[Cell]) -> String {
        let mut out = Vec::new();
        row(&mut out, format, &[], cells);
        String::from_utf8(out).unwrap()
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(0), ..Default::default() })]

        #[test]
        fn a_number_reads_back_and_has_a_point_only_if_it_needs_one(digits in 0u32.., scale in -12..4) {
            let value = f64::from(digits) * 10f64.powi(scale);
            let text = spell(Format::Tsv, &[value.into()]);
            prop_assert_eq!(text.trim_end().parse(), Ok(value));
            prop_assert_eq!(text.contains(['.', 'e']), value.fract() != 0.0);
        }

        #[test]
        fn a_name_reads_back_and_never_opens_a_formula_in_csv(name in "[-=+@' \t\r\n\",;1aé]{0,4}") {
            let read = |format, delimiter| {
                let text = spell(format, &[Cell::Text(&name), 1u32.into()]);
                let mut reader = csv::ReaderBuilder::new();
                let mut rows = reader.has_headers(false).delimiter(delimiter).from_reader(text.as_bytes());
                rows.records().next().unwrap().unwrap()[0].to_owned()
            };
            prop_assert_eq!(&read(Format::Tsv, b'\t'), &name);
            let cell = read(Format::Csv, b',');
            let opens = |text: &str| text.starts_with(['=', '+', '-', '@', '\t', '\r']);
            prop_assert!(!opens(&cell) || cell.parse::<i64>().is_ok_and(|number| number < 0));
            prop_assert_eq!(crate::base::spelling::without_guard(&cell), &name);
        }
    }
}
