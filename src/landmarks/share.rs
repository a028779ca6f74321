//! Tells every worker that has a part of a junction or a component what the others know of it.

use crate::engine::mesh::Mesh;
use crate::engine::routes::{Routes, Way};
use crate::error::Result;

/// Adds to this worker's `(thing, word)` those of all other copies of its things, sorted and each once.
pub(super) fn share(mesh: &mut Mesh, routes: &Routes, mut words: Vec<(u32, u64)>) -> Result<Vec<(u32, u64)>> {
    for way in [Way::Up, Way::Down] {
        let mut outbox = mesh.outbox();
        words.iter().for_each(|&(thing, word)| routes.send(way, thing, word, &mut outbox));
        for (worker, packet) in mesh.exchange(outbox)?.into_iter().enumerate() {
            words.extend(routes.receive(way, worker, packet));
        }
    }
    words.sort();
    words.dedup();
    Ok(words)
}
