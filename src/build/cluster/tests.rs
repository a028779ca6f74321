//! Toy jobs on real sockets, with a thread in place of each process. `tests/cluster` runs the program.

use std::cell::Cell;
use std::io::{Read, Write};
use std::net::{TcpListener, TcpStream};
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::thread;
use std::time::Duration;

use proptest::prelude::*;
use timely::container::CapacityContainerBuilder;
use timely::dataflow::InputHandle;
use timely::dataflow::operators::core::{Exchange, Input, Inspect, Probe};
use timely::worker::Worker;

use super::alarm::TICK;
use super::handshake::Readiness;
use super::network::Network;
use super::packet::codec;
use super::{Alarm, Cluster, Packet, run};
use crate::base::error::{Error, Result};
use crate::base::progress::Progress;
use crate::build::engine::mesh::Mesh;

/// Each process of a cluster on free loopback ports.
fn clusters(processes: usize) -> Vec<Cluster> {
    // Outgoing connections take their ports on 127.0.0.1, so elsewhere a free port stays free.
    let listen = |_| TcpListener::bind("127.0.0.2:0").or_else(|_| TcpListener::bind("127.0.0.1:0")).unwrap();
    let listeners: Vec<_> = (0..processes).map(listen).collect();
    let hosts: Vec<_> = listeners.iter().map(|listener| listener.local_addr().unwrap().to_string()).collect();
    (0..processes).map(|process| Cluster::new(&hosts, process).with_secret("open sesame")).collect()
}

/// Runs `process` for all of `clusters` at once.
fn together<T: Send>(clusters: &[Cluster], process: impl Fn(&Cluster) -> T + Sync) -> Vec<T> {
    thread::scope(|scope| {
        let threads: Vec<_> = clusters.iter().map(|cluster| scope.spawn(|| process(cluster))).collect();
        threads.into_iter().map(|thread| thread.join().unwrap()).collect()
    })
}

/// In each round every worker sends a thousand numbers to each. Returns the sum of what this one receives.
fn exchange(
    worker: &mut Worker,
    alarm: &Alarm,
    rounds: u64,
    each: impl Fn(u64) -> Result<()>,
) -> Result<u64> {
    let mut input = InputHandle::<u64, CapacityContainerBuilder<Vec<u64>>>::new();
    let sum = Rc::new(Cell::new(0));
    let probe = worker.dataflow(|scope| {
        let sum = sum.clone();
        let numbers = scope.input_from(&mut input).exchange(|&number| number);
        numbers.inspect(move |number| sum.set(sum.get() + number)).probe().0
    });
    for round in 0..rounds {
        (0..1000 * worker.peers() as u64).for_each(|number| input.send(number));
        input.advance_to(round + 1);
        each(round)?;
        while probe.less_than(input.time()) {
            alarm.check()?;
            worker.step_or_park(Some(TICK));
        }
    }
    Ok(sum.get())
}

fn short_job(cluster: &Cluster) -> Result<Vec<u64>> {
    run(2, Some(cluster), vec![], Arc::new(()), |worker, alarm| exchange(worker, alarm, 3, |_| Ok(())))
}

/// A job that never ends, unless `fault` ends it in the fourth round of worker 3.
fn faulty_job(workers: usize, cluster: Option<&Cluster>, fault: fn() -> Result<()>) -> Error {
    let job = move |worker: &mut Worker, alarm: &Alarm| {
        let index = worker.index();
        exchange(worker, alarm, u64::MAX, |round| if (index, round) == (3, 3) { fault() } else { Ok(()) })
    };
    run(workers, cluster, vec![], Arc::new(()), job).unwrap_err()
}

#[track_caller]
fn assert_says(error: &Error, parts: &[&str]) {
    let message = error.to_string();
    assert!(parts.iter().all(|part| message.contains(part)), "{message:?} lacks one of {parts:?}");
}

#[test]
fn processes_that_start_in_reverse_order_exchange_what_threads_do() {
    let threads = run(6, None, vec![], Arc::new(()), |worker, alarm| exchange(worker, alarm, 3, |_| Ok(())));
    let processes = together(&clusters(3), |cluster| {
        thread::sleep(Duration::from_millis(100) * (2 - cluster.process as u32));
        short_job(cluster).unwrap()
    });
    let expected: Vec<u64> = (0..6).map(|worker| 18 * (worker..6000).step_by(6).sum::<u64>()).collect();
    assert_eq!(threads.unwrap(), expected);
    assert_eq!(processes.concat(), expected);
}

