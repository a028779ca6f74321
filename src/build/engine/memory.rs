//! Stops a build that will not fit in memory while it can still say why.
//!
//! A process that outgrows its container or its machine is killed without a word. So the stages ask before they
//! take much, and now and then as they grow. The limits are those that Linux reports; elsewhere none is known.
//!
//! A limit is shared: that of a process by its workers, and that of a control group or a machine by all processes
//! in it. So each limit is held against what all of them use, and what all workers under it are about to take.

use std::fs::read_to_string;
use std::path::Path;

use xxhash_rust::xxh3::xxh3_64;

use super::mesh::Mesh;
use crate::base::error::{Error, Result};
use crate::base::message::{Message, message, option};

const MIB: u64 = 1 << 20;
/// A process smaller than this is never stopped.
const SMALL: u64 = 128 * MIB;

/// The cause where it is simply the size of the input.
pub(crate) fn too_large() -> Message {
    message!("its share of the hypergraph; spread the build over more hosts with {}", option("hosts"))
}

/// Fails unless each worker can take its `bytes` more. All workers call it together.
///
/// `cause` says what takes the memory, and what would help.
pub(crate) fn require(mesh: &mut Mesh, bytes: u64, cause: fn() -> Message) -> Result<()> {
    // No worker takes its bytes before all have looked, so none are counted twice.
    let memory = Memory::read(Path::new("/"), mesh.me() / mesh.threads());
    let needs = mesh.gather(&memory.need(bytes))?;
    memory.check(&needs, cause)
}

/// Fails if memory has nearly run out. A worker may call it alone.
pub(crate) fn check(cause: fn() -> Message) -> Result<()> {
    Memory::read(Path::new("/"), 0).check(&[], cause)
}

/// The bytes that one worker is about to take, and the ids of the limits that it is under.
type Need = (u64, Vec<u64>);

/// The memory of this process, in bytes.
struct Memory {
    used: u64,
    limits: Vec<Limit>,
}

struct Limit {
    /// The same for all workers under this limit, and for no other.
    id: u64,
    /// What is left of it.
    free: u64,
}

impl Memory {
    /// Reads the system's files under `root`. `process` is this one's number in the cluster.
    fn read(root: &Path, process: usize) -> Memory {
        let file = |path: &str| read_to_string(root.join(path)).unwrap_or_default();
        let used = number_after(&file("proc/self/status"), "VmRSS:").unwrap_or(0) * 1024;
        let machine = file("proc/sys/kernel/random/boot_id");
        let limit = |name: String, free| Limit { id: xxh3_64(format!("{machine} {name}").as_bytes()), free };

        let mut limits = Vec::new();
        limits.extend(free_on_machine(&file("proc/meminfo")).map(|free| limit("machine".into(), free)));
        if let Some(allowed) = process_limit(&file("proc/self/limits")) {
            limits.push(limit(format!("process {process}"), allowed.saturating_sub(used)));
        }
        for line in file("proc/self/cgroup").lines() {
            let groups = free_in_groups(root, line).into_iter().flatten();
            limits.extend(groups.map(|(group, free)| limit(format!("group {group}"), free)));
        }
        Memory { used, limits }
    }

    fn need(&self, bytes: u64) -> Need {
        (bytes, self.limits.iter().map(|limit| limit.id).collect())
    }

    fn check(&self, needs: &[Need], cause: fn() -> Message) -> Result<()> {
        for limit in &self.limits {
            let sharing = needs.iter().filter(|(_, limits)| limits.contains(&limit.id));
            let needed: u64 = sharing.map(|(bytes, _)| bytes).sum();
            let allowed = self.used + limit.free;
            // A twentieth stays free, for what is taken between two looks.
            if self.used + needed > SMALL.max(allowed - allowed / 20) {
                return Err(Error::OutOfMemory(message!(
                    "this process has {} MiB of the {} MiB that are left for it, and the build needs {} more here \
                     for {}",
                    self.used / MIB,
                    allowed / MIB,
                    if needed < MIB { "still".to_owned() } else { format!("{} MiB", needed / MIB) },
                    cause(),
                )));
            }
        }
        Ok(())
    }
}

fn number_after(text: &str, key: &str) -> Option<u64> {
    text.lines().find_map(|line| line.strip_prefix(key))?.split_whitespace().next()?.parse().ok()
}

fn free_on_machine(meminfo: &str) -> Option<u64> {
    Some((number_after(meminfo, "MemAvailable:")? + number_after(meminfo, "SwapFree:").unwrap_or(0)) * 1024)
}

/// What `ulimit -v` or `ulimit -d` allows.
fn process_limit(limits: &str) -> Option<u64> {
    ["Max address space", "Max data size"].iter().filter_map(|key| number_after(limits, key)).min()
}

