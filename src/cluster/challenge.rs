//! The start of every connection: each side proves that it has the shared secret, without sending it.
//!
//! Both send a greeting and a fresh nonce. The caller then sends HMAC-SHA-256 of its greeting and both nonces,
//! and only if that is right does the listener answer with its own. Nothing else is read from a stranger.

use std::io::{self, ErrorKind, Read, Write};

use hmac::{Hmac, KeyInit, Mac};
use sha2::Sha256;

type Nonce = [u8; 32];
type Proof = [u8; 32];

/// What the listener answers to a wrong proof.
const REFUSAL: Proof = [0; 32];

/// Which end of a connection this is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Side {
    Caller,
    Listener,
}

impl Side {
    /// The two differ, so that neither a proof nor a connection can be turned back on its sender.
    fn greeting(self) -> &'static [u8; 16] {
        match self {
            Side::Caller => b"hyperdist call\r\n",
            Side::Listener => b"hyperdist here\r\n",
        }
    }
}

/// Whether the other end has the same `secret`. It is an error if it does not speak this protocol.
pub(super) fn prove(stream: &mut (impl Read + Write), side: Side, secret: &[u8]) -> io::Result<bool> {
    let mut ours = Nonce::default();
    getrandom::fill(&mut ours).map_err(|error| io::Error::other(error.to_string()))?;
    let opening = [side.greeting().as_slice(), &ours].concat();
    let mac = |side: Side, caller: &Nonce, listener: &Nonce| {
        let mac = Hmac::<Sha256>::new_from_slice(secret).expect("HMAC takes a key of any length");
        mac.chain_update(side.greeting()).chain_update(caller).chain_update(listener)
    };
    if side == Side::Caller {
        stream.write_all(&opening)?;
        let theirs = read_opening(stream, Side::Listener)?;
        stream.write_all(&mac(Side::Caller, &ours, &theirs).finalize().into_bytes())?;
        let proof: Proof = read_array(stream)?;
        Ok(mac(Side::Listener, &ours, &theirs).verify_slice(&proof).is_ok())
    } else {
        let theirs = read_opening(stream, Side::Caller)?;
        stream.write_all(&opening)?;
        let proof: Proof = read_array(stream)?;
        let proved = mac(Side::Caller, &theirs, &ours).verify_slice(&proof).is_ok();
        let answer =
            if proved { mac(Side::Listener, &theirs, &ours).finalize().into_bytes().into() } else { REFUSAL };
        stream.write_all(&answer)?;
        Ok(proved)
    }
}

fn read_opening(stream: &mut impl Read, from: Side) -> io::Result<Nonce> {
    if read_array(stream)? != *from.greeting() {
        return Err(io::Error::new(ErrorKind::InvalidData, "what is there is not hyperdist"));
    }
    read_array(stream)
}

pub(super) fn read_array<const N: usize>(stream: &mut impl Read) -> io::Result<[u8; N]> {
    let mut bytes = [0; N];
    stream.read_exact(&mut bytes).map(|()| bytes)
}
