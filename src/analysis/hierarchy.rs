//! The hierarchy: every s-component once, for every s, with the component that it came from.
//!
//! **Idea.** Each component at s + 1 lies within one at s, so together they are a tree. The forest of the high levels
//! and the stored components of the others make one forest. Its ties are taken from the strongest down, as Kruskal takes
//! edges, and those of one strength that have the same parent make a new component out of smaller ones.
//!
//! **Invariant.** After the ties of strength s, each root of the forest at s knows the node of its s-component.
//!
//! **Cost.** Beyond the forest of the high levels, a pass over the labels, and 20 bytes for each hyperedge.

use std::cmp::Reverse;

use crate::base::error::Result;
use crate::base::ids::Hyperedge;
use crate::base::progress::Progress;
use crate::base::rows::Rows;
use crate::oracle::Oracle;
use crate::oracle::forest::Forest;

/// A set of two or more hyperedges that is an s-component for each s from `first_s` to `last_s`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct HierarchyNode {
    /// The place in the hierarchy of the node that holds it at `first_s - 1`. It has none if `first_s` is 1.
    pub parent: Option<usize>,
    /// The lowest s at which it is a component.
    pub first_s: u32,
    /// The highest. Above it, it splits or loses a hyperedge.
    pub last_s: u32,
    /// The number of its hyperedges.
    pub size: u32,
    /// Its largest hyperedge. Of several, it is the first.
    pub example: Hyperedge,
}

impl Oracle {
    /// Every s-component of two or more hyperedges, once, for every s up to the largest overlap.
    ///
    /// Nodes are ordered by `first_s`, then by falling size, then by example. So a parent comes before its children.
    /// Above s-max, overlaps are counted among all larger hyperedges, and the oracle keeps what that finds.
    ///
    /// ```
    #[doc = include_str!("../oracle/example.txt")]
    /// let nodes = oracle.hierarchy(&())?;
    /// assert_eq!(nodes.len(), 1);
    /// assert_eq!((nodes[0].first_s, nodes[0].last_s, nodes[0].size), (1, 2, 3));
    /// # Ok::<(), hyperdist::Error>(())
    /// ```
    pub fn hierarchy(&self, progress: &dyn Progress) -> Result<Vec<HierarchyNode>> {
        self.require_incidences("the hierarchy")?;
        let forest = self.whole_forest(progress)?;
        let vertices = &self.hypergraph()?.vertices;
        Ok(in_order(nodes_of(&forest, vertices)))
    }
}

/// The nodes of a flat forest of the hyperedges that have these `vertices`, each before its parent.
fn nodes_of(forest: &Forest, vertices: &Rows) -> Vec<HierarchyNode> {
    const ALONE: u32 = u32::MAX;
    let levels = forest.ties().map(|(_, tie)| tie.strength + 1).max().unwrap_or(0);
    let children = Rows::group(levels as usize, || forest.ties().map(|(child, tie)| (tie.strength, child)));
    let rank = |example: Hyperedge| (vertices.span(example.0).len(), Reverse(example));

    let mut nodes: Vec<HierarchyNode> = Vec::new();
    let mut node_of_root = vec![ALONE; vertices.len()];
    for s in (1..levels).rev() {
        // Moves what lies under `root` at s + 1 into the node `whole`.
        let absorb = |nodes: &mut [HierarchyNode], whole: usize, root: u32, part: u32| {
            let (size, example) = match nodes.get_mut(part as usize) {
                Some(part) => {
                    (part.parent, part.first_s) = (Some(whole), s + 1);
                    (part.size, part.example)
                }
                None => (1, Hyperedge(root)),
            };
            let whole = &mut nodes[whole];
            whole.size += size;
            whole.example = std::cmp::max_by_key(whole.example, example, |&example| rank(example));
        };
        for &child in children.row(s) {
            let root = forest.tie(child).parent;
            let mut whole = node_of_root[root as usize] as usize;
            if nodes.get(whole).is_none_or(|node| node.last_s > s) {
                whole = nodes.len();
                nodes.push(HierarchyNode {
                    parent: None,
                    first_s: 1,
                    last_s: s,
                    size: 0,
                    example: Hyperedge(root),
                });
                let part = std::mem::replace(&mut node_of_root[root as usize], whole as u32);
                absorb(&mut nodes, whole, root, part);
            }
            absorb(&mut nodes, whole, child, node_of_root[child as usize]);
        }
    }
    nodes
}

/// Sorts nodes as [`Oracle::hierarchy`] says, and keeps their parents.
fn in_order(nodes: Vec<HierarchyNode>) -> Vec<HierarchyNode> {
    let mut sorted = Vec::from_iter(nodes.into_iter().enumerate());
    sorted.sort_unstable_by_key(|(_, node)| (node.first_s, Reverse(node.size), node.example));
    let mut places = vec![0; sorted.len()];
    for (place, &(before, _)) in sorted.iter().enumerate() {
        places[before] = place;
    }
    let renumber =
        |node: HierarchyNode| HierarchyNode { parent: node.parent.map(|before| places[before]), ..node };
    sorted.into_iter().map(|(_, node)| renumber(node)).collect()
}
