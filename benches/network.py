#!/usr/bin/env python3
"""Measure what a network's latency costs a build.

Builds each INPUT, and a chain of 100,000 hyperedges in file order, in three ways, taking turns: on two threads, on two
processes over loopback, and on two hosts with a delay between them. Prints the median times over those of the threads.
Exits with 1 if the chain misses its target on loopback.

It needs root on Linux, and Debian's iproute2, iputils-ping, vde-switch and vde-wirefilter. The hosts are network
namespaces within one that it makes for itself, so nothing reaches another host, and all of it ends with the script.
"""

import argparse
import os
import statistics
import subprocess
import sys
import time
from pathlib import Path

from cluster import Host, build, loopback_hosts

CHAIN = 100_000
CHAIN_TARGET = 2.0
ADDRESSES = ["192.0.2.1", "192.0.2.2"]
WORK = Path("/run/network")


def run(line: str) -> str:
    return subprocess.run(line.split(), check=True, text=True, stdout=subprocess.PIPE).stdout


def make_hosts(delay: int) -> list[Host]:
    """Two namespaces, each with one end of a wire that adds `delay` milliseconds to a round trip."""
    run("mount -t tmpfs tmpfs /run")
    WORK.mkdir()
    run("ip link set lo up")
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    for at in range(2):
        run(f"ip tuntap add tap{at} mode tap")
    subprocess.run(f"vde_switch --daemon --hub --tap tap0 --sock {WORK}/hub".split(), check=True, **quiet)
    time.sleep(0.5)
    # It counts whole milliseconds, so it delays only one direction.
    # It ends when its standard input does, so that is a pipe which stays open.
    subprocess.Popen(f"wirefilter -v {WORK}/hub:tap://tap1 -d LR{delay}".split(), stdin=os.pipe()[0], **quiet)
    time.sleep(0.5)
    for at, address in enumerate(ADDRESSES):
        run(f"ip netns add host{at}")
        run(f"ip link set tap{at} netns host{at}")
        run(f"ip -n host{at} address add {address}/24 dev tap{at}")
        run(f"ip -n host{at} link set tap{at} up")
    return [Host(f"{address}:2101", ("ip", "netns", "exec", f"host{at}")) for at, address in enumerate(ADDRESSES)]


def round_trip() -> float:
    """The median of 100 pings, in milliseconds."""
    lines = run(f"ip netns exec host0 ping -n -c 100 -i 0.01 -w 20 {ADDRESSES[1]}").splitlines()
    return statistics.median(float(line.split("time=")[1].split()[0]) for line in lines if "time=" in line)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path, metavar="HYPERDIST")
    parser.add_argument("inputs", type=Path, nargs="*", metavar="INPUT")
    parser.add_argument("--runs", type=int, default=3, help="builds of each kind (default: 3)")
    parser.add_argument("--delay", type=int, default=1, help="milliseconds added to a round trip (default: 1)")
    parser.add_argument("--inside", action="store_true", help=argparse.SUPPRESS)
    args = parser.parse_args()
    if not args.inside:
        unshare = "unshare --net --mount --pid --fork --kill-child --mount-proc".split()
        os.execvp(unshare[0], [*unshare, sys.executable, "-B", *sys.argv, "--inside"])

    distant = make_hosts(args.delay)
    print(f"round trip: {round_trip():.2f} ms\n")
    chain = WORK / "chain.hg"
    chain.write_text("".join(f"{at} {at + 1}\n" for at in range(CHAIN)))
    print("| input | two threads, s | two processes on loopback | two hosts |\n|---|---|---|---|")
    ratios = {}
    for source in [*args.inputs, chain]:
        times: list[list[float]] = [[], [], []]
        for _ in range(args.runs):
            for seconds, (hosts, workers) in zip(times, [(loopback_hosts(1), 2), (loopback_hosts(2), 1), (distant, 1)]):
                seconds.append(build(args.binary.resolve(), source, hosts, workers).seconds)
        threads, near, far = map(statistics.median, times)
        ratios[source] = near / threads
        print(f"| {source.stem} | {threads:.2f} | {near / threads:.2f}× | {far / threads:.2f}× |", flush=True)
    print(f"\nthe chain on loopback: {ratios[chain]:.2f} (target: at most {CHAIN_TARGET})")
    return int(ratios[chain] > CHAIN_TARGET)


if __name__ == "__main__":
    sys.exit(main())
