//! The Hypergraph Interchange Format, and XGI's older JSON. Both are streamed: attributes are never held.
//!
//! A missing or ill-typed id is an error. A fault in a field that no answer depends on is a warning.

use std::fmt;
use std::io::BufReader;

use hashbrown::HashMap;
use serde::de::{self, DeserializeSeed, Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};

use super::Layout;
use super::file::{LEGACY, Piece};
use super::json::Lenient;
use super::part::{Collector, IGNORED};
use super::sample::excerpt;
use crate::error::Result;
use crate::text::source::read_error;

pub(super) struct Hif;

impl Layout for Hif {
    fn describe(&self) -> String {
        "JSON (HIF or XGI)".to_owned()
    }

    fn names_hyperedges(&self) -> bool {
        true
    }

    fn divides(&self) -> bool {
        false
    }

    fn read(&self, piece: &Piece, into: &mut Collector) -> Result<()> {
        let file = piece.file;
        let mut json = Lenient::new(file.stream(piece.meter)?);
        let mut reader = Reader {
            into,
            ids: Default::default(),
            text: String::new(),
            forms: Default::default(),
            faults: Vec::new(),
        };
        let mut parser = serde_json::Deserializer::from_reader(BufReader::new(&mut json));
        let result = At(Place::Top, &mut reader).deserialize(&mut parser).and_then(|_| parser.end());
        drop(parser);
        if let Err(error) = result {
            let (line, message) = (Some(error.line() as u64).filter(|&line| line > 0), error.to_string());
            let cause = message.rsplit_once(" at line ").map_or(message.as_str(), |(cause, _)| cause);
            let column = error.column();
            return Err(match json.problem() {
                Some(problem) if error.is_io() => {
                    file.error(None, format!("{problem}; leave out its attributes"))
                }
                _ if error.is_io() => read_error(&file.path, error.into()),
                _ if error.is_data() => file.error(line, format!("{cause} (column {column})")),
                _ if error.is_eof() => {
                    file.error(line, "the JSON stops short of its end; is the file cut short?")
                }
                _ => file.error(line, format!("this is not valid JSON: {cause} at column {column}; mend it")),
            });
        }
        for fault in reader.faults {
            into.warn(&format!("{}: {fault}", file.path.display()));
        }
        if json.met_legacy() {
            into.warn(LEGACY);
        }
        Ok(())
    }
}

/// Indexes what is kept for hyperedges and for vertices apart.
#[derive(Clone, Copy, PartialEq)]
enum Side {
    Edge,
    Node,
}

/// Where in the document a value stands. `None` in place of a side is an incidence.
#[derive(Clone, Copy, PartialEq)]
enum Place {
    Top,
    /// `incidences`, `edges` or `nodes`.
    List(Option<Side>),
    /// One object of such a list.
    Item(Option<Side>),
    Id(Side),
    /// XGI's `edge-data` or `node-data`, whose keys are ids.
    Data(Side),
    /// XGI's `edge-dict`.
    Dict,
    /// One hyperedge's list in it, or its `[tail, head]`.
    Members {
        depth: u8,
    },
    /// A key, or a value of which only the type and any text matter.
    Other,
}

/// The type of a value that was passed over.
#[derive(Clone, Copy, PartialEq)]
enum Seen {
    Null,
    Number { is_one: bool },
    Text,
    Object,
    Else,
}

struct Reader<'a> {
    into: &'a mut Collector,
    /// The last id of each side.
    ids: [String; 2],
    /// The last key or other string.
    text: String,
    /// For each id that is a whole number, whether it first came as a string.
    forms: [HashMap<i64, bool>; 2],
    faults: Vec<String>,
}

impl Reader<'_> {
    fn fault(&mut self, fault: impl FnOnce(&str) -> String) {
        if self.faults.len() < 8 {
            let fault = fault(&excerpt(&self.text));
            if !self.faults.contains(&fault) {
                self.faults.push(fault);
            }
        }
    }

    fn set_id(&mut self, side: Side, name: &str, is_text: bool) {
        name.clone_into(&mut self.ids[side as usize]);
        if let Some(number) =
            name.parse().ok().filter(|&number| itoa::Buffer::new().format::<i64>(number) == name)
            && *self.forms[side as usize].entry(number).or_insert(is_text) != is_text
        {
            self.into.warn(BOTH_FORMS);
        }
    }

    /// Adds the last ids as an incidence, or one of them alone.
    fn add<E: de::Error>(&mut self, side: Option<Side>) -> Result<(), E> {
        let [hyperedge, vertex] = &self.ids;
        match side {
            None => self.into.incidence(hyperedge, vertex),
            Some(Side::Edge) => _ = self.into.hyperedges.declare(hyperedge),
            Some(Side::Node) => _ = self.into.vertices.declare(vertex),
        }
        self.into.check().map_err(E::custom)
    }

    /// Passes over a field that is not used, and notes what is wrong with it.
    fn unused<'de, A: MapAccess<'de>>(&mut self, place: Place, map: &mut A) -> Result<(), A::Error> {
        let known = match place {
            Place::Top => &["network-type", "metadata", "hypergraph-data", "type"][..],
            Place::Item(None) => &["weight", "attrs", "direction"],
            _ => &["weight", "attrs"],
        };
        let Some(&key) = known.iter().find(|&&key| key == self.text) else {
            self.fault(|key| format!("the field {key} is not part of HIF, and is ignored"));
            return map.next_value::<IgnoredAny>().map(|_| ());
        };
        let seen = map.next_value_seed(At(Place::Other, self))?;
        let text = if seen == Seen::Text { self.text.as_str() } else { "" };
        let (is_valid, expected) = match key {
            "network-type" => {
                (["undirected", "directed", "asc"].contains(&text), "undirected, directed or asc")
            }
            "direction" => (["head", "tail"].contains(&text), "head or tail"),
            "weight" => (matches!(seen, Seen::Number { .. } | Seen::Null), "a number"),
            "type" => (true, ""),
            _ => (matches!(seen, Seen::Object | Seen::Null), "an object"),
        };
        if !is_valid {
            self.fault(|_| format!("{key:?} should be {expected}, and is ignored"));
        } else if key == "direction" || text == "directed" || seen == (Seen::Number { is_one: false }) {
            self.into.warn(IGNORED);
        }
        Ok(())
    }
}

