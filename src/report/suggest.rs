//! What may have been meant by a name that the oracle does not have.

use crate::base::error::Error;
use crate::base::message::{Message, message, setting};
use crate::oracle::Oracle;

/// The message of an error. If it is that of an unknown name, this adds what may have been meant: the same
/// name on the other side of the hypergraph, or a name that differs by a slip.
pub fn explain(oracle: &Oracle, error: &Error) -> Message {
    let near_miss = |name: String| message!("did you mean {name:?}?");
    let suggestion = match error {
        Error::UnknownHyperedge(name) if oracle.vertex(name).is_ok() => Some(message!(
            "a vertex has that name, so set {}, or {} to swap the two",
            setting("kind", "vertex"),
            setting("dual", true)
        )),
        Error::UnknownVertex(name) if oracle.hyperedge(name).is_ok() => {
            let near = oracle.similar_vertex(name).map(|name| format!("{} If not, ", near_miss(name)));
            Some(message!(
                "{}a hyperedge has that name, so set {}",
                near.as_deref().unwrap_or_default(),
                setting("kind", "edge")
            ))
        }
        Error::UnknownHyperedge(name) => oracle.similar_hyperedge(name).map(near_miss).or_else(|| {
            let vertex = oracle.similar_vertex(name)?;
            Some(message!("did you mean the vertex {vertex:?}, with {}?", setting("kind", "vertex")))
        }),
        Error::UnknownVertex(name) => oracle.similar_vertex(name).map(near_miss),
        _ => return error.into(),
    };
    let layout = &oracle.info().layout;
    let fallback = || match error {
        Error::UnknownHyperedge(_) if !layout.hyperedges_named => by_position(oracle.info().hyperedges),
        Error::UnknownVertex(_) if !layout.vertices_named => by_position(oracle.info().vertices),
        _ => "names are matched exactly as the input spells them".into(),
    };
    let advice = suggestion.unwrap_or_else(|| fallback().into());
    message!("{error}; {}", advice)
}

fn by_position(count: u64) -> String {
    match count {
        0 => "the hypergraph has none".into(),
        _ => format!("the input names none, so they are numbered from 0 to {}", count - 1),
    }
}
