//! The arithmetic of labels, shared by the build and the reader.
//!
//! A component has labels of one of two kinds.
//!
//! - *Lanes*: each hyperedge's distance to every landmark. Two such labels `a` and `b` bound the distance by the
//!   triangle inequality, `max |a[i] − b[i]| ≤ d ≤ min (a[i] + b[i])`. See [`evidence`] and [`calibration`].
//! - *Marks*: the distances to only those pivots that a hyperedge needs. See [`marks`] and [`pivots`]. Beside
//!   them a level may keep [`coordinates`].

mod calibration;
mod coordinates;
mod evidence;
#[cfg(feature = "build")]
mod fit;
mod marks;
mod meeting;
mod pivots;
#[cfg(feature = "build")]
mod pivots_fit;
#[cfg(feature = "build")]
mod regression;
mod strip;
mod vector;

pub(crate) use calibration::{Calibration, Model, typical_distance};
pub(crate) use coordinates::{AXES, Hull, Point};
pub(crate) use evidence::{Evidence, Fold};
pub(crate) use marks::{Mark, Marks, Union};
pub(crate) use meeting::{End, Matcher};
pub(crate) use pivots::PivotLevel;
pub(crate) use strip::{STRIP, Strip};
pub(crate) use vector::OVERREAD;
#[cfg(feature = "build")]
pub(crate) use {
    fit::Example,
    meeting::Meeting,
    pivots::{Cut, Weights},
    pivots_fit::{Course, Lesson},
};
