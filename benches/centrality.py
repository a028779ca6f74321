#!/usr/bin/env python3
"""Measures the accuracy and the speed of closeness, betweenness and stats on any hypergraphs.

accuracy   default closeness and --top against --exact, and the diameter's bounds
times      closeness, betweenness and stats on a stored oracle, beside a yardstick program if one is given
sampling   the top and the intervals of sampled betweenness against exact values, over several seeds
networkx   exact betweenness against NetworkX on the line graph
networkit  the same against NetworKit, with the time of each

Exits with 1 if a target is missed. Only the last two parts need anything beyond the standard library.
"""

import argparse
import csv
import os
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from pathlib import Path
from statistics import fmean, median

from run import ROOT, Cost, name_of, row, run

TOP = 100
# The most time that each command may take, as a multiple of the yardstick's.
TIME_LIMITS = {"closeness": 1.5, "betweenness": 3.0, "stats": 0.5}
MEMORY_LIMIT_MIB = 2048
ERROR = 0.01
BETWEENNESS_ERROR = 0.05
CONFIDENCE = 0.95
# Sums of floating-point numbers in another order differ by about this much.
ROUNDING = 1e-9

Values = dict[str, float]


class Subject:
    """One hypergraph, with its oracle in a scratch folder."""

    def __init__(self, source: Path, work: Path, args: argparse.Namespace) -> None:
        self.source = source
        self.name = name_of(source)
        self.args = args
        self.oracle = work / "oracle"
        self.out = work / "rows.tsv"
        self.is_met = True
        run(args.program, "build", source, "--out", self.oracle)

    def ask(self, command: str, s: int, *flags: object) -> Cost:
        return run(self.args.program, command, self.oracle, "--s", s, *flags, out=self.out)

    def rows(self) -> Iterator[dict[str, str]]:
        """The rows of the last command."""
        with open(self.out, newline="") as file:
            yield from csv.DictReader(file, delimiter="\t")

    def column(self, name: str) -> Values:
        return {cells["id"]: float(cells[name]) for cells in self.rows()}

    def report(
        self, s: int, figure: str, measured: float, least: float | None = None, most: float | None = None
    ) -> None:
        is_met = (least is None or measured >= least) and (most is None or measured <= most)
        target = f"at least {least:g}" if least is not None else f"at most {most:g}" if most is not None else ""
        row(self.name, s, figure, measured, target, "" if not target else "yes" if is_met else "NO")
        self.is_met &= is_met

    def accuracy(self, s: int) -> None:
        rough = self.args.reference_error
        reference = ["--error", rough, "--seed", 1] if rough else ["--exact"]
        tested = ["--sample"] if self.args.sample else []
        self.report(s, "reference seconds", self.ask("closeness", s, *reference).seconds)
        truth = {by: self.column(by) for by in ("closeness", "harmonic")}
        least_diameter = max(self.column("eccentricity_lower").values(), default=0)
        most_diameter = max(self.column("eccentricity_upper").values(), default=0)
        if not most_diameter:
            return
        self.report(s, "closeness seconds", self.ask("closeness", s, *tested).seconds)
        found = self.column("closeness")
        errors = (abs(found[name] / value - 1) for name, value in truth["closeness"].items() if value)
        self.report(s, "closeness MAPE", fmean(errors), most=ERROR)

        # By closeness, tiny components would fill the top and leave nothing to find.
        for by, scope in [("closeness", ["--largest"]), ("harmonic", [])]:
            among = truth[by]
            if rough:
                self.ask("closeness", s, *scope, *reference, "--by", by, "--top", 5 * TOP)
                among = self.column(by)
            elif scope:
                self.ask("closeness", s, *scope, "--sample", "--error", 0.5)
                among = {name: among[name] for name in self.column(by)}
            cost = self.ask("closeness", s, *scope, *tested, "--by", by, "--top", TOP)
            self.report(s, f"top by {by} seconds", cost.seconds)
            self.report(s, f"top by {by}, share truly in it", share_in_top(list(self.column(by)), among), least=0.98)

        self.ask("stats", s)
        summary = next(self.rows())
        self.report(s, "diameter_lower", int(summary["diameter_lower"]), most=most_diameter)
        self.report(s, "diameter_upper", int(summary["diameter_upper"]), least=least_diameter)

    def times(self, s: int) -> None:
        costs: dict[str, list[Cost]] = {command: [] for command in TIME_LIMITS}
        yardsticks = []
        for _ in range(self.args.rounds):
            if self.args.yardstick:
                yardsticks.append(run(self.args.yardstick, self.source).seconds)
            for command, runs in costs.items():
                runs.append(self.ask(command, s))
        if yardsticks:
            self.report(s, "yardstick seconds", median(yardsticks))
        for command, runs in costs.items():
            seconds = median(cost.seconds for cost in runs)
            self.report(s, f"{command} seconds", seconds)
            self.report(s, f"{command} MiB", round(max(cost.mib for cost in runs)), most=MEMORY_LIMIT_MIB)
            if yardsticks:
                self.report(s, f"{command} / yardstick", seconds / median(yardsticks), most=TIME_LIMITS[command])

    def sampling(self, s: int) -> None:
        self.report(s, "exact seconds", self.ask("betweenness", s, "--largest", "--exact").seconds)
        truth = self.column("betweenness")
        if not any(truth.values()):
            return

        def share_held() -> float:
            lower, upper = self.column("betweenness_lower"), self.column("betweenness_upper")
            return fmean(lower[name] * (1 - ROUNDING) <= truth[name] <= upper[name] * (1 + ROUNDING) for name in lower)

        seconds, errors, shares, held, held_in_top = [], [], [], [], []
        for seed in range(self.args.seeds):
            flags = ["--largest", "--sample", "--seed", seed]
            self.ask("betweenness", s, *flags)
            held.append(share_held())
            seconds.append(self.ask("betweenness", s, *flags, "--top", TOP).seconds)
            held_in_top.append(share_held())
            found = self.column("betweenness")
            errors += [abs(value / truth[name] - 1) for name, value in found.items() if truth[name]]
            shares.append(share_in_top(list(found), truth))
        self.report(s, "sampled top seconds", median(seconds))
        self.report(s, "sampled top, mean relative error", fmean(errors), most=BETWEENNESS_ERROR)
        self.report(s, "sampled top, share truly in it", fmean(shares), least=0.9)
        self.report(s, "intervals of the top that hold", fmean(held_in_top), least=CONFIDENCE)
        self.report(s, "intervals of all rows that hold", fmean(held), least=CONFIDENCE)

    def networkx(self, s: int) -> None:
        import networkx

        graph = networkx.Graph(self.links(s))
        self.compare(s, "NetworkX", networkx.betweenness_centrality(graph, normalized=False))

    def networkit(self, s: int) -> None:
        import networkit

        graph = networkit.Graph()
        nodes: dict[str, int] = {}
        for link in self.links(s):
            for name in link:
                if name not in nodes:
                    nodes[name] = graph.addNode()
            graph.addEdge(nodes[link[0]], nodes[link[1]])
        start = time.perf_counter()
        scores = networkit.centrality.Betweenness(graph).run().scores()
        seconds = time.perf_counter() - start
        # NetworKit counts each pair from both ends.
        cost = self.compare(s, "NetworKit", {name: scores[node] / 2 for name, node in nodes.items()})
        self.report(s, f"NetworKit seconds, on {networkit.getMaxNumberOfThreads()} threads", seconds)
        self.report(s, "NetworKit / exact betweenness", seconds / cost.seconds, least=self.args.speed_up)

    def links(self, s: int) -> Iterator[tuple[str, str]]:
        run(self.args.program, "line-graph", self.source, "--s", s, "--format", "tsv", "--out", self.out)
        return ((cells["source"], cells["target"]) for cells in self.rows())

    def compare(self, s: int, peer: str, expected: Values) -> Cost:
        """Holds exact betweenness, from the input file on, against a peer's. That has none for a hyperedge alone."""
        cost = run(self.args.program, "betweenness", self.source, "--s", s, "--exact", out=self.out)
        found = self.column("betweenness")
        differences = (
            abs(found.get(name, float("inf")) - expected.get(name, 0)) / max(expected.get(name, 0), 1)
            for name in found.keys() | expected.keys()
        )
        self.report(s, "exact betweenness seconds", cost.seconds)
        self.report(s, f"greatest relative difference from {peer}", max(differences, default=0.0), most=ROUNDING)
        return cost


