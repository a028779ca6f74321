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
use super::ids::{self, Component, Id, Lists, Member, Per, Piece};
use super::level::Level;
use super::merge::merge;
use super::mesh::Mesh;
use super::partition::Partition;
use super::routes::{Routes, Way};
use super::union_find::UnionFind;
use crate::base::error::Result;
use crate::base::id_set::IdSet;
use crate::base::ids::Hyperedge;

/// How many entries ahead the union-find is fetched from memory.
const LOOKAHEAD: usize = 32;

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
    let of = fragments.of.map(|&fragment| of_fragment[fragment as usize]);
    drop(fragments);
    let ids = distinct.to_vec().into_iter().map(Hyperedge).collect();
    measure(mesh, level, partition, of, ids)
}

/// The parts of components that one worker can see to be connected.
struct Fragments {
    /// The fragment of each member.
    of: Per<Member, u32>,
    /// The lowest hyperedge of each fragment, rising.
    names: Vec<u32>,
}

impl Fragments {
    /// Joins the members of each piece, and the two sides of each star.
    fn contract(level: &Level) -> Fragments {
        let mut sets = UnionFind::new(level.hyperedges.len());
        let pieces = level.pieces.rows();
        for piece in ids::first::<Piece>(pieces.len()) {
            let members = pieces.row(piece.0);
            let mut root = members.first().map_or(0, |&first| sets.find(first));
            for (&member, at) in members.iter().zip(pieces.span(piece.0).start + LOOKAHEAD..) {
                sets.prefetch(pieces.ids()[at.min(pieces.ids().len() - 1)]);
                root = sets.join_root(root, member);
            }
            if level.opposite(piece) > piece
                && let (Some(&centre), Some(leaf)) =
                    (members.first(), level.pieces.of(level.opposite(piece)).next())
            {
                sets.join(&[centre, leaf.0]);
            }
        }

        // A root comes before the rest of its set, so its place has the fragment by the time that they look there.
        let mut of = sets.into_roots();
        let mut names = Vec::new();
        for (member, hyperedge) in level.hyperedges.values().iter().enumerate() {
            let root = of[member] as usize;
            if root == member {
                of[member] = names.len() as u32;
                names.push(hyperedge.0);
            } else {
                of[member] = of[root];
            }
        }
        Fragments { of: of.into(), names }
    }

    /// For the junctions at home here, links from the fragment here to those of the mirrors.
    fn links(&self, mesh: &mut Mesh, level: &Level) -> Result<Vec<Link>> {
        let name_of = |piece: Piece| self.names[self.of[any_member(level, piece)] as usize];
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

/// A member in the component of a piece that is routed or has members. One side of a star may have none here.
#[inline]
fn any_member(level: &Level, piece: Piece) -> Member {
    let first = |piece| level.pieces.of(piece).next();
    first(piece).or_else(|| first(level.opposite(piece))).expect("a worker has a star only for a member")
}

/// Measures the components `ids` and their junctions across workers.
fn measure(
    mesh: &mut Mesh,
    level: &Level,
    partition: &Partition,
    of: Per<Member, Component>,
    ids: Per<Component, Hyperedge>,
) -> Result<Components> {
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
            let largest = &mut largest_junctions[of[any_member(level, piece)]];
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
