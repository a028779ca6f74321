//! The order of equally near targets, and the first few in it.
//!
//! Similarities are compared as fractions, so that rounding neither makes nor breaks a tie.

use std::cmp::Ordering;

/// A target, and what it has in common with a source.
#[derive(Clone, Copy, Debug)]
pub(super) struct Candidate {
    pub(super) id: u32,
    pub(super) overlap: u32,
    /// The size of the union. It is never 0, and of no account if there is no overlap.
    union: u32,
}

impl Candidate {
    /// `sizes` are those of the source and of the target.
    #[inline]
    pub(super) fn new(id: u32, overlap: u32, sizes: [u32; 2]) -> Candidate {
        let union = sizes[0].saturating_add(sizes[1].saturating_sub(overlap));
        Candidate { id, overlap, union: union.max(1) }
    }

    pub(super) fn jaccard(self) -> f64 {
        f64::from(self.overlap) / f64::from(self.union)
    }

    /// The more similar of two comes first.
    #[inline]
    pub(super) fn by_similarity(self, other: Candidate) -> Ordering {
        let own = u64::from(self.overlap) * u64::from(other.union);
        let others = u64::from(other.overlap) * u64::from(self.union);
        others.cmp(&own)
    }

    #[inline]
    fn by_rank(&self, other: &Candidate) -> Ordering {
        self.by_similarity(*other).then(self.id.cmp(&other.id))
    }
}

/// Keeps the first `len` of the candidates that it is offered. One that is offered twice counts once.
pub(super) struct Shortlist {
    len: usize,
    kept: Vec<Candidate>,
    /// The last one kept, once some have been dropped.
    last: Option<Candidate>,
}

impl Shortlist {
    pub(super) fn new(len: usize) -> Shortlist {
        Shortlist { len, kept: Vec::new(), last: None }
    }

    /// Whether a candidate could still be among the first.
    #[inline]
    pub(super) fn admits(&self, candidate: Candidate) -> bool {
        self.last.is_none_or(|last| candidate.by_rank(&last).is_lt())
    }

    #[inline]
    pub(super) fn offer(&mut self, candidate: Candidate) {
        if self.admits(candidate) {
            self.kept.push(candidate);
            if self.kept.len() / 2 >= self.len {
                self.trim();
            }
        }
    }

    /// The first, in order.
    pub(super) fn finish(mut self) -> Vec<Candidate> {
        self.trim();
        self.kept
    }

    fn trim(&mut self) {
        self.kept.sort_unstable_by(Candidate::by_rank);
        self.kept.dedup_by_key(|candidate| candidate.id);
        if self.kept.len() >= self.len {
            self.kept.truncate(self.len);
            self.last = self.kept.last().copied();
        }
    }
}
