//! Text whose lines are to be read as hyperedges, and what stands in the way of being sure of that.

use std::collections::HashSet;

use super::grid::{Grid, Row};
use super::header::{self, has_digit, word_and_number};
use super::{Delimited, Text, ask_header};
use crate::base::ambiguity::{Alternative, Problem};
use crate::input::columns;
use crate::input::hg::Hg;
use crate::input::named::{Head, Named};
use crate::input::sample::{LOOKED_AT, Sample, excerpt, is_number};
use crate::input::separators::{self, rare_separator};
use crate::input::text::Separator;

impl Text<'_> {
    /// A hyperedge a line. `header` is a line that is known to be one.
    pub(super) fn hg(&self, grid: &Grid, header: Option<u64>) -> Result<Delimited, Problem> {
        let Text { sample, options, .. } = *self;
        let is_told = self.format.is_some();
        let header = header.or(self.told_header());
        let rare = rare_separator(&sample.first_rows()).filter(|_| sample.separator.is_none());
        if let Some(rare) = rare.filter(|_| is_told) {
            return Err(separators::ask(rare));
        }
        let sibling = if let Some(Delimited::Hg(hg)) = self.sibling { Some(hg) } else { None };
        let separated =
            Sample { lines: sample.lines.clone(), separator: sample.separator.or(rare), ..*sample };
        let hg = Hg::detect(&separated, header, sibling, !is_told);

        // A title may be what makes the separator unclear, so it is asked about first.
        let is_unsettled = header.is_none() && options.header.is_none();
        if is_unsettled && !grid.rows.is_empty() && may_start_with_header(sample, grid) {
            return Err(ask_header(sample));
        }
        let hg = hg?;
        if !is_told {
            let below = sample.rows().filter(|row| Some(row.number) > header);
            let rows: Vec<_> = below.take(LOOKED_AT).map(|row| hg.names(&row.text)).collect();
            check_names(&rows, hg.separator, sibling.is_some())?;
        }
        Ok(Delimited::Hg(hg))
    }

    /// The first row's line, if the options say that it is a header.
    pub(super) fn told_header(&self) -> Option<u64> {
        self.sample.rows().next().filter(|_| self.options.header == Some(true)).map(|row| row.number)
    }

    /// A hyperedge a line, after its name. An index that only counts the rows is no name: shards start it again.
    pub(super) fn named(&self, head: Head, header: Option<u64>) -> Result<Delimited, Problem> {
        let Text { file, sample, options, .. } = *self;
        let is_index =
            !file.is_alone && header.is_some_and(|header| Named::counts_rows(sample, head, header));
        Named::detect(sample, head, header, options.number_rows || is_index).map(Delimited::Named)
    }
}

/// Whether the first row stands out from the rest, as a header or a title does.
fn may_start_with_header(sample: &Sample, grid: &Grid) -> bool {
    let (first, below) = grid.rows.split_first().expect("the grid has rows");
    let words = Separator::Any.fields(&first.cells.join(" "));
    let are_numbers = |names: &[String]| names.iter().all(|name| name.is_empty() || is_number(name));
    let mut cells_below = below.iter().flat_map(|row| &row.cells);

    let has_usual_names = !words.is_empty() && words.iter().all(|word| columns::is_usual(word));
    let is_above_numbers =
        below.len() >= 3 && !are_numbers(&words) && below.iter().all(|row| are_numbers(&row.cells));
    if has_usual_names || is_above_numbers {
        return true;
    }
    let is_set_off = |row: &Row| {
        row.line > first.line + 1 && sample.lines.iter().all(|line| line.number != first.line + 1)
    };
    let has_only_gap = below.len() >= 3
        && is_set_off(&below[0])
        && below.windows(2).all(|two| two[1].line == two[0].line + 1);
    let starts_sentence = words.len() > 2
        && words[0].starts_with(char::is_uppercase)
        && words[1..].iter().any(|word| word.starts_with(char::is_lowercase));
    let is_title =
        starts_sentence && below.len() >= 2 && (below.len() < 3 || header::is_only_stranger(&grid.rows));
    (has_only_gap || is_title) && !cells_below.any(|cell| first.cells.contains(cell))
}

