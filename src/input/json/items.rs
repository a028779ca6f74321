//! What each item of a JSON file is, and what it adds.

use std::collections::HashMap;

use serde_json::Value;

use super::pick::{Found, MOST_PATHS, Path};
use crate::base::ambiguity::Problem;
use crate::base::names::Names;
use crate::input::choice::{Choice, Field};
use crate::input::file::InputFile;
use crate::input::name::Name;
use crate::input::options::InputOptions;
use crate::input::part::{Collector, compound_name};
use crate::input::reading::Doubts;

/// The keys of hypergraphx's items: a vertex's name, and a hyperedge's vertices.
const HYPERGRAPHX: [&str; 3] = ["type", "idx", "interaction"];

pub(super) struct Items {
    kind: Kind,
    /// What to pick from each.
    pub(super) paths: Vec<Path>,
    pub(super) is_weighted: bool,
}

enum Kind {
    /// A list of vertices.
    Lists,
    /// A list of a hyperedge and a vertex, with the hyperedge at this position.
    Pairs(usize),
    Records(Box<Records>),
    Hypergraphx,
}

struct Records {
    choice: Choice,
    hyperedge: Vec<Origin>,
    vertices: Vec<Origin>,
    time: Option<Origin>,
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
        Items { kind: Kind::Lists, paths: vec![Path::new()], is_weighted: false }
    }

    /// Lists of a hyperedge and a vertex.
    pub(super) fn pairs(first_holds_hyperedges: bool) -> Items {
        Items { kind: Kind::Pairs(usize::from(!first_holds_hyperedges)), ..Items::lists() }
    }

    /// Objects such as those of `sample`.
    pub(super) fn records(
        sample: &[&Value],
        file: &InputFile,
        options: &InputOptions,
    ) -> Result<Items, Problem> {
        let is_hypergraphx = |item: &&Value| {
            item.get("hypergraph_type").is_some() || item["type"] == "edge" && item["interaction"].is_array()
        };
        if sample.iter().any(is_hypergraphx) {
            let has_more = sample[0]["hypergraph_type"] == "DirectedHypergraph"
                || sample[0]["hypergraph_metadata"]["weighted"] == true;
            let paths = HYPERGRAPHX.map(|key| vec![key.to_owned()]).into();
            return Ok(Items { kind: Kind::Hypergraphx, paths, is_weighted: has_more });
        }
        let mut own = Fields::default();
        for record in sample {
            own.add(record, &mut Path::new(), false);
        }
        let folders = file.partition.iter().filter(|(key, _)| !own.places.contains_key(&vec![key.clone()]));
        let folders = folders
            .map(|(key, _)| (Field { name: key.clone(), is_folder: true, ..Field::default() }, Path::new()));
        let mut all: Vec<_> = own.all.iter().cloned().chain(folders).collect();
        all.sort_by_key(|(field, _)| field.is_nested);
        let (fields, all_paths): (Vec<_>, Vec<_>) = all.into_iter().unzip();
        let choice = Choice::new(&fields, false, options)?;
        if choice.hyperedge.len() + choice.vertices.len() + choice.time.iter().len() > MOST_PATHS {
            return Err(format!("more than the limit of {MOST_PATHS} fields are chosen").into());
        }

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
        let hyperedge = choice.hyperedge.iter().map(&mut origin).collect();
        let vertices = choice.vertices.iter().map(&mut origin).collect();
        let time = choice.time.as_ref().map(|(at, _)| origin(at));
        let is_weighted = choice.has_unused_column();
        Ok(Items {
            kind: Kind::Records(Box::new(Records { choice, hyperedge, vertices, time })),
            paths,
            is_weighted,
        })
    }

    /// Room for what is found at each path.
    pub(super) fn nothing_found(&self) -> Vec<Found> {
        let is_time = |at: usize| match &self.kind {
            Kind::Records(records) => matches!(records.time, Some(Origin::Picked(own)) if own == at),
            _ => false,
        };
        (0..self.paths.len()).map(|at| Found { is_time: is_time(at), ..Found::default() }).collect()
    }

    pub(super) fn name_with_time(&self) -> Option<Vec<String>> {
        if let Kind::Records(records) = &self.kind { records.choice.name_with_time() } else { None }
    }

    pub(super) fn doubts(&self) -> Doubts {
        match &self.kind {
            Kind::Lists | Kind::Pairs(_) => Doubts { spelling: true, ..Doubts::default() },
            Kind::Records(records) => Doubts { spelling: true, ..records.choice.doubts.clone() },
            Kind::Hypergraphx => Doubts::default(),
        }
    }

    pub(super) fn describe(&self) -> String {
        match &self.kind {
            Kind::Lists => "a hyperedge for each list".to_owned(),
            Kind::Pairs(at) => format!("pairs with the hyperedge in place {}", at + 1),
            Kind::Records(records) => format!("records with {}", records.choice.describe()),
            Kind::Hypergraphx => "hypergraphx's layout".to_owned(),
        }
    }

    pub(super) fn has_columns(&self) -> bool {
        matches!(self.kind, Kind::Records(_) | Kind::Pairs(_))
    }

    /// Whether a field of each item names its hyperedge.
    pub(super) fn are_named(&self) -> bool {
        matches!(&self.kind, Kind::Records(records) if !records.hyperedge.is_empty())
            || matches!(self.kind, Kind::Pairs(_))
    }

    /// Whether each item is a whole hyperedge, which its key may name.
    pub(super) fn are_whole(&self) -> bool {
        !matches!(&self.kind, Kind::Records(records) if !records.choice.is_whole)
    }

    /// Notes whether strings of digits have named hyperedges, or vertices, in all that was ever `found`.
    pub(super) fn note_strings(&self, found: &[Found], into: &mut Collector) {
        for (at, found) in found.iter().enumerate().filter(|(_, found)| !found.is_time) {
            let is_own = |origin: &Origin| matches!(origin, Origin::Picked(own) if *own == at);
            let names_hyperedges =
                matches!(&self.kind, Kind::Records(records) if records.hyperedge.iter().any(is_own));
            into.has_strings[usize::from(!names_hyperedges)] |= found.has_spelt_numbers;
        }
    }

    /// Adds an item in which this was `found`. `key` is its name, if it is an entry of an object.
    pub(super) fn add(&self, found: &[Found], key: Option<&str>, into: &mut Collector) -> Result<(), String> {
        match &self.kind {
            Kind::Lists => {
                push_all(&found[0].names, into);
                into.end_list(key.unwrap_or_default());
            }
            &Kind::Pairs(at) if found[0].names.len() == 2 => {
                into.incidence(found[0].names.get(at as u32), found[0].names.get(1 - at as u32))
            }
            Kind::Pairs(_) => return Err("this list is not a pair of a hyperedge and a vertex".to_owned()),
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
        let parts = || self.hyperedge.iter().map(|origin| origin.names(found));
        let vertices = self.vertices[0].names(found);
        let has_several_names = parts().any(|names| names.len() > 1);
        if has_several_names && (self.choice.is_whole || self.hyperedge.len() > 1) {
            return Err("this record has several names for its hyperedge; choose another column".to_owned());
        }
        let name = compound_name(parts().map(|names| names.iter().next().unwrap_or_default()));
        if self.choice.is_whole {
            for cell in self.vertices.iter().flat_map(|origin| origin.names(found).iter()) {
                into.push_cell(cell, self.choice.lists.as_ref())?;
            }
            into.end_list(key.unwrap_or(&name));
        } else if has_several_names {
            let hyperedges: Vec<_> = parts().flat_map(Names::iter).map(Name::from).collect();
            into.rows(&hyperedges, &Vec::from_iter(vertices.iter().map(Name::from)));
        } else if vertices.len() == 0 {
            into.row(&name, "");
        } else {
            vertices.iter().for_each(|vertex| into.row(&name, vertex));
        }
        if let (Some(origin), Some((_, syntax))) = (&self.time, &self.choice.time) {
            let cell = origin.names(found).iter().next().unwrap_or_default();
            match has_several_names {
                true => parts().flat_map(Names::iter).for_each(|name| into.read_time(name, cell, syntax)),
                false => into.read_time(key.unwrap_or(&name), cell, syntax),
            }
        }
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
            self.all[at].0.cells.extend(value.as_str().map(str::to_owned));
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
