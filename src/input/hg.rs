//! A hyperedge a line.

use super::dialect::OTHER_QUOTING;
use super::file::{InputFile, Portion};
use super::part::Collector;
use super::reading::Reading;
use super::sample::{self, Comments, Line, Sample, excerpt};
use super::separators::{Verdict, separator_of};
use crate::error::Result;
use crate::text::fields::{Quotes, Separator, UNCLOSED, trim};
use crate::text::quoting::Quoting;

/// The most incidences that are made room for before they are read.
const MOST_RESERVED: u64 = 1 << 24;

#[derive(Clone)]
pub(super) struct Hg {
    pub(super) separator: Separator,
    /// Marks that the sample did not have. Met later, they may be separators or parts of names.
    unexpected: Option<[u8; 2]>,
    quoting: Quoting,
    /// A line of SPMF's metadata would show that this is not a file of plain lists.
    watches_metadata: bool,
    /// Lines are lists as Python prints them.
    bracketed: bool,
    comments: Comments,
    skip: u64,
    has_header: bool,
}

impl Hg {
    /// `header` is the line to pass over, with all above it. `sibling` is another shard's layout.
    pub(super) fn detect(
        file: &InputFile,
        sample: &Sample,
        header: Option<u64>,
        sibling: Option<&Hg>,
        warnings: &mut Vec<String>,
    ) -> Result<Hg> {
        let (skip, comments) = (header.unwrap_or(sample.skip), sample.comments);
        let rows = || sample.rows().filter(|row| row.number > skip);
        let bracketed = rows().count() > 0
            && rows().all(|row| unbracket(&row.text).is_some())
            && rows().any(|row| row.text.contains([',', ' ']));
        let has_commas = rows().any(|row| row.text.contains(','));
        let mut hg = Hg {
            separator: sample.separator.unwrap_or(if has_commas {
                Separator::Comma
            } else {
                Separator::Space
            }),
            quoting: sample.quoting.unwrap_or(Quoting::Double),
            watches_metadata: false,
            unexpected: None,
            bracketed,
            comments,
            skip,
            has_header: header.is_some(),
        };
        if sample.separator.is_none() && !bracketed {
            let texts: Vec<_> = rows().map(|row| comments.strip(&row.text, Separator::Any)).collect();
            hg.separator = match separator_of(&texts) {
                Verdict::Sure(Separator::Space) if sibling.is_some() => {
                    let single = |text: &&str| Separator::Space.count(text) <= 3 && texts.len() <= 3;
                    // A few short lines do not outweigh another shard: they may be names with spaces.
                    sibling.filter(|_| texts.iter().all(single)).map_or(Separator::Space, |hg| hg.separator)
                }
                Verdict::Sure(separator) => separator,
                Verdict::Likely(separator) => {
                    warnings.push(format!(
                        "{} mixes spaces and other marks, and was read as with `separator = {}`; \
                         give that to confirm or change this",
                        file.path.display(),
                        separator.name()
                    ));
                    separator
                }
                Verdict::Unclear(mark) => {
                    let line = rows().find(|row| mark.divides(&row.text)).map(|row| row.number);
                    return Err(file.error(line, mixed(mark.name())));
                }
            };
            hg.unexpected = match hg.separator {
                Separator::Space => Some(*b",;"),
                Separator::Comma | Separator::Semicolon if !texts.iter().any(|text| text.contains('\t')) => {
                    Some(*b"\t\t")
                }
                _ => None,
            };
        }
        let has_tag = |row: &Line| {
            hg.separator
                .fields(comments.strip(&row.text, hg.separator))
                .iter()
                .any(|n| comments.open_a_word(n))
        };
        let tagged = sample.lines.iter().find(|line| comments.open_a_word(line.text.trim_start()));
        match tagged {
            Some(line) if !comments.chosen && rows().any(has_tag) => {
                Err(file.error(Some(line.number), Comments::doubt(&line.text)))
            }
            _ => Ok(hg),
        }
    }

    /// Makes it an error to meet SPMF's names of items, which may come after all its lists.
    pub(super) fn watch_for_metadata(&mut self) {
        self.watches_metadata = true;
    }

    #[inline]
    fn is_metadata(&self, line: &str) -> bool {
        self.watches_metadata && line.starts_with("@ITEM=")
    }

    /// The names on a line, as far as it can be read. For detection, not for speed.
    pub(super) fn names(&self, line: &str) -> Vec<String> {
        let mut names = Vec::new();
        let line = self.comments.strip(line, self.separator);
        let _ = split_quoted(line, self.separator, self.quoting, self.bracketed, |name| {
            names.push(name.to_owned())
        });
        names
    }

