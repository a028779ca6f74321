//! Stops a build that will not fit in memory while it can still say why.
//!
//! A process that outgrows its container or its machine is killed without a word. So the stages ask before they
//! take much, and now and then as they grow. The limits are those that Linux reports; elsewhere none is known.

use std::fs::read_to_string;
use std::path::Path;

use crate::error::{Error, Result};

const MIB: u64 = 1 << 20;
/// A process smaller than this is never stopped.
const SMALL: u64 = 128 * MIB;

/// The cause where it is simply the size of the input.
pub(crate) const TOO_LARGE: &str =
    "its share of the hypergraph; spread the build over more hosts with `hosts`";

/// Fails unless this process can take `bytes` more. `cause` says what takes the memory, and what would help.
pub(crate) fn require(bytes: u64, cause: &str) -> Result<()> {
    match Memory::read() {
        Some(memory) if !memory.has_room_for(bytes) => Err(Error::OutOfMemory(format!(
            "this process has {} MiB of the {} MiB that it may use, and needs {} more for {cause}",
            memory.used / MIB,
            memory.limit / MIB,
            if bytes < MIB { "still".to_owned() } else { format!("{} MiB", bytes / MIB) },
        ))),
        _ => Ok(()),
    }
}

/// The memory of this process, in bytes.
#[derive(Debug, PartialEq, Eq)]
struct Memory {
    used: u64,
    limit: u64,
}

impl Memory {
    fn read() -> Option<Memory> {
        let file = |path: &str| read_to_string(path).unwrap_or_default();
        let limits = [process_limit(&file("/proc/self/limits")), container_limit(&file("/proc/self/cgroup"))];
        Memory::new(&file("/proc/self/status"), &file("/proc/meminfo"), limits.into_iter().flatten().min())
    }

    fn new(status: &str, machine: &str, set_limit: Option<u64>) -> Option<Memory> {
        let used = number_after(status, "VmRSS:")? * 1024;
        let swap = number_after(machine, "SwapFree:").unwrap_or(0);
        let free = (number_after(machine, "MemAvailable:")? + swap) * 1024;
        Some(Memory { used, limit: set_limit.unwrap_or(u64::MAX).min(used + free) })
    }

    /// A twentieth of the limit stays free, for what is taken between two looks.
    fn has_room_for(&self, bytes: u64) -> bool {
        self.used.saturating_add(bytes) <= SMALL.max(self.limit - self.limit / 20)
    }
}

fn number_after(text: &str, key: &str) -> Option<u64> {
    text.lines().find_map(|line| line.strip_prefix(key))?.split_whitespace().next()?.parse().ok()
}

/// What `ulimit -v` or `ulimit -d` allows.
fn process_limit(limits: &str) -> Option<u64> {
    ["Max address space", "Max data size"].iter().filter_map(|key| number_after(limits, key)).min()
}

/// The least limit of this process's control group and those above it, in either version of the interface.
fn container_limit(groups: &str) -> Option<u64> {
    let limit = |line: &str| {
        let (controllers, group) = line.split_once(':')?.1.split_once(":/")?;
        let (root, file) = match controllers {
            "" => ("/sys/fs/cgroup", "memory.max"),
            "memory" => ("/sys/fs/cgroup/memory", "memory.limit_in_bytes"),
            _ => return None,
        };
        let files = Path::new(group).ancestors().map(|group| Path::new(root).join(group).join(file));
        files.filter_map(|file| read_to_string(file).ok()?.trim().parse().ok()).min()
    };
    groups.lines().filter_map(limit).min()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_limit_is_the_least_of_what_is_set_and_what_is_free() {
        let (status, machine) =
            ("Name: x\nVmRSS:\t  204800 kB\n", "MemAvailable: 819200 kB\nSwapFree: 0 kB\n");
        let memory = Memory::new(status, machine, None).unwrap();
        assert_eq!(memory, Memory { used: 200 * MIB, limit: 1000 * MIB });
        assert!(memory.has_room_for(750 * MIB) && !memory.has_room_for(751 * MIB));

        let limits =
            "Max data size   unlimited  unlimited  bytes\nMax address space  314572800  unlimited  bytes\n";
        assert_eq!(Memory::new(status, machine, process_limit(limits)).unwrap().limit, 300 * MIB);
    }
}
