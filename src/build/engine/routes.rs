//! Things that several workers each hold a copy of, such as a junction whose members have several owners.
//!
//! One of those workers is the thing's home, and the others mirror it. Values go up from the mirrors, are
//! combined at home and come down again, so a thing on `k` workers costs `2 (k − 1)` messages. Both ends of
//! a route list its things in the same, rising order, and a message names a thing by its place in that list.

use std::marker::PhantomData;

use super::ids::{Id, Per};
use super::mesh::Mesh;
use super::partition::Partition;
use crate::base::error::Result;
use crate::base::ids::Hyperedge;
use crate::base::rows::Rows;
use crate::build::cluster::Packet;

/// What looking a thing up in a route costs, in things of a pass over it.
const SEARCH_COST: usize = 16;
/// The most things in a packet of a pass. The buffers of a connection grow to several times its largest packet.
const PACKET_THINGS: usize = 1 << 14;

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

/// The routes of one worker's things of type `T`.
pub(crate) struct Routes<T> {
    peers: usize,
    /// The routes up to each worker, and then the routes down.
    lists: Rows,
    things: PhantomData<T>,
}

impl<T: Id> Routes<T> {
    pub(crate) fn new(lists: RouteLists) -> Self {
        let peers = lists.up.len();
        let mut lists: Rows = lists.up.into_iter().chain(lists.down).collect();
        lists.shrink_to_fit();
        debug_assert!(lists.iter().all(<[u32]>::is_sorted));
        Routes { peers, lists, things: PhantomData }
    }

    /// Routes things that are known by rising hyperedges. A hyperedge's owner, which lists it too, is its home.
    pub(crate) fn by_id(mesh: &mut Mesh, ids: &Per<T, Hyperedge>, partition: &Partition) -> Result<Self> {
        let mut lists = RouteLists::new(mesh.peers());
        let mut outbox = mesh.outbox();
        for (thing, &Hyperedge(id)) in ids.iter() {
            if !partition.own().contains(&id) {
                lists.up[partition.owner(id)].push(thing.number());
                outbox[partition.owner(id)].ids.push(id);
            }
        }
        let thing_of = |&id: &u32| ids.values().partition_point(|other| other.0 < id) as u32;
        for (list, packet) in lists.down.iter_mut().zip(mesh.exchange(outbox)?) {
            list.extend(packet.ids.iter().map(thing_of));
        }
        Ok(Routes::new(lists))
    }

    /// The things whose home is another worker.
    pub(crate) fn mirrors(&self) -> impl Iterator<Item = T> {
        (0..self.peers).flat_map(|worker| self.list(Way::Up, worker)).copied().map(T::new)
    }

    /// The things that this worker sends to `worker` in that way.
    fn list(&self, way: Way, worker: usize) -> &[u32] {
        let row = if way == Way::Up { worker } else { self.peers + worker };
        self.lists.row(row as u32)
    }

    /// The things that this worker hears of from `worker` in that way.
    fn list_from(&self, way: Way, worker: usize) -> &[u32] {
        self.list(if way == Way::Up { Way::Down } else { Way::Up }, worker)
    }

    /// Whether a thing is at home here and has mirrors.
    pub(crate) fn is_mirrored(&self, thing: T) -> bool {
        (0..self.peers).any(|worker| self.list(Way::Down, worker).binary_search(&thing.number()).is_ok())
    }

    /// Addresses a word about one thing to the workers that lie that way, if any do.
    #[inline]
    pub(crate) fn send(&self, way: Way, thing: T, word: u64, outbox: &mut [Packet]) {
        for (worker, packet) in outbox.iter_mut().enumerate() {
            if let Ok(place) = self.list(way, worker).binary_search(&thing.number()) {
                packet.ids.push(place as u32);
                packet.words.push(word);
            }
        }
    }

