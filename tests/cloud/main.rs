//! What only a library meets when it reads URLs: a fork, and a caller's own async runtime.
//!
//! `tests/cloud/run` tests the program against an S3 server.

#![cfg(all(unix, feature = "cloud", feature = "cli"))]

use std::io::{self, BufRead, BufReader, Write};
use std::net::{TcpListener, TcpStream};
use std::path::Path;
use std::thread;

use hyperdist::{Distance, Oracle};

const ORACLE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/format-1.oracle");

/// Serves the oracle on loopback, and returns its URL.
fn serve() -> String {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let url = format!("http://{}", listener.local_addr().unwrap());
    thread::spawn(move || {
        for connection in listener.incoming().flatten() {
            thread::spawn(move || answer(connection));
        }
    });
    url
}

/// Answers GET, with or without a range, for as long as the connection stays open.
fn answer(mut connection: TcpStream) -> io::Result<()> {
    let mut lines = BufReader::new(connection.try_clone()?).lines().map_while(Result::ok);
    while let Some(request) = lines.next() {
        let content = std::fs::read(Path::new(ORACLE).join(&request.split(' ').nth(1).unwrap()[1..]))?;
        let headers: Vec<String> = lines.by_ref().take_while(|line| !line.is_empty()).collect();
        let (status, body) =
            match headers.iter().find_map(|line| line.strip_prefix("range: bytes=")?.split_once('-')) {
                Some((first, last)) => (
                    format!("206 Partial\r\ncontent-range: bytes {first}-{last}/{}", content.len()),
                    &content[first.parse().unwrap()..=last.parse().unwrap()],
                ),
                None => ("200 OK".to_owned(), &content[..]),
            };
        let head = format!("HTTP/1.1 {status}\r\ncontent-length: {}\r\n\r\n", body.len());
        connection.write_all(&[head.as_bytes(), body].concat())?;
    }
    Ok(())
}

fn profile(oracle: &Oracle) -> Vec<Option<Distance>> {
    oracle.profile((oracle.hyperedge("1").unwrap(), oracle.hyperedge("20").unwrap())).unwrap()
}

/// One test, so that no other thread holds a lock at the fork.
#[test]
fn an_oracle_at_a_url_answers_after_a_fork_and_within_an_async_runtime() {
    let expected = profile(&Oracle::open(ORACLE).unwrap());
    let url = serve();
    let oracle = Oracle::open(&url).unwrap();
    assert_eq!(oracle.location(), Some(Path::new(&url)));

    // SAFETY: the other threads only wait for the network, and the child ends without returning to the harness.
    let status = unsafe {
        let child = libc::fork();
        if child == 0 {
            libc::alarm(60);
            let same =
                std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| profile(&oracle) == expected));
            libc::_exit(i32::from(!matches!(same, Ok(true))));
        }
        let mut status = -1;
        libc::waitpid(child, &mut status, 0);
        status
    };
    assert_eq!(status, 0, "the child hung, failed or answered otherwise");

    let runtime = tokio::runtime::Builder::new_current_thread().build().unwrap();
    assert_eq!(runtime.block_on(async { profile(&oracle) }), expected);
}
