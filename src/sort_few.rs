//! Sorting for lists that are short, or are sorted seldom.
//!
//! The standard library compiles a whole tuned sort for each type and comparison, at several kilobytes of machine
//! code each. These share one, and call through a pointer for each comparison.

use std::cmp::Ordering;

/// Stable sorts.
pub(crate) trait SortFew<T> {
    fn sort_few_by(&mut self, compare: impl Fn(&T, &T) -> Ordering);

    fn sort_few_by_key<Key: Ord>(&mut self, key: impl Fn(&T) -> Key) {
        self.sort_few_by(|a, b| key(a).cmp(&key(b)));
    }

    fn sort_few(&mut self)
    where
        T: Ord,
    {
        self.sort_few_by(T::cmp);
    }
}

impl<T> SortFew<T> for [T] {
    fn sort_few_by(&mut self, compare: impl Fn(&T, &T) -> Ordering) {
        let sources = order(self.len(), &|a, b| compare(&self[a], &self[b]));
        arrange(sources, &mut |a, b| self.swap(a, b));
    }
}

/// For each place of the sorted list, the place that its item has now.
fn order(len: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut sources: Vec<usize> = (0..len).collect();
    sources.sort_by(|&a, &b| compare(a, b));
    sources
}

/// Brings to each place the item from its source, one cycle after another.
fn arrange(mut sources: Vec<usize>, swap: &mut dyn FnMut(usize, usize)) {
    for first in 0..sources.len() {
        let mut place = first;
        loop {
            let source = std::mem::replace(&mut sources[place], place);
            if source == first {
                break;
            }
            swap(place, source);
            place = source;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::SortFew;

    #[test]
    fn it_agrees_with_the_stable_sort_of_the_standard_library() {
        for len in 0..60 {
            let mut items: Vec<(u32, u32)> = (0..len).map(|at| ((at * at + len) % 7, at)).collect();
            let mut expected = items.clone();
            expected.sort_by_key(|item| item.0);
            items.sort_few_by_key(|item| item.0);
            assert_eq!(items, expected);
        }
    }
}
