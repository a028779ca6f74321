//! The links of one level: the adjacent pairs of nodes of which at least one is wide.
//!
//! All of them together can be the whole line graph, so none is found before a search asks for it. A node's
//! links are then counted, and are kept for as long as an [`Allowance`] lasts. After that they are counted each
//! time. No answer depends on what has been kept.

use std::borrow::Cow;
use std::cmp::Reverse;
use std::sync::atomic::{AtomicU32, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use hashbrown::HashMap;

use super::node_set::NodeSet;
use super::nodes::Nodes;
use super::overlaps::{Counts, OverlapIndex};
use crate::error::Result;
use crate::sort_few::SortFew;

/// A bit for each hub.
pub(super) type HubMask = [u64; 2];
const HUBS: usize = 8 * size_of::<HubMask>();
/// Links are united in a bitmap if that has at most so many words for each node that is left.
const WORDS_FOR_EACH_NODE: usize = 16;
/// A union ends after the work of so many passes over it, so that a search that has met stops soon.
const UNION_PASSES: usize = 8;

/// The bytes that all levels of an oracle may still spend on keeping links.
#[derive(Clone)]
pub(crate) struct Allowance(Arc<AtomicUsize>);

impl Allowance {
    pub(crate) fn new(bytes: usize) -> Allowance {
        Allowance(Arc::new(AtomicUsize::new(bytes)))
    }

    /// Takes so many bytes, if they are left.
    fn spend(&self, bytes: usize) -> bool {
        let mut left = self.0.load(Relaxed);
        while let Some(rest) = left.checked_sub(bytes) {
            match self.0.compare_exchange_weak(left, rest, Relaxed, Relaxed) {
                Ok(_) => return true,
                Err(now) => left = now,
            }
        }
        false
    }
}

/// The links of one level.
pub(crate) struct Links {
    index: Arc<OverlapIndex>,
    pub(super) s: u32,
    /// The nodes below this are wide.
    wide: u32,
    /// These three have an entry for each node that may have links.
    kept: Box<[OnceLock<NodeSet>]>,
    costs: Box<[AtomicU32]>,
    /// The lowest node in the same component.
    components: Box<[u32]>,
    allowance: Allowance,
    /// The wide nodes that are likely to have the most links, those with more first.
    hubs: Vec<u32>,
    hub_masks: OnceLock<Vec<HubMask>>,
    /// The mean number of vertices in a node.
    mean_size: usize,
}

impl Links {
    /// `component` gives the same number for hyperedges that are s-connected.
    pub(crate) fn new(
        index: Arc<OverlapIndex>,
        s: u32,
        allowance: Allowance,
        component: &dyn Fn(u32) -> Result<u32>,
    ) -> Result<Links> {
        let wide = index.nodes.wide_at(s);
        let linkable = index.nodes.linkable();
        let among_all = index.vertex_costs(linkable);
        let among_wide = index.vertex_costs(wide);
        let mut costs = Vec::with_capacity(linkable as usize);
        let mut components = Vec::with_capacity(linkable as usize);
        let mut lowest_nodes = HashMap::new();
        let mut incidences = 0;
        for node in 0..linkable {
            let vertices = index.vertices(node);
            costs.push(counting_cost(vertices, s, if node < wide { &among_all } else { &among_wide }));
            components.push(*lowest_nodes.entry(component(index.nodes.first(node))?).or_insert(node));
            incidences += vertices.len();
        }
        let mut hubs: Vec<u32> = (0..wide).collect();
        hubs.sort_few_by_key(|&node| Reverse(costs[node as usize]));
        Ok(Links {
            index,
            s,
            wide,
            kept: (0..linkable).map(|_| OnceLock::new()).collect(),
            costs: costs.into_iter().map(AtomicU32::new).collect(),
            components: components.into(),
            allowance,
            hubs: hubs.iter().copied().take(HUBS).collect(),
            hub_masks: OnceLock::new(),
            mean_size: incidences.div_ceil(linkable.max(1) as usize),
        })
    }

    #[inline]
    pub(super) fn nodes(&self) -> &Nodes {
        &self.index.nodes
    }

    /// Whether all that is adjacent to a node is linked to it.
    pub(super) fn is_wide(&self, node: u32) -> bool {
        node < self.wide
    }

    /// About how many steps it takes to go through the links of a node. It is 0 only if there are none.
    #[inline]
    pub(super) fn cost(&self, node: u32) -> usize {
        self.costs.get(node as usize).map_or(0, |cost| cost.load(Relaxed) as usize)
    }

    /// The sum of [`Links::cost`].
    pub(super) fn total_cost(&self, nodes: &[u32]) -> usize {
        nodes.iter().map(|&node| self.cost(node)).sum()
    }

    /// The same for all nodes.
    pub(super) fn cost_of_all(&self) -> usize {
        (0..self.costs.len() as u32).map(|node| self.cost(node)).sum()
    }

    /// The nodes that are linked to `node`, or `None` if it is known that there are none.
    #[inline]
    pub(super) fn of(&self, node: u32, counts: &mut Counts) -> Option<Cow<'_, NodeSet>> {
        if self.cost(node) == 0 {
            return None;
        }
        Some(self.kept[node as usize].get().map_or_else(|| self.count(node, counts), Cow::Borrowed))
    }

    /// The same for the first few of some `nodes` together, and how many those are. That is one node, or several whose
    /// links are kept and are worth uniting: a search then tests and marks each common neighbour only once.
    #[inline]
    pub(super) fn of_first(&self, nodes: &[u32], counts: &mut Counts) -> (usize, Option<Cow<'_, NodeSet>>) {
        let words = self.kept.len().div_ceil(64);
        let kept = |node: u32| self.kept.get(node as usize).and_then(OnceLock::get);
        if nodes.len() * WORDS_FOR_EACH_NODE < words || kept(nodes[0]).is_none() {
            return (1, self.of(nodes[0], counts));
        }
        let mut union = vec![0; words];
        let mut work = 0;
        let mut taken = 0;
        while let Some(&node) = nodes.get(taken).filter(|_| work < UNION_PASSES * words) {
            match kept(node) {
                Some(linked) => {
                    linked.add_to(&mut union);
                    work += linked.words().len();
                }
                None if self.cost(node) == 0 => {}
                None => break,
            }
            taken += 1;
        }
        (taken, Some(Cow::Owned(NodeSet::Whole(union.into()))))
    }

    fn count(&self, node: u32, counts: &mut Counts) -> Cow<'_, NodeSet> {
        let limit = if self.is_wide(node) { self.nodes().linkable() } else { self.wide };
        let linked = self.index.count(node, self.s, limit, counts);
        if !self.allowance.spend(linked.bytes()) {
            return Cow::Owned(linked);
        }
        self.costs[node as usize].store(linked.len() as u32, Relaxed);
        Cow::Borrowed(self.kept[node as usize].get_or_init(|| linked))
    }

    /// Whether two nodes are adjacent, by comparing their vertices.
    pub(super) fn compare(&self, one: u32, other: u32) -> bool {
        self.index.hypergraph.overlap(self.nodes().first(one), self.nodes().first(other), self.s)
    }

    /// About how many steps [`Links::compare`] takes.
    pub(super) fn comparing_cost(&self) -> usize {
        4 * self.mean_size
    }

    /// The lowest node in the component of a node that may have links.
    #[inline]
    pub(super) fn component(&self, node: u32) -> u32 {
        self.components[node as usize]
    }

    pub(super) fn hubs(&self) -> &[u32] {
        &self.hubs
    }

    /// About how many steps [`Links::hub_masks`] takes.
    pub(super) fn hub_masks_cost(&self) -> usize {
        if self.hub_masks.get().is_some() { 0 } else { self.total_cost(&self.hubs) }
    }

    /// The hubs that each node is linked to. They are counted on first use.
    pub(super) fn hub_masks(&self, counts: &mut Counts) -> &[HubMask] {
        self.hub_masks.get_or_init(|| {
            let mut masks = vec![HubMask::default(); self.kept.len()];
            for (bit, &hub) in self.hubs.iter().enumerate() {
                if let Some(linked) = self.of(hub, counts) {
                    linked.for_each(|node| masks[node as usize][bit / 64] |= 1 << (bit % 64));
                }
            }
            masks
        })
    }
}

/// The cost of counting the links of a node, or 0 if fewer than `s` of its vertices can be part of one.
fn counting_cost(vertices: &[u32], s: u32, vertex_costs: &[u32]) -> u32 {
    let costs = vertices.iter().map(|&vertex| vertex_costs[vertex as usize]).filter(|&cost| cost > 0);
    if costs.clone().count() < s as usize { 0 } else { costs.fold(0, u32::saturating_add) }
}
