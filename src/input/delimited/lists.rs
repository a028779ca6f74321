//! Text whose lines are to be read as hyperedges: what is a header in it, and what speaks against it.

use super::evidence::{Delimited, Evidence};
use super::grid::Grid;
use super::{header, looks};
use crate::error::Result;
use crate::input::columns;
use crate::input::hg::Hg;
use crate::input::named::{Head, Named};
use crate::input::sample::{LOOKED_AT, Sample, excerpt, is_number};
use crate::text::Separator;

impl Evidence<'_> {
    /// A hyperedge a line. `header` is a line that is known to be one.
    pub(super) fn hg(
        &self,
        grid: &Grid,
        header: Option<u64>,
        warnings: &mut Vec<String>,
    ) -> Result<Delimited> {
        let Evidence { file, sample, options, .. } = *self;
        let is_told = self.format.is_some();
        let first = sample.rows().next().map(|row| row.number);
        let header = header.or(first.filter(|_| options.header == Some(true)));
        let may_have_header = header.is_none() && options.header.is_none();
        let has_doubted = may_have_header && self.doubt_first_row(grid, warnings)?;

        let sibling = self.sibling.and_then(|sibling| match sibling {
            Delimited::Hg(hg) => Some(hg),
            _ => None,
        });
        let separator = sample.separator.or(grid.has_rare_separator.then_some(grid.separator));
        let separated =
            grid.has_rare_separator.then(|| Sample { lines: sample.lines.clone(), separator, ..*sample });
        let mut hg = Hg::detect(file, separated.as_ref().unwrap_or(sample), header, sibling, warnings)?;
        if is_told {
            if let Some(rare) = sample.rare_separator().filter(|_| separator.is_none()) {
                let (path, rare) = (file.path.display(), rare.name());
                warnings.push(format!("{path}: {rare}s were read as parts of names; if they separate them, give `separator = {rare}`"));
            }
            return Ok(Delimited::Hg(hg));
        }
        hg.watch_for_metadata();
        let below = sample.rows().filter(|row| Some(row.number) > header);
        let rows: Vec<_> = below.take(LOOKED_AT).map(|row| hg.names(&row.text)).collect();
        let is_whole = sample.is_whole && rows.len() < LOOKED_AT;
        if let Some(problem) = looks::objection(&rows, hg.separator).filter(|_| !rows.is_empty()) {
            return Err(self.error(problem));
        }
        if let Some(doubt) = looks::doubt(&rows, is_whole).filter(|_| may_have_header && !has_doubted) {
            warnings.push(format!("{}: {doubt}", file.path.display()));
        }
        Ok(Delimited::Hg(hg))
    }

    /// Asks about a first row that stands out, or warns of it if the format was given. Returns whether it warned.
    fn doubt_first_row(&self, grid: &Grid, warnings: &mut Vec<String>) -> Result<bool> {
        let Evidence { file, sample, .. } = *self;
        let (Some(row), Some((_, below))) = (sample.rows().next(), grid.rows.split_first()) else {
            return Ok(false);
        };
        let words = Separator::Any.fields(&row.text);
        let numbers_below =
            below.len() >= 3 && below.iter().flatten().all(|name| name.is_empty() || is_number(name));
        let is_numbers = |names: &[String]| names.iter().all(|name| name.is_empty() || is_number(name));
        let stands_out = numbers_below && !is_numbers(&words) && !is_numbers(&grid.rows[0])
            || header::stands_apart(sample, &grid.rows)
            || !words.is_empty() && words.iter().all(|word| columns::is_usual(word))
            || self.format.is_none() && self.is_spreadsheet() && header::heads_all(&grid.rows);
        if !stands_out {
            return Ok(false);
        }
        let doubt = format!("{} may be a header or a title, or the first hyperedge", excerpt(&row.text));
        if self.format.is_none() {
            let options = "give `header = yes` to skip it or `header = no` to read it, or `edge_column` and \
                           `vertex_column` if the file is a table of incidences, or `input_format = named` and \
                           `header = yes` if each row starts with the name of its hyperedge";
            return Err(file.error(Some(row.number), format!("{doubt}; {options}")));
        }
        let place = format!("{}, line {}", file.path.display(), row.number);
        warnings.push(format!("{place}: {doubt}; it was read as one, and `header = yes` skips it"));
        Ok(true)
    }

    /// The options say that each line starts with a name.
    pub(super) fn told_named(&self, grid: &Grid, warnings: &mut Vec<String>) -> Result<Delimited> {
        let first = self.sample.rows().next().map(|row| row.number);
        let head = Head::detect(self.sample)
            .or(Head::colon_in_all(self.sample))
            .unwrap_or(Head::Field(grid.separator));
        self.named(head, first.filter(|_| self.options.header == Some(true)), warnings)
    }

    /// A hyperedge a line, after its name. An index that only counts the rows is no name: shards start it again.
    pub(super) fn named(
        &self,
        head: Head,
        header: Option<u64>,
        warnings: &mut Vec<String>,
    ) -> Result<Delimited> {
        let Evidence { file, sample, options, .. } = *self;
        let is_index =
            !file.is_alone && header.is_some_and(|header| Named::counts_rows(sample, head, header));
        Named::detect(file, sample, head, header, options.number_rows || is_index, warnings)
            .map(Delimited::Named)
    }
}
