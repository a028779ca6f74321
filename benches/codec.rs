//! Times the two wire codecs, beside the bincode that timely would use without them.
//!
//! `cargo bench --features abomonation --bench codec`

// The codecs are private to the crate, so they are compiled in again here.
#[path = "../src/build/cluster/abomonated.rs"]
mod abomonated;
#[path = "../src/build/cluster/flat.rs"]
mod flat;
#[path = "../src/build/cluster/packet.rs"]
mod packet;

use std::hint::black_box;
use std::time::Instant;

use packet::Packet;
use timely::bytes::arc::BytesMut;
use timely::dataflow::channels::ContainerBytes;

/// The program's allocator. Decoding allocates, and the system's would be most of what is timed.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Records in a packet: a round on a long chain, a middling frontier, and the largest that a build sends.
const RECORDS: [u32; 3] = [4, 1 << 12, 1 << 18];

/// The least of several runs' times for one call of `work`, in microseconds.
fn time(calls: u32, mut work: impl FnMut()) -> f64 {
    let run = |_| {
        let start = Instant::now();
        (0..calls).for_each(|_| work());
        start.elapsed().as_secs_f64() * 1e6 / f64::from(calls)
    };
    (0..9).map(run).fold(f64::INFINITY, f64::min)
}

/// Prints a row for one codec. `encode` appends `value` to a buffer, and `decode` must give it back.
fn measure<T: PartialEq>(
    name: &str,
    records: u32,
    value: &T,
    encode: impl Fn(&T, &mut Vec<u8>),
    decode: impl Fn(timely::bytes::arc::Bytes) -> Option<T>,
) {
    let mut buffer = Vec::new();
    let calls = (1 << 23) / (records + 64);
    let encoding = time(calls, || {
        buffer.clear();
        encode(black_box(value), &mut buffer);
    });
    let length = buffer.len();
    let encoded = BytesMut::from(buffer).freeze();
    assert!(decode(encoded.clone()).as_ref() == Some(value), "{name} changed the packet");
    let decoding = time(calls, || drop(black_box(decode(encoded.clone()))));
    let speed = length as f64 / (encoding + decoding) / 1e3;
    println!("| {records} | {name} | {length} | {encoding:.2} | {decoding:.2} | {speed:.1} |");
}

fn main() {
    println!("| records | codec | bytes | encode, µs | decode, µs | both, GB/s |\n|---|---|---|---|---|---|");
    for records in RECORDS {
        let ids: Vec<u32> = (0..records).collect();
        let words: Vec<u64> =
            ids.iter().map(|&id| u64::from(id).wrapping_mul(0x9e37_79b9_7f4a_7c15)).collect();
        let columns = vec![(ids.clone(), words.clone())];
        let packet = Packet { ids, words, ..Packet::default() };
        let flat_encode = |packet: &Packet, buffer: &mut Vec<u8>| {
            buffer.reserve(flat::length(packet));
            flat::encode(packet, buffer).expect("a Vec takes every write");
        };
        measure(&flat::name(), records, &packet, flat_encode, |bytes| flat::decode(&bytes));
        let name = abomonated::name();
        measure(name.split(' ').next().unwrap_or(&name), records, &packet, through_timely, |bytes| {
            Some(Packet::from_bytes(bytes))
        });
        measure("bincode", records, &columns, through_timely, |bytes| Some(Vec::from_bytes(bytes)));
    }
}

fn through_timely(value: &impl ContainerBytes, buffer: &mut Vec<u8>) {
    buffer.reserve(value.length_in_bytes());
    value.into_bytes(buffer);
}
