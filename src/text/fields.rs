//! From a line to its fields: separators, quotes and the spaces around them.

use serde::{Deserialize, Serialize};

use super::lines::Lines;
use crate::error::Result;
use crate::limits::MAX_COLUMNS;
use crate::names::Names;

/// How far a quoted field may run on past the end of its line, in bytes and in lines that might close it.
const MAX_RUN_ON: (usize, u32) = (1 << 20, 64);

/// What to say of a quote that does not end.
pub(crate) const UNCLOSED: &str =
    "a quote opens here and is not closed; close it, and write a quote inside a name as \"\"";

/// What stands between the fields of a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Separator {
    /// Any run of spaces and tabs.
    #[cfg_attr(feature = "cli", value(alias = " "))]
    #[serde(alias = " ")]
    Space,
    /// A tab.
    #[cfg_attr(feature = "cli", value(aliases = ["\t", "\\t"]))]
    #[serde(alias = "\t")]
    Tab,
    /// A comma.
    #[cfg_attr(feature = "cli", value(alias = ","))]
    #[serde(alias = ",")]
    Comma,
    /// A semicolon.
    #[cfg_attr(feature = "cli", value(alias = ";"))]
    #[serde(alias = ";")]
    Semicolon,
    /// A vertical bar.
    #[cfg_attr(feature = "cli", value(alias = "|"))]
    #[serde(alias = "|")]
    Pipe,
    /// Any run of spaces, tabs, commas and semicolons.
    Any,
}

/// How a line's quotes are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Quotes {
    Sound,
    /// A field goes on after its closing quote, as in `"Weird Al" Yankovic`. It was taken as it stands.
    Stray,
    /// The last field's quote is still open. That field was left out.
    Open,
}

impl Separator {
    /// Those that may stand between names with spaces, the least likely to be part of a name first.
    pub(crate) const MARKS: [Self; 3] = [Self::Tab, Self::Semicolon, Self::Comma];

    /// Its spelling after `separator`.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Space => "space",
            Self::Tab => "tab",
            Self::Comma => "comma",
            Self::Semicolon => "semicolon",
            Self::Pipe => "pipe",
            Self::Any => "any",
        }
    }

    #[inline]
    pub(crate) fn matches(self, byte: u8) -> bool {
        const TABLE: [u8; 256] = {
            let (space, any) = (1 << Separator::Space as u8, 1 << Separator::Any as u8);
            let mut table = [0; 256];
            table[b' ' as usize] = space | any;
            table[b'\t' as usize] = 1 << Separator::Tab as u8 | space | any;
            table[b',' as usize] = 1 << Separator::Comma as u8 | any;
            table[b';' as usize] = 1 << Separator::Semicolon as u8 | any;
            table[b'|' as usize] = 1 << Separator::Pipe as u8;
            table
        };
        TABLE[byte as usize] & 1 << self as u8 != 0
    }

    /// Whether a run of separators counts as one, so that no field is empty.
    #[inline]
    pub(crate) fn merges(self) -> bool {
        matches!(self, Self::Space | Self::Any)
    }

    /// Calls `field` with each field of `line`, trimmed and unquoted.
    #[inline]
    pub(crate) fn split(self, line: &str, mut field: impl FnMut(&str)) -> Quotes {
        let bytes = line.as_bytes();
        let merges = self.merges();
        let skip_padding = |mut at: usize| {
            while bytes.get(at).is_some_and(|&byte| matches!(byte, b' ' | b'\t') && !self.matches(byte)) {
                at += 1;
            }
            at
        };
        let ends_field = |at: usize| bytes.get(at).is_none_or(|&byte| self.matches(byte));
        let (mut at, mut quotes) = (0, Quotes::Sound);
        while at <= bytes.len() {
            let start = if merges { at } else { skip_padding(at) };
            at = start;
            if bytes.get(start) == Some(&b'"') {
                let Some(close) = closing_quote(bytes, start + 1) else { return Quotes::Open };
                at = skip_padding(close + 1);
                if ends_field(at) {
                    match &line[start + 1..close] {
                        inner if inner.contains('"') => field(&inner.replace("\"\"", "\"")),
                        inner => field(inner),
                    }
                    at += 1;
                    continue;
                }
                quotes = Quotes::Stray;
            }
            while !ends_field(at) {
                at += 1;
            }
            match trim(&line[start..at]) {
                "" if merges => {}
                text => field(text),
            }
            at += 1;
        }
        quotes
    }

    /// The fields of a line, without the empty ones at its end. For sniffing, not for speed.
    pub(crate) fn fields(self, line: &str) -> Vec<String> {
        let mut fields = Vec::new();
        self.split(line, |field| fields.push(field.to_owned()));
        fields.truncate(fields.iter().rposition(|field| !field.is_empty()).map_or(0, |last| last + 1));
        fields
    }

    /// The number of fields in a line, empty ones included.
    pub(crate) fn count(self, line: &str) -> usize {
        let mut count = 0;
        let quotes = self.split(line, |_| count += 1);
        count + usize::from(quotes == Quotes::Open)
    }

    /// Whether it divides a line, other than inside quotes or at the line's ends.
    pub(crate) fn divides(self, line: &str) -> bool {
        let inner = line.trim_matches(|c: char| c.is_whitespace() || c == ',' || c == ';');
        inner.split('"').step_by(2).any(|unquoted| unquoted.bytes().any(|byte| self.matches(byte)))
    }
}

