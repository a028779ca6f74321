//! The s-components of a level.
//!
//! Nearly all of the work is local. Each worker contracts its own pieces with a union-find, which leaves a few
//! *fragments*, each known by its lowest hyperedge. A junction that spans workers links fragments, and
//! [`merge`](super::merge) finds the lowest hyperedge that those links join each of them to.
//!
//! Invariant: a fragment is never split, and its name only ever falls, so it ends as the lowest id of its
//! component on any number of workers. Time is nearly linear in the level's entries, and memory is a few words
//! for each piece and member.

use super::connect::Link;
use super::id_set::IdSet;
use super::ids::{self, Component, Id, Lists, Member, Per, Piece};
use super::level::Level;
use super::merge::merge;
use super::mesh::Mesh;
use super::partition::Partition;
use super::routes::{Routes, Way};
use super::union_find::UnionFind;
use crate::error::Result;
use crate::ids::Hyperedge;

/// The components that have members on one worker.
pub(crate) struct Components {
    /// The component of each member.
    pub(crate) of: Per<Member, Component>,
    /// The lowest id among the hyperedges of each.
    pub(crate) ids: Per<Component, Hyperedge>,
    /// The number of its hyperedges, on all workers.
    pub(crate) sizes: Per<Component, u32>,
    /// Whether it is a pair or a single junction, so that every distance in it is 1.
    pub(crate) cliques: Per<Component, bool>,
    /// How the workers that share a component reach each other.
    pub(crate) routes: Routes<Component>,
    /// The number of members of each piece's junction, on all workers.
    pub(crate) junction_sizes: Per<Piece, u32>,
    /// The components from here on are at home on this worker.
    first_at_home: Component,
}

impl Components {
    pub(crate) fn len(&self) -> usize {
        self.ids.len()
    }

    pub(crate) fn all(&self) -> impl ExactSizeIterator<Item = Component> + Clone + use<> {
        ids::first(self.len())
    }

    /// Whether this worker is a component's home: the one that counts it, so that each is counted once.
    pub(crate) fn is_at_home(&self, component: Component) -> bool {
        component >= self.first_at_home
    }

    pub(crate) fn at_home(&self) -> impl Iterator<Item = Component> + Clone + use<> {
        self.all().skip(self.first_at_home.index())
    }

    /// This worker's members of each component that `wanted` picks, rising.
    pub(crate) fn members(&self, wanted: impl Fn(Component) -> bool) -> Lists<Component, Member> {
        Lists::group(self.len(), || {
            let all = self.of.iter().map(|(member, &component)| (component, member));
            all.filter(|&(component, _)| wanted(component))
        })
    }
}

/// Finds the components of a level, whose hyperedges `partition` divides.
pub(crate) fn components(mesh: &mut Mesh, level: &Level, partition: &Partition) -> Result<Components> {
    let fragments = Fragments::contract(level);
    let links = fragments.links(mesh, level)?;
    let lowest_ids = merge(mesh, links, &fragments.names, partition)?;

    let distinct = IdSet::new(partition.own().end as usize, lowest_ids.iter().copied());
    let of_fragment: Vec<Component> = lowest_ids.iter().map(|&id| Component(distinct.rank(id))).collect();
    // The empty piece that pads the junctions before the stars lies in no fragment.
    let of_piece =
        fragments.of.map(|&fragment| of_fragment.get(fragment as usize).copied().unwrap_or_default());
    let ids = distinct.to_vec().into_iter().map(Hyperedge).collect();
    measure(mesh, level, partition, &of_piece, ids)
}

/// The parts of components that one worker can see to be connected.
struct Fragments {
    /// The fragment of each piece.
    of: Per<Piece, u32>,
    /// The lowest hyperedge of each fragment, rising.
    names: Vec<u32>,
}

impl Fragments {
    /// Joins the pieces that have a member in common, and the two sides of each star. There are fewer pieces
    /// than members, so it is pieces that the union-find holds.
    fn contract(level: &Level) -> Fragments {
        let mut sets = UnionFind::new(level.pieces.len());
        for pieces in level.memberships.rows().iter() {
            sets.join(pieces);
        }
        for piece in ids::first::<Piece>(level.pieces.len()) {
            if level.opposite(piece) > piece {
                sets.join(&[piece.0, level.opposite(piece).0]);
            }
        }
        let roots = sets.into_roots();

        let mut fragment_of_root = vec![u32::MAX; roots.len()];
        let mut names = Vec::new();
        for (pieces, hyperedge) in level.memberships.rows().iter().zip(level.hyperedges.values()) {
            let fragment = &mut fragment_of_root[roots[pieces[0] as usize] as usize];
            if *fragment == u32::MAX {
                *fragment = names.len() as u32;
                names.push(hyperedge.0);
            }
        }
        Fragments { of: roots.into_iter().map(|root| fragment_of_root[root as usize]).collect(), names }
    }

    /// For the junctions at home here, links from the fragment here to those of the mirrors.
    fn links(&self, mesh: &mut Mesh, level: &Level) -> Result<Vec<Link>> {
        let name_of = |piece: Piece| self.names[self.of[piece] as usize];
        let mut links = Vec::new();
        for (piece, other) in level.routes.pass(mesh, Way::Up, |piece| name_of(piece).into())? {
            let link = (name_of(piece), other as u32);
            if links.last() != Some(&link) {
                links.push(link);
            }
        }
        Ok(links)
    }
}

/// Measures the components `ids` and their junctions across workers.
fn measure(
    mesh: &mut Mesh,
    level: &Level,
    partition: &Partition,
    of_piece: &Per<Piece, Component>,
    ids: Per<Component, Hyperedge>,
) -> Result<Components> {
    let of: Per<Member, Component> =
        level.memberships.rows().iter().map(|pieces| of_piece[Piece(pieces[0])]).collect();
    let routes = Routes::by_id(mesh, &ids, partition)?;

    let mut sizes = Per::filled(ids.len(), 0);
    for &component in of.values() {
        sizes[component] += 1;
    }
    routes.combine(mesh, &mut sizes, |a, b| a + b)?;

    let mut junction_sizes = level.pieces.rows().iter().map(|members| members.len() as u64).collect();
    level.routes.combine(mesh, &mut junction_sizes, |a, b| a + b)?;

    let mut largest_junctions = Per::filled(ids.len(), 2);
    for (piece, &size) in junction_sizes.iter() {
        if size > 2 && level.is_junction(piece) {
            let largest = &mut largest_junctions[of_piece[piece]];
            *largest = size.max(*largest);
        }
    }
    routes.combine(mesh, &mut largest_junctions, u64::max)?;

    let elsewhere = ids.values().partition_point(|id| id.0 < partition.own().start);
    Ok(Components {
        first_at_home: Component(elsewhere as u32),
        cliques: sizes.iter().map(|(component, &size)| size == largest_junctions[component]).collect(),
        sizes: sizes.map(|&size| size as u32),
        junction_sizes: junction_sizes.map(|&size| size as u32),
        of,
        ids,
        routes,
    })
}
