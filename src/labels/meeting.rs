//! What two pruned labels say of a distance: its bounds, and the signs of where between them it lies.

use super::marks::{ABSENT, Mark, Marks};

/// One end of a pair.
#[derive(Clone, Copy)]
pub(crate) struct End<'a> {
    pub(crate) marks: Marks<'a>,
    /// The marks of lower rank than this are true distances. The others only bound them from above.
    pub(crate) true_below: u32,
    /// Whether the marks are a vertex's own, and so half a step beyond the hyperedges that hold it.
    pub(crate) is_vertex: bool,
    /// How far it is from the rest of its component on average, from 0 to 255; 0 if that is not stored.
    pub(crate) remoteness: u32,
}

/// The bounds from two pruned labels, and the signs of where between them the distance lies.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Meeting {
    /// The bounds, in whole steps. `lower` is 0 if nothing shows that the ends are apart.
    pub(crate) lower: u32,
    pub(crate) upper: u32,
    /// The pivots that both labels have. The rest is in half steps, and over these pivots.
    pub(super) common: u32,
    /// Those that attain the upper bound.
    pub(super) ties: u32,
    /// The farthest that one of those is from the nearer end.
    pub(super) depth: u32,
    /// The greatest `|a − b|`, and the sum of them all.
    pub(super) widest_gap: u32,
    pub(super) gaps: u32,
    /// For each end: the sum of its marks, its number of marks, the least of them all, and its remoteness.
    pub(super) sums: [u32; 2],
    pub(super) lengths: [u32; 2],
    pub(super) nearest: [u32; 2],
    pub(super) remoteness: [u32; 2],
    /// What their coordinates say, if the level keeps any. Whoever has those fills it in.
    pub(crate) alignment: [f32; 2],
}

impl Meeting {
    /// Whether the labels show a walk at all. Those of two hyperedges in one component always do.
    #[cfg(feature = "build")]
    pub(crate) fn has_common_pivot(&self) -> bool {
        self.common > 0
    }
}

/// Two labels, compared. Its `meeting` has no bounds yet: they follow from the rest, in half steps.
pub(super) struct Comparison {
    pub(super) meeting: Meeting,
    /// The least sum of two marks.
    pub(super) shortest: u32,
    /// The widest gap between two marks that are true distances.
    pub(super) true_gap: u32,
}

/// Compares pruned labels. A table by rank finds the pivots that two have in common: a merge of their marks
/// would wait for each comparison before the next.
pub(crate) struct Matcher {
    /// During a comparison, the half steps from one end to each pivot. Otherwise all are [`ABSENT`].
    by_rank: Box<[u16; Mark::LIMIT as usize]>,
    common: Vec<Common>,
    /// For the marks of two ends that must be packed first.
    rooms: [Vec<u32>; 2],
}

/// A pivot that both ends have a mark for.
#[derive(Clone, Copy, Default)]
struct Common {
    rank: u16,
    half_steps: [u16; 2],
}

impl Default for Matcher {
    fn default() -> Self {
        let by_rank = vec![ABSENT; Mark::LIMIT as usize].try_into().expect("it has that length");
        Matcher { by_rank, common: Vec::new(), rooms: Default::default() }
    }
}

impl Matcher {
    /// Compares two ends in one component.
    #[inline]
    pub(crate) fn meet(&mut self, a: End, b: End) -> Meeting {
        let true_below = a.true_below.min(b.true_below);
        let Comparison { mut meeting, shortest, true_gap } = match (a.marks, b.marks) {
            (Marks::Strip(a), Marks::Strip(b)) if a.len == b.len => a.compare(b, true_below),
            (a, b) => {
                let mut rooms = std::mem::take(&mut self.rooms);
                let [of_a, of_b] = &mut rooms;
                let compared = self.compare(a.packed(of_a), b.packed(of_b), true_below);
                self.rooms = rooms;
                compared
            }
        };
        meeting.remoteness = [a.remoteness, b.remoteness];
        let beyond = u32::from(a.is_vertex) + u32::from(b.is_vertex);
        meeting.upper = shortest.saturating_sub(beyond) / 2;
        // Every walk from a pivot passes a pivot, so its upper bounds are its distances.
        let is_pivot = |end: End, nearest: u32| nearest == 0 && end.true_below > 0;
        meeting.lower = if is_pivot(a, meeting.nearest[0]) || is_pivot(b, meeting.nearest[1]) {
            meeting.upper
        } else {
            true_gap.saturating_sub(beyond) / 2
        };
        meeting
    }

    /// The marks of lower rank than `true_below` are true distances.
    fn compare(&mut self, a: &[u32], b: &[u32], true_below: u32) -> Comparison {
        let nearest = |marks: &[u32]| marks.iter().map(|&word| word as u16).fold(u16::MAX, u16::min).into();
        let common = self.common(a, b);
        let mut meeting = Meeting {
            common: common.len() as u32,
            lengths: [a.len() as u32, b.len() as u32],
            nearest: [nearest(a), nearest(b)],
            ..Meeting::default()
        };
        let mut shortest = u32::MAX;
        let mut true_gap = 0;
        for pivot in common {
            let [left, right] = pivot.half_steps.map(u32::from);
            let gap = left.abs_diff(right);
            shortest = shortest.min(left + right);
            true_gap = true_gap.max(gap * u32::from(u32::from(pivot.rank) < true_below));
            meeting.widest_gap = meeting.widest_gap.max(gap);
            meeting.gaps += gap;
            meeting.sums[0] += left;
            meeting.sums[1] += right;
        }
        for pivot in common {
            let [left, right] = pivot.half_steps.map(u32::from);
            let is_tie = u32::from(left + right == shortest);
            meeting.ties += is_tie;
            meeting.depth = meeting.depth.max(is_tie * left.min(right));
        }
        Comparison { meeting, shortest, true_gap }
    }

    #[inline]
    fn common(&mut self, a: &[u32], b: &[u32]) -> &[Common] {
        for mark in a.iter().copied().map(Mark::unpack) {
            self.by_rank[mark.rank as usize] = mark.half_steps as u16;
        }
        if self.common.len() < b.len() {
            self.common.resize(b.len(), Common::default());
        }
        let mut found = 0;
        for mark in b.iter().copied().map(Mark::unpack) {
            let other = self.by_rank[mark.rank as usize];
            self.common[found] =
                Common { rank: mark.rank as u16, half_steps: [other, mark.half_steps as u16] };
            found += usize::from(other != ABSENT);
        }
        for mark in a.iter().copied().map(Mark::unpack) {
            self.by_rank[mark.rank as usize] = ABSENT;
        }
        &self.common[..found]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn packed(marks: &[(u32, u32)]) -> Vec<u32> {
        marks.iter().map(|&(rank, half_steps)| Mark { rank, half_steps }.pack()).collect()
    }

    fn bounds(a: &[(u32, u32)], b: &[(u32, u32)], true_below: u32) -> (u32, u32) {
        let (a, b) = (packed(a), packed(b));
        let end = |marks| End { marks: Marks::Packed(marks), true_below, is_vertex: false, remoteness: 0 };
        let meeting = Matcher::default().meet(end(&a), end(&b));
        (meeting.lower, meeting.upper)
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
}
