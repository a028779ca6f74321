//! Things that several workers each hold a copy of, such as a junction whose members have several owners.
//!
//! One of those workers is the thing's home, and the others mirror it. Values go up from the mirrors, are
//! combined at home and come down again, so a thing on `k` workers costs `2 (k − 1)` messages. Both ends of
//! a route list its things in the same order, and a message names a thing by its place in that list.

use super::mesh::Mesh;
use super::partition::Partition;
use crate::cluster::Packet;
use crate::error::Result;
use crate::rows::Rows;

/// Which way a message goes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Way {
    /// From a mirror to the home.
    Up,
    /// From the home to its mirrors.
    Down,
}

/// The routes of one worker, while they are being listed.
#[derive(Clone)]
pub(crate) struct RouteLists {
    /// For each worker, the things here whose home is there.
    pub(crate) up: Vec<Vec<u32>>,
    /// For each worker, the things at home here that it mirrors.
    pub(crate) down: Vec<Vec<u32>>,
}

impl RouteLists {
    pub(crate) fn new(peers: usize) -> Self {
        RouteLists { up: vec![Vec::new(); peers], down: vec![Vec::new(); peers] }
    }
}

/// The routes of one worker's things, which are numbered from 0.
pub(crate) struct Routes {
    peers: usize,
    /// The routes up to each worker, and then the routes down.
    lists: Rows,
    /// For each thing, its places among the entries of `lists`.
    places: Rows,
}

impl Routes {
    pub(crate) fn new(things: usize, lists: RouteLists) -> Self {
        let peers = lists.up.len();
        let lists: Rows = lists.up.into_iter().chain(lists.down).collect();
        let rows = if lists.ids().is_empty() { 0 } else { things };
        let places = Rows::group(rows, || lists.ids().iter().copied().zip(0..));
        Routes { peers, lists, places }
    }

    /// Routes things that are known by a rising list of ids. An id's owner, which lists it too, is its home.
    pub(crate) fn by_id(mesh: &mut Mesh, ids: &[u32], partition: &Partition) -> Result<Self> {
        let (mut lists, mut outbox) = (RouteLists::new(mesh.peers()), mesh.outbox());
        for (&id, thing) in ids.iter().zip(0..).filter(|(id, _)| !partition.own().contains(id)) {
            lists.up[partition.owner(id)].push(thing);
            outbox[partition.owner(id)].ids.push(id);
        }
        for (list, packet) in lists.down.iter_mut().zip(mesh.exchange(outbox)?) {
            list.extend(packet.ids.iter().map(|id| ids.partition_point(|other| other < id) as u32));
        }
        Ok(Routes::new(ids.len(), lists))
    }

    /// The things that this worker sends to `worker` in that way.
    pub(crate) fn list(&self, way: Way, worker: usize) -> &[u32] {
        self.lists.row((if way == Way::Up { worker } else { self.peers + worker }) as u32)
    }

    /// The things that this worker hears of from `worker` in that way.
    pub(crate) fn list_from(&self, way: Way, worker: usize) -> &[u32] {
        self.list(if way == Way::Up { Way::Down } else { Way::Up }, worker)
    }

    /// Whether a thing is at home here and has mirrors.
    pub(crate) fn is_mirrored(&self, thing: u32) -> bool {
        let first_down = self.lists.span(self.peers as u32).start;
        !self.lists.ids().is_empty()
            && self.places.row(thing).iter().any(|&place| place as usize >= first_down)
    }

    /// Addresses a word about one thing to the workers that lie that way, if any do.
    #[inline]
    pub(crate) fn send(&self, way: Way, thing: u32, word: u64, outbox: &mut [Packet]) {
        if self.lists.ids().is_empty() {
            return;
        }
        for &place in self.places.row(thing) {
            let (list, place) = self.lists.locate(place as usize);
            if (list < self.peers) == (way == Way::Up) {
                let packet = &mut outbox[if way == Way::Up { list } else { list - self.peers }];
                packet.ids.push(place as u32);
                packet.words.push(word);
            }
        }
    }

