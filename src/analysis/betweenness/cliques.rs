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
//!
//! Under a relative adjacency, what two nodes need takes the place of s, and that hangs on their sizes. So the holders of a
//! set make several cliques, and each leads one way: from its members to the *takers* of one size.

use std::sync::atomic::{AtomicI64, Ordering::Relaxed};

use rayon::prelude::*;

use super::layers::TASK;
use crate::base::rows::Rows;
use crate::overlap::Adjacency;

/// A node of more vertices has no cliques.
pub(super) const MOST_VERTICES: usize = 31;

/// Sets of nodes, each with a weight that is a whole number other than 0.
#[derive(Default)]
pub(super) struct Cliques {
    pub(super) members: Rows,
    /// Empty unless adjacency is relative.
    pub(super) takers: Rows,
    pub(super) weights: Vec<f64>,
}

/// The vertices and the size of each node, and when two are adjacent.
#[derive(Clone, Copy)]
pub(super) struct Nodes<'a> {
    pub(super) vertices: &'a Rows,
    pub(super) sizes: &'a [usize],
    pub(super) adjacency: Adjacency,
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
struct Member {
    node: u32,
    open: u32,
}

/// A vertex that a member could add to the subset.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Extension {
    vertex: u32,
    /// The position of the member among the subset's members.
    member: u32,
    /// The position of the vertex within the member.
    bit: u32,
}

impl Cliques {
    /// The cliques among the `narrow` nodes, each of which has from 1 to [`MOST_VERTICES`] vertices. Gives up once the
    /// subsets that it has walked have over `most_members` together.
    pub(super) fn find(
        nodes: Nodes,
        narrow: impl Iterator<Item = u32>,
        most_members: u64,
    ) -> Option<Cliques> {
        let member = |node| Member { node, open: (1 << nodes.vertices.row(node).len()) - 1 };
        let mut cliques = Cliques::default();
        cliques.walk(
            nodes,
            Subset { chosen: 0, implied: 0 },
            narrow.map(member).collect(),
            &AtomicI64::new(most_members.try_into().unwrap_or(i64::MAX)),
        )?;
        Some(cliques.in_order_of_members())
    }

    /// Sorts them by their first members, so that nodes that are side by side have their cliques close together.
    fn in_order_of_members(self) -> Cliques {
        let mut order = Vec::from_iter(0..self.weights.len() as u32);
        order.par_sort_by_key(|&clique| self.members.row(clique)[0]);
        let in_order =
            |rows: &Rows| order.iter().take(rows.len()).map(|&at| rows.row(at).iter().copied()).collect();
        Cliques {
            members: in_order(&self.members),
            takers: in_order(&self.takers),
            weights: order.iter().map(|&clique| self.weights[clique as usize]).collect(),
        }
    }

    fn walk(
        &mut self,
        nodes: Nodes,
        mut subset: Subset,
        mut members: Vec<Member>,
        members_left: &AtomicI64,
    ) -> Option<()> {
        if members.len() < 2 {
            return Some(());
        }
        if members_left.fetch_sub(members.len() as i64, Relaxed) < members.len() as i64 {
            return None;
        }
        let extensions = extensions(nodes.vertices, &members);
        let runs = || extensions.chunk_by(|a, b| a.vertex == b.vertex);
        let everyone = members.len();
        for run in runs().filter(|run| run.len() == everyone) {
            subset.implied += 1;
            for extension in run {
                members[extension.member as usize].open &= !(1 << extension.bit);
            }
        }

        let greatest_need = self.add(nodes, subset, &members);
        // With so many implied vertices, the weights of every larger subset cancel.
        if subset.implied >= greatest_need {
            return Some(());
        }
        let extend = |extension: &Extension| {
            let Member { node, open } = members[extension.member as usize];
            Member { node, open: open & u32::MAX << extension.bit << 1 }
        };
        let larger = Subset { chosen: subset.chosen + 1, ..subset };
        let walk_on = |cliques: &mut Cliques, run: &[Extension]| {
            cliques.walk(nodes, larger, run.iter().map(extend).collect(), members_left)
        };
        let mut shared_runs = runs().filter(|run| (2..everyone).contains(&run.len()));
        if everyone < TASK {
            return shared_runs.try_for_each(|run| walk_on(self, run));
        }
        let parts = Vec::from_iter(shared_runs).into_par_iter();
        let parts = parts.try_fold(Cliques::default, |mut part, run| walk_on(&mut part, run).map(|()| part));
        for part in parts.collect::<Option<Vec<_>>>()? {
            self.members.append(&part.members);
            self.takers.append(&part.takers);
            self.weights.extend(part.weights);
        }
        Some(())
    }

    /// Adds the cliques of a subset that have a weight, and gives the most that any two of its `members` need.
    fn add(&mut self, nodes: Nodes, subset: Subset, members: &[Member]) -> u32 {
        let Nodes { sizes, adjacency, .. } = nodes;
        let members = members.iter().map(|member| member.node);
        if !adjacency.is_relative() {
            let s = adjacency.s();
            let weight = subset.weight(s);
            if weight != 0.0 {
                self.members.push(members);
                self.weights.push(weight);
            }
            return s;
        }
        let mut by_size = Vec::from_iter(members);
        by_size.sort_by_key(|&node| sizes[node as usize]);
        let size = |nodes: &[u32]| sizes[nodes[0] as usize];
        let mut need = 0;
        for takers in by_size.chunk_by(|&a, &b| sizes[a as usize] == sizes[b as usize]) {
            let mut rest = &by_size[..];
            while !rest.is_empty() {
                need = adjacency.need([size(takers), size(rest)]);
                let givers;
                (givers, rest) = rest.split_at(
                    rest.partition_point(|&node| adjacency.holds(need, [size(takers), size(&[node])])),
                );
                let weight = subset.weight(need);
                if weight != 0.0 {
                    self.members.push(givers.iter().copied());
                    self.takers.push(takers.iter().copied());
                    self.weights.push(weight);
                }
            }
        }
        need
    }
}

/// Every open vertex of every member, in the order of the vertices.
fn extensions(vertices: &Rows, members: &[Member]) -> Vec<Extension> {
    let mut extensions = Vec::new();
    for (&Member { node, open }, member) in members.iter().zip(0..) {
        let still_open = vertices.row(node).iter().zip(0..).filter(|(_, bit)| open >> bit & 1 == 1);
        extensions.extend(still_open.map(|(&vertex, bit)| Extension { vertex, member, bit }));
    }
    extensions.par_sort_unstable();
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

    use super::{Adjacency, Cliques, Nodes, Rows};

    #[test]
    fn the_weights_of_a_pair_add_up_to_one_if_it_is_adjacent() {
        let mut random = Pcg64::seed_from_u64(1);
        for case in 0..60 {
            let sets: Vec<u32> = (0..2 + case % 12).map(|_| random.random_range(1..1 << 10)).collect();
            let vertices: Rows =
                sets.iter().map(|set| (0..10).filter(move |bit| set >> bit & 1 == 1)).collect();
            let s = 1 + case % 5;
            let nodes = Nodes { vertices: &vertices, sizes: &[], adjacency: Adjacency::plain(s) };
            let cliques = Cliques::find(nodes, 0..sets.len() as u32, u64::MAX).unwrap();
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
