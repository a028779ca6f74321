//! Spellings of one name, and of none.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

use super::interner::{Interned, Interner};
use super::options::InputOptions;
use super::part::Part;
use crate::base::names::Names;
use crate::base::rows::Rows;
use crate::base::spelling::{normal_form, without_zero_fraction};

/// What stands for a name that was dropped.
const DROPPED: u32 = u32::MAX;

/// A way in which two spellings of one name may differ.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Spelling {
    /// A whole number has a point and zeros: `2.0` becomes `2`.
    Numbers,
    /// Unicode's form, and spaces that do not break: names are put in NFC, as those in text are anyway.
    Unicode,
    /// Letter case: names are put in lower case.
    Case,
    /// Spaces at either end, which are dropped.
    Spaces,
}

impl Spelling {
    pub(crate) const ALL: [Spelling; 4] =
        [Spelling::Numbers, Spelling::Unicode, Spelling::Case, Spelling::Spaces];

    /// Its word among the options.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Spelling::Numbers => "numbers",
            Spelling::Unicode => "unicode",
            Spelling::Case => "case",
            Spelling::Spaces => "spaces",
        }
    }

    /// What names differ in.
    pub(crate) fn description(self) -> &'static str {
        match self {
            Spelling::Numbers => "how a number is written",
            Spelling::Unicode => "Unicode form",
            Spelling::Case => "letter case",
            Spelling::Spaces => "outer spaces",
        }
    }

    /// The one spelling of all names that differ from `name` only in these `ways`.
    pub(crate) fn fold<'a>(ways: &[Spelling], mut name: &'a str) -> Cow<'a, str> {
        if ways.contains(&Spelling::Spaces) {
            name = name.trim();
        }
        if ways.contains(&Spelling::Numbers) {
            name = without_zero_fraction(name);
        }
        let mut name = Cow::Borrowed(name);
        if ways.contains(&Spelling::Case) {
            name = name.to_lowercase().into();
        }
        if ways.contains(&Spelling::Unicode)
            && let Cow::Owned(normal) = normal_form(&name)
        {
            name = normal.into();
        }
        name
    }
}

/// Merges the names of a part and drops its nulls, as the options say. Names that are `text` are put in their normal
/// form too, unless they are to be exact.
///
/// The vertices of a hyperedge that is dropped stay, as those of a row without a hyperedge do.
pub(super) fn respell(part: &mut Part, options: &InputOptions, is_text: bool) {
    let mut ways = options.merge_names.clone();
    if is_text && !options.exact_names && part.names().any(|name| normal_form(name) != name) {
        part.has_other_forms = true;
        ways.push(Spelling::Unicode);
    }
    if ways.is_empty() && options.null.is_empty() {
        return;
    }
    let is_null = |name: &str| options.null.iter().any(|null| null == name);
    // A name from several columns is missing if one of its parts is.
    let renumber = |names: &Names, has_parts: bool| {
        let mut distinct = Interner::default();
        let mut numbers = Vec::with_capacity(names.len());
        for name in names.iter() {
            let folded = Spelling::fold(&ways, name);
            let is_missing = is_null(name) || is_null(&folded) || has_parts && name.split(',').any(is_null);
            if is_missing || folded.is_empty() && !name.is_empty() {
                numbers.push(DROPPED);
            } else {
                numbers.push(distinct.len() as u32);
                distinct.push(&folded);
            }
        }
        let Interned { names, entries, .. } = distinct.finish();
        for number in numbers.iter_mut().filter(|number| **number != DROPPED) {
            *number = entries[*number as usize];
        }
        (names, numbers)
    };
    let (vertex_names, vertices) = renumber(&part.vertex_names, false);
    let renumbered =
        part.hyperedge_names.as_ref().map(|names| renumber(names, options.edge_column.len() > 1));
    let (hyperedge_names, hyperedges) = match renumbered {
        Some((names, numbers)) => (Some(names), numbers),
        None => (None, (0..part.hyperedges.len() as u32).collect()),
    };
    let incidences = || {
        let rows = hyperedges.iter().zip(part.hyperedges.iter());
        let all = rows.flat_map(|(&hyperedge, row)| row.iter().map(move |&vertex| (hyperedge, vertex)));
        all.map(|(hyperedge, vertex)| (hyperedge, vertices[vertex as usize]))
            .filter(|&(hyperedge, vertex)| hyperedge != DROPPED && vertex != DROPPED)
    };
    part.hyperedges = Rows::group(hyperedge_names.as_ref().map_or(hyperedges.len(), Names::len), incidences);
    part.listed =
        part.listed.iter().map(|&row| hyperedges[row as usize]).filter(|&row| row != DROPPED).collect();
    let numbers = if part.times.of_vertices { &vertices } else { &hyperedges };
    part.times.entries.retain_mut(|(row, _)| {
        *row = numbers[*row as usize];
        *row != DROPPED
    });
    part.vertex_names = vertex_names;
    part.hyperedge_names = hyperedge_names;
}