    /// [`Routes::send`] for each of `things` whose `word` is not 0. The word of every other thing is 0.
    pub(crate) fn send_all(
        &self,
        way: Way,
        things: &[u32],
        word: impl Fn(u32) -> u64,
        outbox: &mut [Packet],
    ) {
        if things.len() * 8 < self.lists.ids().len() {
            let news = things.iter().map(|&thing| (thing, word(thing))).filter(|news| news.1 != 0);
            return news.for_each(|(thing, word)| self.send(way, thing, word, outbox));
        }
        // For so many, a pass over the routes without a branch is quicker than looking each one up.
        for (worker, packet) in outbox.iter_mut().enumerate() {
            let (list, mut len) = (self.list(way, worker), packet.ids.len());
            packet.ids.resize(len + list.len(), 0);
            packet.words.resize(len + list.len(), 0);
            for (&thing, place) in list.iter().zip(0..) {
                (packet.ids[len], packet.words[len]) = (place, word(thing));
                len += usize::from(packet.words[len] != 0);
            }
            packet.ids.truncate(len);
            packet.words.truncate(len);
        }
    }

    /// The things and words that `worker` addressed with [`Routes::send`].
    pub(crate) fn receive(
        &self,
        way: Way,
        worker: usize,
        packet: Packet,
    ) -> impl Iterator<Item = (u32, u64)> {
        let list = self.list_from(way, worker);
        packet.ids.into_iter().map(|place| list[place as usize]).zip(packet.words)
    }

    /// Sends a word about every routed thing that way, and calls `hear` with each that arrives.
    pub(crate) fn pass<S: ?Sized>(
        &self,
        mesh: &mut Mesh,
        way: Way,
        state: &mut S,
        say: impl Fn(&S, usize) -> u64,
        mut hear: impl FnMut(&mut S, usize, u64),
    ) -> Result<()> {
        let outbox = (0..self.peers).map(|worker| Packet {
            words: self.list(way, worker).iter().map(|&thing| say(state, thing as usize)).collect(),
            ..Packet::default()
        });
        for (worker, packet) in mesh.exchange(outbox.collect())?.into_iter().enumerate() {
            for (&thing, word) in self.list_from(way, worker).iter().zip(packet.words) {
                hear(state, thing as usize, word);
            }
        }
        Ok(())
    }

    /// Gives every copy of each thing the combination of the values of all its copies.
    pub(crate) fn combine(
        &self,
        mesh: &mut Mesh,
        values: &mut [u64],
        with: fn(u64, u64) -> u64,
    ) -> Result<()> {
        let say = |values: &[u64], thing: usize| values[thing];
        self.pass(mesh, Way::Up, values, say, |values, thing, word| {
            values[thing] = with(values[thing], word)
        })?;
        self.pass(mesh, Way::Down, values, say, |values, thing, word| values[thing] = word)
    }

    /// Sums a tally over the copies of each thing, in time proportional to the things that it counts.
    pub(crate) fn total(&self, mesh: &mut Mesh, tally: &mut Tally) -> Result<()> {
        for way in [Way::Up, Way::Down] {
            let mut outbox = mesh.outbox();
            self.send_all(way, &tally.things, |thing| tally.counts[thing as usize].into(), &mut outbox);
            for (worker, packet) in mesh.exchange(outbox)?.into_iter().enumerate() {
                for (thing, count) in self.receive(way, worker, packet) {
                    let known = if way == Way::Up { 0 } else { tally.counts[thing as usize] };
                    tally.add(thing, count as u32 - known);
                }
            }
        }
        Ok(())
    }
}

/// Counts for a few of many things.
pub(crate) struct Tally {
    counts: Vec<u32>,
    /// Those whose count is not 0.
    things: Vec<u32>,
}

impl Tally {
    pub(crate) fn new(things: usize) -> Self {
        Tally { counts: vec![0; things], things: Vec::new() }
    }

    #[inline]
    pub(crate) fn add(&mut self, thing: u32, count: u32) {
        if self.counts[thing as usize] == 0 {
            self.things.push(thing);
        }
        self.counts[thing as usize] += count;
    }

    /// Takes out every count.
    pub(crate) fn drain(&mut self) -> impl Iterator<Item = (u32, u32)> {
        self.things.drain(..).map(|thing| (thing, std::mem::take(&mut self.counts[thing as usize])))
    }
}
