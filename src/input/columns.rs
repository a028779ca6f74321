//! Which column of a table holds the hyperedges, and which the vertices.

use super::file::Partition;
use super::options::InputOptions;
use super::sample::{excerpt, is_number};
use crate::text::fields::header_key;

const HYPEREDGE: &[&str] =
    &["edge", "edges", "hyperedge", "hyperedges", "hedge", "simplex", "simplices", "net"];
const VERTEX: &[&str] =
    &["node", "nodes", "vertex", "vertices", "vertexes", "member", "members", "pin", "pins"];
const UNUSED: &[&str] = &["weight", "weights", "cellweight", "edgeweight", "nodeweight", "direction"];
const ENDS: [(&str, &str); 5] = [
    ("source", "target"),
    ("from", "to"),
    ("src", "dst"),
    ("fromnode", "tonode"),
    ("sourcenode", "targetnode"),
];

/// What the rows of a table are, with columns counted from 0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Columns {
    /// Each row puts a vertex in a named hyperedge.
    Incidences { hyperedge: usize, vertex: usize },
    /// Each row is a hyperedge of two vertices: a link of an ordinary graph.
    Pairs(usize, usize),
    /// Each row is a hyperedge, whose vertices this column lists.
    Lists(usize),
}

impl Columns {
    pub(super) const USUAL: Columns = Columns::Incidences { hyperedge: 0, vertex: 1 };

    pub(super) fn positions(self) -> [usize; 2] {
        match self {
            Columns::Incidences { hyperedge: first, vertex: second } | Columns::Pairs(first, second) => {
                [first, second]
            }
            Columns::Lists(only) => [only; 2],
        }
    }

    /// For the build summary. `names` is empty without a header.
    pub(super) fn describe(self, names: &[String]) -> String {
        let [first, second] = self.positions().map(|at| describe(at, names));
        match self {
            Columns::Incidences { .. } => format!("hyperedges in {first}, vertices in {second}"),
            Columns::Lists(_) => format!("a hyperedge a row, vertices in {first}"),
            Columns::Pairs(..) => format!("a hyperedge a row, of the vertices in {first} and {second}"),
        }
    }
}

pub(super) fn describe(column: usize, names: &[String]) -> String {
    let name = names.get(column).map(|name| format!(" ({})", excerpt(name)));
    format!("column {}{}", column + 1, name.unwrap_or_default())
}

/// A column's name without what only says that it is a name: `Edge_ID` is `edge`.
fn stem(name: &str) -> String {
    let key = header_key(name);
    let stem =
        ["ids", "id", "uid", "index", "idx", "name"].into_iter().filter_map(|end| key.strip_suffix(end));
    stem.min_by_key(|stem| stem.len()).filter(|stem| !stem.is_empty()).unwrap_or(&key).to_owned()
}

/// The one column with a usual name. Of `edge_id` and `edge_name`, neither is sure.
fn usual(names: &[String], words: &[&str]) -> Option<usize> {
    let sole = |key: fn(&str) -> String| {
        let mut found = (0..names.len()).filter(|&at| words.contains(&key(&names[at]).as_str()));
        found.next().filter(|_| found.next().is_none())
    };
    sole(header_key).or_else(|| sole(stem))
}

/// What a column holds.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Hyperedges,
    Vertices,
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
    let mut chosen = [&options.edge_column, &options.vertex_column].into_iter().flatten();
    keys.iter().any(|key| is_usual(key)) || chosen.any(|column| named(column, &keys).is_some())
}

