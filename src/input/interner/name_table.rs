//! A hash table that numbers names in the order in which they first come.
//!
//! The table outgrows the caches, so names wait in a batch whose slots are all fetched before the first is needed.
//! A name of up to eight bytes is its own key, and is found without a look at any text.

use std::hash::{BuildHasher, RandomState};
use std::hint::black_box;
use std::mem::take;

use xxhash_rust::xxh3::xxh3_64_with_seed;

use crate::base::limits::{MAX_IDS, MAX_NAME};
use crate::base::names::Names;
use crate::input::text::numerals::pack;

/// How many names wait for their look-up.
const BATCH: usize = 128;
/// The most bytes of a name that is its own key.
const SHORT: usize = 8;

#[derive(Clone, Copy, Default)]
struct Slot {
    /// The bytes of a short name, or the hash of a long one.
    key: u64,
    len: u32,
    /// The name's number plus one. It is 0 in a free slot, and while the name waits.
    occupant: u32,
}

pub(super) struct NameTable {
    /// Open addressing with linear probing. The length is a power of two, and at most three quarters are taken.
    slots: Vec<Slot>,
    /// Differs from run to run, so that no file can be made to collide. No result depends on it.
    seed: u64,
    names: Names,
    waiting: Vec<Slot>,
    /// The long names among those that wait, back to back.
    waiting_text: String,
    problem: Option<String>,
}

impl Default for NameTable {
    fn default() -> Self {
        NameTable {
            slots: vec![Slot::default(); 8 * BATCH],
            seed: RandomState::new().hash_one(0u8),
            names: Names::default(),
            waiting: Vec::with_capacity(BATCH),
            waiting_text: String::new(),
            problem: None,
        }
    }
}

impl NameTable {
    /// Adds the number of `name` to `numbers`, by the next [`NameTable::flush`] at the latest.
    #[inline]
    pub(super) fn look_up(&mut self, name: &str, numbers: &mut Vec<u32>) {
        let name = if name.len() > MAX_NAME { self.refuse(name) } else { name };
        let key = if name.len() <= SHORT {
            pack(name.as_bytes())
        } else {
            self.waiting_text.push_str(name);
            xxh3_64_with_seed(name.as_bytes(), self.seed)
        };
        self.waiting.push(Slot { key, len: name.len() as u32, occupant: 0 });
        if self.waiting.len() == BATCH {
            self.flush(numbers);
        }
    }

    /// How many names wait.
    #[inline]
    pub(super) fn waiting(&self) -> usize {
        self.waiting.len()
    }

    /// Adds the numbers of all names that wait to `numbers`.
    #[inline(never)]
    pub(super) fn flush(&mut self, numbers: &mut Vec<u32>) {
        if (self.names.len() + BATCH) * 4 > self.slots.len() * 3 {
            self.grow();
        }
        if self.names.len() as u64 > MAX_IDS {
            self.problem = Some(format!("there are more than the limit of {MAX_IDS} distinct names"));
        }
        let (mut waiting, mut text) = (take(&mut self.waiting), take(&mut self.waiting_text));
        // These loads do not depend on each other, so their cache misses overlap.
        black_box(waiting.iter().fold(0, |sum, name| sum ^ self.slots[self.home(name.key)].occupant));
        let mut rest = text.as_str();
        for &name in &waiting {
            let len = name.len as usize;
            let (long, after) = rest.split_at(if len > SHORT { len } else { 0 });
            numbers.push(self.number(name, long));
            rest = after;
        }
        waiting.clear();
        text.clear();
        (self.waiting, self.waiting_text) = (waiting, text);
    }

    /// Whether all names so far are within the limits.
    #[inline]
    pub(super) fn check(&self) -> Result<(), &str> {
        self.problem.as_deref().map_or(Ok(()), Err)
    }

    /// The names, by their numbers.
    pub(super) fn into_names(self) -> Names {
        self.names
    }

    /// The number of a name, which is added if it is new. `long` is its text, or empty if it is short.
    #[inline]
    fn number(&mut self, name: Slot, long: &str) -> u32 {
        let mut at = self.home(name.key);
        while self.slots[at].occupant != 0 {
            let Slot { key, len, occupant } = self.slots[at];
            let has_same_key = key == name.key && len == name.len;
            if has_same_key && (long.is_empty() || self.names.get(occupant - 1) == long) {
                return occupant - 1;
            }
            at = (at + 1) & (self.slots.len() - 1);
        }
        match name.key.to_le_bytes().get(..name.len as usize) {
            Some(short) => self.names.push(str::from_utf8(short).expect("packed from a string")),
            None => self.names.push(long),
        }
        self.slots[at] = Slot { occupant: self.names.len() as u32, ..name };
        self.names.len() as u32 - 1
    }

    /// The slot at which the search for a key starts: the top bits of a hash of it.
    #[inline]
    fn home(&self, key: u64) -> usize {
        let wide = u128::from(key ^ self.seed) * 0x9e37_79b9_7f4a_7c15;
        let mixed = ((wide >> 64) as u64 ^ wide as u64).wrapping_mul(0xd6e8_feb8_6659_fd93);
        (mixed >> (64 - self.slots.len().trailing_zeros())) as usize
    }

    /// Doubles the table. Homes keep their order, so this writes the new one front to back.
    fn grow(&mut self) {
        let doubled = vec![Slot::default(); 2 * self.slots.len()];
        for slot in std::mem::replace(&mut self.slots, doubled).into_iter().filter(|slot| slot.occupant != 0)
        {
            let mut at = self.home(slot.key);
            while self.slots[at].occupant != 0 {
                at = (at + 1) & (self.slots.len() - 1);
            }
            self.slots[at] = slot;
        }
    }

    /// Notes a name that is too long, and returns what stands in for it.
    #[cold]
    fn refuse(&mut self, name: &str) -> &'static str {
        let start: String = name.chars().take(20).collect();
        let limit = MAX_NAME >> 10;
        self.problem = Some(format!(
            "the name that starts {start:?} is longer than the limit of {limit} KiB; is it many names?"
        ));
        ""
    }
}
