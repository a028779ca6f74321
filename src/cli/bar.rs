//! A progress bar for each stage of long work, drawn only on a terminal.

use std::fmt;
use std::io::{self, Write};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use indicatif::{HumanDuration, ProgressBar, ProgressState, ProgressStyle};

use super::{allocator, interrupt, log};
use crate::base::progress::Progress;

/// The program's observer. Drop it before printing: that clears its line.
pub(super) struct Bar {
    current: Mutex<ProgressBar>,
    shown: bool,
}

impl Bar {
    pub(super) fn new() -> Bar {
        Bar { current: Mutex::new(ProgressBar::hidden()), shown: !log::is_on() }
    }

    /// Draws nothing, and still hears Ctrl-C.
    pub(super) fn hidden() -> Bar {
        Bar { current: Mutex::new(ProgressBar::hidden()), shown: false }
    }

    pub(super) fn clear(&self) {
        let current = self.current();
        if !current.is_finished() {
            current.finish_and_clear();
        }
    }

    /// Standard output. Whatever is written to it first clears the bar of the current stage.
    pub(super) fn standard_output(self: &Arc<Bar>) -> impl Write + Send + use<> {
        Clearing(Arc::clone(self))
    }

    fn current(&self) -> MutexGuard<'_, ProgressBar> {
        self.current.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Progress for Bar {
    fn stage(&self, name: &str, total: u64) {
        tracing::info!(stage = name, "stage begins");
        allocator::note_stage(name);
        let mut current = self.current();
        current.finish_and_clear();
        let bar = ProgressBar::new(total);
        if bar.is_hidden() || !self.shown {
            return;
        }
        let middle = if total == 0 { "{spinner:.cyan}" } else { "[{bar:40.cyan}] {percent:>3}%" };
        let style =
            ProgressStyle::with_template(&format!("{{prefix:>12.bold}} {middle} {{elapsed}}{{left}}"));
        let style = style.expect("a valid template").progress_chars("=> ").with_key("left", write_time_left);
        *current = bar.with_style(style).with_prefix(name.to_owned());
        current.enable_steady_tick(Duration::from_millis(100));
    }

    fn advance(&self, units: u64) {
        self.current().inc(units);
    }

    fn cancelled(&self) -> bool {
        interrupt::received()
    }
}

/// Says what the rest of a stage will take, once that is known and worth saying.
fn write_time_left(state: &ProgressState, out: &mut dyn fmt::Write) {
    let left = state.eta();
    if left.as_secs() > 0 {
        let _ = write!(out, ", {:#} left", HumanDuration(left));
    }
}

struct Clearing(Arc<Bar>);

impl Write for Clearing {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.clear();
        io::stdout().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        io::stdout().flush()
    }
}

impl Drop for Bar {
    fn drop(&mut self) {
        self.clear();
    }
}
