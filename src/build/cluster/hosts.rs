//! The hosts of a cluster, and this process's place among them.

use std::fmt;
use std::net::{Ipv6Addr, SocketAddr};
use std::time::Duration;

use super::secret::users_secret;
use crate::base::error::{Error, Result};
use crate::base::message::{message, option, setting};

/// The processes that share one build. Each runs the same build with its own `process`.
///
/// ```
/// let hosts = ["node-a:2101", "node-b:2101"];
/// let cluster = hyperdist::Cluster::new(hosts, 0).with_secret("a long random string");
/// assert!(!format!("{cluster:?}").contains("random"));
/// ```
#[derive(Clone)]
#[non_exhaustive]
pub struct Cluster {
    /// The `host:port` that each process listens on.
    pub hosts: Vec<String>,
    /// This process's position in `hosts`, from 0.
    pub process: usize,
    /// How long to wait for the other processes to start. The default is a minute.
    pub connect_timeout: Duration,
    /// The keys of every connection follow from it, and it is never sent. Empty if there is none.
    pub(super) secret: Vec<u8>,
    /// Set if Slurm started the processes.
    pub(super) slurm: Option<SlurmStep>,
}

/// What Slurm says of its step, beside the hosts.
#[derive(Clone, Copy)]
pub(super) struct SlurmStep {
    pub(super) nodes: usize,
    pub(super) cpus_per_task: usize,
}

impl Cluster {
    /// The cluster of `hosts`, each a `host:port`, as the one at position `process` sees it.
    pub fn new(hosts: impl IntoIterator<Item = impl Into<String>>, process: usize) -> Self {
        let hosts = hosts.into_iter().map(Into::into).collect();
        Cluster { hosts, process, connect_timeout: Duration::from_secs(60), secret: Vec::new(), slurm: None }
    }

    /// Sets the secret that all processes share. It is required unless every host is loopback, where the default is
    /// a private one in the user's home folder.
    #[must_use]
    pub fn with_secret(mut self, secret: impl Into<Vec<u8>>) -> Self {
        self.secret = secret.into();
        self
    }

    /// The workers of each process, where the cluster's scheduler has decided that.
    pub(crate) fn default_workers(&self) -> Option<usize> {
        self.slurm.map(|step| step.cpus_per_task)
    }

    /// Checks all that can be checked without the network.
    pub(crate) fn validate(&self) -> Result<()> {
        let count = self.hosts.len();
        let problem = if let Some(problem) = (0..count).find_map(|at| problem_with_last(&self.hosts[..=at])) {
            problem.into()
        } else if count == 0 {
            "a cluster needs at least one host; list one host:port for each process".into()
        } else if self.process >= count {
            message!(
                "{} is out of range: the hosts are numbered 0 to {}",
                setting("process", self.process as u64),
                count - 1
            )
        } else if self.connect_timeout.is_zero() {
            message!("{} must be above 0 seconds", option("connect_timeout"))
        } else if let Some(host) = self.hosts.iter().find(|host| self.secret.is_empty() && !is_loopback(host))
        {
            message!(
                "{host} is not a loopback address, so the processes need a shared secret; \
                 give each the same one in a {} or in HYPERDIST_SECRET",
                option("secret_file")
            )
        } else {
            return Ok(());
        };
        Err(Error::InvalidOption(problem))
    }

    /// The cluster as it is joined: valid, and with the user's own secret if it was given none.
    pub(super) fn prepared(&self) -> Result<Cluster> {
        self.validate()?;
        Ok(if self.secret.is_empty() { self.clone().with_secret(users_secret()?) } else { self.clone() })
    }

    /// A process as messages name it.
    pub(super) fn name(&self, process: usize) -> String {
        let host = self.hosts.get(process).map_or("not in this hosts file", String::as_str);
        format!("process {process} ({host})")
    }
}

impl fmt::Debug for Cluster {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        (formatter.debug_struct("Cluster"))
            .field("hosts", &self.hosts)
            .field("process", &self.process)
            .field("connect_timeout", &self.connect_timeout)
            .finish_non_exhaustive()
    }
}

/// What is wrong with the last of `hosts`, given those before it.
pub(super) fn problem_with_last(hosts: &[String]) -> Option<String> {
    let (host, before) = hosts.split_last()?;
    let is_name = |name: &str| match name.strip_prefix('[').and_then(|name| name.strip_suffix(']')) {
        Some(address) => address.parse::<Ipv6Addr>().is_ok(),
        None => !name.is_empty() && name.chars().all(|c| c.is_ascii_alphanumeric() || "-_.".contains(c)),
    };
    let is_port = |port: &str| !port.starts_with('+') && port.parse::<u16>().is_ok_and(|port| port > 0);
    if !host.rsplit_once(':').is_some_and(|(name, port)| is_name(name) && is_port(port)) {
        let shown: String = host.chars().take(80).collect();
        Some(format!("{shown:?} is not a host:port, such as node-a:2101, 10.0.0.1:2101 or [::1]:2101"))
    } else if before.iter().any(|other| other.eq_ignore_ascii_case(host)) {
        Some(format!("{host} is listed twice; give each process its own host or port"))
    } else {
        None
    }
}

/// Whether `host` is loopback by its spelling. What other names resolve to can change, so they are not.
pub(super) fn is_loopback(host: &str) -> bool {
    host.parse::<SocketAddr>().is_ok_and(|address| address.ip().is_loopback())
        || host.rsplit_once(':').is_some_and(|(name, _)| name.eq_ignore_ascii_case("localhost"))
}
