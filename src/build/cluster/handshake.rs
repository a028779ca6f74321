//! After the challenge, two processes say who they are and what job they run, and must agree.

use std::io::{self, ErrorKind, Read, Write};
use std::net::TcpStream;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::challenge::{Role, prove, read_array};
use super::hosts::Cluster;
use super::packet::codec;
use super::wire::Wire;
use crate::base::message::{Message, message, option};

/// How long the other end may take over each step of the handshake.
pub(super) const PATIENCE: Duration = Duration::from_secs(5);

/// Room for the names of a million input files.
const MAX_HELLO_BYTES: u64 = 256 << 20;

/// What a process brings to the cluster.
#[derive(Clone, Serialize, Deserialize)]
pub(super) enum Readiness {
    /// The (what, value) pairs that all processes must agree on. A value may be a list, an item a line.
    Terms(Vec<(Message, String)>),
    /// It has failed already, and calls only to say why.
    Failure(Message),
}

impl Readiness {
    /// The terms of the job, after those of the program and of the cluster's shape.
    pub(super) fn new(cluster: &Cluster, workers: usize, job: Vec<(Message, String)>) -> Self {
        let build = format!("{}+{}", env!("CARGO_PKG_VERSION"), env!("HYPERDIST_SOURCES"));
        let own = [
            ("the build of hyperdist".into(), build),
            ("the codec".into(), codec::name()),
            ("the number of hosts".into(), cluster.hosts.len().to_string()),
            (option("workers"), workers.to_string()),
        ];
        Readiness::Terms(own.into_iter().chain(job).collect())
    }
}

/// Each pair of processes has one connection of each kind.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) enum Channel {
    /// Heartbeats, and the cause of a failure. They never queue behind data.
    Control,
    /// Timely's messages.
    Data,
}

#[derive(Serialize, Deserialize)]
struct Hello {
    from: usize,
    to: usize,
    channel: Channel,
    readiness: Readiness,
}

/// How a handshake with another hyperdist ended.
pub(super) enum Outcome {
    Agreed { process: usize, channel: Channel, wire: Box<Wire> },
    Refused { process: usize, message: Message },
    OtherSecret,
}

/// Shakes hands as the caller of `call`'s process, or as the listener if there is none.
pub(super) fn shake(
    mut stream: TcpStream,
    cluster: &Cluster,
    readiness: &Readiness,
    call: Option<(usize, Channel)>,
) -> io::Result<Outcome> {
    stream.set_nonblocking(false)?;
    stream.set_nodelay(true)?;
    stream.set_read_timeout(Some(PATIENCE))?;
    stream.set_write_timeout(Some(PATIENCE))?;
    let role = if call.is_some() { Role::Caller } else { Role::Listener };
    let Some(keys) = prove(&mut stream, role, &cluster.secret)? else { return Ok(Outcome::OtherSecret) };
    let wire = Box::new(Wire::new(stream, keys, PATIENCE)?);
    let hello = |to, channel| Hello { from: cluster.process, to, channel, readiness: readiness.clone() };
    let (ours, theirs) = match call {
        Some((to, channel)) => (send(&wire, hello(to, channel))?, receive(&wire)?),
        None => {
            let theirs = receive(&wire)?;
            (send(&wire, hello(theirs.from, theirs.channel))?, theirs)
        }
    };
    Ok(match objection(cluster, &ours, &theirs) {
        Some(message) => Outcome::Refused { process: ours.to, message },
        None => Outcome::Agreed { process: ours.to, channel: ours.channel, wire },
    })
}

fn send(mut wire: &Wire, hello: Hello) -> io::Result<Hello> {
    let json = serde_json::to_vec(&hello)?;
    wire.write_all(&[(json.len() as u64).to_le_bytes().as_slice(), &json].concat())?;
    Ok(hello)
}

fn receive(mut wire: &Wire) -> io::Result<Hello> {
    let length = u64::from_le_bytes(read_array(&mut wire)?);
    let mut json = Vec::new();
    wire.take(length.min(MAX_HELLO_BYTES)).read_to_end(&mut json)?;
    serde_json::from_slice(&json)
        .map_err(|_| io::Error::new(ErrorKind::InvalidData, "it runs another build of hyperdist"))
}

/// Why the two cannot work together. Both ends come to the same verdict.
fn objection(cluster: &Cluster, ours: &Hello, theirs: &Hello) -> Option<Message> {
    let (our_terms, their_terms) = match (&ours.readiness, &theirs.readiness) {
        (Readiness::Failure(message), _) | (_, Readiness::Failure(message)) => return Some(message.clone()),
        (Readiness::Terms(ours), Readiness::Terms(theirs)) => (ours, theirs),
    };
    let (us, them) = (cluster.name(ours.from), cluster.name(ours.to));
    if (theirs.from, theirs.to) != (ours.to, ours.from) || ours.from == ours.to {
        return Some(message!(
            "{us} and {them} disagree on which process is which; give every process the same hosts file"
        ));
    }
    let value = |terms: &'_ [(Message, String)], what: &Message| {
        terms.iter().find(|term| term.0 == *what).map(|term| term.1.clone()).unwrap_or_default()
    };
    let unshared = their_terms.iter().filter(|term| our_terms.iter().all(|ours| ours.0 != term.0));
    let differences: Vec<Message> = (our_terms.iter().chain(unshared))
        .filter_map(|(what, _)| {
            let (here, there) = first_difference(&value(our_terms, what), &value(their_terms, what))?;
            Some(message!("{}: {here} on process {}, {there} on process {}", what, ours.from, ours.to))
        })
        .collect();
    (!differences.is_empty()).then(|| {
        message!(
            "{us} and {them} differ in {}; start every process alike",
            Message::join(&differences, "; and in ")
        )
    })
}

/// The first lines at which two values part.
fn first_difference(ours: &str, theirs: &str) -> Option<(String, String)> {
    let shared = ours.lines().zip(theirs.lines()).take_while(|(ours, theirs)| ours == theirs).count();
    let line = |value: &str| value.lines().nth(shared).unwrap_or("nothing").to_owned();
    (ours != theirs).then(|| (line(ours), line(theirs)))
}
