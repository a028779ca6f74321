//! Candidate junctions: sets of s vertices that many hyperedges hold.
//!
//! The junctions that a level stores will not do, since wide hyperedges are in none of them. So each hyperedge of
//! a sample proposes sets of its own vertices, adding at every step the vertex that keeps most of the sample. Any
//! s vertices make a true junction, so a poor sample costs accuracy and never correctness.
//!
//! Proposing takes time in proportion to the square of the sample, over 64. Finding the members is one pass over
//! the incidences, and for each set s instructions for every 64 hyperedges.

use std::cmp::Reverse;

use hashbrown::{HashMap, HashSet};

use super::contents::Contents;
use super::regions::Regions;
use crate::bits::ones;
use crate::cluster::Packet;
use crate::engine::id_set::IdSet;
use crate::engine::ids::Member;
use crate::engine::mesh::Mesh;
use crate::engine::records;
use crate::error::Result;
use crate::ids::Hyperedge;
use crate::rows::Rows;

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
    rows.iter()
        .map(|rows| mesh.check().map(|()| popular_sets(rows, regions.level.s as usize, count)))
        .collect()
}

/// The `count` proposals of `rows` that most rows hold. No two are held by the same rows.
fn popular_sets(rows: &Rows, s: usize, count: usize) -> Rows {
    let holders = Holders::new(rows);
    let mut seen = HashSet::new();
    let mut sets = Vec::new();
    for places in holders.popular.iter() {
        for first in (0..PROPOSALS).take_while(|first| first + s <= places.len()) {
            let (set, held_by) = holders.grow(&places[first..], s);
            let support: u32 = held_by.iter().map(|word| word.count_ones()).sum();
            if support >= 2 && seen.insert(held_by) {
                sets.push((Reverse(support), set));
            }
        }
    }
    sets.sort_unstable();
    sets.into_iter().take(count).map(|(_, set)| set).collect()
}

/// Which rows of a sample hold each vertex.
struct Holders {
    /// In the order in which the rows list them. A *place* is an index into this.
    vertices: Vec<u32>,
    /// For each row, the places of its [`POPULAR_VERTICES`] that another row holds too, the most popular first.
    popular: Rows,
    /// For each place, `words` words with a bit for each row.
    bits: Vec<u64>,
    words: usize,
}

impl Holders {
    fn new(rows: &Rows) -> Holders {
        let words = rows.len().div_ceil(64);
        let mut holders = Holders { vertices: Vec::new(), popular: Rows::default(), bits: Vec::new(), words };
        let mut place_of = HashMap::new();
        let mut counts = Vec::new();
        let mut places = rows.clone();
        for entry in places.ids_mut() {
            let place = *place_of.entry(*entry).or_insert(counts.len() as u32);
            if place as usize == counts.len() {
                holders.vertices.push(*entry);
                counts.push(0u32);
            }
            counts[place as usize] += 1;
            *entry = place;
        }

        holders.bits = vec![0; counts.len() * words];
        let mut keys: Vec<u64> = Vec::new();
        for (row, places) in places.iter().enumerate() {
            keys.clear();
            for &place in places.iter().filter(|&&place| counts[place as usize] >= 2) {
                holders.bits[place as usize * words + row / 64] |= 1 << (row % 64);
                keys.push(u64::from(!counts[place as usize]) << 32 | u64::from(place));
            }
            if keys.len() > POPULAR_VERTICES {
                keys.select_nth_unstable(POPULAR_VERTICES);
                keys.truncate(POPULAR_VERTICES);
            }
            keys.sort_unstable();
            holders.popular.push(keys.iter().map(|&key| key as u32));
        }
        holders
    }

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
    let mut holders = vec![[0u64; BLOCK_WORDS]; vertices.len()];
    let blocks = regions.level.hyperedges.values().chunks(64 * BLOCK_WORDS);
    for (block, first) in blocks.zip((0u32..).step_by(64 * BLOCK_WORDS)) {
        mesh.check()?;
        holders.fill([0; BLOCK_WORDS]);
        for (at, &hyperedge) in block.iter().enumerate() {
            for &vertex in contents.of(hyperedge).iter().filter(|&&vertex| vertices.contains(vertex)) {
                holders[vertices.rank(vertex) as usize][at / 64] |= 1 << (at % 64);
            }
        }
        for (set, members) in sets.iter().zip(&mut members) {
            let mut all = [u64::MAX; BLOCK_WORDS];
            for &vertex in set {
                for (word, other) in all.iter_mut().zip(&holders[vertices.rank(vertex) as usize]) {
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
        assert_eq!(popular_sets(&Rows::from_iter(rows), 2, 10), Rows::from_iter([vec![1, 2], vec![6, 7]]));
    }
}
