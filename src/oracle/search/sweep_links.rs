//! One step of a sweep across links, which counts as few of them as it can.
//!
//! The frontier is the nodes that lanes have just reached. If it is thin, it pushes its lanes along its links.
//! If it is thick, that could take the whole line graph, so the step has three parts:
//!
//! 1. Every node takes the lanes of the hubs that it is linked to. In dense data that is nearly all it lacks.
//! 2. What is still *unfinished* lacks a lane that is moving in its component. Each lane either pushes from its
//!    frontier, or is pulled by its unfinished nodes, whichever goes through fewer links.
//! 3. A node that pulls stops at the first link that completes it.
//!
//! Pushing alone takes over 2.5 times as long for the closeness of disease-chemical at s = 3, and going without hubs 1.65
//! times. One choice for all lanes takes 1.7 times as long on NDC-substances at s = 2.
//!
//! The choice only ever affects the time. The memory is about 100 bytes for each node that may have links.

use super::arrivals::{Arrivals, Lanes, Layer, NodeLanes, SOURCES_PER_SWEEP};
use super::links::{HubMask, Links};
use crate::base::bits::ones;
use crate::base::error::Result;
use crate::base::progress::Progress;
use crate::overlap::Counter;

/// A frontier is thin if its links cost no more than this many passes over the nodes. Its step then costs no such pass,
/// which a long component would take thousands of times. On zebra at s = 2 that saves a fifth of the time.
const THIN: usize = 4;
/// About how many nodes are looked at to estimate the cost of each lane.
const SAMPLE: usize = 512;
/// How many nodes are counted between two looks at whether the sweep is cancelled.
const BETWEEN_CHECKS: usize = 32;

/// The memory of the step.
#[derive(Default)]
pub(super) struct LinkStep {
    frontier: Arrivals,
    /// The nodes that lack lanes, and those lanes.
    unfinished: Arrivals,
    /// For each node, the lanes that have just reached it.
    fresh: Vec<Lanes>,
    /// For each component, the lanes of its frontier.
    moving: Vec<Lanes>,
    /// For each node, the lanes that have been pushed to it.
    pushed: Vec<Lanes>,
    counter: Counter,
}

impl LinkStep {
    /// Notes those of the nodes that have just been reached that have links.
    pub(super) fn take_frontier(&mut self, links: &Links, arrivals: &Layer) {
        self.frontier.clear();
        for (node, lanes) in arrivals.iter().filter(|&(node, _)| links.cost(node) > 0) {
            self.frontier.push(node, lanes);
        }
    }

    /// Passes the lanes of the frontier to all that is linked to it.
    pub(super) fn cross(
        &mut self,
        links: &Links,
        nodes: &mut NodeLanes,
        progress: &dyn Progress,
    ) -> Result<()> {
        let linkable = links.nodes().linkable() as usize;
        if links.total_cost(&self.frontier.ids) <= THIN * linkable + links.hub_masks_cost() {
            return self.push(links, Lanes::MAX, progress, |node, lanes| nodes.reach(node, lanes));
        }
        for lanes in [&mut self.fresh, &mut self.moving, &mut self.pushed] {
            lanes.clear();
            lanes.resize(linkable, 0);
        }
        for (node, lanes) in self.frontier.iter() {
            self.fresh[node as usize] = lanes;
            self.moving[links.component(node) as usize] |= lanes;
        }
        self.take_from_hubs(links, nodes);

        let pulled = self.lanes_to_pull(links);
        let mut pushed = std::mem::take(&mut self.pushed);
        self.push(links, !pulled, progress, |node, lanes| pushed[node as usize] |= lanes)?;
        self.pushed = pushed;
        for (number, (node, missing)) in self.unfinished.iter().enumerate() {
            let mut found = self.pushed[node as usize];
            let wanted = missing & pulled & !found;
            if wanted != 0
                && let Some(linked) = links.of(node, &mut self.counter)
            {
                for other in linked.iter() {
                    found |= self.fresh[other as usize];
                    if wanted & !found == 0 {
                        break;
                    }
                }
            }
            nodes.reach(node, found);
            if number % BETWEEN_CHECKS == 0 {
                progress.check()?;
            }
        }
        Ok(())
    }