    /// For the build summary.
    pub(super) fn separators(&self) -> String {
        match self.separator {
            Separator::Any => "spaces, tabs, commas or semicolons".to_owned(),
            one => format!("{}s", one.name()),
        }
    }

    /// Reads a line that holds more than plain names between separators.
    fn read_with_care(&self, line: &str, into: &mut Collector) -> Result<(), String> {
        let comments = self.comments;
        if comments.cover(line) {
            let (mut words, mut tags) = (0, 0);
            Separator::Any.split(line, |word| {
                words += 1;
                tags += usize::from(comments.open_a_word(word));
            });
            let all_tags = words > 1 && tags == words && !comments.chosen;
            return if all_tags { Err(Comments::doubt(line)) } else { Ok(()) };
        }
        if self.is_metadata(line) {
            return Err("this line names an item, as SPMF does; give `input_format = spmf`".to_owned());
        }
        self.read_names(line, into)
    }

    /// Pushes the vertices that `line` lists.
    pub(super) fn read_names(&self, line: &str, into: &mut Collector) -> Result<(), String> {
        let comments = self.comments;
        let line = comments.strip(line, self.separator);
        if let Some(marks) = self.unexpected {
            let unquoted = trim(line).split('"').step_by(2).flat_map(str::bytes);
            if let Some(mark) = unquoted.into_iter().find(|byte| marks.contains(byte)) {
                let mark = Separator::MARKS.into_iter().find(|known| known.matches(mark));
                return Err(mixed(mark.map_or("comma", Separator::name)));
            }
        }
        if self.bracketed && unbracket(line).is_none() {
            return Err(format!("the lines above are lists in brackets, and {} is not", excerpt(line)));
        }
        let (mut tagged, mut spaced) = (false, false);
        split_quoted(line, self.separator, self.quoting, self.bracketed, |name| {
            tagged |= comments.open_a_word(name);
            spaced |= name.contains(|c: char| c.is_whitespace() && !c.is_ascii());
            into.vertices.push(name);
        })
        .map_err(|problem| {
            if problem == UNCLOSED { format!("{problem}, {OTHER_QUOTING}") } else { problem.to_owned() }
        })?;
        if spaced && self.separator.merges() {
            into.warn("some names hold a no-break or wide space, which does not separate vertices");
        }
        if tagged && !comments.chosen {
            into.warn(
                "some names start with # or %, but a line that starts so is skipped as a comment; \
                 give `comment = none` to read such lines too",
            );
        }
        Ok(())
    }
}

impl Reading for Hg {
    fn describe(&self) -> String {
        let separators = self.separators();
        let header =
            if self.has_header { format!("header on line {}", self.skip) } else { "no header".into() };
        format!("a hyperedge a line, separated by {separators}, {header}")
    }

    fn names_hyperedges(&self) -> bool {
        false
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

/// What is inside `[…]`, `{…}` or `(…)`, if `text` is one such list.
fn unbracket(text: &str) -> Option<&str> {
    [('[', ']'), ('{', '}'), ('(', ')')].into_iter().find_map(|(open, close)| {
        trim(text).strip_prefix(open)?.strip_suffix(close).filter(|inner| !inner.contains(open))
    })
}

/// Calls `vertex` with each name of a list. With `brackets` it may be as Python prints it: `['a', 'b']`.
pub(super) fn split_list(
    text: &str,
    separator: Separator,
    brackets: bool,
    vertex: impl FnMut(&str),
) -> Result<(), &'static str> {
    split_quoted(text, separator, Quoting::Double, brackets, vertex)
}

fn split_quoted(
    text: &str,
    separator: Separator,
    quoting: Quoting,
    brackets: bool,
    mut vertex: impl FnMut(&str),
) -> Result<(), &'static str> {
    let inner = unbracket(text).filter(|_| brackets);
    let mut torn = false;
    let quotes = separator.split_as(quoting, inner.unwrap_or(text), |name| match name.strip_prefix('\'') {
        Some(quoted) if inner.is_some() => match quoted.strip_suffix('\'') {
            Some(name) => vertex(name),
            None => torn = true,
        },
        _ if name.is_empty() => {}
        _ => vertex(name),
    });
    match quotes {
        Quotes::Open => Err(UNCLOSED),
        _ if torn => Err("a name in single quotes holds the separator; put it in double quotes"),
        _ => Ok(()),
    }
}

fn mixed(mark: &str) -> String {
    format!(
        "a {mark} here may separate vertices or be part of a name, as other lines are separated otherwise; \
         give `separator` space, tab, comma or semicolon, or `separator = any` if all of them separate"
    )
}
