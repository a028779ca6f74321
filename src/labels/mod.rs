//! What a label is, and the bounds and the estimate that two labels give. The build and the reader share it.
//!
//! A label holds distances to a few chosen places of its component. Two labels `a` and `b` bound a distance by the
//! triangle inequality, `max |a[i] − b[i]| ≤ d ≤ min (a[i] + b[i])`, over the places that both have. There are two kinds:
//!
//! - [`lanes`]: a distance to every landmark.
//! - [`marks`]: a distance to only those pivots that the label needs, as far as the level's [`cut`] keeps them.
//!
//! A landmark is a pivot that is never pruned, so both kinds take the same path. A [`comparison`] goes over the
//! distances that both labels have, and with the ends' [`position`]s it makes the [`evidence`]. One of the [`rules`]
//! turns that into an estimate, and the build has [`fit`]ted the rule to true distances.

mod comparison;
mod cut;
mod evidence;
#[cfg(feature = "build")]
mod fit;
mod lanes;
mod marks;
mod matcher;
mod position;
mod rules;

pub(crate) use comparison::{ByteLabel, Comparison};
#[cfg(feature = "build")]
pub(crate) use cut::Cut;
pub(crate) use cut::PivotLevel;
pub(crate) use evidence::Evidence;
pub(crate) use lanes::SetLanes;
pub(crate) use marks::{Mark, Marks, Union};
pub(crate) use matcher::{End, Matcher};
pub(crate) use position::{AXES, Position};
pub(crate) use rules::{Calibration, LaneRules, MarkRule};
#[cfg(feature = "build")]
pub(crate) use {
    fit::{TrainingPair, TrainingSet},
    position::Point,
};
