#!/usr/bin/env python3
"""Times the shapes on which simple methods fall off a cliff, growth with size, what predicts many cores, and what
relative overlap and time cost.

`hyperdist generate` makes the shapes, and a forum for each of the real sets that is not given. The unit of the targets
is the yardstick's time on the large set, or without one, three builds of it. Exits with 1 if a target is missed.
"""

import argparse
import csv
import heapq
import os
import subprocess
import sys
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from run import ROOT, Benchmark, Cost, Target, row, run

PARTS = ["shapes", "growth", "workers", "analyses", "relative", "time"]
UNIT = "unit seconds"
ANALYSES = ["closeness", "stats", "betweenness"]
RELATIVE = ["forum", "wide", "ratings-100k"]
TARGETS = [
    Target("documents-25k build seconds", 1, over=UNIT),
    Target("documents-100k build seconds", 5, over=UNIT),
    Target("documents-100k build MiB", 2048),
    Target("reads-100k build seconds", 1.5, over=UNIT),
    *(Target(f"ratings-100k {task} seconds", 0.5, over=UNIT) for task in ("path", "exact pair")),
    *(Target(f"ratings-100k {task} MiB", 512) for task in ("path", "exact pair")),
    Target("roads-200k closeness seconds", 0.5, over=UNIT),
    Target("forum betweenness of the dual seconds", 1.5, over=UNIT),
    Target("chain-12k 2 workers seconds", 1, over="chain-12k 1 worker seconds"),
    Target("large 64 workers processor seconds", 3, over="large 2 workers processor seconds"),
    *(Target(f"reads-100k build {cost}", 13, over=f"reads-10k build {cost}") for cost in ("seconds", "MiB")),
    *(Target(f"larger build {cost}", 13, over=f"large build {cost}") for cost in ("seconds", "MiB")),
    *(Target(f"{analysis} serial share", 0.05) for analysis in ANALYSES),
    *(Target(f"{analysis} 64 threads MiB", 4, over=f"{analysis} 2 threads MiB") for analysis in ANALYSES),
    *(Target(f"{name} jaccard seconds", 5, over=f"{name} plain seconds") for name in RELATIVE),
    *(Target(f"{name} jaccard MiB", 2048) for name in RELATIVE),
    Target("timed 1 source seconds", 1, over="timed build seconds"),
    Target("timed 64 sources seconds", 4, over="timed build seconds"),
    Target("timed 100 windows seconds", 2, over="timed build seconds"),
]


