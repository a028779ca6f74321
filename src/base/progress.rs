//! How long work reports on itself. The observer is a parameter, never a global.

use crate::base::error::{Error, Result};

/// Is told how far a long call has come. Every method may be called from any thread.
///
/// `&()` is the observer that shows nothing.
pub trait Progress: Send + Sync {
    /// A stage begins, with `total` units of work, or 0 if that is not known. The one before has ended.
    fn stage(&self, _name: &str, _total: u64) {}

    /// `units` more of the current stage are done.
    fn advance(&self, _units: u64) {}

    /// Asked several times a second. `true` stops the call with [`Error::Interrupted`].
    fn cancelled(&self) -> bool {
        false
    }
}

impl Progress for () {}

impl dyn Progress + '_ {
    /// Fails once the call has been cancelled.
    #[inline]
    pub(crate) fn check(&self) -> Result<()> {
        if self.cancelled() { Err(Error::Interrupted) } else { Ok(()) }
    }
}
