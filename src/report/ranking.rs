//! What the requests that rank by centrality have in common.

use super::question::Reply;
use crate::analysis::{Basis, Precision, Ranked, Ranking};
use crate::error::{Error, Result};

/// What the fields `exact` and `sample` ask for.
pub(super) fn precision(exact: bool, sample: bool) -> Result<Precision> {
    match (exact, sample) {
        (false, false) => Ok(Precision::Auto),
        (true, false) => Ok(Precision::Exact),
        (false, true) => Ok(Precision::Sampled),
        (true, true) => Err(Error::InvalidOption("choose one of `exact = true` and `sample = true`".into())),
    }
}

/// Says how a measure was found, with one note for each run of levels that were found alike.
pub(super) struct Remarks<'a> {
    measure: &'static str,
    ranking: &'a Ranking,
    /// The levels that have rows.
    levels: Vec<(u32, Basis)>,
}

impl<'a> Remarks<'a> {
    pub(super) fn new(measure: &'static str, ranking: &'a Ranking) -> Self {
        Remarks { measure, ranking, levels: Vec::new() }
    }

    pub(super) fn add<Row>(&mut self, s: u32, ranked: &Ranked<Row>) {
        if !ranked.rows.is_empty() {
            self.levels.push((s, ranked.basis));
        }
    }

    pub(super) fn give(self, reply: &mut Reply) {
        if self.levels.is_empty() && self.ranking.min_component > 1 {
            reply.note(format_args!("no component has {} hyperedges or more", self.ranking.min_component));
        }
        if self.ranking.precision == Precision::Exact {
            return;
        }
        for run in self.levels.chunk_by(|(_, a), (_, b)| a == b) {
            let ((first, basis), (last, _)) = (run[0], run[run.len() - 1]);
            let levels = if first == last { first.to_string() } else { format!("{first} to {last}") };
            reply.note(format_args!("{} at s = {levels} is {basis}", self.measure));
        }
    }
}
