#!/usr/bin/env python3
"""The benchmark: times whole builds and queries beside a single-thread yardstick, and checks the speed targets.

The programs that a table compares take turns within one run, and each figure is a median. Exits with 1 if a
target is missed.
"""

import argparse
import gzip
import json
import os
import random
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from statistics import median
from typing import NamedTuple

ROOT = Path(__file__).resolve().parent.parent
SIX = ["etfs", "NDC-classes", "NDC-substances", "zebra", "high-school", "primary-school"]
MEDIUM = ["enron", "tags-math-sx", "disease-chemical", "congress-bills", "threads-math-sx"]
LARGE = "threads-x12"
SHAPES = ["chain", "star", "wide", "twins", "disjoint"]
MIB = 1 << 20


class Cost(NamedTuple):
    seconds: float
    mib: float


def run(*command: object, out: Path | None = None) -> Cost:
    """The wall time and peak memory of a command that must succeed."""
    with open(out or os.devnull, "wb") as output, tempfile.TemporaryFile() as errors:
        start = time.perf_counter()
        process = subprocess.Popen([str(word) for word in command], stdout=output, stderr=errors)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        if status:
            errors.seek(0)
            sys.exit(f"{command[0]} failed: {errors.read().decode()}")
    return Cost(seconds, usage.ru_maxrss / 1024)


def race(rounds: int, *tasks: Callable[[], Cost]) -> list[Cost]:
    costs = zip(*([task() for task in tasks] for _ in range(rounds)))
    return [Cost(median(cost.seconds for cost in runs), median(cost.mib for cost in runs)) for runs in costs]


def row(*cells: object) -> None:
    print("\t".join(f"{cell:.3g}" if isinstance(cell, float) else str(cell) for cell in cells), flush=True)