def share_in_top(names: Sequence[str], truth: Values) -> float:
    """The share of the true top that `names` hold. Whatever ties with its last place counts as in it."""
    top = sorted(truth.values(), reverse=True)[:TOP]
    return sum(truth.get(name, 0) >= top[-1] * (1 - ROUNDING) for name in names) / len(top)


PARTS = {
    "accuracy": Subject.accuracy,
    "times": Subject.times,
    "sampling": Subject.sampling,
    "networkx": Subject.networkx,
    "networkit": Subject.networkit,
}


def main(words: Sequence[str]) -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("part", choices=PARTS)
    parser.add_argument("sources", type=Path, nargs="+", metavar="FILE", help="hypergraphs")
    parser.add_argument(
        "--s", type=int, action="append", help="a level [default: 1 for times and networkit, else 1 to 3]"
    )
    parser.add_argument("--program", type=Path, help="the hyperdist to measure [default: a release build of this tree]")
    parser.add_argument("--sample", action="store_true", help="for accuracy: sample even where exact is quick")
    parser.add_argument(
        "--reference-error",
        type=float,
        metavar="E",
        help="for accuracy, where --exact is too slow: compare with another seed's sample at this error, and its top",
    )
    parser.add_argument("--yardstick", type=Path, help="for times: a program to time too, run as PROGRAM FILE")
    parser.add_argument("--rounds", type=int, default=3, help="for times")
    parser.add_argument("--seeds", type=int, default=20, help="for sampling")
    parser.add_argument("--speed-up", type=float, help="for networkit: the least ratio of the two times")
    args = parser.parse_args(words)
    if not args.program:
        run("cargo", "build", "--release", "--manifest-path", ROOT / "Cargo.toml")
        args.program = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")) / "release/hyperdist"
    # A path in the current folder must not be looked up as a command.
    args.program = args.program.resolve()
    args.yardstick = args.yardstick and args.yardstick.resolve()

    row("input", "s", "figure", "measured", "target", "met")
    is_met = True
    for source in args.sources:
        with tempfile.TemporaryDirectory() as work:
            subject = Subject(source, Path(work), args)
            for s in args.s or ([1] if args.part in ("times", "networkit") else [1, 2, 3]):
                PARTS[args.part](subject, s)
            is_met &= subject.is_met
    return int(not is_met)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
