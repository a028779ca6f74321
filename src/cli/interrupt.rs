//! Ctrl-C and termination. A build is asked to stop and clears up by itself; other commands end at once.

use std::io::{self, IsTerminal, Write};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use crate::output::Destination;

static DEFERRED: AtomicBool = AtomicBool::new(false);
static RECEIVED: AtomicBool = AtomicBool::new(false);

pub(super) fn listen() {
    // This leaves a signal alone that was ignored on purpose, as under `nohup`, and then the others keep
    // their default too: the process ends, and the next build clears what it left.
    let _ = ctrlc::try_set_handler(|| {
        // A second signal does not wait for the build.
        if RECEIVED.swap(true, Relaxed) || !DEFERRED.load(Relaxed) {
            Destination::discard_all();
            if io::stderr().is_terminal() {
                // The line holds `^C`, and perhaps a progress bar.
                let _ = writeln!(io::stderr());
            }
            super::note("error: interrupted");
            std::process::exit(1);
        }
    });
}

/// Runs `work`, which watches [`Progress::cancelled`](crate::Progress::cancelled) and stops by itself.
pub(super) fn deferred<T>(work: impl FnOnce() -> T) -> T {
    DEFERRED.store(true, Relaxed);
    let result = work();
    DEFERRED.store(false, Relaxed);
    result
}

pub(super) fn received() -> bool {
    RECEIVED.load(Relaxed)
}
