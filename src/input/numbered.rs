//! What the formats share that number their vertices and declare their counts.

use std::ops::Range;

use super::interner::Interner;
use super::sample::{Sample, excerpt};
use crate::base::ambiguity::{Alternative, Problem};
use crate::base::limits::{MAX_IDS, MAX_IMPLIED};

/// Whether a file of numbers has a first line that may count those below, as in hMETIS, METIS and PaToH.
pub(super) fn starts_with_counts(sample: &Sample) -> bool {
    let numbers =
        |text: &str| text.split_whitespace().map(|word| word.parse().ok()).collect::<Option<Vec<u64>>>();
    let Some(rows) = sample.rows().map(|row| numbers(&row.text)).collect::<Option<Vec<_>>>() else {
        return false;
    };
    let Some((first, below @ [_, ..])) = rows.split_first() else { return false };
    let (lines, entries) = (below.len() as u64, below.iter().map(Vec::len).sum::<usize>() as u64);
    let is = |count: u64, found: u64| if sample.is_whole { count == found } else { count > found };
    let is_in_range = |count: u64| below.iter().flatten().all(|&number| number <= count);
    match first[..] {
        [count] => sample.is_whole && count == lines && lines > 3,
        [0 | 1, cells, nets, pins, ..] if is(pins, entries) && is_in_range(cells) => {
            nets > 1 && is(nets, lines)
        }
        // The last number says that there are weights.
        [one, other, 1 | 10 | 11, ..] if first.len() <= 4 && first[2] != other.saturating_add(1) => {
            is(one, lines) || is(one.saturating_add(other), lines)
        }
        [one, other] | [one, other, 0] => {
            let is_graph = is(other.saturating_mul(2), entries) && is_in_range(one);
            is_graph
                || is(one, lines) && is_in_range(other)
                || sample.is_whole && other == lines && lines > 2 && is_in_range(one)
        }
        _ => false,
    }
}

/// Asks about a file that [`starts_with_counts`].
pub(super) fn ask() -> Problem {
    let format = |meaning: &str, word: &str| Alternative::new(meaning).with("input_format", word);
    let alternatives = [
        format("it is an hMETIS hypergraph", "hmetis"),
        format("it is a METIS graph", "metis"),
        format("each line below it is a hyperedge, as in PaToH without weights", "hg").with("header", true),
        format("each line is a hyperedge", "hg"),
    ];
    Problem::ask("its first line may count what follows", alternatives)
}

/// A count in a header.
pub(super) fn count(text: &str, what: &str) -> Result<u64, String> {
    match text.parse::<u64>() {
        Ok(count) if count <= MAX_IDS => Ok(count),
        Ok(count) => {
            Err(format!("{count} {what} are more than the limit of {MAX_IDS}; is the header right?"))
        }
        Err(_) => {
            Err(format!("{} is not a number of {what}; mend it, or name another format", excerpt(text)))
        }
    }
}

/// The number of one of `count` things, which are counted from 1.
#[inline]
pub(super) fn index(text: &str, count: u64, what: &str) -> Result<u64, String> {
    text.parse().ok().filter(|number| (1..=count).contains(number)).ok_or_else(|| {
        format!(
            "{} is not a {what} from 1 to {count}, as the header declares; mend one of them",
            excerpt(text)
        )
    })
}

/// Refuses a header that declares far more hyperedges or vertices than `evidence` could mention: the file's
/// incidences, or its bytes where a worker does not see them all. Each would take memory.
pub(super) fn check_implied(declared: u64, evidence: u64) -> Result<(), String> {
    if declared <= MAX_IMPLIED + evidence {
        return Ok(());
    }
    Err(format!(
        "its header declares {declared} hyperedges or vertices, and more than the limit of {MAX_IMPLIED} of them \
         are in no incidence; correct the header"
    ))
}

/// Makes sure that the numbers in `range`, counted from 0, are known by their names, counted from 1.
pub(super) fn declare(range: Range<u64>, names: &mut Interner) {
    range.for_each(|number| _ = names.declare(itoa::Buffer::new().format(number + 1)));
}
