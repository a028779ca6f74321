//! A maximum spanning forest of overlaps, which holds the s-components of every s at once.
//!
//! **Idea.** Each item has at most one parent, and a *strength*: the greatest s at which the two are connected. The
//! s-components are what remains when all that is weaker than s is cut. A pair can be added at any time and in any
//! order. Where it is stronger than a tie on its way, it takes that tie's place, and the old one is added again.
//!
//! **Invariant.** A parent is lower than its child. So the root of an s-component is its lowest item.
//!
//! **Cost.** Eight bytes for each item. In a [flat](Forest::flatten) forest strengths fall on the way up, so a way
//! has no more steps than there are components nested around its start. On real data it has a few.

use hashbrown::HashMap;

/// The tie of an item to its parent. A root has strength 0.
#[derive(Clone, Copy, Default)]
pub(crate) struct Tie {
    pub(crate) parent: u32,
    pub(crate) strength: u32,
}

/// The components of items that are numbered from 0, at every s from 1.
#[derive(Clone)]
pub(crate) struct Forest {
    ties: Vec<Tie>,
}

impl Forest {
    /// So many items, each of which is alone.
    pub(crate) fn new(items: usize) -> Forest {
        Forest { ties: vec![Tie::default(); items] }
    }

    /// Each item that has a parent, rising, with its tie.
    pub(crate) fn ties(&self) -> impl Iterator<Item = (u32, Tie)> {
        (0..).zip(self.ties.iter().copied()).filter(|(_, tie)| tie.strength > 0)
    }

    /// The tie of one item.
    #[inline]
    pub(crate) fn tie(&self, item: u32) -> Tie {
        self.ties[item as usize]
    }

    /// Connects two items at every s up to `strength`.
    #[inline]
    pub(crate) fn join(&mut self, mut one: u32, mut other: u32, mut strength: u32) {
        while strength > 0 {
            let (a, b) = (self.climb(one, strength), self.climb(other, strength));
            if a == b {
                return;
            }
            let (parent, child) = (a.min(b), a.max(b));
            let old = std::mem::replace(&mut self.ties[child as usize], Tie { parent, strength });
            (one, other, strength) = (parent, old.parent, old.strength);
        }
    }

    /// [`Forest::root`], which also shortens the way for the next call.
    #[inline]
    fn climb(&mut self, mut item: u32, s: u32) -> u32 {
        loop {
            let tie = self.tie(item);
            if tie.strength < s {
                return item;
            }
            let above = self.tie(tie.parent);
            if above.strength >= tie.strength {
                self.ties[item as usize].parent = above.parent;
                item = above.parent;
            } else {
                item = tie.parent;
            }
        }
    }

    /// Makes each parent the root of its child's component, at the strength of their tie. The forest then depends only
    /// on the components, and not on the pairs that were joined or on their order.
    pub(crate) fn flatten(&mut self) {
        for item in 0..self.ties.len() {
            let Tie { parent, strength } = self.ties[item];
            if strength > 0 {
                self.ties[item].parent = self.root(parent, strength);
            }
        }
    }

    /// The lowest item in the s-component of an item.
    #[inline]
    pub(crate) fn root(&self, mut item: u32, s: u32) -> u32 {
        while self.tie(item).strength >= s {
            item = self.tie(item).parent;
        }
        item
    }

    /// The greatest s at which two different items are connected, or 0.
    #[inline]
    pub(crate) fn strength(&self, mut one: u32, mut other: u32) -> u32 {
        let mut weakest = u32::MAX;
        while one != other && weakest > 0 {
            let tie = self.tie(one.max(other));
            (one, other) = (one.min(other), tie.parent);
            weakest = weakest.min(tie.strength);
        }
        weakest
    }

    /// The greatest [`Forest::strength`] between two sets that have no item in common.
    pub(crate) fn strength_of_sets(&self, sources: &[u32], targets: &[u32]) -> u32 {
        let mut from_sources = HashMap::with_capacity(sources.len());
        for &source in sources {
            for (item, strength) in self.way_up(source) {
                let known = from_sources.entry(item).or_insert(0);
                if *known >= strength {
                    break;
                }
                *known = strength;
            }
        }
        let mut strongest = 0;
        for &target in targets {
            for (item, strength) in self.way_up(target) {
                if strength <= strongest {
                    break;
                }
                strongest = strongest.max(from_sources.get(&item).map_or(0, |&known| strength.min(known)));
            }
        }
        strongest
    }

    /// An item and its ancestors, each with the weakest tie on the way to it.
    fn way_up(&self, item: u32) -> impl Iterator<Item = (u32, u32)> {
        std::iter::successors(Some((item, u32::MAX)), |&(item, weakest)| {
            let tie = self.tie(item);
            (tie.strength > 0).then_some((tie.parent, weakest.min(tie.strength)))
        })
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_pcg::Pcg64;

    use super::*;

    const ITEMS: usize = 24;

    /// The weakest pair on the best way between each two items, by Floyd and Warshall's method.
    fn closure(mut strengths: [[u32; ITEMS]; ITEMS]) -> [[u32; ITEMS]; ITEMS] {
        for via in 0..ITEMS {
            for (a, b) in (0..ITEMS * ITEMS).map(|pair| (pair / ITEMS, pair % ITEMS)) {
                strengths[a][b] = strengths[a][b].max(strengths[a][via].min(strengths[via][b]));
            }
        }
        strengths
    }

    #[test]
    fn pairs_in_any_order_give_the_true_strengths_and_roots() {
        let mut random = Pcg64::seed_from_u64(0);
        for case in 0..100 {
            let mut forest = Forest::new(ITEMS);
            let mut direct = [[0; ITEMS]; ITEMS];
            for _ in 0..case {
                let [a, b] = [(); 2].map(|()| random.random_range(0..ITEMS));
                let strength = random.random_range(1..=[3, 1000][case % 2]);
                forest.join(a as u32, b as u32, strength);
                direct[a][b] = direct[a][b].max(strength);
                direct[b][a] = direct[a][b];
            }
            let truth = closure(direct);
            forest.flatten();
            for (a, row) in truth.iter().enumerate() {
                for (b, &strength) in row.iter().enumerate().filter(|&(b, _)| b != a) {
                    assert_eq!(forest.strength(a as u32, b as u32), strength);
                }
                let Tie { parent, strength } = forest.tie(a as u32);
                assert_eq!(strength, row[..a].iter().copied().max().unwrap_or(0));
                assert!(strength == 0 || row.iter().position(|&to| to >= strength) == Some(parent as usize));
            }
            let (sources, targets) = ([1, 9, 20], [0, 12, 13, 23]);
            let pairs = sources.iter().flat_map(|&a| targets.map(|b| truth[a as usize][b as usize]));
            assert_eq!(Some(forest.strength_of_sets(&sources, &targets)), pairs.max());
        }
    }
}
