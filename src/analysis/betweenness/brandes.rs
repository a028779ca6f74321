//! The share of one source's shortest paths that each hyperedge carries, by Brandes's algorithm (2001).
//!
//! On the way out, the paths to a node are the sum of the paths to its neighbours in the layer before. On the
//! way back, a node's *dependency* is its paths times the sum of `(1 + dependency) / paths` over its
//! neighbours in the layer after. Both are sums over neighbours, which a clique gives to all its members at
//! once. All values are those of one hyperedge of a node, and count once for each twin in a sum.
//!
//! A clique lies within two layers, so it is crossed once each way. Its weight may be negative, but its sum
//! is over true neighbours alone and so never exceeds the result: little precision is lost.
//!
//! A search takes time in proportion to [`Network::work`], 52 bytes a node and 13 a clique.

use super::count::{Count, Huge};
use super::network::{Lister, Network};
use crate::error::{Error, Result};
use crate::progress::Progress;

const UNSEEN: u32 = u32::MAX;

/// A node whose listing reads so many entries is worth a look at [`Progress::cancelled`].
const LONG_LISTING: u64 = 1 << 12;

/// Where the paths that count end.
#[derive(Clone, Copy)]
pub(super) enum Targets {
    All,
    One(u32),
}

/// Searches a connected network from one source after another. Each thread has its own.
pub(super) struct Brandes<'a> {
    plain: Pass<'a, f64>,
    /// Takes over for a source whose counts outgrow `f64`.
    huge: Option<Pass<'a, Huge>>,
}

impl<'a> Brandes<'a> {
    pub(super) fn new(network: &'a Network, progress: &'a dyn Progress) -> Self {
        Brandes { plain: Pass::new(network, progress), huge: None }
    }

    /// For one hyperedge of each node, the sum over the targets of the share of the shortest paths from one
    /// hyperedge of `source` that pass through it.
    pub(super) fn dependencies(&mut self, source: u32, targets: Targets) -> Result<&[f64]> {
        if self.plain.go_out(source)? {
            return self.plain.come_back(targets);
        }
        let huge = self.huge.get_or_insert_with(|| Pass::new(self.plain.network, self.plain.progress));
        huge.go_out(source)?;
        huge.come_back(targets)
    }
}

/// Ids in the order in which a search met them, layer by layer.
struct Trail {
    /// One longer than it can get, so that [`Trail::push_if`] needs no branch.
    ids: Vec<u32>,
    len: usize,
    /// Where each layer starts, and where the last one ends.
    bounds: Vec<usize>,
}

impl Trail {
    fn new(capacity: usize) -> Trail {
        Trail { ids: vec![0; capacity + 1], len: 0, bounds: vec![0] }
    }

    fn clear(&mut self) {
        self.len = 0;
        self.bounds.truncate(1);
    }

    #[inline]
    fn push_if(&mut self, id: u32, new: bool) {
        self.ids[self.len] = id;
        self.len += usize::from(new);
    }

    fn end_layer(&mut self) {
        self.bounds.push(self.len);
    }

    fn layers(&self) -> u32 {
        self.bounds.len() as u32 - 1
    }

    fn layer(&self, distance: u32) -> &[u32] {
        &self.ids[self.bounds[distance as usize]..self.bounds[distance as usize + 1]]
    }
}

/// The state of a search, with counts of one type.
struct Pass<'a, C> {
    network: &'a Network,
    progress: &'a dyn Progress,
    lister: Lister<'a>,
    nodes: Trail,
    distances: Vec<u32>,
    paths: Vec<C>,
    /// What each node gives to its neighbours in the next layer, in the direction of travel.
    given: Vec<C>,
    /// What each node gets from them. It is read once, so whatever is added later does no harm.
    received: Vec<C>,
    dependencies: Vec<f64>,
    /// Layer d holds the cliques that lead from distance d to d + 1.
    cliques: Trail,
    crossed: Vec<bool>,
    clique_sums: Vec<C>,
}

