//! The counts that the manifest records, summed over the workers.

use super::hypergraph::{Hypergraph, Side};
use crate::base::error::Result;
use crate::base::ids::NameType;
use crate::base::options::Options;
use crate::base::time::{Time, TimeType};
use crate::build::engine::components::Components;
use crate::build::engine::level::Level;
use crate::build::engine::mesh::Mesh;
use crate::input::excerpt;
use crate::store::{FORMAT_VERSION, Info, Layout, LevelSummary, TimeSpan};

/// The most vertices that are shown of one hyperedge.
const SHOWN: usize = 8;

/// The manifest before the first stage.
pub(super) fn empty(options: &Options, lowest_s: u32) -> Info {
    Info {
        format_version: FORMAT_VERSION,
        hyperedges: 0,
        vertices: 0,
        incidences: 0,
        landmarks: 0,
        label_entries: 0,
        options: options.clone(),
        warnings: Vec::new(),
        hyperedge_names: NameType::Text,
        vertex_names: NameType::Text,
        built_by: concat!("hyperdist ", env!("CARGO_PKG_VERSION")).into(),
        input: Vec::new(),
        origin: Default::default(),
        times: None,
        calibration: vec![Default::default(); options.s_max as usize],
        pivots: Vec::new(),
        levels: Vec::new(),
        stages: Vec::new(),
        peak_memory_bytes: Vec::new(),
        layout: Layout {
            hyperedge_block_bits: 0,
            vertex_block_bits: 0,
            hyperedges_named: false,
            vertices_named: false,
            stores_all_links: false,
            has_coordinates: true,
            lowest_s,
        },
        shards: Vec::new(),
    }
}

/// A hyperedge of `size` vertices for a user to check, with the names of its first.
pub(super) fn spell(name: &str, vertices: &[String], size: usize) -> String {
    let shown: Vec<_> = vertices.iter().take(SHOWN).map(|vertex| excerpt(vertex)).collect();
    let more = if size > shown.len() { format!(" and {} more", size - shown.len()) } else { String::new() };
    format!("{} = {{{}{more}}}", excerpt(name), shown.join(", "))
}

/// A line that shows the hyperedge with the first id, if there is one.
pub(super) fn first_hyperedge(mesh: &mut Mesh, hypergraph: &Hypergraph) -> Result<Option<String>> {
    let Hypergraph { hyperedges, vertices } = hypergraph;
    let name = |side: &Side, id: u32| match &side.names {
        Some(names) => names.get(id - side.partition.own().start).to_owned(),
        None => id.to_string(),
    };
    let own = hyperedges.partition.own().contains(&0).then(|| {
        let row = hyperedges.rows.row(0);
        (name(hyperedges, 0), row[..row.len().min(SHOWN)].to_vec(), row.len())
    });
    let Some((first, members, size)) = mesh.gather(&own)?.into_iter().flatten().next() else {
        return Ok(None);
    };
    let own = members.into_iter().filter(|id| vertices.partition.own().contains(id));
    let names: Vec<_> = own.map(|id| name(vertices, id)).collect();
    Ok(Some(format!("first hyperedge: {}", spell(&first, &mesh.gather(&names)?.concat(), size))))
}

/// Counts the hypergraph, and each level as it would be if no hyperedge had a neighbour.
pub(super) fn count_hypergraph(mesh: &mut Mesh, info: &mut Info, hypergraph: &Hypergraph) -> Result<()> {
    let Hypergraph { hyperedges, vertices } = hypergraph;
    info.hyperedges = hyperedges.partition.count().into();
    info.vertices = vertices.partition.count().into();
    info.incidences = mesh.sum(hyperedges.rows.ids().len() as u64)?;
    info.layout.hyperedge_block_bits = hyperedges.partition.block_bits;
    info.layout.vertex_block_bits = vertices.partition.block_bits;
    info.layout.hyperedges_named = hyperedges.names.is_some();
    info.layout.vertices_named = vertices.names.is_some();

    let s_max = info.options.s_max;
    let mut by_size = vec![0; s_max as usize + 1];
    for vertices in hyperedges.rows.iter() {
        by_size[vertices.len().min(s_max as usize)] += 1;
    }
    let by_size = mesh.reduce(by_size, |a, b| a + b)?;
    for s in 1..=s_max {
        let hyperedges = by_size[s as usize..].iter().sum();
        let largest = u64::min(hyperedges, 1);
        info.levels.push(LevelSummary {
            s,
            hyperedges,
            components: hyperedges,
            largest,
            ..Default::default()
        });
    }
    Ok(())
}

/// The first and the last of all workers' `times`.
pub(super) fn time_span(mesh: &mut Mesh, times: &[Time], time_type: TimeType) -> Result<TimeSpan> {
    let own = Vec::from_iter(
        [times.iter().min(), times.iter().max()].into_iter().flatten().map(|time| time.to_words()),
    );
    let ends = Vec::from_iter(mesh.gather(&own)?.concat().into_iter().map(Time::from_words));
    let [first, last] =
        [ends.iter().min(), ends.iter().max()].map(|end| end.map(|&time| time_type.spell(time)));
    Ok(TimeSpan { time_type, first, last })
}

/// Adds a level's components to its summary.
pub(super) fn count_components(
    mesh: &mut Mesh,
    summary: &mut LevelSummary,
    level: &Level,
    components: &Components,
) -> Result<()> {
    let sizes = components.at_home().map(|component| u64::from(components.sizes[component]));
    summary.components -= mesh.sum(sizes.clone().map(|size| size - 1).sum())?;
    summary.largest = mesh.max(sizes.max().unwrap_or(0))?;
    summary.junctions = mesh.sum(level.junctions)?;
    Ok(())
}
