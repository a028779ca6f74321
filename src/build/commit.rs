//! The rounds in which all workers agree to begin writing an oracle, and to make it the folder's.

use crate::base::error::Result;
use crate::build::engine::mesh::Mesh;
use crate::store::{Destination, Folder, Info, Shard, draw_build_id};

/// Draws the id that names this build's shards, and makes sure that no other build writes to a local folder.
pub(super) fn begin(mesh: &mut Mesh, destination: &Destination) -> Result<u64> {
    let build_id = mesh.gather(&draw_build_id()?)?[0];
    let Destination::Folder(folder) = destination else { return Ok(build_id) };
    if mesh.leads_process() {
        folder.announce(build_id)?;
    }
    mesh.barrier()?;
    if mesh.leads_process() {
        folder.exclude_others(build_id)?;
    }
    mesh.barrier()?;
    Ok(build_id)
}

/// Makes this worker's `shards`, with all others, the destination's oracle.
pub(super) fn finish(
    mesh: &mut Mesh,
    destination: &Destination,
    shards: &[Shard],
    info: &Info,
) -> Result<()> {
    match destination {
        Destination::Folder(folder) => finish_in_folder(mesh, folder, shards, info),
        Destination::Bucket(bucket) => {
            bucket.keep_shards();
            mesh.barrier()?;
            if mesh.me() == 0 {
                bucket.commit(info)?;
            }
            // The other processes succeed only if the commit has.
            if is_alone(mesh) { Ok(()) } else { mesh.barrier() }
        }
        Destination::Memory(_) => Ok(()),
    }
}

fn finish_in_folder(mesh: &mut Mesh, folder: &Folder, shards: &[Shard], info: &Info) -> Result<()> {
    // All that is slow or needs room comes first, while a failure still leaves no trace.
    folder.sync(shards)?;
    if mesh.leads_process() {
        folder.stage_manifest(info)?;
    }
    mesh.barrier()?;

    if is_alone(mesh) {
        // With no other process to wait for, nothing can interrupt the rest.
        if mesh.leads_process() {
            folder.commit_alone(info)?;
        }
    } else {
        // No shard is ever taken back here, since another process may have committed it.
        folder.publish(shards)?;
        mesh.barrier()?;
        if mesh.leads_process() {
            folder.commit()?;
        }
        // Hosts that share no folder keep their old shards until all have the new manifest.
        mesh.barrier()?;
    }
    if mesh.leads_process() {
        folder.sweep(info);
    }
    Ok(())
}

/// Whether the job has only one process.
fn is_alone(mesh: &Mesh) -> bool {
    mesh.peers() == mesh.threads()
}
