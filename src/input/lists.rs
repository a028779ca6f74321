//! Lists of vertices in one piece of text: with any separator between them, or as Python, R and JSON print them.

use super::options::InputOptions;
use crate::base::spelling::is_placeholder;
use crate::input::text::fields::{Quotes, Separator, UNCLOSED, trim};

/// How the cells of a column are split.
#[derive(Clone)]
pub(super) struct ListSyntax {
    mark: Mark,
    /// A cell that is one of these is no list, even if it is in brackets.
    nulls: Vec<String>,
}

/// What stands between two items.
#[derive(Clone)]
enum Mark {
    /// An item in double quotes may hold it.
    Separator(Separator),
    Text(String),
}

impl ListSyntax {
    /// `None` if cells are not split.
    pub(super) fn of(options: &InputOptions) -> Option<ListSyntax> {
        let text = options.list_separator.as_deref().filter(|text| !text.eq_ignore_ascii_case("none"))?;
        let mark = match text.to_lowercase().as_str() {
            "newline" | "\\n" => Mark::Text("\n".to_owned()),
            "\\t" => Mark::Separator(Separator::Tab),
            word => serde_json::from_value(word.into())
                .map_or_else(|_| Mark::Text(text.to_owned()), Mark::Separator),
        };
        Some(ListSyntax { mark, nulls: options.null.clone() })
    }

    /// Whether it splits where a line is split too.
    pub(super) fn splits_at(&self, separator: Separator) -> bool {
        matches!(self.mark, Mark::Separator(own) if own == separator)
    }

    /// For the build summary.
    pub(super) fn describe(&self) -> String {
        match &self.mark {
            Mark::Separator(separator) => format!(" as lists separated by {}s", separator.name()),
            Mark::Text(text) => format!(" as lists separated by {text:?}"),
        }
    }

    /// Calls `item` with each item of a cell. Returns whether the cell showed itself to be a list.
    pub(super) fn split(&self, cell: &str, mut item: impl FnMut(&str)) -> Result<bool, &'static str> {
        let is_one_item = || is_placeholder(cell) || self.nulls.iter().any(|null| null == cell);
        let inner = unbracket(cell).filter(|_| !is_one_item());
        let mut pieces = 0;
        let mut take = |piece: &str| {
            pieces += 1;
            if !piece.is_empty() {
                item(piece);
            }
        };
        match (&self.mark, inner) {
            (Mark::Separator(separator), Some(inner)) => split_printed(inner, *separator, &mut take),
            (Mark::Text(_), Some(inner)) if inner.starts_with(['\'', '"']) => {
                split_printed(inner, Separator::Comma, &mut take);
            }
            (Mark::Separator(separator), None) => {
                if separator.split(cell, &mut take) == Quotes::Open {
                    return Err(UNCLOSED);
                }
            }
            (Mark::Text(mark), _) => split_at_text(inner.unwrap_or(cell), mark, &mut take),
        }
        Ok(pieces > 1 || inner.is_some_and(|inner| inner.starts_with(['\'', '"'])))
    }
}

/// A full stop at the start of `mark` stays with the item before it, as in `Venn, O., Maas, P.`.
fn split_at_text(mut text: &str, mark: &str, mut item: impl FnMut(&str)) {
    let kept = usize::from(mark.len() > 1 && mark.starts_with('.'));
    while let Some(at) = text.find(mark) {
        item(trim(&text[..at + kept]));
        text = &text[at + mark.len()..];
    }
    item(trim(text));
}

/// What is inside `[…]`, `{…}`, `(…)` or R's `c(…)`, if `text` is one such list.
#[inline]
pub(crate) fn unbracket(text: &str) -> Option<&str> {
    let text = trim(text);
    let open = match text.as_bytes().last()? {
        b']' => '[',
        b'}' => '{',
        b')' => '(',
        _ => return None,
    };
    if let Some(set) = text.strip_prefix("frozenset(") {
        return unbracket(&set[..set.len() - 1]).or(Some(""));
    } else if ["set()", "character(0)", "integer(0)", "numeric(0)"].contains(&text) {
        return Some("");
    }
    let text = text.strip_prefix('c').filter(|_| open == '(').unwrap_or(text);
    let inner = trim(text[..text.len() - 1].strip_prefix(open)?);
    // Brackets within quotes are parts of names.
    (inner.starts_with(['\'', '"']) && inner.ends_with(['\'', '"']) || !inner.contains(open)).then_some(inner)
}

/// Calls `item` with each item between the brackets of a printed list. One in quotes may be followed by a comma or a
/// space, whatever the `separator`.
pub(super) fn split_printed(mut rest: &str, separator: Separator, mut item: impl FnMut(&str)) {
    let separates = |letter: char| letter.is_ascii() && separator.matches(letter as u8);
    while !rest.is_empty() {
        if let Some((name, after)) = quoted_item(rest) {
            item(&name);
            rest = after.trim_start_matches(|letter: char| {
                letter == ',' || letter.is_whitespace() || separates(letter)
            });
        } else {
            let (name, after) = rest.split_once(separates).unwrap_or((rest, ""));
            item(trim(name));
            rest = after.trim_start();
        }
    }
}

/// The string in single or double quotes that `text` starts with, and what follows it.
fn quoted_item(text: &str) -> Option<(String, &str)> {
    let mut letters = text.chars();
    let quote = letters.next().filter(|first| matches!(first, '\'' | '"'))?;
    let mut name = String::new();
    loop {
        match letters.next()? {
            letter if letter == quote => return Some((name, letters.as_str())),
            '\\' => name.push(unescape(&mut letters)?),
            letter => name.push(letter),
        }
    }
}

/// The character that a backslash and the next `letters` stand for.
fn unescape(letters: &mut std::str::Chars) -> Option<char> {
    let kind = letters.next()?;
    let mut code = |skipped, digits| {
        u32::from_str_radix(&letters.by_ref().skip(skipped).take(digits).collect::<String>(), 16).ok()
    };
    match kind {
        'n' => Some('\n'),
        'r' => Some('\r'),
        't' => Some('\t'),
        'x' => char::from_u32(code(0, 2)?),
        'U' => char::from_u32(code(0, 8)?),
        'u' => match code(0, 4)? {
            // JSON writes the higher characters as two halves.
            high @ 0xd800..0xdc00 => char::decode_utf16([high as u16, code(2, 4)? as u16]).next()?.ok(),
            whole => char::from_u32(whole),
        },
        other => Some(other),
    }
}
