//! Pajek networks: `*Vertices`, a label for each, and then sections of links.
//!
//! In a two-mode network the first mode becomes the vertices and the second the hyperedges. In any other, each
//! link is a hyperedge of two vertices.

use super::file::{InputFile, Portion};
use super::labels;
use super::numbered;
use super::part::{Collector, IGNORED};
use super::reading::{Properties, Reading};
use super::sample::{self, Comments, Line, Sample, excerpt};
use crate::base::error::Result;
use crate::base::names::Names;
use crate::input::text::Separator;
use crate::input::text::lines::Lines;

pub(super) struct Pajek {
    /// The line of `*Vertices`.
    header: u64,
    count: u64,
    /// The size of the first mode, if there are two.
    first_mode: Option<u64>,
    comments: Comments,
}

#[derive(Clone, Copy)]
enum Section {
    /// Two ends a line, and perhaps a weight.
    Links,
    /// One end, then all its neighbours.
    Lists,
    /// A row for each vertex. This is the next.
    Matrix { row: u64 },
}

/// The word after the `*` that opens a section, in lower case.
fn heading(line: &str) -> Option<String> {
    Some(line.trim_start().strip_prefix('*')?.split_whitespace().next()?.to_lowercase())
}

impl Pajek {
    /// The line of `*Vertices`, if the sample starts as Pajek's files do.
    pub(super) fn banner(sample: &Sample) -> Option<&Line> {
        let first = sample.rows().find(|row| heading(&row.text).is_none_or(|word| word != "network"))?;
        (heading(&first.text)? == "vertices").then_some(first)
    }

    pub(super) fn detect(file: &InputFile, sample: &Sample) -> Result<Pajek> {
        let line =
            Pajek::banner(sample).ok_or_else(|| file.error(None, "a Pajek network starts with *Vertices"))?;
        let fail = |problem| file.error(Some(line.number), problem);
        let words = Separator::Any.fields(&line.text);
        let count = numbered::count(words.get(1).map_or("", String::as_str), "vertices").map_err(fail)?;
        numbered::check_implied(count, file.len).map_err(fail)?;
        let first_mode =
            words.get(2).map(|word| numbered::index(word, count, "count")).transpose().map_err(fail)?;
        Ok(Pajek { header: line.number, count, first_mode, comments: sample.comments })
    }

    /// Moves to the next line that is not blank or a comment.
    fn advance(&self, lines: &mut Lines, into: &mut Collector) -> Result<bool> {
        while lines.advance()? {
            if !self.comments.cover(lines.line()) {
                return Ok(true);
            }
            into.skipped += 1;
        }
        Ok(false)
    }

    /// Reads up to the first section of links. Returns the labels, and the place among them of each number from 1.
    fn read_labels(&self, lines: &mut Lines, into: &mut Collector) -> Result<(Names, Vec<Option<u32>>)> {
        let mut labels = Names::default();
        let mut places = vec![None; self.count as usize];
        loop {
            if !self.advance(lines, into)? {
                return Err(lines.error("no *Edges or *Arcs follow the vertices; is it cut short?"));
            }
            if heading(lines.line()).is_some() {
                return Ok((labels, places));
            }
            let mut number = None;
            let mut place = None;
            let mut fields = 0;
            Separator::Space.split(lines.line(), |field| {
                if fields == 0 {
                    number = Some(numbered::index(field, self.count, "vertex"));
                } else if fields == 1 && !field.is_empty() {
                    place = Some(labels.len() as u32);
                    labels.push(field);
                }
                fields += 1;
            });
            let number = number.unwrap_or_else(|| numbered::index("", self.count, "vertex"));
            let at = number.map_err(|problem| lines.error(problem))? as usize - 1;
            places[at] = place.or(places[at]);
        }
    }

