//! Puts what a worker has read of the new inputs after what it has read of the oracle.

use crate::base::error::{Error, Result};
use crate::base::message::{message, option, setting};
use crate::base::names::Names;
use crate::build::engine::mesh::Mesh;
use crate::build::index::positions;
use crate::input::Part;

/// One part of both. `next_position` is that of the first new hyperedge, if the oracle's input named none.
pub(crate) fn join(
    mesh: &mut Mesh,
    mut old: Part,
    mut new: Part,
    next_position: Option<u64>,
) -> Result<Part> {
    let adds_hyperedges = mesh.any(new.hyperedges.len() > 0)?;
    match (next_position, &new.hyperedge_names) {
        (None, None) if adds_hyperedges => {
            return Err(Error::InvalidData(message!(
                "the oracle's hyperedges have names, and the new ones have none; write them as the first input was \
                 written, or give {} if they are",
                option("input_format")
            )));
        }
        (Some(1..), Some(_)) if adds_hyperedges => {
            return Err(Error::InvalidData(message!(
                "the oracle's hyperedges are known by position, and the new ones have names; write them as the first \
                 input was written, or give {} if each row lists one",
                setting("number_rows", true)
            )));
        }
        _ => {}
    }

    if old.hyperedge_names.is_some() && new.hyperedge_names.is_none() {
        // The old positions have gaps, so they stand as names, and the new ones must too.
        let first = next_position.unwrap_or(0);
        let (offsets, _) = positions(mesh, &new.runs)?;
        new.hyperedge_names =
            Some(offsets.iter().map(|&offset| (first + u64::from(offset)).to_string()).collect());
    }
    if adds_hyperedges && let Some(names) = &new.hyperedge_names {
        append(old.hyperedge_names.get_or_insert_default(), names);
    }
    // No input has 2⁶³ bytes, so this orders the new runs after the old.
    old.runs.extend(new.runs.iter().map(|&(key, rows)| (key | 1 << 63, rows)));

    let known_rows = old.hyperedges.len() as u32;
    old.times.append(&new.times, |row| known_rows + row);

    let known_vertices = old.vertex_names.len() as u32;
    new.hyperedges.ids_mut().iter_mut().for_each(|vertex| *vertex += known_vertices);
    old.hyperedges.append(&new.hyperedges);
    append(&mut old.vertex_names, &new.vertex_names);

    let Part { vertex_names, hyperedges, hyperedge_names, runs, times, .. } = old;
    let has_strings = [0, 1].map(|side| old.has_strings[side] || new.has_strings[side]);
    Ok(Part { vertex_names, hyperedges, hyperedge_names, runs, times, has_strings, ..new })
}

/// A name may then stand twice. Numbering makes one of them, as it does across workers.
fn append(names: &mut Names, more: &Names) {
    more.iter().for_each(|name| names.push(name));
}
