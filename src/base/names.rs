//! The user's own names for hyperedges and vertices, and the order that turns them into ids.

use std::borrow::Cow;
use std::cmp::Ordering;

/// A list of names, stored back to back.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Names {
    ends: Vec<usize>,
    text: String,
}

impl Names {
    /// Room for so many names, with so many bytes in all.
    #[cfg(feature = "build")]
    pub(crate) fn with_capacity(names: usize, bytes: usize) -> Names {
        Names { ends: Vec::with_capacity(names), text: String::with_capacity(bytes) }
    }

    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    #[inline]
    pub(crate) fn get(&self, index: u32) -> &str {
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before as usize]);
        &self.text[start..self.ends[index as usize]]
    }

    pub(crate) fn iter(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        (0..self.len() as u32).map(|index| self.get(index))
    }

    #[inline]
    #[cfg(feature = "build")]
    pub(crate) fn clear(&mut self) {
        self.ends.clear();
        self.text.clear();
    }

    #[inline]
    pub(crate) fn push(&mut self, name: &str) {
        self.text.push_str(name);
        self.ends.push(self.text.len());
    }
}

impl<S: AsRef<str>> FromIterator<S> for Names {
    fn from_iter<I: IntoIterator<Item = S>>(names: I) -> Self {
        let mut all = Names::default();
        names.into_iter().for_each(|name| all.push(name.as_ref()));
        all
    }
}

/// The order of ids: shorter names first, then by bytes. Whole numbers so come in numeric order.
#[inline]
pub(crate) fn order(a: &str, b: &str) -> Ordering {
    a.len().cmp(&b.len()).then_with(|| a.cmp(b))
}

/// The integer that `text` is the usual spelling of: `7`, but neither `007` nor `+7`.
#[inline]
pub(crate) fn plain_integer(text: &str) -> Option<i64> {
    let is_plain = matches!(text.as_bytes(), b"0" | [b'1'..=b'9', ..] | [b'-', b'1'..=b'9', ..]);
    text.parse().ok().filter(|_| is_plain)
}

/// `text` with its control characters escaped, and those that reverse the direction of a line.
pub(crate) fn printable(text: &str) -> Cow<'_, str> {
    let steers = |c: char| c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    if !text.contains(steers) {
        return text.into();
    }
    text.chars().map(|c| if steers(c) { c.escape_default().to_string() } else { c.to_string() }).collect()
}
