//! A folder with an input and a hosts file, the processes that build in it, and checks on what they leave.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::net::TcpListener;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::thread::sleep;
use std::time::{Duration, Instant};

use hyperdist::{Build, Cluster, Info, Progress};
use rand::{RngExt, SeedableRng};
use tempfile::TempDir;

pub const HYPERDIST: &str = env!("CARGO_BIN_EXE_hyperdist");
pub const STAGES: [&str; 7] = ["read", "index", "overlaps", "components", "landmarks", "labels", "write"];

/// How soon every process must end after a failure.
pub const PROMISE: Duration = Duration::from_secs(30);
/// Only there to end a test that hangs.
const FOR_EVER: Duration = Duration::from_secs(600);

const SECRET: &str = "for these tests";

const HYPEREDGES: u32 = 900;
const VERTICES: u32 = 300;

pub struct Site {
    folder: TempDir,
    pub hosts: Vec<String>,
    started: AtomicUsize,
}

impl Site {
    /// A site with `input.hg`, and with `hosts.txt` for this many processes.
    pub fn new(processes: usize) -> Self {
        // Where the system has more loopback addresses than one, a site's own keeps its ports free for it.
        static SITES: AtomicUsize = AtomicUsize::new(0);
        let own = format!("127.1.{}.{}:0", std::process::id() % 256, SITES.fetch_add(1, Relaxed) % 250 + 1);
        let listen = |_| TcpListener::bind(&own).or_else(|_| TcpListener::bind("127.0.0.1:0")).unwrap();
        let listeners: Vec<_> = (0..processes).map(listen).collect();
        let hosts = listeners.iter().map(|listener| listener.local_addr().unwrap().to_string()).collect();
        let site = Site { folder: TempDir::new().unwrap(), hosts, started: AtomicUsize::new(0) };

        let mut random = rand_pcg::Pcg64::seed_from_u64(5);
        let hyperedge = |at: u32| {
            let others =
                (0..at % 7).map(|_| format!(" {}", random.random_range(0..VERTICES).pow(2) / VERTICES));
            format!("{}{}\n", at % VERTICES, others.collect::<String>())
        };
        site.write("input.hg", (0..HYPEREDGES).map(hyperedge).collect::<String>());
        site.write(
            "pairs",
            (0..100).map(|at| format!("{at} {}\n", VERTICES - 1 - 2 * at)).collect::<String>(),
        );
        site.write("hosts.txt", site.hosts.join("\n"));
        site
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    /// A process as messages name it.
    pub fn name(&self, process: usize) -> String {
        format!("process {process} ({})", self.hosts[process])
    }

    /// Starts a line of shell, in which `hyperdist` becomes the program and takes the shell's place.
    pub fn shell(&self, line: &str) -> Process {
        let log = self.path(&format!("{}.log", self.started.fetch_add(1, Relaxed)));
        let mut shell = Command::new("sh");
        crate::signals::restore_defaults(&mut shell);
        let child = shell
            .args(["-c", &line.replacen("hyperdist", "exec \"$0\"", 1), HYPERDIST])
            .current_dir(self.folder.path())
            .env("RUST_BACKTRACE", "1")
            .env("HYPERDIST_SECRET", SECRET)
            .env("HOME", self.folder.path())
            .stdout(Stdio::null())
            .stderr(File::create(&log).unwrap())
            .spawn();
        Process { child: child.unwrap(), log }
    }

    /// Starts one process of the cluster.
    pub fn start(&self, process: usize, arguments: &str) -> Process {
        self.shell(&format!("hyperdist build {arguments} --hosts hosts.txt --process {process} --log text"))
    }

    /// Builds with every process of the cluster, the last one first.
    pub fn build(&self, arguments: &str) {
        let processes: Vec<_> = (0..self.hosts.len()).rev().map(|at| self.start(at, arguments)).collect();
        processes.into_iter().for_each(Process::succeeds);
    }

    /// Builds `input.hg` into `out` in one process, and returns its answers.
    pub fn build_alone(&self, out: &str, flags: &str) -> String {
        self.shell(&format!("hyperdist build input.hg --out {out} --workers 1 {flags}")).succeeds();
        self.answers(out)
    }

    /// Runs process 0 of a one-worker build here, and holds it in the midst of `stage` while `act` runs.
    /// No process can leave the stage meanwhile, so `act` always meets them there.
    pub fn build_here(
        &self,
        stage: &'static str,
        act: impl FnOnce() + Send + 'static,
    ) -> hyperdist::Result<Info> {
        let mut build = Build::new([self.path("input.hg")], self.path("out"));
        (build.workers, build.force) = (Some(1), true);
        build.cluster = (self.hosts.len() > 1).then(|| Cluster::new(&self.hosts, 0).with_secret(SECRET));
        build.run(Arc::new(Trap { stage, current: Mutex::default(), act: Mutex::new(Some(Box::new(act))) }))
    }

    /// The components and some distances of each kind, from an oracle that must verify.
    pub fn answers(&self, oracle: &str) -> String {
        let ask = |arguments: &[&str]| {
            let mut command = Command::new(HYPERDIST);
            let output = command.args(arguments).current_dir(self.folder.path()).output().unwrap();
            assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
            String::from_utf8(output.stdout).unwrap()
        };
        ask(&["verify", oracle]);
        let kinds = ["edge", "vertex", "vertex-edge"];
        ask(&["components", oracle])
            + &kinds.map(|kind| ask(&["query", oracle, "--pairs", "pairs", "--kind", kind])).concat()
    }

    pub fn manifest(&self, oracle: &str) -> serde_json::Value {
        serde_json::from_slice(&fs::read(self.path(oracle).join("manifest.json")).unwrap()).unwrap()
    }

    /// Every file within `folder`, relative to it.
    pub fn files(&self, folder: &str) -> BTreeSet<String> {
        let root = self.path(folder);
        walk(&root).iter().map(|path| path.strip_prefix(&root).unwrap().display().to_string()).collect()
    }

    /// The files that the manifest lists, and itself.
    pub fn listed(&self, oracle: &str) -> BTreeSet<String> {
        let manifest = self.manifest(oracle);
        let shards =
            manifest["shards"].as_array().unwrap().iter().map(|shard| shard["path"].as_str().unwrap());
        shards.chain(["manifest.json"]).map(String::from).collect()
    }

    #[track_caller]
    pub fn assert_no_leftovers(&self, oracle: &str) {
        assert_eq!(self.files(oracle), self.listed(oracle));
        assert!(!self.path(oracle).join(".building").exists());
    }
}

fn walk(path: &Path) -> Vec<PathBuf> {
    match fs::read_dir(path) {
        Ok(entries) => entries.flat_map(|entry| walk(&entry.unwrap().path())).collect(),
        Err(_) => vec![path.to_owned()],
    }
}

/// Acts once, at the first progress within one stage.
struct Trap {
    stage: &'static str,
    current: Mutex<String>,
    act: Mutex<Option<Box<dyn FnOnce() + Send>>>,
}

impl Progress for Trap {
    fn stage(&self, name: &str, _: u64) {
        *self.current.lock().unwrap() = name.into();
    }

