//! One question for each of many windows of time.

#[cfg(feature = "build")]
mod each;

use serde::Deserialize;

use super::question::{Question, Reply};
use crate::base::error::{Error, Result};
use crate::base::message::{message, option, setting};
use crate::base::time::{Period, TimeType, Window};
use crate::oracle::Oracle;
use crate::report::output::Column;

/// The most windows of one request. Each takes a build, so more are surely a slip.
const MOST_WINDOWS: u32 = 100_000;

/// The windows that a request is answered for. Its rows then gain the leading columns `since until`.
///
/// A window's answer is that of its own hyperedges alone. Windows start at the oracle's `since`, or else at its first time,
/// which for dates is rounded down to the unit of `every`. This needs the feature `build`.
///
/// ```
/// use hyperdist::report::{Components, Windows};
///
/// let mut by_year = Components::default();
/// by_year.windows = Windows::every("1y");
/// ```
#[derive(Clone, Debug, Default, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args), command(about = None, long_about = None))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Windows {
    /// Answer for a window of time every so often: a number, or for dates a length such as 6h, 7d, 1mo or 1y.
    #[cfg_attr(feature = "cli", arg(long, value_name = "P", help_heading = "Time"))]
    pub every: Option<String>,
    /// How long each window is. By default it ends where the next starts.
    #[cfg_attr(feature = "cli", arg(long, value_name = "W", help_heading = "Time"))]
    pub window: Option<String>,
    /// Every window starts where the first does.
    #[cfg_attr(feature = "cli", arg(long, help_heading = "Time"))]
    pub cumulative: bool,
}

/// The windows of one oracle.
pub(super) struct Bounds {
    pub(super) windows: Vec<Window>,
    /// It holds the ends of them all.
    pub(super) time_type: TimeType,
}

/// Answers a question for one hypergraph.
type Answer<'a> = dyn FnMut(&Oracle, &mut Reply) -> Result<()> + 'a;

impl Windows {
    /// Windows of this length, one after another.
    pub fn every(period: impl Into<String>) -> Windows {
        Windows { every: Some(period.into()), ..Windows::default() }
    }

    /// The leading columns, if there are windows.
    pub(super) fn columns(&self, oracle: &Oracle) -> Result<Vec<Column>> {
        let ends = |bounds: Bounds| ["since", "until"].map(|end| Column::time(end, bounds.time_type)).into();
        Ok(self.bounds(oracle)?.map(ends).unwrap_or_default())
    }

    /// Lets `answer` give the rows of a `question` for each window in turn, or without windows for the whole oracle.
    pub(super) fn run(
        &self,
        question: &dyn Question,
        oracle: &Oracle,
        reply: &mut Reply,
        answer: &mut Answer,
    ) -> Result<()> {
        let Some(bounds) = self.bounds(oracle)? else { return answer(oracle, reply) };
        #[cfg(feature = "build")]
        return each::run(&bounds, question, oracle, reply, answer);
        #[cfg(not(feature = "build"))]
        {
            let _ = (bounds, question);
            Err(Error::InvalidOption(message!("{} needs the feature `build`", option("every"))))
        }
    }

    pub(super) fn bounds(&self, oracle: &Oracle) -> Result<Option<Bounds>> {
        let refuse = |problem| Err(Error::InvalidOption(problem));
        let Some(every) = &self.every else {
            if self.window.is_some() || self.cumulative {
                return refuse(message!(
                    "{} and {} go with {}",
                    option("window"),
                    setting("cumulative", true),
                    option("every")
                ));
            }
            return Ok(None);
        };
        if self.window.is_some() && self.cumulative {
            return refuse(message!(
                "choose one of {} and {}",
                option("window"),
                setting("cumulative", true)
            ));
        }
        let times = oracle.times("a window")?;
        let mut time_type = times.time_type;
        let step = Period::parse("every", every, time_type)?;
        let length =
            self.window.as_ref().map_or(Ok(step), |window| Period::parse("window", window, time_type))?;
        let (Some(&first), Some(&last)) = (times.order.first(), times.order.last()) else {
            return Ok(Some(Bounds { windows: Vec::new(), time_type }));
        };
        let since = oracle
            .info()
            .origin
            .reading
            .get("since")
            .and_then(|since| time_type.parse(since.as_str()?.trim()));
        let start = since.unwrap_or_else(|| step.round_down(times.of[first as usize]));
        let is_needed = |&number: &u32| step.after(start, number, None) <= times.of[last as usize];
        if is_needed(&MOST_WINDOWS) {
            let [first, last] = [start, times.of[last as usize]].map(|time| time_type.spell(time));
            return refuse(message!(
                "{} makes over {MOST_WINDOWS} windows from {first} to {last}; choose a longer one",
                setting("every", every.as_str())
            ));
        }
        let window = |number| Window {
            since: if self.cumulative { start } else { step.after(start, number, None) },
            until: step.after(start, number, Some(length)),
        };
        let windows = Vec::from_iter((0..).take_while(is_needed).map(window));
        time_type = if time_type.is_date() { TimeType::Date } else { TimeType::Integer };
        time_type =
            windows.iter().fold(time_type, |all, window| all.holding(window.since).holding(window.until));
        Ok(Some(Bounds { windows, time_type }))
    }
}