#[test]
fn an_exchange_of_several_chunks_arrives_whole_and_in_order() {
    // A chunk is 2^16 values of a column. The columns end in different chunks, and one on a boundary.
    let packet = |from: usize, to: usize| {
        let scale = usize::from(from == 0 || to == 0);
        let values = |count: usize| (0..count * scale + to).map(move |at| (at * 31 + from * 7 + to) as u64);
        Packet {
            ids: values(600_000).map(|value| value as u32).collect(),
            words: values(1 << 18).collect(),
            bytes: values(800_000 * from.min(1)).map(|value| value as u8).collect(),
            ..Packet::default()
        }
    };
    let job = move |worker: &mut Worker, alarm: &Alarm| {
        let mut mesh = Mesh::new(worker, alarm, 2);
        let me = mesh.me();
        let received = mesh.exchange((0..4).map(|to| packet(me, to)).collect())?;
        let columns = |packet: Packet| (packet.ids, packet.words, packet.bytes);
        Ok(received.into_iter().map(columns).eq((0..4).map(|from| columns(packet(from, me)))))
    };
    let whole = together(&clusters(2), |cluster| run(2, Some(cluster), vec![], Arc::new(()), job).unwrap());
    assert_eq!(whole.concat(), [true; 4]);
}

#[test]
fn a_failed_worker_stops_all_and_its_cause_is_the_one_reported() {
    let fault = || Err(Error::UnknownVertex("v".into()));
    assert!(matches!(faulty_job(4, None, fault), Error::UnknownVertex(_)));
    let clusters = clusters(3);
    for error in together(&clusters, |cluster| faulty_job(2, Some(cluster), fault)) {
        assert_says(&error, &[&format!("{} failed: unknown vertex", clusters[0].name(1))]);
    }
}

#[test]
fn a_panic_becomes_an_error_on_every_process() {
    // The program's hook adds the place.
    crate::base::panics::silence_caught_panics();
    let fault = || panic!("out of {}", "cheese");
    assert_says(&faulty_job(4, None, fault), &["worker 3", "out of cheese", "tests.rs"]);
    let clusters = clusters(3);
    for error in together(&clusters, |cluster| faulty_job(2, Some(cluster), fault)) {
        assert_says(&error, &[&clusters[0].name(1), "worker 3", "out of cheese"]);
    }
}

#[test]
fn cancelling_one_process_stops_the_others() {
    #[derive(Default)]
    struct Switch(AtomicBool);
    impl Progress for Switch {
        fn cancelled(&self) -> bool {
            self.0.load(Relaxed)
        }
    }
    let clusters = clusters(2);
    let errors = together(&clusters, |cluster| {
        let switch = Arc::new(Switch::default());
        let job = run(1, Some(cluster), vec![], switch.clone(), move |worker, alarm| {
            let index = worker.index();
            exchange(worker, alarm, u64::MAX, |round| {
                switch.0.store(index == 1 && round >= 3, Relaxed);
                Ok(())
            })
        });
        job.unwrap_err()
    });
    assert_says(&errors[0], &[&format!("{} was interrupted", clusters[0].name(1))]);
    assert!(matches!(errors[1], Error::Interrupted));
}

#[test]
fn a_message_cut_short_at_any_point_ends_the_job_cleanly() {
    let header = [0_u64, 1, 0, 1, 4000, 0].map(u64::to_be_bytes);
    let message = [header.as_flattened(), &[7; 100]].concat();
    let cut_after = |length: usize| {
        let clusters = clusters(2);
        thread::scope(|scope| {
            let victim = scope.spawn(|| faulty_job(1, Some(&clusters[0]), || Ok(())));
            let alarm = Alarm::new(Arc::new(()), None);
            let peers =
                super::rendezvous::meet(&clusters[1], Readiness::new(&clusters[1], 1, vec![]), &alarm);
            // Waits for the victim's workers to start.
            (&peers[0].sockets().data).read_exact(&mut [0]).unwrap();
            (&peers[0].sockets().data).write_all(&message[..length]).unwrap();
            drop(peers);
            assert_says(&victim.join().unwrap(), &[&format!("lost {}", clusters[0].name(1)), "killed"]);
        });
    };
    [0, 20, 39, 40, 48, 148].into_iter().for_each(cut_after);
}

