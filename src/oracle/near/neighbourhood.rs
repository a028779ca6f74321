//! The hyperedges around one end of a pair, as rising lists that are never merged.
//!
//! A hyperedge's s-neighbours are those in s of its vertices' lists. Each of them is in one of the lists that remain
//! without the s − 1 longest, so only those are gone through, shortest first. The others are searched, each from where
//! the last search ended. A hub therefore costs about the logarithm of its degree for each hyperedge that is tried.
//!
//! Under a relative adjacency the lists give only candidates, whose own vertices are then read.

use super::Outcome;
use crate::base::error::Result;
use crate::base::ids::Pair;
use crate::base::prefetch::prefetch;
use crate::oracle::Oracle;

/// At s = 1 no step is taken through a vertex of more hyperedges than this, since labels mostly know such walks. Twice
/// as many make 4% more of zebra's pairs at distance 3 right, and the far pairs of threads-x12 a quarter slower.
const RARE_DEGREE: usize = 8;

/// The hyperedges that are in at least `need` of `lists`.
pub(super) struct Neighbourhood<'a> {
    /// By rising length.
    lists: Vec<&'a [u32]>,
    need: usize,
    /// [`Neighbourhood::first`] goes through no longer list than this.
    longest: usize,
    /// The hyperedge and the level whose adjacency a candidate has yet to pass.
    test: Option<(&'a Oracle, u32, u32)>,
}

impl<'a> Neighbourhood<'a> {
    /// For a vertex the hyperedges that hold it, and for a hyperedge its neighbours. Either order of a pair gives the same.
    pub(super) fn of_ends(oracle: &'a Oracle, pair: Pair, s: u32) -> Result<[Neighbourhood<'a>; 2]> {
        let of_hyperedge = |id| Neighbourhood::of_hyperedge(oracle, id, s);
        let of_vertex = |id| {
            Result::Ok(Neighbourhood {
                lists: vec![oracle.hyperedges_of(id)?],
                need: 1,
                longest: usize::MAX,
                test: None,
            })
        };
        Ok(match pair {
            Pair::Edges(e, f) => [of_hyperedge(e.0.min(f.0))?, of_hyperedge(e.0.max(f.0))?],
            Pair::Vertices(u, v) => [of_vertex(u.0.min(v.0))?, of_vertex(u.0.max(v.0))?],
            Pair::VertexEdge(u, f) => [of_vertex(u.0)?, of_hyperedge(f.0)?],
        })
    }

