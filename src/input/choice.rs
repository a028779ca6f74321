//! Which columns of a table hold the hyperedges and the vertices: in text, Parquet, Arrow and JSON alike.
//!
//! The options settle it, then the usual names, then being the only column left. Otherwise it is a question.

use std::collections::HashSet;

use super::columns::{self, Role, sole};
use super::lists::{ListSyntax, unbracket};
use super::options::InputOptions;
use super::reading::Doubts;
use super::sample::excerpt;
use super::times::TimeSyntax;
use crate::base::ambiguity::{Alternative, Problem};
use crate::input::text::fields::header_key;

/// Where OpenAlex has the authors of a work.
const OPENALEX_AUTHORS: &str = "authorships.author.id";
/// The most readings of each sort that a question offers.
const MOST_OFFERED: usize = 6;

/// A column, or a field within one.
#[derive(Clone, Default)]
pub(super) struct Field {
    /// For a nested field, the names on the way to it with dots between them.
    pub(super) name: String,
    /// A record may have many values of it.
    pub(super) is_list: bool,
    /// Its values have fields of their own.
    pub(super) is_group: bool,
    pub(super) is_nested: bool,
    /// It is a data frame's index, and fit to name hyperedges.
    pub(super) is_index: bool,
    /// The file's folders stand for it.
    pub(super) is_folder: bool,
    /// It has been chosen for the times.
    pub(super) is_time: bool,
    /// Its first values, where they are at hand. They only order the readings that a question offers.
    pub(super) cells: Vec<String>,
}

impl Field {
    /// Whether it is not to be taken for hyperedges or vertices merely because no other is left.
    fn is_spare(&self) -> bool {
        self.is_nested
            || self.is_time
            || columns::is_unused(&self.name)
            || columns::is_unnamed_index(&self.name)
    }

    fn may_be_lists(&self) -> bool {
        let is_list = |cell: &&String| {
            cell.contains([';', '|']) || unbracket(cell).is_some() || cell.matches(',').count() > 1
        };
        self.is_list || 10 * self.cells.iter().filter(is_list).count() > self.cells.len()
    }

    /// Whether it has rising numbers, and is not yet taken for times.
    fn may_be_clock(&self) -> bool {
        let numbers: Option<Vec<u64>> = self.cells.iter().map(|cell| cell.parse().ok()).collect();
        !self.is_time && numbers.is_some_and(|numbers| numbers.is_sorted())
    }

    fn repeats(&self) -> bool {
        self.cells.iter().collect::<HashSet<_>>().len() < self.cells.len()
    }
}

/// What a row is, with fields by their positions.
#[derive(Clone)]
pub(super) struct Choice {
    /// The fields that together name a hyperedge. None if hyperedges go by position.
    pub(super) hyperedge: Vec<usize>,
    pub(super) vertices: Vec<usize>,
    /// The field of times, and how they are written.
    pub(super) time: Option<(usize, TimeSyntax)>,
    /// Whether a row is a whole hyperedge, rather than an incidence.
    pub(super) is_whole: bool,
    /// How its cells of vertices are split, if they are.
    pub(super) lists: Option<ListSyntax>,
    /// The names of all fields.
    pub(super) names: Vec<String>,
    pub(super) doubts: Doubts,
}

