//! From names that are integers to their ids, without making text of them.
//!
//! A lookup by text waits for memory three times: for the hash table, for where the name lies, and for the name.
//! Integers that lie close together need one wait, and consecutive ones none.

const NO_ID: u32 = u32::MAX;
/// A table has at most this many places for each name.
const PLACES_A_NAME: usize = 4;

/// The ids of the integers from `first` on.
pub(super) struct Numbers {
    first: u64,
    ids: Ids,
}

enum Ids {
    /// So many integers in a row, whose ids count from 0.
    Consecutive(u32),
    Table(Vec<u32>),
}

impl Numbers {
    /// The index of ids whose names are `numbers`. `None` unless they rise and lie close together.
    pub(super) fn new(numbers: &[u64]) -> Option<Numbers> {
        let (&first, &last) = (numbers.first()?, numbers.last()?);
        if !numbers.is_sorted_by(|a, b| a < b) || last - first >= (PLACES_A_NAME * numbers.len()) as u64 {
            return None;
        }
        let places = (last - first) as usize + 1;
        if places == numbers.len() {
            return Some(Numbers { first, ids: Ids::Consecutive(places as u32) });
        }
        let mut table = vec![NO_ID; places];
        for (&number, id) in numbers.iter().zip(0..) {
            table[(number - first) as usize] = id;
        }
        Some(Numbers { first, ids: Ids::Table(table) })
    }

    #[inline]
    pub(super) fn find(&self, number: i64) -> Option<u32> {
        let place = u64::try_from(number).ok()?.checked_sub(self.first)?;
        match &self.ids {
            Ids::Consecutive(len) => u32::try_from(place).ok().filter(|id| id < len),
            Ids::Table(table) => table.get(usize::try_from(place).ok()?).copied().filter(|&id| id != NO_ID),
        }
    }
}

/// The integer from 0 on that is written exactly as `name`, so with no sign and no leading zero.
#[inline]
pub(super) fn parse(name: &str) -> Option<u64> {
    let is_plain = name == "0" || name.starts_with(|first| ('1'..='9').contains(&first));
    name.parse().ok().filter(|_| is_plain)
}

#[cfg(test)]
mod tests {
    use super::{Numbers, parse};

    #[test]
    fn an_integer_finds_its_place_among_the_names() {
        for names in [&[0, 1, 2][..], &[7, 8, 9, 10], &[3, 5, 6, 11], &[4]] {
            let numbers = Numbers::new(names).unwrap();
            for number in (-3..20).chain([i64::MIN, i64::MAX, (1 << 32) + 8]) {
                let place = names.iter().position(|&name| name as i64 == number);
                assert_eq!(numbers.find(number), place.map(|place| place as u32), "{number} in {names:?}");
            }
        }
    }

    #[test]
    fn scattered_or_unordered_integers_get_no_index() {
        for names in [&[][..], &[1, 1000], &[0, u64::MAX], &[2, 1, 3], &[1, 1]] {
            assert!(Numbers::new(names).is_none(), "{names:?}");
        }
    }

    #[test]
    fn only_the_plain_spelling_is_an_integer() {
        assert_eq!(["0", "17"].map(parse), [Some(0), Some(17)]);
        assert_eq!(["", "07", "+7", "-7", "7.0", "7 ", "x"].map(parse), [None; 7]);
    }
}
