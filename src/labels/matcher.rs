//! The evidence from the marks of two ends.
//!
//! A table by rank finds the pivots that both have, in time proportional to their marks. A merge would wait for each
//! comparison before the next.

use super::comparison::Comparison;
use super::cut::Cut;
use super::evidence::Evidence;
use super::marks::{ABSENT, Mark, Marks};

/// One end of a pair.
#[derive(Clone, Copy)]
pub(crate) struct End<'a> {
    marks: Marks<'a>,
    /// The marks of lower rank than this are true distances. The others only bound them from above.
    true_below: u32,
    /// Whether the marks are a vertex's own, and so half a step beyond the hyperedges that hold it.
    is_vertex: bool,
}

impl<'a> End<'a> {
    /// A hyperedge with marks of its own.
    #[inline]
    pub(crate) fn hyperedge(marks: Marks<'a>) -> Self {
        End { marks, true_below: u32::MAX, is_vertex: false }
    }

    /// A vertex with marks of its own.
    #[inline]
    pub(crate) fn vertex(marks: Marks<'a>) -> Self {
        End { marks, true_below: u32::MAX, is_vertex: true }
    }

    /// A hyperedge whose marks are the union of its vertices'. The nearest of them may lack a pruned pivot.
    #[inline]
    pub(crate) fn through_vertices(marks: Marks<'a>, cut: Cut) -> Self {
        End { marks, true_below: cut.unpruned, is_vertex: false }
    }

    /// A set of hyperedges, with the union of their marks.
    #[inline]
    pub(crate) fn set(marks: Marks<'a>) -> Self {
        End { marks, true_below: 0, is_vertex: false }
    }
}

/// Room to compare the marks of one pair after another.
pub(crate) struct Matcher {
    /// During a comparison, the half steps from one end to each pivot. Otherwise all are [`ABSENT`].
    by_rank: Box<[u16; Mark::LIMIT as usize]>,
    common: Vec<CommonPivot>,
}

#[derive(Clone, Copy, Default)]
struct CommonPivot {
    rank: u16,
    half_steps: [u16; 2],
}

impl Default for Matcher {
    fn default() -> Self {
        let by_rank = vec![ABSENT; Mark::LIMIT as usize].try_into().expect("it has that length");
        Matcher { by_rank, common: Vec::new() }
    }
}

impl Matcher {
    /// Compares two ends in one component. The lower bound is 0 if nothing shows that they are apart.
    #[inline]
    pub(crate) fn compare(&mut self, a: End, b: End) -> Evidence {
        let (comparison, true_gap) = self.compare_marks(a.marks, b.marks, a.true_below.min(b.true_below));
        let lengths = [a.marks.len() as u32, b.marks.len() as u32];
        let nearest = [a.marks.nearest(), b.marks.nearest()];

        let beyond = u32::from(a.is_vertex) + u32::from(b.is_vertex);
        let upper = comparison.shortest.saturating_sub(beyond) / 2;
        // Every walk from a pivot passes a pivot, so its upper bounds are its distances.
        let is_pivot = |end: End, nearest: u32| nearest == 0 && end.true_below > 0;
        let is_exact = is_pivot(a, nearest[0]) || is_pivot(b, nearest[1]);
        let lower = if is_exact { upper } else { true_gap.saturating_sub(beyond) / 2 };
        Evidence { lower, upper, comparison, lengths, nearest, ..Evidence::default() }
    }

    /// Also returns the widest gap among the ranks below `true_below`.
    #[inline]
    fn compare_marks(&mut self, a: Marks, b: Marks, true_below: u32) -> (Comparison, u32) {
        if let (Marks::Bytes(a), Marks::Bytes(b)) = (a, b) {
            // Nothing is pruned here, so either all marks are true distances or none is.
            let comparison = Comparison::of_bytes(a, b);
            return (comparison, if comparison.common <= true_below { comparison.widest_gap } else { 0 });
        }
        let common = self.common_pivots(a, b);
        let half_steps = |pivot: &CommonPivot| (pivot.half_steps[0].into(), pivot.half_steps[1].into());
        let comparison = Comparison::of(common.iter().map(half_steps));
        if true_below == u32::MAX {
            return (comparison, comparison.widest_gap);
        }
        let are_true = common.iter().take_while(|pivot| u32::from(pivot.rank) < true_below);
        (comparison, are_true.map(half_steps).map(|(a, b)| a.abs_diff(b)).fold(0, u32::max))
    }