    /// A hyperedge's neighbours, and itself if it has any.
    pub(super) fn of_hyperedge(oracle: &'a Oracle, hyperedge: u32, s: u32) -> Result<Neighbourhood<'a>> {
        let vertices = oracle.vertices_of(hyperedge)?;
        let mut lists = Vec::with_capacity(vertices.len());
        for &vertex in vertices {
            let list = oracle.hyperedges_of(vertex)?;
            if list.len() > 1 {
                prefetch(&list[0]);
                lists.push(list);
            }
        }
        lists.sort_by_key(|list| list.len());
        let adjacency = oracle.adjacency.at(s);
        let need = adjacency.least_overlap(vertices.len()) as usize;
        let test = adjacency.is_relative().then_some((oracle, hyperedge, s));
        let longest = if adjacency.one_vertex_joins() { RARE_DEGREE } else { usize::MAX };
        Ok(Neighbourhood { lists, need, longest, test })
    }

    /// Whether it has a hyperedge that is in enough of its lists.
    #[inline]
    fn admits(&self, candidate: u32, lookups: &mut usize) -> Result<bool> {
        let Some((oracle, hyperedge, s)) = self.test else { return Ok(true) };
        *lookups = lookups.saturating_sub(self.lists.len());
        oracle.are_adjacent(hyperedge, candidate, s)
    }

    pub(super) fn lists(&self) -> usize {
        self.lists.len()
    }

    /// The entries that there are to go through.
    pub(super) fn cost(&self) -> usize {
        self.rare_lists().iter().map(|list| list.len()).sum()
    }

    /// Each of its hyperedges is in one of these.
    fn rare_lists(&self) -> &[&'a [u32]] {
        &self.lists[..(self.lists.len() + 1).saturating_sub(self.need)]
    }

    /// Whether it has a hyperedge in common with another, which must not cost less.
    pub(super) fn meets(&self, other: &Neighbourhood, lookups: &mut usize) -> Result<Outcome> {
        let (mut own, mut others) = (Cursors::default(), Cursors::default());
        for (at, mut list) in self.rare_lists().iter().copied().enumerate() {
            own.start(&self.lists[at + 1..], self.need - 1);
            others.start(&other.lists, other.need);
            while let Some(&hyperedge) = list.first() {
                if *lookups == 0 {
                    return Ok(Outcome::Unknown);
                }
                let mut next = own.next_possible(hyperedge, lookups);
                if next == hyperedge {
                    next = others.next_possible(hyperedge, lookups);
                }
                if next == hyperedge
                    && self.admits(hyperedge, lookups)?
                    && other.admits(hyperedge, lookups)?
                {
                    return Ok(Outcome::Found);
                }
                skip_to(&mut list, next.max(hyperedge + 1));
            }
        }
        Ok(Outcome::Absent)
    }

    /// Up to `most` of its hyperedges, those of the rarest vertices first, and whether they are all.
    pub(super) fn first(&self, most: usize, lookups: &mut usize) -> Result<(Vec<u32>, bool)> {
        let (mut found, mut own) = (Vec::new(), Cursors::default());
        for (at, &list) in self.rare_lists().iter().enumerate() {
            if list.len() > self.longest {
                return Ok((found, false));
            }
            own.start(&self.lists[at + 1..], self.need - 1);
            for &hyperedge in list {
                if *lookups == 0 {
                    return Ok((found, false));
                }
                if own.next_possible(hyperedge, lookups) == hyperedge
                    && !found.contains(&hyperedge)
                    && self.admits(hyperedge, lookups)?
                {
                    if found.len() == most {
                        return Ok((found, false));
                    }
                    found.push(hyperedge);
                }
            }
        }
        Ok((found, true))
    }
}

/// What is left of some lists, which are asked for rising hyperedges.
#[derive(Default)]
struct Cursors<'a> {
    rests: Vec<&'a [u32]>,
    need: usize,
}

impl<'a> Cursors<'a> {
    /// There must be at least `need` of the `lists`.
    fn start(&mut self, lists: &[&'a [u32]], need: usize) {
        self.rests.clear();
        self.rests.extend_from_slice(lists);
        self.need = need;
    }

    /// `hyperedge` itself if enough lists hold it. Otherwise a later one, below which none is held by enough.
    #[inline]
    fn next_possible(&mut self, hyperedge: u32, lookups: &mut usize) -> u32 {
        let (mut missing, mut misses_allowed) = (self.need, self.rests.len() - self.need);
        let mut next = u32::MAX;
        for rest in &mut self.rests {
            if missing == 0 {
                break;
            }
            *lookups = lookups.saturating_sub(1);
            skip_to(rest, hyperedge);
            let head = rest.first().copied().unwrap_or(u32::MAX);
            if head == hyperedge {
                missing -= 1;
                continue;
            }
            // Once too many lists have missed, any hyperedge that enough hold is in one of those.
            next = next.min(head);
            if misses_allowed == 0 {
                return next;
            }
            misses_allowed -= 1;
        }
        hyperedge
    }
}

/// Drops what is below `id` from a rising list, in time that follows the logarithm of how much that is.
#[inline]
fn skip_to(list: &mut &[u32], id: u32) {
    if list.first().is_some_and(|&first| first < id) {
        let mut end = 1;
        while end < list.len() && list[end] < id {
            end *= 2;
        }
        let start = end / 2;
        *list = &list[start + list[start..end.min(list.len())].partition_point(|&other| other < id)..];
    }
}
