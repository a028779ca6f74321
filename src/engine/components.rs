//! The components stage: the s-components of a level.
//!
//! Each worker contracts its own pieces with a union-find. The junctions that span workers link what is left.
//! Those links are contracted at the junctions' homes, then at the owners of their ends, and
//! [`connect`] iterates over the few that remain.

use super::connect::{Link, connect};
use super::id_set::IdSet;
use super::level::Level;
use super::mesh::Mesh;
use super::partition::Partition;
use super::routes::{Routes, Way};
use super::union_find::UnionFind;
use crate::error::Result;
use crate::rows::Rows;

/// The components that have members on one worker, numbered from 0 by rising id.
pub(crate) struct Components {
    /// The component of each member.
    pub(crate) of: Vec<u32>,
    /// The lowest id among the hyperedges of each.
    pub(crate) ids: Vec<u32>,
    /// The number of its hyperedges, on all workers.
    pub(crate) sizes: Vec<u32>,
    /// Whether it is a pair or a single junction, so that every distance in it is 1.
    pub(crate) cliques: Vec<bool>,
    /// How the workers that share a component reach each other.
    pub(crate) routes: Routes,
    /// The components from here on are at home on this worker.
    first_at_home: usize,
    /// For each piece, the number of its junction's members on all workers.
    pub(crate) junction_sizes: Vec<u32>,
}

impl Components {
    pub(crate) fn len(&self) -> usize {
        self.ids.len()
    }

    /// The components whose home is this worker: those that it counts, so that each is counted once.
    pub(crate) fn at_home(&self) -> std::ops::Range<usize> {
        self.first_at_home..self.len()
    }

    /// This worker's members of each component that `wanted` picks, rising.
    pub(crate) fn members(&self, wanted: impl Fn(usize) -> bool) -> Rows {
        Rows::group(self.len(), || self.of.iter().copied().zip(0..).filter(|entry| wanted(entry.0 as usize)))
    }
}

/// Finds the components of a level, whose hyperedges `partition` divides.
pub(crate) fn components(mesh: &mut Mesh, level: &Level, partition: &Partition) -> Result<Components> {
    let (of_piece, roots) = contract_pieces(level);
    let root_of = |piece: usize| roots[of_piece[piece] as usize];
    let mut links = Vec::new();
    let say = |_: &Vec<Link>, piece| root_of(piece).into();
    level.routes.pass(mesh, Way::Up, &mut links, say, |links, piece, root| {
        let link = (root_of(piece), root as u32);
        if links.last() != Some(&link) {
            links.push(link);
        }
    })?;
    let merged = merge(mesh, links, &roots, partition)?;

    let distinct = IdSet::new(partition.own().end as usize, merged.iter().copied());
    let numbers: Vec<u32> = merged.into_iter().map(|id| distinct.rank(id)).collect();
    let of_piece: Vec<u32> =
        of_piece.into_iter().map(|set| numbers.get(set as usize).map_or(0, |&n| n)).collect();
    describe(mesh, level, partition, &of_piece, distinct.to_vec())
}

/// Joins the pieces that this worker's members join; there are fewer of them than of members. Returns the set
/// of each piece, and the lowest hyperedge of each set, rising.
fn contract_pieces(level: &Level) -> (Vec<u32>, Vec<u32>) {
    let mut sets = UnionFind::new(level.pieces.len());
    level.memberships.iter().for_each(|pieces| sets.join(pieces));
    let stars = (0..level.pieces.len() as u32).filter(|&piece| level.opposite(piece) > piece);
    stars.for_each(|centre| sets.join(&[centre, level.opposite(centre)]));
    let sets = sets.into_roots();
    let (mut numbers, mut roots) = (vec![u32::MAX; sets.len()], Vec::new());
    for (pieces, &hyperedge) in level.memberships.iter().zip(&level.hyperedges) {
        let number = &mut numbers[sets[pieces[0] as usize] as usize];
        if *number == u32::MAX {
            *number = roots.len() as u32;
            roots.push(hyperedge);
        }
    }
    (sets.into_iter().map(|set| numbers[set as usize]).collect(), roots)
}

