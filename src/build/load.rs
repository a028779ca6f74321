//! What a hyperedge will cost its owner, as far as the worker that read it can tell. Only the balance between
//! workers depends on this, never an answer.

use crate::base::id_set::IdSet;
use crate::base::rows::Rows;

/// What a row costs beside its entries, in units of one entry.
pub(super) const ROW_LOAD: u64 = 3;
/// From this size on a hyperedge is likely to be wide, so that its overlaps are counted through the index.
const LARGE: usize = 9;
/// About how many of those counts cost as much as one entry.
const COUNTS_PER_ENTRY: u64 = 32;

/// The load of each row: its entries and, in a dense hypergraph, its overlaps with large rows.
pub(super) fn loads(rows: &Rows) -> impl Iterator<Item = u64> {
    let large = || rows.iter().filter(|row| row.len() >= LARGE).flatten().copied();
    let dense = (large().count() * 8 > rows.ids().len()).then(|| {
        let bound = rows.ids().iter().max().map_or(0, |&vertex| vertex as usize + 1);
        let vertices = IdSet::new(bound, rows.ids().iter().copied());
        let mut degrees = vec![0u32; vertices.len()];
        large().for_each(|vertex| degrees[vertices.rank(vertex) as usize] += 1);
        (vertices, degrees)
    });
    rows.iter().map(move |row| {
        let counts = dense.as_ref().map_or(0, |(vertices, degrees)| {
            row.iter().map(|&vertex| u64::from(degrees[vertices.rank(vertex) as usize])).sum()
        });
        ROW_LOAD + row.len() as u64 + counts / COUNTS_PER_ENTRY
    })
}
