//! Finding the other processes, in whatever order they start.
//!
//! A process calls those before it in the hosts file, again and again, and listens for those after it. Each
//! handshake has a thread of its own, so a stray connection holds up nothing.

use std::io::{self, ErrorKind};
use std::net::{Ipv4Addr, TcpListener, TcpStream, ToSocketAddrs};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use super::alarm::Alarm;
use super::handshake::{Channel, Outcome, PATIENCE, Readiness, shake};
use super::hosts::{Cluster, is_loopback};
use super::peer::Peer;
use super::wire::Wire;
use crate::base::error::Error;
use crate::base::message::{Message, message, option};

/// How long a process that knows the job has failed stays to tell those that have yet to start.
const LINGER: Duration = Duration::from_secs(10);

/// How often the listener is asked for new connections.
const POLL: Duration = Duration::from_millis(2);

/// The most incoming handshakes at a time. Further connections wait their turn.
const MAX_HANDSHAKES: usize = 256;

/// What the handshakes' threads share.
struct Context {
    cluster: Cluster,
    readiness: Readiness,
    events: Sender<Event>,
    over: AtomicBool,
}

enum Event {
    Connected(usize, Channel, Box<Wire>),
    Refused(usize, Message),
    /// Why the last call to a process failed.
    Unanswered(usize, io::Error),
    /// Where a caller with another secret came from.
    OtherSecret(String),
}

/// How far this process has come with another.
#[derive(Default)]
struct Contact {
    control: Option<Box<Wire>>,
    data: Option<Box<Wire>>,
    /// It has joined or been refused.
    settled: bool,
    last_error: Option<io::Error>,
}

/// Connects to every other process, or raises the alarm. Returns those that joined, in order.
pub(super) fn meet(cluster: &Cluster, readiness: Readiness, alarm: &Alarm) -> Vec<Peer> {
    let (events, inbox) = mpsc::channel();
    let context =
        Arc::new(Context { cluster: cluster.clone(), readiness, events, over: AtomicBool::new(false) });
    let mut peers = Vec::new();
    if let Err(error) = gather(&context, &inbox, alarm, &mut peers) {
        let host = &cluster.hosts[cluster.process];
        let hint = match error.kind() {
            ErrorKind::AddrInUse if cluster.slurm.is_some() => {
                message!("run the job again, or choose another {}", option("first_port"))
            }
            ErrorKind::AddrInUse => {
                message!("is another process running with the same {}?", option("process"))
            }
            _ => message!("{} must pick the line of the hosts file that is this host", option("process")),
        };
        alarm.raise(Error::Cluster(message!("cannot listen on {host}: {error}; {}", hint)));
    }
    context.over.store(true, Relaxed);
    peers.sort_by_key(Peer::process);
    peers
}

fn gather(
    context: &Arc<Context>,
    inbox: &Receiver<Event>,
    alarm: &Alarm,
    peers: &mut Vec<Peer>,
) -> io::Result<()> {
    let cluster = &context.cluster;
    let listener = listen(cluster)?;
    for process in 0..cluster.process {
        let context = context.clone();
        thread::Builder::new().name(format!("call-{process}")).spawn(move || call(&context, process))?;
    }
    let mut contacts: Vec<Contact> = cluster.hosts.iter().map(|_| Contact::default()).collect();
    contacts[cluster.process].settled = true;
    let (mut handshakes, mut other_secret) = (Vec::new(), None);
    let (start, mut timeout) = (Instant::now(), cluster.connect_timeout);
    while contacts.iter().any(|contact| !contact.settled) {
        let cancelled = alarm.is_cancelled();
        if alarm.check().is_err() {
            timeout = timeout.min(start.elapsed() + LINGER);
        }
        if cancelled || start.elapsed() >= timeout {
            alarm.report(who_is_missing(cluster, &contacts, other_secret));
            break;
        }
        answer(context, &listener, &mut handshakes);
        match inbox.recv_timeout(POLL) {
            Ok(Event::Connected(process, channel, wire)) => {
                let Some(contact) = contacts.get_mut(process).filter(|contact| !contact.settled) else {
                    continue;
                };
                match channel {
                    Channel::Control => contact.control = Some(wire),
                    Channel::Data => contact.data = Some(wire),
                }
                if contact.control.is_some()
                    && let Some(data) = contact.data.take()
                    && let Some(control) = contact.control.take()
                {
                    contact.settled = true;
                    tracing::info!(process, host = cluster.hosts[process], "peer joined");
                    peers.extend(Peer::watch(cluster, process, *control, *data, alarm));
                }
            }
            Ok(Event::Refused(process, message)) => {
                alarm.report(message);
                if let Some(contact) = contacts.get_mut(process) {
                    contact.settled = true;
                }
            }
            Ok(Event::Unanswered(process, error)) => contacts[process].last_error = Some(error),
            Ok(Event::OtherSecret(address)) => other_secret = Some(address),
            Err(_) => {}
        }
    }
    Ok(())
}

