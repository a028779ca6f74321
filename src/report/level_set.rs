//! The values of s that a request asks for: one, a range or a list.

use std::fmt;
use std::ops::RangeInclusive;
use std::str::FromStr;

use serde::Deserialize;

use crate::base::error::{Error, Result};
use crate::base::message::{message, option};
use crate::oracle::Oracle;

/// The most levels in one request. Each takes a pass over the hyperedges, so more are surely a slip.
const MOST_LEVELS: u64 = 100_000;

/// Some values of s. They are answered in rising order, and each once.
///
/// Its text is that of the flag, where a range includes its end. Serde reads that, a number or a list of numbers.
///
/// ```
/// use hyperdist::report::LevelSet;
///
/// assert_eq!("1..3,5".parse::<LevelSet>()?, LevelSet::from([5, 1, 2, 3]));
/// assert_eq!(LevelSet::from(1..=50).to_string(), "1..50");
/// assert_eq!(LevelSet::from(2).to_string(), "2");
/// # Ok::<(), hyperdist::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
#[serde(try_from = "Written")]
pub struct LevelSet {
    /// They rise, and have a gap between each two.
    runs: Vec<RangeInclusive<u32>>,
}

/// The ways to write levels in JSON or TOML.
#[derive(Deserialize)]
#[serde(
    untagged,
    expecting = "expected s as a whole number from 1, a list of them, or a range such as \"1..50\""
)]
enum Written {
    One(u32),
    List(Vec<u32>),
    Text(String),
}

impl LevelSet {
    fn of_ranges(mut ranges: Vec<RangeInclusive<u32>>) -> LevelSet {
        ranges.retain(|range| !range.is_empty());
        ranges.sort_unstable_by_key(|range| *range.start());
        let mut runs: Vec<RangeInclusive<u32>> = Vec::new();
        for range in ranges {
            match runs.last_mut().filter(|last| *range.start() <= last.end().saturating_add(1)) {
                Some(last) => *last = *last.start()..=*last.end().max(range.end()),
                None => runs.push(range),
            }
        }
        LevelSet { runs }
    }

    /// From the lowest of them to the highest.
    pub(super) fn span(&self) -> Option<RangeInclusive<u32>> {
        Some(*self.runs.first()?.start()..=*self.runs.last()?.end())
    }

    /// The rising levels that a request asks of an oracle, all checked. By default they are those that it stores.
    pub(super) fn resolve(asked: Option<&LevelSet>, oracle: &Oracle) -> Result<Vec<u32>> {
        let Some(LevelSet { runs }) = asked else { return Ok((1..=oracle.info().options.s_max).collect()) };
        let count: u64 = runs.iter().map(|run| u64::from(run.end() - run.start()) + 1).sum();
        if !(1..=MOST_LEVELS).contains(&count) {
            let problem = message!("{} must have from 1 to {MOST_LEVELS} values, not {count}", option("s"));
            return Err(Error::InvalidOption(problem));
        }
        runs.iter().cloned().flatten().map(|s| oracle.check_level(s)).collect()
    }
}

impl From<u32> for LevelSet {
    fn from(s: u32) -> LevelSet {
        LevelSet::from(s..=s)
    }
}

impl From<RangeInclusive<u32>> for LevelSet {
    fn from(range: RangeInclusive<u32>) -> LevelSet {
        LevelSet::of_ranges(vec![range])
    }
}

impl<const N: usize> From<[u32; N]> for LevelSet {
    fn from(levels: [u32; N]) -> LevelSet {
        LevelSet::from_iter(levels)
    }
}

impl FromIterator<u32> for LevelSet {
    fn from_iter<I: IntoIterator<Item = u32>>(levels: I) -> LevelSet {
        LevelSet::of_ranges(levels.into_iter().map(|s| s..=s).collect())
    }
}

impl FromStr for LevelSet {
    type Err = Error;

    fn from_str(text: &str) -> Result<LevelSet> {
        let range = |part: &str| {
            let (first, last) = part.split_once("..").unwrap_or((part, part));
            let (Ok(first), Ok(last)) = (first.trim().parse::<u32>(), last.trim().parse::<u32>()) else {
                return Err(message!(
                    "{part:?} is not a whole number or a range; write s as 2, 1..50 or 1,2,5"
                ));
            };
            if first > last {
                return Err(message!("the range {first}..{last} is empty; write {last}..{first}"));
            }
            Ok(first..=last)
        };
        text.split(',')
            .map(range)
            .collect::<Result<_, _>>()
            .map(LevelSet::of_ranges)
            .map_err(Error::InvalidOption)
    }
}

impl TryFrom<Written> for LevelSet {
    type Error = Error;

    fn try_from(written: Written) -> Result<LevelSet> {
        match written {
            Written::One(s) => Ok(s.into()),
            Written::List(levels) => Ok(LevelSet::from_iter(levels)),
            Written::Text(text) => text.parse(),
        }
    }
}

impl fmt::Display for LevelSet {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let spell = |run: &RangeInclusive<u32>| match run.clone().into_inner() {
            (first, last) if first == last => first.to_string(),
            (first, last) => format!("{first}..{last}"),
        };
        formatter.write_str(&Vec::from_iter(self.runs.iter().map(spell)).join(","))
    }
}