/// What to say when an id comes both as a number and as a string.
pub(super) const BOTH_FORMS: &str =
    "some ids come both as numbers and as strings, such as 2 and \"2\"; each such pair is one name";

/// Reads the value at a place.
struct At<'r, 'a>(Place, &'r mut Reader<'a>);

impl At<'_, '_> {
    fn scalar<E: de::Error>(self, name: Option<&str>, seen: Seen, found: de::Unexpected) -> Result<Seen, E> {
        match (self.0, name) {
            (Place::Id(side), Some(name)) => self.1.set_id(side, name, seen == Seen::Text),
            (Place::Members { depth: 1.. }, Some(name)) => {
                self.1.set_id(Side::Node, name, seen == Seen::Text);
                self.1.add(None)?;
            }
            (Place::Other, _) => name.unwrap_or_default().clone_into(&mut self.1.text),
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
            Place::Top => "a HIF object with \"incidences\", or XGI's with \"edge-dict\"",
            Place::List(_) => "a list of objects, each with its \"edge\" or \"node\"",
            Place::Item(_) => "an object with an \"edge\" or a \"node\"",
            Place::Id(_) | Place::Members { depth: 1.. } => "an id, which is a string or a whole number",
            Place::Members { .. } => "a list of nodes",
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
            None => self.scalar(None, Seen::Number { is_one: false }, de::Unexpected::Float(number)),
        }
    }

    fn visit_bool<E: de::Error>(self, value: bool) -> Result<Seen, E> {
        self.scalar(None, Seen::Else, de::Unexpected::Bool(value))
    }

    fn visit_unit<E: de::Error>(self) -> Result<Seen, E> {
        match self.0 {
            Place::List(Some(_)) | Place::Data(_) => Ok(Seen::Null),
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
            Place::Top | Place::Item(_) | Place::Data(_) | Place::Dict => {}
            _ => return self.scalar(None, Seen::Object, de::Unexpected::Other("an object")),
        }
        let At(place, reader) = self;
        let (mut found, mut has_incidences) = ([false; 2], false);
        while map.next_key_seed(At(Place::Other, reader))?.is_some() {
            let inner = match (place, reader.text.as_str()) {
                (Place::Top, "incidences") => Place::List(None),
                (Place::Top, "edges") => Place::List(Some(Side::Edge)),
                (Place::Top, "nodes") => Place::List(Some(Side::Node)),
                (Place::Top, "edge-dict") => Place::Dict,
                (Place::Top, "edge-data") => Place::Data(Side::Edge),
                (Place::Top, "node-data") => Place::Data(Side::Node),
                (Place::Item(None | Some(Side::Edge)), "edge") => Place::Id(Side::Edge),
                (Place::Item(None | Some(Side::Node)), "node") => Place::Id(Side::Node),
                (Place::Data(_) | Place::Dict, _) => {
                    let side = if place == Place::Data(Side::Node) { Side::Node } else { Side::Edge };
                    std::mem::swap(&mut reader.ids[side as usize], &mut reader.text);
                    reader.add(Some(side))?;
                    if place == Place::Dict { Place::Members { depth: 0 } } else { Place::Other }
                }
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
        }
        let missing = match (place, found) {
            (Place::Top, _) if !has_incidences => {
                "it has no \"incidences\", which HIF requires, nor XGI's \"edge-dict\""
            }
            (Place::Item(None), [false, _]) => "an incidence has no \"edge\"; add it",
            (Place::Item(None), [_, false]) => "an incidence has no \"node\"; add it",
            (Place::Item(Some(Side::Edge)), [false, _]) => "an entry of \"edges\" has no \"edge\" id; add it",
            (Place::Item(Some(Side::Node)), [_, false]) => "an entry of \"nodes\" has no \"node\" id; add it",
            (Place::Item(side), _) => return reader.add(side).map(|()| Seen::Object),
            _ => return Ok(Seen::Object),
        };
        Err(de::Error::custom(missing))
    }
}

/// The whole number that a float stands for, if it can stand for only one. Pandas writes ids so.
pub(super) fn whole(number: f64) -> Option<i64> {
    (number.fract() == 0.0 && number.abs() < (1u64 << 53) as f64).then_some(number as i64)
}
