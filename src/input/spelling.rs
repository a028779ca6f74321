//! Spellings of one name, and of none. By default each is a name of its own, and the options may say otherwise.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};
use unicode_normalization::{UnicodeNormalization, is_nfc};

use super::interner::Interner;
use super::name::without_zero_fraction;
use super::part::Part;
use crate::names::Names;
use crate::rows::Rows;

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
    /// An accent is apart from its letter: names are put in Unicode's form NFC.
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
        if ways.contains(&Spelling::Unicode) && !name.is_ascii() && !is_nfc(&name) {
            name = name.nfc().collect::<String>().into();
        }
        name
    }
}

/// Merges the names of a part that differ only in these `ways`, and drops those that are among the `nulls`.
///
/// The vertices of a hyperedge that is dropped stay, as those of a row without a hyperedge do.
pub(super) fn respell(part: &mut Part, ways: &[Spelling], nulls: &[String]) {
    let renumber = |names: &Names| {
        let mut distinct = Interner::default();
        let number = |name: &str| {
            let folded = Spelling::fold(ways, name);
            let is_null = nulls.iter().any(|null| null == name || *null == folded)
                || folded.is_empty() && !name.is_empty();
            if is_null { DROPPED } else { distinct.declare(&folded) }
        };
        let numbers: Vec<_> = names.iter().map(number).collect();
        (distinct.finish().0, numbers)
    };
    let (vertex_names, vertices) = renumber(&part.vertex_names);
    let (hyperedge_names, hyperedges) = match part.hyperedge_names.as_ref().map(renumber) {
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
    part.vertex_names = vertex_names;
    part.hyperedge_names = hyperedge_names;
}
