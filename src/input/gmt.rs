//! GMT gene sets: a name, a description and the genes, separated by tabs. Each set is a hyperedge.

use super::file::Portion;
use super::part::Collector;
use super::reading::Reading;
use super::sample::{self, Comments, Sample, excerpt};
use crate::error::Result;
use crate::text::fields::{Quotes, Separator, UNCLOSED};

pub(super) struct Gmt {
    separator: Separator,
    comments: Comments,
    skip: u64,
}

impl Gmt {
    /// Whether every row has a link where GMT has the description, as MSigDB writes it.
    pub(super) fn is_likely(sample: &Sample) -> bool {
        sample.rows().all(|row| {
            let fields = Separator::Tab.fields(&row.text);
            let is_link = |at: usize| fields[at].starts_with("http");
            fields.len() > 2 && is_link(1) && !is_link(0) && !is_link(2)
        }) && sample.rows().next().is_some()
    }

    pub(super) fn new(sample: &Sample, header: bool) -> Self {
        let skip = sample.rows().next().filter(|_| header).map_or(sample.skip, |row| row.number);
        Gmt { separator: sample.separator.unwrap_or(Separator::Tab), comments: sample.comments, skip }
    }

    fn read_set(&self, line: &str, sets: &mut usize, into: &mut Collector) -> Result<(), String> {
        let (mut name, mut fields, mut genes) = (String::new(), 0, 0);
        let quotes = self.separator.split(line, |field| {
            match fields {
                0 => name.push_str(field),
                2.. if !field.is_empty() => {
                    into.incidence(&name, field);
                    genes += 1;
                }
                _ => {}
            }
            fields += 1;
        });
        if quotes == Quotes::Open {
            return Err(UNCLOSED.to_owned());
        } else if name.is_empty() && genes == 0 {
            into.skipped += 1;
            return Ok(());
        } else if name.is_empty() || fields < 2 {
            return Err(format!(
                "a gene set is a name, a description and its genes, separated by {}s, and {} is not; \
                 mend it, or give `separator` or `skip_lines`",
                self.separator.name(),
                excerpt(line)
            ));
        }
        if genes == 0 {
            into.hyperedges.declare(&name);
        }
        *sets += 1;
        Ok(into.check()?)
    }
}

impl Reading for Gmt {
    fn describe(&self) -> String {
        "GMT gene sets, hyperedges in column 1, vertices from column 3 on".to_owned()
    }

    fn names_hyperedges(&self) -> bool {
        true
    }

    /// One worker sees all the names, and so any that repeats.
    fn divides(&self) -> bool {
        false
    }

    fn read(&self, portion: &Portion, into: &mut Collector) -> Result<()> {
        portion.all_lines(into, |lines, into| {
            into.skipped += sample::skip(lines, self.skip)?;
            let mut sets = into.hyperedges.distinct();
            while lines.advance()? {
                if self.comments.cover(lines.line()) {
                    into.skipped += 1;
                } else {
                    self.read_set(lines.line(), &mut sets, into).map_err(|problem| lines.error(problem))?;
                }
            }
            if into.hyperedges.distinct() < sets {
                into.warn("some gene sets have the same name, and were merged");
            }
            Ok(())
        })
    }
}
