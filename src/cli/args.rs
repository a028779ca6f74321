//! Flags that several commands share.

pub(super) use super::output::OutputArgs;
pub(super) use super::source::SourceArgs;
pub(super) use crate::report::Kind;
