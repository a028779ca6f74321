//! The file of `nearest --labels`. In code its labels are categories, since a label is a row of distances.

use std::collections::HashMap;
use std::path::Path;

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

/// Which hyperedges or vertices are in which categories.
pub(super) struct Categories {
    /// The categories of each item, by its id.
    rows: Rows,
    /// The number of items in each category.
    sizes: Vec<u32>,
}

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
                    pairs.push((item.id(), *numbers.entry(category.replace('\u{a0}', " ")).or_insert(next)));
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
        let (mut rows, mut sizes) =
            (Rows::group(last as usize + 1, || pairs.iter().copied()), vec![0; numbers.len()]);
        rows.normalise();
        rows.ids().iter().for_each(|&category| sizes[category as usize] += 1);
        Ok(Categories { rows, sizes })
    }

    pub(super) fn of(&self, item: impl Item) -> &[u32] {
        if (item.id() as usize) < self.rows.len() { self.rows.row(item.id()) } else { &[] }
    }

    /// Whether no other item is in any of its categories.
    pub(super) fn is_alone(&self, item: impl Item) -> bool {
        self.of(item).iter().all(|&category| self.sizes[category as usize] == 1)
    }

    /// Whether two items have a category in common.
    pub(super) fn share<Id: Item>(&self, a: Id, b: Id) -> bool {
        self.of(a).iter().any(|category| self.of(b).contains(category))
    }
}
