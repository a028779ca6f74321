//! The first lines of a text file, which detection goes by.

use super::file::{HEAD, InputFile};
use super::options::InputOptions;
use crate::base::ambiguity::Problem;
use crate::base::error::{Error, Result};
use crate::base::message::{message, option};
pub(super) use crate::base::spelling::is_number;
use crate::input::text::fields::{self, Separator};
use crate::input::text::lines::Lines;
use crate::input::text::quoting::{Quoting, has_odd_quotes};

/// How many rows are enough to show what most rows are like.
pub(super) const LOOKED_AT: usize = 500;

/// The characters that start a comment line, as a set of ASCII codes.
#[derive(Clone, Copy)]
pub(super) struct Comments {
    marks: u128,
    /// The user chose them, so there is nothing to ask about a line that starts with one.
    pub(super) chosen: bool,
}

impl Comments {
    pub(super) fn new(options: &InputOptions) -> Result<Self> {
        let marks = match options.comment.as_deref() {
            None => "#%",
            Some(none) if none.eq_ignore_ascii_case("none") => "",
            Some(marks) if marks.bytes().all(|mark| mark.is_ascii_punctuation()) => marks,
            Some(other) => {
                let problem = message!(
                    "{} takes punctuation marks, such as #, or none, not {other:?}",
                    option("comment")
                );
                return Err(Error::InvalidOption(problem));
            }
        };
        let marks = marks.bytes().fold(0, |set, mark| set | 1 << mark);
        Ok(Comments { marks, chosen: options.comment.is_some() })
    }

    /// Whether `text` starts with a mark.
    #[inline]
    pub(super) fn open(self, text: &str) -> bool {
        text.as_bytes().first().is_some_and(|&byte| byte < 128 && self.marks >> byte & 1 == 1)
    }

    /// Whether `text` starts as `#tag` does: with a mark that might as well be part of a name.
    pub(super) fn open_a_word(self, text: &str) -> bool {
        self.open(text) && text[1..].starts_with(char::is_alphanumeric)
    }

    /// Whether a line is blank or a comment.
    #[inline]
    pub(super) fn cover(self, line: &str) -> bool {
        let line = line.trim_ascii_start();
        line.is_empty() || self.open(line)
    }

    /// A line without the comment at its end.
    #[inline]
    pub(super) fn strip(self, line: &str, separator: Separator) -> &str {
        if self.open("#") { fields::without_remark(line, separator) } else { line }
    }

    /// Asks about a line that may be a comment or data.
    pub(super) fn ask(line: &str) -> Problem {
        let answers = [("names may start with # or %", "none"), ("lines that start so are comments", "#%")];
        Problem::ask_for(
            "comment",
            format!("{} may be a comment, or start with a name", excerpt(line)),
            answers,
        )
    }
}

/// A line of a sample that is not blank.
#[derive(Clone)]
pub(super) struct Line {
    /// From 1.
    pub(super) number: u64,
    pub(super) text: String,
    pub(super) is_comment: bool,
    /// The blank lines just above it, with their endings. They count within quotes, where `","` ends one field and
    /// starts the next.
    pub(super) blanks_above: String,
}

pub(super) struct Sample {
    pub(super) lines: Vec<Line>,
    /// The lines above `lines` that are to be passed over: `skip_lines`, and a line of `sep=;`.
    pub(super) skip: u64,
    /// From `separator` or a line of `sep=;`.
    pub(super) separator: Option<Separator>,
    /// From the options.
    pub(super) quoting: Option<Quoting>,
    pub(super) comments: Comments,
    /// The sample reaches the end of the file.
    pub(super) is_whole: bool,
}

impl Sample {
    pub(super) fn new(file: &InputFile, head: &[u8], options: &InputOptions) -> Result<Self> {
        let is_whole = head.len() < HEAD;
        let last_break = memchr::memrchr2(b'\n', b'\r', head).filter(|_| !is_whole);
        // The head may end in the middle of a character.
        let head = match str::from_utf8(head) {
            Err(error) if !is_whole && error.error_len().is_none() => &head[..error.valid_up_to()],
            _ => head,
        };
        let mut sample = Sample {
            lines: Vec::new(),
            skip: options.skip_lines.unwrap_or(0).into(),
            // A sheet has been turned into text of this kind.
            separator: file.sheet.as_ref().map(|_| Separator::Tab).or(options.separator),
            quoting: (file.sheet.is_some() || file.is_exact).then_some(Quoting::Double).or(options.quoting),
            comments: if file.is_exact {
                Comments { marks: 0, chosen: true }
            } else {
                Comments::new(options)?
            },
            is_whole,
        };
        let (mut lines, mut rows) = (Lines::new(&file.path, Box::new(head)), 0);
        if file.is_exact {
            lines.keep_all_in_quotes();
        }
        let mut last = None;
        let mut blanks = String::new();
        while lines.advance()? {
            let (number, text) = (lines.number(), lines.line());
            if let Some(separator) = fields::announced(text).filter(|_| number == 1) {
                sample.separator.get_or_insert(separator);
                sample.skip = sample.skip.max(1);
            }
            let is_blank = text.chars().all(|c| c.is_whitespace() || matches!(c, ',' | ';' | '"'))
                && !has_odd_quotes(text.as_bytes());
            last = (number > sample.skip && !is_blank).then(|| sample.comments.cover(text));
            if let Some(is_comment) = last {
                rows += usize::from(!is_comment);
                let blanks_above = std::mem::take(&mut blanks);
                sample.lines.push(Line { number, text: text.to_owned(), is_comment, blanks_above });
            } else {
                blanks.extend([text, "\n"]);
            }
        }
        // The last line is cut short. It is kept only if it is long enough to be telling.
        if last.is_some() && rows > 1 && last_break.is_some_and(|at| at + 1 < HEAD && at > HEAD / 2) {
            sample.lines.pop();
        }
        if !is_whole && sample.skip >= lines.number() {
            let problem = message!(
                "{} must stay within the first {} KiB; trim the file",
                option("skip_lines"),
                HEAD >> 10
            );
            return Err(file.error(None, problem));
        }
        Ok(sample)
    }

    /// The text of enough rows to show what most are like.
    pub(super) fn first_rows(&self) -> Vec<&str> {
        self.rows().take(LOOKED_AT).map(|row| row.text.as_str()).collect()
    }

    /// The lines that are not comments.
    pub(super) fn rows(&self) -> impl Iterator<Item = &Line> + Clone {
        self.lines.iter().filter(|line| !line.is_comment)
    }
}

/// Passes over the first `count` lines, and returns how many there were.
pub(super) fn skip(lines: &mut Lines, count: u64) -> Result<u64> {
    while lines.number() < count && lines.advance()? {}
    Ok(lines.number())
}

/// The start of a line or a name, quoted for a message.
pub(crate) fn excerpt(text: &str) -> String {
    match text.char_indices().nth(40) {
        Some((end, _)) => format!("{:?}…", &text[..end]),
        None => format!("{text:?}"),
    }
}
