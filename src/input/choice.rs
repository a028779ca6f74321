//! Which fields of typed records hold the hyperedges and the vertices: in Parquet, Arrow and JSON.

use super::columns::{self, Columns};
use super::options::InputOptions;
use super::sample::excerpt;
use crate::text::fields::header_key;

/// Where OpenAlex has the authors of a work.
const OPENALEX_AUTHORS: &str = "authorships.author.id";

/// A field of the records.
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
}

/// What a record is, with fields by their positions.
#[derive(Clone)]
pub(super) struct Choice {
    /// `None` if hyperedges go by position.
    pub(super) hyperedge: Option<usize>,
    /// One field, or the two ends of a link.
    pub(super) vertices: Vec<usize>,
    /// Whether a record is a whole hyperedge, rather than an incidence.
    pub(super) is_whole: bool,
    pub(super) warning: Option<String>,
    /// The names of all fields.
    pub(super) names: Vec<String>,
}

impl Choice {
    /// Chooses among `fields`, of which the nested ones come last.
    pub(super) fn new(fields: &[Field], options: &InputOptions) -> Result<Choice, String> {
        let names: Vec<_> = fields.iter().map(|field| field.name.clone()).collect();
        let outer = &names[..fields.iter().take_while(|field| !field.is_nested).count()];
        let [hyperedge, vertex] = columns::find(&names, names.len(), options)?;
        let narrow = |found: Option<usize>| found.map(|at| innermost(fields, at)).transpose();
        let found = [narrow(hyperedge)?, narrow(vertex)?];
        let links = columns::ends(outer).filter(|_| !options.names_columns());
        let index = fields.iter().position(|field| field.is_index).filter(|&at| Some(at) != vertex);
        let incidences = match columns::complete([hyperedge, vertex], outer, outer.len()) {
            None if hyperedge.is_none() && outer.len() == 2 => columns::complete([index, vertex], &[], 0),
            complete => complete,
        };

        let list = match found[1] {
            Some(at) => (fields[at].is_list || options.list_separator.is_some()).then_some(at),
            None if links.is_some() => None,
            None => likely_list(fields, found[0], incidences, options),
        };
        let mut choice = Choice {
            hyperedge: None,
            vertices: Vec::new(),
            is_whole: true,
            warning: None,
            names: Vec::new(),
        };
        if let Some(list) = list {
            let is_id = |&at: &usize| at != list && ["id", "name"].contains(&header_key(&names[at]).as_str());
            let id = found[0].or((0..outer.len()).find(is_id)).or(index.filter(|&at| at != list));
            let others =
                (0..outer.len()).filter(|&at| at != list && Some(at) != id && !columns::is_spare(&names[at]));
            if found[1].is_none() && names[list] != OPENALEX_AUTHORS && others.count() > 1 {
                choice.warning = Some(format!(
                    "the vertices were taken from {}, as the only list; `vertex_column` confirms or changes this",
                    excerpt(&names[list])
                ));
            }
            choice.hyperedge = id.filter(|_| !options.number_rows);
            choice.vertices = vec![list];
        } else {
            match incidences.or(links).ok_or_else(|| columns::ask(&names))? {
                Columns::Incidences { hyperedge, vertex } => {
                    choice.hyperedge = Some(innermost(fields, hyperedge)?);
                    choice.vertices = vec![innermost(fields, vertex)?];
                    choice.is_whole = false;
                }
                Columns::Lists(only) => choice.vertices = vec![innermost(fields, only)?],
                Columns::Pairs(first, second) => {
                    choice.vertices = vec![innermost(fields, first)?, innermost(fields, second)?];
                }
            }
        }
        let has_lists = choice.is_whole || fields[choice.vertices[0]].is_list;
        if has_lists && choice.hyperedge.is_some_and(|at| fields[at].is_list) {
            return Err(format!("both columns hold lists, so {}", columns::ask(&names)));
        }
        Ok(Choice { names, ..choice })
    }

    /// For the build summary.
    pub(super) fn describe(&self) -> String {
        match (self.hyperedge, &self.vertices[..]) {
            (Some(hyperedge), &[vertex]) => Columns::Incidences { hyperedge, vertex }.describe(&self.names),
            (_, &[first, second]) => Columns::Pairs(first, second).describe(&self.names),
            _ => Columns::Lists(self.vertices[0]).describe(&self.names),
        }
    }
}

/// The field that lists the vertices, where neither the options nor a usual name say.
fn likely_list(
    fields: &[Field],
    hyperedge: Option<usize>,
    incidences: Option<Columns>,
    options: &InputOptions,
) -> Option<usize> {
    let sole = |fits: &dyn Fn(&Field) -> bool| {
        let mut found = (0..fields.len()).filter(|&at| Some(at) != hyperedge && fits(&fields[at]));
        found.next().filter(|_| found.next().is_none())
    };
    let is_list = |field: &Field| field.is_list && !field.is_group;
    let list =
        sole(&|field| field.name == OPENALEX_AUTHORS).or(sole(&|field| is_list(field) && !field.is_nested));
    if list.is_none() && options.list_separator.is_some() {
        return sole(&|field| {
            !field.is_index && !columns::is_spare(&field.name) && header_key(&field.name) != "id"
        });
    }
    let is_sole_group =
        |at: &usize| incidences.is_none() && sole(&|field| field.is_list && !field.is_nested) == Some(*at);
    list.or_else(|| innermost(fields, (0..fields.len()).find(is_sole_group)?).ok())
}

/// The field itself, or for a group the one field within it that names it.
fn innermost(fields: &[Field], at: usize) -> Result<usize, String> {
    if !fields[at].is_group {
        return Ok(at);
    }
    let prefix = format!("{}.", fields[at].name);
    let is_inner = |at: &usize| fields[*at].name.starts_with(&prefix) && !fields[*at].is_group;
    let inner: Vec<_> = (0..fields.len()).filter(is_inner).collect();
    let ending = |end: &str| inner.iter().copied().find(|&at| fields[at].name[prefix.len()..] == *end);
    match inner[..] {
        [only] => Ok(only),
        _ => ending("id").or(ending("author.id")).ok_or_else(|| {
            let names: Vec<_> = inner.iter().map(|&at| fields[at].name.clone()).collect();
            format!("{} has fields of its own, so {}", excerpt(&fields[at].name), columns::ask(&names))
        }),
    }
}