    /// [`Routes::send`] for each thing whose `word` is not 0. If any `things` are given, that of all others is 0.
    pub(crate) fn send_all(
        &self,
        way: Way,
        things: Option<&[T]>,
        word: impl Fn(T) -> u64,
        outbox: &mut [Packet],
    ) {
        self.packets(way, things, word, &mut |packet| {
            let whole = &mut outbox[packet.to as usize];
            for (place, word) in contents(packet).filter(|&(_, word)| word != 0) {
                whole.ids.push(place);
                whole.words.push(word);
            }
        });
    }

    /// Gives `take` what [`Routes::send_all`] sends, as any number of packets that are addressed and not empty. Each
    /// can leave before the next is made.
    pub(crate) fn packets(
        &self,
        way: Way,
        things: Option<&[T]>,
        word: impl Fn(T) -> u64,
        take: &mut dyn FnMut(Packet),
    ) {
        let mut take_unless_empty = |packet: Packet| {
            if !packet.ids.is_empty() {
                take(packet);
            }
        };
        if let Some(things) = things
            && things.len() * self.peers * SEARCH_COST < self.lists.ids().len()
        {
            let mut packets =
                Vec::from_iter((0..self.peers as u32).map(|to| Packet { to, ..Packet::default() }));
            for &thing in things {
                let word = word(thing);
                if word != 0 {
                    self.send(way, thing, word, &mut packets);
                }
            }
            packets.into_iter().for_each(take_unless_empty);
        } else {
            // For so many, a pass over the routes is quicker than looking each one up.
            for to in 0..self.peers {
                for (list, first) in
                    self.list(way, to).chunks(PACKET_THINGS).zip((0..).step_by(PACKET_THINGS))
                {
                    let words = list.iter().map(|&thing| word(T::new(thing))).collect();
                    take_unless_empty(Packet { to: to as u32, ..pack(first, words) });
                }
            }
        }
    }

    /// The things and words that `worker` addressed. Those of [`Routes::packets`] may include some words of 0.
    pub(crate) fn receive(&self, way: Way, worker: usize, packet: Packet) -> impl Iterator<Item = (T, u64)> {
        let list = self.list_from(way, worker);
        contents(packet).map(|(place, word)| (T::new(list[place as usize]), word))
    }

    /// Sends a word about every routed thing that way, and returns those that arrive.
    pub(crate) fn pass<F: Fn(T) -> u64>(
        &self,
        mesh: &mut Mesh,
        way: Way,
        word: F,
    ) -> Result<impl Iterator<Item = (T, u64)> + use<'_, T, F>> {
        let packets = self.post(mesh, way, word)?;
        Ok(self.arrivals(way, packets))
    }

    fn post(&self, mesh: &mut Mesh, way: Way, word: impl Fn(T) -> u64) -> Result<Vec<Packet>> {
        let packet = |worker| Packet {
            words: self.list(way, worker).iter().map(|&thing| word(T::new(thing))).collect(),
            ..Packet::default()
        };
        mesh.exchange((0..self.peers).map(packet).collect())
    }

    fn arrivals(&self, way: Way, packets: Vec<Packet>) -> impl Iterator<Item = (T, u64)> + use<'_, T> {
        packets.into_iter().enumerate().flat_map(move |(worker, packet)| {
            self.list_from(way, worker).iter().copied().map(T::new).zip(packet.words)
        })
    }

    /// Gives every copy of each thing the combination of the values of all its copies.
    pub(crate) fn combine(
        &self,
        mesh: &mut Mesh,
        values: &mut Per<T, u64>,
        with: fn(u64, u64) -> u64,
    ) -> Result<()> {
        let from_mirrors = self.post(mesh, Way::Up, |thing| values[thing])?;
        for (thing, word) in self.arrivals(Way::Up, from_mirrors) {
            values[thing] = with(values[thing], word);
        }
        let from_homes = self.post(mesh, Way::Down, |thing| values[thing])?;
        for (thing, word) in self.arrivals(Way::Down, from_homes) {
            values[thing] = word;
        }
        Ok(())
    }

    /// Adds to this worker's `(thing, word)` those of all other copies of its things, sorted and each once.
    pub(crate) fn share(&self, mesh: &mut Mesh, mut words: Vec<(T, u64)>) -> Result<Vec<(T, u64)>> {
        for way in [Way::Up, Way::Down] {
            let mut outbox = mesh.outbox();
            for &(thing, word) in &words {
                self.send(way, thing, word, &mut outbox);
            }
            for (worker, packet) in mesh.exchange(outbox)?.into_iter().enumerate() {
                words.extend(self.receive(way, worker, packet));
            }
        }
        words.sort();
        words.dedup();
        Ok(words)
    }

    /// Sums a tally over the copies of each thing, in time proportional to the things that it counts.
    pub(crate) fn total(&self, mesh: &mut Mesh, tally: &mut Tally<T>) -> Result<()> {
        for way in [Way::Up, Way::Down] {
            let mut outbox = mesh.outbox();
            self.send_all(way, Some(&tally.things), |thing| tally.counts[thing].into(), &mut outbox);
            for (worker, packet) in mesh.exchange(outbox)?.into_iter().enumerate() {
                for (thing, count) in self.receive(way, worker, packet) {
                    let known = if way == Way::Up { 0 } else { tally.counts[thing] };
                    tally.add(thing, count as u32 - known);
                }
            }
        }
        Ok(())
    }
}