class Benchmark:
    def __init__(self, shared: Path, work: Path, programs: Path | None, rounds: int) -> None:
        self.shared, self.work, self.programs, self.rounds = shared, work, programs, rounds
        self.hyperdist = (programs or ROOT / "target/release") / "hyperdist"
        self.targets: list[tuple[str, float, float]] = []
        self.yardstick: dict[str, Cost] = {}
        self.built: dict[str, Cost] = {}

    def input(self, name: str) -> Path:
        """A set as plain text, which is all that the yardstick reads."""
        path, data = self.work / f"{name}.hg", self.shared / "data/hg"
        if path.exists():
            return path
        if name.startswith("threads-x"):
            copies = name.removeprefix("threads-x")
            run(self.shared / "tools/scale-up", data / "threads-math-sx.hg.gz", copies, out=path)
        elif name in SHAPES:
            run(self.hyperdist, "generate", name, out=path)
        elif (data / path.name).exists():
            shutil.copy(data / path.name, path)
        else:
            with gzip.open(data / f"{path.name}.gz") as packed, open(path, "wb") as plain:
                shutil.copyfileobj(packed, plain)
        return path

    def oracle(self, name: str) -> Path:
        return self.work / f"{name}.oracle"

    def build(self, name: str, workers: int = 2, *flags: str) -> Cost:
        source = self.input(name)
        shutil.rmtree(self.oracle(name), ignore_errors=True)
        return run(self.hyperdist, "build", source, "--out", self.oracle(name), "--workers", workers, *flags)

    def manifest(self, name: str) -> dict:
        return json.loads((self.oracle(name) / "manifest.json").read_text())

    def builds(self, yardstick: Path) -> None:
        run("rustc", "-O", "--edition", "2021", "-o", self.work / "yardstick", yardstick)
        row("\ninput", "yardstick_s", "MiB", "1_worker_s", "2_workers_s", "MiB", "ratio", "speedup", "stages_s")
        for name in [*SIX, *MEDIUM, LARGE]:
            source, stages = self.input(name), []

            def two_workers() -> Cost:
                cost = self.build(name)
                stages.append({s["name"]: s["workers"][0]["seconds"] for s in self.manifest(name)["stages"]})
                return cost

            theirs, one, two = race(
                self.rounds, lambda: run(self.work / "yardstick", source), lambda: self.build(name, 1), two_workers
            )
            self.yardstick[name], self.built[name] = theirs, two
            ratio, speedup = two.seconds / theirs.seconds, one.seconds / two.seconds
            split = " ".join(f"{stage} {median(each[stage] for each in stages):.2f}" for stage in stages[0])
            row(name, theirs.seconds, round(theirs.mib), one.seconds, two.seconds, round(two.mib), ratio, speedup, split)
            if name in SIX:
                self.targets.append((f"{name}: seconds more than the yardstick", two.seconds - theirs.seconds, 0.3))
            if name in ("congress-bills", "disease-chemical", "threads-math-sx", LARGE):
                self.targets.append((f"{name}: times the yardstick", ratio, 1.5 if name == LARGE else 2))
            if name in ("congress-bills", LARGE):
                self.targets.append((f"{name}: time of 2 workers over that of 1", 1 / speedup, 1 / 1.6))
        large, small = self.built[LARGE], self.built["threads-math-sx"]
        self.targets.append((f"{LARGE}: peak MiB", large.mib, 2048))
        self.targets.append((f"{LARGE}: times the time of a twelfth of it", large.seconds / small.seconds, 15))
        self.targets.append((f"{LARGE}: times the memory of a twelfth of it", large.mib / small.mib, 12))

    def shapes(self) -> None:
        row("\nshape", "seconds", "MiB")
        for name in SHAPES:
            cost = self.build(name)
            row(name, cost.seconds, round(cost.mib))
            self.targets += [(f"{name}: seconds", cost.seconds, 60), (f"{name}: peak MiB", cost.mib, 2048)]

    def commands(self) -> None:
        def query(name: str) -> Cost:
            return run(self.hyperdist, "query", self.oracle(name), 17, self.manifest(name)["hyperedges"] - 5)

        small, large = race(21, lambda: query("NDC-classes"), lambda: query(LARGE))
        pairs, count, draw = self.work / "pairs.tsv", self.manifest(LARGE)["hyperedges"], random.Random(0).randrange
        with open(pairs, "w") as file:
            file.writelines(f"{draw(count)}\t{draw(count)}\t1\n" for _ in range(10_000_000))
        stream, closeness = race(
            self.rounds,
            lambda: run(self.hyperdist, "query", self.oracle(LARGE), "--pairs", pairs),
            lambda: run(self.hyperdist, "closeness", self.oracle(LARGE), "--s", 1),
        )
        row("\ncommand", "seconds", "MiB")
        names = ["query NDC-classes", f"query {LARGE}", "query --pairs, 10 million", "closeness --s 1"]
        for name, cost in zip(names, [small, large, stream, closeness]):
            row(name, cost.seconds, round(cost.mib))
        self.targets += [
            ("one query: seconds", large.seconds, max(0.05, 3 * small.seconds)),
            ("one query: peak MiB", large.mib, 100),
            ("10 million pairs: seconds", stream.seconds, self.yardstick[LARGE].seconds),
            ("closeness: seconds", closeness.seconds, self.built[LARGE].seconds),
        ]

    def library(self) -> None:
        for bench in ("query", "analysis"):
            command = [self.programs / bench] if self.programs else ["cargo", "bench", "-q", "--bench", bench, "--"]
            oracles = [self.oracle(name) for name in [*SIX, LARGE]]
            report = subprocess.run([*command, *oracles], cwd=ROOT, check=True, stdout=subprocess.PIPE, text=True)
            print("\n" + report.stdout.replace(f"{self.work}/", ""), end="", flush=True)
            for cells in (line.split("\t") for line in report.stdout.splitlines()):
                if bench == "query" and cells[0] == self.oracle(LARGE).name:
                    self.targets.append(("an estimate: times the reading of two labels", float(cells[3]), 2))

    def size(self) -> None:
        full = sum(shard["bytes"] for shard in self.manifest(LARGE)["shards"])
        self.build(LARGE, 2, "--labels-only")
        size = sum(path.stat().st_size for path in self.oracle(LARGE).rglob("*") if path.is_file())
        entries = self.manifest(LARGE)["label_entries"]
        row("\noracle_MiB", "labels_only_MiB", "label_entries")
        row(full / MIB, size / MIB, entries)
        self.targets.append(("--labels-only: bytes for each entry", size / entries, 1))

    def huge(self) -> None:
        cost = self.build("threads-x60")
        row("\nthreads-x60", cost.seconds, round(cost.mib), self.manifest("threads-x60")["hyperedges"])

    def verdict(self) -> int:
        row("\ntarget", "measured", "at_most", "met")
        for name, measured, limit in self.targets:
            row(name, round(measured) if measured > 100 else measured, limit, "yes" if measured <= limit else "NO")
        return int(any(measured > limit for _, measured, limit in self.targets))


def main(words: Sequence[str]) -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("yardstick", type=Path, help="tools/baseline.rs in the folder of real data")
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--work", type=Path, default=ROOT / "target/benchmark", help="keeps inputs and oracles")
    parser.add_argument("--programs", type=Path, help="a folder with hyperdist and the benches, already built")
    parser.add_argument("--huge", action="store_true", help="also build threads-x60, of 36 million hyperedges")
    args = parser.parse_args(words)
    args.work.mkdir(parents=True, exist_ok=True)
    if not args.programs:
        subprocess.run(["cargo", "build", "--release", "--bins", "--benches"], cwd=ROOT, check=True)
    benchmark = Benchmark(args.yardstick.resolve().parent.parent, args.work.resolve(), args.programs, args.rounds)
    benchmark.builds(args.yardstick)
    benchmark.shapes()
    benchmark.commands()
    benchmark.library()
    benchmark.size()
    if args.huge:
        benchmark.huge()
    return benchmark.verdict()


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
