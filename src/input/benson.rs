//! Benson's data sets: `NAME-nverts.txt` has each hyperedge's size, and `NAME-simplices.txt` their vertices
//! one after the other. `NAME-node-labels.txt` has a number and a label on each line.

use std::path::Path;

use super::file::{InputFile, Meter, Portion, plain_name, read_lines};
use super::labels::{self, Labels};
use super::options::InputOptions;
use super::part::Collector;
use super::reading::Reading;
use super::sample::{Comments, excerpt, is_number};
use crate::error::{Error, Result};
use crate::storage::{self, Entry};
use crate::text::fields::trim;
use crate::text::lines::Lines;

const ROLES: [&str; 5] = ["nverts", "simplices", "node-labels", "simplex-labels", "times"];

/// The files of one data set.
pub(super) struct Files {
    pub(super) simplices: Entry,
    nverts: Entry,
    labels: Option<Entry>,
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
    match (storage::list(if folder.as_os_str().is_empty() { Path::new(".") } else { folder }), entry) {
        (Err(_), Entry::File(object)) if storage::is_url(folder) => {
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
        let entries = beside(entry, own, &ROLES[..3])?;
        let find =
            |wanted| entries.iter().find(|entry| role(entry.path()) == Some((set.clone(), wanted))).cloned();
        match (find("nverts"), find("simplices")) {
            (Some(nverts), Some(simplices)) => {
                Ok(Some(Files { simplices, nverts, labels: find("node-labels") }))
            }
            (nverts, _) if own == "nverts" || own == "simplices" && !set.is_empty() => {
                let missing = if nverts.is_some() { "simplices" } else { "nverts" };
                let problem = format!(
                    "Benson's format needs {set}{missing}.txt beside it; add that file, or give `input_format`"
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
                let problem = "there is no node-labels file beside it; add one, or leave out `node_labels`";
                return Err(Error::input(files.simplices.path(), None, problem));
            }
        };
        Ok(Benson { nverts: open(&files.nverts)?, labels, comments })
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
            let mut lines = Lines::new(&self.nverts.path, self.nverts.stream(portion.meter.silent())?);
            let mut count = 0;
            while self.advance(&mut lines, &mut 0)? {
                count += 1;
            }
            share = portion.share(count);
        }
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
                    let label = self.labels.as_ref().map(|labels| labels.get(number).ok_or(number));
                    let unlabelled = |number| {
                        vertices.error(format!(
                            "vertex {number} has no label; add one, or leave out `node_labels`"
                        ))
                    };
                    into.vertices.push(label.transpose().map_err(unlabelled)?.map_or(number, String::as_str));
                }
            }
            if is_mine {
                into.end_hyperedge();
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
            into.skipped += skipped;
        }
        Ok(())
    }
}

impl Reading for Benson {
    fn describe(&self) -> String {
        let names = if self.labels.is_some() { "node labels" } else { "numbers" };
        let nverts = self.nverts.path.file_name().unwrap_or_default().display();
        format!("Benson's format, sizes in {nverts}, vertices named by their {names}")
    }

    fn names_hyperedges(&self) -> bool {
        false
    }

    fn read(&self, portion: &Portion, into: &mut Collector) -> Result<()> {
        let mut sizes = Lines::new(&self.nverts.path, self.nverts.stream(portion.meter.silent())?);
        portion.all_lines(into, |vertices, into| self.read_share(portion, &mut sizes, vertices, into))
    }
}

fn read_labels(file: &InputFile, comments: Comments, warnings: &mut Vec<String>) -> Result<Labels> {
    let mut labels = Labels::new();
    let mut notes = Collector::default();
    read_lines(file, file.stream(Meter::new(&()))?, &mut notes, |lines, _| {
        while lines.advance()? {
            let line = trim(lines.line());
            let (number, label) = line.split_once([' ', '\t']).unwrap_or((line, line));
            if is_number(number) {
                labels.insert(number.to_owned(), trim(label).to_owned());
            } else if !comments.cover(line) {
                return Err(lines.error(format!("{} is not a vertex's number and its label", excerpt(line))));
            }
        }
        Ok(())
    })?;
    warnings.extend(notes.finish().warnings);
    warnings.extend(labels::make_distinct(&mut labels, "vertices", &file.path));
    Ok(labels)
}
