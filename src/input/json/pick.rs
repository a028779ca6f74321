//! Takes the names at a few paths out of a JSON value, and passes over all else without holding it.

use std::fmt;

use serde::de::{self, DeserializeSeed, Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};

use crate::base::names::{Names, plain_integer};
use crate::input::name::whole;

/// The keys on the way to a field. Lists on the way are gone through.
pub(super) type Path = Vec<String>;

/// How many paths can be followed at once.
pub(super) const MOST_PATHS: usize = 63;

/// The names found at one path.
#[derive(Default)]
pub(super) struct Found {
    pub(super) names: Names,
    pub(super) has_spelt_numbers: bool,
    /// Whether it takes numbers with fractions too, as times may be.
    pub(super) is_time: bool,
}

/// Reads the value that some of `paths` lead to in `depth` steps.
pub(super) struct Pick<'a> {
    paths: &'a [Path],
    found: &'a mut [Found],
    /// A bit for each path that leads here.
    live: u64,
    depth: usize,
    in_list: bool,
    /// It lies under a key, and is not a whole item.
    is_field: bool,
}

impl<'a> Pick<'a> {
    /// For a whole value. What was `found` in the one before is dropped.
    pub(super) fn new(paths: &'a [Path], found: &'a mut [Found]) -> Self {
        for one in found.iter_mut() {
            one.names.clear();
        }
        Pick { paths, found, live: (1 << paths.len()) - 1, depth: 0, in_list: false, is_field: false }
    }

    /// For the value of a field, which may be a list of anything that `paths` lead into.
    pub(super) fn within(paths: &'a [Path], found: &'a mut [Found]) -> Self {
        Pick { is_field: true, ..Pick::new(paths, found) }
    }

    /// Which of the live paths are as `fits` says.
    #[inline]
    fn those(&self, fits: impl Fn(&[String]) -> bool) -> u64 {
        let bits = self
            .paths
            .iter()
            .enumerate()
            .map(|(at, path)| u64::from(self.live >> at & 1 == 1 && fits(&path[self.depth..])) << at);
        bits.sum()
    }

    /// Takes a plain value, which is a `name` or else is described as `what`.
    fn take<E: de::Error>(
        self,
        name: Option<&str>,
        is_number: bool,
        what: impl fmt::Display,
    ) -> Result<(), E> {
        let ending = self.those(<[_]>::is_empty);
        let is_name = self.is_field || self.in_list;
        let (Some(name), true) = (name, is_name && ending == self.live) else {
            return Err(self.unexpected(what));
        };
        for (_, found) in self.found.iter_mut().enumerate().filter(|(at, _)| ending >> at & 1 == 1) {
            found.has_spelt_numbers = found.has_spelt_numbers || !is_number && plain_integer(name).is_some();
            if !name.is_empty() {
                found.names.push(name);
            }
        }
        Ok(())
    }

    fn unexpected<E: de::Error>(&self, what: impl fmt::Display) -> E {
        E::custom(format_args!("expected {}, not {what}", self as &dyn de::Expected))
    }
}

impl<'de> DeserializeSeed<'de> for Pick<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, from: D) -> Result<(), D::Error> {
        from.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Pick<'_> {
    type Value = ();

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(match self.those(<[_]>::is_empty) {
            0 => "an object, as in the first records",
            _ if !self.is_field && !self.in_list => "a list of vertices",
            _ => "a name, which is a string or a whole number",
        })
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<(), E> {
        self.take(Some(text), false, "a string")
    }

    fn visit_u64<E: de::Error>(self, number: u64) -> Result<(), E> {
        self.take(Some(itoa::Buffer::new().format(number)), true, number)
    }

    fn visit_i64<E: de::Error>(self, number: i64) -> Result<(), E> {
        self.take(Some(itoa::Buffer::new().format(number)), true, number)
    }

    fn visit_f64<E: de::Error>(self, number: f64) -> Result<(), E> {
        match whole(number) {
            Some(number) => self.visit_i64(number),
            None if self
                .found
                .iter()
                .enumerate()
                .any(|(at, found)| found.is_time && self.live >> at & 1 == 1) =>
            {
                self.take(Some(&number.to_string()), true, number)
            }
            None => Err(self.unexpected(number)),
        }
    }

    fn visit_bool<E: de::Error>(self, value: bool) -> Result<(), E> {
        Err(self.unexpected(value))
    }

    fn visit_unit<E: de::Error>(self) -> Result<(), E> {
        Ok(())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<(), A::Error> {
        // A bare list within a list may hold a name and a weight, so it is not flattened as a field's is.
        if !self.is_field && (self.in_list || self.those(<[_]>::is_empty) == 0) {
            return Err(self.unexpected("a list"));
        }
        let Pick { paths, found, live, depth, is_field, .. } = self;
        while list.next_element_seed(Pick { paths, found, live, depth, in_list: true, is_field })?.is_some() {
        }
        Ok(())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<(), A::Error> {
        if self.those(<[_]>::is_empty) != 0 {
            return Err(self.unexpected("an object"));
        }
        while let Some(live) = map.next_key_seed(Key(&self))? {
            if live == 0 {
                map.next_value::<IgnoredAny>()?;
            } else {
                let depth = self.depth + 1;
                map.next_value_seed(Pick {
                    paths: self.paths,
                    found: self.found,
                    live,
                    depth,
                    in_list: false,
                    is_field: true,
                })?;
            }
        }
        Ok(())
    }
}

/// Reads a key, as the paths that go on through it.
struct Key<'p, 'a>(&'p Pick<'a>);

impl<'de> DeserializeSeed<'de> for Key<'_, '_> {
    type Value = u64;

    fn deserialize<D: Deserializer<'de>>(self, from: D) -> Result<u64, D::Error> {
        from.deserialize_str(self)
    }
}

impl Visitor<'_> for Key<'_, '_> {
    type Value = u64;

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("a key")
    }

    fn visit_str<E: de::Error>(self, key: &str) -> Result<u64, E> {
        Ok(self.0.those(|rest| rest.first().is_some_and(|next| next == key)))
    }
}
