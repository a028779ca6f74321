//! What somebody between two processes can read, and what happens when frames are tampered with.

use std::io::{self, Read, Write};
use std::net::{Shutdown, TcpListener, TcpStream};
use std::sync::{Arc, Mutex};
use std::thread;

use crate::harness::{Process, Site};

/// A process makes its connections in this order.
const CONTROL: usize = 0;
const DATA: usize = 1;

/// The bytes of the handshake, before the first frame.
const CALLER_HANDSHAKE: usize = 16 + 48 + 16;
const LISTENER_HANDSHAKE: usize = 16 + 48;

/// From a frame's number and bytes to what is passed on in its place.
type Tamper = fn(usize, Vec<u8>) -> Vec<u8>;

const HONEST: Tamper = |_, frame| frame;

/// Builds on two processes, with a proxy that tampers with what process 1 sends on one connection.
/// Returns them, and all that passes the proxy.
fn build_through_proxy(
    site: &Site,
    input: &str,
    target: usize,
    tamper: Tamper,
) -> ([Process; 2], Arc<Mutex<Vec<u8>>>) {
    site.write("secret", "correct-horse");
    let arguments = format!("{input} --out out --workers 1 --force --secret-file secret");
    let first = site.start(0, &arguments);
    first.wait_for("listening");

    let proxy = TcpListener::bind("127.0.0.1:0").unwrap();
    site.write("detour.txt", format!("{}\n{}", proxy.local_addr().unwrap(), site.hosts[1]));
    let overheard = Arc::new(Mutex::new(Vec::new()));
    let (host, record) = (site.hosts[0].clone(), overheard.clone());
    thread::spawn(move || {
        for connection in [CONTROL, DATA] {
            let caller = proxy.accept().unwrap().0;
            let listener = TcpStream::connect(&host).unwrap();
            relay(
                &caller,
                &listener,
                CALLER_HANDSHAKE,
                if connection == target { tamper } else { HONEST },
                &record,
            );
            relay(&listener, &caller, LISTENER_HANDSHAKE, HONEST, &record);
        }
    });
    let second = site.shell(&format!("hyperdist build {arguments} --hosts detour.txt --process 1"));
    ([first, second], overheard)
}

/// Passes on one direction of a connection, until that ends.
fn relay(from: &TcpStream, to: &TcpStream, handshake: usize, tamper: Tamper, record: &Arc<Mutex<Vec<u8>>>) {
    let (mut from, mut to, record) = (from.try_clone().unwrap(), to.try_clone().unwrap(), record.clone());
    to.set_nodelay(true).unwrap();
    thread::spawn(move || {
        let mut pass_on = || -> io::Result<()> {
            let mut byte = [0];
            for _ in 0..handshake {
                from.read_exact(&mut byte)?;
                record.lock().unwrap().extend(byte);
                to.write_all(&byte)?;
            }
            for number in 0.. {
                let mut frame = vec![0; 2];
                from.read_exact(&mut frame)?;
                frame.resize(2 + usize::from(u16::from_be_bytes([frame[0], frame[1]])), 0);
                from.read_exact(&mut frame[2..])?;
                record.lock().unwrap().extend(&frame);
                to.write_all(&tamper(number, frame))?;
            }
            Ok(())
        };
        let _ = pass_on();
        let _ = to.shutdown(Shutdown::Write);
    });
}

/// Both processes end, `saying` why, and the older oracle is whole.
fn assert_noticed(target: usize, tamper: Tamper, saying: &str) {
    let site = Site::new(2);
    let old = site.build_alone("out", "--s-max 2");
    for process in build_through_proxy(&site, "input.hg", target, tamper).0 {
        process.fails(&[&site.name(1), saying]);
    }
    assert_eq!(site.answers("out"), old);
    site.assert_no_leftovers("out");
}

#[test]
fn no_name_can_be_read_between_two_processes() {
    let site = Site::new(2);
    // Squares give short distances, and so few rounds of search through the proxy.
    let row = |at: u32| format!("confidential-set-{},confidential-member-{}\n", at % 3001, at * at % 1009);
    site.write("confidential.csv", format!("edge,node\n{}", (0..8000).map(row).collect::<String>()));
    let (processes, overheard) =
        build_through_proxy(&site, "confidential.csv --s-max 1 --budget 1", DATA, HONEST);
    processes.into_iter().for_each(Process::succeeds);

    let overheard = overheard.lock().unwrap();
    assert!(overheard.len() > 50_000, "the names did not pass the proxy");
    for word in ["confid", "member", "horse", "budget"] {
        assert_eq!(memchr::memmem::find(&overheard, word.as_bytes()), None, "{word}");
    }
}

#[test]
fn an_altered_frame_ends_the_job() {
    let flip: Tamper = |number, mut frame| {
        frame[5] ^= u8::from(number == 20);
        frame
    };
    assert_noticed(DATA, flip, "altered");
}

#[test]
fn a_replayed_frame_ends_the_job() {
    assert_noticed(DATA, |number, frame| frame.repeat(if number == 20 { 2 } else { 1 }), "replayed");
}

#[test]
fn a_dropped_frame_ends_the_job() {
    assert_noticed(DATA, |number, frame| if number == 20 { Vec::new() } else { frame }, "dropped");
}

#[test]
fn a_frame_that_claims_to_be_longer_ends_the_job() {
    let lengthen: Tamper = |number, mut frame| {
        if number == 20 {
            frame[..2].fill(0xff);
        }
        frame
    };
    assert_noticed(DATA, lengthen, "altered");
}

#[test]
fn a_replay_on_the_control_connection_ends_the_job() {
    assert_noticed(CONTROL, |_, frame| frame.repeat(2), "replayed");
}
