//! What a sweep knows of the nodes: the lanes that have reached each, and the layer that is being gathered.

use rayon::prelude::*;

/// A bit for each search of a sweep.
pub(crate) type Lanes = u128;
/// The number of searches in a sweep.
pub(crate) const SOURCES_PER_SWEEP: usize = Lanes::BITS as usize;

/// A layer has at most so many parts.
const PARTS: usize = 256;
/// Fewer ids than this are not worth a task of their own.
pub(super) const TASK: usize = 1 << 14;

/// Distinct ids, each with the lanes that first reach it at one distance.
#[derive(Clone, Default)]
pub(crate) struct Arrivals {
    pub(crate) ids: Vec<u32>,
    pub(crate) lanes: Vec<Lanes>,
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
    pub(crate) fn iter(&self) -> impl Iterator<Item = (u32, Lanes)> + Clone {
        self.ids.iter().copied().zip(self.lanes.iter().copied())
    }
}

/// The arrivals at one distance, in *parts* that different threads can take. Each part is for a run of ids.
#[derive(Default)]
pub(crate) struct Layer {
    parts: Vec<Arrivals>,
    /// An id is in the part `id >> bits`.
    bits: u32,
}

impl Layer {
    /// How many ids each part is for, where there are so many in all.
    pub(crate) fn part_len(ids: usize) -> usize {
        (ids.next_power_of_two() / PARTS).max(64)
    }

    /// Empties it, and makes it ready for so many ids.
    pub(super) fn reset(&mut self, ids: usize) {
        self.bits = Layer::part_len(ids).ilog2();
        self.parts.resize(ids.div_ceil(1 << self.bits), Arrivals::default());
        self.clear();
    }

    pub(super) fn clear(&mut self) {
        self.parts.iter_mut().for_each(Arrivals::clear);
    }

    #[inline]
    pub(super) fn push(&mut self, id: u32, lanes: Lanes) {
        self.parts[(id >> self.bits) as usize].push(id, lanes);
    }

    pub(super) fn len(&self) -> usize {
        self.parts.iter().map(|part| part.ids.len()).sum()
    }

    /// All arrivals, in no particular order.
    #[inline]
    pub(crate) fn iter(&self) -> impl Iterator<Item = (u32, Lanes)> + Clone {
        self.parts.iter().flat_map(Arrivals::iter)
    }

    /// The parts in order, for as many threads as the layer is worth.
    pub(crate) fn parts(&self) -> impl IndexedParallelIterator<Item = &Arrivals> {
        self.parts.par_iter().with_min_len(TASK * self.parts.len() / (self.len() + 1))
    }
}

/// The lanes that have reached each node.
#[derive(Default)]
pub(super) struct NodeLanes {
    seen: Vec<Lanes>,
    /// The nodes that any lane has reached, unless lanes have been pulled.
    reached: Vec<u32>,
    has_pulled: bool,
    /// What has arrived since this was last cleared.
    pub(super) arrivals: Layer,
    /// Where a node is in its part of `arrivals`, if it is there. Otherwise it is any number.
    places: Vec<u32>,
}

impl NodeLanes {
    /// Forgets all lanes, and makes room for so many nodes.
    pub(super) fn reset(&mut self, nodes: usize) {
        for node in self.reached.drain(..) {
            self.seen[node as usize] = 0;
        }
        if std::mem::take(&mut self.has_pulled) {
            self.seen.par_chunks_mut(TASK).for_each(|seen| seen.fill(0));
        }
        self.arrivals.reset(nodes);
        self.seen.truncate(nodes);
        if self.seen.len() < nodes {
            self.seen = vec![0; nodes];
            self.places = vec![0; nodes];
        }
    }

    /// The lanes that have reached each node.
    #[inline]
    pub(super) fn seen(&self) -> &[Lanes] {
        &self.seen
    }

    /// Those of `lanes` that have not reached a node.
    #[inline]
    pub(super) fn missing(&self, node: u32, lanes: Lanes) -> Lanes {
        lanes & !self.seen[node as usize]
    }

    /// Lets `lanes` reach a node. Those that have before are ignored.
    #[inline]
    pub(super) fn reach(&mut self, node: u32, lanes: Lanes) {
        let new = self.missing(node, lanes);
        if new == 0 {
            return;
        }
        let seen = &mut self.seen[node as usize];
        let is_first = *seen == 0;
        *seen |= new;
        let place = &mut self.places[node as usize];
        let part = &mut self.arrivals.parts[(node >> self.arrivals.bits) as usize];
        if is_first {
            self.reached.push(node);
        } else if part.ids.get(*place as usize) == Some(&node) {
            part.lanes[*place as usize] |= new;
            return;
        }
        *place = part.ids.len() as u32;
        part.push(node, new);
    }

    /// While nothing has arrived: lets each node that misses any of the `moving` lanes `find` those that reach it, on all
    /// cores. `find` is given the node and the lanes that it misses.
    pub(super) fn pull(&mut self, moving: Lanes, find: impl Fn(u32, Lanes) -> Lanes + Sync) {
        self.has_pulled = true;
        let part_len = 1 << self.arrivals.bits;
        let runs = self.seen.par_chunks_mut(part_len).zip(self.places.par_chunks_mut(part_len));
        let parts = runs.zip(&mut self.arrivals.parts).enumerate().with_min_len(TASK / part_len);
        parts.for_each(|(number, ((seen, places), part))| {
            for ((seen, place), node) in seen.iter_mut().zip(places).zip((number * part_len) as u32..) {
                let missing = moving & !*seen;
                let new = if missing == 0 { 0 } else { find(node, missing) & missing };
                if new != 0 {
                    *seen |= new;
                    *place = part.ids.len() as u32;
                    part.push(node, new);
                }
            }
        });
    }
}
