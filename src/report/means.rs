//! The mean of each id's values over several s.
//!
//! An id that has no row at a level counts as 0 there. A mean over only its rows would favour a small hyperedge, which
//! has rows at only the low levels, where everything is near.

use std::cmp::Ordering::{self, Equal};

use super::kind::ItemKind;
use super::question::Reply;
use crate::base::error::Result;
use crate::oracle::Oracle;
use crate::report::output::Cell;

/// The sums so far of `N` columns, for every hyperedge or for every vertex.
pub(super) struct Means<const N: usize> {
    kind: ItemKind,
    sums: Vec<[f64; N]>,
    levels: usize,
}

impl<const N: usize> Means<N> {
    /// For a mean over so many `levels`.
    pub(super) fn new(oracle: &Oracle, kind: ItemKind, levels: usize) -> Self {
        Means { kind, sums: vec![[0.0; N]; kind.count(oracle) as usize], levels }
    }

    /// Adds the values of an id at one level.
    pub(super) fn add(&mut self, id: u32, values: [f64; N]) {
        for (sum, value) in self.sums[id as usize].iter_mut().zip(values) {
            *sum += value;
        }
    }

    /// Gives a row for each id in order, or only for a `top`. That is ranked by the columns `by`, and then by id.
    pub(super) fn give(
        self,
        oracle: &Oracle,
        top: Option<usize>,
        by: &[usize],
        reply: &mut Reply,
    ) -> Result<()> {
        let mut ids = Vec::from_iter(0..self.sums.len());
        if let Some(top) = top {
            let order =
                |a: usize, b: usize, column: usize| self.sums[b][column].total_cmp(&self.sums[a][column]);
            ids.sort_by(|&a, &b| by.iter().map(|&column| order(a, b, column)).fold(Equal, Ordering::then));
            ids.truncate(top);
        }
        reply.fill(ids.len(), |index, batch| {
            let name = self.kind.name(oracle, ids[index] as u32)?;
            let means = self.sums[ids[index]].map(|sum| Cell::Number(sum / self.levels as f64));
            batch.row(&[&[name.cell()], &means[..]].concat());
            Ok(())
        })
    }
}