    /// Hands `reach` each node that is linked to the part of the frontier that has any of `lanes`.
    fn push(
        &mut self,
        links: &Links,
        lanes: Lanes,
        progress: &dyn Progress,
        mut reach: impl FnMut(u32, Lanes),
    ) -> Result<()> {
        for (number, (node, fresh)) in
            self.frontier.iter().filter(|(_, fresh)| fresh & lanes != 0).enumerate()
        {
            if let Some(linked) = links.of(node, &mut self.counter) {
                linked.iter().for_each(|other| reach(other, fresh));
            }
            if number % BETWEEN_CHECKS == 0 {
                progress.check()?;
            }
        }
        Ok(())
    }

    /// Gives each node the lanes of its hubs, and lists the nodes that are unfinished after that.
    fn take_from_hubs(&mut self, links: &Links, nodes: &mut NodeLanes) {
        let hub_lanes: Vec<Lanes> = links.hubs().iter().map(|&hub| self.fresh[hub as usize]).collect();
        let mut in_frontier = HubMask::default();
        for (bit, &lanes) in hub_lanes.iter().enumerate() {
            in_frontier[bit / 64] |= u64::from(lanes != 0) << (bit % 64);
        }
        let of_any_hub = hub_lanes.iter().fold(0, |all, lanes| all | lanes);

        self.unfinished.clear();
        for (mask, node) in links.hub_masks(&mut self.counter).iter().zip(0..) {
            let missing = nodes.missing(node, self.moving[links.component(node) as usize]);
            if missing == 0 || links.cost(node) == 0 {
                continue;
            }
            let mut found = 0;
            for ((own, in_frontier), hub_lanes) in mask.iter().zip(in_frontier).zip(hub_lanes.chunks(64)) {
                for bit in ones(own & in_frontier) {
                    if missing & of_any_hub & !found == 0 {
                        break;
                    }
                    found |= hub_lanes[bit as usize];
                }
            }
            nodes.reach(node, found);
            if missing & !found != 0 {
                self.unfinished.push(node, missing & !found);
            }
        }
    }

    /// The lanes that the unfinished nodes should pull. Lanes that go through the same node share its cost, so
    /// pushing all or pulling all can be cheaper than the best choice for each.
    fn lanes_to_pull(&self, links: &Links) -> Lanes {
        let pushing = cost_of_each_lane(links, &self.frontier);
        let pulling = cost_of_each_lane(links, &self.unfinished);
        let cheaper_pulled = (0..SOURCES_PER_SWEEP)
            .filter(|&lane| pulling[lane] < pushing[lane])
            .fold(0, |lanes, lane| lanes | 1 << lane);
        let cost_of = |nodes: &Arrivals, chosen: Lanes| -> usize {
            nodes.iter().filter(|(_, lanes)| lanes & chosen != 0).map(|(node, _)| links.cost(node)).sum()
        };
        let cost = |&pulled: &Lanes| cost_of(&self.frontier, !pulled) + cost_of(&self.unfinished, pulled);
        [Lanes::MAX, cheaper_pulled, 0].into_iter().min_by_key(cost).unwrap_or_default()
    }
}

/// For each lane, an estimate of the cost of the links of the nodes that have it.
fn cost_of_each_lane(links: &Links, nodes: &Arrivals) -> [usize; SOURCES_PER_SWEEP] {
    let stride = nodes.ids.len() / SAMPLE + 1;
    let mut costs = [0; SOURCES_PER_SWEEP];
    for (node, lanes) in nodes.iter().step_by(stride) {
        let cost = stride * links.cost(node);
        for lane in ones(lanes as u64).chain(ones((lanes >> 64) as u64).map(|bit| bit + 64)) {
            costs[lane as usize] += cost;
        }
    }
    costs
}
