//! `hyperdist completions`.

use clap::CommandFactory;
use clap_complete::Shell;

use crate::base::error::Result;
use crate::report::output::OutputFile;

/// Print a script that completes commands and flags in your shell
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  source <(hyperdist completions bash)
  hyperdist completions fish > ~/.config/fish/completions/hyperdist.fish")]
pub(super) struct Args {
    /// The shell
    shell: Shell,
}

impl Args {
    pub(super) fn run(self) -> Result<()> {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut super::Cli::command(), "hyperdist", &mut script);
        OutputFile::print(&String::from_utf8_lossy(&script))
    }
}
