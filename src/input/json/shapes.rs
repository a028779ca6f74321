//! Where a JSON file has its items, and what they are.

use std::collections::HashSet;

use serde_json::{Map, Value};

use super::head::Head;
use super::items::Items;
use super::pick::Path;
use super::walk::{Frame, VERTEX_KEYS};
use crate::base::ambiguity::{Alternative, Problem};
use crate::input::columns::{self, sole};
use crate::input::file::InputFile;
use crate::input::options::InputOptions;

/// Keys that only HIF and XGI's layout have.
const HIF_KEYS: [&str; 6] =
    ["incidences", "network-type", "edge-dict", "edge-data", "node-data", "hypergraph-data"];
/// The keys under which an object has its hyperedges, whatever else it holds.
const HYPEREDGE_KEYS: [&str; 2] = ["hyperedges", "edges"];
/// The keys under which it has its records, if it holds several lists of them.
const RECORD_KEYS: [&str; 4] = ["links", "results", "records", "data"];

const BY_COLUMNS: &str = "write it with a record for each row, as pandas does with orient=\"records\"";

pub(super) struct Shape {
    pub(super) frame: Frame,
    pub(super) items: Items,
    /// The keys on the way to the object that holds the items.
    pub(super) outer: Vec<String>,
    /// The keys of that object that may hold them. None if the items are at the top.
    pub(super) keys: Vec<String>,
    /// Where that object has the name of each vertex that it lists.
    pub(super) vertex_path: Option<Path>,
}

/// Tells the shapes of JSON apart. Each method gives `None` for HIF, and for what is nothing known.
pub(super) struct Shapes<'a> {
    pub(super) file: &'a InputFile,
    pub(super) options: &'a InputOptions,
    /// The head is all of the file.
    pub(super) is_whole: bool,
}