class Scaling(Benchmark):
    def shaped(self, shape: str, thousands: int) -> Path:
        size = ("--hyperedges", 1000 * thousands, "--seed", self.args.seed)
        return self.generated(f"{shape}-{thousands}k", shape, *size)

    def time_build(self, name: str, source: Path) -> None:
        self.race(name, {"build": partial(self.build, source)})

    def ask(self, name: str, task: str, *command: object, threads: int = 2) -> None:
        self.race(name, {task: partial(run, "env", f"RAYON_NUM_THREADS={threads}", self.hyperdist, *command)})

    def unit(self, large: Path) -> None:
        self.time_build("large", large)
        yardstick = self.args.yardstick
        self.figures[UNIT] = run(yardstick, large).seconds if yardstick else 3 * self.figures["large build seconds"]
        row("large", "unit", self.figures[UNIT])

    def shapes(self) -> None:
        for shape, thousands in [("documents", 25), ("documents", 100), ("reads", 10), ("reads", 100)]:
            self.time_build(f"{shape}-{thousands}k", self.shaped(shape, thousands))

        ratings = self.shaped("ratings", 100)
        self.ask("ratings-100k", "path", "path", ratings, 0, 1, "--s", 10)
        self.ask("ratings-100k", "exact pair", "query", ratings, 0, 1, "--s", 10, "--exact")
        roads = self.shaped("roads", 200)
        self.ask("roads-200k", "closeness", "closeness", roads, "--s", 1, "--largest")
        forum = self.args.forum or self.shaped("forum", 600)
        self.ask("forum", "betweenness of the dual", "betweenness", forum, "--dual", "--s", 2, "--exact")

        chain = self.shaped("shuffled-chain", 12)
        builds = {"1 worker": partial(self.build, chain, 1), "2 workers": partial(self.build, chain, 2)}
        self.race("chain-12k", {**builds}, rounds=11)

    def relative(self) -> None:
        forum, wide = self.args.forum or self.shaped("forum", 600), self.args.wide or self.shaped("documents", 5)
        for name, source in zip(RELATIVE, (forum, wide, self.shaped("ratings", 100))):
            build = partial(run, self.hyperdist, "build", source, "--out", self.oracle(source), "--force")
            self.race(name, {"plain": build, "jaccard": partial(build, "--jaccard", 0.3)})

    def time(self, timed: Path) -> None:
        """The sources are the earliest hyperedges, which reach the most. Their rows are written as Arrow."""
        self.build(timed)
        oracle, span = self.oracle(timed), self.manifest(timed)["times"]
        run(self.hyperdist, "export", oracle, "--out", self.work / "tables", "--format", "csv")
        with open(self.work / "tables/hyperedges.csv") as rows:
            earliest = heapq.nsmallest(64, csv.DictReader(rows), key=lambda row: int(row["time"]))
        sources = [row["hyperedge"] for row in earliest]
        forward = partial(
            run, self.hyperdist, "distances", "--s", 1, "--respect-time", "--out", self.work / "rows.arrow"
        )
        every = (int(span["last"]) - int(span["first"])) // 100 + 1
        tasks: dict[str, Callable[[], Cost]] = {
            "build": partial(self.build, timed),
            "1 source": partial(forward, oracle, sources[0]),
            "64 sources": partial(forward, oracle, *sources),
            "100 windows": partial(run, self.hyperdist, "components", timed, "--summary", "--every", every),
        }
        self.race("timed", tasks)

    def workers(self, large: Path) -> None:
        """With a core for each worker, a stage takes as long as its busiest one runs."""
        for workers in (2, 16, 64):
            self.race("large", {f"{workers} workers": partial(self.build, large, workers)}, rounds=1)
            total = self.figures[f"large {workers} workers processor seconds"]
            stages = [
                [one["processor_seconds"] for one in stage["workers"]] for stage in self.manifest(large)["stages"]
            ]
            busiest = sum(map(max, stages))
            outside = total - sum(map(sum, stages))
            print(f"# {total:.1f} s in all, {busiest:.2f} s on the busiest workers, {outside:.2f} s outside the stages")

    def analyses(self, large: Path) -> None:
        """While all cores but one are idle, the work is serial. So nothing else may run."""
        cores = min(len(os.sched_getaffinity(0)), 64)
        for analysis in ANALYSES:
            for threads in (2, 64):
                self.ask(analysis, f"{threads} threads", analysis, self.oracle(large), "--s", 1, threads=threads)
            seconds = self.figures[f"{analysis} 64 threads seconds"]
            busy = self.figures[f"{analysis} 64 threads processor seconds"]
            self.figures[f"{analysis} serial share"] = (cores * seconds - busy) / max(cores - 1, 1) / busy


def main(words: Sequence[str]) -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--large", type=Path, help="threads-x12")
    parser.add_argument("--larger", type=Path, help="ten times that")
    parser.add_argument("--forum", type=Path, help="threads-math-sx")
    parser.add_argument("--wide", type=Path, help="disease-chemical")
    parser.add_argument("--timed", type=Path, help="Benson's folder tags-math-sx, without which time is not measured")
    parser.add_argument("--yardstick", type=Path, help="a program to time on the large set, run as PROGRAM FILE")
    parser.add_argument("--program", type=Path, help="the hyperdist to time [default: a release build of this tree]")
    parser.add_argument("--only", action="append", choices=PARTS, help="a part to run [default: all]")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--rounds", type=int, default=1)
    parser.add_argument("--work", type=Path, default=ROOT / "target/benchmark", help="keeps inputs and oracles")
    args = parser.parse_args(words)
    args.work.mkdir(parents=True, exist_ok=True)
    if not args.program:
        subprocess.run(["cargo", "build", "--release"], cwd=ROOT, check=True)

    benchmark = Scaling(args)
    parts = args.only or PARTS
    row("input", "task", "seconds", "MiB")
    if "relative" in parts:
        benchmark.relative()
    if "time" in parts and args.timed:
        benchmark.time(args.timed)
    if set(parts) <= {"relative", "time"}:
        return benchmark.verdict(TARGETS)
    large = args.large or benchmark.shaped("forum", 7_000)
    benchmark.unit(large)
    if "shapes" in parts:
        benchmark.shapes()
    if "growth" in parts:
        benchmark.time_build("larger", args.larger or benchmark.shaped("forum", 70_000))
    if "analyses" in parts:
        benchmark.analyses(large)
    if "workers" in parts:
        benchmark.workers(large)
    return benchmark.verdict(TARGETS)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
