//! Starting the workers, on one host or several, and stopping all of them when one fails.

#[cfg(feature = "abomonation")]
mod abomonated;
mod alarm;
#[cfg(feature = "cli")]
mod args;
#[cfg(any(test, not(feature = "abomonation")))]
mod flat;
mod hosts;
mod memory;
mod packet;
mod workers;

pub(crate) use alarm::Alarm;
#[cfg(feature = "cli")]
pub(crate) use args::ClusterArgs;
pub use hosts::Cluster;
pub(crate) use memory::peak_memory;
pub(crate) use packet::Packet;
pub(crate) use workers::run;
