//! From a line to its fields: separators, quotes and the spaces around them.

use serde::{Deserialize, Serialize};

use super::quoting::{Quoting, has_odd_quotes};
use crate::base::spelling::without_guard;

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
    /// Two colons, as MovieLens has them. Quotes mean nothing between them.
    #[cfg_attr(feature = "cli", value(alias = "::"))]
    #[serde(alias = "::")]
    DoubleColon,
}

/// How a line's quotes are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Quotes {
    /// No field starts with one.
    Absent,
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
            Self::DoubleColon => "double-colon",
        }
    }

    /// Whether one byte is this separator.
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

    /// The name that a field stands for. CSV guards those that a spreadsheet would run, and saves the guard too.
    #[inline]
    pub(crate) fn name_in(self, field: &str) -> &str {
        if matches!(self, Self::Comma | Self::Semicolon) { without_guard(field) } else { field }
    }

    /// Whether a run of separators counts as one, so that no field is empty.
    #[inline]
    pub(crate) fn merges(self) -> bool {
        matches!(self, Self::Space | Self::Any)
    }

    /// Calls `field` with each field of `line`, trimmed and unquoted.
    #[inline]
    pub(crate) fn split(self, line: &str, field: impl FnMut(&str)) -> Quotes {
        self.split_as(Quoting::Double, line, field)
    }

    /// [`Separator::split`], for any way of quoting.
    #[inline]
    pub(crate) fn split_as(self, quoting: Quoting, line: &str, mut field: impl FnMut(&str)) -> Quotes {
        if self == Self::DoubleColon {
            split_at_colons(line, &mut field);
            return Quotes::Absent;
        }
        let bytes = line.as_bytes();
        let merges = self.merges();
        let skip_padding = |mut at: usize| {
            while bytes.get(at).is_some_and(|&byte| matches!(byte, b' ' | b'\t') && !self.matches(byte)) {
                at += 1;
            }
            at
        };
        let ends_field = |at: usize| bytes.get(at).is_none_or(|&byte| self.matches(byte));
        let (mut at, mut quotes) = (0, Quotes::Absent);
        while at <= bytes.len() {
            let start = if merges { at } else { skip_padding(at) };
            at = start;
            if bytes.get(start) == Some(&b'"') && quoting != Quoting::None {
                let Some(close) = quoting.closing_quote(bytes, start + 1) else { return Quotes::Open };
                at = skip_padding(close + 1);
                if ends_field(at) {
                    field(&quoting.unescape(&line[start + 1..close]));
                    if quotes == Quotes::Absent {
                        quotes = Quotes::Sound;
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
        self.fields_as(Quoting::Double, line)
    }

    /// [`Separator::fields`], for any way of quoting.
    pub(crate) fn fields_as(self, quoting: Quoting, line: &str) -> Vec<String> {
        let mut fields = Vec::new();
        self.split_as(quoting, line, |field| fields.push(field.to_owned()));
        fields.truncate(fields.iter().rposition(|field| !field.is_empty()).map_or(0, |last| last + 1));
        fields
    }

    /// The number of fields in a line, empty ones included.
    pub(crate) fn count(self, line: &str) -> usize {
        self.shape(Quoting::Double, line).1
    }

    /// How a line's quotes are under one way of quoting, and the number of its fields.
    pub(crate) fn shape(self, quoting: Quoting, line: &str) -> (Quotes, usize) {
        let mut count = 0;
        let quotes = self.split_as(quoting, line, |_| count += 1);
        (quotes, count + usize::from(quotes == Quotes::Open))
    }

    /// Whether it divides a line, other than inside quotes or at the line's ends.
    pub(crate) fn divides(self, line: &str) -> bool {
        let inner = line.trim_matches(|c: char| c.is_whitespace() || c == ',' || c == ';');
        inner.split('"').step_by(2).any(|unquoted| match self {
            Self::DoubleColon => unquoted.contains("::"),
            _ => unquoted.bytes().any(|byte| self.matches(byte)),
        })
    }
}

/// Apart from the loop for one-byte separators, so that this stays small.
#[inline(never)]
fn split_at_colons(line: &str, field: &mut dyn FnMut(&str)) {
    for text in line.split("::") {
        field(trim(text));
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

/// A column's name as headers are compared: `Edge ID`, `edge_id` and `# edgeId` are all `edgeid`.
pub(crate) fn header_key(name: &str) -> String {
    name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// The separator that a first line of `sep=;` announces, as spreadsheets write it.
pub(crate) fn announced(line: &str) -> Option<Separator> {
    let &[mark] = line.strip_prefix("sep=")?.as_bytes() else { return None };
    Separator::MARKS.into_iter().chain([Separator::Pipe]).find(|separator| separator.matches(mark))
}
