#!/usr/bin/env python3
"""The benchmark: times whole builds and queries on any hypergraphs, and checks the speed targets.

Without files it generates its own. The programs that a row compares take turns, and each figure is a median. A
target is checked when its hypergraph, known by the name of its file, and the program that it is relative to are
both given. Exits with 1 if one is missed.
"""

import argparse
import json
import os
import random
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from statistics import median
from typing import Any, NamedTuple

ROOT = Path(__file__).resolve().parent.parent
PARTS = ["builds", "shapes", "queries", "nearest", "library"]
SHAPES = ["chain", "star", "wide", "twins", "disjoint", "subsets", "huge", "random"]
SIX = ["etfs", "NDC-classes", "NDC-substances", "zebra", "high-school", "primary-school"]
LARGE = "threads-x12"
ESTIMATED_PAIRS = 10_000_000
EXACT_PAIRS = {1: 200_000, 2: 20_000}
MIB = 1 << 20


class Target(NamedTuple):
    """A figure, divided by another or less another if one is named, must not be above a limit."""

    figure: str
    limit: float
    over: str | None = None
    less: str | None = None


YARDSTICK = f"{LARGE} yardstick seconds"
TARGETS = [
    *(Target(f"{name} build seconds", 0.3, less=f"{name} yardstick seconds") for name in SIX),
    Target(f"{LARGE} build seconds", 0.5, over=YARDSTICK),
    Target(f"{LARGE} build MiB", 1024),
    Target(f"{LARGE} build seconds", 1 / 1.6, over=f"{LARGE} one worker seconds"),
    Target(f"{LARGE} build seconds", 15, over="threads-math-sx build seconds"),
    Target("threads-math-sx build seconds", 1, over="threads-math-sx yardstick seconds"),
    Target("ratings-100k build seconds", 1, over=YARDSTICK),
    Target("ratings-100k build seconds", 15, over="ratings-10k build seconds"),
    Target("ratings-100k build MiB", 1024),
    *(Target(f"{shape} {task} seconds", 60) for shape in SHAPES for task in ("build", "path")),
    *(Target(f"{shape} {task} MiB", 2048) for shape in SHAPES for task in ("build", "path")),
    Target(f"{LARGE} one query seconds", 0.05),
    Target(f"{LARGE} one query MiB", 100),
    Target(f"{LARGE} nearest seconds", 0.6),
    Target(f"{LARGE} nearest MiB", 150),
    Target("threads-math-sx nearest to all seconds", 1, over=YARDSTICK),
    Target(f"{LARGE} pairs from labels seconds", 0.4, over=YARDSTICK),
    Target(f"{LARGE} estimated pairs seconds", 10, over=f"{LARGE} pairs from labels seconds"),
    Target(f"{LARGE} exact pairs at s = 1 seconds", 0.5, over=YARDSTICK),
]


class Cost(NamedTuple):
    seconds: float
    mib: float
    processor_seconds: float


def run(*command: object, out: Path | None = None) -> Cost:
    """The times and peak memory of a command that must succeed."""
    with open(out or os.devnull, "wb") as output, tempfile.TemporaryFile() as errors:
        start = time.perf_counter()
        process = subprocess.Popen([str(word) for word in command], stdout=output, stderr=errors)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        if status:
            errors.seek(0)
            sys.exit(f"{command[0]} failed: {errors.read().decode()}")
    return Cost(seconds, usage.ru_maxrss / 1024, usage.ru_utime + usage.ru_stime)


def row(*cells: object) -> None:
    print("\t".join(f"{cell:.4g}" if isinstance(cell, float) else str(cell) for cell in cells), flush=True)


def name_of(source: Path) -> str:
    return source.name.partition(".")[0]


