//! Logs through `tracing`, on standard error.

use std::sync::OnceLock;

use clap::ValueEnum;
use tracing::Level;

static STYLE: OnceLock<Style> = OnceLock::new();

#[derive(clap::Args)]
#[command(next_help_heading = "Logging")]
pub(super) struct LogArgs {
    /// Log to standard error, in place of progress bars
    #[arg(long, global = true, value_name = "STYLE")]
    log: Option<Style>,
    /// The least severe events to log: error, warn, info, debug or trace
    #[arg(long, global = true, value_name = "LEVEL", default_value = "info")]
    log_level: Level,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Style {
    Text,
    Json,
}

impl LogArgs {
    pub(super) fn start(&self) {
        let Some(style) = self.log else { return };
        let logger = tracing_subscriber::fmt()
            .with_writer(std::io::stderr)
            .with_max_level(self.log_level)
            .log_internal_errors(false);
        // A process that runs the program twice keeps its first logger.
        let _ = match STYLE.get_or_init(|| style) {
            Style::Text => logger.try_init(),
            Style::Json => logger.json().flatten_event(true).try_init(),
        };
    }
}

pub(super) fn is_on() -> bool {
    STYLE.get().is_some()
}

/// If so, every line on standard error must be a JSON object.
pub(super) fn is_json() -> bool {
    STYLE.get() == Some(&Style::Json)
}

/// Prints the one message of a failure.
pub(super) fn failure(message: &str) {
    if is_json() { tracing::error!("{message}") } else { super::note(format_args!("error: {message}")) }
}
