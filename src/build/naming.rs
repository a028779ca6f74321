//! Turns names into ids by a sample sort, so that ids follow [`names::order`] on any number of workers.
//!
//! Workers agree on borders from a sample, send each name to the worker of its range, and get its id back. Time is
//! that of sorting a worker's own names, and memory about twice theirs.

use std::cmp::Ordering;

use crate::base::error::{Error, Result};
use crate::base::ids::NameType;
use crate::base::limits::MAX_IDS;
use crate::base::message::message;
use crate::base::names::{self, Names};
use crate::build::cluster::Packet;
use crate::build::engine::mesh::Mesh;
use crate::build::engine::partition::Partition;
use crate::input::Part;

/// How many names each worker offers as borders between workers.
const SAMPLES: usize = 64;

/// One worker's run of all names in order, without repeats.
pub(super) struct Sorted {
    pub(super) names: Names,
    /// The id of the first.
    pub(super) first: u32,
    /// The number of names on all workers.
    pub(super) count: u32,
}

/// Refuses more than [`MAX_IDS`] of `what`.
pub(super) fn check_count(count: u64, what: &str) -> Result<u32> {
    if count > MAX_IDS {
        return Err(Error::InvalidOption(message!("the input has {count} {what}; the limit is {MAX_IDS}")));
    }
    Ok(count as u32)
}

/// The type of the names of hyperedges, and of vertices, over the parts of all workers.
pub(crate) fn name_types(mesh: &mut Mesh, part: &Part, dual: bool) -> Result<[NameType; 2]> {
    let mut types = [NameType::Integer; 2];
    for (name_type, are_integers) in types.iter_mut().zip(part.has_integer_names()) {
        if mesh.any(!are_integers)? {
            *name_type = NameType::Text;
        }
    }
    if dual {
        types.reverse();
    }
    Ok(types)
}

/// Numbers the names of all workers, which name `what`, and returns the id of each of this worker's.
pub(super) fn number(mesh: &mut Mesh, names: Names, what: &str) -> Result<(Vec<u32>, Sorted)> {
    let mut order = keys(&names);
    order.sort_unstable_by(|a, b| compare(&names, a, b));
    let offered = order.iter().step_by(order.len() / SAMPLES + 1).map(|key| names.get(key.index));
    let samples = unpack(&mesh.broadcast(pack(offered))?)?;
    let mut samples: Vec<&str> = samples.iter().collect();
    samples.sort_by(|a, b| names::order(a, b));

    let (mut outbox, mut rest) = (Vec::new(), &order[..]);
    for worker in 1..=mesh.peers() {
        let border = samples.get(worker * samples.len() / mesh.peers());
        let is_below =
            |key: &Key| border.is_none_or(|border| names::order(names.get(key.index), border).is_lt());
        let run;
        (run, rest) = rest.split_at(rest.partition_point(is_below));
        let mut packet = Packet::default();
        for key in run {
            key.put(&names, &mut packet);
        }
        outbox.push(packet);
    }
    let order: Vec<u32> = order.into_iter().map(|key| key.index).collect();
    drop(names);

    let packets = mesh.exchange(outbox)?;
    let (distinct, ranks) = merge(&unpack(&packets)?);
    let (first, count) = mesh.prefix_sum(distinct.len() as u64)?;
    let (first, count) = (first as u32, check_count(count, what)?);
    let mut ranks = ranks.into_iter().map(|rank| first + rank);
    let answers = (packets.into_iter())
        .map(|packet| Packet { ids: ranks.by_ref().take(packet.ids.len()).collect(), ..Packet::default() });
    let mut ids = vec![0; order.len()];
    for (id, at) in mesh.exchange(answers.collect())?.into_iter().flat_map(|packet| packet.ids).zip(order) {
        ids[at as usize] = id;
    }
    Ok((ids, Sorted { names: distinct, first, count }))
}

impl Sorted {
    /// Moves each name to the owner of its id.
    pub(super) fn scatter(self, mesh: &mut Mesh, partition: &Partition) -> Result<Names> {
        let mut outbox = mesh.outbox();
        for (name, id) in self.names.iter().zip(self.first..) {
            put(&mut outbox[partition.owner(id)], name);
        }
        drop(self);
        unpack(&mesh.exchange(outbox)?)
    }
}

/// What a name is sorted by.
#[derive(Clone, Copy)]
#[repr(C, packed(4))]
struct Key {
    /// Its length and first seven bytes, which mostly settle its order.
    prefix: u64,
    /// Its place in its list.
    index: u32,
}

impl Key {
    /// The length of its name, if the prefix holds all of that.
    #[inline]
    fn whole_length(self) -> Option<usize> {
        Some((self.prefix >> 56) as usize).filter(|&length| length <= 7)
    }

    /// Adds its name to a packet. A short one is in the key, which saves a look at `names` in no order.
    #[inline]
    fn put(self, names: &Names, packet: &mut Packet) {
        let Some(length) = self.whole_length() else { return put(packet, names.get(self.index)) };
        packet.ids.push(length as u32);
        packet.bytes.extend_from_slice(&{ self.prefix }.to_be_bytes()[1..][..length]);
    }
}

fn keys(names: &Names) -> Vec<Key> {
    let prefix = |name: &str| match u8::try_from(name.len()) {
        Ok(length) if length < u8::MAX => {
            let start = name.bytes().take(7).zip((0..7).rev());
            start.fold(u64::from(length) << 56, |key, (byte, place)| key | u64::from(byte) << (8 * place))
        }
        _ => u64::MAX,
    };
    names.iter().zip(0..).map(|(name, index)| Key { prefix: prefix(name), index }).collect()
}

#[inline]
fn compare(names: &Names, a: &Key, b: &Key) -> Ordering {
    let is_whole = a.whole_length().is_some();
    let by_name =
        || if is_whole { Ordering::Equal } else { names::order(names.get(a.index), names.get(b.index)) };
    { a.prefix }.cmp(&{ b.prefix }).then_with(by_name)
}

/// The distinct names in order, and the place of each given one among them. `runs` is a few sorted runs.
fn merge(runs: &Names) -> (Names, Vec<u32>) {
    let mut order = keys(runs);
    order.sort_by(|a, b| compare(runs, a, b));
    let (mut distinct, mut ranks) = (Names::default(), vec![0; runs.len()]);
    for same in order.chunk_by(|a, b| compare(runs, a, b).is_eq()) {
        for key in same {
            ranks[key.index as usize] = distinct.len() as u32;
        }
        distinct.push(runs.get(same[0].index));
    }
    (distinct, ranks)
}

#[inline]
fn put(packet: &mut Packet, name: &str) {
    packet.ids.push(name.len() as u32);
    packet.bytes.extend_from_slice(name.as_bytes());
}

fn pack<'a>(names: impl Iterator<Item = &'a str>) -> Packet {
    let mut packet = Packet::default();
    for name in names {
        put(&mut packet, name);
    }
    packet
}

fn unpack(packets: &[Packet]) -> Result<Names> {
    let garbled = || Error::Cluster("a list of names between workers is malformed".into());
    let count = packets.iter().map(|packet| packet.ids.len()).sum();
    let mut names = Names::with_capacity(count, packets.iter().map(|packet| packet.bytes.len()).sum());
    for packet in packets {
        let mut text = std::str::from_utf8(&packet.bytes).map_err(|_| garbled())?;
        for &length in &packet.ids {
            let name;
            (name, text) = text.split_at_checked(length as usize).ok_or_else(garbled)?;
            names.push(name);
        }
    }
    Ok(names)
}
