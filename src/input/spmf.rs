//! SPMF's transactions: the numbers of its items on each line. Lines of `@ITEM=7=milk`, anywhere, name them.
//!
//! In a database with utilities, what follows the first colon of a line is weights.

use super::file::Portion;
use super::labels::{self, Labels};
use super::part::{Collector, IGNORED};
use super::reading::{Properties, Reading};
use super::sample::{Comments, Sample, excerpt, is_number};
use crate::base::error::Result;
use crate::input::text::fields::trim;

pub(super) struct Spmf {
    comments: Comments,
    skip: u64,
}

impl Spmf {
    /// Whether a sample has SPMF's lines of metadata, or its lines of `items:total:utilities`.
    pub(super) fn is_likely(sample: &Sample) -> bool {
        let has_utilities = |line: &str| {
            let counts = line.split(':').map(|part| part.split_whitespace().count()).collect::<Vec<_>>();
            let is_numeric = line.chars().all(|c| c.is_ascii_digit() || " :.-".contains(c));
            is_numeric && matches!(counts[..], [items, 1, utilities] if items == utilities)
        };
        sample.rows().any(|row| row.text.starts_with("@ITEM=") || row.text.starts_with("@CONVERTED_FROM_"))
            || sample.rows().all(|row| has_utilities(&row.text))
                && sample.rows().any(|row| trim(&row.text).contains(' '))
    }

    pub(super) fn new(sample: &Sample) -> Spmf {
        Spmf { comments: sample.comments, skip: sample.skip }
    }
}

fn read_line(line: &str, named: &mut Labels, into: &mut Collector) -> Result<(), String> {
    let line = trim(line);
    if let Some((number, label)) = line.strip_prefix("@ITEM=").and_then(|item| item.split_once('=')) {
        if !trim(label).is_empty() {
            named.insert(trim(number).to_owned(), trim(label).to_owned());
        }
        return Ok(());
    }
    if line.starts_with('@') {
        into.skipped += 1;
        return Ok(());
    }
    let items = line.split_once(':').map_or(line, |(items, _)| items);
    if items.len() < line.len() {
        into.warn(IGNORED);
    }
    for item in items.split_whitespace() {
        if !is_number(item) {
            return Err(format!(
                "{} is not the number of an item; only SPMF's transactions are read, not its sequences",
                excerpt(item)
            ));
        }
        into.vertices.push(item);
    }
    into.end_hyperedge();
    Ok(())
}

impl Reading for Spmf {
    fn properties(&self) -> Properties {
        let description = "SPMF, a hyperedge a line, vertices named by their @ITEM lines or their numbers";
        Properties::new(description, false).read_whole()
    }

    fn read(&self, portion: &Portion, into: &mut Collector) -> Result<()> {
        let mut named = Labels::new();
        let mut numbered = Collector::new(false);
        // What was read before a stop is added too, for an inspection to show.
        let read_line = |line: &str, into: &mut Collector| Ok(read_line(line, &mut named, into)?);
        let outcome = portion.rows(self.skip, |line| self.comments.cover(line), &mut numbered, read_line);
        numbered.drop_unfinished();
        let mut part = numbered.finish();
        // An item without a name keeps its number, which may be another's name.
        let numbers = std::mem::take(&mut part.vertex_names);
        part.vertex_names =
            numbers.iter().map(|number| named.get(number).map_or(number, String::as_str)).collect();
        let number = |place| numbers.get(place).to_owned();
        let repeats = labels::keep_apart(&mut part.vertex_names, &number, "vertices", &portion.file.path);
        part.warnings.extend(repeats);
        into.add(&part);
        outcome?;
        into.check().map_err(|problem| portion.file.error(None, problem))
    }
}
