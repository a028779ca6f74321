//! The names that a file gives to what it otherwise knows by numbers.

use std::collections::HashMap;
use std::path::Path;

use xxhash_rust::xxh3::xxh3_64;

use crate::base::message::{Message, message, option};
use crate::base::names::Names;

/// Each name by its number.
pub(super) type Labels = HashMap<String, String>;

/// The label of the vertex with this `number`.
#[inline]
pub(super) fn of_vertex<'a>(labels: &'a Labels, number: &str) -> Result<&'a str, Message> {
    let missing =
        || message!("vertex {number} has no label; add one, or leave out {}", option("node_labels"));
    labels.get(number).map(String::as_str).ok_or_else(missing)
}

/// Keeps apart the `things` that share a label: each gets its number after it, in brackets. `number` gives that
/// for a place in `labels`. Returns a warning if there are any.
pub(super) fn keep_apart(
    labels: &mut Names,
    number: &dyn Fn(u32) -> String,
    things: &str,
    path: &Path,
) -> Option<String> {
    // Sorting the hashes of millions of labels is several times as quick as a table of them.
    let hash = |label: &str| xxh3_64(label.as_bytes());
    let mut hashes: Vec<u64> = labels.iter().map(hash).collect();
    hashes.sort_unstable();
    let repeats: Vec<u64> = hashes.windows(2).filter(|two| two[0] == two[1]).map(|two| two[0]).collect();
    let mut uses = HashMap::new();
    for label in labels.iter().filter(|label| repeats.binary_search(&hash(label)).is_ok()) {
        *uses.entry(label).or_insert(0) += 1;
    }
    uses.retain(|_, uses| *uses > 1);
    if uses.is_empty() {
        return None;
    }

    let mut distinct = Names::default();
    for (label, place) in labels.iter().zip(0..) {
        let mut name = label.to_owned();
        while uses.contains_key(label) && hashes.binary_search(&hash(&name)).is_ok() {
            name = format!("{name} ({})", number(place));
        }
        distinct.push(&name);
    }
    *labels = distinct;
    Some(format!("{} gives some {things} the same label; those are named \"label (number)\"", path.display()))
}

/// [`keep_apart`], for labels that are looked up by their numbers.
pub(super) fn make_distinct(labels: &mut Labels, things: &str, path: &Path) -> Option<String> {
    let numbers: Names = labels.keys().collect();
    let mut names: Names = labels.values().collect();
    let warning = keep_apart(&mut names, &|place| numbers.get(place).to_owned(), things, path)?;
    for (label, name) in labels.values_mut().zip(names.iter()) {
        name.clone_into(label);
    }
    Some(warning)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_new_name_never_is_another_label() {
        let mut labels = Names::from_iter(["a", "b", "a", "a (0)"]);
        assert!(keep_apart(&mut labels, &|place| place.to_string(), "vertices", Path::new("f")).is_some());
        assert_eq!(labels, Names::from_iter(["a (0) (0)", "b", "a (2)", "a (0)"]));
        assert!(keep_apart(&mut labels, &|place| place.to_string(), "vertices", Path::new("f")).is_none());
    }
}
