//! Candidate junctions: sets of s vertices that many hyperedges hold.
//!
//! The junctions that a level stores will not do, since wide hyperedges are in none of them. So each hyperedge of
//! a sample proposes sets of its own vertices, adding at every step the vertex that keeps most of the sample. Any
//! s vertices make a true junction, so a poor sample costs accuracy and never correctness.
//!
//! Proposing takes time in proportion to the square of the sample, over 64. Finding the members is one pass over
//! the incidences, and for each set s instructions for every 64 hyperedges.

use hashbrown::{HashMap, HashSet};
use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::contents::Contents;
use crate::base::bits::ones;
use crate::base::error::Result;
use crate::base::id_set::IdSet;
use crate::base::ids::Hyperedge;
use crate::base::rows::Rows;
use crate::build::cluster::Packet;
use crate::build::engine::ids::Member;
use crate::build::engine::mesh::Mesh;
use crate::build::engine::records;
use crate::build::regions::Regions;

/// The most vertices of a sampled hyperedge that are sent to all workers.
const SENT_VERTICES: usize = 1024;
/// A hyperedge proposes sets from so many of its most popular vertices.
const POPULAR_VERTICES: usize = 24;
/// The sets that each hyperedge proposes. Each leaves out the first vertex of the one before.
const PROPOSALS: usize = 2;
/// Members are found for so many words of hyperedges at a time.
const BLOCK_WORDS: usize = 64;

/// For each region, up to `count` sets of s vertices that the hyperedges of its sample share.
pub(super) fn propose(
    mesh: &mut Mesh,
    regions: &Regions,
    contents: &Contents,
    samples: &[Vec<Hyperedge>],
    count: usize,
) -> Result<Vec<Rows>> {
    let mut own = Packet::default();
    for (sample, region) in samples.iter().zip(0..) {
        for &hyperedge in sample.iter().filter(|&&hyperedge| regions.level.member(hyperedge).is_some()) {
            let vertices = contents.of(hyperedge);
            records::put(&mut own.ids, [region], &vertices[..vertices.len().min(SENT_VERTICES)]);
        }
    }
    // Samples rise, and so do the ids of the workers, so the rows come in one order on any number of them.
    let mut rows = vec![Rows::default(); samples.len()];
    for packet in mesh.broadcast(own)? {
        for ([region], vertices) in records::all(&packet.ids) {
            rows[region as usize].push(vertices.iter().copied());
        }
    }

    // The workers share the proposing.
    let mut own = Packet::default();
    for (rows, region) in rows.iter().zip(0..) {
        mesh.check()?;
        let turns = (mesh.me()..rows.len()).step_by(mesh.peers());
        for Proposal { turn, support, held_by, set } in proposals(rows, regions.level.s as usize, turns) {
            records::put(&mut own.ids, [region, turn, support], &set);
            own.words.push(held_by);
        }
    }
    let mut all = vec![Vec::new(); samples.len()];
    for packet in mesh.broadcast(own)? {
        for (([region, turn, support], set), &held_by) in records::all(&packet.ids).zip(&packet.words) {
            all[region as usize].push(Proposal { turn, support, held_by, set: set.to_vec() });
        }
    }
    Ok(all.into_iter().map(|proposals| most_held(proposals, count)).collect())
}

/// A set of vertices that two or more rows of a sample hold.
#[derive(Clone)]
struct Proposal {
    /// The row that proposed it.
    turn: u32,
    /// How many rows hold it, and a hash of which.
    support: u32,
    held_by: u64,
    set: Vec<u32>,
}

/// The sets of `s` vertices that the rows at these `turns` propose. No two are held by the same rows.
fn proposals(rows: &Rows, s: usize, turns: impl Iterator<Item = usize>) -> Vec<Proposal> {
    let index = SampleIndex::new(rows);
    let mut seen = HashSet::new();
    let mut proposals = Vec::new();
    for turn in turns.map(|turn| turn as u32) {
        let places = index.popular.row(turn);
        for first in (0..PROPOSALS).take_while(|first| first + s <= places.len()) {
            let (set, rows) = index.grow(&places[first..], s);
            let support: u32 = rows.iter().map(|word| word.count_ones()).sum();
            let held_by = rows.iter().fold(0, |hash, word| xxh3_64_with_seed(&word.to_le_bytes(), hash));
            if support >= 2 && seen.insert(held_by) {
                proposals.push(Proposal { turn, support, held_by, set });
            }
        }
    }
    proposals
}

/// The `count` sets that most rows hold. Of several that the same rows hold, the first to be proposed stands for all.
fn most_held(mut proposals: Vec<Proposal>, count: usize) -> Rows {
    proposals.sort_by_key(|proposal| proposal.turn);
    let mut seen = HashSet::new();
    proposals.retain(|proposal| seen.insert(proposal.held_by));
    proposals.sort_by(|a, b| b.support.cmp(&a.support).then_with(|| a.set.cmp(&b.set)));
    proposals.into_iter().take(count).map(|proposal| proposal.set).collect()
}

