//! Of the hyperedges adjacent to one, the few that are most like a source.
//!
//! One source counts its overlaps through the lists of its vertices. If many did, a hub's list would be read for each of
//! its members, which is quadratic. So they first leave out the vertices with short lists. The answer for the hubs that
//! remain is the same for all sources of one size that have them, and is remembered. Only that answer and the members of
//! the short lists are then compared with the source.
//!
//! That loses nothing. A hyperedge that is in no short list is as adjacent and as similar without them as with them,
//! and any other is no more so. If it is among the first with them, it is therefore among the first without them.
//!
//! Above s = 1, few of a list's members are adjacent. So where the level's graph has few neighbours, those are compared.
//!
//! A source takes time in proportion to its short lists, and to its long ones if no earlier source had the same. Twins
//! share their whole answer. Memory is that of a count, and [`REMEMBERED_IDS`].

use std::sync::Arc;

use hashbrown::HashMap;

use super::oriented::{Oriented, overlap_of, overlap_up_to};
use super::shortlist::{Candidate, Shortlist};
use crate::base::error::Result;
use crate::base::prefetch::prefetch;
use crate::oracle::graph::Graph;
use crate::overlap::Adjacency;

/// Comparing a hyperedge with so many vertices takes about as long as counting one entry of a list.
const VERTICES_PER_ENTRY: usize = 4;
/// So few entries are read about as quickly as an answer is remembered.
const FEW_ENTRIES: usize = 64;
/// So many neighbours are compared one by one. Through its lists alone, all of threads-math-sx at s = 2 takes
/// over ten times as long.
const FEW_NEIGHBOURS: usize = 512;
/// Whenever new answers and their comparisons hold so many ids, those that nothing has used are forgotten.
const REMEMBERED_IDS: usize = 1 << 20;

/// A vertex and its hyperedges.
type List<'a> = (u32, &'a [u32]);

/// Which targets may be listed.
#[derive(Clone, Copy)]
pub(crate) struct Filter<'a> {
    pub(crate) keep: &'a (dyn Fn(u32) -> bool + Sync),
    /// Filters with the same key must keep the same targets.
    pub(crate) key: &'a [u32],
}

/// Which of the hyperedges that are adjacent to `via` are most like a source?
#[derive(Clone, PartialEq, Eq, Hash)]
struct Comparison {
    source_size: u32,
    /// Those vertices of the source that count towards an overlap, rising.
    source: Vec<u32>,
    via: Via,
    /// The size of the hyperedge that `via` stands for, if sizes have a say.
    via_size: usize,
    filter_key: Vec<u32>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Via {
    /// The same vertices as those of the source.
    Source,
    Vertices(Vec<u32>),
    /// All vertices of a hyperedge, which are too many to go through for each source.
    Large(u32),
}

/// Earlier answers, all for one oracle, orientation, s and length.
#[derive(Default)]
pub(super) struct Remembered {
    /// Each answer, and whether it has been used since answers were last forgotten.
    answers: HashMap<Comparison, (Arc<[Candidate]>, bool)>,
    /// The size of what has been added since then.
    new_ids: usize,
}

impl Remembered {
    fn get(&mut self, comparison: &Comparison) -> Option<Arc<[Candidate]>> {
        let (answer, is_used) = self.answers.get_mut(comparison)?;
        *is_used = true;
        Some(Arc::clone(answer))
    }

    fn insert(&mut self, comparison: &Comparison, answer: &Arc<[Candidate]>) {
        if self.new_ids > REMEMBERED_IDS {
            self.answers.retain(|_, (_, is_used)| std::mem::take(is_used));
            self.new_ids = 0;
        }
        let via_len = if let Via::Vertices(via) = &comparison.via { via.len() } else { 0 };
        self.new_ids += comparison.source.len() + via_len + answer.len();
        self.answers.insert(comparison.clone(), (Arc::clone(answer), false));
    }
}

/// Ranks adjacent hyperedges for one source. An answer may hold the source itself.
pub(super) struct AdjacentRanker<'a> {
    pub(super) hypergraph: Oriented<'a>,
    pub(super) s: u32,
    pub(super) adjacency: Adjacency,
    /// How many an answer has, at most.
    pub(super) len: usize,
    pub(super) filter: Option<Filter<'a>>,
    /// A single source has nothing to remember. It only counts, which reads the fewest blocks.
    pub(super) remembered: Option<&'a mut Remembered>,
    /// The graph of a level above 1, if the sources are so many that they repay it.
    pub(super) graph: Option<&'a Graph>,
}

impl<'a> AdjacentRanker<'a> {
    /// The first of those adjacent to the source: a `hyperedge` with these vertices.
    pub(super) fn around_source(&mut self, hyperedge: u32, source: &[u32]) -> Result<Arc<[Candidate]>> {
        self.answer_around(hyperedge, &self.comparison(source, Via::Source, source.len()))
    }

