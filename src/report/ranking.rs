//! What the requests that rank by centrality have in common.

use super::level_set::LevelSet;
use super::question::Reply;
use crate::analysis::{Basis, Precision, Ranked, Ranking};
use crate::base::error::{Error, Result};
use crate::base::message::{message, setting};

/// What the fields `exact` and `sample` ask for.
pub(super) fn precision(exact: bool, sample: bool) -> Result<Precision> {
    match (exact, sample) {
        (false, false) => Ok(Precision::Auto),
        (true, false) => Ok(Precision::Exact),
        (false, true) => Ok(Precision::Sampled),
        (true, true) => Err(Error::InvalidOption(message!(
            "choose one of {} and {}",
            setting("exact", true),
            setting("sample", true)
        ))),
    }
}

/// `value` as a share of `whole`, or 0 if that is 0.
pub(super) fn normalized(value: f64, whole: f64) -> f64 {
    if whole > 0.0 { value / whole } else { 0.0 }
}

/// Says how a measure was found, with one note for each run of levels that were found alike.
pub(super) struct BasisNotes<'a> {
    measure: &'static str,
    ranking: &'a Ranking,
    /// The levels that have rows.
    levels: Vec<(u32, Basis)>,
}

impl<'a> BasisNotes<'a> {
    pub(super) fn new(measure: &'static str, ranking: &'a Ranking) -> Self {
        BasisNotes { measure, ranking, levels: Vec::new() }
    }

    pub(super) fn add<Row>(&mut self, s: u32, ranked: &Ranked<Row>) {
        if !ranked.rows.is_empty() {
            self.levels.push((s, ranked.basis));
        }
    }

    pub(super) fn give(self, reply: &mut Reply) {
        if self.levels.is_empty() && self.ranking.min_component > 1 {
            reply.note(message!("no component has {} hyperedges or more", self.ranking.min_component));
        }
        if self.ranking.precision == Precision::Exact {
            return;
        }
        for run in self.levels.chunk_by(|(_, a), (_, b)| a == b) {
            let ((first, basis), (last, _)) = (run[0], run[run.len() - 1]);
            let levels = match (last - first) as usize {
                0 => first.to_string(),
                steps if steps + 1 == run.len() => format!("{first} to {last}"),
                _ => LevelSet::from_iter(run.iter().map(|&(s, _)| s)).to_string(),
            };
            reply.note(message!("{} at s = {levels} is {basis}", self.measure));
        }
    }
}