/// What to say when a column was chosen as the only other one, though the folders stand for more.
pub(super) fn folders_ignored(partition: &Partition) -> Option<String> {
    let key = excerpt(&partition.first()?.0);
    Some(format!(
        "the column {key}, which folders stand for, was not used; `edge_column` and `vertex_column` confirm or change this"
    ))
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

/// Whether a column is not to be taken for hyperedges or vertices merely because no other is left.
pub(super) fn is_spare(name: &str) -> bool {
    is_unused(name) || is_unnamed_index(name)
}

/// The two ends of a link, if the header names them: `source` and `target`, or `Gene 1` and `Gene 2`.
pub(super) fn ends(names: &[String]) -> Option<Columns> {
    let stems: Vec<_> = names.iter().map(|name| stem(name)).collect();
    let find = |word: &str| stems.iter().position(|stem| stem == word);
    ENDS.into_iter().find_map(|(from, to)| Some(Columns::Pairs(find(from)?, find(to)?)))
}

/// The columns of hyperedges and of vertices, as far as the options and the header's `names` say.
pub(super) fn find(
    names: &[String],
    width: usize,
    options: &InputOptions,
) -> Result<[Option<usize>; 2], String> {
    let chosen =
        |flag, column: &Option<String>| column.as_ref().map(|c| choose(flag, c, names, width)).transpose();
    let hyperedge = chosen("`edge_column`", &options.edge_column)?;
    let vertex = chosen("`vertex_column`", &options.vertex_column)?;
    if hyperedge.is_some() && hyperedge == vertex {
        return Err("`edge_column` and `vertex_column` are the same column; give two".to_owned());
    }
    Ok([
        hyperedge.or(usual(names, HYPEREDGE).filter(|&at| Some(at) != vertex)),
        vertex.or(usual(names, VERTEX).filter(|&at| Some(at) != hyperedge)),
    ])
}

/// Both columns, if one is known and only one other is a candidate.
pub(super) fn complete(found: [Option<usize>; 2], names: &[String], width: usize) -> Option<Columns> {
    let other = |known: usize| {
        let mut others =
            (0..width).filter(|&at| at != known && !names.get(at).is_some_and(|name| is_spare(name)));
        others.next().filter(|_| others.next().is_none())
    };
    match found {
        [Some(hyperedge), Some(vertex)] => Some(Columns::Incidences { hyperedge, vertex }),
        [Some(hyperedge), None] => Some(Columns::Incidences { hyperedge, vertex: other(hyperedge)? }),
        [None, Some(vertex)] => Some(Columns::Incidences { hyperedge: other(vertex)?, vertex }),
        [None, None] => None,
    }
}

/// For formats with two columns of ids: their own order, unless the options give the other.
pub(super) fn of_two(default: Columns, names: &[String], options: &InputOptions) -> Result<Columns, String> {
    Ok(complete(find(names, 2, options)?, &[], 2).filter(|_| options.names_columns()).unwrap_or(default))
}

/// One of the first `cells` of a column, if they look like lists of vertices.
pub(super) fn joined_list<'a>(cells: &[&'a str], heading: &str) -> Option<&'a str> {
    let is_plural = heading.ends_with(['s', 'S']);
    let is_list = |cell: &&&str| {
        let has_bare_comma = cell.contains(',') && (is_plural || !cell.contains(' '));
        cell.contains([';', '|']) || has_bare_comma || cell.starts_with('[') && cell.ends_with(']')
    };
    let lists: Vec<_> = cells.iter().filter(is_list).collect();
    lists.first().filter(|_| 3 * lists.len() >= cells.len()).map(|cell| **cell)
}

/// What to say if the first `cells` of a column that is read as single vertices look like lists of them.
pub(super) fn joined_lists(cells: &[&str], heading: &str) -> Option<String> {
    let example = excerpt(joined_list(cells, heading)?);
    Some(format!("{example} was read as one vertex; if it is a list of them, give `list_separator`"))
}

/// What to say when the columns are not known.
pub(super) fn ask(names: &[String]) -> String {
    format!(
        "it is not clear which column holds the hyperedges and which the vertices{}; \
         give `edge_column` and `vertex_column`, each a name or a position from 1",
        list(names)
    )
}

/// The names of the columns in brackets, for a message.
pub(super) fn list(names: &[String]) -> String {
    let shown: Vec<_> = names.iter().take(12).map(|name| excerpt(name)).collect();
    let more = if names.len() > shown.len() { ", …" } else { "" };
    if names.is_empty() { String::new() } else { format!(" (the columns are {}{more})", shown.join(", ")) }
}

/// The column that a header calls `wanted`, in any letter case.
pub(super) fn named(wanted: &str, names: &[String]) -> Option<usize> {
    let key = header_key(wanted);
    let loosely = || names.iter().position(|name| !key.is_empty() && header_key(name) == key);
    names.iter().position(|name| name == wanted).or_else(loosely)
}

fn choose(flag: &str, wanted: &str, names: &[String], width: usize) -> Result<usize, String> {
    if !is_number(wanted) {
        let problem =
            || format!("it has no column {wanted:?}{}; give {flag} a name or a position", list(names));
        return named(wanted, names).ok_or_else(problem);
    }
    match wanted.parse::<usize>() {
        Ok(position) if (1..=width).contains(&position) => Ok(position - 1),
        _ => Err(format!("it has no column {wanted}; {flag} counts from 1 to {width}{}", list(names))),
    }
}
