//! Many names or pairs at once, on all cores of rayon's current pool. Answers come in the order asked.

use super::{Distance, Oracle};
use crate::error::{Error, Result};
use crate::ids::{Hyperedge, Pair, Vertex};
use crate::parallel;
use crate::progress::Progress;

/// How many look-ups, or estimates between hyperedges, make a task.
const QUICK_TASK: usize = 1 << 12;
/// How many searches make a task.
const SLOW_TASK: usize = 1 << 4;

impl Oracle {
    /// [`Oracle::hyperedge`] for many names. The error is that of the first unknown one.
    ///
    /// ```
    #[doc = include_str!("example.txt")]
    /// let found = oracle.hyperedges_named(&["cocoa", "pancakes"])?;
    /// assert_eq!(found[1], oracle.hyperedge("pancakes")?);
    /// # Ok::<(), hyperdist::Error>(())
    /// ```
    pub fn hyperedges_named(&self, names: &[impl AsRef<str> + Sync]) -> Result<Vec<Hyperedge>> {
        in_tasks(names, QUICK_TASK, &(), &|names| {
            names.iter().map(|name| self.hyperedge(name.as_ref())).collect()
        })
    }

    /// [`Oracle::vertex`] for many names. The error is that of the first unknown one.
    ///
    /// ```
    #[doc = include_str!("example.txt")]
    /// let found = oracle.vertices_named(&["milk", "egg"])?;
    /// assert_eq!(found[1], oracle.vertex("egg")?);
    /// # Ok::<(), hyperdist::Error>(())
    /// ```
    pub fn vertices_named(&self, names: &[impl AsRef<str> + Sync]) -> Result<Vec<Vertex>> {
        in_tasks(names, QUICK_TASK, &(), &|names| {
            names.iter().map(|name| self.vertex(name.as_ref())).collect()
        })
    }

    /// [`Oracle::distance`] for many `(pair, s)` of any kind. `progress` advances by one for each.
    ///
    /// ```
    #[doc = include_str!("example.txt")]
    /// let pair = (oracle.vertex("flour")?, oracle.hyperedge("cocoa")?).into();
    /// let answers = oracle.estimate_batch(&[(pair, 1), (pair, 3)], &())?;
    /// assert_eq!(answers, [oracle.distance(pair, 1)?, None]);
    /// # Ok::<(), hyperdist::Error>(())
    /// ```
    pub fn estimate_batch(
        &self,
        queries: &[(Pair, u32)],
        progress: &dyn Progress,
    ) -> Result<Vec<Option<Distance>>> {
        in_tasks(queries, QUICK_TASK, progress, &|queries| {
            let between_hyperedges = |&(pair, s): &(Pair, u32)| match pair {
                Pair::Edges(source, target) => Some((source, target, s)),
                _ => None,
            };
            match queries.iter().map(between_hyperedges).collect::<Option<Vec<_>>>() {
                Some(queries) => self.distances(&queries),
                None => queries
                    .iter()
                    .map(|&(pair, s)| go_on(progress).and_then(|()| self.distance(pair, s)))
                    .collect(),
            }
        })
    }

    /// [`Oracle::exact`] for many `(pair, s)` of any kind. `progress` advances by one for each.
    ///
    /// ```
    #[doc = include_str!("example.txt")]
    /// let pair = (oracle.hyperedge("pancakes")?, oracle.hyperedge("cocoa")?).into();
    /// let answers = oracle.exact_batch(&[(pair, 1), (pair, 2), (pair, 3)], &())?;
    /// assert_eq!(answers, [Some(1), Some(2), None]);
    /// # Ok::<(), hyperdist::Error>(())
    /// ```
    pub fn exact_batch(&self, queries: &[(Pair, u32)], progress: &dyn Progress) -> Result<Vec<Option<u32>>> {
        in_tasks(queries, SLOW_TASK, progress, &|queries| {
            queries.iter().map(|&(pair, s)| go_on(progress).and_then(|()| self.exact(pair, s))).collect()
        })
    }
}

fn go_on(progress: &dyn Progress) -> Result<()> {
    if progress.cancelled() { Err(Error::Interrupted) } else { Ok(()) }
}

/// Answers `task` questions at a time. Of several errors it gives the earliest, whatever the threads.
fn in_tasks<Question: Sync, Answer: Send>(
    questions: &[Question],
    task: usize,
    progress: &dyn Progress,
    answer: &(dyn Fn(&[Question]) -> Result<Vec<Answer>> + Sync),
) -> Result<Vec<Answer>> {
    let run = |questions: &[Question]| {
        go_on(progress)?;
        answer(questions).inspect(|_| progress.advance(questions.len() as u64))
    };
    let mut answers = Vec::with_capacity(questions.len());
    for of_task in parallel::try_map(questions.chunks(task), run)? {
        answers.extend(of_task);
    }
    Ok(answers)
}
