#!/usr/bin/env bash
# Runs conf/slurm.sbatch under a real Slurm: a controller and two nodes, each node a host of its own.
#
# usage: tests/slurm.sh HYPERDIST
#
# It needs root, and installs Debian's packages if they are missing. Everything runs in new network, mount and
# process namespaces, so it reaches no other host, and the daemons end with the script.
set -euo pipefail

hyperdist=$(realpath "${1:?usage: tests/slurm.sh HYPERDIST}")
root=$(realpath "$(dirname "$0")/..")

if [ "${2:-}" != inside ]; then
    if [ "$(command -v slurmctld slurmd sbatch munged ip | wc -l)" -lt 5 ]; then
        apt-get update -qq
        DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends \
            slurmctld slurmd slurm-client munge iproute2 >/dev/null
    fi
    exec timeout --signal KILL 600 \
        unshare --net --mount --uts --pid --fork --kill-child --mount-proc bash "$0" "$hyperdist" inside
fi

# A private /run holds all that this makes, and vanishes with the namespace.
mount -t tmpfs -o mode=755 tmpfs /run
work=/run/test
mkdir -p "$work"/{state,node1,node2} /run/munge
cd "$work"

fail() {
    echo "FAILED: $*" >&2
    tail -n 20 ./*.log >&2
    exit 1
}

# until_true WHAT COMMAND...
until_true() {
    for _ in $(seq 300); do
        if "${@:2}" >/dev/null 2>&1; then return; fi
        sleep 0.2
    done
    fail "$1 did not come up"
}

# Each host resolves its own name to loopback, as Debian's installer sets it up.
hosts_file() {
    printf '127.0.0.1 localhost\n192.0.2.10 head\n192.0.2.1 node1\n192.0.2.2 node2\n' |
        sed "s/.* $1\$/127.0.1.1 $1/" >"hosts.$1"
}

make_network() {
    ip link set lo up
    ip link add switch type bridge
    ip address add 192.0.2.10/24 dev switch
    ip link set switch up
    for n in 1 2; do
        ip netns add "node$n"
        ip link add "port$n" type veth peer name eth0 netns "node$n"
        ip link set "port$n" master switch up
        ip -n "node$n" address add "192.0.2.$n/24" dev eth0
        ip -n "node$n" link set eth0 up
        ip -n "node$n" link set lo up
        hosts_file "node$n"
    done
    hosts_file none
    mount --bind hosts.none /etc/hosts
    hostname head
}

start_slurm() {
    export SLURM_CONF=$work/slurm.conf
    cat >slurm.conf <<CONF
ClusterName=test
SlurmctldHost=head(192.0.2.10)
SlurmUser=root
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/%n
SlurmdPidFile=$work/%n.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MpiParams=ports=12000-12002
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0
SlurmdParameters=config_overrides
NodeName=node[1-2] NodeAddr=192.0.2.[1-2] CPUs=4
PartitionName=all Nodes=ALL Default=YES
CONF
    (umask 077 && head -c 128 /dev/urandom >munge.key)
    munged --force --key-file munge.key --log-file "$work/munge.log" --seed-file "$work/munge.seed"
    slurmctld -D >controller.log 2>&1 &
    for node in node1 node2; do
        nsenter --net="/run/netns/$node" unshare --mount --uts \
            sh -c "hostname $node && mount --bind hosts.$node /etc/hosts && exec slurmd -D" >"$node.log" 2>&1 &
    done
    until_true Slurm sh -c '[ "$(sinfo --noheader --states idle --format %D)" = 2 ]'
}

answers() {
    "$hyperdist" verify "$1" >/dev/null
    "$hyperdist" components "$1"
    "$hyperdist" query "$1" --pairs pairs
}

# expect_oracle ORACLE WORKERS: it answers as one process's does, and that many workers built it.
expect_oracle() {
    answers "$1" | cmp - expected || fail "the answers of $1 differ from one process's"
    [ "$(find "$1/hyperedges" -type f | wc -l)" = "$2" ] || fail "$1 was not built by $2 workers"
}

make_network
start_slurm
export HYPERDIST=$hyperdist
awk 'BEGIN { srand(1); for (e = 0; e < 2000; e++) print e % 500, int(500 * rand() ^ 2), int(500 * rand()) }' >in.hg
awk 'BEGIN { for (e = 0; e < 200; e++) print e, 1999 - 5 * e }' >pairs
printf 'input = ["in.hg"]\nout = "batch.oracle"\ns-max = 3\n' >job.toml
"$hyperdist" build --job job.toml --out one.oracle --workers 1 --quiet
answers one.oracle >expected

echo "the batch script works as it is"
sbatch --quiet --wait "$root/conf/slurm.sbatch" --job job.toml || fail "the batch job failed"
expect_oracle batch.oracle 4
grep -q 'peer joined.*node2:' hyperdist-*.log || fail "the processes were not on two nodes"

echo "three tasks that are dealt out to two nodes in turn"
uneven=(srun --nodes 2 --ntasks 3 --distribution cyclic "$hyperdist" build --job job.toml --slurm --out uneven.oracle)
HYPERDIST_SECRET=only-for-this-test "${uneven[@]}" 2>uneven.log || fail "srun failed"
expect_oracle uneven.oracle 3

echo "four tasks on two reserved ports, which Slurm takes in turn from three, and so once lists with a comma"
for _ in 1 2 3; do
    HYPERDIST_SECRET=only-for-this-test srun --nodes 2 --ntasks-per-node 2 --resv-ports=2 \
        sh -c 'echo "$SLURM_STEP_RESV_PORTS" >>reserved && exec "$@"' sh "$hyperdist" build --job job.toml --slurm \
        --out reserved.oracle --force --log text 2>reserved.log || fail "srun failed"
    expect_oracle reserved.oracle 4
    [ "$(grep -c 'listening.*:1200[0-2]' reserved.log)" = 4 ] || fail "the reserved ports were not used"
done
grep -q , reserved || fail "no list of ports had a comma"

echo "a step without a secret, and a process outside any step, say what is missing"
if "${uneven[@]}" 2>secret.log || ! grep -q 'need a shared secret' secret.log; then fail "no secret was asked for"; fi
if "$hyperdist" build --job job.toml --slurm 2>alone.log || ! grep -q srun alone.log; then fail "srun was not asked for"; fi
echo ok
