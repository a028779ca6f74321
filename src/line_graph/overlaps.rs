//! The overlaps of one hyperedge with the others, counted through the vertex index.

use super::Whole;

/// Scanning a vertex's hyperedges costs about this many times less, for each, than searching them for one.
const SEARCH_COST: usize = 16;

/// One thread's counters: four bytes for each hyperedge.
pub(crate) struct Overlaps<'a> {
    whole: &'a Whole,
    counts: Vec<u32>,
    lists: Vec<&'a [u32]>,
    links: Vec<(u32, u32)>,
}

impl<'a> Overlaps<'a> {
    pub(crate) fn new(whole: &'a Whole) -> Self {
        Overlaps { whole, counts: vec![0; whole.hyperedges.len()], lists: Vec::new(), links: Vec::new() }
    }

    /// The later hyperedges that share at least `s` vertices with `source`, rising, and how many each shares.
    pub(crate) fn after(&mut self, source: u32, s: u32) -> &[(u32, u32)] {
        let Overlaps { whole, counts, lists, links } = self;
        lists.clear();
        links.clear();
        for &vertex in whole.hyperedges.row(source) {
            let row = whole.vertices.row(vertex);
            lists.push(&row[row.partition_point(|&other| other <= source)..]);
        }
        // Whatever is in s lists is in one that is not among the s − 1 longest, so hubs bring no candidates.
        lists.sort_unstable_by_key(|list| list.len());
        let (short, long) = lists.split_at(lists.len().saturating_sub(s as usize - 1));
        for &target in short.iter().copied().flatten() {
            if counts[target as usize] == 0 {
                links.push((target, 0));
            }
            counts[target as usize] += 1;
        }
        for list in long {
            if list.len() > SEARCH_COST * links.len() {
                let found = links.iter().filter(|(target, _)| list.binary_search(target).is_ok());
                found.for_each(|&(target, _)| counts[target as usize] += 1);
            } else {
                list.iter().for_each(|&target| counts[target as usize] += counts[target as usize].min(1));
            }
        }
        links.retain_mut(|(target, overlap)| {
            *overlap = std::mem::take(&mut counts[*target as usize]);
            *overlap >= s
        });
        // They are a sorted run for each list, which this sort merges.
        links.sort_by_key(|&(target, _)| target);
        links
    }
}