#[test]
fn another_build_or_codec_is_refused() {
    for what in ["the build of hyperdist", "the codec"] {
        let errors = together(&clusters(2), |cluster| {
            let Readiness::Terms(mut terms) = Readiness::new(cluster, 1, vec![]) else { unreachable!() };
            if cluster.process == 1 {
                terms.iter_mut().find(|term| &*term.0 == what).unwrap().1 = "another".into();
            }
            let alarm = Alarm::new(Arc::new(()), None);
            drop(Network::join(cluster, Readiness::Terms(terms), &alarm));
            alarm.take()
        });
        errors.iter().for_each(|error| assert_says(error, &[what, "another on process 1"]));
    }
}

#[test]
fn the_secret_is_never_sent_and_an_overheard_proof_is_of_no_use() {
    /// A connection that keeps all that is written to it.
    struct Tapped(TcpStream, Vec<u8>);
    impl Read for Tapped {
        fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
            self.0.read(buffer)
        }
    }
    impl Write for Tapped {
        fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
            self.1.extend(bytes);
            self.0.write_all(bytes).map(|()| bytes.len())
        }
        fn flush(&mut self) -> std::io::Result<()> {
            Ok(())
        }
    }
    use super::challenge::{Role, prove};
    const SECRET: &[u8] = b"open sesame";
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let call = || TcpStream::connect(listener.local_addr().unwrap()).unwrap();
    let (mut caller, mut answerer) = (Tapped(call(), vec![]), Tapped(listener.accept().unwrap().0, vec![]));
    thread::scope(|scope| {
        scope.spawn(|| assert!(prove(&mut answerer, Role::Listener, SECRET).unwrap().is_some()));
        assert!(prove(&mut caller, Role::Caller, SECRET).unwrap().is_some());
    });
    assert!(memchr::memmem::find(&[caller.1.clone(), answerer.1].concat(), SECRET).is_none());

    let mut replay = call();
    replay.write_all(&caller.1).unwrap();
    assert!(prove(&mut listener.accept().unwrap().0, Role::Listener, SECRET).unwrap().is_none());
}

#[test]
fn stray_connections_neither_join_nor_break_the_job() {
    let clusters = clusters(2);
    thread::scope(|scope| {
        let first = scope.spawn(|| short_job(&clusters[0]));
        let stray = || loop {
            match TcpStream::connect(&clusters[0].hosts[0]) {
                Ok(stream) => break stream,
                Err(_) => thread::sleep(TICK),
            }
        };
        let _silent: Vec<_> = (0..20).map(|_| stray()).collect();
        drop(stray());
        stray().write_all(b"GET / HTTP/1.1\r\nHost: example\r\n\r\n").unwrap();
        let mut halfway = stray();
        halfway.write_all(b"hyperdist dial\r\n1234").unwrap();
        let impostor = short_job(&clusters[1].clone().with_secret("open barley")).unwrap_err();
        assert_says(&impostor, &["different secrets"]);

        assert_eq!(short_job(&clusters[1]).unwrap().len(), 2);
        assert_eq!(first.join().unwrap().unwrap().len(), 2);
    });
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(0), ..Default::default() })]

    #[test]
    fn a_packet_survives_the_codec_at_any_alignment_and_no_part_of_it_decodes(
        (from, to, ids, words, bytes) in any::<(u32, u32, Vec<u32>, Vec<u64>, Vec<u8>)>(),
        offset in 0..8_usize,
        cut in any::<prop::sample::Index>(),
    ) {
        let packet = Packet { from, to, ids, words, bytes };
        let mut buffer = vec![0; offset];
        codec::encode(&packet, &mut buffer).unwrap();
        let encoded = &buffer[offset..];
        prop_assert_eq!((encoded.len(), encoded.len() % 8), (codec::length(&packet), 0));
        prop_assert_eq!(codec::decode(&encoded[..cut.index(encoded.len())]), None);
        prop_assert_eq!(codec::decode(encoded), Some(packet));
    }

    #[test]
    fn absurd_lengths_do_not_decode(length in (1_u64 << 40)..) {
        let mut encoded = Vec::new();
        codec::encode(&Packet::default(), &mut encoded).unwrap();
        encoded[16..40].as_chunks_mut().0.fill(length.to_le_bytes());
        prop_assert_eq!(codec::decode(&encoded), None);
    }
}
