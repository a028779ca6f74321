//! What may have been meant by a name that the oracle does not have.

use crate::error::Error;
use crate::oracle::Oracle;

/// The message of an error. If it is that of an unknown name, this adds what may have been meant: the same
/// name on the other side of the hypergraph, or a name that differs by a slip.
pub fn explain(oracle: &Oracle, error: &Error) -> String {
    let near_miss = |name: String| format!("did you mean {name:?}?");
    let suggestion = match error {
        Error::UnknownHyperedge(name) if oracle.vertex(name).is_ok() => {
            Some("a vertex has that name, so set `kind = vertex`, or `dual = true` to swap the two".into())
        }
        Error::UnknownVertex(name) if oracle.hyperedge(name).is_ok() => {
            let near = oracle.similar_vertex(name).map(|name| format!("{} If not, ", near_miss(name)));
            Some(near.unwrap_or_default() + "a hyperedge has that name, so set `kind = edge`")
        }
        Error::UnknownHyperedge(name) => oracle.similar_hyperedge(name).map(near_miss).or_else(|| {
            let vertex = oracle.similar_vertex(name)?;
            Some(format!("did you mean the vertex {vertex:?}, with `kind = vertex`?"))
        }),
        Error::UnknownVertex(name) => oracle.similar_vertex(name).map(near_miss),
        _ => return error.to_string(),
    };
    let layout = &oracle.info().layout;
    let fallback = || match error {
        Error::UnknownHyperedge(_) if !layout.hyperedges_named => by_position(oracle.info().hyperedges),
        Error::UnknownVertex(_) if !layout.vertices_named => by_position(oracle.info().vertices),
        _ => "names are matched exactly as the input spells them".into(),
    };
    format!("{error}; {}", suggestion.unwrap_or_else(fallback))
}

fn by_position(count: u64) -> String {
    match count {
        0 => "the hypergraph has none".into(),
        _ => format!("the input names none, so they are numbered from 0 to {}", count - 1),
    }
}
