//! The rounds in which all workers agree to begin writing an oracle, and to make it the folder's.

use crate::engine::mesh::Mesh;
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

/// Makes this worker's `shards`, with all others, the folder's oracle.
pub(super) fn finish(
    mesh: &mut Mesh,
    destination: &Destination,
    shards: &[Shard],
    info: &Info,
) -> Result<()> {
    // All that is slow or needs room comes first, while a failure still leaves no trace.
    destination.sync(shards)?;
    if mesh.leads_process() {
        destination.stage_manifest(info)?;
    }
    mesh.barrier()?;

    if mesh.peers() == mesh.threads() {
        // With no other process to wait for, nothing can interrupt the rest.
        if mesh.leads_process() {
            destination.publish(&info.shards).inspect_err(|_| destination.retract(&info.shards))?;
            destination.commit()?;
        }
    } else {
        // No shard is ever taken back here, since another process may have committed it.
        destination.publish(shards)?;
        mesh.barrier()?;
        if mesh.leads_process() {
            destination.commit()?;
        }
        // Hosts that share no folder keep their old shards until all have the new manifest.
        mesh.barrier()?;
    }
    if mesh.leads_process() {
        destination.sweep(info);
    }
    Ok(())
}
