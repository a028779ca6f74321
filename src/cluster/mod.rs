//! Starting the workers, on one host or several, and stopping all of them when one fails.

mod packet;

pub(crate) use packet::Packet;
