//! A hyperedge a line.

use super::dialect::other_quotings;
use super::file::Portion;
use super::lists::{split_printed, unbracket};
use super::part::Collector;
use super::reading::{Properties, Reading};
use super::sample::{self, Comments, Sample, excerpt};
use super::separators;
use crate::base::ambiguity::Problem;
use crate::base::error::Result;
use crate::base::message::message;
use crate::input::text::fields::{Quotes, Separator, UNCLOSED, trim};
use crate::input::text::quoting::Quoting;

/// The most incidences that are made room for before they are read.
const MOST_RESERVED: u64 = 1 << 24;

#[derive(Clone)]
pub(super) struct Hg {
    pub(super) separator: Separator,
    is_separator_given: bool,
    /// Marks that the sample did not have. Met later, they may be separators or parts of names.
    unexpected: Option<[u8; 2]>,
    quoting: Quoting,
    /// A line of SPMF's metadata would show that this is not a file of plain lists.
    watches_metadata: bool,
    /// Lines are lists as Python prints them.
    bracketed: bool,
    comments: Comments,
    /// Some names in the sample start as comments do.
    has_tags: bool,
    skip: u64,
    has_header: bool,
}

impl Hg {
    /// `header` is the line to pass over, with all above it. `sibling` is another shard's layout.
    pub(super) fn detect(
        sample: &Sample,
        header: Option<u64>,
        sibling: Option<&Hg>,
        watches_metadata: bool,
    ) -> Result<Hg, Problem> {
        let (skip, comments) = (header.unwrap_or(sample.skip), sample.comments);
        let rows = || sample.rows().filter(|row| row.number > skip);
        let texts: Vec<_> = rows().map(|row| comments.strip(&row.text, Separator::Any)).collect();
        let holds = |mark: char| texts.iter().any(|text| text.contains(mark));
        let bracketed = texts.iter().all(|text| unbracket(text).is_some()) && (holds(',') || holds(' '));
        // A few short lines do not outweigh another shard: they may be names with spaces.
        let is_short = texts.len() <= 3 && texts.iter().all(|text| Separator::Space.count(text) <= 3);
        let separator = match (sample.separator, sibling) {
            (Some(given), _) => given,
            _ if bracketed && holds(',') => Separator::Comma,
            _ if bracketed => Separator::Space,
            (_, Some(sibling)) if is_short && separators::leading_mark(&texts).is_none() => sibling.separator,
            _ => separators::of_lists(&texts).map_err(|problem| {
                problem.on_line(rows().find(|row| row.text.contains(['\t', ',', ';'])).map(|row| row.number))
            })?,
        };
        let unexpected = match separator {
            _ if sample.separator.is_some() || bracketed => None,
            Separator::Space => Some(*b",;"),
            Separator::Comma | Separator::Semicolon if !holds('\t') => Some(*b"\t\t"),
            _ => None,
        };
        let is_tag = |name: &String| comments.open_a_word(name);
        let has_tags =
            (holds('#') || holds('%')) && texts.iter().any(|text| separator.fields(text).iter().any(is_tag));
        let quoting = sample.quoting.unwrap_or(Quoting::Double);
        let (is_separator_given, has_header) = (sample.separator.is_some(), header.is_some());
        Ok(Hg {
            separator,
            is_separator_given,
            unexpected,
            quoting,
            watches_metadata,
            bracketed,
            comments,
            has_tags,
            skip,
            has_header,
        })
    }

    #[inline]
    fn is_metadata(&self, line: &str) -> bool {
        self.watches_metadata && line.starts_with("@ITEM=")
    }

    /// The names on a line, as far as it can be read. For detection, not for speed.
    pub(super) fn names(&self, line: &str) -> Vec<String> {
        let mut names = Vec::new();
        let line = self.comments.strip(line, self.separator);
        self.split(line, |name| names.push(name.to_owned()));
        names
    }

    fn split(&self, line: &str, mut vertex: impl FnMut(&str)) -> Quotes {
        let mut take = |name: &str| {
            if !name.is_empty() {
                vertex(name);
            }
        };
        match unbracket(line).filter(|_| self.bracketed) {
            Some(inner) => split_printed(inner, self.separator, &mut take),
            None => return self.separator.split_as(self.quoting, line, take),
        }
        Quotes::Sound
    }

    /// For the build summary.
    pub(super) fn separators(&self) -> String {
        match self.separator {
            Separator::Any => "spaces, tabs, commas or semicolons".to_owned(),
            one => format!("{}s", one.name()),
        }
    }

