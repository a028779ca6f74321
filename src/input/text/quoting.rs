//! The ways in which text tables put a field in quotes.

use std::borrow::Cow;

use memchr::{memchr, memchr_iter, memchr2};
use serde::{Deserialize, Serialize};

/// What a double quote at the start of a field means.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Quoting {
    /// It opens a field, in which `""` is a quote: as spreadsheets and pandas write it.
    Double,
    /// It opens a field, in which `\"` is a quote: as Spark writes it.
    Backslash,
    /// It is a character like any other.
    None,
}

impl Quoting {
    /// Where the quote is that ends a field whose text starts at `at`.
    #[inline]
    pub(super) fn closing_quote(self, bytes: &[u8], mut at: usize) -> Option<usize> {
        loop {
            let rest = bytes.get(at..)?;
            let is_escape = if self == Quoting::Backslash {
                at += memchr2(b'"', b'\\', rest)?;
                bytes[at] == b'\\'
            } else {
                at += memchr(b'"', rest)?;
                bytes.get(at + 1) == Some(&b'"')
            };
            if !is_escape {
                return Some(at);
            }
            at += 2;
        }
    }

    /// The length of a quoted field with both its quotes, given what follows the first.
    pub(crate) fn quoted_len(self, rest: &str) -> Option<usize> {
        Some(self.closing_quote(rest.as_bytes(), 0)? + 2)
    }

    /// What the text between a field's quotes stands for.
    #[inline]
    pub(super) fn unescape(self, inner: &str) -> Cow<'_, str> {
        match self {
            Quoting::Double if inner.contains('"') => inner.replace("\"\"", "\"").into(),
            Quoting::Backslash if inner.contains('\\') => {
                let pieces: Vec<_> = inner.split("\\\\").map(|piece| piece.replace("\\\"", "\"")).collect();
                pieces.join("\\").into()
            }
            _ => inner.into(),
        }
    }
}

/// Whether a line leaves a quote open, or closes one that was, where quotes are doubled.
pub(crate) fn has_odd_quotes(line: &[u8]) -> bool {
    memchr_iter(b'"', line).count() % 2 == 1
}

/// Whether a line may do so under any [`Quoting`].
pub(crate) fn may_turn_quotes(line: &[u8]) -> bool {
    let is_bare = |&at: &usize| line[..at].iter().rev().take_while(|&&byte| byte == b'\\').count() % 2 == 0;
    has_odd_quotes(line) || memchr_iter(b'"', line).filter(is_bare).count() % 2 == 1
}
