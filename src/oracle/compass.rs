//! Steers a search by the labels: a hyperedge that is provably too far from the goal is not searched from.

use super::Oracle;
use crate::error::Result;

/// A hyperedge's distances to its first 16 landmarks, capped at 255, and 0 where there is none: one vector
/// register. Two bearings of one component still differ by at most the distance, in every lane.
pub(super) type Bearing = [u8; 16];

/// Where a set of hyperedges lies.
pub(super) struct Compass<'a> {
    bearings: &'a [Bearing],
    least: Bearing,
    greatest: Bearing,
}

impl<'a> Compass<'a> {
    pub(super) fn towards(goal: &[u32], bearings: &'a [Bearing]) -> Self {
        let (mut least, mut greatest) = ([u8::MAX; 16], [0; 16]);
        for bearing in goal.iter().map(|&hyperedge| bearings[hyperedge as usize]) {
            least = std::array::from_fn(|lane| bearing[lane].min(least[lane]));
            greatest = std::array::from_fn(|lane| bearing[lane].max(greatest[lane]));
        }
        Compass { bearings, least, greatest }
    }

    /// A test that every hyperedge within `distance` of the goal passes, and many others fail.
    #[inline]
    pub(super) fn within(&self, distance: usize) -> impl Fn(u32) -> bool {
        let slack = u8::try_from(distance).unwrap_or(u8::MAX);
        let low = self.least.map(|least| least.saturating_sub(slack));
        let high = self.greatest.map(|greatest| greatest.saturating_add(slack));
        move |hyperedge| {
            let bearing = &self.bearings[hyperedge as usize];
            (0..16).fold(true, |inside, lane| {
                inside & (low[lane] <= bearing[lane]) & (bearing[lane] <= high[lane])
            })
        }
    }
}

impl Oracle {
    /// The bearing of each hyperedge at a level, gathered on first use and kept.
    #[inline]
    pub(super) fn bearings(&self, s: u32) -> Result<&[Bearing]> {
        let gather = || {
            let mut bearings = vec![Bearing::default(); self.hyperedges.len() as usize];
            for (bearing, hyperedge) in bearings.iter_mut().zip(0..) {
                let Some(label) = self.label(s, hyperedge)? else { continue };
                bearing
                    .iter_mut()
                    .zip(label.distances())
                    .for_each(|(lane, distance)| *lane = distance.min(255) as u8);
            }
            Ok(bearings)
        };
        Ok(self.bearings.get_after(s as usize - 1, || self.load_labels(s), gather)?)
    }
}
