//! Whether reading scales: ten times the input may take twelve times the time and the memory.
//!
//! `cargo bench --bench read -- [HYPEREDGES [FORMAT...]]` writes a forum of that many hyperedges and one of
//! ten times as many in each format, and reads each in a process of its own on two workers. It fails if a
//! ratio is over twelve. Memory is the growth of the peak resident set, which only Linux reports here.

#[path = "../tests/input/formats.rs"]
#[allow(dead_code, reason = "the tests use more of it")]
mod formats;

use std::error::Error;
use std::fs;
use std::path::Path;
use std::process::{Command, ExitCode};
use std::sync::{Arc, OnceLock};
use std::time::Instant;

use hyperdist::{Build, Generator, Progress, Shape};

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

#[rustfmt::skip]
const STREAMED: [&str; 18] = [
    "hg", "hg.gz", "hg.zst", "csv", "konect", "hmetis", "mtx", "gmt", "benson", "hif", "parquet", "arrow", "named",
    "hgf", "spmf", "pajek", "json lists", "jsonl",
];
const LIMIT: f64 = 12.0;
const RUNS: usize = 3;

type Outcome<T> = Result<T, Box<dyn Error>>;

fn main() -> Outcome<ExitCode> {
    let arguments: Vec<_> = std::env::args().skip(1).filter(|argument| argument != "--bench").collect();
    if let [flag, input] = &arguments[..]
        && flag == "--read"
    {
        return read(Path::new(input)).map(|()| ExitCode::SUCCESS);
    }
    let small = arguments.first().map_or(Ok(500_000), |count| count.parse())?;
    let chosen = |name: &&str| arguments.len() < 2 || arguments[1..].iter().any(|other| other == name);
    let forums = [forum(small)?, forum(10 * small)?];
    println!("format\tseconds\tten times\tratio\tMiB\tten times\tratio");
    let mut holds = true;
    for name in STREAMED.into_iter().filter(chosen) {
        let (one, ten) = (measure(name, &forums[0])?, measure(name, &forums[1])?);
        let ratios = [ten[0] / one[0], ten[1] / one[1]];
        println!(
            "{name}\t{:.3}\t{:.3}\t{:.1}\t{:.0}\t{:.0}\t{:.1}",
            one[0], ten[0], ratios[0], one[1], ten[1], ratios[1]
        );
        holds &= !ratios.iter().any(|&ratio| ratio > LIMIT);
    }
    Ok(if holds { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

fn forum(hyperedges: u32) -> Outcome<Vec<Vec<u32>>> {
    let (mut generator, mut text) = (Generator::new(Shape::Forum), Vec::new());
    generator.hyperedges = Some(hyperedges);
    generator.write(&mut text)?;
    let parse = |line: &str| line.split(' ').map(|vertex| Ok(vertex.parse::<u32>()? + 1)).collect();
    str::from_utf8(&text)?.lines().map(parse).collect()
}

/// The least seconds and MiB of a few runs.
fn measure(name: &str, hyperedges: &formats::Hyperedges) -> Outcome<[f64; 2]> {
    let (plain, compression) = name.split_once('.').unwrap_or((name, ""));
    let format = formats::FORMATS.iter().find(|format| format.name == plain).ok_or("no such format")?;
    let folder = tempfile::tempdir()?;
    for (file, bytes) in (format.files)(hyperedges) {
        let bytes = match compression {
            "gz" => formats::gzip(&bytes),
            "zst" => zstd::encode_all(&bytes[..], 1)?,
            _ => bytes,
        };
        fs::write(folder.path().join(file), bytes)?;
    }
    let mut least = [f64::NAN; 2];
    for _ in 0..RUNS {
        let output = Command::new(std::env::current_exe()?).arg("--read").arg(folder.path()).output()?;
        let report = String::from_utf8(output.stdout)?;
        let (seconds, memory) = report.trim().split_once(' ').ok_or(String::from_utf8(output.stderr)?)?;
        least = [least[0].min(seconds.parse()?), least[1].min(memory.parse()?)];
    }
    Ok(least)
}

/// Starts a build, stops it once the input is read, and prints the seconds and MiB that reading took.
fn read(input: &Path) -> Outcome<()> {
    struct AfterReading(OnceLock<(Instant, f64)>);
    impl Progress for AfterReading {
        fn stage(&self, name: &str, _: u64) {
            if name != "read" {
                self.0.get_or_init(|| (Instant::now(), peak_mebibytes()));
            }
        }
        fn cancelled(&self) -> bool {
            self.0.get().is_some()
        }
    }
    let folder = tempfile::tempdir()?;
    let mut build = Build::new([input], folder.path().join("oracle"));
    build.workers = Some(2);
    let progress = Arc::new(AfterReading(OnceLock::new()));
    let (start, before) = (Instant::now(), peak_mebibytes());
    let result = build.run(progress.clone());
    let (end, after) = progress.0.get().ok_or_else(|| format!("{:?}", result.err()))?;
    println!("{} {}", (*end - start).as_secs_f64(), after - before);
    Ok(())
}

fn peak_mebibytes() -> f64 {
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let kibibytes =
        status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.strip_suffix("kB")?.trim().parse().ok());
    kibibytes.unwrap_or(f64::NAN) / 1024.0
}
