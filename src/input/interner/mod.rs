//! Turns a column of names into its distinct names and a small number for each entry.
//!
//! Most large data sets number their vertices. So for as long as all names are [numerals], an entry is the value of
//! its numeral, and nothing is looked up: at the end, the values are ranked in a bitmap. The first other name
//! moves all entries into a [`NameTable`].
//!
//! An entry costs 4 bytes, and each distinct name in the table its text and 21 to 43 bytes more.

mod name_table;

use std::ops::Range;

use self::name_table::NameTable;
use super::name::Name;
use crate::base::id_set::IdSet;
use crate::base::names::Names;
use crate::input::text::numerals;

/// So many entries of one name cost less than waiting for one look-up.
const FEW_ENTRIES: usize = 8;
/// Numerals are ranked in a bitmap if that takes at most so many bits for each entry.
const BITS_AN_ENTRY: usize = 32;

/// A name that was made known, by its place among those that were.
pub(super) type Declared = u32;

/// A column of names in the making.
#[derive(Default)]
pub(super) struct Interner {
    /// Without a table, these two hold the values of numerals. With one, they hold its numbers.
    entries: Vec<u32>,
    declared: Vec<u32>,
    table: Option<NameTable>,
}

/// A finished column.
pub(super) struct Interned {
    /// Distinct, in any order.
    pub(super) names: Names,
    /// The place among `names` of each entry, and of each name that was declared.
    pub(super) entries: Vec<u32>,
    pub(super) declared: Vec<u32>,
}

impl Interner {
    /// The entries so far, if they are the values of numerals. More may be added.
    pub(super) fn values(&mut self) -> Option<&mut Vec<u32>> {
        self.table.is_none().then_some(&mut self.entries)
    }

    /// The number of entries.
    #[inline]
    pub(super) fn len(&self) -> usize {
        self.entries.len() + self.table.as_ref().map_or(0, NameTable::waiting)
    }

    /// Makes room for so many more entries.
    pub(super) fn reserve(&mut self, entries: usize) {
        self.entries.reserve(entries);
    }

    /// Adds an entry. A name past a limit is reported by [`Interner::check`].
    #[inline]
    pub(super) fn push(&mut self, name: &str) {
        if let Some(table) = &mut self.table {
            table.look_up(name, &mut self.entries);
        } else if let Some(value) = numerals::value(name) {
            self.entries.push(value);
        } else {
            self.start_table();
            self.push(name);
        }
    }

    /// Adds an entry. An integer is spelt out only if it has to be.
    #[inline]
    pub(super) fn push_name(&mut self, name: &Name) {
        match *name {
            Name::Integer(value) if self.table.is_none() && (0..numerals::LIMIT.into()).contains(&value) => {
                self.entries.push(value as u32);
            }
            _ => self.push(name.spell(&mut itoa::Buffer::new())),
        }
    }

    /// Makes a name known without adding an entry.
    pub(super) fn declare(&mut self, name: &str) -> Declared {
        self.declare_all([name]).start
    }

    /// [`Interner::declare`] for many names, whose look-ups then overlap.
    pub(super) fn declare_all<'a>(&mut self, names: impl IntoIterator<Item = &'a str>) -> Range<Declared> {
        let (entries, first) = (self.len(), self.declared.len());
        names.into_iter().for_each(|name| self.push(name));
        self.truncate(entries);
        first as Declared..self.declared.len() as Declared
    }

    /// Adds an entry of a declared name.
    #[inline]
    pub(super) fn push_declared(&mut self, name: Declared) {
        self.flush();
        self.entries.push(self.declared[name as usize]);
    }

    /// Adds entries of a declared name until there are `len`.
    #[inline]
    pub(super) fn fill(&mut self, name: Declared, len: usize) {
        self.flush();
        self.entries.resize(len, self.declared[name as usize]);
    }

    /// Adds entries of one name until there are `len`. It is known even if it gets none.
    #[inline]
    pub(super) fn push_until(&mut self, name: &str, len: usize) {
        if (1..=FEW_ENTRIES).contains(&(len - self.len())) {
            while self.len() < len {
                self.push(name);
            }
        } else {
            let name = self.declare(name);
            self.fill(name, len);
        }
    }

    /// Drops the entries from `len` on. Their names stay known.
    pub(super) fn truncate(&mut self, len: usize) {
        self.flush();
        self.declared.extend(self.entries.drain(len..));
    }

    /// Whether all names so far are within the limits.
    #[inline]
    pub(super) fn check(&self) -> Result<(), &str> {
        self.table.as_ref().map_or(Ok(()), NameTable::check)
    }

    pub(super) fn finish(mut self) -> Interned {
        let names = self.rank_values().unwrap_or_else(|| {
            self.start_table();
            self.flush();
            self.table.take().map(NameTable::into_names).unwrap_or_default()
        });
        Interned { names, entries: self.entries, declared: self.declared }
    }

    /// Replaces each value by its rank and spells the values out, unless there is a table or they are too sparse.
    fn rank_values(&mut self) -> Option<Names> {
        if self.table.is_some() {
            return None;
        }
        let values = || self.entries.iter().chain(&self.declared).copied();
        let bound = values().max()? as usize + 1;
        if bound > BITS_AN_ENTRY * (self.entries.len() + self.declared.len()) {
            return None;
        }
        let distinct = IdSet::new(bound, values());
        distinct.replace_all(&mut self.entries, |rank| rank);
        distinct.replace_all(&mut self.declared, |rank| rank);
        let digits = bound.ilog10() as usize + 1;
        let mut names = Names::with_capacity(distinct.len(), digits * distinct.len());
        for value in distinct.to_vec() {
            names.push(itoa::Buffer::new().format(value));
        }
        Some(names)
    }

    /// Replaces each value by its number in a new table, unless there is one.
    #[cold]
    fn start_table(&mut self) {
        if self.table.is_some() {
            return;
        }
        let table = self.table.insert(NameTable::default());
        for column in [&mut self.entries, &mut self.declared] {
            let room = Vec::with_capacity(column.capacity());
            for value in std::mem::replace(column, room) {
                table.look_up(itoa::Buffer::new().format(value), column);
            }
            table.flush(column);
        }
    }

    /// Ends the look-ups that are waiting.
    #[inline]
    fn flush(&mut self) {
        if let Some(table) = self.table.as_mut().filter(|table| table.waiting() > 0) {
            table.flush(&mut self.entries);
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::{Interned, Interner};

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
            let mut interner = Interner::default();
            for (at, name) in pushed.iter().enumerate() {
                if at % 300 == 7 {
                    let declared = interner.declare(name);
                    interner.fill(declared, at + 1);
                } else {
                    interner.push(name);
                }
            }
            let Interned { names, entries, declared } = interner.finish();
            prop_assert!(entries.iter().map(|&id| names.get(id)).eq(&pushed));
            prop_assert!(declared.iter().map(|&id| names.get(id)).eq(pushed.iter().skip(7).step_by(300)));
            prop_assert_eq!(names.len(), pushed.iter().collect::<HashSet<_>>().len());
        }
    }
}