    #[inline]
    fn common_pivots(&mut self, a: Marks, b: Marks) -> &[CommonPivot] {
        if self.common.len() < b.len() {
            self.common.resize(b.len(), CommonPivot::default());
        }
        let (by_rank, common) = (&mut *self.by_rank, &mut self.common[..]);
        a.iter().for_each(|mark| by_rank[mark.rank as usize] = mark.half_steps as u16);
        let mut found = 0;
        b.iter().for_each(|mark| {
            // Every pivot is written, and only a common one is kept, which takes no branch.
            let of_a = by_rank[mark.rank as usize];
            common[found] =
                CommonPivot { rank: mark.rank as u16, half_steps: [of_a, mark.half_steps as u16] };
            found += usize::from(of_a != ABSENT);
        });
        a.iter().for_each(|mark| by_rank[mark.rank as usize] = ABSENT);
        &common[..found]
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::*;
    use crate::labels::ByteLabel;

    fn bounds(a: &[(u32, u32)], b: &[(u32, u32)], true_below: u32) -> (u32, u32) {
        let pack = |&(rank, half_steps): &(u32, u32)| Mark { rank, half_steps }.pack();
        let [a, b] = [a, b].map(|marks| Vec::from_iter(marks.iter().map(pack)));
        let end = |marks| End { marks: Marks::Packed(marks), true_below, is_vertex: false };
        let evidence = Matcher::default().compare(end(&a), end(&b));
        (evidence.lower, evidence.upper)
    }

    #[test]
    fn only_common_pivots_count_and_only_true_marks_bound_from_below() {
        let (a, b) = ([(0, 6), (1, 2), (3, 1)], [(0, 8), (2, 2), (3, 7)]);
        assert_eq!(bounds(&a, &b, u32::MAX), (3, 4));
        assert_eq!(bounds(&a, &b, 1), (1, 4));
    }

    #[test]
    fn a_pivots_upper_bounds_are_exact_but_not_those_of_a_set_that_holds_one() {
        let (pivot, other) = ([(0, 4), (5, 0)], [(0, 6)]);
        assert_eq!(bounds(&pivot, &other, u32::MAX), (5, 5));
        assert_eq!(bounds(&pivot, &other, 0), (0, 5));
    }

    #[test]
    fn marks_give_the_same_evidence_as_bytes_and_packed() {
        let mut random = rand_pcg::Pcg64::seed_from_u64(0);
        let mut matcher = Matcher::default();
        for case in 0..3000 {
            let len = 1 + case % Marks::MOST_BYTES;
            let most = [3, 12, 192][case % 11 % 3];
            let mut draw =
                || Vec::from_iter((0..len + ByteLabel::PADDING).map(|_| random.random_range(0..=most)));
            let drawn = [draw(), draw()];
            let [a, b] = drawn.each_ref().map(|padded| Marks::Bytes(ByteLabel { padded, len }));
            let packed = [a, b].map(|marks| Vec::from_iter(marks.iter().map(Mark::pack)));
            let true_below = [0, len as u32, u32::MAX][case % 13 % 3];
            let end = |marks| End { marks, true_below, is_vertex: case % 5 == 0 };
            let expected = matcher.compare(end(Marks::Packed(&packed[0])), end(Marks::Packed(&packed[1])));
            assert_eq!(matcher.compare(end(a), end(b)), expected);
            assert_eq!(matcher.compare(end(a), end(Marks::Packed(&packed[1]))), expected);
        }
    }
}
