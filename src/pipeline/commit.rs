//! The rounds in which all workers agree to begin writing an oracle, and to make it the folder's.

use super::mesh::Mesh;
use crate::error::{Error, Result};
use crate::store::{Destination, Info, Shard};

/// Draws the id that names this build's shards, and makes sure that no other build writes to the folder.
pub(super) fn begin(mesh: &mut Mesh, destination: &Destination) -> Result<u64> {
    let drawn =
        getrandom::u64().map_err(|error| Error::Cluster(format!("cannot draw a build id: {error}")))?;
    let build_id = mesh.gather(&drawn)?[0];
    if mesh.leads_process() {
        destination.announce(build_id)?;
    }
    mesh.barrier()?;
    if mesh.leads_process() {
        destination.exclude_others(build_id)?;
    }
    mesh.barrier()?;
    Ok(build_id)
}

/// Moves this worker's `shards` into place and, once all have, writes the manifest.
pub(super) fn finish(
    mesh: &mut Mesh,
    destination: &Destination,
    shards: &[Shard],
    info: &Info,
) -> Result<()> {
    destination.publish(shards)?;
    mesh.barrier()?;
    if mesh.leads_process() {
        destination.commit(info)?;
    }
    mesh.barrier()
}