impl Choice {
    /// Chooses among `fields`, of which the nested ones come last. `is_text` says that none has a type.
    pub(super) fn new(fields: &[Field], is_text: bool, options: &InputOptions) -> Result<Choice, Problem> {
        let names: Vec<_> = fields.iter().map(|field| field.name.clone()).collect();
        let outer = &names[..fields.iter().take_while(|field| !field.is_nested).count()];
        let lists = ListSyntax::of(options);
        let mut doubts = Doubts::default();

        let time = columns::of_times(&names, options)?;
        let mut fields = fields.to_vec();
        if let Some(at) = time {
            if fields[at].is_list || fields[at].is_group {
                return Err(format!("{} does not hold one time a row", columns::describe(at, &names)).into());
            }
            fields[at].is_time = true;
        }
        let (fields, time) = (&fields[..], time.map(|at| (at, TimeSyntax::of(options))));

        let [mut hyperedge, mut vertices] = columns::chosen(&names, options)?;
        if vertices.is_empty() {
            vertices.extend(columns::usual(&names, Role::Vertices).filter(|at| !hyperedge.contains(at)));
        }
        if let Some(ends) = columns::ends(outer).filter(|_| vertices.is_empty() && hyperedge.is_empty()) {
            vertices = ends.into();
            // `FromNodeId` and its like say that both ends are vertices.
            let may_have_two_modes = !header_key(&names[ends[0]]).contains("node");
            doubts.ends = may_have_two_modes.then(|| ends.map(|at| columns::reference(at, &names)));
        } else if hyperedge.is_empty() {
            hyperedge.extend(columns::usual(&names, Role::Hyperedges).filter(|at| !vertices.contains(at)));
        }

        let others = |taken: &[usize]| -> Vec<usize> {
            (0..fields.len()).filter(|at| !taken.contains(at) && !fields[*at].is_spare()).collect()
        };
        let id_words: &[&str] = if is_text { &["id"] } else { &["id", "name"] };
        let is_id =
            |at: &usize| !fields[*at].is_folder && id_words.contains(&header_key(&names[*at]).as_str());
        let index = fields.iter().position(|field| field.is_index).filter(|at| !vertices.contains(at));
        let id = others(&vertices).into_iter().find(is_id).or(index);
        if vertices.is_empty() {
            let own_name = if hyperedge.is_empty() { Vec::from_iter(id) } else { hyperedge.clone() };
            let left = others(&own_name);
            let found = match sole_list(fields, &left) {
                Some((list, plain)) => {
                    doubts.plain_column = plain.map(|at| columns::reference(at, &names));
                    Some(list)
                }
                None => sole(left.into_iter()).filter(|_| !hyperedge.is_empty() || lists.is_some()),
            };
            vertices.push(found.ok_or_else(|| ask(fields, &hyperedge, &[]))?);
        }

        let other = sole(others(&vertices).into_iter());
        for at in &mut vertices {
            *at = innermost(fields, *at).ok_or_else(|| ask_within(fields, *at, "vertex_column"))?;
        }
        let has_lists = lists.is_some() || fields[vertices[0]].is_list;
        let is_whole = has_lists || vertices.len() > 1;
        if hyperedge.is_empty() && !is_whole {
            let found = other.or(index.filter(|_| outer.len() == 2));
            hyperedge.push(found.ok_or_else(|| ask(fields, &[], &vertices))?);
        } else if hyperedge.is_empty() && has_lists {
            hyperedge.extend(other.filter(|_| is_text).or(id));
        }
        if is_whole && options.number_rows {
            hyperedge.clear();
        }
        for at in &mut hyperedge {
            *at = innermost(fields, *at).ok_or_else(|| ask_within(fields, *at, "edge_column"))?;
        }
        if (is_whole || hyperedge.len() > 1) && hyperedge.iter().any(|&at| fields[at].is_list) {
            return Err("the column that is to name each row's hyperedge holds lists; choose another".into());
        }
        let has_plain_cells = vertices.iter().all(|&at| !fields[at].is_list);
        doubts.lists = has_plain_cells && (lists.is_some() || !is_whole && options.list_separator.is_none());
        Ok(Choice { hyperedge, vertices, time, is_whole, lists, names, doubts })
    }

    /// The columns that name a hyperedge, and after them that of its time.
    pub(super) fn name_with_time(&self) -> Option<Vec<String>> {
        let (time, _) = self.time.as_ref().filter(|_| !self.hyperedge.is_empty())?;
        Some(self.hyperedge.iter().chain([time]).map(|&at| columns::reference(at, &self.names)).collect())
    }

    /// Whether the table has weights or directions.
    pub(super) fn has_unused_column(&self) -> bool {
        self.names.iter().any(|name| columns::is_unused(name))
    }

    /// For the build summary.
    pub(super) fn describe(&self) -> String {
        let [hyperedges, vertices] = [&self.hyperedge, &self.vertices].map(|fields| {
            fields.iter().map(|&at| columns::describe(at, &self.names)).collect::<Vec<_>>().join(" and ")
        });
        let lists = self.lists.as_ref().map(ListSyntax::describe).unwrap_or_default();
        let is_unread = |at: &usize| columns::may_hold_times(&self.names[*at]) && !self.vertices.contains(at);
        let times = match (&self.time, (0..self.names.len()).find(is_unread)) {
            (Some((at, _)), _) => format!(", times in {}", columns::describe(*at, &self.names)),
            (None, Some(at)) => {
                format!(", no times unless {} is made the time column", columns::describe(at, &self.names))
            }
            (None, None) => String::new(),
        };
        match self.hyperedge[..] {
            [] => format!("a hyperedge a row, vertices in {vertices}{lists}{times}"),
            _ => format!("hyperedges in {hyperedges}, vertices in {vertices}{lists}{times}"),
        }
    }
}

/// The one list among the columns that are `left`, and the column beside it, if there is at most one.
fn sole_list(fields: &[Field], left: &[usize]) -> Option<(usize, Option<usize>)> {
    if let Some(authors) = fields.iter().position(|field| field.name == OPENALEX_AUTHORS) {
        return Some((authors, None));
    }
    let lists = || left.iter().copied().filter(|&at| fields[at].is_list);
    let list = sole(lists().filter(|&at| !fields[at].is_group)).or(sole(lists()))?;
    let mut beside = left.iter().copied().filter(|&at| at != list && !fields[at].is_folder);
    let plain = beside.next();
    beside.next().is_none().then_some((list, plain))
}

/// The fields within a group that hold values.
fn leaves(fields: &[Field], group: usize) -> impl Iterator<Item = usize> {
    let prefix = format!("{}.", fields[group].name);
    (0..fields.len()).filter(move |&at| fields[at].name.starts_with(&prefix) && !fields[at].is_group)
}