    /// The first of those adjacent to some other `hyperedge`.
    pub(super) fn around(&mut self, hyperedge: u32, source: &[u32]) -> Result<Arc<[Candidate]>> {
        let vertices = self.hypergraph.vertices_of(hyperedge)?;
        let via = if vertices.len() > FEW_ENTRIES {
            Via::Large(hyperedge)
        } else {
            Via::Vertices(vertices.to_vec())
        };
        self.answer_around(hyperedge, &self.comparison(source, via, vertices.len()))
    }

    /// Answers a comparison whose `via` is a whole hyperedge.
    fn answer_around(&mut self, hyperedge: u32, comparison: &Comparison) -> Result<Arc<[Candidate]>> {
        let few = |graph: &Graph| {
            self.hypergraph
                .oracle
                .with_counter(|counter| graph.few_neighbours(hyperedge, FEW_NEIGHBOURS, counter))
        };
        match self.graph.and_then(few) {
            Some(neighbours) => self.by_comparing(comparison, &neighbours),
            None => self.answer(comparison),
        }
    }

    fn comparison(&self, source: &[u32], via: Via, via_size: usize) -> Comparison {
        let via_size = if self.adjacency.is_relative() { via_size } else { 0 };
        let filter_key = self.filter.map(|filter| filter.key.to_vec()).unwrap_or_default();
        Comparison { source_size: source.len() as u32, source: source.to_vec(), via, via_size, filter_key }
    }

    fn answer(&mut self, comparison: &Comparison) -> Result<Arc<[Candidate]>> {
        let Some(remembered) = &mut self.remembered else { return self.by_counting(comparison) };
        if let Some(answer) = remembered.get(comparison) {
            return Ok(answer);
        }
        let lists = self.lists(comparison)?;
        let is_large = matches!(comparison.via, Via::Large(_));
        if !is_large && entries(&lists) <= FEW_ENTRIES {
            let ids = Vec::from_iter(lists.iter().flat_map(|(_, list)| *list).copied());
            return self.by_comparing(comparison, &ids);
        }
        let answer = if let Via::Large(hyperedge) = comparison.via {
            self.via_large(comparison, hyperedge, &lists)?
        } else if let Some(hub_degree) = least_hub_degree(&lists) {
            self.through_hubs(comparison, &lists, hub_degree)?
        } else {
            self.by_counting(comparison)?
        };
        if let Some(remembered) = &mut self.remembered {
            remembered.insert(comparison, &answer);
        }
        Ok(answer)
    }

