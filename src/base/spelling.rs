//! What writers and readers of text must agree on, so that a name is read back as it was written.

use std::borrow::Cow;
use std::collections::HashMap;

use unicode_normalization::{UnicodeNormalization, is_nfc};
use xxhash_rust::xxh3::xxh3_64;

/// What CSV has before a name that a spreadsheet would run as a formula.
pub(crate) const GUARD: &str = "'";

/// What a spreadsheet shows where a formula has failed.
pub(crate) const SPREADSHEET_ERRORS: [&str; 9] =
    ["#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!", "#CALC!"];

/// What programs write where there is no value.
#[rustfmt::skip]
const MISSING: [&str; 18] = [
    "\\N", "NA", "N/A", "n/a", "<NA>", "NULL", "null", "Null", "None", "NaN", "nan", "NaT", "undefined", "Unknown",
    "unknown", "?", "-", "--",
];

/// The words by which a note in brackets says that there is no value, as in `[No author name available]`.
const MISSING_IN_BRACKETS: [&str; 10] =
    ["no", "null", "not", "none", "unknown", "anonymous", "deleted", "removed", "missing", "blank"];

const NO_BREAK_SPACES: [char; 3] = ['\u{a0}', '\u{2007}', '\u{202f}'];

/// Whether a spreadsheet would run `text` as a formula, or it looks like a name that has been guarded.
/// Guarding both means that the guard can always be taken off again.
pub(crate) fn needs_guard(text: &str) -> bool {
    let is_negative_number = text.strip_prefix('-').is_some_and(is_number);
    text.trim_start_matches(['\'', ' ']).starts_with(['=', '+', '-', '@', '\t', '\r']) && !is_negative_number
}

/// The name that a field of CSV stands for.
#[inline]
#[cfg(any(feature = "build", test))]
pub(crate) fn without_guard(field: &str) -> &str {
    field.strip_prefix(GUARD).filter(|name| needs_guard(name)).unwrap_or(field)
}

/// Whether `text` is nothing but digits.
pub(crate) fn is_number(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// The one form of all names that look the same: Unicode's NFC, with plain spaces for those that do not break.
#[inline]
pub(crate) fn normal_form(name: &str) -> Cow<'_, str> {
    if name.is_ascii() || is_nfc(name) && !name.contains(NO_BREAK_SPACES) {
        return name.into();
    }
    name.nfc().map(|letter| if NO_BREAK_SPACES.contains(&letter) { ' ' } else { letter }).collect()
}

/// A whole number without its point and zeros, so that `2.00` is `2`. Any other text stays as it is.
pub(crate) fn without_zero_fraction(text: &str) -> &str {
    let is_whole = |digits: &&str| is_number(digits.strip_prefix('-').unwrap_or(digits));
    let bare = text.trim_end_matches('0').strip_suffix('.').filter(|_| text.ends_with('0'));
    bare.filter(is_whole).unwrap_or(text)
}

/// Whether a name may stand for a missing value.
#[inline]
pub(crate) fn is_placeholder(name: &str) -> bool {
    match name.as_bytes() {
        [b'0'..=b'9', ..] => false,
        [b'#', ..] => SPREADSHEET_ERRORS.contains(&name),
        [b'[', .., b']'] | [b'(', .., b')'] => {
            let first_word = name[1..].split([' ', ']', ')']).next().unwrap_or_default();
            MISSING_IN_BRACKETS.iter().any(|word| word.eq_ignore_ascii_case(first_word))
        }
        _ => MISSING.contains(&name),
    }
}

/// Whether a name may be a placeholder that was put in lower case.
#[cfg(feature = "build")]
pub(crate) fn is_placeholder_in_lower_case(name: &str) -> bool {
    MISSING.iter().chain(&SPREADSHEET_ERRORS).any(|known| known.eq_ignore_ascii_case(name))
}

/// What may stand between the items of a list in one cell. Where a cell has several, the first is the likeliest.
pub(crate) const LIST_MARKS: [&str; 9] = [";", "|", " and ", ".,", ",", "\n", " & ", "/", " "];

/// Whether a cell may be a list with this `mark` between its items. Two words are taken for one name.
pub(crate) fn may_list(cell: &str, mark: &str) -> bool {
    match mark {
        " " => cell.split_once(' ').is_some_and(|(first, rest)| rest.contains(' ') || is_number(first)),
        _ => cell.contains(mark),
    }
}

/// The mark of a table of incidences whose names are exact. In CSV and TSV it is the word `vertex` of the header in
/// quotes, and in JSON a space after that key of the first row. Other readers see no difference.
pub(crate) const EXACT_HEADING: &str = "\"vertex\"";
pub(crate) const EXACT_KEY: &str = ",\"vertex\" :";

/// How we start a HIF file whose incidences have the attribute `time`.
pub(crate) const TIMED_HIF_START: &str =
    "{\"network-type\":\"undirected\",\"metadata\":{\"time-column\":\"time\"},\"incidences\":[";

/// Whether a file that starts with `head` has the mark of exact names.
#[cfg(feature = "build")]
pub(crate) fn is_marked_exact(head: &[u8]) -> bool {
    let head = head.strip_prefix(b"[\n").unwrap_or(head);
    let line = String::from_utf8_lossy(&head[..memchr::memchr(b'\n', head).unwrap_or(0)]);
    let is_header = matches!(
        line.split_once(EXACT_HEADING),
        Some(("hyperedge,", "" | ",time") | ("hyperedge\t", "" | "\ttime"))
    );
    is_header || line.starts_with("{\"hyperedge\":") && line.contains(EXACT_KEY)
}

/// Finds out whether a table of names has to be marked as exact: whether its reader, who takes text for what people
/// have typed, would otherwise change a name or ask about one.
#[derive(Default)]
pub(crate) struct ExactnessCheck {
    /// The hash of each name by that of its lower case.
    seen: HashMap<u64, u64>,
}

impl ExactnessCheck {
    /// Whether `name`, beside those that came before, calls for the mark.
    pub(crate) fn is_called_for_by(&mut self, name: &str) -> bool {
        if is_number(name) {
            return false;
        }
        let is_tidy = normal_form(name) == name && without_zero_fraction(name.trim()) == name;
        let has_syntax = name.contains(|c: char| c.is_control() || matches!(c, '"' | '[' | '{' | '('))
            || name.starts_with(['#', '%']);
        let is_like_list = LIST_MARKS.iter().any(|mark| may_list(name, mark));
        let is_heading = ["hyperedge", "vertex"].iter().any(|heading| heading.eq_ignore_ascii_case(name));
        let hash = xxh3_64(name.as_bytes());
        let has_look_alike =
            *self.seen.entry(xxh3_64(name.to_lowercase().as_bytes())).or_insert(hash) != hash;
        !is_tidy || has_syntax || is_like_list || has_look_alike || is_placeholder(name) || is_heading
    }
}
