//! The times that an input gives its hyperedges.
//!
//! A time is a number or in ISO 8601, unless the options have a format. Any other date is a question, since 03/04/2020
//! has two readings.

use super::options::{InputOptions, NO_TIMES};
use super::sample::excerpt;
use crate::base::ambiguity::{Alternative, Problem};
use crate::base::message::{message, option};
use crate::base::spelling::is_placeholder;
use crate::base::time::{Time, TimeType, Window};

/// The formats that a question tries: each date with each time of day.
const DATES: [&str; 16] = [
    "%d/%m/%Y",
    "%m/%d/%Y",
    "%Y/%m/%d",
    "%d/%m/%y",
    "%m/%d/%y",
    "%d.%m.%Y",
    "%d.%m.%y",
    "%d-%m-%Y",
    "%m-%d-%Y",
    "%d-%b-%Y",
    "%d-%b-%y",
    "%d %B %Y",
    "%B %d, %Y",
    "%B %Y",
    "%m/%Y",
    "%a, %d %b %Y",
];
const CLOCKS: [&str; 6] = ["", " %H:%M", " %H:%M:%S%.f", " %H:%M:%S %z", " %I:%M %p", " %I:%M:%S %p"];

/// How times are written.
#[derive(Clone, Default)]
pub(super) struct TimeSyntax {
    format: Option<String>,
    nulls: Vec<String>,
}

impl TimeSyntax {
    pub(super) fn of(options: &InputOptions) -> TimeSyntax {
        TimeSyntax { format: options.time_format.clone(), nulls: options.null.clone() }
    }

    /// The time in a cell and its type, unless it is missing.
    pub(super) fn read(&self, cell: &str) -> Result<Option<(Time, TimeType)>, Problem> {
        let text = cell.trim();
        if text.is_empty() || is_placeholder(text) || self.nulls.iter().any(|null| null == text) {
            return Ok(None);
        }
        let typed = |time: Option<Time>, least: TimeType| time.map(|time| (time, least.holding(time)));
        let first = match &self.format {
            Some(format) => typed(Time::from_format(text, format), TimeType::Date),
            None => typed(Time::from_number(text), TimeType::Integer),
        };
        // A sheet may have true dates among those that are text, and they are spelt in ISO 8601.
        let iso = || typed(Time::from_iso(text).filter(|_| text.contains(['-', 'T'])), TimeType::Date);
        first.or_else(iso).map(Some).ok_or_else(|| self.ask(text))
    }

    fn ask(&self, text: &str) -> Problem {
        let formats = DATES.iter().flat_map(|date| CLOCKS.map(|clock| format!("{date}{clock}")));
        let answers = formats.filter_map(|format| {
            let time = Time::from_format(text, &format)?;
            Some((format!("{} is {}", excerpt(text), TimeType::Date.holding(time).spell(time)), format))
        });
        let answers = Vec::from_iter(answers);
        let cause = match &self.format {
            Some(format) => message!("the time {} does not fit the format {format:?}", excerpt(text)),
            None if answers.is_empty() => message!(
                "the time {} is no number, and no date in ISO 8601; mend it, or give its {} as for strftime",
                excerpt(text),
                option("time_format")
            ),
            None => message!(
                "the date {} is not in ISO 8601, so the order of its parts is not sure",
                excerpt(text)
            ),
        };
        Problem::ask_for("time_format", cause, answers)
    }
}

/// The reading that leaves all times out.
pub(crate) fn without_times() -> Alternative {
    Alternative::new("no times are needed").with("time_column", NO_TIMES)
}

/// The times in one worker's share of the input.
#[derive(Debug, Default)]
pub(crate) struct Times {
    /// A hyperedge's row and its time. A row may have several entries, or have its time in another part.
    pub(crate) entries: Vec<(u32, Time)>,
    /// Whether they belong to vertices instead, as in an oracle of the dual.
    pub(crate) of_vertices: bool,
    /// The least type that holds the numbers among them, and the one for the dates.
    pub(crate) types: [Option<TimeType>; 2],
    /// Once all parts have been looked over: the type of all times, if there are any, and which of them to keep.
    pub(crate) time_type: Option<TimeType>,
    pub(crate) window: Window,
}

impl Times {
    pub(crate) fn note_type(&mut self, time_type: TimeType) {
        let known = &mut self.types[usize::from(time_type.is_date())];
        *known = Some(time_type).max(*known);
    }

    /// Takes the times of another part, whose rows have other numbers here.
    pub(crate) fn append(&mut self, other: &Times, mut row_of: impl FnMut(u32) -> u32) {
        self.entries.extend(other.entries.iter().map(|&(row, time)| (row_of(row), time)));
        other.types.into_iter().flatten().for_each(|time_type| self.note_type(time_type));
    }
}

/// The last row that had a time. The rows of one hyperedge mostly stand together, and then cost one entry.
#[derive(Default)]
pub(super) struct LastRow {
    pub(super) hyperedge: String,
    pub(super) cell: String,
    pub(super) time: Option<Time>,
}
