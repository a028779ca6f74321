//! Many pairs of hyperedges at once, on all cores of rayon's current pool. Answers come in the order asked.

use super::{Distance, Oracle};
use crate::base::error::Result;
use crate::base::ids::Hyperedge;
use crate::base::parallel;
use crate::base::progress::Progress;

/// How many estimates make a task.
const QUICK_TASK: usize = 1 << 12;
/// How many searches make a task.
const SLOW_TASK: usize = 1 << 4;

/// A source, a target and an s.
type PairAt = (Hyperedge, Hyperedge, u32);

impl Oracle {
    /// [`Oracle::distance_from_labels`] for each. `progress` advances by one for each.
    pub(crate) fn estimate_batch(
        &self,
        queries: &[PairAt],
        progress: &dyn Progress,
    ) -> Result<Vec<Option<Distance>>> {
        in_tasks(queries, QUICK_TASK, progress, &|queries| self.distances(queries))
    }

    /// [`Oracle::exact`] for each. `progress` advances by one for each.
    pub(crate) fn exact_batch(
        &self,
        queries: &[PairAt],
        progress: &dyn Progress,
    ) -> Result<Vec<Option<u32>>> {
        in_tasks(queries, SLOW_TASK, progress, &|queries| {
            queries.iter().map(|&(e, f, s)| progress.check().and_then(|()| self.exact((e, f), s))).collect()
        })
    }
}

/// Answers `task` questions at a time. Of several errors it gives the earliest, whatever the threads.
fn in_tasks<Question: Sync, Answer: Send>(
    questions: &[Question],
    task: usize,
    progress: &dyn Progress,
    answer: &(dyn Fn(&[Question]) -> Result<Vec<Answer>> + Sync),
) -> Result<Vec<Answer>> {
    let run = |questions: &[Question]| {
        progress.check()?;
        answer(questions).inspect(|_| progress.advance(questions.len() as u64))
    };
    let mut answers = Vec::with_capacity(questions.len());
    for of_task in parallel::try_map(questions.chunks(task), run)? {
        answers.extend(of_task);
    }
    Ok(answers)
}
