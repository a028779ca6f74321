//! Merges the fragments of components that lie on different workers.
//!
//! A [`Link`] joins the names of two fragments. There can be one for each junction, so they are thinned out
//! twice by a union-find: where they were found, and at the owners of their ends. Only the links that other
//! workers can still lengthen go into the iteration of [`connect`].

use super::connect::{Link, connect};
use super::mesh::Mesh;
use super::partition::Partition;
use super::union_find::UnionFind;
use crate::base::error::Result;
use crate::base::id_set::IdSet;

/// The lowest id that all workers' `links` join to each of this worker's rising `names`.
pub(super) fn merge(
    mesh: &mut Mesh,
    links: Vec<Link>,
    names: &[u32],
    partition: &Partition,
) -> Result<Vec<u32>> {
    let id_count = partition.count() as usize;
    let links = deliver(mesh, contract(&links, id_count), partition)?;
    // An id that a link points to may stand for a set on other workers too. No other worker knows the rest.
    let public = IdSet::new(id_count, links.iter().map(|&(_, target)| target));
    let to_lowest_here = contract(&links, id_count);

    let unsettled =
        to_lowest_here.iter().copied().filter(|&(id, lowest)| id != lowest && public.contains(id));
    let to_lowest = connect(mesh, unsettled.collect())?;
    let mut to_lowest = deliver(mesh, to_lowest, partition)?;
    to_lowest.sort_unstable();

    let mut lowest_ids = follow_all(&to_lowest_here, names);
    let doubtful = IdSet::new(id_count, lowest_ids.iter().copied().filter(|&id| public.contains(id)));
    let answers = partition.ask(mesh, &doubtful.to_vec(), |id| follow(&to_lowest, id))?;
    for id in lowest_ids.iter_mut().filter(|id| doubtful.contains(**id)) {
        *id = answers[doubtful.rank(*id) as usize];
    }
    Ok(lowest_ids)
}

/// Where sorted `links` lead from `id`: to itself, if none starts there.
fn follow(links: &[Link], id: u32) -> u32 {
    links.binary_search_by_key(&id, |&(start, _)| start).map_or(id, |at| links[at].1)
}

/// [`follow`] for each of the rising `ids`, in one pass.
fn follow_all(links: &[Link], ids: &[u32]) -> Vec<u32> {
    let mut links = links.iter().peekable();
    let mut ends = Vec::with_capacity(ids.len());
    for &id in ids {
        while links.next_if(|&&(start, _)| start < id).is_some() {}
        ends.push(links.next_if(|&&(start, _)| start == id).map_or(id, |&(_, end)| end));
    }
    ends
}

/// Links each end of `links`, in rising order, to the lowest id that they join it to.
fn contract(links: &[Link], id_count: usize) -> Vec<Link> {
    let ends = IdSet::new(id_count, links.iter().flat_map(|&(a, b)| [a, b]));
    let mut sets = UnionFind::new(ends.len());
    for &(a, b) in links {
        sets.join(&[ends.rank(a), ends.rank(b)]);
    }
    let ids = ends.to_vec();
    ids.iter().zip(sets.into_roots()).map(|(&id, root)| (id, ids[root as usize])).collect()
}

/// Moves each link to the owner of its first end.
fn deliver(mesh: &mut Mesh, links: Vec<Link>, partition: &Partition) -> Result<Vec<Link>> {
    let mut outbox = mesh.outbox();
    for (start, end) in links {
        outbox[partition.owner(start)].ids.extend([start, end]);
    }
    let packets = mesh.exchange(outbox)?;
    Ok(packets.iter().flat_map(|packet| packet.ids.as_chunks().0).map(|&[start, end]| (start, end)).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn contracted_links_lead_to_the_lowest_id_of_their_set() {
        let links = contract(&[(9, 4), (4, 7), (2, 8)], 10);
        assert_eq!(links, [(2, 2), (4, 4), (7, 4), (8, 2), (9, 4)]);
        assert_eq!(follow_all(&links, &[3, 7, 9]), [3, 4, 4]);
        assert_eq!([3, 8].map(|id| follow(&links, id)), [3, 2]);
    }
}
