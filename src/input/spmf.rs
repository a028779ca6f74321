//! SPMF's transactions: the numbers of its items on each line. Lines of `@ITEM=7=milk`, anywhere, name them.
//!
//! In a database with utilities, what follows the first colon of a line is weights.

use super::file::Portion;
use super::labels;
use super::part::{Collector, IGNORED};
use super::reading::Reading;
use super::sample::{self, Comments, Sample, excerpt, is_number};
use crate::error::Result;
use crate::names::Names;
use crate::text::fields::trim;

pub(super) struct Spmf {
    comments: Comments,
    skip: u64,
}

/// The lines that name items, in their order.
#[derive(Default)]
struct Items {
    numbers: Names,
    labels: Names,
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

    fn read_line(&self, line: &str, named: &mut Items, into: &mut Collector) -> Result<(), String> {
        let line = trim(line);
        if let Some((number, label)) = line.strip_prefix("@ITEM=").and_then(|item| item.split_once('=')) {
            if !trim(label).is_empty() {
                named.numbers.push(trim(number));
                named.labels.push(trim(label));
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
        let mut named = Items::default();
        let mut numbered = Collector::new(false);
        // What was read before a stop is added too, for an inspection to show.
        let outcome = portion.all_lines(&mut numbered, |lines, numbered| {
            numbered.skipped += sample::skip(lines, self.skip)?;
            while lines.advance()? {
                self.read_line(lines.line(), &mut named, numbered).map_err(|problem| lines.error(problem))?;
            }
            Ok(())
        });
        numbered.drop_unfinished();
        // Items that are named and never used come last. They are no vertices.
        let used = numbered.vertices.distinct();
        let places = numbered.vertices.declare_all(&mut named.numbers.iter());
        let part = numbered.finish();
        // An item without a name keeps its number, which may be another's name.
        let mut names: Vec<&str> = part.vertex_names.iter().collect();
        for (place, label) in places.into_iter().zip(named.labels.iter()) {
            names[place as usize] = label;
        }
        let mut names = Names::from_iter(names);
        let number = |place| part.vertex_names.get(place).to_owned();
        let repeats = labels::keep_apart(&mut names, &number, "vertices", &portion.file.path);
        let declared = into.vertices.declare_all(&mut names.iter().take(used));
        for vertices in part.hyperedges.iter() {
            for &vertex in vertices {
                into.vertices.push_declared(declared[vertex as usize]);
            }
            into.end_hyperedge();
        }
        into.skipped += part.skipped_rows;
        for warning in part.warnings.iter().chain(&repeats) {
            into.warn(warning);
        }
        outcome?;
        into.check().map_err(|problem| portion.file.error(None, problem))
    }
}
