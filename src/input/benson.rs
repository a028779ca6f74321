//! Benson's data sets: `NAME-nverts.txt` has each hyperedge's size, and `NAME-simplices.txt` their vertices
//! one after the other. `NAME-node-labels.txt` has a number and a label on each line, and `NAME-times.txt` each
//! hyperedge's time.

use std::path::Path;

use super::file::{InputFile, Meter, Portion, plain_name};
use super::labels::{self, Labels};
use super::options::InputOptions;
use super::part::Collector;
use super::reading::{Properties, Reading};
use super::sample::{Comments, excerpt, is_number};
use super::times::{TimeSyntax, without_times};
use crate::base::ambiguity::Problem;
use crate::base::error::{Error, Result};
use crate::base::message::{message, option};
use crate::input::text::fields::trim;
use crate::input::text::lines::Lines;
use crate::store::files::{self, Entry};

const ROLES: [&str; 5] = ["nverts", "simplices", "node-labels", "times", "simplex-labels"];

/// The files of one data set.
pub(super) struct Files {
    pub(super) simplices: Entry,
    nverts: Entry,
    labels: Option<Entry>,
    times: Option<Entry>,
}

/// The data set's name and the file's role in it, by the file's name.
fn role(path: &Path) -> Option<(String, &'static str)> {
    let name = plain_name(path).replace('_', "-");
    let stem = name.strip_suffix(".txt").unwrap_or(&name);
    ROLES.into_iter().find_map(|role| {
        let set = stem.strip_suffix(role).filter(|set| set.is_empty() || set.ends_with(['-', '.']))?;
        Some((set.to_owned(), role))
    })
}

/// The files in the folder of `entry`. A web server lists none, so there these are the ones that have one of
/// `words` in their name where `entry` has `own`.
fn beside(entry: &Entry, own: &str, words: &[&str]) -> Result<Vec<Entry>> {
    let folder = entry.path().parent().unwrap_or(Path::new(""));
    match (files::list(if folder.as_os_str().is_empty() { Path::new(".") } else { folder }), entry) {
        (Err(_), Entry::File(object)) if files::is_url(folder) => {
            let name = object.path().file_name().unwrap_or_default().to_string_lossy();
            let siblings =
                words.iter().filter_map(|word| object.sibling(&name.replace(own, word)).transpose());
            siblings.map(|sibling| sibling.map(Entry::File)).collect()
        }
        (listed, _) => listed,
    }
}

impl Files {
    /// The data set that a file belongs to, if any.
    pub(super) fn around(entry: &Entry) -> Result<Option<Files>> {
        let path = entry.path();
        let (Entry::File(_), Some((set, own))) = (entry, role(path)) else { return Ok(None) };
        let entries = beside(entry, own, &ROLES[..4])?;
        let find =
            |wanted| entries.iter().find(|entry| role(entry.path()) == Some((set.clone(), wanted))).cloned();
        match (find("nverts"), find("simplices")) {
            (Some(nverts), Some(simplices)) => {
                Ok(Some(Files { simplices, nverts, labels: find("node-labels"), times: find("times") }))
            }
            (nverts, _) if own == "nverts" || own == "simplices" && !set.is_empty() => {
                let missing = if nverts.is_some() { "simplices" } else { "nverts" };
                let problem = message!(
                    "Benson's format needs {set}{missing}.txt beside it; add that file, or give {}",
                    option("input_format")
                );
                Err(Error::input(path, None, problem))
            }
            _ => Ok(None),
        }
    }
}

pub(super) struct Benson {
    nverts: InputFile,
    /// Each vertex's name by its number, on request.
    labels: Option<Labels>,
    times: Option<(InputFile, TimeSyntax)>,
    comments: Comments,
}

impl Benson {
    pub(super) fn new(
        files: &Files,
        options: &InputOptions,
        open: impl Fn(&Entry) -> Result<InputFile>,
        warnings: &mut Vec<String>,
    ) -> Result<Self> {
        let comments = Comments::new(options)?;
        let labels = match (&files.labels, options.node_labels) {
            (_, false) => None,
            (Some(path), true) => Some(read_labels(&open(path)?, comments, warnings)?),
            (None, true) => {
                let problem = message!(
                    "there is no node-labels file beside it; add one, or leave out {}",
                    option("node_labels")
                );
                return Err(Error::input(files.simplices.path(), None, problem));
            }
        };
        let times = files.times.as_ref().filter(|_| !options.ignores_times()).map(&open).transpose()?;
        let times = times.map(|file| (file, TimeSyntax::of(options)));
        Ok(Benson { nverts: open(&files.nverts)?, labels, times, comments })
    }