/// The id and the free bytes of the control group in a `line` of /proc/self/cgroup, and of those above it that
/// have a limit. Cached files count as free, since the system drops them before it kills a process.
fn free_in_groups(root: &Path, line: &str) -> Option<Vec<(u64, u64)>> {
    let (controllers, group) = line.split_once(':')?.1.split_once(":/")?;
    let (mount, limit_file, uses) = match controllers {
        "" => ("sys/fs/cgroup", "memory.max", ["anon ", "shmem "]),
        "memory" => ("sys/fs/cgroup/memory", "memory.limit_in_bytes", ["total_rss ", "total_shmem "]),
        _ => return None,
    };
    let free = |group: &Path| {
        let folder = root.join(mount).join(group);
        let limit: u64 = read_to_string(folder.join(limit_file)).ok()?.trim().parse().ok()?;
        let statistics = read_to_string(folder.join("memory.stat")).unwrap_or_default();
        let used = uses.iter().filter_map(|key| number_after(&statistics, key)).sum();
        Some((inode(&folder)?, limit.saturating_sub(used)))
    };
    Some(Path::new(group).ancestors().filter_map(free).collect())
}

/// It tells control groups apart where their paths do not: each container sees its own as the root.
#[cfg(unix)]
fn inode(folder: &Path) -> Option<u64> {
    Some(std::os::unix::fs::MetadataExt::ino(&folder.metadata().ok()?))
}

#[cfg(not(unix))]
fn inode(_: &Path) -> Option<u64> {
    None
}

#[cfg(all(test, unix))]
mod tests {
    use tempfile::TempDir;

    use super::*;

    /// A machine with 800 MiB free, as a process of 200 MiB sees it.
    fn machine(name: &str, more: &[(&str, &str)]) -> TempDir {
        let root = TempDir::new().unwrap();
        let usual = [
            ("proc/self/status", "Name: x\nVmRSS:\t  204800 kB\n"),
            ("proc/meminfo", "MemAvailable: 819200 kB\nSwapFree: 0 kB\n"),
            ("proc/sys/kernel/random/boot_id", name),
        ];
        for (path, content) in usual.iter().chain(more) {
            let path = root.path().join(path);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, content).unwrap();
        }
        root
    }

    /// The most MiB that each worker can take, as the first sees it. A worker is its machine and its process.
    fn room(workers: &[(&TempDir, usize)]) -> u64 {
        let memories: Vec<_> = workers.iter().map(|(root, at)| Memory::read(root.path(), *at)).collect();
        let needs = |mib| memories.iter().map(|memory| memory.need(mib * MIB)).collect::<Vec<_>>();
        (0..1000).rfind(|&mib| memories[0].check(&needs(mib), too_large).is_ok()).unwrap()
    }

    #[test]
    fn the_workers_on_a_machine_share_what_is_free_there() {
        let (here, there) = (machine("here", &[]), machine("there", &[]));
        assert_eq!(room(&[(&here, 0)]), 750);
        assert_eq!(room(&[(&here, 0), (&here, 0), (&here, 1)]), 250);
        assert_eq!(room(&[(&here, 0), (&there, 1)]), 750);
    }

    #[test]
    fn only_the_workers_of_a_process_share_its_ulimit() {
        let limits =
            "Max data size  unlimited  unlimited  bytes\nMax address space  419430400  unlimited  bytes\n";
        let here = machine("here", &[("proc/self/limits", limits)]);
        assert_eq!(room(&[(&here, 0), (&here, 1)]), 180);
        assert_eq!(room(&[(&here, 0), (&here, 0)]), 90);
    }

    #[test]
    fn what_other_processes_of_a_control_group_use_is_not_free() {
        // Of 700 MiB the group uses 500, apart from cached files.
        let limit = (700 * MIB).to_string();
        let uses =
            |own: &str, shared: &str| format!("file 9999999\n{own} {}\n{shared} {}\n", 450 * MIB, 50 * MIB);
        let first_version = [
            ("proc/self/cgroup", "4:memory:/job/task\n3:cpu:/\n"),
            ("sys/fs/cgroup/memory/job/memory.limit_in_bytes", &limit),
            ("sys/fs/cgroup/memory/job/memory.stat", &uses("total_rss", "total_shmem")),
        ];
        let second_version = [
            ("proc/self/cgroup", "0::/job/task\n"),
            ("sys/fs/cgroup/job/task/memory.max", "max\n"),
            ("sys/fs/cgroup/job/memory.max", &limit),
            ("sys/fs/cgroup/job/memory.stat", &uses("anon", "shmem")),
        ];
        for files in [&first_version[..], &second_version] {
            let (container, other_container) = (machine("here", files), machine("here", files));
            assert_eq!(room(&[(&container, 0), (&other_container, 1)]), 180);
            assert_eq!(room(&[(&container, 0), (&container, 1)]), 90);
        }
    }
}
