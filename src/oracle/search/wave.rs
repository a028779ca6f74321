//! What a sweep knows of the nodes: the lanes that have reached each, and the layer that is being gathered.

use crate::prefetch::prefetch;

/// A bit for each search of a sweep.
pub(crate) type Lanes = u128;
/// The number of searches in a sweep.
pub(crate) const LANES: usize = Lanes::BITS as usize;

/// Distinct ids, each with the lanes that first reach it at one distance.
#[derive(Default)]
pub(super) struct Arrivals {
    pub(super) ids: Vec<u32>,
    pub(super) lanes: Vec<Lanes>,
}

impl Arrivals {
    /// Gathers the lanes of each id, and leaves out the ids that have none. The ids rise.
    pub(super) fn merged(mut pairs: Vec<(u32, Lanes)>) -> Arrivals {
        pairs.retain(|&(_, lanes)| lanes != 0);
        pairs.sort_unstable_by_key(|&(id, _)| id);
        let mut merged = Arrivals::default();
        for same in pairs.chunk_by(|a, b| a.0 == b.0) {
            merged.push(same[0].0, same.iter().fold(0, |all, (_, lanes)| all | lanes));
        }
        merged
    }

    #[inline]
    pub(super) fn push(&mut self, id: u32, lanes: Lanes) {
        self.ids.push(id);
        self.lanes.push(lanes);
    }

    pub(super) fn clear(&mut self) {
        self.ids.clear();
        self.lanes.clear();
    }

    #[inline]
    pub(super) fn iter(&self) -> impl Iterator<Item = (u32, Lanes)> + Clone {
        self.ids.iter().copied().zip(self.lanes.iter().copied())
    }
}

/// The lanes that have reached each node.
#[derive(Default)]
pub(super) struct Wave {
    seen: Vec<Lanes>,
    /// The nodes that any lane has reached.
    reached: Vec<u32>,
    /// What has arrived since this was last cleared.
    pub(super) arrivals: Arrivals,
    /// Where a node is in `arrivals`, if it is there. Otherwise it is any number.
    places: Vec<u32>,
}

impl Wave {
    /// Forgets all lanes, and makes room for so many nodes.
    pub(super) fn reset(&mut self, nodes: usize) {
        for node in self.reached.drain(..) {
            self.seen[node as usize] = 0;
        }
        self.arrivals.clear();
        if self.seen.len() < nodes {
            self.seen = vec![0; nodes];
            self.places = vec![0; nodes];
        }
    }

    /// Those of `lanes` that have not reached a node.
    #[inline]
    pub(super) fn missing(&self, node: u32, lanes: Lanes) -> Lanes {
        lanes & !self.seen[node as usize]
    }

    /// Starts to bring into the cache what an offer to a node will need.
    #[inline]
    pub(super) fn fetch(&self, node: u32) {
        prefetch(&self.seen[node as usize]);
        prefetch(&self.places[node as usize]);
    }

    /// Lets `lanes` reach a node. Those that have before are ignored.
    #[inline]
    pub(super) fn offer(&mut self, node: u32, lanes: Lanes) {
        let new = self.missing(node, lanes);
        if new == 0 {
            return;
        }
        let seen = &mut self.seen[node as usize];
        let is_first = *seen == 0;
        *seen |= new;
        let place = &mut self.places[node as usize];
        if is_first {
            self.reached.push(node);
        } else if self.arrivals.ids.get(*place as usize) == Some(&node) {
            self.arrivals.lanes[*place as usize] |= new;
            return;
        }
        *place = self.arrivals.ids.len() as u32;
        self.arrivals.push(node, new);
    }
}
