//! The links of one level: the adjacent pairs of nodes of which at least one is wide.
//!
//! All of them together can be the whole line graph, so none is found before a search asks for it. A node's
//! links are then counted, and are kept for as long as an [`Allowance`] lasts. After that they are counted each
//! time. No answer depends on what has been kept. Without keeping them, exact pairs of enron at s = 3 take over 1.9 times
//! as long.

use std::borrow::Cow;
use std::cmp::Reverse;
use std::sync::atomic::{AtomicI64, AtomicU32, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use hashbrown::HashMap;

use super::node_set::NodeSet;
use super::nodes::Nodes;
use crate::base::error::Result;
use crate::overlap::Counter;

/// A bit for each hub.
pub(super) type HubMask = [u64; 2];
const HUBS: usize = 8 * size_of::<HubMask>();

/// The bytes that all levels of an oracle may still spend on keeping links.
#[derive(Clone)]
pub(crate) struct Allowance(Arc<AtomicI64>);

impl Allowance {
    pub(crate) fn new(bytes: i64) -> Allowance {
        Allowance(Arc::new(AtomicI64::new(bytes)))
    }

    /// Takes so many bytes, and says whether they were left.
    fn spend(&self, bytes: usize) -> bool {
        self.0.fetch_sub(bytes as i64, Relaxed) >= bytes as i64
    }
}

/// The links of one level.
pub(crate) struct Links {
    nodes: Arc<Nodes>,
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
}

impl Links {
    /// `component` gives the same number for hyperedges that are s-connected.
    pub(crate) fn new(
        nodes: Arc<Nodes>,
        s: u32,
        allowance: Allowance,
        component: &dyn Fn(u32) -> Result<u32>,
    ) -> Result<Links> {
        let wide = nodes.wide_at(s);
        let linkable = nodes.linkable();
        let among_all = nodes.vertex_costs(linkable);
        let among_wide = nodes.vertex_costs(wide);
        let mut costs = Vec::with_capacity(linkable as usize);
        let mut components = Vec::with_capacity(linkable as usize);
        let mut lowest_nodes = HashMap::new();
        for node in 0..linkable {
            let vertices = nodes.vertices(node);
            let vertex_costs = if node < wide { &among_all } else { &among_wide };
            costs.push(counting_cost(vertices, nodes.least_overlap(node, s), vertex_costs));
            components.push(*lowest_nodes.entry(component(nodes.first(node))?).or_insert(node));
        }
        let mut hubs: Vec<u32> = (0..wide).collect();
        hubs.sort_by_key(|&node| Reverse(costs[node as usize]));
        Ok(Links {
            nodes,
            s,
            wide,
            kept: (0..linkable).map(|_| OnceLock::new()).collect(),
            costs: costs.into_iter().map(AtomicU32::new).collect(),
            components: components.into(),
            allowance,
            hubs: hubs.iter().copied().take(HUBS).collect(),
            hub_masks: OnceLock::new(),
        })
    }

    #[inline]
    pub(super) fn nodes(&self) -> &Nodes {
        &self.nodes
    }

    /// Whether all that is adjacent to a node is linked to it. At s = 1 that never holds, since one vertex makes no link.
    pub(super) fn has_all_of(&self, node: u32) -> bool {
        node < self.wide && self.s > 1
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
    pub(super) fn of(&self, node: u32, counter: &mut Counter) -> Option<Cow<'_, NodeSet>> {
        if self.cost(node) == 0 {
            return None;
        }
        Some(self.kept[node as usize].get().map_or_else(|| self.count(node, counter), Cow::Borrowed))
    }

    fn count(&self, node: u32, counter: &mut Counter) -> Cow<'_, NodeSet> {
        let limit = if node < self.wide { self.nodes().linkable() } else { self.wide };
        let neighbours = self.nodes.neighbours(node, self.s, limit, counter);
        let linked = NodeSet::new(neighbours);
        if !self.allowance.spend(size_of_val(&linked.words[..])) {
            return Cow::Owned(linked);
        }
        self.costs[node as usize].store(neighbours.len() as u32, Relaxed);
        Cow::Borrowed(self.kept[node as usize].get_or_init(|| linked))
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
    pub(super) fn hub_masks(&self, counter: &mut Counter) -> &[HubMask] {
        self.hub_masks.get_or_init(|| {
            let mut masks = vec![HubMask::default(); self.kept.len()];
            for (bit, &hub) in self.hubs.iter().enumerate() {
                if let Some(linked) = self.of(hub, counter) {
                    linked.iter().for_each(|node| masks[node as usize][bit / 64] |= 1 << (bit % 64));
                }
            }
            masks
        })
    }
}

/// The cost of counting the links of a node, or 0 if fewer than `least` of its vertices can be part of one.
fn counting_cost(vertices: &[u32], least: u32, vertex_costs: &[u32]) -> u32 {
    let costs = vertices.iter().map(|&vertex| vertex_costs[vertex as usize]).filter(|&cost| cost > 0);
    if costs.clone().count() < least as usize { 0 } else { costs.fold(0, u32::saturating_add) }
}
