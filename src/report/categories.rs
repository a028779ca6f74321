//! The labels that `nearest` filters by. In code they are categories, since a label is a row of distances.

use std::collections::HashMap;

use serde::Deserialize;

use super::given::Ids;
use super::kind::ItemKind;
use crate::base::error::{Error, Result};
use crate::base::message::{Message, message, option};
use crate::base::rows::Rows;
use crate::oracle::Oracle;

/// Labels of hyperedges or vertices, such as the venues of papers. Each may have any number of them.
#[derive(Clone, Debug, Deserialize)]
#[serde(untagged, expecting = "expected a path, or a list of ids and a list of their labels")]
#[non_exhaustive]
pub enum Labels {
    /// A text file with an id and a label on each line, as TSV or CSV.
    #[cfg(feature = "build")]
    File(std::path::PathBuf),
    /// Ids, and a label for each.
    Pairs(Ids, Vec<String>),
}

impl Labels {
    #[cfg(feature = "build")]
    pub(crate) fn file(&self) -> Option<&std::path::Path> {
        if let Labels::File(path) = self { Some(path) } else { None }
    }

    /// A problem with these labels, which names their file.
    pub(super) fn error(&self, problem: Message) -> Error {
        match self {
            #[cfg(feature = "build")]
            Labels::File(path) => Error::input(path, None, problem),
            Labels::Pairs(..) => Error::InvalidData(message!("{}: {}", option("labels"), problem)),
        }
    }
}

/// Which hyperedges or vertices are in which categories.
pub(crate) struct Categories {
    /// The categories of each item, by its id.
    rows: Rows,
    /// The number of items in each category.
    sizes: Vec<u32>,
    /// Says so, if some ids were not the oracle's.
    pub(crate) warning: Option<Message>,
}

impl Categories {
    pub(crate) fn new(labels: &Labels, oracle: &Oracle, kind: ItemKind) -> Result<Categories> {
        let mut so_far = CategoriesSoFar::default();
        match labels {
            #[cfg(feature = "build")]
            Labels::File(path) => so_far.read(path, oracle, kind)?,
            Labels::Pairs(ids, names) if ids.len() != names.len() => {
                return Err(labels.error(message!("there are {} ids and {} labels", ids.len(), names.len())));
            }
            Labels::Pairs(ids, names) => {
                for (position, name) in names.iter().enumerate() {
                    so_far.add(ids.find(oracle, kind, position), Some(name), None)?;
                }
            }
        }
        let CategoriesSoFar { numbers, pairs, unknown, first_unknown } = so_far;
        let noun = kind.noun();
        let Some(last) = pairs.iter().map(|&(id, _)| id).max() else {
            let example =
                first_unknown.map(|first| format!(" (the oracle has no {first})")).unwrap_or_default();
            let problem = message!(
                "it labels no {noun} of this oracle{example}; check {}, and that each id comes before its label",
                option("kind")
            );
            return Err(labels.error(problem));
        };
        let warning = first_unknown.map(|first| {
            let skipped = format!("rows that name no {noun} of this oracle were skipped: {unknown}");
            Message::from(&labels.error(message!("{skipped}, the first {first}")))
        });
        let mut rows = Rows::group(last as usize + 1, || pairs.iter().copied());
        rows.normalise();
        let mut sizes = vec![0; numbers.len()];
        for &category in rows.ids() {
            sizes[category as usize] += 1;
        }
        Ok(Categories { rows, sizes, warning })
    }

    pub(super) fn of(&self, id: u32) -> &[u32] {
        if (id as usize) < self.rows.len() { self.rows.row(id) } else { &[] }
    }

    /// Whether no other item is in any of its categories.
    pub(super) fn is_alone(&self, id: u32) -> bool {
        self.of(id).iter().all(|&category| self.sizes[category as usize] == 1)
    }

    /// Whether two items have a category in common.
    pub(crate) fn share(&self, a: u32, b: u32) -> bool {
        self.of(a).iter().any(|category| self.of(b).contains(category))
    }
}

/// The labels so far.
#[derive(Default)]
struct CategoriesSoFar {
    /// The number of each category, by its name.
    numbers: HashMap<String, u32>,
    /// An id and the number of one of its categories.
    pairs: Vec<(u32, u32)>,
    unknown: u64,
    first_unknown: Option<String>,
}

impl CategoriesSoFar {
    /// Takes the outcome of looking up an id, and its category.
    fn add(&mut self, id: Result<u32>, category: Option<&str>, line: Option<u64>) -> Result<()> {
        match (id, category) {
            (Ok(id), Some(category)) => {
                let next = self.numbers.len() as u32;
                self.pairs.push((id, *self.numbers.entry(category.replace('\u{a0}', " ")).or_insert(next)));
            }
            (Ok(_), None) => {}
            (Err(Error::UnknownHyperedge(name) | Error::UnknownVertex(name)), _) => {
                self.unknown += 1;
                self.first_unknown.get_or_insert_with(|| match line {
                    Some(line) => format!("{name:?} on line {line}"),
                    None => format!("{name:?}"),
                });
            }
            (Err(error), _) => return Err(error),
        }
        Ok(())
    }

    #[cfg(feature = "build")]
    fn read(&mut self, path: &std::path::Path, oracle: &Oracle, kind: ItemKind) -> Result<()> {
        /// What a header may call the two columns.
        const ID: &[&str] = &[
            "id",
            "hyperedge",
            "edge",
            "vertex",
            "node",
            "hyperedgeid",
            "edgeid",
            "vertexid",
            "nodeid",
            "name",
        ];
        const CATEGORY: &[&str] = &["label", "labels", "category", "class", "group", "type", "component"];

        let mut records = crate::input::text::Records::open(path, &[ID, CATEGORY])?;
        let column = |names: &[&str]| names.iter().find_map(|name| records.column(&[name]));
        let id_column = column(ID).unwrap_or(0);
        let category_column = column(CATEGORY).unwrap_or(1);
        while records.advance_keeping(|first| kind.find(oracle, first).is_ok())? {
            let line = records.line();
            if records.len() > 2 && !records.has_header() {
                let problem = format!(
                    "it has {} fields where an id and a label were expected; \
                     put a tab between the two, or add a header that names the columns id and label",
                    records.len()
                );
                return Err(records.error_at(line, problem));
            }
            let name = records.get(id_column).ok_or_else(|| records.error_at(line, "the id is missing"))?;
            self.add(kind.find(oracle, name), records.get(category_column), Some(line))?;
        }
        Ok(())
    }
}
