//! The times of hyperedges: numbers, or dates and timestamps in UTC. Both are kept exactly, in fixed point.

mod dates;
mod period;

use chrono::{DateTime, SecondsFormat, Utc};
pub(crate) use period::Period;
use serde::{Deserialize, Serialize};

use super::error::{Error, Result};
use super::message::{message, option};

/// The decimals that a time keeps.
const DECIMALS: u32 = 18;
const ONE: i128 = 10i128.pow(DECIMALS);
const NANOSECOND: i128 = ONE / 1_000_000_000;
const MICROSECOND: i128 = 1000 * NANOSECOND;
const DAY: i128 = 86_400 * ONE;

/// A number. A date is its seconds since 1970, and a [`TimeType`] says which is meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Time(i128);

/// What a column of times holds. Of the first two, and of the others, a later one holds all that an earlier one does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum TimeType {
    Integer,
    Number,
    Date,
    /// To the microsecond.
    Timestamp,
    Nanoseconds,
}

impl TimeType {
    pub(crate) fn is_date(self) -> bool {
        self >= TimeType::Date
    }

    /// The least type that holds this one and a time of the same sort.
    pub(crate) fn holding(self, Time(time): Time) -> TimeType {
        self.max(match self.is_date() {
            false if time % ONE == 0 => TimeType::Integer,
            false => TimeType::Number,
            true if time % DAY == 0 => TimeType::Date,
            true if time % MICROSECOND == 0 => TimeType::Timestamp,
            true => TimeType::Nanoseconds,
        })
    }

    /// A time of this sort: a number, or a date in ISO 8601.
    pub(crate) fn parse(self, text: &str) -> Option<Time> {
        if self.is_date() { Time::from_iso(text) } else { Time::from_number(text) }
    }

    /// The text that [`TimeType::parse`] reads back.
    pub(crate) fn spell(self, time: Time) -> String {
        match self {
            TimeType::Integer | TimeType::Number => time.to_decimal(),
            TimeType::Date => time.to_utc().date_naive().to_string(),
            _ => time.to_utc().to_rfc3339_opts(SecondsFormat::AutoSi, true),
        }
    }

    /// A time as Arrow has it: a whole number, or microseconds or nanoseconds since 1970.
    pub(crate) fn to_integer(self, Time(time): Time) -> Option<i64> {
        let unit = match self {
            TimeType::Integer | TimeType::Number => ONE,
            TimeType::Date | TimeType::Timestamp => MICROSECOND,
            TimeType::Nanoseconds => NANOSECOND,
        };
        time.div_euclid(unit).try_into().ok()
    }
}

impl Time {
    /// Before and after every time that can be read.
    pub(crate) const MIN: Time = Time(i128::MIN);
    pub(crate) const MAX: Time = Time(i128::MAX);
    /// Stands for the time of a hyperedge that has none. It lies after every window.
    #[cfg(feature = "build")]
    pub(crate) const UNTIMED: Time = Time::MAX;

    /// A decimal, with or without an exponent, in the range of 64-bit integers.
    pub(crate) fn from_number(text: &str) -> Option<Time> {
        if let Ok(whole) = text.parse::<i64>() {
            return Some(Time(i128::from(whole) * ONE));
        }
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let (whole, decimals) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let digits: i128 =
            [whole, decimals].concat().parse().ok().filter(|_| !decimals.contains(['-', '+']))?;
        let shift = i64::from(DECIMALS) + i64::from(exponent.parse::<i16>().ok()?) - decimals.len() as i64;
        let power = 10i128.checked_pow(shift.unsigned_abs() as u32);
        let time =
            if shift < 0 { power.map_or(0, |power| digits / power) } else { digits.checked_mul(power?)? };
        i64::try_from(time / ONE).is_ok().then_some(Time(time))
    }

    pub(crate) fn to_decimal(self) -> String {
        let (sign, size) = (if self.0 < 0 { "-" } else { "" }, self.0.unsigned_abs());
        let (whole, decimals) = (size / ONE as u128, size % ONE as u128);
        match decimals {
            0 => format!("{sign}{whole}"),
            _ => format!("{sign}{whole}.{decimals:018}").trim_end_matches('0').to_owned(),
        }
    }

    fn from_utc(moment: DateTime<Utc>) -> Time {
        Time(i128::from(moment.timestamp()) * ONE + i128::from(moment.timestamp_subsec_nanos()) * NANOSECOND)
    }

    /// What lies beyond the calendar is at its end.
    fn to_utc(self) -> DateTime<Utc> {
        let (seconds, nanoseconds) = (self.0.div_euclid(ONE), self.0.rem_euclid(ONE) / NANOSECOND);
        let moment =
            seconds.try_into().ok().and_then(|seconds| DateTime::from_timestamp(seconds, nanoseconds as u32));
        moment.unwrap_or(DateTime::<Utc>::MAX_UTC)
    }

    /// Two words, for a packet.
    #[cfg(feature = "build")]
    pub(crate) fn to_words(self) -> [u64; 2] {
        [(self.0 >> 64) as u64, self.0 as u64]
    }

    #[cfg(feature = "build")]
    pub(crate) fn from_words([high, low]: [u64; 2]) -> Time {
        Time(i128::from(high as i64) << 64 | i128::from(low))
    }
}

/// The times from `since` up to, but not including, `until`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Window {
    pub(crate) since: Time,
    pub(crate) until: Time,
}

#[cfg_attr(not(feature = "build"), expect(dead_code, reason = "it takes a build to cut a window"))]
impl Window {
    pub(crate) const ALL: Window = Window { since: Time::MIN, until: Time::MAX };

    /// The window that the options `since` and `until` give, among times of some type.
    pub(crate) fn parse(since: Option<&str>, until: Option<&str>, time_type: TimeType) -> Result<Window> {
        let bound = |name: &str, text: Option<&str>, open: Time| {
            let Some(text) = text else { return Ok(open) };
            time_type.parse(text.trim()).ok_or_else(|| {
                Error::InvalidOption(match time_type.is_date() {
                    true => message!("the times are dates, so {} takes ISO 8601, such as 2004, 2004-03 or 2004-03-31T12:00, not {text:?}", option(name)),
                    false => message!("the times are numbers, so {} takes a number, not {text:?}; {} reads numbers as dates", option(name), option("time_format")),
                })
            })
        };
        let window =
            Window { since: bound("since", since, Time::MIN)?, until: bound("until", until, Time::MAX)? };
        if window.since >= window.until {
            let problem =
                message!("{} must be before {}, which is not included", option("since"), option("until"));
            return Err(Error::InvalidOption(problem));
        }
        Ok(window)
    }

    #[inline]
    pub(crate) fn holds(self, time: Time) -> bool {
        (self.since..self.until).contains(&time)
    }
}

impl Default for Window {
    fn default() -> Window {
        Window::ALL
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_is_kept_to_its_last_digit() {
        let respelt = |text| Time::from_number(text).map(Time::to_decimal);
        for text in ["0", "-7", "0.1", "-0.000000000000000001", "1700000000123456789", "20.000001"] {
            assert_eq!(respelt(text).as_deref(), Some(text));
        }
        for (text, plain) in [("12.0", "12"), ("1.5e9", "1500000000"), ("+25E-3", "0.025"), ("-.5", "-0.5")] {
            assert_eq!(respelt(text).as_deref(), Some(plain));
        }
        for text in ["", ".", "e", "1e", "1e19", "1e999", "inf", "1.2.3", ".-5", "2004-03", "1,5"] {
            assert_eq!(respelt(text), None, "{text}");
        }
    }
}
