//! Turns a stream of names into a stream of small numbers.
//!
//! The table outgrows the caches, so names wait in a batch whose slots are all fetched before the first
//! is needed. A name of up to eight bytes is its own key, and is found without a look at any text.
//! Most data sets number their vertices, and a [numeral](crate::text::numerals) is an index into a far smaller array instead.
//! Where the order of the names is free, numerals are not looked up at all until another name comes.

use std::hash::{BuildHasher, RandomState};
use std::hint::black_box;
use std::mem::take;

use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::name::Name;
use crate::id_set::IdSet;
use crate::limits::{MAX_IDS, MAX_NAME};
use crate::names::Names;
use crate::text::numerals;

const BATCH: usize = 128;
/// So many entries of one name cost less than waiting for its look-up.
const FEW: usize = 8;
const PACKED: usize = 8;
/// Numerals are ranked in a bitmap if that takes at most so many bits for each entry.
const BITS_AN_ENTRY: usize = 32;
const NO_NUMBER: u32 = u32::MAX;
/// The `len` of a waiting name that is known only by its number.
const UNSPELT: u32 = u32::MAX;

/// A name as the table knows it.
#[derive(Clone, Copy, Default)]
struct Slot {
    /// The name's bytes if they fit, else their hash.
    key: u64,
    len: u32,
    /// The name's number plus one, so that 0 marks a free slot. While it waits, its [`numeral`].
    tag: u32,
}

/// A column of names, held as its distinct names and a number for each entry.
pub(super) struct Interner {
    /// Open addressing with linear probing; the length is a power of two.
    slots: Vec<Slot>,
    /// How many slots are taken.
    hashed: usize,
    /// The tag of each plain number below its length. It grows only as far as the entries justify.
    by_number: Vec<u32>,
    /// The highest plain number that `by_number` had no room for.
    highest: usize,
    /// Differs from run to run, so that no file can be made to collide. No result depends on it.
    seed: u64,
    names: Names,
    ids: Vec<u32>,
    /// Whether `ids` has the values of numerals in place of their numbers, and all else is empty.
    has_values: bool,
    waiting: Vec<Slot>,
    /// The waiting names that are too long to pack.
    waiting_text: String,
    problem: Option<String>,
}

impl Default for Interner {
    fn default() -> Self {
        Interner {
            slots: vec![Slot::default(); 8 * BATCH],
            hashed: 0,
            by_number: Vec::new(),
            highest: 0,
            seed: RandomState::new().hash_one(0u8),
            names: Names::default(),
            ids: Vec::new(),
            has_values: false,
            waiting: Vec::with_capacity(BATCH),
            waiting_text: String::new(),
            problem: None,
        }
    }
}

impl Interner {
    /// An interner that may number the names in any order, unless it is asked for a number.
    pub(super) fn of_any_order() -> Interner {
        Interner { has_values: true, ..Interner::default() }
    }

    /// The entries so far, if they are held as the values of numerals. More may be added.
    pub(super) fn values(&mut self) -> Option<&mut Vec<u32>> {
        self.has_values.then_some(&mut self.ids)
    }

    /// The number of entries.
    #[inline]
    pub(super) fn len(&self) -> usize {
        self.ids.len() + self.waiting.len()
    }

    /// Makes room for so many more entries.
    pub(super) fn reserve(&mut self, entries: usize) {
        self.ids.reserve(entries);
    }

    /// Adds an entry. A name past a limit is reported by [`Interner::check`].
    #[inline]
    pub(super) fn push(&mut self, name: &str) {
        let key = if name.len() <= PACKED { pack(name.as_bytes()) } else { self.hold(name) };
        let tag = numeral(key, name.len());
        if self.has_values {
            if tag != NO_NUMBER {
                return self.ids.push(tag);
            }
            self.look_values_up();
        }
        self.wait(Slot { key, len: if name.len() > MAX_NAME { 0 } else { name.len() as u32 }, tag });
    }

    /// Adds an entry. An integer is spelt out only if it is new or large.
    #[inline]
    pub(super) fn push_name(&mut self, name: &Name) {
        match *name {
            Name::Integer(value) if (0..numerals::LIMIT.into()).contains(&value) => {
                self.push_value(value as u32)
            }
            _ => self.push(name.spell(&mut itoa::Buffer::new())),
        }
    }

