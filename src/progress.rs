//! How long work reports on itself. The observer is a parameter, never a global.

/// Is told how far a long call has come. Every method may be called from any thread.
///
/// `&()` is the observer that shows nothing.
pub trait Progress: Send + Sync {
    /// A stage begins, with `total` units of work, or 0 if that is not known. The one before has ended.
    fn stage(&self, _name: &str, _total: u64) {}

    /// `units` more of the current stage are done.
    fn advance(&self, _units: u64) {}

    /// Asked often during a build; `true` stops it with [`Error::Interrupted`](crate::Error::Interrupted).
    fn cancelled(&self) -> bool {
        false
    }
}

impl Progress for () {}
