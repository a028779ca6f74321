//! What the labels say of whole components: who belongs to which, and how far each member is from the rest.
//!
//! Where the labels are lanes, that takes two passes over them.
//!
//! Landmarks are no fair sample: they are central, and as many sit in a sparse corner as in the core. So
//! each stands for its *cell*, the other hyperedges that are nearest to it, and has its cell's share `w[i]`
//! of the weight. A hyperedge with label `a` is then on average
//!
//! ```text
//! Σ w[i] · a[i] + offset
//! ```
//!
//! from the hyperedges that are not landmarks. The offset makes up for a cell lying further out than its
//! landmark. It is fitted to the landmarks themselves, whose true means are the means of their lanes.

use super::{Label, Oracle};
use crate::base::error::{Error, Result};
use crate::base::parallel;

/// The hyperedges that one task sums. Sums are added in order, so no answer depends on the threads.
const CHUNK: usize = 1 << 14;

/// What is known, exactly or not, of the distances from a hyperedge to the rest of its component. All is 0 for
/// a hyperedge that is alone in it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Reach {
    pub(crate) mean: f64,
    /// The sum of their reciprocals.
    pub(crate) harmonic: f64,
    pub(crate) eccentricity_lower: u32,
    pub(crate) eccentricity_upper: u32,
}

impl Reach {
    pub(crate) fn closeness(&self) -> f64 {
        if self.mean > 0.0 { self.mean.recip() } else { 0.0 }
    }
}

/// The component of a hyperedge that has an s-neighbour.
pub(crate) struct Membership {
    /// The lowest id in the component.
    pub(crate) first: u32,
    /// Whether every distance in it is known to be 1.
    pub(crate) is_clique: bool,
}

impl Oracle {
    /// The component of a hyperedge at a checked level, if it has an s-neighbour.
    #[inline]
    pub(crate) fn membership(&self, s: u32, hyperedge: u32) -> Result<Option<Membership>> {
        if self.is_high(s) {
            let first = self.high_levels(&())?.component(hyperedge, s);
            return Ok(first.map(|first| Membership { first, is_clique: false }));
        }
        let membership =
            |label: Label| Membership { first: label.component, is_clique: label.max_distance() == Some(1) };
        Ok(self.label(s, hyperedge)?.map(membership))
    }

    /// An estimate for each of the `members` of one component, or `None` if its labels are not lanes.
    pub(crate) fn survey_lanes(&self, s: u32, members: &[u32]) -> Result<Option<Vec<Reach>>> {
        let lanes = self.label(s, members[0])?.map_or(0, |first| first.lanes());
        if lanes == 0 {
            return Ok(None);
        }
        let disagreement = || Error::damaged(self.store.folder(), "the labels of a component disagree");
        let label = |&member: &u32| {
            self.label(s, member)?.filter(|label| label.lanes() == lanes).ok_or_else(disagreement)
        };
        let sums = parallel::try_map(members.chunks(CHUNK), |chunk| Sums::of(chunk.iter().map(label)))?;
        let cells = Cells::fit(sums.into_iter().reduce(Sums::merge).unwrap_or_default());

        let others = members.len() - 1;
        let reaches = parallel::collect(members.len(), CHUNK, |place| {
            let label = label(&members[place])?;
            Ok(Some(match label.byte_lanes() {
                Some(bytes) => cells.reach(bytes.distances(), others),
                None => cells.reach(label.distances(), others),
            }))
        })?;
        Ok(Some(reaches))
    }
}

/// What one landmark sees of the *rest*: the hyperedges that are not landmarks.
#[derive(Clone, Copy, Debug, Default)]
struct Lane {
    sum: f64,
    reciprocals: f64,
    greatest: u32,
    /// The size of its cell. A hyperedge that is nearest to several landmarks is shared among them.
    cell: f64,
    /// The greatest distance to a member of its cell.
    radius: u32,
}

/// The sums over some of a component's labels.
#[derive(Default)]
struct Sums {
    lanes: Vec<Lane>,
    rest: usize,
    /// The landmarks among them: each one's lane and label.
    landmarks: Vec<(usize, Vec<u32>)>,
}

