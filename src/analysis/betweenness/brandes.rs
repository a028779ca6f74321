//! The share of a source's shortest paths that each hyperedge carries, by Brandes's algorithm (2001).
//!
//! On the way out, the paths to a node are the sum of the paths to its neighbours in the layer before. On the
//! way back, a node's *dependency* is its paths times the sum of `(1 + dependency) / paths` over its
//! neighbours in the layer after. Both are sums over neighbours, which a clique gives to all its members at
//! once. A dependency is that of one hyperedge of a node, and a node counts once for each twin in a sum.
//!
//! In each lane a clique lies within two layers, so it is crossed once each way. Its weight may be negative,
//! but its sum is over true neighbours alone and so never exceeds the result: little precision is lost.
//!
//! Eight sources share a search. It passes over a node once for each distance at which some of them arrive, so
//! sources that are alike cost little more than one, whose time is in proportion to [`Network::work`]. A search
//! takes about 80 bytes for each node and each clique, and 64 more for a node if any links are listed.
//!
//! Each node and clique adds up what it receives, in the order of its own list. So threads can share a layer, and their
//! number changes no rounding.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use rayon::prelude::*;

use super::count::{Counts, Floats, Huge, LANES, Lanes};
use super::layers::{Layers, TASK, Visit, sum_over, update, update_both};
use super::network::{Lister, Network};
use crate::base::error::{Error, Result};
use crate::base::parallel;
use crate::base::progress::Progress;
use crate::base::rows::Rows;

/// A node whose listing reads so many entries is worth a look at [`Progress::cancelled`].
const LONG_LISTING: u64 = 1 << 12;

/// How the two ends of a path share the credit for a hyperedge within it. The shares add up to 1.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Credit {
    Halves,
    /// In proportion to the hyperedges that lie between each end and that one, or in halves if there are none.
    /// A hyperedge then owes little to the few sources around it, which a sample would miss or overrate. It is
    /// the linear scaling of Geisberger, Sanders and Schultes (2008), but with hyperedges in place of steps.
    ByDistance,
}

impl Credit {
    /// The source's share is the product of this, for the distance of the target, and of [`Credit::of_inner`].
    fn of_target(self, distance: usize) -> f64 {
        if self == Credit::Halves || distance <= 2 { 0.5 } else { 1.0 / (distance - 2) as f64 }
    }

    fn of_inner(self, distance: usize) -> f64 {
        if self == Credit::Halves || distance <= 2 { 1.0 } else { (distance - 1) as f64 }
    }

    /// Whether the hyperedges before this distance get anything for the targets beyond it.
    fn passes(self, distance: usize) -> bool {
        self == Credit::Halves || distance > 2
    }
}

/// Searches a connected network from one batch of sources after another. Each thread has its own.
pub(super) struct Brandes<'a> {
    plain: Search<'a, Floats>,
    /// Takes over for sources whose counts outgrow `f64`.
    huge: Option<Search<'a, Huge>>,
}

impl<'a> Brandes<'a> {
    pub(super) fn new(network: &'a Network, progress: &'a dyn Progress) -> Self {
        Brandes { plain: Search::new(network, progress), huge: None }
    }

    /// Gives `add` the entry of `sums` for each node, with its dependencies on one hyperedge of each of at most [`LANES`]
    /// sources. A node may come several times, and its dependencies are then the sums.
    pub(super) fn dependencies<T: Send>(
        &mut self,
        sources: &[u32],
        credit: Credit,
        sums: &mut [T],
        add: impl Fn(&mut T, [f64; LANES]) + Sync,
    ) -> Result<()> {
        if let Some(farthest) = self.plain.go_out(sources)? {
            return self.plain.come_back(farthest, credit, sums, add);
        }
        let huge = self.huge.get_or_insert_with(|| Search::new(self.plain.network, self.plain.progress));
        for (lane, &source) in sources.iter().enumerate() {
            let farthest = huge.go_out(&[source])?.expect("huge counts always fit");
            huge.come_back(farthest, credit, sums, |sum, mut dependencies| {
                dependencies.swap(0, lane);
                add(sum, dependencies);
            })?;
        }
        Ok(())
    }
}

/// The state of a search, with counts of one type.
struct Search<'a, C> {
    network: &'a Network,
    progress: &'a dyn Progress,
    lister: Lister,
    nodes: Layers,
    /// Layer d holds the cliques that lead from distance d to d + 1.
    cliques: Layers,
    /// What all twins of each node give to its neighbours in the next layer. On the way out that is their paths.
    given: Vec<C>,
    received: Received<C>,
}

