//! The shapes whose hyperedges take more than a formula. Each function fills in one hyperedge.

use std::collections::BTreeSet;

use super::random::Random;

/// The users of one topic of a forum.
const TOPIC: u64 = 500;
/// The tastes among which the items of ratings are divided.
const TASTES: u64 = 20;
/// The items of about equal popularity at the top.
const HITS: u64 = 30;

/// Anyone may ask. Most who answer are the regulars of the asker's topic, and the rest those of the whole
/// forum. Nine threads in ten get an answer, and after each answer two in five get another.
pub(super) fn thread(random: &mut Random, users: u64, thread: &mut BTreeSet<u64>) {
    let asker = random.below(users);
    let topic = asker - asker % TOPIC;
    thread.insert(asker);
    let mut chance = 9;
    while random.below(10) < chance {
        thread.insert(match random.below(3) {
            0 => random.skewed(users),
            _ => topic + random.skewed(TOPIC.min(users - topic)),
        });
        chance = 4;
    }
}

/// What one person rated: from 20 to some thousands of picks, every other one within the person's taste.
pub(super) fn rated(random: &mut Random, items: u64, rated: &mut BTreeSet<u64>) {
    // Doubling at each head of twelve coins gives a bell curve on a logarithmic scale.
    let doublings = random.below(1 << 12).count_ones();
    let picks = 20 + (((16 + random.below(16)) << doublings) / 28).min(4000);
    let taste = random.below(TASTES.min(items));
    for pick in 0..picks {
        rated.insert(match pick % 2 {
            0 => random.zipf(items, HITS),
            _ => taste + TASTES * random.zipf((items - taste).div_ceil(TASTES), HITS),
        });
    }
}

/// `size` of the vertices, or all if there are fewer, with each set as likely as any other: Floyd's method.
pub(super) fn uniform(random: &mut Random, vertices: u64, size: u64, chosen: &mut BTreeSet<u64>) {
    for last in vertices.saturating_sub(size)..vertices {
        if !chosen.insert(random.below(last + 1)) {
            chosen.insert(last);
        }
    }
}

/// The subsets of two fifths of some vertices, in order and round again.
pub(super) struct Subsets {
    vertices: u64,
    current: Vec<u64>,
}

impl Subsets {
    pub(super) fn new(vertices: u64) -> Self {
        Subsets { vertices, current: (0..(vertices * 2).div_ceil(5)).collect() }
    }

    /// Moves on a few places, so that a quarter of all subsets already spans all vertices.
    pub(super) fn next(&mut self) -> &[u64] {
        for _ in 0..4 {
            self.advance();
        }
        &self.current
    }

    fn advance(&mut self) {
        let room = self.vertices - self.current.len() as u64;
        let movable = (0..self.current.len()).rfind(|&at| self.current[at] < room + at as u64);
        let (at, first) = movable.map_or((0, 0), |at| (at, self.current[at] + 1));
        for (vertex, next) in self.current[at..].iter_mut().zip(first..) {
            *vertex = next;
        }
    }
}
