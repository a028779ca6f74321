//! A hyperedge a line, after its name: `e1: a b c`, or the name in a first field.

use std::collections::HashSet;

use super::file::Portion;
use super::hg::Hg;
use super::part::Collector;
use super::reading::{Properties, Reading};
use super::sample::{Comments, LOOKED_AT, Line, Sample, excerpt};
use super::separators::rare_separator;
use crate::base::ambiguity::Problem;
use crate::base::error::Result;
use crate::base::message::{message, option, setting};
use crate::input::text::fields::{Separator, trim};
use crate::input::text::quoting::Quoting;

/// What ends the name.
#[derive(Clone, Copy)]
pub(super) enum Head {
    Mark(&'static str),
    /// A colon with a space or nothing after it, so that names may hold others, as `GO:0008150` does.
    Colon,
    Field(Separator),
}

impl Head {
    /// The mark that the lines of a sample have after a name, if they have one.
    pub(super) fn detect(sample: &Sample) -> Option<Head> {
        let rows = sample.rows().take(LOOKED_AT).count();
        let heads = [Head::Colon, Head::Mark(" = "), Head::Mark(" -> "), Head::Mark(":")];
        heads.into_iter().find(|&head| {
            let parts: Vec<_> = sample.rows().take(rows).filter_map(|row| head.split(&row.text)).collect();
            let names: HashSet<_> = parts.iter().map(|part| part.0).collect();
            let again = parts.iter().filter(|part| head.split(part.1).is_some()).count();
            // A mark within the first of several fields is part of a name.
            let is_whole_name = |name: &&str| match head {
                Head::Mark(":") => {
                    rows > 1 && !Separator::Any.divides(name) && 10 * names.len() >= 9 * parts.len()
                }
                _ => !Separator::MARKS.iter().any(|mark| mark.divides(name)),
            };
            let is_doubled =
                matches!(head, Head::Mark(":")) && parts.iter().any(|part| part.1.starts_with([':', '/']));
            let is_link = matches!(head, Head::Mark(" -> ")) && names.len() < parts.len();
            parts.len() + usize::from(rows > 3) >= rows
                && 2 * again < parts.len()
                && names.iter().all(is_whole_name)
                && !is_link
                && !is_doubled
                && parts.iter().any(|part| Separator::Any.divides(part.1) || Separator::Pipe.divides(part.1))
        })
    }

    /// The colon, if every line has one after a name, whatever follows.
    pub(super) fn colon_in_all(sample: &Sample) -> Option<Head> {
        sample.rows().all(|row| Head::Colon.split(&row.text).is_some()).then_some(Head::Colon)
    }

    /// The name as it is written, and the rest of the line.
    fn split(self, line: &str) -> Option<(&str, &str)> {
        let line = line.trim_start_matches(' ');
        let quoted = line.strip_prefix('"').and_then(|rest| Quoting::Double.quoted_len(rest)).unwrap_or(0);
        let rest = &line[quoted..];
        let (at, len) = match self {
            Head::Mark(mark) => (rest.find(mark)?, mark.len()),
            Head::Colon => {
                let ends_word =
                    |&at: &usize| matches!(rest.as_bytes().get(at + 1), None | Some(b' ' | b'\t'));
                (memchr::memchr_iter(b':', rest.as_bytes()).find(ends_word)?, 1)
            }
            Head::Field(Separator::DoubleColon) => rest.find("::").map_or((rest.len(), 0), |at| (at, 2)),
            Head::Field(separator) => {
                rest.bytes().position(|byte| separator.matches(byte)).map_or((rest.len(), 0), |at| (at, 1))
            }
        };
        Some((trim(&line[..quoted + at]), &rest[at + len..]))
    }
}

#[derive(Clone)]
pub(super) struct Named {
    head: Head,
    /// How the rest of a line is read.
    lists: Hg,
    /// The names are dropped, and hyperedges go by position.
    is_numbered: bool,
    comments: Comments,
    header: Option<u64>,
    skip: u64,
}

impl Named {
    /// `header` is the line to pass over, with all above it. Under one, all fields are separated alike.
    pub(super) fn detect(
        sample: &Sample,
        head: Head,
        header: Option<u64>,
        is_numbered: bool,
    ) -> Result<Named, Problem> {
        let skip = header.unwrap_or(sample.skip);
        let rest = |row: &Line| {
            let text = trim(head.split(&row.text)?.1).to_owned();
            (!text.is_empty()).then(|| Line { text, ..row.clone() })
        };
        let lines = sample.rows().filter(|row| row.number > skip).filter_map(rest).collect();
        let mut rests = Sample { lines, ..*sample };
        rests.separator = match head {
            Head::Field(separator) if header.is_some() => Some(separator),
            _ => sample.separator.or_else(|| rare_separator(&rests.first_rows())),
        };
        let lists = Hg::detect(&rests, None, None, false)?;
        Ok(Named { head, lists, is_numbered, comments: sample.comments, header, skip })
    }

    /// Whether the first rows below `header` are named 0, 1, 2 and so on, as pandas numbers them.
    pub(super) fn counts_rows(sample: &Sample, head: Head, header: u64) -> bool {
        let names = sample.rows().filter(|row| row.number > header).map(|row| head.split(&row.text));
        names.zip(0u64..).all(|(parts, at)| parts.is_some_and(|(name, _)| name.parse() == Ok(at)))
    }

    fn read_line(&self, line: &str, into: &mut Collector) -> Result<(), Problem> {
        let Some((name, rest)) = self.head.split(line) else {
            let (skip, hg) = (option("skip_lines"), setting("input_format", "hg"));
            let advice = message!("mend it, or give {} past a title, or {} if no line has a name", skip, hg);
            let line = excerpt(line);
            return Err(message!(
                "other lines start with a name and a mark, and {line} does not; {}",
                advice
            )
            .into());
        };
        let before = into.vertices.len();
        if !trim(rest).is_empty() {
            self.lists.read_names(rest, into)?;
        }
        match name.starts_with('"') {
            true => into.end_list(&Separator::Tab.fields(name).join("\t")),
            false if name.is_empty() && into.vertices.len() == before => into.skipped += 1,
            false => into.end_list(name),
        }
        Ok(())
    }
}

impl Reading for Named {
    fn properties(&self) -> Properties {
        let first = if self.is_numbered { "a field that is ignored" } else { "its name" };
        let header = self.header.map_or("no header".to_owned(), |line| format!("header on line {line}"));
        let description =
            format!("a hyperedge a line after {first}, separated by {}, {header}", self.lists.separators());
        Properties::new(description, !self.is_numbered).of_text()
    }

    fn read(&self, portion: &Portion, into: &mut Collector) -> Result<()> {
        portion.rows(
            self.skip,
            |line| self.comments.cover(line),
            into,
            |line, into| self.read_line(line, into),
        )?;
        into.skipped -= u64::from(portion.is_first() && self.header.is_some());
        Ok(())
    }
}