    fn advance(&self, _: u64) {
        let due = *self.current.lock().unwrap() == self.stage;
        let act = self.act.lock().unwrap().take_if(|_| due);
        act.into_iter().for_each(|act| act());
    }
}

/// A running program, which is killed if the test ends first.
pub struct Process {
    child: Child,
    log: PathBuf,
}

impl Process {
    /// An action that sends this process the signal `name`.
    pub fn signal(&self, name: &str) -> impl FnOnce() + Send + use<> {
        let line = format!("kill -s {name} {}", self.child.id());
        move || assert!(Command::new("sh").args(["-c", &line]).status().unwrap().success())
    }

    pub fn log(&self) -> String {
        fs::read_to_string(&self.log).unwrap()
    }

    #[track_caller]
    pub fn wait_for(&self, text: &str) {
        let start = Instant::now();
        while !self.log().contains(text) {
            assert!(start.elapsed() < 2 * PROMISE, "{text:?} never came:\n{}", self.log());
            sleep(Duration::from_millis(10));
        }
    }

    #[track_caller]
    pub fn succeeds(mut self) {
        assert_eq!(self.status(FOR_EVER), Some(0), "{}", self.log());
    }

    #[track_caller]
    pub fn fails(self, saying: &[&str]) {
        self.exits(1, saying);
    }

    /// It ends in time, without a panic, and its last line has every part of `saying`.
    #[track_caller]
    pub fn exits(mut self, status: i32, saying: &[&str]) {
        assert_eq!(self.status(PROMISE), Some(status), "{}", self.log());
        let log = self.log();
        assert!(!log.contains("panicked") && !log.contains("backtrace"), "{log}");
        assert_says(log.lines().last().unwrap_or_default(), saying);
    }

    #[track_caller]
    fn status(&mut self, limit: Duration) -> Option<i32> {
        let start = Instant::now();
        loop {
            if let Some(status) = self.child.try_wait().unwrap() {
                return status.code();
            }
            assert!(start.elapsed() < limit, "still running after {limit:?}:\n{}", self.log());
            sleep(Duration::from_millis(10));
        }
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

#[track_caller]
pub fn assert_says(message: impl ToString, parts: &[&str]) {
    let message = message.to_string();
    assert!(parts.iter().all(|part| message.contains(part)), "{message:?} lacks one of {parts:?}");
}