impl<'a, C: Count> Pass<'a, C> {
    fn new(network: &'a Network, progress: &'a dyn Progress) -> Self {
        let (nodes, cliques) = (network.len(), network.cliques.weights.len());
        Pass {
            network,
            progress,
            lister: Lister::new(network),
            nodes: Trail::new(nodes),
            distances: vec![UNSEEN; nodes],
            paths: vec![C::default(); nodes],
            given: vec![C::default(); nodes],
            received: vec![C::default(); nodes],
            dependencies: vec![0.0; nodes],
            cliques: Trail::new(cliques),
            crossed: vec![false; cliques],
            clique_sums: vec![C::default(); cliques],
        }
    }

    /// Finds the distance and the number of shortest paths to each node. Says whether the counts fit.
    fn go_out(&mut self, source: u32) -> Result<bool> {
        self.clear_sums();
        self.distances.fill(UNSEEN);
        self.crossed.fill(false);
        self.nodes.clear();
        self.cliques.clear();
        self.distances[source as usize] = 0;
        self.given[source as usize] = C::ONE;
        self.nodes.push_if(source, true);
        self.nodes.end_layer();

        let mut cost_beyond = self.network.listing_cost;
        let mut distance = 0;
        while self.nodes.len < self.network.len() && !self.nodes.layer(distance).is_empty() {
            self.cross_cliques_out(distance);
            let cost = self.listing_cost(distance);
            cost_beyond -= cost;
            if cost > cost_beyond + self.network.len() as u64 {
                self.pull_listed_out(distance)?;
            } else if cost > 0 {
                self.push_listed_out(distance)?;
            }
            self.nodes.end_layer();
            distance += 1;
            for &node in self.nodes.layer(distance) {
                let paths = self.received[node as usize];
                if !paths.is_safe() {
                    return Ok(false);
                }
                self.paths[node as usize] = paths;
                self.given[node as usize] = paths.times(self.network.twins[node as usize]);
            }
        }
        Ok(true)
    }

    fn cross_cliques_out(&mut self, distance: u32) {
        let network = self.network;
        let (sums, crossed) = (&mut self.clique_sums[..], &mut self.crossed[..]);
        for &node in self.nodes.layer(distance) {
            let given = self.given[node as usize];
            for &clique in network.cliques_of.row(node) {
                sums[clique as usize] += given;
                self.cliques.push_if(clique, !crossed[clique as usize]);
                crossed[clique as usize] = true;
            }
        }
        self.cliques.end_layer();
        let (received, distances) = (&mut self.received[..], &mut self.distances[..]);
        let mut entries = 0;
        for &clique in self.cliques.layer(distance) {
            let sum = sums[clique as usize].times(network.cliques.weights[clique as usize]);
            let members = network.cliques.members.row(clique);
            entries += members.len();
            for &node in members {
                received[node as usize] += sum;
            }
        }

        // A node that is new has received at least one path. After a thick layer it is quicker to look for those.
        let mut meet = |node: u32| {
            let is_new = (distances[node as usize] == UNSEEN) & !received[node as usize].is_zero();
            distances[node as usize] = if is_new { distance + 1 } else { distances[node as usize] };
            self.nodes.push_if(node, is_new);
        };
        if entries > network.len() {
            (0..network.len() as u32).for_each(meet);
        } else {
            for &clique in self.cliques.layer(distance) {
                network.cliques.members.row(clique).iter().copied().for_each(&mut meet);
            }
        }
    }

    /// Follows the listed links out of a layer by listing from the layer.
    fn push_listed_out(&mut self, distance: u32) -> Result<()> {
        for at in 0..self.nodes.layer(distance).len() {
            let node = self.nodes.layer(distance)[at];
            self.check_before_listing(node)?;
            for &next in self.lister.neighbours(node) {
                let known = self.distances[next as usize];
                self.received[next as usize] += self.given[node as usize];
                self.distances[next as usize] = known.min(distance + 1);
                self.nodes.push_if(next, known == UNSEEN);
            }
        }
        Ok(())
    }