    /// Reads a line that holds more than plain names between separators.
    fn read_with_care(&self, line: &str, into: &mut Collector) -> Result<(), Problem> {
        let comments = self.comments;
        if comments.cover(line) {
            let words = Separator::Any.fields(line);
            let is_tag = |word: &String| comments.open_a_word(word);
            let may_be_names = self.has_tags && words.first().is_some_and(is_tag)
                || words.len() > 1 && words.iter().all(is_tag);
            return if may_be_names && !comments.chosen { Err(Comments::ask(line)) } else { Ok(()) };
        }
        if self.is_metadata(line) {
            return Err(Problem::ask_for(
                "input_format",
                "this line names an item",
                [("it is SPMF", "spmf")],
            ));
        }
        self.read_names(line, into)
    }

    /// Pushes the vertices that `line` lists.
    pub(super) fn read_names(&self, line: &str, into: &mut Collector) -> Result<(), Problem> {
        let line = self.comments.strip(line, self.separator);
        if let Some(marks) = self.unexpected {
            let mut unquoted = trim(line).split('"').step_by(2).flat_map(str::bytes);
            let found = unquoted.find(|byte| marks.contains(byte));
            if let Some(mark) =
                Separator::MARKS.into_iter().find(|mark| found.is_some_and(|byte| mark.matches(byte)))
            {
                return Err(separators::ask(mark));
            }
        }
        if self.bracketed && unbracket(line).is_none() {
            return Err(format!("the lines above are lists in brackets, and {} is not", excerpt(line)).into());
        }
        let is_other_space = |letter: char| letter.is_whitespace() && !letter.is_ascii();
        let has_other_spaces = self.separator.merges() && !line.is_ascii() && line.contains(is_other_space);
        let plain;
        let line = match self.separator {
            _ if !has_other_spaces => line,
            _ if !self.is_separator_given
                && self.names(line).iter().any(|name| name.contains(is_other_space)) =>
            {
                let answers = [("it separates vertices", "any"), ("it is part of a name", "space")];
                return Err(Problem::ask_for("separator", "this line has a no-break or wide space", answers));
            }
            Separator::Any => {
                plain = line.replace(is_other_space, " ");
                &plain
            }
            _ => line,
        };
        match self.split(line, |name| into.vertices.push(name)) {
            Quotes::Open => Err(message!("{UNCLOSED}, {}", other_quotings()).into()),
            _ => Ok(()),
        }
    }
}

impl Reading for Hg {
    fn properties(&self) -> Properties {
        let separators = self.separators();
        let header =
            if self.has_header { format!("header on line {}", self.skip) } else { "no header".into() };
        let description = format!("a hyperedge a line, separated by {separators}, {header}");
        Properties::new(description, false).of_text()
    }

    fn read(&self, portion: &Portion, into: &mut Collector) -> Result<()> {
        // The bytes that send a line the careful way.
        let mut special = [self.bracketed; 256];
        for byte in 0..128 {
            special[byte as usize] |= byte == b'"'
                || self.comments.open(char::from(byte).encode_utf8(&mut [0]))
                || self.unexpected.is_some_and(|marks| marks.contains(&byte));
        }
        // The first bytes of the spaces beyond ASCII.
        [0xc2, 0xe2, 0xe3].into_iter().for_each(|byte| special[byte] |= self.separator.merges());
        let in_numerals = |byte: &u8| byte.is_ascii_digit() || self.separator.matches(*byte);
        let takes_numerals = (0..128).filter(in_numerals).all(|byte| !special[byte as usize]);
        // Room that stays unused takes no memory, and a list that grows is copied each time that it doubles.
        into.vertices.reserve(((portion.bytes.end - portion.bytes.start) / 4).min(MOST_RESERVED) as usize);
        portion.lines(false, into, |lines, into| {
            if portion.is_first() {
                into.skipped += sample::skip(lines, self.skip)? - u64::from(self.has_header);
            }
            loop {
                if takes_numerals {
                    let (bytes, count) =
                        into.take_lines_of_numerals(lines.ahead()?.as_bytes(), self.separator);
                    lines.pass(bytes, count);
                    into.check().map_err(|problem| lines.error(problem))?;
                }
                if !lines.advance()? {
                    break;
                }
                let (line, before) = (lines.line(), into.vertices.len());
                if line.bytes().any(|byte| special[byte as usize]) || self.is_metadata(line) {
                    self.read_with_care(line, into).map_err(|problem| lines.error(problem))?;
                } else {
                    self.separator.split(line, |name| {
                        if !name.is_empty() {
                            into.vertices.push(name);
                        }
                    });
                }
                if into.vertices.len() > before || self.bracketed && !self.comments.cover(line) {
                    into.end_hyperedge();
                    into.check().map_err(|problem| lines.error(problem))?;
                } else {
                    into.skipped += 1;
                }
            }
            Ok(())
        })
    }
}
