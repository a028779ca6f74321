//! What the names of a table's columns say.

use super::file::Partition;
use super::options::InputOptions;
use super::sample::{excerpt, is_number};
use crate::base::message::{Message, message, option};
use crate::input::text::fields::header_key;

const HYPEREDGE: &[&str] =
    &["edge", "edges", "hyperedge", "hyperedges", "hedge", "simplex", "simplices", "net"];
const VERTEX: &[&str] =
    &["node", "nodes", "vertex", "vertices", "vertexes", "member", "members", "pin", "pins"];
const UNUSED: &[&str] = &["weight", "weights", "cellweight", "edgeweight", "nodeweight", "direction"];
const TIME: &[&str] = &["time", "timestamp", "date", "datetime", "year"];
/// The header of an extract of timed hyperedges.
const OWN_TIMED: [&str; 3] = ["hyperedge", "vertex", "time"];
const ENDS: [[&str; 2]; 5] = [
    ["source", "target"],
    ["from", "to"],
    ["src", "dst"],
    ["fromnode", "tonode"],
    ["sourcenode", "targetnode"],
];

/// What a column holds.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Hyperedges,
    Vertices,
}

/// A column's name without what only says that it is a name: `Edge_ID` is `edge`.
fn stem(name: &str) -> String {
    let key = header_key(name);
    let stem =
        ["ids", "id", "uid", "index", "idx", "name"].into_iter().filter_map(|end| key.strip_suffix(end));
    stem.min_by_key(|stem| stem.len()).filter(|stem| !stem.is_empty()).unwrap_or(&key).to_owned()
}

/// The one of `items`, if there is just one.
pub(super) fn sole<T>(mut items: impl Iterator<Item = T>) -> Option<T> {
    items.next().filter(|_| items.next().is_none())
}

/// The one column with a usual name for this role. Of `edge_id` and `edge_name`, neither is sure.
pub(super) fn usual(names: &[String], role: Role) -> Option<usize> {
    let words = if role == Role::Hyperedges { HYPEREDGE } else { VERTEX };
    let by = |key: fn(&str) -> String| {
        sole((0..names.len()).filter(|&at| words.contains(&key(&names[at]).as_str())))
    };
    by(header_key).or_else(|| by(stem))
}

/// What a column of this name holds, if it is a usual one.
pub(super) fn role(name: &str) -> Option<Role> {
    let stem = stem(name);
    let is_in = |words: &[&str], role| words.contains(&stem.as_str()).then_some(role);
    is_in(HYPEREDGE, Role::Hyperedges).or(is_in(VERTEX, Role::Vertices))
}

/// Whether a header may well call a column this.
pub(super) fn is_usual(name: &str) -> bool {
    role(name).is_some()
}

/// Whether a column that folders stand for has a usual name, or one that the options ask for.
pub(super) fn wants_folders(partition: &Partition, options: &InputOptions) -> bool {
    let keys: Vec<_> = partition.iter().map(|(key, _)| key.clone()).collect();
    keys.iter().any(|key| is_usual(key))
        || options.column_names().any(|column| named(column, &keys).is_some())
}

/// Whether a column holds weights or directions.
pub(super) fn is_unused(name: &str) -> bool {
    UNUSED.contains(&header_key(name).as_str())
}

/// Whether a column is a data frame's index that has no name, as pandas and Dask write it.
pub(super) fn is_unnamed_index(name: &str) -> bool {
    name.is_empty()
        || name == "Unnamed: 0"
        || name.starts_with("__index_level_")
        || name == "__null_dask_index__"
}

/// The two ends of a link, if the header names them, as `source` and `target` do, or SocioPatterns' `t i j`.
pub(super) fn ends(names: &[String]) -> Option<[usize; 2]> {
    let stems: Vec<_> = names.iter().map(|name| stem(name)).collect();
    let find = |word: &str| stems.iter().position(|stem| stem == word);
    let of_contacts = || stems.starts_with(&["t", "i", "j"].map(String::from)).then_some([1, 2]);
    ENDS.into_iter().find_map(|[from, to]| Some([find(from)?, find(to)?])).or_else(of_contacts)
}