impl Sums {
    fn of<'a>(labels: impl Iterator<Item = Result<Label<'a>>>) -> Result<Sums> {
        let mut sums = Sums::default();
        for label in labels {
            let label = label?;
            sums.lanes.resize(label.lanes(), Lane::default());
            match label.byte_lanes() {
                Some(bytes) => sums.add(bytes.distances()),
                None => sums.add(label.distances()),
            }
        }
        Ok(sums)
    }

    #[inline]
    fn add(&mut self, label: impl Iterator<Item = u32> + Clone) {
        let least = label.clone().min().unwrap_or(0);
        if least == 0 {
            let lane = label.clone().position(|distance| distance == 0);
            return self.landmarks.extend(lane.map(|lane| (lane, label.collect())));
        }
        let share = 1.0 / label.clone().filter(|&distance| distance == least).count() as f64;
        for (lane, distance) in self.lanes.iter_mut().zip(label) {
            let nearest = u32::from(distance == least);
            lane.sum += f64::from(distance);
            lane.reciprocals += f64::from(distance).recip();
            lane.greatest = lane.greatest.max(distance);
            lane.cell += share * f64::from(nearest);
            lane.radius = lane.radius.max(distance * nearest);
        }
        self.rest += 1;
    }

    fn merge(mut self, other: Sums) -> Sums {
        for (lane, other) in self.lanes.iter_mut().zip(other.lanes) {
            lane.sum += other.sum;
            lane.reciprocals += other.reciprocals;
            lane.greatest = lane.greatest.max(other.greatest);
            lane.cell += other.cell;
            lane.radius = lane.radius.max(other.radius);
        }
        self.rest += other.rest;
        self.landmarks.extend(other.landmarks);
        self
    }
}

/// The estimator of one component.
#[derive(Default)]
struct Cells {
    lanes: Vec<Lane>,
    rest: usize,
    offset: f64,
    /// The variance of a landmark's distances over their mean, as it shows in the mean of their reciprocals.
    dispersion: f64,
}

impl Cells {
    fn fit(Sums { lanes, rest, landmarks }: Sums) -> Cells {
        let (mut offset, mut dispersion) = (0.0, 0.0);
        if rest > 1 {
            let (size, count) = (rest as f64, landmarks.len() as f64);
            for (own, label) in &landmarks {
                let weighted: f64 = lanes.iter().zip(label).map(|(lane, &a)| lane.cell * f64::from(a)).sum();
                let mean = lanes[*own].sum / size;
                offset += (mean - weighted / size) / count;
                dispersion += (lanes[*own].reciprocals / size * mean - 1.0) * mean / count;
            }
        }
        Cells { lanes, rest, offset, dispersion }
    }

    /// Distances to landmarks, and all distances of a landmark, are known. Only the rest is estimated.
    #[inline]
    fn reach(&self, label: impl Iterator<Item = u32>, others: usize) -> Reach {
        let (mut sum, mut harmonic, mut greatest, mut own) = (0.0, 0.0, 0, None);
        let (mut weighted, mut lower, mut through_one, mut through_each) = (0.0, 0, u32::MAX, 0);
        for (lane, distance) in self.lanes.iter().zip(label) {
            if distance == 0 {
                own = Some(lane);
                continue;
            }
            sum += f64::from(distance);
            harmonic += f64::from(distance).recip();
            greatest = greatest.max(distance);
            weighted += lane.cell * f64::from(distance);
            lower = lower.max(lane.greatest.saturating_sub(distance));
            through_one = through_one.min(distance.saturating_add(lane.greatest));
            through_each = through_each.max(distance.saturating_add(lane.radius));
        }
        let mut eccentricity = (greatest, greatest);
        if let Some(own) = own {
            (sum, harmonic) = (sum + own.sum, harmonic + own.reciprocals);
            eccentricity = (greatest.max(own.greatest), greatest.max(own.greatest));
        } else if self.rest > 1 {
            let upper = through_one.min(through_each).min(others as u32);
            let mean = (weighted / self.rest as f64 + self.offset).min(upper.into()).max(1.0);
            sum += (self.rest - 1) as f64 * mean;
            harmonic += (self.rest - 1) as f64 * ((1.0 + self.dispersion / mean) / mean).min(1.0);
            eccentricity = (greatest.max(lower), greatest.max(upper));
        }
        Reach {
            mean: sum / others as f64,
            harmonic,
            eccentricity_lower: eccentricity.0,
            eccentricity_upper: eccentricity.1,
        }
    }
}
