//! A set of ids that numbers its members from 0, at a bit and a half for each possible id.

use crate::base::bits::ones;

/// A bitmap with a running count.
pub(crate) struct IdSet {
    words: Vec<u64>,
    /// The members in all earlier words; the last entry counts them all.
    before: Vec<u32>,
}

impl IdSet {
    /// The set of `ids`, which are below `bound`.
    pub(crate) fn new(bound: usize, ids: impl IntoIterator<Item = u32>) -> Self {
        let mut words = vec![0; bound.div_ceil(64)];
        ids.into_iter().for_each(|id| words[id as usize / 64] |= 1 << (id % 64));
        IdSet::from_words(words)
    }

    pub(crate) fn from_words(words: Vec<u64>) -> Self {
        let mut members = 0;
        let mut before = Vec::with_capacity(words.len() + 1);
        before.push(0);
        before.extend(words.iter().map(|word| {
            members += word.count_ones();
            members
        }));
        IdSet { words, before }
    }

    pub(crate) fn into_words(self) -> Vec<u64> {
        self.words
    }

    pub(crate) fn len(&self) -> usize {
        self.before[self.words.len()] as usize
    }

    #[inline]
    pub(crate) fn contains(&self, id: u32) -> bool {
        self.words[id as usize / 64] >> (id % 64) & 1 == 1
    }

    /// The number of members below `id`.
    #[inline]
    pub(crate) fn rank(&self, id: u32) -> u32 {
        let at = id as usize / 64;
        self.before[at] + (self.words[at] & ((1 << (id % 64)) - 1)).count_ones()
    }

    /// Replaces each of `ids`, which are members, by the `value` of its rank.
    pub(crate) fn replace_all(&self, ids: &mut [u32], value: impl Fn(u32) -> u32) {
        let bound = 64 * self.words.len();
        if ids.len() < 2 * bound {
            return ids.iter_mut().for_each(|id| *id = value(self.rank(*id)));
        }
        // For so many, a table is quicker than counting bits.
        let mut values = vec![0; bound];
        for (member, rank) in self.to_vec().into_iter().zip(0..) {
            values[member as usize] = value(rank);
        }
        for id in ids {
            *id = values[*id as usize];
        }
    }

    /// The members, in rising order.
    pub(crate) fn to_vec(&self) -> Vec<u32> {
        let mut members = Vec::with_capacity(self.len());
        for (&word, at) in self.words.iter().zip(0..).filter(|(word, _)| **word != 0) {
            members.extend(ones(word).map(|bit| 64 * at + bit));
        }
        members
    }
}

#[cfg(test)]
mod tests {
    use super::IdSet;

    #[test]
    fn members_are_numbered_in_order_across_words() {
        let set = IdSet::new(200, [199, 0, 64, 63, 64]);
        assert_eq!(set.to_vec(), [0, 63, 64, 199]);
        assert_eq!([0, 63, 64, 199].map(|id| set.rank(id)), [0, 1, 2, 3]);
        assert!(set.contains(63) && !set.contains(65));
    }
}