/// The least id that all workers' `links` join to each of this worker's `roots`.
fn merge(mesh: &mut Mesh, links: Vec<Link>, roots: &[u32], partition: &Partition) -> Result<Vec<u32>> {
    let count = partition.count() as usize;
    let links = deliver(mesh, contract(&links, count), partition)?;
    // An id that a link points to may stand for a set on other workers too. The others are private.
    let public = IdSet::new(count, links.iter().map(|link| link.1));
    let least = contract(&links, count);
    let open = least.iter().copied().filter(|&(id, least)| id != least && public.contains(id));
    let stars = connect(mesh, open.collect())?;
    let mut stars = deliver(mesh, stars, partition)?;
    stars.sort_unstable();

    let follow =
        |links: &[Link], id: u32| links.binary_search_by_key(&id, |l| l.0).map_or(id, |at| links[at].1);
    let mut least = least.into_iter().filter(|link| partition.own().contains(&link.0)).peekable();
    let roots = roots.iter().map(|&root| least.next_if(|link| link.0 == root).map_or(root, |link| link.1));
    let roots: Vec<u32> = roots.collect();
    let asked = IdSet::new(count, roots.iter().copied().filter(|&root| public.contains(root)));
    let answers = partition.ask(mesh, &asked.to_vec(), |id| follow(&stars, id))?;
    let answer = |root: u32| if asked.contains(root) { answers[asked.rank(root) as usize] } else { root };
    Ok(roots.into_iter().map(answer).collect())
}

/// Links each end of `links`, in rising order, to the least id that they join it to. Ids are below `count`.
fn contract(links: &[Link], count: usize) -> Vec<Link> {
    let ends = IdSet::new(count, links.iter().flat_map(|&(a, b)| [a, b]));
    let mut sets = UnionFind::new(ends.len());
    links.iter().for_each(|&(a, b)| sets.join(&[ends.rank(a), ends.rank(b)]));
    let ids = ends.to_vec();
    ids.iter().zip(sets.into_roots()).map(|(&id, root)| (id, ids[root as usize])).collect()
}

/// Moves each link to the owner of its first end.
fn deliver(mesh: &mut Mesh, links: Vec<Link>, partition: &Partition) -> Result<Vec<Link>> {
    let mut outbox = mesh.outbox();
    links.into_iter().for_each(|(a, b)| outbox[partition.owner(a)].ids.extend([a, b]));
    let packets = mesh.exchange(outbox)?;
    Ok(packets.iter().flat_map(|packet| packet.ids.as_chunks().0).map(|&[a, b]| (a, b)).collect())
}

/// Measures the components `ids` and their junctions across workers.
fn describe(
    mesh: &mut Mesh,
    level: &Level,
    owners: &Partition,
    of_piece: &[u32],
    ids: Vec<u32>,
) -> Result<Components> {
    let of: Vec<u32> = level.memberships.iter().map(|pieces| of_piece[pieces[0] as usize]).collect();
    let routes = Routes::by_id(mesh, &ids, owners)?;
    let mut sizes = vec![0; ids.len()];
    of.iter().for_each(|&component| sizes[component as usize] += 1);
    routes.combine(mesh, &mut sizes, |a, b| a + b)?;

    let mut junction_sizes: Vec<u64> = level.pieces.iter().map(|members| members.len() as u64).collect();
    level.routes.combine(mesh, &mut junction_sizes, |a, b| a + b)?;
    let mut largest = vec![2; ids.len()];
    for ((&component, &size), piece) in of_piece.iter().zip(&junction_sizes).zip(0..) {
        if size > 2 && level.opposite(piece) == piece {
            let largest = &mut largest[component as usize];
            *largest = size.max(*largest);
        }
    }
    routes.combine(mesh, &mut largest, u64::max)?;

    let narrow = |values: &[u64]| values.iter().map(|&value| value as u32).collect();
    Ok(Components {
        first_at_home: ids.partition_point(|&id| id < owners.own().start),
        cliques: sizes.iter().zip(largest).map(|(&size, largest)| size == largest).collect(),
        sizes: narrow(&sizes),
        junction_sizes: narrow(&junction_sizes),
        of,
        ids,
        routes,
    })
}
