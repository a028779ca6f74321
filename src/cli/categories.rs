//! The file of `nearest --labels`. In code its labels are categories, since a label is a row of distances.

use std::path::Path;

use hashbrown::HashMap;

use super::item::Item;
use super::warn;
use crate::error::{Error, Result};
use crate::oracle::Oracle;
use crate::rows::Rows;
use crate::text::Records;

/// What a header may call the two columns.
const ID: &[&str] =
    &["id", "hyperedge", "edge", "vertex", "node", "hyperedgeid", "edgeid", "vertexid", "nodeid", "name"];
const CATEGORY: &[&str] = &["label", "labels", "category", "class", "group", "type"];

/// The categories of each hyperedge or vertex, by its id.
pub(super) struct Categories(Rows);

impl Categories {
    /// Reads rows of an id and a category. An id may be on any number of rows.
    pub(super) fn read<Id: Item>(path: &Path, oracle: &Oracle) -> Result<Categories> {
        let mut records = Records::open(path, &[ID, CATEGORY])?;
        let column = |names: &[&str]| names.iter().find_map(|name| records.column(&[name]));
        let (id_column, category_column) = (column(ID).unwrap_or(0), column(CATEGORY).unwrap_or(1));
        let (mut numbers, mut pairs) = (HashMap::<String, u32>::new(), Vec::new());
        let (mut unknown, mut first_unknown) = (0u64, None);
        while records.advance()? {
            if records.len() > 2 && !records.has_header() {
                let problem = format!(
                    "it has {} fields where an id and a label were expected; \
                     put a tab between the two, or add a header that names the columns id and label",
                    records.len()
                );
                return Err(records.error_at(records.line(), problem));
            }
            let name = records
                .get(id_column)
                .ok_or_else(|| records.error_at(records.line(), "the id is missing"))?;
            match (Id::find(oracle, name), records.get(category_column)) {
                (Ok(item), Some(category)) => {
                    let next = numbers.len() as u32;
                    pairs.push((item.id(), *numbers.entry_ref(category).or_insert(next)));
                }
                (Ok(_), None) => {}
                (Err(Error::UnknownHyperedge(name) | Error::UnknownVertex(name)), _) => {
                    unknown += 1;
                    first_unknown.get_or_insert_with(|| format!("{name:?} on line {}", records.line()));
                }
                (Err(error), _) => return Err(error),
            }
        }
        let Some(last) = pairs.iter().map(|pair| pair.0).max() else {
            let example =
                first_unknown.map(|first| format!(" (the oracle has no {first})")).unwrap_or_default();
            let problem = format!(
                "it labels no {} of this oracle{example}; check --kind, and that each line is id<TAB>label",
                Id::NOUN
            );
            return Err(Error::input(path, None, problem));
        };
        if let Some(first) = first_unknown {
            let (path, noun) = (path.display(), Id::NOUN);
            warn(format_args!(
                "{path}: rows that name no {noun} of this oracle were skipped: {unknown}, the first {first}"
            ));
        }
        Ok(Categories(Rows::group(last as usize + 1, || pairs.iter().copied())))
    }

    pub(super) fn of(&self, item: impl Item) -> &[u32] {
        if (item.id() as usize) < self.0.len() { self.0.row(item.id()) } else { &[] }
    }

    /// Whether two items have a category in common.
    pub(super) fn share<Id: Item>(&self, a: Id, b: Id) -> bool {
        self.of(a).iter().any(|category| self.of(b).contains(category))
    }
}
