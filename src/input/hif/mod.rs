//! The Hypergraph Interchange Format, and XGI's older JSON. Both are streamed: attributes are never held.
//!
//! A missing or ill-typed id is an error. A fault in a field that no answer depends on is a warning.

mod visitor;

use serde::de::{self, DeserializeSeed, IgnoredAny, MapAccess};

use self::visitor::At;
use super::file::Portion;
use super::json::document;
use super::name::{Forms, Name};
use super::options::InputOptions;
use super::part::{Collector, IGNORED};
use super::reading::{Properties, Reading};
use super::sample::excerpt;
use super::times::TimeSyntax;
use crate::base::error::Result;
use crate::base::spelling::TIMED_HIF_START;

const BOTH_FORMS: &str =
    "some ids come both as numbers and as strings, such as 2 and \"2\"; each such pair is one name";

pub(super) struct Hif {
    /// The key that has the time of a hyperedge or an incidence, among its attributes or beside them.
    time: Option<(String, TimeSyntax)>,
}

impl Hif {
    /// For a file that starts with `head`.
    pub(super) fn new(head: &[u8], options: &InputOptions) -> Hif {
        let is_own = head.starts_with(TIMED_HIF_START.as_bytes()) && !options.ignores_times();
        let key = options
            .chosen_times()
            .map(|key| key.strip_prefix("attrs.").unwrap_or(key))
            .or(is_own.then_some("time"));
        Hif { time: key.map(|key| (key.to_owned(), TimeSyntax::of(options))) }
    }
}

impl Reading for Hif {
    fn properties(&self) -> Properties {
        let times = self.time.as_ref().map(|(key, _)| format!(", times under {key:?}")).unwrap_or_default();
        Properties::new(format!("JSON (HIF or XGI){times}"), true).read_whole()
    }

    fn read(&self, portion: &Portion, into: &mut Collector) -> Result<()> {
        document::parse(portion, into, |parser, into| {
            let mut reader = Reader {
                into,
                time: self.time.as_ref(),
                last_time: String::new(),
                ids: Default::default(),
                text: String::new(),
                forms: Default::default(),
                faults: Vec::new(),
            };
            At(Place::Top, &mut reader).deserialize(parser)?;
            if reader.forms.iter_mut().any(|forms| forms.in_both().is_some()) {
                reader.into.warn(BOTH_FORMS);
            }
            for fault in reader.faults {
                reader.into.warn(&format!("{}: {fault}", portion.file.path.display()));
            }
            Ok(())
        })
    }
}

/// Indexes what is kept for hyperedges and for vertices apart.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    Edge,
    Node,
}

/// Where in the document a value stands. `None` in place of a side is an incidence.
#[derive(Clone, Copy, PartialEq)]
enum Place {
    Top,
    /// `incidences`, `edges` or `nodes`.
    List(Option<Role>),
    /// One object of such a list.
    Item(Option<Role>),
    Id(Role),
    /// XGI's `edge-data` or `node-data`, whose keys are ids.
    Data(Role),
    /// XGI's `edge-dict`.
    Dict,
    /// One hyperedge's list in it, or its `[tail, head]`.
    Members {
        depth: u8,
    },
    /// The attributes of a hyperedge or an incidence, if they may have a time.
    Attributes,
    Time,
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
    time: Option<&'a (String, TimeSyntax)>,
    /// The time in the object that is being read.
    last_time: String,
    /// The last id of each side.
    ids: [String; 2],
    /// The last key or other string.
    text: String,
    forms: [Forms; 2],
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

    fn set_id(&mut self, side: Role, name: &str, is_text: bool) {
        name.clone_into(&mut self.ids[side as usize]);
        self.into.has_strings[side as usize] |= is_text;
        let form = if is_text { name.into() } else { Name::parse(name.into()) };
        self.forms[side as usize].note(&form);
    }

    /// Adds the last ids as an incidence, or one of them alone.
    fn add<E: de::Error>(&mut self, side: Option<Role>) -> Result<(), E> {
        let [hyperedge, vertex] = &self.ids;
        match side {
            None => self.into.incidence(hyperedge, vertex),
            Some(Role::Edge) => _ = self.into.hyperedges.declare(hyperedge),
            Some(Role::Node) => _ = self.into.vertices.declare(vertex),
        }
        self.into.check().map_err(E::custom)
    }

    /// Whether the last key is that of times.
    fn is_at_time(&self) -> bool {
        self.time.is_some_and(|(key, _)| *key == self.text)
    }

    /// Gives the last hyperedge the time that has been read since the last call.
    fn add_time(&mut self) {
        if let Some((_, syntax)) = self.time {
            self.into.read_time(&self.ids[Role::Edge as usize], &self.last_time, syntax);
            self.last_time.clear();
        }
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
