//! The start of every connection: a Noise handshake, in which each end proves that it has the shared secret.
//!
//! The pattern is NNpsk0, with a hash of the secret as its pre-shared key. Both ends draw fresh key pairs, so
//! recorded traffic stays private even if the secret becomes known later. The caller's first message could be a
//! replay, so it then sends one more under the new keys. Nothing else is read from a stranger.

use std::io::{self, ErrorKind, Read, Write};

use sha2::{Digest, Sha256};
use snow::{Builder, HandshakeState, StatelessTransportState};

use super::wire::other;

const PROTOCOL: &str = "Noise_NNpsk0_25519_AESGCM_SHA256";

/// Binds the pre-shared key and the handshake to this use.
const CONTEXT: &[u8] = b"hyperdist cluster";

/// A public key, and the tag of an empty payload.
type Message = [u8; 48];

/// What the listener answers to a caller with another secret.
const REFUSAL: Message = [0; 48];

/// The tag of an empty transport message, under a nonce that no frame reaches.
type Confirmation = [u8; 16];
const CONFIRMATION_NONCE: u64 = u64::MAX - 1;

/// Which end of a connection this is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Caller,
    Listener,
}

impl Role {
    /// Tells hyperdist from any other program, and a connection from its own echo.
    fn greeting(self) -> &'static [u8; 16] {
        match self {
            Role::Caller => b"hyperdist dial\r\n",
            Role::Listener => b"hyperdist here\r\n",
        }
    }
}

/// The keys of the connection, if the other end has the same `secret`. It is an error if it does not speak
/// this protocol.
pub(super) fn prove(
    stream: &mut (impl Read + Write),
    role: Role,
    secret: &[u8],
) -> io::Result<Option<StatelessTransportState>> {
    let noise = start(role, secret).map_err(|error| other(&error))?;
    match role {
        Role::Caller => call(stream, noise),
        Role::Listener => answer(stream, noise),
    }
}

fn start(role: Role, secret: &[u8]) -> Result<HandshakeState, snow::Error> {
    let key: [u8; 32] = Sha256::new().chain_update(CONTEXT).chain_update(secret).finalize().into();
    let builder = Builder::new(PROTOCOL.parse()?).prologue(CONTEXT)?.psk(0, &key)?;
    match role {
        Role::Caller => builder.build_initiator(),
        Role::Listener => builder.build_responder(),
    }
}

fn call(
    stream: &mut (impl Read + Write),
    mut noise: HandshakeState,
) -> io::Result<Option<StatelessTransportState>> {
    send(stream, Role::Caller, next_message(&mut noise)?)?;
    if noise.read_message(&receive(stream, Role::Listener)?, &mut []).is_err() {
        return Ok(None);
    }
    let keys = noise.into_stateless_transport_mode().map_err(|error| other(&error))?;
    let mut confirmation = Confirmation::default();
    keys.write_message(CONFIRMATION_NONCE, &[], &mut confirmation).map_err(|error| other(&error))?;
    stream.write_all(&confirmation)?;
    Ok(Some(keys))
}

fn answer(
    stream: &mut (impl Read + Write),
    mut noise: HandshakeState,
) -> io::Result<Option<StatelessTransportState>> {
    if noise.read_message(&receive(stream, Role::Caller)?, &mut []).is_err() {
        send(stream, Role::Listener, REFUSAL)?;
        return Ok(None);
    }
    send(stream, Role::Listener, next_message(&mut noise)?)?;
    let keys = noise.into_stateless_transport_mode().map_err(|error| other(&error))?;
    let confirmation: Confirmation = read_array(stream)?;
    let is_live = keys.read_message(CONFIRMATION_NONCE, &confirmation, &mut []).is_ok();
    Ok(is_live.then_some(keys))
}

fn next_message(noise: &mut HandshakeState) -> io::Result<Message> {
    let mut message = [0; size_of::<Message>()];
    noise.write_message(&[], &mut message).map_err(|error| other(&error))?;
    Ok(message)
}

fn send(stream: &mut impl Write, from: Role, message: Message) -> io::Result<()> {
    stream.write_all(&[from.greeting().as_slice(), &message].concat())
}

fn receive(stream: &mut impl Read, from: Role) -> io::Result<Message> {
    if read_array(stream)? != *from.greeting() {
        return Err(io::Error::new(ErrorKind::InvalidData, "what is there is not this release of hyperdist"));
    }
    read_array(stream)
}

pub(super) fn read_array<const N: usize>(stream: &mut impl Read) -> io::Result<[u8; N]> {
    let mut bytes = [0; N];
    stream.read_exact(&mut bytes).map(|()| bytes)
}
