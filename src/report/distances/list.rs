//! A text file with the name of a hyperedge or a vertex on each line.

use std::path::Path;

use crate::error::{Error, Result};
use crate::oracle::Oracle;
use crate::report::kind::ItemKind;
use crate::report::suggest::explain;
use crate::text::is_comment;
use crate::text::lines::Lines;

/// What a header may call the column.
const HEADERS: &[&str] =
    &["id", "name", "source", "sources", "target", "targets", "hyperedge", "edge", "vertex", "node"];

/// The ids that the lines name, in order.
///
/// A whole line is a name, so names may hold spaces and commas. Only a line that names nothing can be a
/// header or a comment.
pub(super) fn read(path: &Path, oracle: &Oracle, kind: ItemKind) -> Result<Vec<u32>> {
    let mut lines = Lines::open(path)?;
    let mut ids = Vec::new();
    let mut may_be_header = true;
    while lines.advance()? {
        let line = lines.line();
        let name = unquoted(line.trim());
        if name.is_empty() {
            continue;
        }
        match kind.find(oracle, line).or_else(|_| kind.find(oracle, &name)) {
            Ok(id) => ids.push(id),
            Err(unknown @ (Error::UnknownHyperedge(_) | Error::UnknownVertex(_))) => {
                if is_comment(&name) {
                    continue;
                }
                if !(may_be_header && HEADERS.contains(&name.to_lowercase().as_str())) {
                    let advice =
                        if name.contains(['\t', ',', ' ']) { "; give one name on each line" } else { "" };
                    return Err(lines.error(explain(oracle, &unknown) + advice));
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