fn listen(cluster: &Cluster) -> io::Result<TcpListener> {
    let host = &cluster.hosts[cluster.process];
    let mut listener = TcpListener::bind(host)?;
    let bound = listener.local_addr()?;
    if cluster.slurm.is_some_and(|step| step.nodes > 1) && bound.ip().is_loopback() {
        // Many systems resolve their own name to loopback, and Slurm gives only names.
        drop(listener);
        listener = TcpListener::bind((Ipv4Addr::UNSPECIFIED, bound.port()))?;
    }
    listener.set_nonblocking(true)?;
    let address = listener.local_addr()?;
    tracing::info!(process = cluster.process, %address, "listening");
    if address.ip().is_loopback() && !is_loopback(host) {
        tracing::warn!(
            "{host} is {address} here, which other hosts cannot reach; list its IP address instead"
        );
    }
    Ok(listener)
}

/// Starts a handshake for each connection that is waiting.
fn answer(context: &Arc<Context>, listener: &TcpListener, handshakes: &mut Vec<JoinHandle<()>>) {
    handshakes.retain(|handshake| !handshake.is_finished());
    while handshakes.len() < MAX_HANDSHAKES
        && let Ok((stream, address)) = listener.accept()
    {
        let context = context.clone();
        let handshake = move || {
            let event = match shake(stream, &context.cluster, &context.readiness, None) {
                Ok(Outcome::Agreed { process, channel, wire }) => Event::Connected(process, channel, wire),
                Ok(Outcome::Refused { process, message }) => Event::Refused(process, message),
                // Anyone can send a wrong proof, so it must not end the job.
                Ok(Outcome::OtherSecret) => {
                    tracing::warn!(%address, "refused a connection with another secret");
                    Event::OtherSecret(address.ip().to_string())
                }
                Err(error) => return tracing::warn!(%address, %error, "ignored a stray connection"),
            };
            let _ = context.events.send(event);
        };
        handshakes.extend(thread::Builder::new().name("handshake".into()).spawn(handshake));
    }
}

/// Calls `process` until it has answered on both channels, or refused.
fn call(context: &Context, process: usize) {
    let Context { cluster, readiness, events, over } = context;
    let mut pause = POLL;
    for channel in [Channel::Control, Channel::Data] {
        while !over.load(Relaxed) {
            let outcome = connect(&cluster.hosts[process])
                .and_then(|stream| shake(stream, cluster, readiness, Some((process, channel))));
            let message = match outcome {
                Ok(Outcome::Agreed { wire, .. }) => {
                    let _ = events.send(Event::Connected(process, channel, wire));
                    break;
                }
                Ok(Outcome::Refused { message, .. }) => message,
                Ok(Outcome::OtherSecret) => message!(
                    "{} and {} have different secrets; give each the same {} or HYPERDIST_SECRET",
                    cluster.name(cluster.process),
                    cluster.name(process),
                    option("secret_file")
                ),
                Err(error) => {
                    let _ = events.send(Event::Unanswered(process, error));
                    thread::sleep(pause);
                    pause = (pause * 2).min(Duration::from_millis(200));
                    continue;
                }
            };
            let _ = events.send(Event::Refused(process, message));
            return;
        }
    }
}

/// Resolves `host` anew each time, since a container has no address until it starts.
fn connect(host: &str) -> io::Result<TcpStream> {
    let mut outcome = Err(io::Error::other("it has no address"));
    for address in host.to_socket_addrs()? {
        outcome = outcome.or_else(|_| TcpStream::connect_timeout(&address, PATIENCE));
    }
    outcome
}

fn who_is_missing(cluster: &Cluster, contacts: &[Contact], other_secret: Option<String>) -> Message {
    let missing: Vec<String> = (contacts.iter().enumerate().filter(|(_, contact)| !contact.settled))
        .map(|(process, contact)| match &contact.last_error {
            Some(error) if matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::TimedOut) => {
                format!("{} [no answer]", cluster.name(process))
            }
            Some(error) => format!("{} [{error}]", cluster.name(process)),
            None => cluster.name(process),
        })
        .collect();
    let advice = match other_secret {
        Some(address) => {
            message!("a caller from {address} had another secret, so give each process the same one")
        }
        None => message!("start every process of the hosts file, or raise {}", option("connect_timeout")),
    };
    let (us, seconds) = (cluster.name(cluster.process), cluster.connect_timeout.as_secs_f64());
    message!("{us} gave up after {seconds} s of waiting for {}; {}", missing.join(" and "), advice)
}
