//! JSON other than HIF: lists of vertices or records, as lines, in a list or in an object.
//!
//! The first values of a file show its shape. After that it is streamed, and only the chosen fields are held.

pub(super) mod document;
mod head;
mod items;
mod lenient;
mod pick;
mod walk;

use std::collections::HashSet;
use std::io::Read;

use serde::de::{DeserializeSeed, Deserializer};
use serde_json::{Map, Value};

use self::document::BOTH_FORMS;
use self::head::Head;
use self::items::Items;
use self::lenient::Lenient;
use self::pick::{Found, Path};
use self::walk::{Frame, VERTEX_KEYS, Walk, Wrapper};
use super::columns;
use super::file::{HEAD, InputFile, Portion};
use super::options::InputOptions;
use super::part::Collector;
use super::reading::Reading;
use crate::error::Result;

/// Keys that only HIF and XGI's layout have.
const HIF_KEYS: [&str; 6] =
    ["incidences", "network-type", "edge-dict", "edge-data", "node-data", "hypergraph-data"];
/// The keys under which an object may have its items. Under the first two they may be plain lists.
const ITEM_KEYS: [&str; 6] = ["hyperedges", "edges", "links", "results", "records", "data"];

const BY_COLUMNS: &str = "write it with a record for each row, as pandas does with orient=\"records\"";

pub(super) struct Json {
    frame: Frame,
    items: Items,
    /// The keys of the outermost object that may hold the items. None if those are at the top.
    keys: &'static [&'static str],
    /// Where that object has the name of each vertex that it lists.
    vertex_path: Option<Path>,
}

impl Json {
    /// `None` for what is HIF, or nothing that is known: HIF's reader then says what it lacks.
    pub(super) fn detect(file: &InputFile, bytes: &[u8], options: &InputOptions) -> Result<Option<Json>> {
        let is_whole = bytes.len() < HEAD;
        let head = Head::new(bytes, is_whole)
            .map_err(|error| file.error(Some(error.line() as u64), document::problem(&error)))?;
        let name = file.name();
        let is_sequence = head.values.len() > 1 || name.ends_with(".jsonl") || name.ends_with(".ndjson");
        let shapes = Shapes { file, options, is_whole };
        let found = match head.values.first() {
            Some(Value::Object(top)) if HIF_KEYS.iter().any(|key| top.contains_key(*key)) => Ok(None),
            Some(first)
                if is_sequence
                    && (head.values.len() > 1 || !first[0].is_array() && !first[0].is_object()) =>
            {
                shapes
                    .of_items(if head.is_by_line { Frame::Lines } else { Frame::Values }, head.values.iter())
            }
            Some(Value::Array(items)) => shapes.of_items(Frame::List, items.iter()),
            Some(top @ Value::Object(entries)) => shapes.of_object(top, entries),
            _ => Ok(None),
        };
        found.map_err(|problem| file.error(None, problem))
    }

    pub(super) fn has_columns(&self) -> bool {
        self.items.has_columns()
    }

    fn walk<'a>(&'a self, into: &'a mut Collector) -> Walk<'a> {
        let found = self.items.paths.iter().map(|_| Found::default()).collect();
        Walk { items: &self.items, frame: self.frame, found, into }
    }
}

/// Tells the shapes of JSON apart.
struct Shapes<'a> {
    file: &'a InputFile,
    options: &'a InputOptions,
    /// The sample is all of the file.
    is_whole: bool,
}

