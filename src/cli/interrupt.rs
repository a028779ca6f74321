//! Ctrl-C and termination. A build is asked to stop and clears up by itself; other commands end at once.

use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::log;
use crate::report::output::OutputFile;
use crate::store::files;

static DEFERRED: AtomicBool = AtomicBool::new(false);
static RECEIVED: AtomicBool = AtomicBool::new(false);

/// Hears each signal that asks a process to end, unless it was ignored on purpose.
///
/// A shell ignores SIGINT for a job in the background, and `nohup` ignores SIGHUP. Those stay ignored, and the
/// others still clear up.
#[cfg(unix)]
pub(super) fn listen() {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};

    let wanted = [SIGINT, SIGTERM, SIGHUP].into_iter().filter(|&signal| !is_ignored(signal));
    if let Ok(mut signals) = signal_hook::iterator::Signals::new(wanted) {
        std::thread::spawn(move || signals.forever().for_each(|_| respond()));
    }
}

#[cfg(not(unix))]
pub(super) fn listen() {
    let _ = ctrlc::try_set_handler(respond);
}

#[cfg(unix)]
fn is_ignored(signal: libc::c_int) -> bool {
    // SAFETY: zeroes are a valid `sigaction`, and without a new action the call only writes to `current`.
    // Neither the standard library nor signal-hook can ask this.
    unsafe {
        let mut current: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut current) == 0 && current.sa_sigaction == libc::SIG_IGN
    }
}

fn respond() {
    // A second signal does not wait for the build.
    if RECEIVED.swap(true, Relaxed) || !DEFERRED.load(Relaxed) {
        OutputFile::discard_all();
        if io::stderr().is_terminal() {
            // The line holds `^C`, and perhaps a progress bar.
            let _ = writeln!(io::stderr());
        }
        log::failure("interrupted");
        std::process::exit(1);
    }
}

/// Runs `work`, which watches [`Progress::cancelled`](crate::Progress::cancelled) and stops by itself.
pub(super) fn deferred<T>(work: impl FnOnce() -> T) -> T {
    let was_deferred = DEFERRED.swap(true, Relaxed);
    let result = work();
    DEFERRED.store(was_deferred, Relaxed);
    result
}

/// Runs `work`, which writes to `out`. An upload that is cut off would leave its parts in the bucket, so there a
/// signal only asks the work to stop.
pub(super) fn guarding<T>(out: &Path, work: impl FnOnce() -> T) -> T {
    if files::is_url(out) { deferred(work) } else { work() }
}

/// Whether deferred work should stop. Other work is ended from outside, and must not report that a second time.
pub(super) fn received() -> bool {
    DEFERRED.load(Relaxed) && RECEIVED.load(Relaxed)
}
