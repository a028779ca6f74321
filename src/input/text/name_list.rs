//! A text file that lists hyperedges or vertices: a name on each line, or a column of a table such as we write.

use std::path::Path;

use super::lines::Lines;
use super::{Records, Separator, is_comment};
use crate::base::error::{Error, Result};
use crate::base::message::{Message, message};
use crate::base::spelling::without_guard;

/// The names that a list may hold.
pub(crate) trait KnownNames {
    type Found;

    /// `hyperedge` or `vertex`.
    fn noun(&self) -> &'static str;

    /// The error for any other name is [`Error::UnknownHyperedge`] or [`Error::UnknownVertex`].
    fn find(&self, name: &str) -> Result<Self::Found>;

    /// Whether the first field of a row is a name of any kind, so that the row is no comment.
    fn is_name(&self, field: &str) -> bool {
        self.find(field).is_ok()
    }

    /// The message for an unknown name.
    fn explain(&self, unknown: &Error) -> Message;
}

/// What a header may call the column.
const HEADERS: &[&str] =
    &["id", "name", "source", "sources", "target", "targets", "hyperedge", "edge", "vertex", "node"];

/// What the file names, in order.
pub(crate) fn read<K: KnownNames>(path: &Path, names: &K) -> Result<Vec<K::Found>> {
    let mut lines = Lines::open(path)?.keeping_all_in_quotes_after_lf();
    let first = lines.ahead()?.lines().next().unwrap_or_default().to_owned();
    let marks = Separator::MARKS.into_iter().filter(|mark| mark.divides(&first));
    let headings: Vec<_> = marks.take(1).flat_map(|mark| mark.fields(&first.to_lowercase())).collect();
    let mut known = (0..headings.len()).filter(|&at| HEADERS.contains(&headings[at].as_str()));
    // An extract names both kinds.
    let of_kind = headings.iter().position(|heading| heading == names.noun());
    match (of_kind.or(known.next()), known.next()) {
        _ if names.find(&first).is_ok() => read_lines(lines, names),
        (Some(_), Some(other)) if of_kind.is_none() && headings[other] == "target" => {
            Err(lines.error_at(1, "this table has both sources and targets; keep one of the two columns"))
        }
        (Some(column), _) => read_column(Records::below_header(lines)?, column, names),
        (None, _) => read_lines(lines, names),
    }
}

fn read_column<K: KnownNames>(mut rows: Records, column: usize, names: &K) -> Result<Vec<K::Found>> {
    let mut ids = Vec::new();
    while rows.advance_keeping(|first| names.is_name(first))? {
        let name = rows.get(column).ok_or_else(|| rows.error_at(rows.line(), "the id is missing"))?;
        ids.push(names.find(name).map_err(|error| match error {
            Error::UnknownHyperedge(_) | Error::UnknownVertex(_) => {
                rows.error_at(rows.line(), names.explain(&error))
            }
            error => error,
        })?);
    }
    Ok(ids)
}

/// A whole line is a name, so names may hold spaces and commas. Only a line that names nothing can be a
/// header or a comment.
fn read_lines<K: KnownNames>(mut lines: Lines, names: &K) -> Result<Vec<K::Found>> {
    let mut ids = Vec::new();
    let mut may_be_header = true;
    while lines.advance()? {
        let line = lines.line();
        let name = unquoted(line.trim());
        if name.is_empty() {
            continue;
        }
        let found = names.find(line).or_else(|_| names.find(&name));
        match found.or_else(|_| names.find(without_guard(&name))) {
            Ok(id) => ids.push(id),
            Err(unknown @ (Error::UnknownHyperedge(_) | Error::UnknownVertex(_))) => {
                if is_comment(&name) {
                    continue;
                }
                if !(may_be_header && HEADERS.contains(&name.to_lowercase().as_str())) {
                    let advice =
                        if name.contains(['\t', ',', ' ']) { "; give one name on each line" } else { "" };
                    return Err(lines.error(message!("{}{advice}", names.explain(&unknown))));
                }
            }
            Err(error) => return Err(error),
        }
        may_be_header = false;
    }
    Ok(ids)
}

/// A field without the quotes that CSV puts around it.
fn unquoted(field: &str) -> String {
    match field.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
        Some(inner) => inner.replace("\"\"", "\""),
        None => field.to_owned(),
    }
}
