//! Reading hypergraphs as people have them.
//!
//! A [`Plan`] is made once in each process: it lists the sources, which are files or [`Data`] in memory, and
//! detects how each is read. Every worker then reads its own [`Part`].

mod benson;
mod benson_lists;
mod choice;
mod columnar;
mod columns;
mod data;
mod delimited;
mod detect;
mod dialect;
mod excel;
mod file;
mod foreign;
pub(crate) mod generate;
mod gmt;
#[cfg(feature = "harness")]
pub mod harness;
mod hg;
mod hif;
mod hmetis;
mod interner;
mod json;
mod konect;
mod labels;
mod lists;
mod matrix;
mod metis;
mod mtx;
mod name;
mod named;
mod numbered;
mod options;
mod pajek;
mod part;
mod paths;
mod plan;
mod ranges;
mod reading;
mod sample;
mod separators;
mod spelling;
mod spmf;
mod stored;
mod table;
pub(crate) mod text;
mod times;

pub(crate) use choice::links;
pub use data::Data;
pub(crate) use lists::unbracket;
pub use name::Name;
pub use options::{InputFormat, InputOptions};
pub(crate) use part::Part;
pub(crate) use plan::Plan;
pub(crate) use sample::excerpt;
pub use spelling::Spelling;
pub(crate) use stored::Stored;
pub(crate) use times::{Times, without_times};