impl Shapes<'_> {
    pub(super) fn of_file(&self, head: &Head) -> Result<Option<Shape>, Problem> {
        let name = self.file.name();
        let is_named_so = name.ends_with(".jsonl") || name.ends_with(".ndjson");
        match &head.values[..] {
            [Value::Object(top), ..] if HIF_KEYS.iter().any(|key| top.contains_key(*key)) => Ok(None),
            [first, rest @ ..] if !rest.is_empty() || is_named_so && !is_nested(&first[0]) => {
                self.of_items(if head.is_by_line { Frame::Lines } else { Frame::Values }, head.values.iter())
            }
            [Value::Array(items)] => self.of_items(Frame::List, items.iter()),
            [top @ Value::Object(entries)] => self.of_object(top, entries),
            _ => Ok(None),
        }
    }

    fn of_items<'v>(
        &self,
        frame: Frame,
        items: impl Iterator<Item = &'v Value>,
    ) -> Result<Option<Shape>, Problem> {
        let options = self.options;
        let sample: Vec<_> = items.filter(|item| !item.is_null()).collect();
        let has_keys = matches!(frame, Frame::Object(_));
        let items = match sample.first() {
            Some(Value::Object(_)) => Items::records(&sample, self.file, options)?,
            Some(Value::Array(_)) if !has_keys && options.names_columns() => {
                Items::pairs(columns::first_holds_hyperedges(["1", "2"], options)? == Some(true))
            }
            Some(Value::Array(_)) if !has_keys && !options.number_rows && may_be_incidences(&sample) => {
                let alternatives = [
                    Alternative::new("each is a hyperedge and a vertex").with("edge_column", "1"),
                    Alternative::new("each is a vertex and a hyperedge").with("edge_column", "2"),
                    Alternative::new("each is a hyperedge of two vertices").with("number_rows", true),
                ];
                return Err(Problem::ask(
                    "its lists are pairs, and no name comes both first and second",
                    alternatives,
                ));
            }
            None | Some(Value::Array(_)) => Items::lists(),
            _ => return Ok(None),
        };
        let keys_are_names = items.are_whole() && options.edge_column.is_empty() && !options.number_rows;
        let frame = if has_keys { Frame::Object(keys_are_names) } else { frame };
        Ok(Some(Shape { frame, items, outer: Vec::new(), keys: Vec::new(), vertex_path: None }))
    }

    /// One object: a wrapper around the items, a single record, or the hyperedges by their names.
    fn of_object(&self, top: &Value, entries: &Map<String, Value>) -> Result<Option<Shape>, Problem> {
        if top["columns"].is_array() && (top["data"].is_array() || top["index"].is_array()) {
            return Err(format!("this is a table with its columns apart from its rows; {BY_COLUMNS}").into());
        }
        // HIF lists the attributes of its hyperedges and vertices so.
        let is_bare = |edge: &Value| VERTEX_KEYS.iter().chain(&["node"]).all(|key| edge.get(key).is_none());
        if top["edges"][0].get("edge").is_some() && is_bare(&top["edges"][0])
            || top["nodes"][0].get("node").is_some()
        {
            return Ok(None);
        }
        if let Some(key) = self.key_of_items(top, entries)? {
            let within = self.options_within(key);
            let shapes = Shapes { options: &within, ..*self };
            let shape = match &top[key] {
                Value::Object(items) => shapes.of_items(Frame::Object(true), items.values())?,
                items => shapes.of_items(Frame::List, items.as_array().into_iter().flatten())?,
            };
            return Ok(shape.map(|shape| Shape {
                keys: vec![key.to_owned()],
                vertex_path: vertex_path(top),
                ..shape
            }));
        }
        let objects = entries.iter().filter_map(|(key, value)| Some((key, value.as_object()?)));
        let wrappers = objects.filter(|(_, inner)| inner.values().any(|value| value[0].is_object()));
        if let Some((key, inner)) = sole(wrappers).filter(|_| top["id"].is_null()) {
            let shape = Shapes { options: &self.options_within(key), ..*self }.of_object(&top[key], inner)?;
            if let Some(mut shape) = shape.filter(|shape| !shape.keys.is_empty()) {
                shape.outer.insert(0, key.clone());
                return Ok(Some(shape));
            }
        }
        let keys: Vec<_> = entries.keys().cloned().collect();
        let ends_in_vertices =
            keys.last().is_some_and(|key| VERTEX_KEYS.contains(&key.as_str()) && top[key].is_array());
        if ends_in_vertices && !self.is_whole && !top["metadata"].is_object() {
            let (items, keys) = (Items::lists(), HYPEREDGE_KEYS.map(String::from).into());
            return Ok(Some(Shape {
                frame: Frame::List,
                items,
                outer: Vec::new(),
                keys,
                vertex_path: vertex_path(top),
            }));
        }
        if entries.values().any(|value| !is_nested(value) && !value.is_null()) {
            let has_list = entries.values().any(Value::is_array) && !entries.contains_key("metadata");
            let is_record = self.is_whole && (has_list || self.options.names_columns());
            return if is_record { self.of_items(Frame::Values, [top].into_iter()) } else { Ok(None) };
        }
        if self.options.input_format.is_none() && may_be_columns(entries) {
            let hyperedges = Alternative::new("each key names a hyperedge").with("input_format", "json");
            return Err(Problem::ask(
                format!("its keys may be the columns of a table; if so, {BY_COLUMNS}"),
                [hyperedges],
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
        self.of_items(Frame::Object(true), entries.values())
    }

    /// The key under which an object has its items, if it is a wrapper around them.
    fn key_of_items<'v>(
        &self,
        top: &Value,
        entries: &'v Map<String, Value>,
    ) -> Result<Option<&'v str>, Problem> {
        let keys = || entries.keys().map(String::as_str);
        let first = |key: &str| {
            top[key].as_object().map_or(&top[key][0], |items| items.values().next().unwrap_or(&Value::Null))
        };
        let with_records = || keys().filter(|key| top[key][0].is_object());
        let has_field = |key: &str, column: &str| {
            let field = column.split('.').next().unwrap_or(column);
            top[field].is_null()
                && top[key].as_array().into_iter().flatten().any(|record| record.get(field).is_some())
        };
        let has_columns = |key: &&str| self.options.column_names().any(|column| has_field(key, column));
        let usual = || {
            let of_hyperedges = HYPEREDGE_KEYS.into_iter().filter(|key| is_nested(first(key)));
            let wanted =
                of_hyperedges.chain(RECORD_KEYS.into_iter().filter(|key| top[key][0].is_object())).next()?;
            keys().find(|key| *key == wanted)
        };
        if let Some(key) = sole(with_records().filter(has_columns)).or_else(usual) {
            return Ok(Some(key));
        }
        // An object with a name of its own is one record, as is each of many small files.
        let lists_of = |key: &'v str| {
            let fields = top[key][0].as_object().into_iter().flatten();
            fields.filter(|(_, value)| value.is_array()).map(move |(field, _)| format!("{key}.{field}"))
        };
        let has_name =
            self.options.edge_column.iter().map(String::as_str).chain(["id"]).any(|key| !top[key].is_null());
        if has_name || !self.file.is_alone && with_records().flat_map(lists_of).next().is_none() {
            return Ok(None);
        }
        let is_named =
            |key: &&str| self.options.column_names().any(|column| column.starts_with(&format!("{key}.")));
        let candidates = || with_records().filter(|key| !VERTEX_KEYS.contains(key));
        if let Some(key) = sole(with_records().filter(is_named)).or(sole(candidates())) {
            return Ok(Some(key));
        } else if candidates().next().is_none() {
            return Ok(sole(keys().filter(|key| top[key].is_array())).filter(|key| top[key][0].is_array()));
        }
        let offer = |column: String| {
            Alternative::new(format!("{column:?} lists the vertices")).with("vertex_column", column)
        };
        let cause = "it has records under several keys; name the columns, each after its key and a dot";
        Err(Problem::ask(cause, candidates().flat_map(lists_of).map(offer).take(6)))
    }

    /// The options for what lies under `key`, which a column's name may start with.
    fn options_within(&self, key: &str) -> InputOptions {
        let prefix = format!("{key}.");
        let within = |columns: &[String]| {
            columns.iter().map(|name| name.strip_prefix(&prefix).unwrap_or(name).to_owned()).collect()
        };
        let InputOptions { edge_column, vertex_column, .. } = self.options;
        InputOptions {
            edge_column: within(edge_column),
            vertex_column: within(vertex_column),
            time_column: Vec::pop(&mut within(self.options.time_column.as_slice())),
            ..self.options.clone()
        }
    }
}

fn is_nested(value: &Value) -> bool {
    value.is_array() || value.is_object()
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
    let has_repeats = [&first, &second].iter().any(|side| (1..lists.len()).contains(&side.len()));
    are_pairs && has_repeats && first.is_disjoint(&second)
}

/// Whether an object has a few keys that are the usual names of columns, or lists of one length of which one repeats
/// itself.
fn may_be_columns(entries: &Map<String, Value>) -> bool {
    let keys: Vec<_> = entries.keys().cloned().collect();
    let is_column = |(key, cells): (&String, &Value)| {
        columns::is_usual(key)
            && cells.as_array().is_none_or(|cells| cells.first().is_some_and(|cell| !is_nested(cell)))
    };
    let lists: Vec<_> = entries.values().filter_map(Value::as_array).collect();
    let repeats =
        |list: &&Vec<Value>| list.iter().map(Value::to_string).collect::<HashSet<_>>().len() < list.len();
    // The last may be cut short.
    let are_even = lists.iter().rev().skip(1).all(|list| list.len() == lists[0].len());
    keys.len() <= 12
        && (columns::ends(&keys).is_some()
            || entries.iter().any(is_column)
            || are_even && lists.iter().any(repeats))
}
