//! The way through a JSON file to its items, one at a time.

use std::fmt;

use serde::de::{self, DeserializeSeed, Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};

use super::items::Items;
use super::pick::{Found, Path, Pick};
use crate::input::part::Collector;

/// The keys under which an object may list its vertices.
pub(super) const VERTEX_KEYS: [&str; 2] = ["nodes", "vertices"];

/// How the items lie in the file, or under its key.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Frame {
    /// One after the other, each on a line.
    Lines,
    /// One after the other, on any lines.
    Values,
    List,
    /// As the entries of an object. `true` if their keys name the hyperedges.
    Object(bool),
}

pub(super) struct Walk<'a> {
    pub(super) items: &'a Items,
    pub(super) frame: Frame,
    pub(super) found: Vec<Found>,
    pub(super) into: &'a mut Collector,
}

impl Walk<'_> {
    /// What reads the next item.
    pub(super) fn pick(&mut self) -> Pick<'_> {
        Pick::new(&self.items.paths, &mut self.found)
    }

    /// Adds the item that was just read.
    pub(super) fn add<E: de::Error>(&mut self, key: Option<&str>) -> Result<(), E> {
        self.items.add(&self.found, key, self.into).map_err(E::custom)
    }
}

/// Reads the list or the object that holds the items.
impl<'de> Visitor<'de> for &mut Walk<'_> {
    type Value = ();

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(if self.frame == Frame::List {
            "a list of hyperedges"
        } else {
            "an object of hyperedges"
        })
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<(), A::Error> {
        while list.next_element_seed(self.pick())?.is_some() {
            self.add(None)?;
        }
        Ok(())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<(), A::Error> {
        while let Some(key) = map.next_key::<String>()? {
            map.next_value_seed(self.pick())?;
            self.add(Some(&*key).filter(|_| self.frame == Frame::Object(true)))?;
        }
        Ok(())
    }
}

impl<'de> DeserializeSeed<'de> for &mut Walk<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, from: D) -> Result<(), D::Error> {
        if self.frame == Frame::List { from.deserialize_seq(self) } else { from.deserialize_map(self) }
    }
}

/// Reads an object that has the items under one of `keys`, and perhaps a list of the vertices.
pub(super) struct Wrapper<'w, 'a> {
    pub(super) walk: &'w mut Walk<'a>,
    /// The keys on the way to that object.
    pub(super) outer: &'w [String],
    pub(super) keys: &'w [String],
    /// Where a vertex's name is in that list, if it is to be read.
    pub(super) vertex_path: Option<&'w Path>,
}

impl<'de> DeserializeSeed<'de> for Wrapper<'_, '_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, from: D) -> Result<(), D::Error> {
        from.deserialize_map(self)
    }
}

impl<'de> Visitor<'de> for Wrapper<'_, '_> {
    type Value = ();

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<(), A::Error> {
        let mut has_items = false;
        while let Some(key) = map.next_key::<String>()? {
            if let [first, outer @ ..] = self.outer
                && *first == key
            {
                has_items = true;
                map.next_value_seed(Wrapper { walk: self.walk, outer, ..self })?;
            } else if !self.outer.is_empty() {
                map.next_value::<IgnoredAny>()?;
            } else if self.keys.contains(&key) {
                has_items = true;
                map.next_value_seed(&mut *self.walk)?;
            } else if let Some(path) = self.vertex_path.filter(|_| VERTEX_KEYS.contains(&key.as_str())) {
                let mut found = [Found::default()];
                map.next_value_seed(Pick::within(std::slice::from_ref(path), &mut found))?;
                self.walk.into.has_strings[1] |= found[0].has_spelt_numbers;
                for name in found[0].names.iter() {
                    self.walk.into.vertices.declare(name);
                }
            } else {
                map.next_value::<IgnoredAny>()?;
            }
        }
        if has_items {
            Ok(())
        } else {
            Err(de::Error::custom("it lists vertices, but no \"edges\" or \"hyperedges\""))
        }
    }
}
