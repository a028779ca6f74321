//! Divides the hyperedges that hold the same vertices by their sizes, for a relative [`Adjacency`].
//!
//! **Idea.** They are no longer all adjacent. But a smaller hyperedge needs no more than a larger one, so each is adjacent
//! to all up to some size. The smallest are therefore a junction. The others are adjacent only to some of those, and the
//! ones that reach equally far make a star with them.
//!
//! **Cost.** A sort, and an entry for each member of the junction in each star. Containment makes one star at most, and
//! Jaccard no more than there are sizes.

use super::Adjacency;

/// A hyperedge's size, and its id.
pub(crate) type Holder = (u32, u32);

/// Shows `take` the links among `holders` of `overlap` common vertices: a junction with no leaves, and each star as its
/// centre and its leaves. All ids rise.
pub(crate) fn divide<E>(
    holders: &mut [Holder],
    overlap: u32,
    adjacency: Adjacency,
    mut take: impl FnMut(&[u32], &[u32]) -> Result<(), E>,
) -> Result<(), E> {
    holders.sort_unstable();
    let are_adjacent =
        |one: &Holder, other: &Holder| adjacency.holds(overlap, [one.0 as usize, other.0 as usize]);
    let (small, mut large) = holders.split_at(holders.partition_point(|holder| are_adjacent(holder, holder)));
    if small.len() > 1 {
        take(&rising_ids(small), &[])?;
    }
    while let Some(first) = large.first() {
        let centre = &small[..small.partition_point(|holder| are_adjacent(holder, first))];
        let Some(largest) = centre.last() else { break };
        let leaves;
        (leaves, large) = large.split_at(large.partition_point(|holder| are_adjacent(holder, largest)));
        take(&rising_ids(centre), &rising_ids(leaves))?;
    }
    Ok(())
}

fn rising_ids(holders: &[Holder]) -> Vec<u32> {
    let mut ids = Vec::from_iter(holders.iter().map(|&(_, id)| id));
    // This sort merges the rising run of each size.
    ids.sort();
    ids
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::options::Options;

    #[test]
    fn small_holders_are_a_junction_and_larger_ones_reach_ever_fewer_of_them() {
        // One shared vertex is a fifth of all where the sizes add up to 6.
        let adjacency = Adjacency::of(&Options { jaccard: Some(0.2), ..Options::default() });
        let mut parts = Vec::new();
        let mut holders = [(6, 0), (5, 1), (4, 2), (4, 3), (3, 4), (2, 5), (1, 6)];
        let take = |members: &[u32], leaves: &[u32]| {
            parts.push(format!("{members:?} {leaves:?}"));
            Ok::<_, ()>(())
        };
        divide(&mut holders, 1, adjacency, take).unwrap();
        assert_eq!(parts, ["[4, 5, 6] []", "[5, 6] [2, 3]", "[6] [1]"]);
    }
}