/// The field itself, or for a group the one field within it that names it.
fn innermost(fields: &[Field], at: usize) -> Option<usize> {
    if !fields[at].is_group {
        return Some(at);
    }
    let ending =
        |end: &str| leaves(fields, at).find(|&leaf| fields[leaf].name[fields[at].name.len()..] == *end);
    sole(leaves(fields, at)).or(ending(".id")).or(ending(".author.id"))
}

fn ask_within(fields: &[Field], group: usize, option: &'static str) -> Problem {
    let names: Vec<_> = leaves(fields, group).map(|at| fields[at].name.clone()).collect();
    let offer =
        |name: &String| Alternative::new(format!("{} has the names", excerpt(name))).with(option, &**name);
    let cause = format!("{} has fields of its own{}", excerpt(&fields[group].name), columns::list(&names));
    Problem::ask(cause, names.iter().take(MOST_OFFERED).map(offer))
}

/// Asks for the columns. Those of `hyperedge` and of `vertices` are known.
pub(super) fn ask(fields: &[Field], hyperedge: &[usize], vertices: &[usize]) -> Problem {
    let names: Vec<_> = fields.iter().map(|field| field.name.clone()).collect();
    let column = |at: usize| columns::reference(at, &names);
    let is_open = |at: &usize| !hyperedge.contains(at) && !vertices.contains(at) && !fields[*at].is_spare();
    let (lists, mut plain): (Vec<_>, Vec<_>) =
        (0..fields.len()).filter(is_open).partition(|&at| fields[at].may_be_lists());
    let shown = |at: usize| columns::describe(at, &names);
    let incidences = |edge: usize, vertex: usize| {
        let meaning =
            format!("each row puts the vertex in {} into the hyperedge in {}", shown(vertex), shown(edge));
        match (hyperedge, vertices) {
            ([], []) => Alternative::new(meaning)
                .with("edge_column", column(edge))
                .with("vertex_column", column(vertex)),
            ([], _) => Alternative::new(meaning).with("edge_column", column(edge)),
            _ => Alternative::new(meaning).with("vertex_column", column(vertex)),
        }
    };

    let mut offers = Vec::new();
    // A row that lists its vertices is named by the first column that tells the rows apart.
    let own_name = plain.iter().copied().find(|&at| !fields[at].repeats());
    for &list in lists.iter().take(MOST_OFFERED).filter(|_| vertices.is_empty()) {
        let offer = Alternative::new(format!("{} lists the vertices of each row", shown(list)));
        let offer = match own_name {
            _ if !hyperedge.is_empty() => offer,
            Some(name) => offer.with("edge_column", column(name)),
            None => offer.with("number_rows", true),
        };
        offers.push(offer.with("vertex_column", column(list)));
    }
    // Beside lists, a column whose values never come again is an attribute of the rows.
    if !lists.is_empty() && plain.len() > 2 {
        plain.retain(|&at| fields[at].cells.is_empty() || fields[at].repeats());
    }
    plain.truncate(if hyperedge.is_empty() && vertices.is_empty() { 3 } else { MOST_OFFERED });
    match (hyperedge, vertices) {
        ([edge, ..], _) => offers.extend(plain.iter().map(|&vertex| incidences(*edge, vertex))),
        (_, [vertex, ..]) => offers.extend(plain.iter().map(|&edge| incidences(edge, *vertex))),
        _ => {
            let pairs = || plain.iter().flat_map(|&one| plain.iter().map(move |&other| (one, other)));
            let shares_names = |&(one, other): &(usize, usize)| {
                let known: HashSet<_> = fields[one].cells.iter().collect();
                one < other
                    && (fields.len() == 2 || fields[other].cells.iter().any(|cell| known.contains(cell)))
            };
            offers.extend(
                pairs().filter(|(one, other)| one != other).map(|(edge, vertex)| incidences(edge, vertex)),
            );
            offers.extend(pairs().find(shares_names).map(|(one, other)| links([column(one), column(other)])));
            if matches!(fields.len(), 3 | 5) && fields[0].may_be_clock() && shares_names(&(1, 2)) {
                let contacts =
                    Alternative::new("each row is a time and two vertices, as SocioPatterns writes them");
                offers.push(
                    contacts.with("time_column", column(0)).with("vertex_column", [column(1), column(2)]),
                );
            }
        }
    }
    let mut cause = "it is not clear which column holds the hyperedges and which the vertices".to_owned();
    cause += &columns::list(&names);
    if fields.len() > 3 {
        cause += "; any of them can stand in place of those below";
    }
    Problem::ask(cause, offers)
}

/// The reading in which two columns are the ends of a link.
pub(crate) fn links(ends: [String; 2]) -> Alternative {
    let meaning =
        format!("each row is a hyperedge of two vertices, in columns {:?} and {:?}", ends[0], ends[1]);
    Alternative::new(meaning).with("vertex_column", Vec::from(ends))
}