    /// Adds an entry of a numeral.
    #[inline]
    fn push_value(&mut self, value: u32) {
        if self.has_values {
            self.ids.push(value);
        } else if (value as usize) < self.by_number.len() {
            self.wait(Slot { key: 0, len: UNSPELT, tag: value });
        } else {
            self.push(itoa::Buffer::new().format(value));
        }
    }

    #[inline]
    fn wait(&mut self, name: Slot) {
        self.waiting.push(name);
        if self.waiting.len() == BATCH {
            self.flush();
        }
    }

    /// Gives numbers to the numerals that were held as values.
    #[cold]
    fn look_values_up(&mut self) {
        self.has_values = false;
        // It may already have the name that has ended the numerals.
        let held = take(&mut self.waiting_text);
        let room = Vec::with_capacity(self.ids.capacity());
        for value in std::mem::replace(&mut self.ids, room) {
            self.push_value(value);
        }
        self.waiting_text = held;
    }

    /// Adds entries of one name until there are `len`. It is known even if it gets none.
    #[inline]
    pub(super) fn push_until(&mut self, name: &str, len: usize) {
        if (1..=FEW).contains(&(len - self.len())) {
            while self.len() < len {
                self.push(name);
            }
        } else {
            self.fill(name, len);
        }
    }

    /// Adds an entry of a declared name.
    #[inline]
    pub(super) fn push_declared(&mut self, number: u32) {
        if self.has_values || !self.waiting.is_empty() {
            self.flush();
        }
        self.ids.push(number);
    }

    /// [`Interner::push_until`] that waits for the look-up, and returns the name's number.
    pub(super) fn fill(&mut self, name: &str, len: usize) -> u32 {
        let number = self.declare(name);
        self.ids.resize(len, number);
        number
    }

    /// Drops the entries from `len` on. Their names stay known.
    pub(super) fn truncate(&mut self, len: usize) {
        self.flush();
        self.ids.truncate(len);
    }

    /// Makes a name known without adding an entry, and returns its number.
    pub(super) fn declare(&mut self, name: &str) -> u32 {
        self.push(name);
        self.flush();
        self.ids.pop().expect("a name was just pushed")
    }

    /// [`Interner::declare`] for many names, whose look-ups then overlap.
    pub(super) fn declare_all(&mut self, names: &mut dyn Iterator<Item = &str>) -> Vec<u32> {
        let entries = self.len();
        for name in names {
            self.push(name);
        }
        self.flush();
        self.ids.split_off(entries)
    }

    /// The number of distinct names.
    pub(super) fn distinct(&mut self) -> usize {
        self.flush();
        self.names.len()
    }

    /// Whether all names so far are within the limits.
    #[inline]
    pub(super) fn check(&self) -> Result<(), &str> {
        self.problem.as_deref().map_or(Ok(()), Err)
    }

    /// The distinct names, and each entry's place among them. They are in order of first appearance, unless it is free.
    pub(super) fn finish(mut self) -> (Names, Vec<u32>) {
        let bound =
            self.values().and_then(|values| values.iter().copied().max()).map(|last| last as usize + 1);
        if let Some(bound) = bound.filter(|&bound| bound <= BITS_AN_ENTRY * self.ids.len()) {
            let distinct = IdSet::new(bound, self.ids.iter().copied());
            distinct.replace_all(&mut self.ids, |rank| rank);
            for value in distinct.to_vec() {
                self.names.push(itoa::Buffer::new().format(value));
            }
            return (self.names, self.ids);
        }
        self.flush();
        (self.names, self.ids)
    }

