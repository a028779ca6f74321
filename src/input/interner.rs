//! Turns a stream of names into a stream of small numbers.
//!
//! The table outgrows the caches, so names wait in a batch whose slots are all fetched before the first
//! is needed. A name of up to eight bytes is its own key, and is found without a look at any text.

use std::hash::{BuildHasher, RandomState};
use std::hint::black_box;

use xxhash_rust::xxh3::xxh3_64_with_seed;

use crate::limits::{MAX_IDS, MAX_NAME};
use crate::names::Names;

const BATCH: usize = 128;
const PACKED: usize = 8;

/// A name as the table knows it.
#[derive(Clone, Copy, Default)]
struct Slot {
    /// The name's bytes if they fit, else their hash.
    key: u64,
    len: u32,
    /// The name's number plus one, so that 0 marks a free slot.
    tag: u32,
}

/// A column of names, held as its distinct names and a number for each entry.
pub(super) struct Interner {
    /// Open addressing with linear probing; the length is a power of two.
    slots: Vec<Slot>,
    /// Differs from run to run, so that no file can be made to collide. No result depends on it.
    seed: u64,
    names: Names,
    ids: Vec<u32>,
    waiting: Vec<Slot>,
    /// The waiting names that are too long to pack.
    waiting_text: String,
    problem: Option<String>,
}

impl Default for Interner {
    fn default() -> Self {
        Interner {
            slots: vec![Slot::default(); 8 * BATCH],
            seed: RandomState::new().hash_one(0u8),
            names: Names::default(),
            ids: Vec::new(),
            waiting: Vec::with_capacity(BATCH),
            waiting_text: String::new(),
            problem: None,
        }
    }
}

impl Interner {
    /// The number of entries.
    #[inline]
    pub(super) fn len(&self) -> usize {
        self.ids.len() + self.waiting.len()
    }

    /// Adds an entry. A name past a limit is reported by [`Interner::check`].
    #[inline]
    pub(super) fn push(&mut self, name: &str) {
        let key = if name.len() <= PACKED { pack(name.as_bytes()) } else { self.hold(name) };
        self.waiting.push(Slot {
            key,
            len: if name.len() > MAX_NAME { 0 } else { name.len() as u32 },
            tag: 0,
        });
        if self.waiting.len() == BATCH {
            self.flush();
        }
    }

    /// Makes a name known without adding an entry, and returns its number.
    pub(super) fn declare(&mut self, name: &str) -> u32 {
        self.push(name);
        self.flush();
        self.ids.pop().expect("a name was just pushed")
    }

    /// Whether all names so far are within the limits.
    #[inline]
    pub(super) fn check(&self) -> Result<(), &str> {
        self.problem.as_deref().map_or(Ok(()), Err)
    }

    /// The distinct names in order of first appearance, and each entry's place among them.
    pub(super) fn finish(mut self) -> (Names, Vec<u32>) {
        self.flush();
        (self.names, self.ids)
    }

    fn hold(&mut self, name: &str) -> u64 {
        if name.len() > MAX_NAME {
            let start: String = name.chars().take(20).collect();
            self.problem = Some(format!(
                "the name that starts {start:?} is longer than the limit of {} KiB; \
                 if it is many names, give --separator",
                MAX_NAME >> 10
            ));
            return 0;
        }
        self.waiting_text.push_str(name);
        xxh3_64_with_seed(name.as_bytes(), self.seed)
    }

    #[inline]
    fn home(&self, key: u64) -> usize {
        let wide = u128::from(key ^ self.seed) * 0x9e37_79b9_7f4a_7c15;
        let mixed = ((wide >> 64) as u64 ^ wide as u64).wrapping_mul(0xd6e8_feb8_6659_fd93);
        (mixed >> (64 - self.slots.len().trailing_zeros())) as usize
    }

    #[inline(never)]
    fn flush(&mut self) {
        if (self.names.len() + BATCH) * 4 > self.slots.len() * 3 {
            self.grow();
        }
        if self.names.len() as u64 > MAX_IDS {
            self.problem = Some(format!("there are more than the limit of {MAX_IDS} distinct names"));
        }
        // These loads do not depend on each other, so their cache misses overlap.
        black_box(self.waiting.iter().fold(0, |sum, name| sum ^ self.slots[self.home(name.key)].tag));
        let mask = self.slots.len() - 1;
        let mut held = self.waiting_text.as_str();
        for name in &self.waiting {
            let len = name.len as usize;
            let long;
            (long, held) = held.split_at(if len > PACKED { len } else { 0 });
            let mut at = self.home(name.key);
            let tag = loop {
                let slot = self.slots[at];
                if slot.tag == 0 {
                    let bytes = name.key.to_le_bytes();
                    let short = || str::from_utf8(&bytes[..len]).expect("packed from a string");
                    self.names.push(if len > PACKED { long } else { short() });
                    self.slots[at] = Slot { tag: self.names.len() as u32, ..*name };
                    break self.slots[at].tag;
                }
                if (slot.key, slot.len) == (name.key, name.len)
                    && (len <= PACKED || self.names.get(slot.tag - 1) == long)
                {
                    break slot.tag;
                }
                at = (at + 1) & mask;
            };
            self.ids.push(tag - 1);
        }
        self.waiting.clear();
        self.waiting_text.clear();
    }

    /// Doubles the table. Homes are the hash's top bits, so this writes the new table front to back.
    fn grow(&mut self) {
        let doubled = vec![Slot::default(); 2 * self.slots.len()];
        let mask = doubled.len() - 1;
        for slot in std::mem::replace(&mut self.slots, doubled).into_iter().filter(|slot| slot.tag != 0) {
            let mut at = self.home(slot.key);
            while self.slots[at].tag != 0 {
                at = (at + 1) & mask;
            }
            self.slots[at] = slot;
        }
    }
}

/// Up to eight bytes as a little-endian number, from loads that may overlap.
#[inline]
fn pack(bytes: &[u8]) -> u64 {
    let len = bytes.len();
    match (bytes.first_chunk(), bytes.last_chunk()) {
        (Some(&first), Some(&last)) => {
            u64::from(u32::from_le_bytes(first)) | u64::from(u32::from_le_bytes(last)) << (8 * (len - 4))
        }
        _ => bytes.iter().rev().fold(0, |key, &byte| key << 8 | u64::from(byte)),
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use proptest::prelude::*;

    use super::Interner;

    proptest! {
        #![proptest_config(crate::input::tests::seeded(32))]
        #[test]
        fn entries_spell_what_was_pushed_and_names_are_distinct(
            pushed in prop::collection::vec("[07\u{0}é]{0,10}", 0..3000)
        ) {
            let mut interner = Interner::default();
            pushed.iter().for_each(|name| interner.push(name));
            let (names, ids) = interner.finish();
            prop_assert_eq!(ids.iter().map(|&id| names.get(id)).collect::<Vec<_>>(), pushed.clone());
            prop_assert_eq!(names.len(), pushed.iter().collect::<HashSet<_>>().len());
        }
    }
}
