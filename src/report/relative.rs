//! The flags of relative overlap, which `build` and every command that takes a file have.

use crate::base::options::Options;

/// What two hyperedges must share beside s vertices, as a part of their sizes. See [`Options::jaccard`].
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "cli", derive(clap::Args), command(about = None, long_about = None))]
#[non_exhaustive]
pub struct RelativeOverlap {
    /// Adjacent hyperedges also share at least this part of the vertices that either has, such as 0.3.
    #[cfg_attr(feature = "cli", arg(long, value_name = "J", value_parser = super::flags::exact_decimal))]
    pub jaccard: Option<f64>,
    /// Adjacent hyperedges also share at least this part of the vertices of the smaller.
    #[cfg_attr(feature = "cli", arg(long, value_name = "C", value_parser = super::flags::exact_decimal))]
    pub containment: Option<f64>,
}

impl RelativeOverlap {
    /// Some options, with the shares that are given here in place of their own.
    pub(crate) fn over(self, options: Options) -> Options {
        Options {
            jaccard: self.jaccard.or(options.jaccard),
            containment: self.containment.or(options.containment),
            ..options
        }
    }
}
