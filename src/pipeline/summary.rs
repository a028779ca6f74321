//! The counts that the manifest records, summed over the workers.

use crate::engine::components::Components;
use crate::engine::level::Level;
use crate::engine::mesh::Mesh;
use crate::error::Result;
use crate::landmarks::Landmarks;
use crate::rows::Rows;
use crate::store::LevelSummary;

/// Each level up to `s_max` as it would be if no hyperedge had a neighbour, and the number of incidences.
pub(super) fn unconnected(
    mesh: &mut Mesh,
    hyperedges: &Rows,
    s_max: u32,
) -> Result<(Vec<LevelSummary>, u64)> {
    let mut by_size = vec![0; s_max as usize + 1];
    hyperedges.iter().for_each(|vertices| by_size[vertices.len().min(s_max as usize)] += 1);
    let by_size = mesh.reduce(by_size, |a, b| a + b)?;
    let level = |s: u32| {
        let hyperedges = by_size[s as usize..].iter().sum();
        LevelSummary {
            s,
            hyperedges,
            components: hyperedges,
            largest: hyperedges.min(1),
            ..LevelSummary::default()
        }
    };
    Ok(((1..=s_max).map(level).collect(), mesh.sum(hyperedges.ids().len() as u64)?))
}

/// Adds what the build found at a level to its summary.
pub(super) fn complete(
    mesh: &mut Mesh,
    summary: &mut LevelSummary,
    (level, components, landmarks): (&Level, &Components, &Landmarks),
) -> Result<()> {
    let own =
        || components.at_home().map(|at| (u64::from(components.sizes[at]), u64::from(landmarks.lanes[at])));
    summary.components -= mesh.sum(own().map(|(size, _)| size - 1).sum())?;
    summary.largest = mesh.max(own().map(|(size, _)| size).max().unwrap_or(0))?;
    summary.junctions = mesh.sum(level.junctions)?;
    summary.landmarks = mesh.sum(own().map(|(_, lanes)| lanes).sum())?;
    summary.label_entries = mesh.sum(own().map(|(size, lanes)| size * lanes).sum())?;
    Ok(())
}

/// Every worker's `warnings`, each once.
pub(super) fn warnings(mesh: &mut Mesh, warnings: Vec<String>) -> Result<Vec<String>> {
    let mut distinct = Vec::new();
    for warning in mesh.gather(&warnings)?.into_iter().flatten() {
        if !distinct.contains(&warning) {
            distinct.push(warning);
        }
    }
    Ok(distinct)
}