/// Where the quote that ends a field is. `""` stands for a quote within it.
fn closing_quote(bytes: &[u8], mut at: usize) -> Option<usize> {
    loop {
        at += memchr::memchr(b'"', &bytes[at..])?;
        if bytes.get(at + 1) != Some(&b'"') {
            return Some(at);
        }
        at += 2;
    }
}

/// Drops white space of any script from both ends.
#[inline]
pub(crate) fn trim(text: &str) -> &str {
    match text.as_bytes() {
        [b'!'..=b'~', .., b'!'..=b'~'] | [b'!'..=b'~'] | [] => text,
        _ => text.trim(),
    }
}

/// Drops a comment from the end of a line: a `#` that stands alone, outside quotes, and what follows it.
#[inline]
pub(crate) fn without_remark(line: &str, separator: Separator) -> &str {
    let bytes = line.as_bytes();
    let start = memchr::memchr_iter(b'#', bytes).take(8).find(|&at| {
        matches!(bytes[..at].last(), Some(b' ' | b'\t'))
            && matches!(bytes.get(at + 1), None | Some(b' '))
            && !has_odd_quotes(&bytes[..at])
            && (separator.merges() || !separator.divides(&line[at..]))
    });
    &line[..start.unwrap_or(line.len())]
}

/// Whether a line leaves a quote open, or closes one that was.
pub(crate) fn has_odd_quotes(line: &[u8]) -> bool {
    memchr::memchr_iter(b'"', line).count() % 2 == 1
}

/// Splits the current line into `row`, reading on while a quoted field holds line breaks.
/// With `remarks`, a line that is separated by spaces may end in a comment.
#[inline]
pub(crate) fn read_row(
    lines: &mut Lines,
    separator: Separator,
    remarks: bool,
    row: &mut Names,
) -> Result<()> {
    let first = lines.number();
    let mut split = |text: &str| {
        row.clear();
        separator.split(text, |field| {
            if row.len() <= MAX_COLUMNS {
                row.push(field);
            }
        })
    };
    let line = lines.line();
    if split(if remarks && separator.merges() { without_remark(line, separator) } else { line })
        == Quotes::Open
    {
        let (mut joined, mut tries) = (lines.line().to_owned(), 0);
        loop {
            if joined.len() > MAX_RUN_ON.0 || tries > MAX_RUN_ON.1 || !lines.advance()? {
                return Err(lines.error_at(first, UNCLOSED));
            }
            joined.extend(["\n", lines.line()]);
            if has_odd_quotes(lines.line().as_bytes()) {
                match split(&joined) {
                    Quotes::Sound => break,
                    Quotes::Stray => return Err(lines.error_at(first, UNCLOSED)),
                    Quotes::Open => tries += 1,
                }
            }
        }
    }
    if row.len() > MAX_COLUMNS {
        return Err(lines.error_at(first, format!("it has more than the limit of {MAX_COLUMNS} columns")));
    }
    Ok(())
}

/// A column's name as headers are compared: `Edge ID`, `edge_id` and `# edgeId` are all `edgeid`.
pub(crate) fn header_key(name: &str) -> String {
    name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// The separator that a first line of `sep=;` announces, as spreadsheets write it.
pub(crate) fn announced(line: &str) -> Option<Separator> {
    let &[mark] = line.strip_prefix("sep=")?.as_bytes() else { return None };
    Separator::MARKS.into_iter().chain([Separator::Pipe]).find(|separator| separator.matches(mark))
}
