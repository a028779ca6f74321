//! Line graphs: a link between each two hyperedges that overlap, weighted by the vertices that they share.
//!
//! A line graph can be a thousand times the size of its hypergraph. Only the hypergraph is held; links are
//! counted one hyperedge at a time and written as they are found.

mod overlaps;
mod whole;

use std::ops::Range;

pub(crate) use overlaps::Overlaps;
use rayon::prelude::*;
pub(crate) use whole::{Whole, read};

use crate::error::Result;
use crate::output::{Batch, Cell, Column, Sink};
use crate::progress::Progress;

/// About how many entries of the index one core visits for a batch, which has at most as many links.
const BATCH_WORK: u64 = 1 << 17;

static COLUMNS: [Column; 4] =
    [Column::text("source"), Column::text("target"), Column::integer("overlap"), Column::text("kind")];

/// Which line graph to write.
#[derive(Clone, Copy)]
pub(crate) struct LineGraph {
    /// The least overlap of a link.
    pub(crate) s: u32,
    /// Whether each vertex is linked to its hyperedges too.
    pub(crate) augmented: bool,
}

impl LineGraph {
    /// A vertex and a hyperedge may have the same name, so an augmented line graph tells a link's `kind`.
    pub(crate) fn columns(self) -> &'static [Column] {
        &COLUMNS[..3 + usize::from(self.augmented)]
    }

    /// Writes each link once, in the order of its source and then its target, on all cores.
    pub(crate) fn write(self, whole: &Whole, sink: &mut Sink, progress: &dyn Progress) -> Result<()> {
        let (names, width, empty) = (&whole.hyperedge_names, self.columns().len(), sink.batch());
        let encode = |(overlaps, sources): (&mut Overlaps, Range<u32>)| {
            let mut batch = empty.empty();
            for source in sources {
                let name = Cell::Text(names.get(source));
                for &(target, overlap) in overlaps.after(source, self.s) {
                    batch.row(&[name, names.get(target).into(), overlap.into(), "edge".into()][..width]);
                }
            }
            batch
        };
        let runs = runs(whole);
        progress.stage("links", runs.len() as u64);
        let mut counters: Vec<_> = (0..rayon::current_num_threads()).map(|_| Overlaps::new(whole)).collect();
        // Each window is written while the next is counted. The last is empty.
        let mut ready: Vec<Batch> = Vec::new();
        for window in runs.chunks(counters.len()).chain([&[][..]]) {
            let written;
            (written, ready) = rayon::join(
                || ready.into_iter().try_for_each(|batch| sink.write(batch)),
                || counters.par_iter_mut().zip(window.to_vec()).map(encode).collect(),
            );
            written?;
            progress.advance(window.len() as u64);
        }
        if !self.augmented {
            return Ok(());
        }
        sink.fill(whole.vertices.ids().len(), |entry, batch| {
            let vertex = whole.vertex_names.get(whole.vertices.locate(entry).0 as u32);
            let hyperedge = names.get(whole.vertices.ids()[entry]);
            batch.row(&[vertex.into(), hyperedge.into(), 1u32.into(), "vertex-edge".into()]);
            Ok(())
        })
    }
}

/// Cuts the hyperedges into runs of about [`BATCH_WORK`].
fn runs(whole: &Whole) -> Vec<Range<u32>> {
    let mut later: Vec<u32> = whole.vertices.iter().map(|row| row.len() as u32).collect();
    let (mut runs, mut start, mut work) = (Vec::new(), 0, 0);
    for (vertices, end) in whole.hyperedges.iter().zip(1..) {
        for &vertex in vertices {
            work += u64::from(later[vertex as usize]);
            later[vertex as usize] -= 1;
        }
        if work >= BATCH_WORK || end as usize == whole.hyperedges.len() {
            runs.push(start..end);
            (start, work) = (end, 0);
        }
    }
    runs
}
