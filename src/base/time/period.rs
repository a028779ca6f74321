//! Lengths of time. Months and years follow the calendar.

use chrono::{Datelike, Months, NaiveDate, NaiveTime};

use super::{DAY, ONE, Time, TimeType};
use crate::base::error::{Error, Result};
use crate::base::message::{message, option};

/// A length of time above 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Period {
    months: u32,
    /// What it has beside those.
    fixed: i128,
    unit: Unit,
}

/// What a period was counted in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Unit {
    /// The times are numbers.
    None,
    Fixed(i128),
    Week,
    Months(u32),
}

impl Period {
    /// The value of an option: a number where times are, and else a number and a unit.
    pub(crate) fn parse(name: &str, text: &str, time_type: TimeType) -> Result<Period> {
        let period =
            if time_type.is_date() { Period::of_dates(text.trim()) } else { Period::of_numbers(text.trim()) };
        period.filter(|period| period.months > 0 || period.fixed > 0).ok_or_else(|| {
            Error::InvalidOption(match time_type.is_date() {
                true => message!("the times are dates, so {} takes a length such as 20s, 5min, 6h, 7d, 2w, 1mo or 1y, not {text:?}", option(name)),
                false => message!("the times are numbers, so {} takes a number above 0, not {text:?}; {} reads numbers as dates", option(name), option("time_format")),
            })
        })
    }

    fn of_numbers(text: &str) -> Option<Period> {
        Some(Period { months: 0, fixed: Time::from_number(text)?.0, unit: Unit::None })
    }

    fn of_dates(text: &str) -> Option<Period> {
        let count = text.trim_end_matches(char::is_alphabetic);
        let unit = match &text[count.len()..] {
            "ms" => Unit::Fixed(ONE / 1000),
            "s" => Unit::Fixed(ONE),
            "m" | "min" => Unit::Fixed(60 * ONE),
            "h" => Unit::Fixed(3600 * ONE),
            "d" => Unit::Fixed(DAY),
            "w" => Unit::Week,
            "mo" => Unit::Months(1),
            "y" => Unit::Months(12),
            _ => return None,
        };
        let count = count.trim_end();
        let length = match unit {
            Unit::Months(months) => {
                return Some(Period {
                    months: count.parse::<u32>().ok()?.checked_mul(months)?,
                    fixed: 0,
                    unit,
                });
            }
            Unit::Fixed(length) => length,
            Unit::Week | Unit::None => 7 * DAY,
        };
        // In thousandths of a second, every unit is whole.
        let fixed = Time::from_number(count)?.0.checked_mul(length / (ONE / 1000))? / 1000;
        Some(Period { months: 0, fixed, unit })
    }

    /// The time so many of this period after a `start`, and then one of `further`.
    ///
    /// Months are added in one step, so that the 31st comes back after a shorter month.
    pub(crate) fn after(self, start: Time, count: u32, further: Option<Period>) -> Time {
        let (more_months, more_fixed) = further.map_or((0, 0), |period| (period.months, period.fixed));
        let start = match self.months.saturating_mul(count).saturating_add(more_months) {
            0 => start,
            months => {
                start.to_utc().checked_add_months(Months::new(months)).map_or(Time::MAX, Time::from_utc)
            }
        };
        Time(start.0.saturating_add(self.fixed.saturating_mul(count.into())).saturating_add(more_fixed))
    }

    /// A date rounded down to the unit. A week starts on Monday.
    pub(crate) fn round_down(self, time: Time) -> Time {
        let first_of = |month| {
            let day = NaiveDate::from_ymd_opt(time.to_utc().year(), month, 1).unwrap_or_default();
            Time::from_utc(day.and_time(NaiveTime::MIN).and_utc())
        };
        match self.unit {
            Unit::None => time,
            Unit::Fixed(length) => Time(time.0 - time.0.rem_euclid(length)),
            // 1970 began on a Thursday.
            Unit::Week => Time(time.0 - (time.0 + 3 * DAY).rem_euclid(7 * DAY)),
            Unit::Months(1) => first_of(time.to_utc().month()),
            Unit::Months(_) => first_of(1),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const DATES: TimeType = TimeType::Timestamp;

    #[test]
    fn a_date_is_rounded_down_to_the_unit_and_not_to_the_length() {
        let time = Time::from_iso("1965-08-19T17:47:13.5").unwrap();
        for (period, start, next) in [
            ("20s", "1965-08-19T17:47:13", "1965-08-19T17:47:33"),
            ("1.5h", "1965-08-19T17", "1965-08-19T18:30"),
            ("7d", "1965-08-19", "1965-08-26"),
            ("1w", "1965-08-16", "1965-08-23"),
            ("6mo", "1965-08", "1966-02"),
            ("2y", "1965", "1967"),
        ] {
            let period = Period::parse("every", period, DATES).unwrap();
            let found = period.round_down(time);
            assert_eq!([found, period.after(found, 1, None)].map(Some), [start, next].map(Time::from_iso));
        }
    }

    #[test]
    fn months_from_a_31st_leave_no_gap() {
        let (month, start) =
            (Period::parse("every", "1mo", DATES).unwrap(), Time::from_iso("2003-01-31").unwrap());
        assert_eq!(Some(month.after(start, 1, None)), Time::from_iso("2003-02-28"));
        assert_eq!(Some(month.after(start, 1, Some(month))), Time::from_iso("2003-03-31"));
    }

    #[test]
    fn a_length_fits_the_times_and_is_above_0() {
        for (text, time_type) in [
            ("7", DATES),
            ("1M", DATES),
            ("0d", DATES),
            ("0.5y", DATES),
            ("7d", TimeType::Integer),
            ("-1", TimeType::Number),
        ] {
            assert!(Period::parse("every", text, time_type).is_err(), "{text}");
        }
    }
}
