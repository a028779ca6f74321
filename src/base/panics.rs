//! Catches the panics of workers and of other crates' decoders, so that they end as errors.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};

thread_local! {
    /// Whether this thread is within [`catch_panic`].
    static CATCHING: Cell<bool> = const { Cell::new(false) };
    /// Where its last panic was, if the program's hook saw it.
    static PLACE: Cell<Option<String>> = const { Cell::new(None) };
}

/// Turns a panic into its message. The process's panic hook still runs.
pub(crate) fn catch_panic<T>(body: impl FnOnce() -> T) -> Result<T, String> {
    let was_catching = CATCHING.replace(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(body));
    CATCHING.set(was_catching);
    outcome.map_err(|payload| {
        let owned = payload.downcast_ref::<String>().map(String::as_str);
        let message = owned.or(payload.downcast_ref::<&str>().copied()).unwrap_or("no message");
        PLACE.take().map_or_else(|| message.to_owned(), |place| format!("{message} (at {place})"))
    })
}

/// Installs a hook that prints nothing for the panics that [`catch_panic`] catches, and adds their place to
/// their message. Only the program calls this: the library leaves the hook alone.
#[cfg(any(feature = "cli", test))]
pub(crate) fn silence_caught_panics() {
    let previous = panic::take_hook();
    panic::set_hook(Box::new(move |info| match info.location() {
        Some(place) if CATCHING.get() && cfg!(panic = "unwind") => PLACE.set(Some(place.to_string())),
        _ => previous(info),
    }));
}
