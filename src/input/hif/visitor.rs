//! The walk over a document: what may stand at each [`Place`], and what it adds.

use std::fmt;

use serde::de::{self, DeserializeSeed, Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};

use super::{Place, Reader, Role, Seen};
use crate::input::name::whole;
use crate::input::part::IGNORED;

/// Reads the value at a place.
pub(super) struct At<'r, 'a>(pub(super) Place, pub(super) &'r mut Reader<'a>);

impl At<'_, '_> {
    fn scalar<E: de::Error>(self, name: Option<&str>, seen: Seen, found: de::Unexpected) -> Result<Seen, E> {
        match (self.0, name) {
            (Place::Id(side), Some(name)) => self.1.set_id(side, name, seen == Seen::Text),
            (Place::Members { depth: 1.. }, Some(name)) => {
                self.1.set_id(Role::Node, name, seen == Seen::Text);
                self.1.add(None)?;
            }
            (Place::Time, Some(time)) => time.clone_into(&mut self.1.last_time),
            (Place::Other | Place::Attributes, _) => name.unwrap_or_default().clone_into(&mut self.1.text),
            _ => return Err(E::custom(format_args!("expected {}, not {found}", &self as &dyn de::Expected))),
        }
        Ok(seen)
    }
}

impl<'de> DeserializeSeed<'de> for At<'_, '_> {
    type Value = Seen;

    fn deserialize<D: Deserializer<'de>>(self, from: D) -> Result<Seen, D::Error> {
        from.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for At<'_, '_> {
    type Value = Seen;

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(match self.0 {
            Place::Top => {
                "a HIF object with \"incidences\", XGI's with \"edge-dict\", or lists or records of vertices"
            }
            Place::List(_) => "a list of objects, each with its \"edge\" or \"node\"",
            Place::Item(_) => "an object with an \"edge\" or a \"node\"",
            Place::Id(_) | Place::Members { depth: 1.. } => "an id, which is a string or a whole number",
            Place::Members { .. } => "a list of nodes",
            Place::Attributes => "an object of attributes",
            Place::Time => "a time, which is a number or a string",
            Place::Data(_) | Place::Dict | Place::Other => "an object whose keys are ids",
        })
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Seen, E> {
        self.scalar(Some(text), Seen::Text, de::Unexpected::Other("a string"))
    }

    fn visit_u64<E: de::Error>(self, number: u64) -> Result<Seen, E> {
        let seen = Seen::Number { is_one: number == 1 };
        self.scalar(Some(itoa::Buffer::new().format(number)), seen, de::Unexpected::Unsigned(number))
    }

    fn visit_i64<E: de::Error>(self, number: i64) -> Result<Seen, E> {
        let seen = Seen::Number { is_one: number == 1 };
        self.scalar(Some(itoa::Buffer::new().format(number)), seen, de::Unexpected::Signed(number))
    }

    fn visit_f64<E: de::Error>(self, number: f64) -> Result<Seen, E> {
        match whole(number) {
            Some(number) => self.visit_i64(number),
            None if self.0 == Place::Time => self.visit_str(&number.to_string()),
            None => self.scalar(None, Seen::Number { is_one: false }, de::Unexpected::Float(number)),
        }
    }

    fn visit_bool<E: de::Error>(self, value: bool) -> Result<Seen, E> {
        self.scalar(None, Seen::Else, de::Unexpected::Bool(value))
    }

    fn visit_unit<E: de::Error>(self) -> Result<Seen, E> {
        match self.0 {
            Place::List(Some(_)) | Place::Data(_) | Place::Time => Ok(Seen::Null),
            _ => self.scalar(None, Seen::Null, de::Unexpected::Other("null or NaN")),
        }
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Seen, A::Error> {
        let inner = match self.0 {
            Place::List(side) => Place::Item(side),
            Place::Members { depth: depth @ ..2 } => Place::Members { depth: depth + 1 },
            Place::Other => return IgnoredAny.visit_seq(list).map(|_| Seen::Else),
            _ => return self.scalar(None, Seen::Else, de::Unexpected::Other("a list")),
        };
        if inner == (Place::Members { depth: 2 }) {
            self.1.into.warn(IGNORED);
        }
        while list.next_element_seed(At(inner, self.1))?.is_some() {}
        Ok(Seen::Else)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Seen, A::Error> {
        match self.0 {
            Place::Other => return IgnoredAny.visit_map(map).map(|_| Seen::Object),
            Place::Top | Place::Item(_) | Place::Data(_) | Place::Dict | Place::Attributes => {}
            _ => return self.scalar(None, Seen::Object, de::Unexpected::Other("an object")),
        }
        let At(place, reader) = self;
        let (mut found, mut has_incidences) = ([false; 2], false);
        let may_have_time = reader.time.is_some()
            && matches!(
                place,
                Place::Item(None | Some(Role::Edge)) | Place::Data(Role::Edge) | Place::Attributes
            );
        while map.next_key_seed(At(Place::Other, reader))?.is_some() {
            let inner = match (place, reader.text.as_str()) {
                (Place::Top, "incidences") => Place::List(None),
                (Place::Top, "edges") => Place::List(Some(Role::Edge)),
                (Place::Top, "nodes") => Place::List(Some(Role::Node)),
                (Place::Top, "edge-dict") => Place::Dict,
                (Place::Top, "edge-data") => Place::Data(Role::Edge),
                (Place::Top, "node-data") => Place::Data(Role::Node),
                (Place::Item(None | Some(Role::Edge)), "edge") => Place::Id(Role::Edge),
                (Place::Item(None | Some(Role::Node)), "node") => Place::Id(Role::Node),
                (Place::Data(_) | Place::Dict, _) => {
                    let side = if place == Place::Data(Role::Node) { Role::Node } else { Role::Edge };
                    std::mem::swap(&mut reader.ids[side as usize], &mut reader.text);
                    reader.into.has_strings[side as usize] = true;
                    reader.add(Some(side))?;
                    match place {
                        Place::Dict => Place::Members { depth: 0 },
                        _ if may_have_time => Place::Attributes,
                        _ => Place::Other,
                    }
                }
                _ if may_have_time && reader.is_at_time() => Place::Time,
                (Place::Attributes, _) => Place::Other,
                (_, "attrs") if may_have_time => Place::Attributes,
                _ => {
                    reader.unused(place, &mut map)?;
                    continue;
                }
            };
            if let Place::Id(side) = inner
                && std::mem::replace(&mut found[side as usize], true)
            {
                return Err(de::Error::custom("this object gives its id twice; keep one"));
            }
            has_incidences |= matches!(inner, Place::List(None) | Place::Dict);
            map.next_value_seed(At(inner, reader))?;
            if place == Place::Data(Role::Edge) {
                reader.add_time();
            }
        }
        let missing = match (place, found) {
            (Place::Top, _) if !has_incidences => {
                "it has no \"incidences\", which HIF requires, nor XGI's \"edge-dict\", and it is no object of lists or of records"
            }
            (Place::Item(None), [false, _]) => "an incidence has no \"edge\"; add it",
            (Place::Item(None), [_, false]) => "an incidence has no \"node\"; add it",
            (Place::Item(Some(Role::Edge)), [false, _]) => "an entry of \"edges\" has no \"edge\" id; add it",
            (Place::Item(Some(Role::Node)), [_, false]) => "an entry of \"nodes\" has no \"node\" id; add it",
            (Place::Item(side), _) => {
                if may_have_time {
                    reader.add_time();
                }
                return reader.add(side).map(|()| Seen::Object);
            }
            _ => return Ok(Seen::Object),
        };
        Err(de::Error::custom(missing))
    }
}
