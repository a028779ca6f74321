//! The cluster's flags, which are also keys of a job file, and the files that they name.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::hosts::{Cluster, problem_with_last};
use crate::base::error::{Error, Result};

const SECRET_VARIABLE: &str = "HYPERDIST_SECRET";
const MAX_SECRET_BYTES: usize = 4096;

// Not a doc comment, which clap would show as the description of the command.
#[derive(Clone, Debug, Default, clap::Args)]
#[command(next_help_heading = "Cluster")]
pub(crate) struct ClusterArgs {
    /// Build on a cluster: a file with one host:port a line, a line for each process
    #[arg(long, value_name = "FILE")]
    pub(crate) hosts: Option<PathBuf>,

    /// This process's place in the hosts file, from 0
    #[arg(long, value_name = "I")]
    pub(crate) process: Option<usize>,

    /// Build on the tasks that srun has started: Slurm gives the hosts, the process and the workers
    #[arg(long)]
    pub(crate) slurm: bool,

    /// With --slurm, the port of process 0; the others count up [default: from the job's number]
    #[arg(long, value_name = "PORT")]
    pub(crate) first_port: Option<u16>,

    /// How long to wait for the other processes to start [default: 60]
    #[arg(long, value_name = "SECONDS")]
    pub(crate) connect_timeout: Option<f64>,

    /// A file with the secret that the processes share [default: HYPERDIST_SECRET, or on loopback a private one]
    #[arg(long, value_name = "FILE")]
    pub(crate) secret_file: Option<PathBuf>,
}

impl ClusterArgs {
    /// The cluster that the flags describe, or `None` for a build in one process.
    pub(crate) fn resolve(&self) -> Result<Option<Cluster>> {
        let invalid = |problem: &str| Error::InvalidOption(problem.into());
        let cluster = match (&self.hosts, self.process) {
            (None, None) if self.slurm => Cluster::from_slurm(self.first_port)?,
            _ if self.slurm => {
                return Err(invalid("--slurm takes the place of --hosts and --process; drop those"));
            }
            _ if self.first_port.is_some() => return Err(invalid("--first-port needs --slurm")),
            (None, None) => return Ok(None),
            (Some(hosts), Some(process)) => Cluster::new(read_hosts(hosts)?, process),
            (None, Some(_)) => {
                return Err(invalid("--process needs --hosts FILE, with one host:port a line"));
            }
            (Some(_), None) => return Err(invalid("--hosts needs --process I, this process's line, from 0")),
        };
        let secret = match &self.secret_file {
            Some(path) => read_secret(path)?,
            None => std::env::var_os(SECRET_VARIABLE).unwrap_or_default().into_encoded_bytes(),
        };
        let mut cluster = cluster.with_secret(secret.trim_ascii());
        if let Some(seconds) = self.connect_timeout {
            cluster.connect_timeout = Duration::try_from_secs_f64(seconds)
                .map_err(|_| invalid("--connect-timeout must be a number of seconds above 0"))?;
        }
        cluster.validate()?;
        Ok(Some(cluster))
    }
}

/// One `host:port` a line. Blank lines and `#` comments are not counted.
fn read_hosts(path: &Path) -> Result<Vec<String>> {
    let mut hosts = Vec::new();
    for (line, number) in crate::input::text::read_to_string(path)?.lines().zip(1..) {
        let host = line.split_once('#').map_or(line, |(host, _)| host).trim();
        if !host.is_empty() {
            hosts.push(host.to_owned());
            problem_with_last(&hosts)
                .map_or(Ok(()), |problem| Err(Error::input(path, Some(number), problem)))?;
        }
    }
    if hosts.is_empty() {
        return Err(Error::input(path, None, "it lists no hosts; give one host:port a line"));
    }
    Ok(hosts)
}

fn read_secret(path: &Path) -> Result<Vec<u8>> {
    let mut secret = Vec::new();
    File::open(path)
        .and_then(|file| file.take(MAX_SECRET_BYTES as u64 + 1).read_to_end(&mut secret))
        .map_err(Error::io("read", path))?;
    if secret.trim_ascii().is_empty() || secret.len() > MAX_SECRET_BYTES {
        let problem =
            format!("a secret has 1 to {MAX_SECRET_BYTES} bytes; make one with `openssl rand -hex 32`");
        return Err(Error::input(path, None, problem));
    }
    Ok(secret)
}
