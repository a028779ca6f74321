//! GMT gene sets: a name, a description and the genes, separated by tabs. Each set is a hyperedge.
//!
//! Enrichr may write a weight after each gene, as in `TP53,0.5`. The format has no quoting, but a spreadsheet puts
//! some whole fields in quotes, so a quote never hides a tab.

use super::file::Portion;
use super::options::InputOptions;
use super::part::{Collector, IGNORED};
use super::reading::{Properties, Reading};
use super::sample::{Comments, Sample, excerpt};
use crate::base::ambiguity::Problem;
use crate::base::error::Result;
use crate::base::message::{message, option};
use crate::input::text::fields::{Quotes, Separator, UNCLOSED};
use crate::input::text::quoting::Quoting;

pub(super) struct Gmt {
    separator: Separator,
    /// From the options.
    quoting: Option<Quoting>,
    comments: Comments,
    skip: u64,
    is_weighted: bool,
    is_numbered: bool,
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

    pub(super) fn new(sample: &Sample, options: &InputOptions) -> Self {
        let header = sample.rows().next().filter(|_| options.header == Some(true));
        let mut gmt = Gmt {
            separator: sample.separator.unwrap_or(Separator::Tab),
            quoting: sample.quoting,
            comments: sample.comments,
            skip: header.map_or(sample.skip, |row| row.number),
            is_weighted: false,
            is_numbered: options.number_rows,
        };
        let (mut genes, mut weighted) = (0, 0);
        for row in sample.rows().filter(|row| row.number > gmt.skip) {
            gmt.split(&row.text, |at, field| {
                genes += usize::from(at >= 2 && !field.is_empty());
                weighted += usize::from(at >= 2 && without_weight(field).is_some());
            });
        }
        // The sample's last gene may be cut short.
        gmt.is_weighted = weighted > 0 && weighted + usize::from(!sample.is_whole) >= genes;
        gmt
    }

    /// Calls `take` with the position and the text of each field.
    #[inline]
    fn split(&self, line: &str, mut take: impl FnMut(usize, &str)) -> Quotes {
        let is_plain = self.quoting.is_none() && self.separator == Separator::Tab;
        let quoting = if is_plain { Quoting::None } else { self.quoting.unwrap_or(Quoting::Double) };
        let mut at = 0;
        self.separator.split_as(quoting, line, |field| {
            if is_plain && field.starts_with('"') {
                take(at, &without_quotes(field));
            } else {
                take(at, field);
            }
            at += 1;
        })
    }

    /// `name` is room for the name of the set.
    fn read_set(&self, line: &str, name: &mut String, into: &mut Collector) -> Result<(), Problem> {
        name.clear();
        let (mut fields, mut genes) = (0, 0);
        let quotes = self.split(line, |at, field| {
            match at {
                0 => name.push_str(field),
                2.. if !field.is_empty() => {
                    into.vertices
                        .push(self.is_weighted.then(|| without_weight(field)).flatten().unwrap_or(field));
                    genes += 1;
                }
                _ => {}
            }
            fields += 1;
        });
        if quotes == Quotes::Open {
            return Err(UNCLOSED.into());
        } else if name.is_empty() && genes == 0 {
            into.skipped += 1;
            return Ok(());
        } else if name.is_empty() || fields < 2 {
            return Err(message!(
                "a gene set is a name, a description and its genes, separated by {}s, and {} is not; \
                 mend it, or give {} or {}",
                self.separator.name(),
                excerpt(line),
                option("separator"),
                option("skip_lines")
            )
            .into());
        }
        into.end_list(name);
        Ok(())
    }
}

/// The text of a field that is soundly quoted as a whole, or any other as it stands.
#[cold]
fn without_quotes(field: &str) -> String {
    let is_sound = Separator::Tab.shape(Quoting::Double, field).0 == Quotes::Sound;
    if is_sound { Separator::Tab.fields(field).concat() } else { field.to_owned() }
}

/// The gene in `GENE,WEIGHT`.
fn without_weight(field: &str) -> Option<&str> {
    let (gene, weight) = field.rsplit_once(',')?;
    (!gene.is_empty() && weight.trim().parse::<f64>().is_ok()).then_some(gene)
}

impl Reading for Gmt {
    fn properties(&self) -> Properties {
        let description = "GMT gene sets, hyperedges in column 1, vertices from column 3 on";
        Properties::new(description, !self.is_numbered).of_text()
    }

    fn read(&self, portion: &Portion, into: &mut Collector) -> Result<()> {
        if self.is_weighted {
            into.warn(IGNORED);
        }
        let mut name = String::new();
        portion.rows(
            self.skip,
            |line| self.comments.cover(line),
            into,
            |line, into| self.read_set(line, &mut name, into),
        )
    }
}
