//! Writes s-adjacency as a weighted sum of cliques, by inclusion and exclusion over shared subsets.
//!
//! Two hyperedges may lie in many junctions together, but counting paths must link them once. Give each set
//! of j ≥ s vertices the weight `(−1)^(j−s) · C(j−1, s−1)`. The weights of all subsets of k vertices add up
//! to 1 if k ≥ s, and to 0 otherwise. The nodes that hold a set are its *clique*, so:
//!
//! **The weights of the cliques that hold two nodes add up to 1 if they are s-adjacent. No other two nodes
//! are in a clique together.**
//!
//! A depth-first walk adds one later vertex at a time, for as long as two nodes hold the set. Later vertices
//! that *all* of them hold are not walked, as the clique stays the same: only its weight changes. A node of
//! k vertices is in fewer than 2^k cliques, which bounds both time and memory.

use crate::rows::Rows;

/// Sets of nodes, each with a weight that is a whole number other than 0.
#[derive(Default)]
pub(super) struct Cliques {
    pub(super) members: Rows,
    pub(super) weights: Vec<f64>,
}

/// A set of vertices that the walk has reached.
#[derive(Clone, Copy)]
struct Subset {
    /// How many vertices the walk added.
    chosen: u32,
    /// How many others are known to be in every node of the clique.
    implied: u32,
}

/// A node that holds a subset, and which of its vertices may still be added: bit i is its vertex i.
#[derive(Clone, Copy)]
struct Holder {
    node: u32,
    open: u32,
}

/// A vertex that a holder could add to the subset.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Extension {
    vertex: u32,
    /// The position of the holder among the subset's holders.
    holder: u32,
    /// The position of the vertex within the holder.
    bit: u32,
}

impl Cliques {
    /// The cliques among `nodes`, each of which has from 1 to 31 `vertices`.
    pub(super) fn find(vertices: &Rows, nodes: impl Iterator<Item = u32>, s: u32) -> Cliques {
        let holder = |node| Holder { node, open: (1 << vertices.row(node).len()) - 1 };
        let mut cliques = Cliques::default();
        cliques.walk(vertices, s, Subset { chosen: 0, implied: 0 }, nodes.map(holder).collect());
        cliques
    }

    fn walk(&mut self, vertices: &Rows, s: u32, mut subset: Subset, mut holders: Vec<Holder>) {
        if holders.len() < 2 {
            return;
        }
        let extensions = extensions(vertices, &holders);
        let runs = || extensions.chunk_by(|a, b| a.vertex == b.vertex);
        let everyone = holders.len();
        for run in runs().filter(|run| run.len() == everyone) {
            subset.implied += 1;
            for extension in run {
                holders[extension.holder as usize].open &= !(1 << extension.bit);
            }
        }

        let weight = subset.weight(s);
        if weight != 0.0 {
            self.members.push(holders.iter().map(|holder| holder.node));
            self.weights.push(weight);
        }
        // With s implied vertices, the weights of every larger subset cancel.
        if subset.implied >= s {
            return;
        }
        for run in runs().filter(|run| (2..everyone).contains(&run.len())) {
            let extend = |extension: &Extension| {
                let Holder { node, open } = holders[extension.holder as usize];
                Holder { node, open: open & u32::MAX << extension.bit << 1 }
            };
            let larger = Subset { chosen: subset.chosen + 1, ..subset };
            self.walk(vertices, s, larger, run.iter().map(extend).collect());
        }
    }
}

/// Every open vertex of every holder, in the order of the vertices.
fn extensions(vertices: &Rows, holders: &[Holder]) -> Vec<Extension> {
    let mut extensions = Vec::new();
    for (&Holder { node, open }, holder) in holders.iter().zip(0..) {
        let still_open = vertices.row(node).iter().zip(0..).filter(|(_, bit)| open >> bit & 1 == 1);
        extensions.extend(still_open.map(|(&vertex, bit)| Extension { vertex, holder, bit }));
    }
    extensions.sort_unstable();
    extensions
}

impl Subset {
    /// The sum of the weights of the chosen vertices together with each subset of the implied ones.
    fn weight(self, s: u32) -> f64 {
        let mut sum = 0;
        for added in s.saturating_sub(self.chosen)..=self.implied {
            let size = self.chosen + added;
            let sign = if (size - s).is_multiple_of(2) { 1 } else { -1 };
            sum += sign * binomial(size - 1, s - 1) * binomial(self.implied, added);
        }
        sum as f64
    }
}

fn binomial(n: u32, k: u32) -> i64 {
    (0..k).fold(1, |product, i| product * i64::from(n - i) / i64::from(i + 1))
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_pcg::Pcg64;

    use super::{Cliques, Rows};

    #[test]
    fn the_weights_of_a_pair_add_up_to_one_if_it_is_adjacent() {
        let mut random = Pcg64::seed_from_u64(1);
        for case in 0..60 {
            let sets: Vec<u32> = (0..2 + case % 12).map(|_| random.random_range(1..1 << 10)).collect();
            let vertices: Rows =
                sets.iter().map(|set| (0..10).filter(move |bit| set >> bit & 1 == 1)).collect();
            let s = 1 + case % 5;
            let cliques = Cliques::find(&vertices, 0..sets.len() as u32, s);
            for (a, b) in (0..sets.len()).flat_map(|a| (0..a).map(move |b| (a, b))) {
                let holds_both =
                    |members: &[u32]| members.contains(&(a as u32)) && members.contains(&(b as u32));
                let weighted = cliques.members.iter().zip(&cliques.weights);
                let weights: Vec<f64> =
                    weighted.filter(|(members, _)| holds_both(members)).map(|(_, &w)| w).collect();
                if (sets[a] & sets[b]).count_ones() >= s {
                    assert_eq!(weights.iter().sum::<f64>(), 1.0, "{sets:?} at {s}");
                } else {
                    assert!(weights.is_empty(), "{sets:?} at {s}");
                }
            }
        }
    }
}
