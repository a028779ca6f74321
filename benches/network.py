#!/usr/bin/env python3
"""Measure what a network's latency costs a build.

Builds each INPUT, and a chain of 100,000 hyperedges in file order, in three ways, taking turns: on two threads, on two
processes over loopback, and on two hosts with a delay between them. Prints the median times over those of the threads.
Exits with 1 if the chain misses its target on loopback.

It needs root on Linux, `ip` and `ping`. The hosts are network namespaces within one that it makes for itself, so
nothing reaches another host, and all of it ends with the script.
"""

import argparse
import fcntl
import os
import select
import statistics
import struct
import subprocess
import sys
import threading
import time
from collections import deque
from pathlib import Path
from typing import NoReturn

from cluster import Host, build, loopback_hosts

CHAIN = 100_000
CHAIN_TARGET = 2.0
ADDRESSES = ["192.0.2.1", "192.0.2.2"]
WORK = Path("/run/network")
#: Large packets are few, so that passing them on takes little from the builds.
MTU = 65_000
#: From linux/if_tun.h.
TUNSETIFF, IFF_TUN, IFF_NO_PI = 0x400454CA, 0x0001, 0x1000


def run(line: str) -> str:
    return subprocess.run(line.split(), check=True, text=True, stdout=subprocess.PIPE).stdout


def open_tunnel(name: str) -> int:
    """Makes a network device, whose packets are read from and written to the descriptor that this returns."""
    descriptor = os.open("/dev/net/tun", os.O_RDWR)
    fcntl.ioctl(descriptor, TUNSETIFF, struct.pack("16sH22x", name.encode(), IFF_TUN | IFF_NO_PI))
    return descriptor


def relay(ends: list[int], seconds: float) -> NoReturn:
    """Passes each packet to the other end after `seconds`. The kernel's netem would do, but not every kernel has it."""
    held: deque[tuple[float, int, bytes]] = deque()
    while True:
        patience = max(0.0, held[0][0] - time.monotonic()) if held else None
        for end in select.select(ends, [], [], patience)[0]:
            other = ends[1 - ends.index(end)]
            held.append((time.monotonic() + seconds, other, os.read(end, MTU)))
        while held and held[0][0] <= time.monotonic():
            _, end, packet = held.popleft()
            os.write(end, packet)


def make_hosts(milliseconds: float) -> list[Host]:
    """Two namespaces, each with one end of a wire that adds `milliseconds` to a round trip."""
    run("mount -t tmpfs tmpfs /run")
    WORK.mkdir()
    run("ip link set lo up")
    ends = [open_tunnel(f"wire{at}") for at in range(2)]
    for at, address in enumerate(ADDRESSES):
        run(f"ip netns add host{at}")
        run(f"ip link set wire{at} netns host{at}")
        run(f"ip -n host{at} address add {address}/24 dev wire{at}")
        run(f"ip -n host{at} link set wire{at} mtu {MTU} up")
    threading.Thread(target=relay, args=[ends, milliseconds / 2000], daemon=True).start()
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
    parser.add_argument("--delay", type=float, default=1, help="milliseconds added to a round trip (default: 1)")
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
