#!/usr/bin/env python3
"""Measure what splitting a build into processes costs in time, and saves in memory.

Builds INPUT in four shapes on loopback, taking turns, and prints each shape's median wall time, the highest peak
memory of any of its processes, and the bytes that its workers exchanged. Exits with 1 if a target is missed;
the targets are meant for inputs of millions of hyperedges. `hyperdist generate` makes one if you have none.
"""

import argparse
import json
import os
import secrets
import socket
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path
from typing import NamedTuple

TIME_TARGET = 1.2
MEMORY_TARGET = 0.4


class Shape(NamedTuple):
    processes: int
    workers: int


class Host(NamedTuple):
    address: str
    #: The words that run a command there.
    launcher: tuple[str, ...] = ()


class Run(NamedTuple):
    seconds: float
    peak_bytes: int
    sent_bytes: int


def loopback_hosts(count: int) -> list[Host]:
    with ExitStack() as stack:
        servers = [stack.enter_context(socket.create_server(("127.0.0.1", 0))) for _ in range(count)]
        return [Host(f"127.0.0.1:{server.getsockname()[1]}") for server in servers]


def build(binary: Path, source: Path, hosts: list[Host], workers: int) -> Run:
    """Builds with one process on each host. A single process is no cluster."""
    with tempfile.TemporaryDirectory() as folder:
        out, hosts_file = Path(folder, "oracle"), Path(folder, "hosts.txt")
        hosts_file.write_text("\n".join(host.address for host in hosts))
        command = [str(binary), "build", str(source), "--out", str(out), "--workers", str(workers)]
        environment = os.environ | {"HYPERDIST_SECRET": secrets.token_hex()}
        start = time.perf_counter()
        children = []
        for process, host in enumerate(hosts):
            place = ["--hosts", str(hosts_file), "--process", str(process)] if len(hosts) > 1 else []
            words = [*host.launcher, *command, *place]
            children.append(subprocess.Popen(words, env=environment, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE))
        ends = [os.wait4(child.pid, 0) for child in children]
        seconds = time.perf_counter() - start
        for child, (_, status, _) in zip(children, ends):
            child.returncode = os.waitstatus_to_exitcode(status)
            if child.returncode:
                sys.exit(child.communicate()[1].decode())
        stages = json.loads((out / "manifest.json").read_text())["stages"]
        sent = sum(worker["bytes_sent"] for stage in stages for worker in stage["workers"])
        unit = 1 if sys.platform == "darwin" else 1024
        return Run(seconds, max(usage.ru_maxrss for _, _, usage in ends) * unit, sent)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path, metavar="HYPERDIST")
    parser.add_argument("input", type=Path, metavar="INPUT")
    parser.add_argument("--runs", type=int, default=3, help="builds of each shape (default: 3)")
    args = parser.parse_args()

    alone, threads, pair, four = shapes = [Shape(1, 1), Shape(1, 2), Shape(2, 1), Shape(4, 1)]
    runs: dict[Shape, list[Run]] = {shape: [] for shape in shapes}
    for _ in range(args.runs):
        for shape in shapes:
            runs[shape].append(build(args.binary.resolve(), args.input, loopback_hosts(shape.processes), shape.workers))
    seconds = {shape: statistics.median(run.seconds for run in runs[shape]) for shape in shapes}
    peak = {shape: max(run.peak_bytes for run in runs[shape]) for shape in shapes}

    print("| processes × workers | seconds | peak memory of a process, MiB | exchanged, MiB |\n|---|---|---|---|")
    for shape in shapes:
        figures = f"{seconds[shape]:.1f} | {peak[shape] >> 20} | {runs[shape][0].sent_bytes >> 20}"
        print(f"| {shape.processes} × {shape.workers} | {figures} |")
    slowdown, share = seconds[pair] / seconds[threads], peak[four] / peak[alone]
    print(f"\ntime of 2 × 1 over 1 × 2: {slowdown:.2f} (target: at most {TIME_TARGET})")
    print(f"peak memory of 4 × 1 over 1 × 1: {share:.2f} (target: at most {MEMORY_TARGET})")
    return int(slowdown > TIME_TARGET or share > MEMORY_TARGET)


if __name__ == "__main__":
    sys.exit(main())
