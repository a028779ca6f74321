//! A hyperedge a line.

use super::Layout;
use super::file::Piece;
use super::part::Collector;
use crate::error::Result;
use crate::text::Separator;

pub(super) struct Hg;

impl Layout for Hg {
    fn describe(&self) -> String {
        "a hyperedge a line".to_owned()
    }

    fn names_hyperedges(&self) -> bool {
        false
    }

    fn read(&self, piece: &Piece, into: &mut Collector) -> Result<()> {
        piece.lines(false, into, |lines, into| {
            while lines.advance()? {
                if matches!(lines.line().trim_ascii_start().as_bytes(), [] | [b'#' | b'%', ..]) {
                    into.skipped += 1;
                    continue;
                }
                Separator::Any.split(lines.line(), |name| into.vertices.push(name));
                into.end_hyperedge();
                into.check().map_err(|problem| lines.error(problem))?;
            }
            Ok(())
        })
    }
}