    /// Reads the labels, and declares both modes. Returns what `into` knows each number from 1 as.
    fn declare(&self, file: &InputFile, lines: &mut Lines, into: &mut Collector) -> Result<Vec<u32>> {
        let (labels, places) = self.read_labels(lines, into)?;
        let border = self.first_mode.unwrap_or(self.count) as usize;
        let mut declared = Vec::with_capacity(places.len());
        for (mode, are_vertices) in [(0..border, true), (border..places.len(), false)] {
            let mut names = Names::default();
            for at in mode.clone() {
                match places[at] {
                    Some(place) => names.push(labels.get(place)),
                    None => names.push(itoa::Buffer::new().format(at + 1)),
                }
            }
            let number = |place: u32| (mode.start + place as usize + 1).to_string();
            let things = if are_vertices { "vertices" } else { "hyperedges" };
            if let Some(warning) = labels::keep_apart(&mut names, &number, things, &file.path) {
                into.warn(&warning);
            }
            let interner = if are_vertices { &mut into.vertices } else { &mut into.hyperedges };
            declared.extend(interner.declare_all(names.iter()));
        }
        into.check().map_err(|problem| file.error(None, problem))?;
        Ok(declared)
    }

    fn read_line(
        &self,
        line: &str,
        section: &mut Section,
        declared: &[u32],
        into: &mut Collector,
    ) -> Result<(), String> {
        if let Some(word) = heading(line) {
            *section = match word.as_str() {
                "edges" | "arcs" => Section::Links,
                "edgeslist" | "arcslist" => Section::Lists,
                "matrix" => Section::Matrix { row: 1 },
                _ => return Err(format!("{} is no section of links; save the network alone", excerpt(line))),
            };
            return Ok(());
        }
        let mut words = line.split_whitespace();
        let index = |word: Option<&str>| numbered::index(word.unwrap_or_default(), self.count, "vertex");
        match section {
            Section::Links => {
                self.link(index(words.next())?, index(words.next())?, declared, into)?;
                if words.next().and_then(|word| word.parse::<f64>().ok()).is_some_and(|weight| weight != 1.0)
                {
                    into.warn(IGNORED);
                }
            }
            Section::Lists => {
                let source = index(words.next())?;
                for word in words {
                    self.link(source, index(Some(word))?, declared, into)?;
                }
            }
            Section::Matrix { row } => {
                let first_column = self.first_mode.unwrap_or(0) + 1;
                let width = (self.count + 1 - first_column) as usize;
                if *row > self.first_mode.unwrap_or(self.count) || words.clone().count() != width {
                    return Err(
                        "this row does not fit the size that *Vertices declares; mend one of them".to_owned()
                    );
                }
                for (column, word) in (first_column..).zip(words) {
                    if word
                        .parse::<f64>()
                        .map_err(|_| format!("{} is not a number; mend it", excerpt(word)))?
                        != 0.0
                    {
                        self.link(*row, column, declared, into)?;
                    }
                }
                *row += 1;
            }
        }
        Ok(into.check()?)
    }

    fn link(&self, one: u64, other: u64, declared: &[u32], into: &mut Collector) -> Result<(), String> {
        let known_as = |number: u64| declared[number as usize - 1];
        match self.first_mode {
            None => {
                into.vertices.push_declared(known_as(one));
                into.vertices.push_declared(known_as(other));
                into.end_hyperedge();
            }
            Some(border) if (one <= border) == (other <= border) => {
                return Err(format!("{one} and {other} are of one mode, and a link joins the two; mend it"));
            }
            Some(_) => {
                into.hyperedges.push_declared(known_as(one.max(other)));
                into.vertices.push_declared(known_as(one.min(other)));
            }
        }
        Ok(())
    }
}

impl Reading for Pajek {
    fn properties(&self) -> Properties {
        let description = match self.first_mode {
            Some(_) => "a two-mode Pajek network, vertices in the first mode, hyperedges in the second",
            None => "a Pajek network, a hyperedge for each link",
        };
        Properties::new(description, self.first_mode.is_some()).read_whole()
    }

    fn read(&self, portion: &Portion, into: &mut Collector) -> Result<()> {
        portion.all_lines(into, |lines, into| {
            into.skipped += sample::skip(lines, self.header)?.saturating_sub(1);
            let declared = self.declare(portion.file, lines, into)?;
            let mut section = Section::Links;
            loop {
                self.read_line(lines.line(), &mut section, &declared, into)
                    .map_err(|problem| lines.error(problem))?;
                if !self.advance(lines, into)? {
                    return Ok(());
                }
            }
        })
    }
}
