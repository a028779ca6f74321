//! Pruned labels: lists of *marks*.
//!
//! A *pivot* is a hyperedge or a junction, and has a rank within its component. A mark is the distance to one
//! pivot in *half steps*: two adjacent hyperedges are 2 apart, and a junction is 1 from each of its members. So
//! the marks of two labels for one pivot add up to twice the length of a walk, whichever kind the pivot is.
//!
//! A label leaves out a pivot if a shortest walk to it passes a pivot of lower rank (Akiba, Iwata and Yoshida,
//! 2013). That loses nothing: the least sum over the pivots that two labels have in common is still the length
//! of the shortest walk through any pivot at all.

use super::comparison::ByteLabel;

/// Stands for the half steps to a pivot that a label has no mark for.
pub(super) const ABSENT: u16 = u16::MAX;

/// The distance to one pivot.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Mark {
    pub(crate) rank: u32,
    pub(crate) half_steps: u32,
}

impl Mark {
    /// Ranks and half steps are below this.
    pub(crate) const LIMIT: u32 = 1 << 16;

    /// The word that labels hold. Words rise with their ranks.
    #[inline]
    pub(crate) fn pack(self) -> u32 {
        self.rank << 16 | self.half_steps
    }

    #[inline]
    pub(crate) fn unpack(word: u32) -> Mark {
        Mark { rank: word >> 16, half_steps: word & (Mark::LIMIT - 1) }
    }

    /// Those of a label's packed `marks` that have these `ranks`.
    #[cfg(feature = "build")]
    #[inline]
    pub(crate) fn with_ranks(marks: &[u32], ranks: std::ops::Range<u32>) -> &[u32] {
        let first = |rank: u32| marks.partition_point(|&word| Mark::unpack(word).rank < rank);
        if ranks.is_empty() { &[] } else { &marks[first(ranks.start)..first(ranks.end)] }
    }
}

/// The marks of one label, by rising rank.
#[derive(Clone, Copy)]
pub(crate) enum Marks<'a> {
    Packed(&'a [u32]),
    /// The half steps to each of the first ranks, on a level that prunes nothing.
    /// On threads-math-sx an estimate from these is 3.7 times as quick as from packed ones.
    Bytes(ByteLabel<'a>),
}

impl<'a> Marks<'a> {
    /// The most marks that are held as bytes. So many bytes can be read from any such label.
    pub(crate) const MOST_BYTES: usize = ByteLabel::PADDING;

    #[inline]
    pub(crate) fn len(self) -> usize {
        match self {
            Marks::Packed(words) => words.len(),
            Marks::Bytes(label) => label.len,
        }
    }

    #[inline]
    pub(crate) fn is_empty(self) -> bool {
        self.len() == 0
    }

    #[inline]
    pub(crate) fn iter(self) -> impl DoubleEndedIterator<Item = Mark> + use<'a> {
        let (words, bytes): (&[u32], &[u8]) = match self {
            Marks::Packed(words) => (words, &[]),
            Marks::Bytes(label) => (&[], label.bytes()),
        };
        let of_byte =
            |(rank, &byte): (usize, &u8)| Mark { rank: (rank as u16).into(), half_steps: byte.into() };
        words.iter().copied().map(Mark::unpack).chain(bytes.iter().enumerate().map(of_byte))
    }

    /// The half steps to the nearest of its pivots.
    #[inline]
    pub(super) fn nearest(self) -> u32 {
        match self {
            Marks::Packed(words) => words.iter().map(|&word| word as u16).fold(u16::MAX, u16::min).into(),
            Marks::Bytes(label) => label.bytes().iter().copied().fold(u8::MAX, u8::min).into(),
        }
    }
}

/// Makes the label of a set from those of its members: the least mark for each pivot.
#[derive(Default)]
pub(crate) struct Union {
    /// The half steps to each pivot so far, or [`ABSENT`].
    least: Vec<u16>,
    /// A bit for each pivot that has been met.
    met: Vec<u64>,
}

impl Union {
    #[inline]
    pub(crate) fn add(&mut self, marks: Marks) {
        let Some(last) = marks.iter().next_back() else { return };
        let words = last.rank as usize / 64 + 1;
        if self.met.len() < words {
            self.met.resize(words, 0);
            self.least.resize(64 * words, ABSENT);
        }
        let (least, met) = (&mut self.least[..], &mut self.met[..]);
        marks.iter().for_each(|Mark { rank, half_steps }| {
            least[rank as usize] = least[rank as usize].min(half_steps as u16);
            met[rank as usize / 64] |= 1 << (rank % 64);
        });
    }

    /// Replaces `marks` by the label of the set, `further` half steps further out, and empties the set.
    #[inline]
    pub(crate) fn take(&mut self, further: u16, marks: &mut Vec<u32>) {
        marks.clear();
        for (met, first_rank) in self.met.iter_mut().zip((0..).step_by(64)) {
            while *met != 0 {
                let rank = first_rank + met.trailing_zeros();
                *met &= *met - 1;
                let least = std::mem::replace(&mut self.least[rank as usize], ABSENT);
                marks.push(Mark { rank, half_steps: least.saturating_add(further).into() }.pack());
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn packed(marks: &[(u32, u32)]) -> Vec<u32> {
        marks.iter().map(|&(rank, half_steps)| Mark { rank, half_steps }.pack()).collect()
    }

    #[test]
    fn a_union_keeps_the_least_mark_for_each_pivot_and_can_be_used_again() {
        let (mut union, mut marks) = (Union::default(), Vec::new());
        union.add(Marks::Packed(&packed(&[(0, 4), (70, 2)])));
        union.add(Marks::Packed(&packed(&[(0, 2), (3, 6)])));
        union.take(1, &mut marks);
        assert_eq!(marks, packed(&[(0, 3), (3, 7), (70, 3)]));
        union.add(Marks::Packed(&packed(&[(3, 9)])));
        union.take(0, &mut marks);
        assert_eq!(marks, packed(&[(3, 9)]));
    }
}
