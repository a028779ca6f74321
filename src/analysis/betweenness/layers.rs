//! Which lanes of a search first reach each node, or each clique, at each distance.
//!
//! A thick layer is found and gone through on all cores.

use rayon::prelude::*;

use super::count::Lanes;
use crate::base::rows::Rows;

/// Fewer ids than this are not worth a task of their own.
pub(super) const TASK: usize = 1 << 14;
/// Pushing lanes to an id costs about as much as pulling this many times in order.
const PUSH_COST: usize = 4;

/// A node or a clique, with the lanes that first reach it in one layer.
#[derive(Clone, Copy)]
pub(super) struct Visit {
    pub(super) id: u32,
    pub(super) lanes: Lanes,
}

/// The layers of a search so far, and the next one while it is gathered.
pub(super) struct Layers {
    /// The lanes that have reached each id.
    pub(super) seen: Vec<Lanes>,
    /// The ids of a layer rise if they are more than a [`TASK`].
    visits: Vec<Visit>,
    /// Where each layer starts, and where the last one ends.
    bounds: Vec<usize>,
    /// The lanes that lead to each id from the last layer, whether it has seen them or not.
    arriving: Vec<Lanes>,
    /// The ids where some arrive, unless the next layer is thick. Then it is quicker to look at all.
    touched: Vec<u32>,
    is_thick: bool,
}

impl Layers {
    pub(super) fn new(ids: usize) -> Layers {
        let (seen, arriving) = (vec![0; ids], vec![0; ids]);
        Layers { seen, visits: Vec::new(), bounds: vec![0], arriving, touched: Vec::new(), is_thick: false }
    }

    pub(super) fn clear(&mut self) {
        self.seen.fill(0);
        self.visits.clear();
        self.bounds.truncate(1);
    }

    pub(super) fn layer(&self, distance: usize) -> &[Visit] {
        &self.visits[self.bounds[distance]..self.bounds[distance + 1]]
    }

    /// Leads some lanes to an id.
    #[inline]
    pub(super) fn reach(&mut self, id: u32, lanes: Lanes) {
        let arriving = &mut self.arriving[id as usize];
        if *arriving == 0 {
            self.touched.push(id);
        }
        *arriving |= lanes;
    }

    /// Leads the lanes of the `other` side's last layer to all ids in its `rows`. `back` is those rows, transposed.
    pub(super) fn reach_from(&mut self, other: &Layers, rows: &Rows, back: &Rows, all_lanes: Lanes) {
        let visits = other.layer(other.bounds.len() - 2);
        let entries: usize = sum_over(visits, |visit| rows.span(visit.id).len());
        // One thread pushes, and all that have a task pull.
        let push_cost = PUSH_COST.max(rayon::current_num_threads().min(self.seen.len() / TASK));
        self.is_thick = push_cost * entries > back.ids().len() + back.len();
        if !self.is_thick {
            for visit in visits {
                rows.row(visit.id).iter().for_each(|&id| self.reach(id, visit.lanes));
            }
            return;
        }
        let ids = self.arriving.par_iter_mut().zip(&self.seen).enumerate().with_min_len(TASK);
        ids.filter(|(_, (_, seen))| **seen != all_lanes).for_each(|(id, (arriving, _))| {
            *arriving = back.row(id as u32).iter().fold(0, |lanes, &from| lanes | other.seen[from as usize]);
        });
    }

    /// Makes a layer of the lanes that have arrived for the first time.
    pub(super) fn end_layer(&mut self) {
        let visit = |id: u32, arriving: &mut Lanes, seen: &mut Lanes| {
            let lanes = std::mem::take(arriving) & !*seen;
            *seen |= lanes;
            (lanes != 0).then_some(Visit { id, lanes })
        };
        if std::mem::take(&mut self.is_thick) || self.touched.len() > TASK {
            let ids = self.arriving.par_iter_mut().zip(&mut self.seen).enumerate().with_min_len(TASK);
            self.visits.par_extend(ids.filter_map(|(id, (arriving, seen))| visit(id as u32, arriving, seen)));
        } else {
            let (arriving, seen) = (&mut self.arriving, &mut self.seen);
            let at = |&id: &u32| visit(id, &mut arriving[id as usize], &mut seen[id as usize]);
            self.visits.extend(self.touched.iter().filter_map(at));
        }
        self.touched.clear();
        self.bounds.push(self.visits.len());
    }

    /// Takes the lanes of a layer out of those that are seen.
    pub(super) fn forget(&mut self, distance: usize) {
        let visits = &self.visits[self.bounds[distance]..self.bounds[distance + 1]];
        update(visits, &mut self.seen, |visit, seen| *seen &= !visit.lanes);
    }
}

/// The sum of a number for each visit of a layer.
pub(super) fn sum_over<T: Send + std::iter::Sum>(visits: &[Visit], number: impl Fn(&Visit) -> T + Sync) -> T {
    visits.par_iter().with_min_len(TASK).map(&number).sum()
}

/// Lets each visit of a layer `change` the value of its id.
pub(super) fn update<A: Send>(visits: &[Visit], values: &mut [A], change: impl Fn(Visit, &mut A) + Sync) {
    let nothing = &mut vec![(); values.len()];
    update_both(visits, values, nothing, |visit, value, ()| change(visit, value));
}

/// The same, where each id has two values.
pub(super) fn update_both<A: Send, B: Send>(
    visits: &[Visit],
    one: &mut [A],
    other: &mut [B],
    change: impl Fn(Visit, &mut A, &mut B) + Sync,
) {
    if visits.len() <= TASK {
        return visits
            .iter()
            .for_each(|&visit| change(visit, &mut one[visit.id as usize], &mut other[visit.id as usize]));
    }
    one.par_chunks_mut(TASK).zip(other.par_chunks_mut(TASK)).enumerate().for_each(|(task, (one, other))| {
        let first = task * TASK;
        let rest = &visits[visits.partition_point(|visit| (visit.id as usize) < first)..];
        for &visit in rest.iter().take_while(|visit| (visit.id as usize) < first + TASK) {
            let place = visit.id as usize - first;
            change(visit, &mut one[place], &mut other[place]);
        }
    });
}