/// What has been given to the nodes. A lane is read for one layer, so what comes later does no harm.
struct Received<C> {
    /// The weighted sum over the members of each clique.
    in_cliques: Vec<C>,
    /// The sum over the listed neighbours of each node. It is empty if no links are listed.
    listed: Vec<C>,
}

impl<C: Counts> Received<C> {
    /// What a node's neighbours have given, through its `cliques` too. It is right in the lanes where the node is in the
    /// next layer.
    #[inline]
    fn by(&self, node: u32, cliques: &Rows) -> C {
        let mut sum = self.listed.get(node as usize).copied().unwrap_or_default();
        for &clique in cliques.row(node) {
            sum += self.in_cliques[clique as usize];
        }
        sum
    }

    fn clear(&mut self) {
        clear(&mut self.in_cliques);
        clear(&mut self.listed);
    }
}

/// Sets all to 0, on all cores.
pub(super) fn clear<T: Copy + Default + Send>(values: &mut [T]) {
    values.par_chunks_mut(TASK).for_each(|values| values.fill(T::default()));
}

impl<'a, C: Counts> Search<'a, C> {
    fn new(network: &'a Network, progress: &'a dyn Progress) -> Self {
        let (nodes, cliques) = (network.len(), network.cliques.weights.len());
        let zeros = |count| parallel::filled(C::default(), count);
        Search {
            network,
            progress,
            lister: Lister::default(),
            nodes: Layers::new(nodes),
            cliques: Layers::new(cliques),
            given: zeros(nodes),
            received: Received {
                in_cliques: zeros(cliques),
                listed: zeros(if network.listing_cost > 0 { nodes } else { 0 }),
            },
        }
    }

    /// Finds the distance and the number of shortest paths to each node. Gives the greatest distance, or `None`
    /// if the counts do not fit.
    fn go_out(&mut self, sources: &[u32]) -> Result<Option<usize>> {
        self.received.clear();
        clear(&mut self.given);
        self.nodes.clear();
        self.cliques.clear();
        for (lane, &source) in sources.iter().enumerate() {
            self.given[source as usize].set(1 << lane, C::ONE);
            self.nodes.reach(source, 1 << lane);
        }
        self.nodes.end_layer();

        let network = self.network;
        let all_lanes = Lanes::MAX >> (LANES - sources.len());
        let mut unfinished = network.len();
        let mut cost_of_unfinished = network.listing_cost;
        let mut distance = 0;
        loop {
            self.progress.check()?;
            let layer = self.nodes.layer(distance);
            let is_finished = |visit: &Visit| self.nodes.seen[visit.id as usize] == all_lanes;
            unfinished -= sum_over(layer, |visit| usize::from(is_finished(visit)));
            if cost_of_unfinished > 0 {
                let cost =
                    |visit: &Visit| u64::from(is_finished(visit)) * network.listing_costs[visit.id as usize];
                cost_of_unfinished -= sum_over(layer, cost);
            }
            if unfinished == 0 || layer.is_empty() {
                return Ok(Some(distance));
            }

            let (members, cliques_of) = (&network.cliques.members, &network.cliques_of);
            let (takers, taken_from) = network.takers();
            self.cliques.reach_from(&self.nodes, cliques_of, members, all_lanes);
            self.cliques.end_layer();
            self.nodes.reach_from(&self.cliques, takers, taken_from, all_lanes);
            // No later layer has anything to give yet.
            self.sum_cliques(distance, members, |_| Lanes::MAX);
            let cost = self.listing_cost(distance);
            if cost > cost_of_unfinished + network.len() as u64 {
                self.pull_listed_out(all_lanes)?;
            } else if cost > 0 {
                self.push_listed(distance, Layers::reach)?;
            }
            self.nodes.end_layer();

            let has_overflowed = AtomicBool::new(false);
            update(self.nodes.layer(distance + 1), &mut self.given, |Visit { id, lanes }, given| {
                let paths = self.received.by(id, taken_from).only(lanes);
                if !paths.are_safe() {
                    has_overflowed.store(true, Relaxed);
                }
                *given += paths.times(network.twins[id as usize]);
            });
            if has_overflowed.into_inner() {
                return Ok(None);
            }
            distance += 1;
        }
    }