    /// Moves to the next time, which there must be if there `is_hyperedge` for it.
    fn advance_times(&self, lines: &mut Lines, is_hyperedge: bool) -> Result<()> {
        let mut is_time = false;
        while !is_time && lines.advance()? {
            is_time = !self.comments.cover(lines.line());
        }
        if is_time == is_hyperedge {
            return Ok(());
        }
        let cause = format!("there are {} times than hyperedges", if is_time { "more" } else { "fewer" });
        Err(lines.error(Problem::ask(cause, [without_times()])))
    }

    /// Moves to the next line that holds a number. Returns whether there is one.
    fn advance(&self, lines: &mut Lines, skipped: &mut u64) -> Result<bool> {
        while lines.advance()? {
            if is_number(trim(lines.line())) {
                return Ok(true);
            } else if !self.comments.cover(lines.line()) {
                let line = excerpt(lines.line());
                return Err(lines.error(format!("Benson's format has one whole number a line, not {line}")));
            }
            *skipped += 1;
        }
        Ok(false)
    }

    fn read_share(
        &self,
        portion: &Portion,
        sizes: &mut Lines,
        vertices: &mut Lines,
        into: &mut Collector,
    ) -> Result<()> {
        let mut share = 0..u64::MAX;
        if !portion.is_whole() {
            let mut lines = self.nverts.lines(portion.meter.silent())?;
            let mut count = 0;
            while self.advance(&mut lines, &mut 0)? {
                count += 1;
            }
            share = portion.share(count);
        }
        let open = |(file, syntax): &'_ (InputFile, TimeSyntax)| {
            Ok((file.lines(portion.meter.silent())?, syntax.clone()))
        };
        let mut times: Option<(Lines, TimeSyntax)> = self.times.as_ref().map(open).transpose()?;
        let (mut hyperedge, mut skipped) = (0, 0);
        while (hyperedge < share.end || portion.is_last()) && self.advance(sizes, &mut skipped)? {
            let is_mine = share.contains(&hyperedge);
            for _ in 0..trim(sizes.line()).parse().unwrap_or(u64::MAX) {
                if !self.advance(vertices, &mut skipped)? {
                    let simplices = portion.file.path.display();
                    return Err(
                        sizes.error(format!("{simplices} ends before this hyperedge does; is it cut short?"))
                    );
                }
                if is_mine {
                    let number = trim(vertices.line());
                    let name = self.labels.as_ref().map_or(Ok(number), |all| labels::of_vertex(all, number));
                    into.vertices.push(name.map_err(|problem| vertices.error(problem))?);
                }
            }
            if is_mine {
                into.end_hyperedge();
            }
            if let Some((lines, syntax)) = &mut times {
                self.advance_times(lines, true)?;
                if is_mine {
                    into.read_time("", lines.line(), syntax);
                    into.bad_time.take().map_or(Ok(()), |problem| Err(lines.error(problem)))?;
                }
            }
            hyperedge += 1;
        }
        if portion.is_last() {
            if self.advance(vertices, &mut skipped)? {
                let nverts = self.nverts.path.display();
                return Err(
                    vertices.error(format!("{nverts} has no hyperedge for this vertex; is it cut short?"))
                );
            }
            if let Some((lines, _)) = &mut times {
                self.advance_times(lines, false)?;
            }
            into.skipped += skipped;
        }
        Ok(())
    }
}

impl Reading for Benson {
    fn properties(&self) -> Properties {
        let names = if self.labels.is_some() { "node labels" } else { "numbers" };
        let nverts = self.nverts.path.file_name().unwrap_or_default().display();
        let times = if self.times.is_some() { ", with times" } else { "" };
        let description =
            format!("Benson's format, sizes in {nverts}, vertices named by their {names}{times}");
        Properties::new(description, false)
    }

    fn read(&self, portion: &Portion, into: &mut Collector) -> Result<()> {
        let mut sizes = self.nverts.lines(portion.meter.silent())?;
        portion.all_lines(into, |vertices, into| self.read_share(portion, &mut sizes, vertices, into))
    }
}

fn read_labels(file: &InputFile, comments: Comments, warnings: &mut Vec<String>) -> Result<Labels> {
    let mut labels = Labels::new();
    let mut lines = file.lines(Meter::new(&()))?;
    while lines.advance()? {
        let line = trim(lines.line());
        let (number, label) = line.split_once([' ', '\t']).unwrap_or((line, line));
        if is_number(number) {
            labels.insert(number.to_owned(), trim(label).to_owned());
        } else if !comments.cover(line) {
            return Err(lines.error(format!("{} is not a vertex's number and its label", excerpt(line))));
        }
    }
    warnings.extend(labels::make_distinct(&mut labels, "vertices", &file.path));
    Ok(labels)
}
