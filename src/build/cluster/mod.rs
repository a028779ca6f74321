//! Starting the workers, on one host or several, and stopping all of them when one fails.
//!
//! [`run`] is the way in. In a cluster, the processes find each other (`rendezvous`), prove the secret
//! (`challenge`) and compare their jobs (`handshake`). Each pair then has two encrypted connections (`wire`):
//! one for heartbeats (`peer`) and one for timely (`link`). Any failure, here or there, raises the one [`Alarm`].

#[cfg(feature = "abomonation")]
mod abomonated;
mod alarm;
#[cfg(feature = "cli")]
mod args;
mod challenge;
#[cfg(not(feature = "abomonation"))]
mod flat;
mod handshake;
mod hosts;
mod link;
mod memory;
mod network;
mod packet;
mod peer;
mod rendezvous;
mod secret;
mod slurm;
#[cfg(test)]
mod tests;
mod wire;
mod workers;

pub(crate) use alarm::Alarm;
#[cfg(feature = "cli")]
pub(crate) use args::ClusterArgs;
pub use hosts::Cluster;
pub(crate) use memory::peak_memory;
pub(crate) use network::withdraw;
pub(crate) use packet::Packet;
pub(crate) use workers::run;