impl Shapes<'_> {
    fn of_items<'v>(
        &self,
        frame: Frame,
        items: impl Iterator<Item = &'v Value>,
    ) -> Result<Option<Json>, String> {
        let sample: Vec<_> = items.filter(|item| !item.is_null()).collect();
        let items = match sample.first() {
            None | Some(Value::Array(_))
                if may_be_incidences(&sample) && !matches!(frame, Frame::Object(_)) =>
            {
                let warning = format!(
                    "each pair in {} was read as a hyperedge of two vertices; if it is a hyperedge and a vertex, {BY_COLUMNS}",
                    self.file.path.display()
                );
                let mut items = Items::lists();
                items.warnings.push(warning);
                items
            }
            None | Some(Value::Array(_)) => Items::lists(),
            Some(Value::Object(_)) => Items::records(&sample, self.file, self.options)?,
            _ => return Ok(None),
        };
        let frame = match frame {
            Frame::Object(_) => Frame::Object(
                items.are_whole() && self.options.edge_column.is_none() && !self.options.number_rows,
            ),
            other => other,
        };
        Ok(Some(Json { frame, items, keys: &[], vertex_path: None }))
    }

    /// A file that is one object.
    fn of_object(&self, top: &Value, entries: &Map<String, Value>) -> Result<Option<Json>, String> {
        if top["columns"].is_array() && top["data"].is_array()
            || top["columns"].is_array() && top["index"].is_array()
        {
            return Err(format!("this is a table with its columns apart from its rows; {BY_COLUMNS}"));
        }
        let is_nested = |value: &Value| value.is_array() || value.is_object();
        for (at, key) in ITEM_KEYS.iter().enumerate() {
            let (frame, items): (_, Vec<_>) = match &top[key] {
                Value::Array(items) => (Frame::List, items.iter().collect()),
                Value::Object(items) if at < 2 => (Frame::Object(true), items.values().collect()),
                _ => continue,
            };
            let Some(first) =
                items.first().filter(|first| if at < 2 { is_nested(first) } else { first.is_object() })
            else {
                continue;
            };
            // HIF lists the attributes of its hyperedges here.
            if first.get("edge").is_some()
                && VERTEX_KEYS.iter().chain(&["node"]).all(|key| first.get(key).is_none())
            {
                return Ok(None);
            }
            let json = self.of_items(frame, items.into_iter())?;
            return Ok(json.map(|json| Json {
                keys: &ITEM_KEYS[at..=at],
                vertex_path: vertex_path(top),
                ..json
            }));
        }
        let keys: Vec<_> = entries.keys().cloned().collect();
        if top["nodes"][0].get("node").is_some() {
            return Ok(None);
        }
        let ends_in_vertices =
            keys.last().is_some_and(|key| VERTEX_KEYS.contains(&key.as_str()) && top[key].is_array());
        if ends_in_vertices && !self.is_whole && !top["metadata"].is_object() {
            let vertex_path = vertex_path(top);
            return Ok(Some(Json {
                frame: Frame::List,
                items: Items::lists(),
                keys: &ITEM_KEYS[..2],
                vertex_path,
            }));
        }
        if entries.values().any(|value| !is_nested(value) && !value.is_null()) {
            let is_record = entries.values().any(Value::is_array) && !entries.contains_key("metadata")
                || self.options.names_columns();
            return if is_record && self.is_whole {
                self.of_items(Frame::Values, [top].into_iter())
            } else {
                Ok(None)
            };
        }
        let is_column = |key: &String| {
            columns::is_usual(key)
                && top[key].as_array().is_none_or(|cells| cells.first().is_some_and(|cell| !is_nested(cell)))
        };
        if keys.len() <= 12 && (columns::ends(&keys).is_some() || keys.iter().any(is_column)) {
            return Err(format!(
                "its keys look like the columns of a table, not like hyperedges; {BY_COLUMNS}"
            ));
        }
        let has_list =
            |value: &Value| value.as_object().is_some_and(|fields| fields.values().any(Value::is_array));
        let are_lists = entries.values().all(|value| !value.is_object() && !is_nested(&value[0]));
        let is_hif =
            entries.is_empty() || ["metadata", "nodes", "edges"].iter().any(|key| is_nested(&top[key]));
        if is_hif || !are_lists && !entries.values().any(has_list) {
            return Ok(None);
        }
        let mut json = self.of_items(Frame::Object(true), entries.values())?;
        if let Some(json) = json.as_mut().filter(|_| may_be_columns(entries)) {
            let path = self.file.path.display();
            json.items.warnings.push(format!(
                "each key of {path} was read as a hyperedge; if they are the columns of a table, {BY_COLUMNS}"
            ));
        }
        Ok(json)
    }
}