    /// Follows the same links by listing from everything beyond the layer.
    fn pull_listed_out(&mut self, distance: u32) -> Result<()> {
        for node in 0..self.network.len() as u32 {
            let known = self.distances[node as usize];
            if known <= distance {
                continue;
            }
            self.check_before_listing(node)?;
            // Of its neighbours, only those in the layer have been given anything to pass on.
            let mut nearest = UNSEEN;
            for &other in self.lister.neighbours(node) {
                self.received[node as usize] += self.given[other as usize];
                nearest = nearest.min(self.distances[other as usize]);
            }
            if nearest == distance {
                self.distances[node as usize] = distance + 1;
                self.nodes.push_if(node, known == UNSEEN);
            }
        }
        Ok(())
    }

    /// Works out the dependencies, from the farthest layer back.
    fn come_back(&mut self, targets: Targets) -> Result<&[f64]> {
        self.clear_sums();
        self.dependencies.fill(0.0);
        let farthest = self.nodes.layers() - 1;
        for distance in (1..=farthest).rev() {
            if distance < farthest {
                self.cross_cliques_back(distance);
                self.follow_listed_back(distance)?;
            }
            for &node in self.nodes.layer(distance) {
                let is_target = match targets {
                    Targets::All => true,
                    Targets::One(target) => node == target,
                };
                let paths = self.paths[node as usize];
                let dependency = paths.product(self.received[node as usize]);
                let carried = dependency + f64::from(u8::from(is_target));
                self.dependencies[node as usize] = dependency;
                self.given[node as usize] = paths.under(carried * self.network.twins[node as usize]);
            }
        }
        Ok(&self.dependencies)
    }

    /// Nothing at `distance` or nearer has anything to give yet, so the sums need not look at distances.
    fn cross_cliques_back(&mut self, distance: u32) {
        let network = self.network;
        for &clique in self.cliques.layer(distance) {
            let sum = sum_of(&self.given, network.cliques.members.row(clique));
            self.clique_sums[clique as usize] = sum.times(network.cliques.weights[clique as usize]);
        }
        for &node in self.nodes.layer(distance) {
            self.received[node as usize] = sum_of(&self.clique_sums, network.cliques_of.row(node));
        }
    }

    /// Lists from the layer or from the one after, whichever costs less.
    fn follow_listed_back(&mut self, distance: u32) -> Result<()> {
        let (cost, cost_after) = (self.listing_cost(distance), self.listing_cost(distance + 1));
        if cost > cost_after {
            for &node in self.nodes.layer(distance + 1) {
                self.check_before_listing(node)?;
                for &other in self.lister.neighbours(node) {
                    self.received[other as usize] += self.given[node as usize];
                }
            }
        } else if cost > 0 {
            for &node in self.nodes.layer(distance) {
                self.check_before_listing(node)?;
                self.received[node as usize] += sum_of(&self.given, self.lister.neighbours(node));
            }
        }
        Ok(())
    }

    fn clear_sums(&mut self) {
        self.given.fill(C::default());
        self.received.fill(C::default());
        self.clique_sums.fill(C::default());
    }

    /// What it costs to list from every node of a layer.
    fn listing_cost(&self, distance: u32) -> u64 {
        if self.network.listing_cost == 0 {
            return 0;
        }
        self.nodes.layer(distance).iter().map(|&node| self.network.listing_costs[node as usize]).sum()
    }

    fn check_before_listing(&self, node: u32) -> Result<()> {
        let long = self.network.listing_costs[node as usize] >= LONG_LISTING;
        if long && self.progress.cancelled() { Err(Error::Interrupted) } else { Ok(()) }
    }
}

/// Keeps two sums, so that an addition need not wait for the one before.
#[inline]
fn sum_of<C: Count>(values: &[C], ids: &[u32]) -> C {
    let (pairs, odd) = ids.as_chunks::<2>();
    let mut first = odd.first().map_or(C::default(), |&id| values[id as usize]);
    let mut second = C::default();
    for &[one, other] in pairs {
        first += values[one as usize];
        second += values[other as usize];
    }
    first += second;
    first
}