class Benchmark:
    def __init__(self, args: argparse.Namespace) -> None:
        self.args = args
        self.work: Path = args.work.resolve()
        self.hyperdist: Path = args.program or ROOT / "target/release/hyperdist"
        self.figures: dict[str, float] = {}

    def race(self, name: str, tasks: dict[str, Callable[[], Cost]], rounds: int | None = None) -> None:
        """Lets the tasks take turns, and prints and records the medians of each."""
        costs: dict[str, list[Cost]] = {task: [] for task in tasks}
        for _ in range(rounds or self.args.rounds):
            for task, perform in tasks.items():
                costs[task].append(perform())
        for task, runs in costs.items():
            seconds = median(cost.seconds for cost in runs)
            mib = median(cost.mib for cost in runs)
            self.figures[f"{name} {task} seconds"] = seconds
            self.figures[f"{name} {task} MiB"] = mib
            self.figures[f"{name} {task} processor seconds"] = median(cost.processor_seconds for cost in runs)
            row(name, task, seconds, round(mib))

    def generated(self, name: str, *shape: object) -> Path:
        path = self.work / f"{name}.hg"
        run(self.hyperdist, "generate", *shape, out=path)
        return path

    def oracle(self, source: Path) -> Path:
        return self.work / f"{name_of(source)}.oracle"

    def manifest(self, source: Path) -> Any:
        return json.loads((self.oracle(source) / "manifest.json").read_text())

    def build(self, source: Path, workers: int = 2, program: Path | None = None) -> Cost:
        shutil.rmtree(self.oracle(source), ignore_errors=True)
        return run(program or self.hyperdist, "build", source, "--out", self.oracle(source), "--workers", workers)

    def builds(self, source: Path) -> None:
        name = name_of(source)
        tasks: dict[str, Callable[[], Cost]] = {}
        # The yardstick stores every link, and ratings have too many.
        if self.args.yardstick and not name.startswith("ratings"):
            tasks["yardstick"] = partial(run, self.args.yardstick, source)
        if self.args.earlier:
            tasks["earlier"] = partial(self.build, source, program=self.args.earlier)
        tasks["one worker"] = partial(self.build, source, workers=1)
        tasks["build"] = partial(self.build, source)
        self.race(name, tasks)
        manifest = self.manifest(source)
        stages = ", ".join(f"{stage['name']} {stage['workers'][0]['seconds']:.2f}" for stage in manifest["stages"])
        size = sum(shard["bytes"] for shard in manifest["shards"])
        print(f"# last build: {stages}; {size / MIB:.1f} MiB on disk")

    def shape(self, shape: str) -> None:
        source = self.generated(shape, shape)
        self.race(shape, {"build": partial(self.build, source)}, rounds=1)
        last = self.manifest(source)["hyperedges"] - 1
        ends = {"subsets": (last // 2 + 1, last, "--s", 8), "disjoint": (0, 0, "--s", 1)}.get(
            shape, (0, last, "--s", 1)
        )
        self.race(shape, {"path": partial(run, self.hyperdist, "path", self.oracle(source), *ends)}, rounds=1)

    def queries(self, source: Path) -> None:
        oracle = self.oracle(source)
        if not oracle.exists():
            self.build(source)
        # A process inherits its parent's peak memory, so the lists of names are held in another.
        run(sys.executable, __file__, "--program", self.hyperdist, "--work", self.work, "--draw-pairs", oracle)
        with open(self.work / "exact-1.tsv") as pairs:
            first, second, _ = pairs.readline().split("\t")
        ask = partial(run, self.hyperdist)
        quick: dict[str, Callable[[], Cost]] = {
            "one query": partial(ask, "query", oracle, first, second),
            "nearest": partial(ask, "nearest", oracle, first, "--s", 1, "--k", 10),
        }
        self.race(name_of(source), quick, rounds=11)
        slow: dict[str, Callable[[], Cost]] = {
            "pairs from labels": partial(ask, "query", oracle, "--labels-only", "--pairs", self.work / "estimated.tsv"),
            "estimated pairs": partial(ask, "query", oracle, "--pairs", self.work / "estimated.tsv"),
            "path": partial(ask, "path", oracle, first, second, "--s", 1),
        }
        for s in EXACT_PAIRS:
            pairs_file = self.work / f"exact-{s}.tsv"
            slow[f"exact pairs at s = {s}"] = partial(ask, "query", oracle, "--exact", "--pairs", pairs_file)
        self.race(name_of(source), slow)

    def nearest(self, source: Path) -> None:
        if not self.oracle(source).exists():
            self.build(source)
        command = (self.hyperdist, "nearest", self.oracle(source), "--all", "--s", 1, "--k", 10)
        self.race(name_of(source), {"nearest to all": partial(run, *command)})

    def draw_pairs(self, oracle: Path) -> None:
        """Pairs to estimate are any two hyperedges. Pairs to search are two of the level's largest component."""
        choose = random.Random(0).choices

        def write(file_name: str, names: list[str], count: int, s: int) -> None:
            with open(self.work / file_name, "w") as file:
                ends = zip(choose(names, k=count), choose(names, k=count), strict=True)
                file.writelines(f"{source}\t{target}\t{s}\n" for source, target in ends)

        for s, count in EXACT_PAIRS.items():
            listing = self.work / "components.tsv"
            run(self.hyperdist, "components", oracle, "--s", s, out=listing)
            components: dict[str, list[str]] = {}
            for line in listing.read_text().splitlines()[1:]:
                _, hyperedge, component = line.split("\t")
                components.setdefault(component, []).append(hyperedge)
            largest = max(components.values(), key=len, default=[])
            write(f"exact-{s}.tsv", largest, count if largest else 0, s)
            if s == 1:
                write("estimated.tsv", [name for names in components.values() for name in names], ESTIMATED_PAIRS, s)

    def library(self, sources: Sequence[Path]) -> None:
        for source in sources:
            if not self.oracle(source).exists():
                self.build(source)
        for bench in ("query", "exact"):
            print(flush=True)
            command = ["cargo", "bench", "--quiet", "--bench", bench, "--"]
            subprocess.run([*command, *(self.oracle(source) for source in sources)], cwd=ROOT, check=True)

    def verdict(self, targets: Sequence[Target]) -> int:
        row("\ntarget", "measured", "at_most", "met")
        missed = 0
        for figure, limit, over, less in targets:
            if any(name not in self.figures for name in (figure, over, less) if name):
                continue
            measured = self.figures[figure]
            if over:
                figure, measured = f"{figure} / {over}", measured / self.figures[over]
            if less:
                figure, measured = f"{figure} - {less}", measured - self.figures[less]
            row(figure, measured, limit, "yes" if measured <= limit else "NO")
            missed += measured > limit
        return int(missed > 0)


def main(words: Sequence[str]) -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sources", type=Path, nargs="*", metavar="FILE", help="hypergraphs; the last one is queried")
    parser.add_argument("--yardstick", type=Path, help="a program to time beside each build, run as PROGRAM FILE")
    parser.add_argument("--earlier", type=Path, help="an earlier hyperdist to time beside each build")
    parser.add_argument("--program", type=Path, help="the hyperdist to time [default: a release build of this tree]")
    parser.add_argument("--only", action="append", choices=PARTS, help="a part to run [default: all]")
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--work", type=Path, default=ROOT / "target/benchmark", help="keeps inputs and oracles")
    parser.add_argument("--draw-pairs", type=Path, help=argparse.SUPPRESS)
    args = parser.parse_args(words)
    args.work.mkdir(parents=True, exist_ok=True)
    benchmark = Benchmark(args)
    if args.draw_pairs:
        benchmark.draw_pairs(args.draw_pairs)
        return 0
    if not args.program:
        subprocess.run(["cargo", "build", "--release"], cwd=ROOT, check=True)
    sources = args.sources or [
        benchmark.generated("ratings", "ratings"),
        benchmark.generated("forum", "forum", "--hyperedges", 3_000_000),
    ]

    parts = args.only or PARTS
    row("input", "task", "seconds", "MiB")
    if "builds" in parts:
        for source in sources:
            benchmark.builds(source)
    if "shapes" in parts:
        for shape in SHAPES:
            benchmark.shape(shape)
    if "queries" in parts:
        benchmark.queries(sources[-1])
    if "nearest" in parts:
        # Where nearly all pairs overlap, the time grows with their number. nearest.py measures that case.
        for source in sources:
            if not name_of(source).startswith("ratings"):
                benchmark.nearest(source)
    if "library" in parts:
        benchmark.library(sources)
    return benchmark.verdict(TARGETS)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