/// The column that a header calls `wanted`, in any letter case.
pub(super) fn named(wanted: &str, names: &[String]) -> Option<usize> {
    let key = header_key(wanted);
    let loosely = || names.iter().position(|name| !key.is_empty() && header_key(name) == key);
    names.iter().position(|name| name == wanted).or_else(loosely)
}

/// The column that an option gives by its name or its position.
fn find(flag: &str, wanted: &str, names: &[String]) -> Result<usize, Message> {
    let position = || wanted.parse::<usize>().ok()?.checked_sub(1).filter(|&at| at < names.len());
    let found = if is_number(wanted) { position() } else { named(wanted, names) };
    found.ok_or_else(|| {
        let advice = message!("{} takes a name, or counts from 1 to {}", option(flag), names.len());
        message!("it has no column {wanted:?}{}; {}", list(names), advice)
    })
}

/// The column of times: the one that the options choose, or that of a table which we wrote.
pub(super) fn of_times(names: &[String], options: &InputOptions) -> Result<Option<usize>, Message> {
    match options.chosen_times() {
        Some(wanted) => find("time_column", wanted, names).map(Some),
        None => Ok((names == OWN_TIMED && !options.ignores_times() && !options.names_columns()).then_some(2)),
    }
}

/// Whether a column's name says that it holds times.
pub(super) fn may_hold_times(name: &str) -> bool {
    TIME.contains(&header_key(name).as_str())
}

/// The columns of hyperedges and of vertices that the options choose.
pub(super) fn chosen(names: &[String], options: &InputOptions) -> Result<[Vec<usize>; 2], Message> {
    let hyperedges: Result<Vec<_>, _> =
        options.edge_column.iter().map(|one| find("edge_column", one, names)).collect();
    let vertices: Result<Vec<_>, _> =
        options.vertex_column.iter().map(|one| find("vertex_column", one, names)).collect();
    let (hyperedges, vertices) = (hyperedges?, vertices?);
    if hyperedges.iter().any(|at| vertices.contains(at)) {
        return Err(message!(
            "{} and {} are the same column; give two",
            option("edge_column"),
            option("vertex_column")
        ));
    }
    Ok([hyperedges, vertices])
}

/// For a format with two sides: whether the options make the first of them the hyperedges, if they choose.
pub(super) fn first_holds_hyperedges(
    sides: [&str; 2],
    options: &InputOptions,
) -> Result<Option<bool>, Message> {
    let [hyperedges, vertices] = chosen(&sides.map(String::from), options)?;
    Ok(options.names_columns().then(|| hyperedges == [0] || vertices == [1]))
}

/// What an option would call a column: its name if that finds it, else its position.
pub(super) fn reference(column: usize, names: &[String]) -> String {
    let name = &names[column];
    let is_fit = !is_unnamed_index(name) && !is_number(name) && !name.contains(char::is_control);
    if is_fit && named(name, names) == Some(column) { name.clone() } else { (column + 1).to_string() }
}

/// For the build summary. A column without a heading has its position for a name.
pub(super) fn describe(column: usize, names: &[String]) -> String {
    let position = (column + 1).to_string();
    let name =
        names.get(column).filter(|name| **name != position).map(|name| format!(" ({})", excerpt(name)));
    format!("column {position}{}", name.unwrap_or_default())
}

/// The names of the columns in brackets, for a message.
pub(super) fn list(names: &[String]) -> String {
    if names.iter().all(|name| is_number(name)) {
        return String::new();
    }
    let shown: Vec<_> = names.iter().take(40).map(|name| excerpt(name)).collect();
    let more = if names.len() > shown.len() { ", …" } else { "" };
    format!(" (the columns are {}{more})", shown.join(", "))
}
