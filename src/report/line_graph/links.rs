//! The links of a line graph, counted one hyperedge at a time and written as they are found.

use std::ops::Range;

use super::whole::Whole;
use crate::base::error::Result;
use crate::base::parallel;
use crate::base::progress::Progress;
use crate::overlap::Counter;
use crate::report::output::{Batch, Cell, Sink};

/// About how many entries of the index one core visits for a batch, which has at most as many links.
const BATCH_WORK: u64 = 1 << 17;

/// Writes each link with an overlap of at least `s`, in the order of its source and then its target, on all cores.
///
/// A row is `source target overlap`, and then the word `edge` if it is `tagged`.
pub(crate) fn write_links(
    whole: &Whole,
    s: u32,
    tagged: bool,
    sink: &mut Sink,
    progress: &dyn Progress,
) -> Result<()> {
    let names = &whole.hyperedge_names;
    let width = 3 + usize::from(tagged);
    let empty = sink.batch();
    let encode = |(counter, sources): (&mut Counter, Range<u32>)| {
        let mut batch = empty.empty();
        for source in sources {
            let name = Cell::Text(names.get(source));
            for &(target, overlap) in whole.links_after(source, s, counter) {
                batch.row(&[name, names.get(target).into(), overlap.into(), "edge".into()][..width]);
            }
        }
        batch
    };
    let runs = runs(whole);
    progress.stage("links", runs.len() as u64);
    let mut counters: Vec<_> = (0..rayon::current_num_threads()).map(|_| Counter::default()).collect();
    // Each window is written while the next is counted. The last is empty.
    let mut ready: Vec<Batch> = Vec::new();
    for window in runs.chunks(counters.len()).chain([&[][..]]) {
        progress.check()?;
        let written;
        (written, ready) = rayon::join(
            || ready.into_iter().try_for_each(|batch| sink.write(batch)),
            || parallel::map(counters.iter_mut().zip(window.to_vec()), encode),
        );
        written?;
        progress.advance(window.len() as u64);
    }
    Ok(())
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