/// A packet of those `words` that are not 0, whose places run from `first`. If they are most, it has all of the words
/// and only the first place.
fn pack(first: u32, mut words: Vec<u64>) -> Packet {
    let count = words.iter().filter(|&&word| word != 0).count();
    if 3 * count > 2 * words.len() {
        return Packet { ids: vec![first], words, ..Packet::default() };
    }
    let mut ids = vec![0; count + 1];
    let mut len = 0;
    for at in 0..words.len() {
        let word = words[at];
        (ids[len], words[len]) = (first + at as u32, word);
        len += usize::from(word != 0);
    }
    ids.truncate(count);
    Packet { ids, words: words[..count].to_vec(), ..Packet::default() }
}

/// The places and the words in a packet of either form.
fn contents(Packet { ids, words, .. }: Packet) -> impl Iterator<Item = (u32, u64)> {
    let is_run = ids.len() < words.len();
    let with_place =
        move |(at, word): (usize, u64)| (if is_run { ids[0] + at as u32 } else { ids[at] }, word);
    words.into_iter().enumerate().map(with_place)
}

/// Counts for a few of many things.
pub(crate) struct Tally<T> {
    counts: Per<T, u32>,
    /// Those whose count is not 0.
    things: Vec<T>,
}

impl<T: Id> Tally<T> {
    pub(crate) fn new(things: usize) -> Self {
        Tally { counts: Per::filled(things, 0), things: Vec::new() }
    }

    #[inline]
    pub(crate) fn add(&mut self, thing: T, count: u32) {
        if self.counts[thing] == 0 {
            self.things.push(thing);
        }
        self.counts[thing] += count;
    }

    /// Takes out every count.
    pub(crate) fn drain(&mut self) -> impl Iterator<Item = (T, u32)> {
        self.things.drain(..).map(|thing| (thing, std::mem::take(&mut self.counts[thing])))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_packet_of_either_form_has_the_words_that_are_not_zero() {
        for (words, ids) in [(vec![0, 5, 0, 6], 2), (vec![0, 5, 7, 6], 1), (vec![5], 1), (vec![0], 0)] {
            let packet = pack(10, words.clone());
            assert_eq!(packet.ids.len(), ids);
            let has_word = |&(_, word): &(u32, u64)| word != 0;
            assert!(contents(packet).filter(has_word).eq((10..).zip(words).filter(has_word)));
        }
    }
}
