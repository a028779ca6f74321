//! The shapes whose hyperedges take more than a formula. Each function fills in one hyperedge.

use std::collections::BTreeSet;

use super::random::Random;

/// The users of one topic of a forum.
const TOPIC: u64 = 500;
/// The tastes among which the items of ratings are divided.
const TASTES: u64 = 20;
/// The items of about equal popularity at the top.
const HITS: u64 = 30;
/// The documents of one topic, and its words.
const DOCUMENTS_A_TOPIC: u64 = 200;
const WORDS_A_TOPIC: u64 = 1000;
/// The most common words, which no document keeps.
const STOP_WORDS: u64 = 100;
/// The reads that cover each place of a genome.
const COVERAGE: u64 = 30;
/// The percentage of a grid's streets that exist.
const STREETS_BUILT: u64 = 65;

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

/// The words of one of so many `documents`: from 50 to 200 picks, every other one from its topic.
pub(super) fn document(random: &mut Random, documents: u64, words: u64, document: &mut BTreeSet<u64>) {
    let topic = random.below(documents.div_ceil(DOCUMENTS_A_TOPIC));
    for _ in 0..25 + random.below(75) {
        document.insert(random.zipf(words, STOP_WORDS));
        // A topic's words lie scattered over the language.
        let place = topic * WORDS_A_TOPIC + random.zipf(WORDS_A_TOPIC, 3);
        document.insert(Random::new(place).below(words));
    }
}

/// The k-mers of the read with this `number`. In seven of ten, an error turns a sixth of them into ones that no other has.
pub(super) fn read(random: &mut Random, number: u64, reads: u64, length: u64) -> impl Iterator<Item = u64> {
    let places = (reads * length).div_ceil(COVERAGE);
    let start = random.below(places);
    let first_wrong = random.below(length - length / 6);
    let wrong = first_wrong..first_wrong + if random.below(10) < 7 { length / 6 } else { 0 };
    let own = places + (number + 1) * length;
    (0..length).map(move |at| at + if wrong.contains(&at) { own } else { start })
}

/// The streets of a grid, row after row. It is about square once so many have been taken as it was made for.
pub(super) struct Streets {
    side: u64,
    /// Each crossing has two: one to the east, and one to the south.
    considered: u64,
}

impl Streets {
    pub(super) fn new(streets: u64) -> Self {
        Streets { side: (streets * 50 / STREETS_BUILT).isqrt().max(2), considered: 0 }
    }

    /// The crossings at the ends of the next street.
    pub(super) fn next(&mut self, random: &mut Random) -> [u64; 2] {
        loop {
            let (crossing, goes_east) = (self.considered / 2, self.considered.is_multiple_of(2));
            self.considered += 1;
            let leaves_grid = goes_east && (crossing + 1).is_multiple_of(self.side);
            if !leaves_grid && random.below(100) < STREETS_BUILT {
                return [crossing, crossing + if goes_east { 1 } else { self.side }];
            }
        }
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
