//! Looks over what all workers have read for what would make the hypergraph wrong, and asks about it.
//!
//! Only all the names of an input can show that its cells are lists, that two rows have one name, or that a name is
//! none. Every finding is a sum or a minimum over the workers, so a question is the same on any number of them.
//! A check costs one pass over a worker's distinct names, unless that shows cause for more.

mod lists;
mod spellings;
mod times;

pub(crate) use times::settle_times;
use xxhash_rust::xxh3::xxh3_64;

use crate::base::ambiguity::{Alternative, Problem};
use crate::base::error::Result;
use crate::base::names::Names;
use crate::build::engine::mesh::Mesh;
use crate::input::{Part, Plan, excerpt, links};

/// The least hash where there is none.
const NO_FINDING: u64 = u64::MAX;

/// Fails with the first question that `part` and those of the other workers raise. Unless it `is_whole_input` it is
/// an update, in which a few rows that lack something show nothing.
pub(crate) fn audit(mesh: &mut Mesh, part: &Part, plan: &Plan, is_whole_input: bool) -> Result<()> {
    let (options, doubts) = (plan.options(), plan.doubts());
    let doubted = part.doubted.as_deref().unwrap_or(part);
    let mut problem = None;
    if let Some(ends) = doubts.ends.as_ref().filter(|_| is_whole_input) {
        problem = two_modes(mesh, doubted, ends)?;
    }
    if problem.is_none() && doubts.lists {
        problem = lists::check(mesh, doubted, options, is_whole_input && part.doubted.is_none())?;
    }
    if problem.is_none() && !options.merge_rows && !options.exact_names {
        problem = repeated_rows(mesh, part, doubts.plain_column.as_deref())?;
    }
    if problem.is_none() && doubts.spelling && !options.exact_names {
        problem = spellings::check(mesh, doubted, options)?;
    }
    problem.map_or(Ok(()), |problem| Err(plan.ask(problem)))
}

/// Fails if names that an update has read from text look like those that its oracle had from text. `part` has both.
pub(crate) fn audit_joined(mesh: &mut Mesh, part: &Part, plan: &Plan) -> Result<()> {
    if !plan.doubts().spelling || plan.options().exact_names {
        return Ok(());
    }
    spellings::check(mesh, part, plan.options())?.map_or(Ok(()), |problem| Err(plan.ask(problem)))
}

/// Asks about links whose two `ends` have no name in common, though some name is in several links.
fn two_modes(mesh: &mut Mesh, part: &Part, ends: &[String; 2]) -> Result<Option<Problem>> {
    // A bit for each end that a vertex is at.
    let mut sides = vec![0; part.vertex_names.len()];
    for row in part.hyperedges.iter().filter(|row| row.len() == 2) {
        sides[row[0] as usize] |= 1;
        sides[row[1] as usize] |= 2;
    }
    if mesh.any(sides.contains(&3))? {
        return Ok(None);
    }
    let words = part.vertex_names.iter().zip(sides).map(|(name, side)| hash(name) & !3 | side);
    let mut words = sorted_at_owners(mesh, words)?;
    words.dedup();
    let is_at_both = words.windows(2).any(|two| two[0] >> 2 == two[1] >> 2);
    let has_repeats = mesh.sum(words.len() as u64)? < mesh.sum(part.hyperedges.ids().len() as u64)?;
    if mesh.any(is_at_both)? || !has_repeats {
        return Ok(None);
    }
    let incidences = |hyperedges: &String, vertices: &String| {
        let meaning = format!("{hyperedges:?} holds the hyperedges, and {vertices:?} their vertices");
        Alternative::new(meaning).with("edge_column", &**hyperedges).with("vertex_column", &**vertices)
    };
    let [from, to] = ends;
    let cause = format!("no name is in both {from:?} and {to:?}, so they may hold two kinds of thing");
    Ok(Some(Problem::ask(cause, [incidences(to, from), incidences(from, to), links(ends.clone())])))
}

/// Asks if two of the rows that each listed a whole hyperedge have one name.
fn repeated_rows(mesh: &mut Mesh, part: &Part, plain_column: Option<&str>) -> Result<Option<Problem>> {
    let Some(names) = &part.hyperedge_names else { return Ok(None) };
    if !mesh.any(!part.listed.is_empty())? {
        return Ok(None);
    }
    let hashes = sorted_at_owners(mesh, part.listed.iter().map(|&row| hash(names.get(row))))?;
    let repeat = hashes.windows(2).find(|two| two[0] == two[1]).map_or(NO_FINDING, |two| two[0]);
    let least = mesh.reduce(vec![repeat], u64::min)?[0];
    Ok(names_with(mesh, names, least, &hash)?.first().map(|name| {
        let plain = plain_column.map(|column| {
            Alternative::new(format!("each row has one vertex, in {column:?}")).with("vertex_column", column)
        });
        let alternatives = [
            Alternative::new("each row is a hyperedge of its own, known by its position")
                .with("number_rows", true),
            Alternative::new("rows of one name are one hyperedge").with("merge_rows", true),
        ];
        let cause = format!(
            "some rows that list a hyperedge's vertices have the same name, such as {}",
            excerpt(name)
        );
        Problem::ask(cause, plain.into_iter().chain(alternatives))
    }))
}

/// Sends each hash to the worker that owns it, and returns those that this one owns, in order.
fn sorted_at_owners(mesh: &mut Mesh, hashes: impl Iterator<Item = u64>) -> Result<Vec<u64>> {
    let mut outbox = mesh.outbox();
    for hash in hashes {
        outbox[owner(hash, mesh.peers())].words.push(hash);
    }
    let mut own: Vec<_> = mesh.exchange(outbox)?.into_iter().flat_map(|packet| packet.words).collect();
    own.sort_unstable();
    Ok(own)
}

/// The names of all workers whose `key` is `wanted`, in order.
fn names_with(mesh: &mut Mesh, names: &Names, wanted: u64, key: &dyn Fn(&str) -> u64) -> Result<Vec<String>> {
    if wanted == NO_FINDING {
        return Ok(Vec::new());
    }
    let own: Vec<_> = names.iter().filter(|name| key(name) == wanted).map(str::to_owned).collect();
    let mut all = mesh.gather(&own)?.concat();
    all.sort();
    all.dedup();
    Ok(all)
}

fn hash(name: &str) -> u64 {
    xxh3_64(name.as_bytes())
}

/// The worker that owns a hash, by its high bits.
fn owner(hash: u64, workers: usize) -> usize {
    (((hash >> 32) * workers as u64) >> 32) as usize
}