    /// The lists of the vertices that a comparison spells out, each once and the shortest first.
    fn lists(&self, comparison: &Comparison) -> Result<Vec<List<'a>>> {
        let mut vertices = comparison.source.clone();
        if let Via::Vertices(via) = &comparison.via {
            vertices.extend(via.iter().filter(|vertex| comparison.source.binary_search(vertex).is_err()));
        }
        let mut lists = self.lists_of(&vertices)?;
        lists.sort_unstable_by_key(|(_, list)| list.len());
        Ok(lists)
    }

    fn lists_of(&self, vertices: &[u32]) -> Result<Vec<List<'a>>> {
        vertices.iter().map(|&vertex| Ok((vertex, self.hypergraph.hyperedges_of(vertex)?))).collect()
    }

    /// Treats a large hyperedge as a hub while the source has lists that are short beside it, and then spells it out.
    fn via_large(&mut self, whole: &Comparison, large: u32, lists: &[List]) -> Result<Arc<[Candidate]>> {
        let vertices = self.hypergraph.vertices_of(large)?;
        let hub_degree = vertices.len() / lists.len().max(1);
        if lists.first().is_some_and(|(_, shortest)| shortest.len() < hub_degree) {
            return self.through_hubs(whole, lists, hub_degree);
        }
        self.answer(&Comparison { via: Via::Vertices(vertices.to_vec()), ..whole.clone() })
    }

    /// Answers for the vertices of at least `hub_degree` alone, and adds what the other `lists` have.
    fn through_hubs(
        &mut self,
        whole: &Comparison,
        lists: &[List],
        hub_degree: usize,
    ) -> Result<Arc<[Candidate]>> {
        let hubs = self.hubs_only(whole, hub_degree)?;
        if self.via(&hubs)?.len() < self.adjacency.least_overlap(whole.via_size) as usize {
            // Whatever is adjacent is in a short list, and the count only searches the long ones.
            return self.by_counting(whole);
        }
        let mut ids = Vec::from_iter(self.answer(&hubs)?.iter().map(|candidate| candidate.id));
        let short = lists.partition_point(|(_, list)| list.len() < hub_degree);
        for (at, &(vertex, list)) in lists[..short].iter().enumerate() {
            if whole.via != Via::Source || list.len() <= FEW_ENTRIES {
                ids.extend_from_slice(list);
                continue;
            }
            // What shares only this vertex is ranked the same for all sources of one size that have it. Whatever shares
            // more is in a second list, and to search those takes far fewer cache misses than to compare every member.
            if self.s == 1 {
                let alone = Comparison { source: vec![vertex], ..hubs.clone() };
                ids.extend(self.answer(&alone)?.iter().map(|candidate| candidate.id));
            }
            for (_, longer) in &lists[at + 1..] {
                ids.extend(list.iter().filter(|id| longer.binary_search(id).is_ok()));
            }
        }
        ids.sort_unstable();
        ids.dedup();
        self.by_comparing(whole, &ids)
    }

    /// The same comparison without the vertices below `hub_degree`.
    fn hubs_only(&self, whole: &Comparison, hub_degree: usize) -> Result<Comparison> {
        let hubs_among = |vertices: &[u32]| {
            let hubs = self.lists_of(vertices)?.into_iter().filter(|(_, list)| list.len() >= hub_degree);
            Result::Ok(Vec::from_iter(hubs.map(|(vertex, _)| vertex)))
        };
        let via = match &whole.via {
            Via::Vertices(via) => Via::Vertices(hubs_among(via)?),
            other => other.clone(),
        };
        Ok(Comparison {
            source: hubs_among(&whole.source)?,
            via,
            filter_key: whole.filter_key.clone(),
            ..*whole
        })
    }

    /// The first of some hyperedges, which may repeat, by a look at the vertices of each.
    fn by_comparing(&self, comparison: &Comparison, ids: &[u32]) -> Result<Arc<[Candidate]>> {
        let via = self.via(comparison)?;
        let mut shortlist = Shortlist::new(self.len);
        // These have a loop of their own, so that their cache misses overlap.
        let mut rows = Vec::with_capacity(ids.len());
        for &id in ids {
            rows.push(self.hypergraph.vertices_of(id)?);
        }
        rows.iter().filter_map(|row| row.first()).for_each(prefetch);
        for (&id, vertices) in ids.iter().zip(rows) {
            let overlap = overlap_of(&comparison.source, vertices);
            let candidate = Candidate::new(id, overlap, [comparison.source_size, vertices.len() as u32]);
            if !shortlist.admits(candidate) || !self.keeps(id) {
                continue;
            }
            let need = self.adjacency.need([comparison.via_size, vertices.len()]);
            let via_overlap =
                if comparison.via == Via::Source { overlap } else { overlap_up_to(need, via, vertices) };
            if via_overlap >= need {
                shortlist.offer(candidate);
            }
        }
        Ok(shortlist.finish().into())
    }

    /// The first of all adjacent hyperedges, by a count through the lists.
    fn by_counting(&self, comparison: &Comparison) -> Result<Arc<[Candidate]>> {
        let lists = self.lists_of(self.via(comparison)?)?;
        let mut shortlist = Shortlist::new(self.len);
        self.hypergraph.oracle.with_counter(|counter| {
            let lists = lists.iter().map(|&(_, list)| list);
            let least = self.adjacency.least_overlap(comparison.via_size);
            for &mut (id, count) in counter.overlaps(lists, 0..self.hypergraph.hyperedges(), least) {
                if !self.hypergraph.oracle.is_adjacent(self.adjacency, count, comparison.via_size, id)? {
                    continue;
                }
                let overlap = match comparison.via {
                    Via::Source => count,
                    _ => self.hypergraph.overlap(&comparison.source, id)?,
                };
                // Its size is looked up only if it would be admitted with no vertex beyond the source's.
                let at_best = Candidate::new(id, overlap, [comparison.source_size, overlap]);
                if shortlist.admits(at_best) && self.keeps(id) {
                    shortlist.offer(self.hypergraph.candidate(id, overlap, comparison.source_size)?);
                }
            }
            Ok(shortlist.finish().into())
        })
    }

    /// The vertices of which an adjacent hyperedge has s.
    fn via<'c>(&self, comparison: &'c Comparison) -> Result<&'c [u32]>
    where
        'a: 'c,
    {
        match &comparison.via {
            Via::Source => Ok(&comparison.source),
            Via::Vertices(vertices) => Ok(vertices),
            Via::Large(hyperedge) => self.hypergraph.vertices_of(*hyperedge),
        }
    }

    #[inline]
    fn keeps(&self, id: u32) -> bool {
        self.filter.is_none_or(|filter| (filter.keep)(id))
    }
}

/// The length of the first of some ever longer `lists` that takes longer to count than all before it take to compare.
fn least_hub_degree(lists: &[List]) -> Option<usize> {
    let mut shorter = lists.first()?.1.len();
    for pair in lists.windows(2) {
        let degree = pair[1].1.len();
        if degree > pair[0].1.len() && degree * VERTICES_PER_ENTRY > shorter * lists.len() {
            return Some(degree);
        }
        shorter += degree;
    }
    None
}

fn entries(lists: &[List]) -> usize {
    lists.iter().map(|(_, list)| list.len()).sum()
}
