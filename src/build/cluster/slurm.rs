//! The cluster that `srun` has started, as its environment variables describe it.
//!
//! Processes are numbered node by node, from a task's node and its place there. That is Slurm's own task
//! number under its default distribution, and it gives the same list of hosts under any other.

use xxhash_rust::xxh3::xxh3_64;

use super::hosts::{Cluster, SlurmStep};
use crate::base::error::{Error, Result};
use crate::base::message::{message, option};

/// A step's ports start somewhere in this range, which lies below the one that systems give to outgoing calls.
const FIRST_PORTS: std::ops::Range<u64> = 20_000..30_000;

/// More than any step has, and few enough to list.
const MAX_TASKS: usize = 1 << 16;

impl Cluster {
    /// The tasks of the Slurm step that this process is one of. It still needs its secret.
    ///
    /// Process `i` listens on `first_port + i`. By default the tasks of each node take the ports that Slurm has
    /// reserved for the step, or else the first port follows from the numbers of the job and the step. Unless
    /// [`Build::workers`](crate::Build::workers) is set, each process runs a worker for each CPU of its task.
    pub fn from_slurm(first_port: Option<u16>) -> Result<Cluster> {
        from_variables(&|name| std::env::var(name).ok(), first_port)
    }
}

type Variables<'a> = &'a dyn Fn(&str) -> Option<String>;

fn from_variables(variables: Variables, first_port: Option<u16>) -> Result<Cluster> {
    let nodes = read(variables, "SLURM_STEP_NODELIST", expand_nodes)?;
    let tasks = read(variables, "SLURM_STEP_TASKS_PER_NODE", |text| {
        expand_counts(text).filter(|tasks| tasks.len() == nodes.len())
    })?;
    let node = read(variables, "SLURM_NODEID", |text| text.parse().ok().filter(|&node| node < nodes.len()))?;
    let place: usize =
        read(variables, "SLURM_LOCALID", |text| text.parse().ok().filter(|&place| place < tasks[node]))?;
    let ports = ports(variables, first_port, &tasks)?;

    let node_of_each = nodes.iter().zip(&tasks).flat_map(|(node, &tasks)| std::iter::repeat_n(node, tasks));
    let hosts = node_of_each.zip(ports).map(|(node, port)| format!("{node}:{port}"));
    let mut cluster = Cluster::new(hosts, tasks[..node].iter().sum::<usize>() + place);
    let cpus_per_task = match variables("SLURM_CPUS_PER_TASK") {
        Some(_) => read(variables, "SLURM_CPUS_PER_TASK", |text| text.parse().ok())?,
        None => 1,
    };
    cluster.slurm = Some(SlurmStep { nodes: nodes.len(), cpus_per_task });
    Ok(cluster)
}

fn read<T>(variables: Variables, name: &str, parse: impl Fn(&str) -> Option<T>) -> Result<T> {
    let text = variables(name).ok_or_else(|| {
        Error::InvalidOption(message!(
            "{name} is not set, so this is no task of a Slurm step; start it with srun"
        ))
    })?;
    parse(&text).ok_or_else(|| {
        Error::InvalidOption(message!(
            "Slurm's {name} is {text:?}, which does not fit the step; use {} instead",
            option("hosts")
        ))
    })
}

/// The port of each process, given how many `tasks` each node has.
fn ports(variables: Variables, first_port: Option<u16>, tasks: &[usize]) -> Result<Vec<String>> {
    // Each reserved port is reserved on every node. They are listed as in a node's name: `12000-12002,12007`.
    let reserved = variables("SLURM_STEP_RESV_PORTS").and_then(|text| expand_name(&format!("[{text}]")));
    let reserved = reserved.filter(|ports| tasks.iter().all(|&count| count <= ports.len()));
    let first = match (first_port, reserved) {
        (Some(port), _) => port.into(),
        (None, Some(ports)) => return Ok(tasks.iter().flat_map(|&count| &ports[..count]).cloned().collect()),
        (None, None) => default_port(variables)?,
    };
    Ok((first..).take(tasks.iter().sum()).map(|port| port.to_string()).collect())
}

/// Two steps that share a node most likely get ports that are far apart.
fn default_port(variables: Variables) -> Result<u64> {
    let text = |name| read(variables, name, |text| Some(text.to_owned()));
    let step = format!("{}.{}", text("SLURM_JOB_ID")?, text("SLURM_STEP_ID")?);
    Ok(FIRST_PORTS.start + xxh3_64(step.as_bytes()) % (FIRST_PORTS.end - FIRST_PORTS.start))
}

/// `2(x3),1` is 2, 2, 2 and 1.
fn expand_counts(text: &str) -> Option<Vec<usize>> {
    let mut counts = Vec::new();
    let mut total = 0usize;
    for item in text.split(',') {
        let (count, times) =
            item.strip_suffix(')').and_then(|item| item.split_once("(x")).unwrap_or((item, "1"));
        let count: usize = count.parse().ok()?;
        let times: usize = times.parse().ok()?;
        total = total.checked_add(count.max(1).checked_mul(times)?).filter(|&total| total <= MAX_TASKS)?;
        counts.extend(std::iter::repeat_n(count, times));
    }
    Some(counts)
}