/// Which rows of a sample hold each vertex.
struct SampleIndex {
    /// In the order in which the rows list them. A *place* is an index into this.
    vertices: Vec<u32>,
    /// For each row, the places of its [`POPULAR_VERTICES`] that another row holds too, the most popular first.
    popular: Rows,
    /// For each place, `words` words with a bit for each row.
    bits: Vec<u64>,
    words: usize,
}

impl SampleIndex {
    fn new(rows: &Rows) -> SampleIndex {
        let words = rows.len().div_ceil(64);
        let mut index =
            SampleIndex { vertices: Vec::new(), popular: Rows::default(), bits: Vec::new(), words };
        let mut place_of = HashMap::new();
        let mut counts = Vec::new();
        let mut places = rows.clone();
        for entry in places.ids_mut() {
            let place = *place_of.entry(*entry).or_insert(counts.len() as u32);
            if place as usize == counts.len() {
                index.vertices.push(*entry);
                counts.push(0u32);
            }
            counts[place as usize] += 1;
            *entry = place;
        }

        index.bits = vec![0; counts.len() * words];
        let mut keys: Vec<u64> = Vec::new();
        for (row, places) in places.iter().enumerate() {
            keys.clear();
            for &place in places.iter().filter(|&&place| counts[place as usize] >= 2) {
                index.bits[place as usize * words + row / 64] |= 1 << (row % 64);
                keys.push(u64::from(!counts[place as usize]) << 32 | u64::from(place));
            }
            if keys.len() > POPULAR_VERTICES {
                keys.select_nth_unstable(POPULAR_VERTICES);
                keys.truncate(POPULAR_VERTICES);
            }
            keys.sort_unstable();
            index.popular.push(keys.iter().map(|&key| key as u32));
        }
        index
    }

    #[inline]
    fn of(&self, place: u32) -> &[u64] {
        &self.bits[place as usize * self.words..][..self.words]
    }

    /// Grows a set of `s` vertices from the first of `places`. Returns it, and the rows that hold it.
    fn grow(&self, places: &[u32], s: usize) -> (Vec<u32>, Vec<u64>) {
        let mut set = vec![self.vertices[places[0] as usize]];
        let mut held_by = self.of(places[0]).to_vec();
        let mut others = places[1..].to_vec();
        while set.len() < s {
            let kept = |at: &usize| -> u32 {
                self.of(others[*at]).iter().zip(&held_by).map(|(a, b)| (a & b).count_ones()).sum()
            };
            let best = (0..others.len()).rev().max_by_key(kept).expect("there are at least s places");
            let place = others.remove(best);
            set.push(self.vertices[place as usize]);
            for (word, other) in held_by.iter_mut().zip(self.of(place)) {
                *word &= other;
            }
        }
        set.sort_unstable();
        (set, held_by)
    }
}

/// This worker's members that hold all vertices of each set.
pub(super) fn members(
    mesh: &Mesh,
    regions: &Regions,
    contents: &Contents,
    sets: &Rows,
) -> Result<Vec<Vec<Member>>> {
    let vertices = IdSet::new(contents.vertices.count() as usize, sets.ids().iter().copied());
    let mut members = vec![Vec::new(); sets.len()];
    let mut index = vec![[0u64; BLOCK_WORDS]; vertices.len()];
    let blocks = regions.level.hyperedges.values().chunks(64 * BLOCK_WORDS);
    for (block, first) in blocks.zip((0u32..).step_by(64 * BLOCK_WORDS)) {
        mesh.check()?;
        index.fill([0; BLOCK_WORDS]);
        for (at, &hyperedge) in block.iter().enumerate() {
            for &vertex in contents.of(hyperedge).iter().filter(|&&vertex| vertices.contains(vertex)) {
                index[vertices.rank(vertex) as usize][at / 64] |= 1 << (at % 64);
            }
        }
        for (set, members) in sets.iter().zip(&mut members) {
            let mut all = [u64::MAX; BLOCK_WORDS];
            for &vertex in set {
                for (word, other) in all.iter_mut().zip(&index[vertices.rank(vertex) as usize]) {
                    *word &= other;
                }
            }
            for (word, first) in all.into_iter().zip((first..).step_by(64)) {
                members.extend(ones(word).map(|bit| Member(first + bit)));
            }
        }
    }
    Ok(members)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_sets_that_most_rows_hold_come_first_and_each_junction_once() {
        let rows = [vec![1, 2, 3], vec![1, 2, 4], vec![1, 2, 5], vec![6, 7, 8], vec![6, 7, 8, 9], vec![5, 9]];
        let rows = Rows::from_iter(rows);
        let of_two_workers = [1, 0].map(|first| proposals(&rows, 2, (first..6).step_by(2))).concat();
        assert_eq!(most_held(of_two_workers, 10), Rows::from_iter([vec![1, 2], vec![6, 7]]));
    }
}
