//! Dates and timestamps from text. What a date leaves out is the start of its period, and a zone becomes UTC.

use chrono::format::{Parsed, StrftimeItems, parse_and_remainder};

use super::Time;

/// The parts of a date and of a time of day in ISO 8601, with marks between them and without.
const EXTENDED: [[&str; 3]; 2] = [["%Y", "-%m", "-%d"], ["%H", ":%M", ":%S%.f"]];
const BASIC: [[&str; 3]; 2] = [["%Y", "%m", "%d"], ["%H", "%M", "%S%.f"]];

impl Time {
    /// ISO 8601, from a year alone to a timestamp with a zone. A space may stand for the `T`.
    pub(crate) fn from_iso(text: &str) -> Option<Time> {
        let [date, clock] = match text.bytes().take_while(u8::is_ascii_digit).count() {
            4 => EXTENDED,
            8 => BASIC,
            _ => return None,
        };
        let mut parsed = Parsed::new();
        let mut rest = take_parts(&mut parsed, text, &date);
        if let Some(time_of_day) = rest.strip_prefix(['T', 't', ' ']) {
            rest = take_parts(&mut parsed, time_of_day, &clock);
            parsed.day().and(parsed.hour_mod_12())?;
            rest = match rest.trim_start() {
                "UTC" | "GMT" => "",
                zone => take_parts(&mut parsed, zone, &["%#z"]),
            };
        }
        rest.is_empty().then(|| complete(parsed))?
    }

    /// Text in a format of `strftime`.
    #[cfg(feature = "build")]
    pub(crate) fn from_format(text: &str, format: &str) -> Option<Time> {
        let mut parsed = Parsed::new();
        let rest = parse_and_remainder(&mut parsed, text, StrftimeItems::new(format)).ok()?;
        // `%Y` would take the 20 of 03/04/20 for a year of the first century.
        let has_short_year = parsed.year().is_some_and(|year| year < 100);
        (rest.is_empty() && !has_short_year).then(|| complete(parsed))?
    }
}

/// Reads as many of some parts as `text` starts with, and gives what is left.
fn take_parts<'a>(parsed: &mut Parsed, mut text: &'a str, parts: &[&str]) -> &'a str {
    for part in parts {
        let Ok(rest) = parse_and_remainder(parsed, text, StrftimeItems::new(part)) else { break };
        text = rest;
    }
    text
}

fn complete(mut parsed: Parsed) -> Option<Time> {
    if parsed.timestamp().is_none() {
        if parsed.to_naive_date().is_err() {
            parsed.set_month(parsed.month().unwrap_or(1).into()).ok()?;
            parsed.set_day(parsed.day().unwrap_or(1).into()).ok()?;
        }
        if parsed.hour_mod_12().is_none() {
            parsed.set_hour(0).ok()?;
        }
        parsed.set_minute(parsed.minute().unwrap_or(0).into()).ok()?;
    }
    parsed.set_offset(parsed.offset().unwrap_or(0).into()).ok()?;
    let moment = parsed.to_datetime().ok()?.to_utc();
    // A year of more digits would not be read back.
    (0..=9999).contains(&chrono::Datelike::year(&moment)).then(|| Time::from_utc(moment))
}

#[cfg(test)]
mod tests {
    use super::super::TimeType;
    use super::*;

    fn spelt(time: Option<Time>) -> String {
        time.map_or("none".into(), |time| TimeType::Timestamp.spell(time))
    }

    #[test]
    fn iso_8601_is_read_from_a_year_to_a_nanosecond_and_in_utc() {
        for (text, expected) in [
            ("1543", "1543-01-01T00:00:00Z"),
            ("2004-03", "2004-03-01T00:00:00Z"),
            ("2004-02-29 10:30", "2004-02-29T10:30:00Z"),
            ("2004-03-01T00:30:00+01:00", "2004-02-29T23:30:00Z"),
            ("2004-03-01 00:30-05", "2004-03-01T05:30:00Z"),
            ("2004-03-01 00:30:01.5 UTC", "2004-03-01T00:30:01.500Z"),
            ("1969-12-31T23:59:59.999999999Z", "1969-12-31T23:59:59.999999999Z"),
            ("20040301T101500Z", "2004-03-01T10:15:00Z"),
        ] {
            assert_eq!(spelt(Time::from_iso(text)), expected);
        }
        for text in ["03-04-20", "2003-02-29", "2004-13", "2004 10", "2004-03-01T", "2004-03-01 10:00 EST"] {
            assert_eq!(Time::from_iso(text), None, "{text}");
        }
    }

    #[test]
    #[cfg(feature = "build")]
    fn a_format_may_leave_parts_out() {
        for (text, format, expected) in [
            ("03/04/2020", "%d/%m/%Y", "2020-04-03T00:00:00Z"),
            ("3/4/20 1:05 PM", "%m/%d/%y %I:%M %p", "2020-03-04T13:05:00Z"),
            ("2004", "%Y", "2004-01-01T00:00:00Z"),
            ("86400.5", "%s%.f", "1970-01-02T00:00:00.500Z"),
            ("03/04/20", "%d/%m/%Y", "none"),
            ("03/04", "%d/%m", "none"),
        ] {
            assert_eq!(spelt(Time::from_format(text, format)), expected);
        }
    }
}