    fn hold(&mut self, name: &str) -> u64 {
        if name.len() > MAX_NAME {
            let start: String = name.chars().take(20).collect();
            self.problem = Some(format!(
                "the name that starts {start:?} is longer than the limit of {} KiB; \
                 if it is many names, give `separator`",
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
        if self.has_values {
            self.look_values_up();
        }
        if (self.hashed + BATCH) * 4 > self.slots.len() * 3 {
            self.grow();
        }
        if self.highest >= self.by_number.len() && self.by_number.len() <= 2 * self.len() {
            self.grow_numbers();
        }
        if self.names.len() as u64 > MAX_IDS {
            self.problem = Some(format!("there are more than the limit of {MAX_IDS} distinct names"));
        }
        let (waiting, text) = (take(&mut self.waiting), take(&mut self.waiting_text));
        // These loads do not depend on each other, so their cache misses overlap.
        black_box(waiting.iter().fold(0, |sum, name| {
            sum ^ self
                .by_number
                .get(name.tag as usize)
                .unwrap_or_else(|| &self.slots[self.home(name.key)].tag)
        }));
        let mut held = text.as_str();
        for name in &waiting {
            let tag = match self.by_number.get(name.tag as usize) {
                Some(0) => {
                    self.by_number[name.tag as usize] = self.add(name, "");
                    self.by_number[name.tag as usize]
                }
                Some(&tag) => tag,
                None => {
                    let long;
                    (long, held) =
                        held.split_at(if name.len as usize > PACKED { name.len as usize } else { 0 });
                    self.find(name, long)
                }
            };
            self.ids.push(tag - 1);
        }
        (self.waiting, self.waiting_text) = (waiting, text);
        self.waiting.clear();
        self.waiting_text.clear();
    }

    /// A name's tag, from the table. `long` is its text, or empty if that is packed in its key.
    #[inline]
    fn find(&mut self, name: &Slot, long: &str) -> u32 {
        if name.tag != NO_NUMBER {
            self.highest = self.highest.max(name.tag as usize);
        }
        let mut at = self.home(name.key);
        loop {
            let slot = self.slots[at];
            if slot.tag == 0 {
                self.slots[at] = Slot { tag: self.add(name, long), ..*name };
                self.hashed += 1;
                return self.slots[at].tag;
            }
            if (slot.key, slot.len) == (name.key, name.len)
                && (long.is_empty() || self.names.get(slot.tag - 1) == long)
            {
                return slot.tag;
            }
            at = (at + 1) & (self.slots.len() - 1);
        }
    }

    /// Stores a new name, and returns its tag.
    #[inline]
    fn add(&mut self, name: &Slot, long: &str) -> u32 {
        match name.key.to_le_bytes().get(..name.len as usize) {
            Some(short) => self.names.push(str::from_utf8(short).expect("packed from a string")),
            None if name.len == UNSPELT => self.names.push(itoa::Buffer::new().format(name.tag)),
            None => self.names.push(long),
        }
        self.names.len() as u32
    }

    /// Makes `by_number` at least twice as long, and copies to it what the table has of the new range.
    fn grow_numbers(&mut self) {
        let length = (self.highest + 1).min(2 * self.len() + 1).next_power_of_two();
        self.by_number.resize(length, 0);
        for slot in self.slots.iter().filter(|slot| slot.tag != 0) {
            if let Some(tag) = self.by_number.get_mut(numeral(slot.key, slot.len as usize) as usize) {
                *tag = slot.tag;
            }
        }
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

/// The value of the name that has this key and length if it is a numeral, and else `NO_NUMBER`.
#[inline]
fn numeral(key: u64, len: usize) -> u32 {
    numerals::value(key, len).unwrap_or(NO_NUMBER)
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::Interner;

    proptest! {
        #![proptest_config(ProptestConfig { cases: 32, rng_seed: RngSeed::Fixed(6), ..Default::default() })]
        #[test]
        fn entries_spell_what_was_pushed_and_names_are_distinct(
            numerals in prop_oneof![
                prop::collection::vec("0|[1-9][0-9]{0,2}", 0..1000),
                prop::collection::vec("[1-9][0-9]{0,7}", 0..300),
            ],
            others in prop_oneof![
                Just(Vec::new()),
                prop::collection::vec("[07\u{0}é]{0,10}|[0-9/:]{1,4}|[019]{1,9}", 0..3000),
            ],
        ) {
            let pushed = [numerals, others].concat();
            for mut interner in [Interner::default(), Interner::of_any_order()] {
                pushed.iter().for_each(|name| interner.push(name));
                let (names, ids) = interner.finish();
                prop_assert_eq!(ids.iter().map(|&id| names.get(id)).collect::<Vec<_>>(), pushed.clone());
                prop_assert_eq!(names.len(), pushed.iter().collect::<HashSet<_>>().len());
            }
        }
    }

    #[test]
    fn a_long_name_after_many_numerals_keeps_its_text() {
        let mut interner = Interner::of_any_order();
        (0..1000).for_each(|value| interner.push(&value.to_string()));
        interner.push("longer than a word");
        let (names, ids) = interner.finish();
        assert_eq!([names.get(ids[999]), names.get(ids[1000])], ["999", "longer than a word"]);
    }
}
