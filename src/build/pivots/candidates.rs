//! The junctions and hyperedges that may become pivots, in the order that serves until probes know better.

use std::cmp::Reverse;

use super::contents::Contents;
use super::holders::VertexHolders;
use super::junctions;
use crate::base::error::Result;
use crate::base::id_set::IdSet;
use crate::base::ids::Hyperedge;
use crate::base::rows::Rows;
use crate::build::engine::ids::{Member, Piece};
use crate::build::engine::mesh::Mesh;
use crate::build::engine::swept::Set;
use crate::build::regions::Regions;

/// The sample that proposes a region's junctions has about so many incidences, within these numbers of hyperedges.
const SAMPLE_INCIDENCES: usize = 1 << 14;
const SAMPLE_HYPEREDGES: (usize, usize) = (256, 2048);
/// The junctions whose members are counted, at least and at most.
const JUNCTIONS: (usize, usize) = (128, 512);
/// The most candidates of a region that the probes look at.
const PROBED: usize = 1024;

/// A pivot, or a candidate for one. All workers know it, and each its own members of it.
#[derive(Clone)]
pub(crate) struct Pivot {
    pub(crate) kind: PivotKind,
    pub(crate) members: Vec<Member>,
    /// This worker's piece of a vertex.
    piece: Option<Piece>,
}

impl Pivot {
    fn new(kind: PivotKind, members: Vec<Member>) -> Pivot {
        Pivot { kind, members, piece: None }
    }

    pub(crate) fn set(&self) -> Set<'_> {
        Set { members: &self.members, piece: self.piece }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum PivotKind {
    Hyperedge,
    /// The hyperedges that hold some s vertices, on a level where hyperedges hold the labels.
    Junction,
    /// The hyperedges that hold this vertex, on a level where vertices hold the labels.
    Vertex(u32),
}

/// The candidates of one region.
pub(super) struct Pool {
    pub(super) pivots: Vec<Pivot>,
    /// Whether every holder of a label is among them.
    pub(super) is_whole: bool,
}

impl Pool {
    /// The candidates that the probes look at. The others follow them in their order.
    pub(super) fn probed(&self) -> &[Pivot] {
        &self.pivots[..self.pivots.len().min(PROBED)]
    }
}

/// For each region, its `count` vertices of highest degree.
pub(super) fn vertices(
    mesh: &mut Mesh,
    regions: &Regions,
    contents: &Contents,
    holders: &VertexHolders,
    count: usize,
) -> Result<Vec<Pool>> {
    // One more shows whether there are others.
    let popular = holders.most_popular(mesh, regions, contents, count + 1)?;
    let level = regions.level;
    let wanted = IdSet::new(contents.vertices.count() as usize, popular.iter().flatten().copied());
    let mut pieces = vec![None; wanted.len()];
    for (piece, &vertex) in level.vertices.iter().filter(|&(_, &vertex)| wanted.contains(vertex)) {
        pieces[wanted.rank(vertex) as usize] = Some(piece);
    }
    let pivot = |&vertex: &u32| {
        let piece = pieces[wanted.rank(vertex) as usize];
        let members = piece.map_or_else(Vec::new, |piece| level.pieces.of(piece).collect());
        Pivot { kind: PivotKind::Vertex(vertex), members, piece }
    };
    let pool = |vertices: &Vec<u32>| Pool {
        pivots: vertices.iter().map(pivot).collect(),
        is_whole: vertices.len() <= count,
    };
    Ok(popular.iter().map(pool).collect())
}

/// For each region, its `count` best-connected hyperedges.
pub(super) fn hyperedges(mesh: &mut Mesh, regions: &Regions, count: usize) -> Result<Vec<Pool>> {
    let level = regions.level;
    let degrees = level.degree_bounds(&regions.components.junction_sizes);
    let pivot = |hyperedge| Pivot::new(PivotKind::Hyperedge, Vec::from_iter(level.member(hyperedge)));
    let connected = regions.best(mesh, count, |member| degrees[member])?;
    let pools = regions.list.iter().zip(connected).map(|(region, connected)| Pool {
        pivots: connected.into_iter().map(pivot).collect(),
        is_whole: region.size as usize <= count,
    });
    Ok(pools.collect())
}

/// For each region, its `count` best-connected hyperedges, in turns with its largest junctions.
pub(super) fn hyperedges_and_junctions(
    mesh: &mut Mesh,
    regions: &Regions,
    contents: &Contents,
    count: usize,
    seed: u64,
) -> Result<Vec<Pool>> {
    let level = regions.level;
    let incidences = regions.members().map(|(member, _)| contents.of(level.hyperedges[member]).len() as u64);
    let mean_size = mesh.sum(incidences.sum())?.div_ceil(regions.population()).max(1) as usize;
    let half_sample = (SAMPLE_INCIDENCES / mean_size).clamp(SAMPLE_HYPEREDGES.0, SAMPLE_HYPEREDGES.1) / 2;

    let degrees = level.degree_bounds(&regions.components.junction_sizes);
    let connected = regions.best(mesh, count.max(half_sample), |member| degrees[member])?;
    let mut samples = regions.shuffled(mesh, half_sample, seed)?;
    for (sample, connected) in samples.iter_mut().zip(&connected) {
        sample.extend(connected.iter().take(half_sample));
        sample.sort_unstable();
        sample.dedup();
    }
    let junctions =
        largest_junctions(mesh, regions, contents, &samples, count.clamp(JUNCTIONS.0, JUNCTIONS.1))?;

    let mut pools = Vec::new();
    for ((region, connected), junctions) in regions.list.iter().zip(connected).zip(junctions) {
        let mut pivots = Vec::new();
        let mut junctions = junctions.into_iter();
        for hyperedge in connected.into_iter().take(count) {
            pivots.extend(junctions.next());
            pivots.push(Pivot::new(PivotKind::Hyperedge, Vec::from_iter(level.member(hyperedge))));
        }
        pivots.extend(junctions);
        pools.push(Pool { pivots, is_whole: region.size as usize <= count });
    }
    Ok(pools)
}

/// For each region, up to `count` junctions that its sample proposes, the largest first.
fn largest_junctions(
    mesh: &mut Mesh,
    regions: &Regions,
    contents: &Contents,
    samples: &[Vec<Hyperedge>],
    count: usize,
) -> Result<Vec<Vec<Pivot>>> {
    let proposed = junctions::propose(mesh, regions, contents, samples, count)?;
    let sets: Rows = proposed.iter().flat_map(Rows::iter).map(|set| set.iter().copied()).collect();
    let members = junctions::members(mesh, regions, contents, &sets)?;
    let sizes = mesh.reduce(members.iter().map(|members| members.len() as u64).collect(), |a, b| a + b)?;
    let mut all = sizes.into_iter().zip(members);
    let of_region = |sets: &Rows| {
        let mut junctions: Vec<(u64, Vec<Member>)> = all.by_ref().take(sets.len()).collect();
        junctions.sort_by_key(|&(size, _)| Reverse(size));
        junctions.into_iter().map(|(_, members)| Pivot::new(PivotKind::Junction, members)).collect()
    };
    Ok(proposed.iter().map(of_region).collect())
}