    /// Works out the dependencies, from the farthest layer back.
    fn come_back<T: Send>(
        &mut self,
        farthest: usize,
        credit: Credit,
        sums: &mut [T],
        add: impl Fn(&mut T, [f64; LANES]) + Sync,
    ) -> Result<()> {
        self.received.clear();
        for distance in (1..=farthest).rev() {
            self.progress.check()?;
            if distance < farthest {
                // The lanes of all later layers have been forgotten.
                self.sum_cliques(distance, self.network.takers().0, |seen| !seen);
                self.follow_listed_back(distance)?;
            }
            let (of_target, of_inner) = (credit.of_target(distance), credit.of_inner(distance));
            update_both(
                self.nodes.layer(distance),
                &mut self.given,
                sums,
                |Visit { id, lanes }, own, sum| {
                    let twins = self.network.twins[id as usize];
                    let paths_of_twins = *own;
                    let received = self.received.by(id, &self.network.cliques_of).only(lanes);
                    add(sum, paths_of_twins.products(received.times(of_inner / twins)));

                    let mut given = paths_of_twins.under(of_target * twins);
                    if credit.passes(distance) {
                        given += received;
                    }
                    own.set(lanes, given.times(twins));
                },
            );
            self.nodes.forget(distance);
        }
        Ok(())
    }

    /// Sums what their `givers` give to a layer of cliques, and weights the sums. `giving` tells the lanes in which a member gives
    /// from those that it has seen.
    fn sum_cliques(&mut self, layer: usize, givers: &Rows, giving: impl Fn(Lanes) -> Lanes + Sync) {
        let (cliques, given, seen) = (&self.network.cliques, &self.given[..], &self.nodes.seen[..]);
        update(self.cliques.layer(layer), &mut self.received.in_cliques, |Visit { id, lanes }, weighted| {
            let mut sum = C::default();
            for &member in givers.row(id) {
                sum += given[member as usize].only(giving(seen[member as usize]));
            }
            weighted.set(lanes, sum.times(cliques.weights[id as usize]));
        });
    }

    /// Gives along the listed links of a layer, by listing from the layer. Tells `reach` where the lanes lead.
    fn push_listed(&mut self, distance: usize, reach: impl Fn(&mut Layers, u32, Lanes)) -> Result<()> {
        for at in 0..self.nodes.layer(distance).len() {
            let Visit { id, lanes } = self.nodes.layer(distance)[at];
            self.check_before_listing(id)?;
            let given = self.given[id as usize].only(lanes);
            for &other in self.network.listed(id, &mut self.lister) {
                self.received.listed[other as usize] += given;
                reach(&mut self.nodes, other, lanes);
            }
        }
        Ok(())
    }

    /// Follows the listed links out of the last layer, by listing from every node that some lane has yet to reach.
    fn pull_listed_out(&mut self, all_lanes: Lanes) -> Result<()> {
        for node in 0..self.network.len() as u32 {
            if self.nodes.seen[node as usize] == all_lanes {
                continue;
            }
            self.check_before_listing(node)?;
            // In such a lane, the only neighbours that it has reached are in the last layer.
            let (mut sum, mut lanes) = (C::default(), 0);
            for &other in self.network.listed(node, &mut self.lister) {
                sum += self.given[other as usize];
                lanes |= self.nodes.seen[other as usize];
            }
            self.received.listed[node as usize] = sum;
            self.nodes.reach(node, lanes);
        }
        Ok(())
    }

    /// Lists from the layer or from the one after, whichever costs less.
    fn follow_listed_back(&mut self, distance: usize) -> Result<()> {
        let cost = self.listing_cost(distance);
        if cost == 0 {
            return Ok(());
        }
        if cost > self.listing_cost(distance + 1) {
            return self.push_listed(distance + 1, |_, _, _| ());
        }
        for visit in self.nodes.layer(distance) {
            self.check_before_listing(visit.id)?;
            // The lanes of all later layers have been forgotten.
            let mut sum = C::default();
            for &other in self.network.listed(visit.id, &mut self.lister) {
                sum += self.given[other as usize].only(!self.nodes.seen[other as usize]);
            }
            self.received.listed[visit.id as usize].set(visit.lanes, sum);
        }
        Ok(())
    }

    /// What it costs to list from every node of a layer.
    fn listing_cost(&self, distance: usize) -> u64 {
        if self.network.listing_cost == 0 {
            return 0;
        }
        sum_over(self.nodes.layer(distance), |visit| self.network.listing_costs[visit.id as usize])
    }

    fn check_before_listing(&self, node: u32) -> Result<()> {
        let long = self.network.listing_costs[node as usize] >= LONG_LISTING;
        if long && self.progress.cancelled() { Err(Error::Interrupted) } else { Ok(()) }
    }
}