/// `a[08-10,12],b` is a08, a09, a10, a12 and b. A name may hold several brackets.
fn expand_nodes(text: &str) -> Option<Vec<String>> {
    let mut nodes = Vec::new();
    let mut in_brackets = false;
    let ends_a_name = |letter: char| {
        in_brackets = letter == '[' || (in_brackets && letter != ']');
        letter == ',' && !in_brackets
    };
    // A pattern with state must see each letter once and in order, which splitting forwards does.
    for pattern in text.split(ends_a_name) {
        nodes.extend(expand_name(pattern)?);
        if nodes.len() > MAX_TASKS {
            return None;
        }
    }
    Some(nodes)
}

fn expand_name(pattern: &str) -> Option<Vec<String>> {
    let Some((prefix, rest)) = pattern.split_once('[') else { return Some(vec![pattern.to_owned()]) };
    let (ranges, rest) = rest.split_once(']')?;
    let suffixes = expand_name(rest)?;
    let mut names = Vec::new();
    for range in ranges.split(',') {
        let (first, last) = range.split_once('-').unwrap_or((range, range));
        let width = first.len();
        for number in first.parse::<u64>().ok()?..=last.parse().ok()? {
            names.extend(suffixes.iter().map(|suffix| format!("{prefix}{number:0width$}{suffix}")));
            if names.len() > MAX_TASKS {
                return None;
            }
        }
    }
    Some(names).filter(|names| !names.is_empty())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn step(changes: &[(&str, &str)], first_port: Option<u16>) -> Result<Cluster> {
        let usual = [
            ("SLURM_STEP_NODELIST", "n[09-10],gpu"),
            ("SLURM_STEP_TASKS_PER_NODE", "2(x2),1"),
            ("SLURM_NODEID", "1"),
            ("SLURM_LOCALID", "1"),
            ("SLURM_JOB_ID", "77"),
            ("SLURM_STEP_ID", "0"),
        ];
        let find =
            |name: &str| changes.iter().chain(&usual).find(|pair| pair.0 == name).map(|pair| pair.1.into());
        from_variables(&find, first_port)
    }

    #[test]
    fn lists_of_nodes_expand_as_slurm_writes_them() {
        let cases = [
            ("one", "one"),
            ("a[08-10,12],b,c[9-10]", "a08 a09 a10 a12 b c9 c10"),
            ("r[1-2]n[1,3]-ib.site", "r1n1-ib.site r1n3-ib.site r2n1-ib.site r2n3-ib.site"),
        ];
        for (text, nodes) in cases {
            assert_eq!(expand_nodes(text).unwrap().join(" "), nodes);
        }
        for text in ["a[1-", "a[]", "a[x]", "a[3-1]", "a[0-99999999999]", "a[0-999]b[0-999]"] {
            assert_eq!(expand_nodes(text), None, "{text}");
        }
    }

    #[test]
    fn a_task_finds_its_place_its_ports_and_its_workers() {
        let cluster = step(&[("SLURM_CPUS_PER_TASK", "8")], Some(4000)).unwrap();
        assert_eq!(cluster.hosts, ["n09:4000", "n09:4001", "n10:4002", "n10:4003", "gpu:4004"]);
        assert_eq!((cluster.process, cluster.default_workers()), (3, Some(8)));

        let first = |changes| step(changes, None).unwrap().hosts.remove(0);
        assert_eq!(first(&[("SLURM_STEP_RESV_PORTS", "12000")]), first(&[("SLURM_NODEID", "0")]));
        assert_ne!(first(&[]), first(&[("SLURM_STEP_ID", "1")]));
    }

    #[test]
    fn the_tasks_of_each_node_take_the_reserved_ports() {
        for (reserved, second) in [("700-702", 701), ("700,705", 705), ("700,708-709", 708)] {
            let hosts = step(&[("SLURM_STEP_RESV_PORTS", reserved)], None).unwrap().hosts;
            assert_eq!(hosts.join(" "), format!("n09:700 n09:{second} n10:700 n10:{second} gpu:700"));
        }
    }

    #[test]
    fn variables_that_do_not_fit_are_named() {
        let misfits = [
            ("SLURM_STEP_TASKS_PER_NODE", "2,1"),
            ("SLURM_STEP_TASKS_PER_NODE", "9999999(x3)"),
            ("SLURM_NODEID", "3"),
            ("SLURM_LOCALID", "2"),
            ("SLURM_CPUS_PER_TASK", "many"),
        ];
        for misfit in misfits {
            assert!(step(&[misfit], None).unwrap_err().to_string().contains(misfit.0));
        }
        assert!(from_variables(&|_| None, None).unwrap_err().to_string().contains("srun"));
    }
}