/// Where the outermost object has the name of each vertex that it lists, as far as it is known.
fn vertex_path(top: &Value) -> Option<Path> {
    match VERTEX_KEYS.iter().map(|key| &top[key][0]).find(|first| !first.is_null())? {
        Value::Object(fields) => fields.contains_key("id").then(|| vec!["id".to_owned()]),
        Value::Array(_) => None,
        _ => Some(Path::new()),
    }
}

/// Whether all lists are pairs, and no string that comes first in one comes second in another.
fn may_be_incidences(lists: &[&Value]) -> bool {
    let [first, second] =
        [0, 1].map(|at| lists.iter().filter_map(|list| list[at].as_str()).collect::<HashSet<_>>());
    let are_pairs = lists.iter().all(|list| list.as_array().is_some_and(|list| list.len() == 2));
    are_pairs
        && [&first, &second].iter().any(|side| (1..lists.len()).contains(&side.len()))
        && first.is_disjoint(&second)
}

/// Whether an object is a few lists of one length, of which one repeats itself.
fn may_be_columns(entries: &Map<String, Value>) -> bool {
    let lists: Vec<_> = entries.values().filter_map(Value::as_array).collect();
    let repeats =
        |list: &&Vec<Value>| list.iter().map(Value::to_string).collect::<HashSet<_>>().len() < list.len();
    lists.len() <= 12
        && lists.iter().rev().skip(1).all(|list| list.len() == lists[0].len())
        && lists.iter().any(repeats)
}

impl Reading for Json {
    fn describe(&self) -> String {
        let kind = if self.frame == Frame::Lines { "JSON Lines" } else { "JSON" };
        let keys = if self.frame == Frame::Object(true) { ", named by its key" } else { "" };
        let under = if let [key] = self.keys { format!(" under {key:?}") } else { String::new() };
        format!("{kind}{under}, {}{keys}", self.items.describe())
    }

    fn names_hyperedges(&self) -> bool {
        self.frame == Frame::Object(true) || self.items.are_named()
    }

    fn divides(&self) -> bool {
        self.frame == Frame::Lines
    }

    fn read(&self, portion: &Portion, into: &mut Collector) -> Result<()> {
        for warning in &self.items.warnings {
            into.warn(warning);
        }
        if self.frame == Frame::Lines {
            return portion.lines(false, into, |lines, into| {
                let mut walk = self.walk(into);
                while lines.advance()? {
                    read_line(lines.line(), &mut walk)
                        .map_err(|error| lines.error(document::problem(&error)))?;
                }
                warn_of_forms(walk);
                Ok(())
            });
        }
        document::parse(portion, into, |parser, into| {
            let mut walk = self.walk(into);
            if self.frame == Frame::Values {
                loop {
                    walk.pick().deserialize(&mut *parser)?;
                    walk.add(None)?;
                    match parser.end() {
                        Err(error) if error.is_syntax() => {}
                        outcome => break outcome?,
                    }
                }
            } else if self.keys.is_empty() {
                walk.deserialize(parser)?;
            } else {
                parser.deserialize_map(Wrapper {
                    walk: &mut walk,
                    keys: self.keys,
                    vertex_path: self.vertex_path.as_ref(),
                })?;
            }
            warn_of_forms(walk);
            Ok(())
        })
    }
}

fn read_line(line: &str, walk: &mut Walk) -> serde_json::Result<()> {
    if line.trim_ascii().is_empty() {
        walk.into.skipped += 1;
        return Ok(());
    }
    let mut pick = |text: &str| {
        let mut parser = serde_json::Deserializer::from_str(text);
        walk.pick().deserialize(&mut parser).and_then(|()| parser.end())
    };
    match pick(line) {
        // Python writes NaN.
        Err(error) if error.is_syntax() => {
            let mut strict = String::new();
            Lenient::new(Box::new(line.as_bytes())).read_to_string(&mut strict).map_err(|_| error)?;
            pick(&strict)?;
        }
        outcome => outcome?,
    }
    walk.add(None)
}

fn warn_of_forms(walk: Walk) {
    if walk.found.iter().any(Found::has_both_forms) {
        walk.into.warn(BOTH_FORMS);
    }
}