/// Asks about `rows`, which were split at `separator`, unless they are plain lists of names.
fn check_names(rows: &[Vec<String>], separator: Separator, is_shard: bool) -> Result<(), Problem> {
    let in_most_rows = |is_so: &dyn Fn(&[String], &str) -> bool| {
        let found: Vec<_> = rows.iter().filter_map(|row| row.iter().find(|name| is_so(row, name))).collect();
        found.first().filter(|_| 2 * found.len() > rows.len()).map(|name| excerpt(name))
    };
    let is_sign = |name: &str| separator.merges() && name.bytes().all(|byte| byte.is_ascii_punctuation());
    let is_lone_fraction = |row: &[String], name: &str| {
        row.len() > 1 && is_fraction(name) && row.iter().filter(|other| is_fraction(other)).count() == 1
    };
    let ends_sentence = |row: &[String], name: &str| {
        name.ends_with(['.', '?', '!'])
            && row.join(" ").split(' ').filter(|word| word.starts_with(char::is_lowercase)).count() > 2
    };
    let mut alternatives =
        vec![Alternative::new("each line is a hyperedge of these very names").with("input_format", "hg")];
    let cause = if let Some(name) = in_most_rows(&|_, name| is_sign(name) || is_torn(name) || name == "-2") {
        format!("most lines hold something like {name}, which is syntax more than a name")
    } else if let Some(name) = in_most_rows(&|row, name| is_weighted(name) || is_lone_fraction(row, name)) {
        format!("most lines hold something like {name}, which has a weight or a time more than a name")
    } else if in_most_rows(&ends_sentence).is_some() {
        "its lines read like sentences".to_owned()
    } else if !is_shard && rows.len() > 1 && rows.iter().all(|row| row.len() <= 1) {
        let lists = Alternative::new("each line is a list in quotes").with("list_separator", ",");
        alternatives
            .extend(rows.iter().flatten().any(|name| name.contains([',', ';', '|'])).then_some(lists));
        "each line holds just one name, so nothing says which of them belong together".to_owned()
    } else if start_with_ids(rows) {
        alternatives.insert(0, Alternative::new("it names the hyperedge").with("input_format", "named"));
        return Err(Problem::ask(
            "the first name on each line may be a vertex, or name the hyperedge",
            alternatives,
        ));
    } else {
        return Ok(());
    };
    Err(Problem::ask(
        cause + "; if it is in another format, make it a table with the columns edge and node",
        alternatives,
    ))
}

/// Whether each row starts with a name of its own: one that counts the rows, or is no vertex anywhere.
fn start_with_ids(rows: &[Vec<String>]) -> bool {
    let heads: Vec<_> = rows.iter().filter_map(|row| row.first()).collect();
    let others: HashSet<_> = rows.iter().flat_map(|row| row.iter().skip(1)).collect();
    let follows = |pair: &[&String]| {
        let ((word, one), (next_word, next)) = (word_and_number(pair[0]), word_and_number(pair[1]));
        word == next_word && one.is_some() && one == next.and_then(|next| next.checked_sub(1))
    };
    let count_up = heads.len() > 2 && heads.windows(2).all(follows);
    let are_own = heads.iter().collect::<HashSet<_>>().len() == heads.len()
        && !heads.iter().any(|head| others.contains(head));
    let others_recur = others.len() < rows.iter().map(|row| row.len().saturating_sub(1)).sum();
    if are_own && others_recur {
        return heads.len() >= 8 || count_up && has_digit(heads[0]) && !is_number(heads[0]);
    }
    // In a chain, or in lists that rise, the first vertices count up too.
    let all_rise = rows.iter().all(|row| row.is_sorted_by_key(|name| (name.len(), name)));
    count_up && heads.len() >= 20 && !all_rise
}

/// Whether a name has a bracket without its partner.
fn is_torn(name: &str) -> bool {
    [('(', ')'), ('[', ']'), ('{', '}')]
        .into_iter()
        .any(|(open, close)| name.contains(open) != name.contains(close))
}

/// Whether a name is as in `7:1` or `ann=0.5`, and not as in `GO:0008150` or `colour=red`.
fn is_weighted(name: &str) -> bool {
    name.rsplit_once([':', '=']).is_some_and(|(key, value)| {
        is_fraction(value) || is_number(key) && (is_number(value) && value.len() == 1 || value == "true")
    })
}

pub(super) fn is_fraction(text: &str) -> bool {
    text.contains('.') && text.parse::<f64>().is_ok()
}
