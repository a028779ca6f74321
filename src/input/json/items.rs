//! What each item of a JSON file is, and what it adds.

use std::collections::HashMap;

use serde_json::Value;

use super::pick::{Found, Path};
use crate::input::choice::{Choice, Field};
use crate::input::columns;
use crate::input::file::InputFile;
use crate::input::hg::split_list;
use crate::input::name::Name;
use crate::input::options::InputOptions;
use crate::input::part::{Collector, IGNORED};
use crate::names::Names;
use crate::sort_few::SortFew;
use crate::text::Separator;

/// The keys of hypergraphx's items: a vertex's name, and a hyperedge's vertices.
const HYPERGRAPHX: [&str; 3] = ["type", "idx", "interaction"];

pub(super) struct Items {
    kind: Kind,
    /// What to pick from each.
    pub(super) paths: Vec<Path>,
    pub(super) warnings: Vec<String>,
}

enum Kind {
    /// A list of vertices.
    Lists,
    Records(Records),
    Hypergraphx,
}

struct Records {
    choice: Choice,
    hyperedge: Option<Origin>,
    vertices: Vec<Origin>,
    list_separator: Option<Separator>,
}

enum Origin {
    /// The position of its path.
    Picked(usize),
    /// The name of a folder, which all records share.
    Folder(Names),
}

impl Origin {
    fn names<'a>(&'a self, found: &'a [Found]) -> &'a Names {
        match self {
            Origin::Picked(at) => &found[*at].names,
            Origin::Folder(names) => names,
        }
    }
}

impl Items {
    pub(super) fn lists() -> Items {
        Items { kind: Kind::Lists, paths: vec![Path::new()], warnings: Vec::new() }
    }

    /// Objects such as those of `sample`.
    pub(super) fn records(
        sample: &[&Value],
        file: &InputFile,
        options: &InputOptions,
    ) -> Result<Items, String> {
        let is_hypergraphx = |item: &&Value| {
            item.get("hypergraph_type").is_some() || item["type"] == "edge" && item["interaction"].is_array()
        };
        if sample.iter().any(is_hypergraphx) {
            let has_more = sample[0]["hypergraph_type"] == "DirectedHypergraph"
                || sample[0]["hypergraph_metadata"]["weighted"] == true;
            let paths = HYPERGRAPHX.map(|key| vec![key.to_owned()]).into();
            return Ok(Items {
                kind: Kind::Hypergraphx,
                paths,
                warnings: has_more.then(|| IGNORED.to_owned()).into_iter().collect(),
            });
        }
        let mut own = Fields::default();
        for record in sample {
            own.add(record, &mut Path::new(), false);
        }
        let choose = |folders: bool| {
            let keys = file
                .partition
                .iter()
                .filter(|(key, _)| folders && !own.places.contains_key(&vec![key.clone()]));
            let keys = keys.map(|(key, _)| (Field { name: key.clone(), ..Field::default() }, Path::new()));
            let mut all: Vec<_> = own.all.iter().cloned().chain(keys).collect();
            all.sort_few_by_key(|(field, _)| field.is_nested);
            let (fields, paths): (Vec<_>, Vec<_>) = all.into_iter().unzip();
            Choice::new(&fields, options).map(|choice| (choice, paths))
        };
        let (choice, all_paths) =
            choose(columns::wants_folders(&file.partition, options)).or_else(|_| choose(true))?;

        let mut paths = Vec::new();
        let mut origin = |&field: &usize| match &all_paths[field] {
            path if path.is_empty() => {
                let values = file.partition.iter().filter(|(key, _)| *key == choice.names[field]);
                Origin::Folder(values.filter_map(|(_, value)| value.as_ref()).collect())
            }
            path => {
                paths.push(path.clone());
                Origin::Picked(paths.len() - 1)
            }
        };
        let hyperedge = choice.hyperedge.as_ref().map(&mut origin);
        let vertices = choice.vertices.iter().map(origin).collect();

        let heading = &choice.names[choice.vertices[0]];
        let cells: Vec<_> = sample.iter().filter_map(|record| record[heading].as_str()).collect();
        let mut warnings: Vec<_> = choice.warning.iter().cloned().collect();
        warnings.extend(columns::joined_lists(&cells, heading).filter(|_| !choice.is_whole));
        warnings.extend(choice.names.iter().any(|name| columns::is_unused(name)).then(|| IGNORED.to_owned()));
        let records = Records { choice, hyperedge, vertices, list_separator: options.list_separator };
        Ok(Items { kind: Kind::Records(records), paths, warnings })
    }

