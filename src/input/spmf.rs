//! SPMF's transactions: the numbers of its items on each line. Lines of `@ITEM=7=milk`, anywhere, name them.
//!
//! In a database with utilities, what follows the first colon of a line is weights.

use super::file::Portion;
use super::labels::{self, Labels};
use super::part::{Collector, IGNORED};
use super::reading::Reading;
use super::sample::{self, Comments, Sample, excerpt, is_number};
use crate::error::Result;
use crate::text::fields::trim;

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

    fn read_line(&self, line: &str, labels: &mut Labels, into: &mut Collector) -> Result<(), String> {
        let line = trim(line);
        if let Some((number, label)) = line.strip_prefix("@ITEM=").and_then(|item| item.split_once('=')) {
            if !trim(label).is_empty() {
                labels.insert(trim(number).to_owned(), trim(label).to_owned());
            }
            return Ok(());
        }
        if line.starts_with('@') || self.comments.cover(line) {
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
        Ok(into.check()?)
    }
}

impl Reading for Spmf {
    fn describe(&self) -> String {
        "SPMF, a hyperedge a line, vertices named by their @ITEM lines or their numbers".to_owned()
    }

    fn names_hyperedges(&self) -> bool {
        false
    }

    fn divides(&self) -> bool {
        false
    }

    fn read(&self, portion: &Portion, into: &mut Collector) -> Result<()> {
        let mut labels = Labels::new();
        let mut numbered = Collector::new(false);
        // What was read before a stop is added too, for an inspection to show.
        let outcome = portion.all_lines(&mut numbered, |lines, numbered| {
            numbered.skipped += sample::skip(lines, self.skip)?;
            while lines.advance()? {
                self.read_line(lines.line(), &mut labels, numbered)
                    .map_err(|problem| lines.error(problem))?;
            }
            Ok(())
        });
        numbered.drop_unfinished();
        let part = numbered.finish();
        // An item without a name keeps its number, which may be another's name.
        for number in part.vertex_names.iter() {
            labels.entry(number.to_owned()).or_insert_with(|| number.to_owned());
        }
        let repeats = labels::make_distinct(&mut labels, "vertices", &portion.file.path);
        let names: Vec<_> = part.vertex_names.iter().map(|number| &labels[number]).collect();
        for vertices in part.hyperedges.iter() {
            for &vertex in vertices {
                into.vertices.push(names[vertex as usize]);
            }
            into.end_hyperedge();
        }
        into.skipped += part.skipped_rows;
        for warning in part.warnings.iter().chain(&repeats) {
            into.warn(warning);
        }
        outcome
    }
}