    pub(super) fn describe(&self) -> String {
        match &self.kind {
            Kind::Lists => "a hyperedge for each list".to_owned(),
            Kind::Records(records) => format!("records with {}", records.choice.describe()),
            Kind::Hypergraphx => "hypergraphx's layout".to_owned(),
        }
    }

    pub(super) fn has_columns(&self) -> bool {
        matches!(self.kind, Kind::Records(_))
    }

    /// Whether a field of each item names its hyperedge.
    pub(super) fn are_named(&self) -> bool {
        matches!(&self.kind, Kind::Records(records) if records.hyperedge.is_some())
    }

    /// Whether each item is a whole hyperedge, which its key may name.
    pub(super) fn are_whole(&self) -> bool {
        !matches!(&self.kind, Kind::Records(records) if !records.choice.is_whole)
    }

    /// Adds an item in which this was `found`. `key` is its name, if it is an entry of an object.
    pub(super) fn add(&self, found: &[Found], key: Option<&str>, into: &mut Collector) -> Result<(), String> {
        match &self.kind {
            Kind::Lists => {
                push_all(&found[0].names, into);
                into.end_list(key.unwrap_or_default());
            }
            Kind::Hypergraphx => match found[0].names.iter().next() {
                Some("edge") => {
                    push_all(&found[2].names, into);
                    into.end_hyperedge();
                }
                Some("node") if found[1].names.len() == 1 => _ = into.vertices.declare(found[1].names.get(0)),
                Some("node") => return Err("a node's \"idx\" must be one string or whole number".to_owned()),
                _ => {}
            },
            Kind::Records(records) => records.add(found, key, into)?,
        }
        Ok(into.check()?)
    }
}

impl Records {
    fn add(&self, found: &[Found], key: Option<&str>, into: &mut Collector) -> Result<(), String> {
        let none = Names::default();
        let hyperedges = self.hyperedge.as_ref().map_or(&none, |origin| origin.names(found));
        if !self.choice.is_whole {
            let vertices = self.vertices[0].names(found);
            if (hyperedges.len(), vertices.len()) == (1, 1) {
                into.incidence(hyperedges.get(0), vertices.get(0));
            } else {
                let [hyperedges, vertices]: [Vec<_>; 2] =
                    [hyperedges, vertices].map(|names| names.iter().map(Name::from).collect());
                into.rows(&hyperedges, &vertices);
            }
            return Ok(());
        }
        if hyperedges.len() > 1 {
            return Err(
                "this record has several names for its hyperedge; give another `edge_column`".to_owned()
            );
        }
        for name in self.vertices.iter().flat_map(|origin| origin.names(found).iter()) {
            match self.list_separator {
                Some(separator) => split_list(name, separator, true, |vertex| into.vertices.push(vertex))?,
                None => into.vertices.push(name),
            }
        }
        into.end_list(key.or(hyperedges.iter().next()).unwrap_or_default());
        Ok(())
    }
}

fn push_all(names: &Names, into: &mut Collector) {
    for name in names.iter() {
        into.vertices.push(name);
    }
}

/// The fields that some records have, in the order in which they first come.
#[derive(Default)]
struct Fields {
    all: Vec<(Field, Path)>,
    places: HashMap<Path, usize>,
}

impl Fields {
    /// Adds what lies within the `value` at `path`.
    fn add(&mut self, value: &Value, path: &mut Path, in_list: bool) {
        if let Some(&at) = self.places.get(path) {
            self.all[at].0.is_list |= in_list || value.is_array();
            self.all[at].0.is_group |= value.is_object();
        }
        for element in value.as_array().into_iter().flatten() {
            self.add(element, path, true);
        }
        for (key, inner) in value.as_object().into_iter().flatten() {
            path.push(key.clone());
            if !self.places.contains_key(path) {
                self.places.insert(path.clone(), self.all.len());
                self.all.push((
                    Field { name: path.join("."), is_nested: path.len() > 1, ..Field::default() },
                    path.clone(),
                ));
            }
            self.add(inner, path, in_list);
            path.pop();
        }
    }
}
